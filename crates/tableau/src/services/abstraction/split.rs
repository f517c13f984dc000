//! ABox splitting, after Wandelt and Möller, "Towards ABox Modularization of Semi-expressive Description Logics"
//! (2012).
//!
//! An edge is *loose* if, in both directions, its role is not counted, disjoint from another or watched for loops, and
//! all that a universal restriction could propagate along it is entailed at the far end anyway. Take a model of the
//! assertions without the loose edges, in which each individual has its core of the lower bound. Adding the edges
//! breaks no rule, so it is a model of all assertions. Hence the other edges decide what is entailed.

use foldhash::HashMap;
use surnia_tables::Lists;

use super::abox::Abox;
use super::bounds::Bounds;
use crate::concept::{Concept, Role};
use crate::program::{Kind, Program};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Splitting {
    AtLooseEdges,
    /// Every edge is kept.
    Components,
}

pub struct Split {
    /// By individual: the edges that are kept, in both directions.
    pub edges: Lists<(Role, u32)>,
    /// By role: whether an edge can lead to a merge.
    pub may_merge: Vec<bool>,
}

impl Split {
    pub fn new(program: &Program, abox: &Abox<'_>, bounds: &Bounds, splitting: Splitting) -> Self {
        let roles = &program.roles;
        let mut counted = Vec::new();
        let mut fillers = Vec::new();
        for concept in reachable_concepts(program, abox) {
            if let Kind::AtMost(bound) = program.kind(concept) {
                counted.extend([(bound.role.0, ()), (bound.role.inverse().0, ())]);
            }
            fillers.extend(program.universals[concept.index()].iter().map(|&(role, filler)| (role.0, filler)));
        }
        let may_merge: Vec<bool> = roles.inherit(&counted).iter().map(|(_, bounds)| !bounds.is_empty()).collect();
        let fillers = roles.inherit(&fillers);

        let mut by_core: HashMap<(Role, u32), bool> = HashMap::default();
        let mut may_propagate = |role: Role, to: usize| {
            let fillers = &fillers[role.0];
            let core = bounds.cores[to];
            let lacks_any = || fillers.iter().any(|&filler| !bounds.entailed[&core].label.contains(filler));
            !fillers.is_empty() && *by_core.entry((role, core)).or_insert_with(lacks_any)
        };
        let mut edges = Vec::new();
        for (role, ends) in abox.edges_by_role() {
            let keeps_all = splitting == Splitting::Components
                || may_merge[role.0 as usize]
                || roles.has_disjoint(role)
                || !program.loops[role.0].is_empty();
            for (from, to) in ends {
                if keeps_all || may_propagate(role, to) || may_propagate(role.inverse(), from) {
                    edges.push((from as u32, (role, to as u32)));
                }
            }
        }
        Self { edges: Lists::sets(bounds.cores.len(), &edges), may_merge }
    }
}

/// The concepts that the rules can put on any element, starting from the assertions and with every disjunct taken. The
/// plain tableau finds its models without the others, whose universal and at-most restrictions so never matter.
fn reachable_concepts(program: &Program, abox: &Abox<'_>) -> Vec<Concept> {
    let at_ends = |role: Role| {
        [role, role.inverse()].into_iter().flat_map(|role| [&program.ranges[role.0], &program.loops[role.0]])
    };
    let mut stack = vec![Concept::TOP, Concept::THING];
    stack.extend(program.assertions.types.chunk_by(|a, b| a.1 == b.1).map(|run| run[0].1));
    stack.extend(abox.roles().flat_map(at_ends).flatten());
    let mut is_found = vec![false; program.kinds.len() * 2];
    let mut found = Vec::new();
    while let Some(concept) = stack.pop() {
        if is_found[concept.index() as usize] {
            continue;
        }
        is_found[concept.index() as usize] = true;
        found.push(concept);
        stack.extend(&program.implied[concept.index()]);
        let pairs = program.pairs[concept.index()].iter().filter(|(partner, _)| is_found[partner.index() as usize]);
        stack.extend(pairs.map(|&(_, result)| result));
        stack.extend(program.universals[concept.index()].iter().map(|&(_, filler)| filler));
        match *program.kind(concept) {
            Kind::Or(ref disjuncts) => stack.extend(disjuncts.iter().flat_map(|&disjunct| [disjunct, !disjunct])),
            Kind::AtLeast(ref bound) => stack.extend(at_ends(bound.role).flatten().chain([&bound.filler])),
            Kind::Loop(role) => stack.extend(at_ends(role).flatten()),
            _ => {}
        }
    }
    found
}
