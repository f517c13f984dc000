//! Compiles `HasKey` axioms.

use foldhash::HashMap;
use surnia_owl::task::datum;
use surnia_owl::{Node, Tag};
use surnia_tables::{Pair, TermId};

use super::Builder;
use super::assertions::DataTable;
use crate::concept::{Concept, Role};
use crate::program::{Key, Kind};
use crate::roles::Roles;

impl Builder<'_> {
    /// Drops each key with a data property whose values are all in the tables, and each of one individual only.
    ///
    /// A complete graph then has no other value of that property, so no two of its nodes share one, and it is a model
    /// with the key too.
    pub fn drop_idle_keys(&mut self, tables: &[DataTable<'_>], roles: &Roles) {
        if !self.may_replace_literals() {
            return;
        }
        let is_unshared = |&role: &Role| {
            let is_required = |kind: &Kind| matches!(kind, Kind::AtLeast(bound) if roles.implies(bound.role, role));
            let mut pairs = tables.iter().filter(|table| roles.implies(table.role, role)).flat_map(DataTable::pairs);
            let mut owners = HashMap::default();
            let is_own = |(subject, literal): Pair| {
                let value = datum(Node::leaf(Tag::Literal, literal), self.factory);
                value.is_ok_and(|value| *owners.entry(value).or_insert(subject) == subject)
            };
            roles.is_data(role) && !self.kinds.iter().any(is_required) && pairs.all(is_own)
        };
        let count = self.keys.len();
        self.keys.retain(|key| !key.1.iter().any(is_unshared));
        self.shortcuts.has_replaced_literals |= self.keys.len() < count;
    }

    /// Where a path can imply a key's property, each named individual sends its own atom back along the paths.
    pub fn compile_keys(&mut self, roles: &Roles) -> Vec<Key> {
        if self.keys.is_empty() {
            return Vec::new();
        }
        let is_named =
            |&(_, &name): &(u32, &TermId)| self.factory.iri_of(Node::leaf(Tag::NamedIndividual, name)).is_some();
        let named: Vec<u32> = (0..).zip(&self.assertions.names).filter(is_named).map(|named| named.0).collect();
        self.assertions.types.extend(named.iter().map(|&individual| (individual, Concept::NAMED)));
        let mut keys = Vec::new();
        for (class, properties) in std::mem::take(&mut self.keys) {
            let (simple, complex): (Vec<Role>, Vec<Role>) = properties.iter().partition(|&&role| roles.is_simple(role));
            let mut paths = Vec::new();
            for role in complex {
                let reached: Vec<Concept> = named.iter().map(|_| self.fresh()).collect();
                paths.push(self.kinds.len() - named.len()..self.kinds.len());
                for (&individual, reached) in named.iter().zip(reached) {
                    let source = self.fresh();
                    self.assertions.types.push((individual, source));
                    self.universals.push((source, role.inverse(), reached));
                }
            }
            keys.push(Key { class, roles: simple, paths });
        }
        keys
    }
}
