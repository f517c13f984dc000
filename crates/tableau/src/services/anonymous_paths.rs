//! Whether a property assertion can follow by way of anonymous elements.
//!
//! Without nominals the anonymous elements hang from the individuals in trees. A path that enters a tree can only end
//! at an individual if it somewhere goes down an edge and straight back up, or takes a loop.

use foldhash::HashSet;

use crate::concept::{Concept, Role};
use crate::program::{Kind, Program};

pub fn paths_may_return(program: &Program) -> bool {
    let mut generated = HashSet::default();
    let mut counted = Vec::new();
    for kind in program.theory_kinds() {
        match kind {
            Kind::Loop(_) => return true,
            Kind::AtLeast(bound) if !program.roles.is_data(bound.role) => {
                generated.insert(bound.role);
            }
            Kind::AtMost(bound) => counted.extend([bound.role, bound.role.inverse()]),
            _ => {}
        }
    }
    // Merging can put several roles on one edge, in either direction.
    let is_counted = |role: &Role| counted.iter().any(|&bound| program.roles.implies(*role, bound));
    let merged: Vec<Role> =
        generated.iter().copied().filter(is_counted).flat_map(|role| [role, role.inverse()]).collect();
    let edges: Vec<&[Role]> = generated.iter().map(std::slice::from_ref).chain([&merged[..]]).collect();

    // The atoms that a marker leads to are the states of the automaton of its property.
    let mut states: Vec<Concept> = program.markers.iter().map(|marker| marker.atom).collect();
    let mut seen = HashSet::default();
    while let Some(state) = states.pop() {
        for &(down, next) in &program.universals[state.index()] {
            let returns = |edge: &&[Role]| {
                let mut onward = program.universals[next.index()].iter();
                program.roles.any_implies(edge, down)
                    && onward.any(|up| program.roles.any_implies(edge, up.0.inverse()))
            };
            if edges.iter().any(returns) {
                return true;
            }
            if seen.insert(next) {
                states.push(next);
            }
        }
    }
    false
}
