//! Stands in for the encoding of the assertions that no process has mapped to axioms.
//!
//! The sketch has an assertion of each form, so its encoding has every alias that the others need.

use hashbrown::HashMap;
use surnia_owl::Tag;
use surnia_tables::vocabulary::{SAME_AS, TYPE};
use surnia_tables::{Dictionary, TermId};

use super::{Run, Schema};
use crate::id::{Fact, Id};
use crate::load::{Part, sort_and_dedup};
use crate::net::Parcel;

impl Run<'_> {
    /// This process's logical assertions whose class or property has an alias, in the tables of those.
    pub(super) fn in_aliased_tables(&self, Part { bridge, asserted, .. }: &Part) -> Vec<Fact> {
        let premises = &self.basis.premises;
        let mut aliases = HashMap::new();
        for table in self.basis.encoding.aliased_tables() {
            let has_assertions =
                premises.classes.contains_key(&table.alias) || premises.properties.contains_key(&table.alias);
            let name = table.entity.term().expect("an entity has a name");
            if has_assertions {
                aliases.insert((table.entity.tag(), bridge.id(name)), bridge.id(table.alias));
            }
        }
        if aliases.is_empty() {
            return Vec::new();
        }
        let typed = bridge.id(TYPE);
        let aliased = |&[subject, predicate, object]: &Fact| {
            if predicate == typed {
                return Some([subject, typed, *aliases.get(&(Tag::Class, object))?]);
            }
            let kind = if object.is_literal() { Tag::DataProperty } else { Tag::ObjectProperty };
            Some([subject, *aliases.get(&(kind, predicate))?, object.value()])
        };
        asserted.iter().filter_map(aliased).collect()
    }

    /// The facts that tell keys which of this process's terms are named individuals.
    pub(super) fn of_named_individuals(&self, Part { bridge, asserted, .. }: &Part) -> Vec<Fact> {
        let Some(guard) = &self.basis.encoding.key_guard else { return Vec::new() };
        let mut names: Vec<Id> = asserted.iter().flat_map(|fact| [fact[0], fact[2]]).filter(|id| id.is_iri()).collect();
        sort_and_dedup(&mut names);
        let mut parcels = self.net.parcels();
        for name in names {
            parcels[name.process()].push_ids(&[name]);
        }

        let mut facts = Vec::new();
        for [name] in self.net.exchange(parcels).iter().flat_map(Parcel::ids) {
            facts.push([name, bridge.id(TYPE), bridge.id(guard.class)]);
            facts.extend(guard.identity.map(|identity| [name, bridge.id(identity), name]));
        }
        facts
    }

    /// A class or a property that the rules have replaced, because the individual of its name is equal to another.
    pub(super) fn confused_pun(
        &self,
        part: &Part,
        schema: &Schema,
        derived: &[Fact],
        dictionary: &Dictionary,
    ) -> Option<TermId> {
        let same_as = part.bridge.id(SAME_AS);
        let equations = part.asserted.iter().chain(derived).filter(|fact| fact[1] == same_as && fact[0] != fact[2]);
        let of_data = equations.map(|fact| [fact[0], fact[2]].map(|id| part.bridge.term(id)));
        let sets = schema.closure.equal.values().map(|names| {
            Vec::from_iter(names.iter().copied().filter(|&name| self.basis.encoding.is_in_schema(name, dictionary)))
        });
        let of_sketch = sets.flat_map(|names| Vec::from_iter(names.iter().map(|&name| [Some(names[0]), Some(name)])));
        let confused = of_data.chain(of_sketch).filter(|&names| self.basis.confuses(names, dictionary));
        let own = confused.flatten().flatten().filter(|&name| self.basis.encoding.is_in_schema(name, dictionary)).min();
        self.net.gather(&own.map(|name| name.0)).into_iter().flatten().min().map(TermId)
    }
}
