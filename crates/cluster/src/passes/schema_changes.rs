//! What a pass has found that bears on the schema.

use hashbrown::{HashMap, HashSet};
use surnia_reasoner::Goal;
use surnia_tables::vocabulary::{DATATYPE_PROPERTY, DIFFERENT_FROM, OBJECT_PROPERTY, SAME_AS, THING, TYPE};
use surnia_tables::{Dictionary, TermId};

use super::{Run, Schema};
use crate::id::{Fact, Id, Kind, starting_with};
use crate::load::Part;

impl Run<'_> {
    /// This process's facts that could change the rules, and that the closure of the sketch lacks.
    pub(super) fn schema_changes(
        &self,
        part: &Part,
        schema: &Schema,
        derived: &[Fact],
        dictionary: &Dictionary,
    ) -> Vec<Fact> {
        let bridge = &part.bridge;
        let facts = &schema.closure.facts;
        let tables = part.tables.among(bridge.id(TYPE), bridge.pairs().map(|(term, id)| (id, dictionary.text(term))));
        let of_tables = facts.triples().filter(|&triple| tables.hold(&bridge.fact(triple))).flatten();
        let in_rules: HashSet<TermId> = of_tables
            .chain(facts.classes.keys().copied())
            .chain(self.constants.iter().map(|&it| schema.find(it)))
            .collect();
        let mut predicates: HashSet<Id> = part.asserted.iter().chain(derived).map(|fact| fact[1]).collect();
        predicates = self.net.union(predicates.into_iter().map(|id| [id; 3])).into_iter().map(|it| it[0]).collect();
        let is_in_rules = |id| bridge.term(id).is_some_and(|term| in_rules.contains(&schema.find(term)));
        let same_as = self.program.has_equality().then(|| bridge.id(SAME_AS));
        let is_unseen = |id| bridge.term(id).is_none_or(|it| it != TYPE && facts.pairs(schema.find(it)).is_empty());
        let mut unseen: HashSet<Id> =
            predicates.iter().copied().filter(|&id| Some(id) != same_as && is_unseen(id)).collect();

        let matters = |fact @ &[subject, predicate, object]: &Fact| {
            tables.hold(fact)
                || self.program.reads_any_predicate && unseen.remove(&predicate)
                || Some(predicate) == same_as
                    && subject != object
                    && (subject.is_literal()
                        || predicates.contains(&subject)
                        || is_in_rules(subject) && is_in_rules(object))
        };
        let all = part.asserted.iter().chain(derived).map(|fact| fact.map(Id::value));
        all.filter(matters).filter(|&fact| !bridge.triple(fact).is_some_and(|triple| schema.contains(triple))).collect()
    }

    /// Whether the user's rules conclude a form of assertion that the sketch's profile does not vouch for: one with a
    /// literal of unknown value, or with a literal and an individual in each other's stead.
    pub(super) fn leaves_rl(&self, part: &Part, schema: &Schema, derived: &[Fact]) -> bool {
        if !matches!(self.basis.goal, Goal::Entailed(_)) {
            return false;
        }
        let heads = self.own.iter().flat_map(|rule| &rule.head).filter_map(|head| head[1].constant().copied());
        let heads = heads.filter(|&it| it != TYPE);
        let heads: HashMap<Id, TermId> = heads.map(|it| (part.bridge.id(schema.find(it)), it)).collect();
        let is_odd = |&[subject, predicate, object]: &Fact| match heads.get(&predicate) {
            None => false,
            Some(&SAME_AS) => subject.is_literal() != object.is_literal(),
            Some(&property) => {
                let other_kind = if object.is_literal() { OBJECT_PROPERTY } else { DATATYPE_PROPERTY };
                object.is(Kind::Opaque) || self.basis.declarations.contains([property, TYPE, other_kind])
            }
        };
        derived.iter().any(is_odd)
    }

    /// Whether a nominal has a class or a name that the closure of the sketch lacks.
    pub(super) fn retypes_nominals(&self, part: &Part, schema: &Schema, derived: &[Fact]) -> bool {
        let [typed, same_as, _] = part.bridge.fact([TYPE, SAME_AS, DIFFERENT_FROM]);
        let starts =
            self.basis.nominals().flat_map(|one| [typed, same_as].map(|predicate| [part.bridge.id(one), predicate]));
        let mut facts =
            starts.flat_map(|start| [&part.asserted[..], derived].map(|all| starting_with(all, &start))).flatten();
        facts.any(|&fact| match part.bridge.triple(fact) {
            Some(triple) => triple[2] != THING && !schema.contains(triple),
            None => true,
        })
    }
}
