//! What the normal form knows about nominals.

use foldhash::HashMap;
use surnia_tables::Lists;

use super::Builder;
use crate::concept::Concept;
use crate::program::Kind;

/// The nominal atoms, each with its individual.
fn nominals(kinds: &[Kind]) -> impl Iterator<Item = (u32, Concept)> {
    (0..).zip(kinds).filter_map(|(number, kind)| match *kind {
        Kind::Nominal(individual) => Some((individual, Concept::atom(number))),
        _ => None,
    })
}

impl Builder<'_> {
    /// Puts each nominal on its individual, and lets it imply the individual's types. Returns them by individual.
    pub fn absorb_assertions_into_nominals(&mut self) -> HashMap<u32, Concept> {
        let by_individual: HashMap<u32, Concept> = nominals(&self.kinds).collect();
        if !by_individual.is_empty() {
            for (individual, class) in &self.assertions.types {
                if let Some(nominal) = by_individual.get(individual) {
                    self.implied.push((nominal.index(), *class));
                }
            }
            self.assertions.types.extend(nominals(&self.kinds));
        }
        by_individual
    }
}

/// By concept: whether it is a nominal, implies such a concept, or is a disjunction of them. The search avoids these,
/// so that its models merge few individuals.
pub fn implying_nominals(kinds: &[Kind], implied: &[(u32, Concept)]) -> Vec<bool> {
    let count = kinds.len() * 2;
    let mut is_found = vec![false; count];
    let mut stack: Vec<u32> = nominals(kinds).map(|(_, atom)| atom.index()).collect();
    if stack.is_empty() {
        return is_found;
    }
    // How many more disjuncts of each disjunction must be found.
    let mut missing = vec![0; count];
    let mut disjunctions = Vec::new();
    for (atom, kind) in (0..).map(Concept::atom).zip(kinds) {
        if let Kind::Or(disjuncts) = kind {
            missing[atom.index() as usize] = disjuncts.len();
            disjunctions.extend(disjuncts.iter().map(|disjunct| (disjunct.index(), atom.index())));
        }
    }
    let disjunctions = Lists::new(count, &disjunctions);
    let below = Lists::new(count, &implied.iter().map(|&(sub, sup)| (sup.index(), sub)).collect::<Vec<_>>());
    while let Some(concept) = stack.pop() {
        if is_found[concept as usize] {
            continue;
        }
        is_found[concept as usize] = true;
        stack.extend(&below[concept]);
        for &disjunction in &disjunctions[concept] {
            missing[disjunction as usize] -= 1;
            if missing[disjunction as usize] == 0 {
                stack.push(disjunction);
            }
        }
    }
    is_found
}
