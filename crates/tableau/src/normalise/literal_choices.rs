//! A binary tree of choices, for many literals that trigger rules on one property.
//!
//! Each value would have to say of each literal whether it is that one. Instead it says whether it is any of them, then
//! which half it is in, and so on.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::{Datum, ValueSet};

use super::Builder;
use crate::concept::{Concept, Role};
use crate::program::Kind;

impl Builder<'_> {
    pub fn nest_literal_choices(&mut self) {
        let literals: HashMap<Concept, Datum> = self.data.iter().map(|(value, &atom)| (atom, value.clone())).collect();
        // A value that is not the literal need not say so, unless that triggers something too.
        let guards = self.implied.iter().map(|rule| rule.0).chain(self.pairs.iter().map(|rule| rule.0));
        let counted = self.kinds.iter().filter_map(|kind| match kind {
            Kind::AtMost(bound) => Some(bound.filler),
            _ => None,
        });
        let triggers: HashSet<u32> = guards
            .chain(self.universals.iter().map(|all| all.0).chain(counted).map(Concept::index))
            .filter(|&index| Concept::at(index).is_negative())
            .collect();
        let literal = |kinds: &[Kind], choice: Concept| match &kinds[choice.number()] {
            Kind::Or(parts) if parts.len() == 2 && parts[0] == !parts[1] => {
                parts.iter().copied().find(|&atom| literals.contains_key(&atom) && !triggers.contains(&(!atom).index()))
            }
            _ => None,
        };
        let mut by_role: BTreeMap<Role, Vec<Concept>> = BTreeMap::new();
        for &(role, choice) in &self.ranges {
            by_role.entry(role).or_default().extend(literal(&self.kinds, choice));
        }
        by_role.retain(|_, atoms| atoms.len() > self.settings.limits.flat_literal_choices);
        self.ranges.retain(|(role, choice)| !by_role.contains_key(role) || literal(&self.kinds, *choice).is_none());
        for (role, mut atoms) in by_role {
            atoms.sort_unstable();
            atoms.dedup();
            let any = self.any_of(&atoms, &literals);
            let choice = self.atom(Kind::Or([!any, any].into()));
            self.ranges.push((role, choice));
        }
    }

    /// An atom for the values of the literals, which implies that one of their atoms holds.
    fn any_of(&mut self, atoms: &[Concept], literals: &HashMap<Concept, Datum>) -> Concept {
        if let [only] = *atoms {
            return only;
        }
        let any = self.values(ValueSet::of_all(&atoms.iter().map(|atom| literals[atom].clone()).collect::<Vec<_>>()));
        let (left, right) = atoms.split_at(atoms.len() / 2);
        let halves = [self.any_of(left, literals), self.any_of(right, literals)];
        let choice = self.atom(Kind::Or(halves.into()));
        self.imply(any, choice);
        any
    }
}
