//! The concepts that make an element one of some individuals. The search avoids them, so that its models merge few.

use surnia_tables::Lists;

use crate::concept::Concept;
use crate::program::Kind;

/// By concept: whether it is a nominal, implies such a concept, or is a disjunction of them.
pub fn naming(kinds: &[Kind], implied: &[(u32, Concept)]) -> Vec<bool> {
    let (atoms, mut is_naming) = ((0..).map(Concept::atom).zip(kinds), vec![false; kinds.len() * 2]);
    let nominals = atoms.clone().filter(|(_, kind)| matches!(kind, Kind::Nominal(_)));
    let mut stack: Vec<u32> = nominals.map(|(atom, _)| atom.index()).collect();
    if stack.is_empty() {
        return is_naming;
    }
    // How many more disjuncts of each disjunction must be found.
    let (mut missing, mut disjunctions) = (vec![0; is_naming.len()], Vec::new());
    for (atom, kind) in atoms {
        if let Kind::Or(parts) = kind {
            missing[atom.index() as usize] = parts.len();
            disjunctions.extend(parts.iter().map(|part| (part.index(), atom.index())));
        }
    }
    let below: Vec<_> = implied.iter().map(|&(sub, sup)| (sup.index(), sub)).collect();
    let [below, disjunctions] = [below, disjunctions].map(|entries| Lists::new(is_naming.len(), &entries));
    while let Some(concept) = stack.pop() {
        if !std::mem::replace(&mut is_naming[concept as usize], true) {
            stack.extend(&below[concept]);
            for &choice in &disjunctions[concept] {
                missing[choice as usize] -= 1;
                stack.extend((missing[choice as usize] == 0).then_some(choice));
            }
        }
    }
    is_naming
}
