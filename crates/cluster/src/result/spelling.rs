//! The spellings of the values in inferred triples, chosen as a single process chooses them.

use hashbrown::HashMap;
use surnia_tables::vocabulary::{HAS_VALUE, ON_PROPERTY, SAME_AS, SUB_PROPERTY_OF};
use surnia_tables::{Graph, TermId, pairs};

use crate::bridge::Bridge;
use crate::id::{Fact, Id, starting_with};
use crate::load::sort_and_dedup;
use crate::net::{Net, Parcel};
use crate::passes::Schema;
use crate::terms::{Position, Terms};

/// Which spellings of a value an inferred triple gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// All, as in a plain closure.
    Every,
    /// That of the triple which it most likely comes from.
    Likeliest,
}

pub(super) struct Speller<'a> {
    bridge: &'a Bridge,
    schema: &'a Schema,
    choice: Choice,
    /// The spellings that the input has, from the first, for each value that has others than its own.
    spellings: HashMap<Id, Vec<Id>>,
    /// The properties and spellings with which a subject has such a value under any name, or restrictions
    /// ([`Id::ANY`]) do, in the order of the input.
    uses: HashMap<(Id, Id), Vec<(TermId, Id)>>,
}

impl<'a> Speller<'a> {
    pub fn new(bridge: &'a Bridge, schema: &'a Schema, choice: Choice) -> Self {
        Self { bridge, schema, choice, spellings: HashMap::new(), uses: HashMap::new() }
    }

    /// Asks the other processes for the spellings of the values in this one's facts.
    pub fn survey(&mut self, net: &Net, terms: &Terms, sketch: &Graph, asserted: &[Fact], derived: &[Fact]) {
        let respelled = if self.choice == Choice::Every { asserted } else { &[] };
        let objects = derived.iter().chain(respelled).map(|fact| fact[2].value());
        let mut values: Vec<Id> = objects.filter(|object| object.is_literal()).collect();
        sort_and_dedup(&mut values);
        let answers = terms.ask(net, &values, |value, answer| {
            let spellings = terms.spellings(value);
            if spellings != [value] {
                // The first entry lists the value even if the input has no spelling of it.
                for spelling in [Id::ANY].into_iter().chain(spellings) {
                    answer.push_ids(&[value, spelling]);
                }
            }
        });
        for [value, spelling] in answers.iter().flat_map(Parcel::ids) {
            let known = self.spellings.entry(value).or_default();
            if spelling != Id::ANY {
                known.push(spelling);
            }
        }
        if self.choice == Choice::Likeliest && net.any(self.spellings.values().any(|all| all.len() > 1)) {
            self.find_uses(net, terms, sketch, asserted, derived);
        }
    }

    fn find_uses(&mut self, net: &Net, terms: &Terms, sketch: &Graph, asserted: &[Fact], derived: &[Fact]) {
        let bridge = self.bridge;
        let mut parcels = net.parcels();
        let rank = |spelling: Id| self.spellings.get(&spelling.value())?.iter().position(|&other| other == spelling);
        let values = |subject: Id| starting_with(asserted, &[subject]).iter().filter(|fact| fact[2].is_literal());
        let same_as = bridge.id(SAME_AS);
        for &[subject, _, name] in asserted.iter().chain(derived).filter(|it| it[1] == same_as && it[0] != it[2]) {
            for &[_, predicate, spelling] in values(subject) {
                parcels[name.process()].push_ids(&[name, predicate, spelling, Id(terms.position(subject).0)]);
            }
        }
        let parcels = net.exchange(parcels);
        let of_names =
            parcels.iter().flat_map(Parcel::ids).map(|[name, p, o, position]| ([name, p, o], Position(position.0)));
        let own = asserted.iter().filter(|fact| fact[2].is_literal()).map(|&fact| (fact, terms.position(fact[0])));
        let one = |([user, predicate, spelling], position): (Fact, Position)| {
            Some((bridge.term(predicate)?, position, rank(spelling)?, user, spelling))
        };
        let mut uses: Vec<_> = own.chain(of_names).filter_map(one).collect();
        uses.sort_unstable();
        let of_restrictions = sketch.pairs(HAS_VALUE).iter().filter_map(|&(restriction, value)| {
            let &(_, property) = pairs::starting_with(sketch.pairs(ON_PROPERTY), restriction).first()?;
            Some((Id::ANY, property, bridge.spelled(value)))
        });
        let uses = uses.into_iter().map(|(property, _, _, user, spelling)| (user, property, spelling));
        for (user, property, spelling) in uses.chain(of_restrictions) {
            self.uses.entry((user, spelling.value())).or_default().push((self.schema.find(property), spelling));
        }
    }

    /// The triples for some facts that are not asserted in any spelling, in order.
    pub fn spell(&self, mut facts: Vec<Fact>, asserted: &[Fact]) -> Vec<Fact> {
        let is_varied = |fact: &Fact| fact[2].is_literal() && self.spellings.contains_key(&fact[2].value());
        let mut varied: Vec<Fact> = facts.extract_if(.., |fact| is_varied(fact)).collect();
        if self.choice == Choice::Every {
            varied.extend(asserted.iter().filter(|fact| is_varied(fact)));
        }
        for fact @ [subject, predicate, object] in varied {
            let all = &self.spellings[&object.value()];
            if self.choice == Choice::Every {
                let triples = all.iter().map(|&spelling| [subject, predicate, spelling]);
                facts.extend(triples.filter(|triple| asserted.binary_search(triple).is_err()));
            } else {
                facts.push([subject, predicate, self.source(fact).or(all.first().copied()).unwrap_or(object)]);
            }
        }
        sort_and_dedup(&mut facts);
        facts
    }

    /// The spelling in the triple or the restriction that a fact most likely comes from.
    fn source(&self, [subject, predicate, value]: Fact) -> Option<Id> {
        let target = self.schema.find(self.bridge.term(predicate)?);
        let mut uses = [subject, Id::ANY].into_iter().filter_map(|user| self.uses.get(&(user, value))).flatten();
        let is_source = |it: &&(TermId, Id)| it.0 == target || self.schema.contains([it.0, SUB_PROPERTY_OF, target]);
        uses.clone().find(is_source).or_else(|| uses.next()).map(|it| it.1)
    }
}
