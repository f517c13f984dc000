//! Keys of several properties: `x = y :- C(x), C(y), p(x, v), p(y, v), q(x, w), q(y, w), …`
//!
//! A join would pair all members that agree on one property before it looked at the next. Here the members are
//! split into groups by one property after the other, and a group of one is dropped. Two members agree on all
//! properties exactly if they end in one group, and equating each with its group's first gives the same sets.

use rayon::prelude::*;
use surnia_tables::TermId;

use crate::atom::{Argument, Atom, Clause, Predicate};
use crate::bulk::database::{Database, Facts};
use crate::table::{self, Direction};

/// How many memberships in groups each fact may cause. Members with many values of many properties need their product.
const MEMBERSHIPS_PER_FACT: usize = 8;

#[derive(Clone)]
pub(crate) struct Key {
    class: Predicate,
    properties: Vec<Predicate>,
}

impl Key {
    pub fn for_shape(Clause { head, body }: &Clause) -> Option<Self> {
        let (Atom::Binary(_, x, y), [Atom::Unary(class, a), Atom::Unary(other, b), links @ ..]) = (*head, &body[..])
        else {
            return None;
        };
        let mut by_value = Vec::new();
        for atom in links {
            let Atom::Binary(table, member, value) = *atom else { return None };
            by_value.push((value, member, table));
        }
        by_value.sort_unstable();
        let property = |group: &[(Argument, Argument, Predicate)]| match *group {
            [(value, first, table), (_, second, same)] if (first, second) == (x, y) && table == same => {
                (value != x && value != y && value.variable().is_some()).then_some(table)
            }
            _ => None,
        };
        let properties: Vec<_> = by_value.chunk_by(|a, b| a.0 == b.0).map(property).collect::<Option<_>>()?;
        let fits = class == other && (*a, *b) == (x, y) && x.variable().and(y.variable()).is_some();
        (fits && !properties.is_empty()).then_some(Self { class: *class, properties })
    }

    /// Whether one pass over all members is cheaper than a join from this many new facts.
    pub fn pays_for(&self, new_facts: u64, database: &Database) -> bool {
        const MEMBERS_PER_JOIN: u64 = 64;
        new_facts.saturating_mul(MEMBERS_PER_JOIN) >= database.len(self.class)
    }

    /// All equations, or `None` if the groups grow too large.
    pub fn evaluate(&self, database: &Database) -> Option<Facts> {
        let mut memberships: Vec<(usize, TermId)> =
            database.set(self.class).iter().map(|member| (0, TermId(member))).collect();
        for &property in &self.properties {
            let runs = database.runs(property);
            let budget = MEMBERSHIPS_PER_FACT * table::len(runs);
            let values = |&(group, member): &(usize, TermId)| {
                table::starting_with(runs, member, Direction::Forward)
                    .flatten()
                    .map(move |pair| (group, pair.1, member))
            };
            let mut split: Vec<_> = memberships.iter().flat_map(values).take(budget + 1).collect();
            if split.len() > budget {
                return None;
            }
            split.par_sort_unstable();
            let groups = split.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|group| group.len() > 1).enumerate();
            memberships =
                groups.flat_map(|(number, group)| group.iter().map(move |membership| (number, membership.2))).collect();
        }
        let groups = memberships.chunk_by(|a, b| a.0 == b.0);
        Some(Facts::from_pairs(
            groups.flat_map(|group| group[1..].iter().map(|membership| (group[0].1, membership.1))).collect(),
        ))
    }
}
