//! Stands in for the rules about literals, whose values only their own process can read.

use hashbrown::HashMap;
use surnia_datatypes::Datatype;
use surnia_tables::TermId;
use surnia_tables::values::is_in_value_space;
use surnia_tables::vocabulary::{DIFFERENT_FROM, SAME_AS, TYPE};

use super::{Run, Schema};
use crate::id::{Fact, Id};
use crate::load::Part;
use crate::rules::{Rules, VALUED};
use crate::terms::Terms;

impl<'a> Run<'a> {
    /// What holds of this process's values, as far as a rule or the result needs it.
    pub(super) fn of_values(&self, Part { bridge, terms, .. }: &Part, schema: &Schema, rules: &Rules) -> Vec<Fact> {
        let [typed, _, different_from] = bridge.fact([TYPE, SAME_AS, DIFFERENT_FROM]);
        let is_read = |it: &&(Datatype, TermId)| rules.read(typed, Some(bridge.id(schema.find(it.1))));
        let datatypes: Vec<_> =
            self.datatypes.iter().filter(is_read).map(|&(it, class)| (it, bridge.id(class))).collect();
        // The plain closure says that the name of a value differs from every other value.
        let sets = schema.closure.equal.values().map(|names| Vec::from_iter(names.iter().map(|&name| bridge.id(name))));
        let named = sets.filter(|names| !names.iter().all(|name| name.is_literal())).flatten();
        let named: Vec<Id> =
            if self.is_plain_rl() { named.filter(|name| name.has_value()).collect() } else { Vec::new() };
        let is_compared = rules.read(VALUED, None);
        let mut facts = Vec::new();
        for value in terms.values() {
            if is_compared {
                facts.push([value, VALUED, VALUED]);
            }
            facts.extend(named.iter().filter(|&&other| other != value).map(|&other| [other, different_from, value]));
            if !datatypes.is_empty() {
                let holding = datatypes.iter().filter(|it| holds(terms, value, it.0) == Some(true));
                facts.extend(holding.map(|&(_, class)| [value, typed, class]));
            }
        }
        facts
    }

    /// The matches of `dt-not-type`, which only the process of a literal can tell.
    pub(super) fn mistyped(&self, part: &'a Part, derived: &'a [Fact]) -> impl Iterator<Item = Vec<Id>> + use<'a> {
        let datatypes: HashMap<Id, Datatype> =
            self.datatypes.iter().map(|&(it, class)| (part.bridge.id(class), it)).collect();
        let typed = part.bridge.id(TYPE);
        let has_equality = self.program.has_equality();
        let types = derived.iter().filter(move |fact| has_equality && fact[0].is_literal() && fact[1] == typed);
        let is_outside = move |&&[literal, _, class]: &&Fact| {
            datatypes.get(&class).is_some_and(|&datatype| holds(&part.terms, literal, datatype) == Some(false))
        };
        types.filter(is_outside).map(|fact| vec![fact[0]])
    }
}

/// Whether a datatype has the value of a literal, if that is known.
fn holds(terms: &Terms, literal: Id, datatype: Datatype) -> Option<bool> {
    is_in_value_space(terms.map, &terms.text(literal), datatype)
}
