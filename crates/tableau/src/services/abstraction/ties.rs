//! The asserted edges by which one individual can affect another, beyond the lower bound.
//!
//! An edge is *loose* if, in both directions, its role is not counted, disjoint from another or watched for loops, and
//! all that a universal restriction could send along it is entailed at the far end anyway. Take a model of the
//! assertions without the loose edges, in which each individual has its core of the lower bound. Adding the edges
//! breaks no rule, so it is a model of all assertions. Hence the other edges, the *ties*, decide what is entailed.

use foldhash::HashMap;
use surnia_tables::Lists;

use super::bounds::Bounds;
use super::spread::Network;
use crate::concept::{Concept, Role};
use crate::program::{Kind, Program};

pub struct Ties {
    /// By individual, in both directions.
    pub edges: Lists<(Role, u32)>,
    /// By role: whether an edge can lead to a merge.
    pub merges: Vec<bool>,
}

impl Ties {
    /// Without `cuts`, every edge is a tie.
    pub fn new(program: &Program, network: &Network<'_>, bounds: &Bounds, cuts: bool) -> Self {
        let (roles, possible) = (&program.roles, possible(program, network));
        let counted = possible.iter().filter_map(|&concept| match program.kind(concept) {
            Kind::AtMost(bound) => Some([(bound.role.0, ()), (bound.role.inverse().0, ())]),
            _ => None,
        });
        let counted = roles.inherit(&counted.flatten().collect::<Vec<_>>());
        let merges: Vec<bool> = counted.iter().map(|(_, bounds)| !bounds.is_empty()).collect();
        let sent = possible.iter().flat_map(|concept| &program.universals[concept.index()]);
        let sent = roles.inherit(&sent.map(|&(role, filler)| (role.0, filler)).collect::<Vec<_>>());

        let mut known: HashMap<(Role, u32), bool> = HashMap::default();
        let mut brings_news = |role: Role, to: usize| {
            let is_new = |core: u32| sent[role.0].iter().any(|&filler| !bounds.entailed[&core].label.contains(filler));
            !sent[role.0].is_empty() && *known.entry((role, bounds.cores[to])).or_insert_with_key(|key| is_new(key.1))
        };
        let mut edges = Vec::new();
        for (role, ends) in network.directions() {
            let is_tied =
                !cuts || merges[role.0 as usize] || roles.has_disjoint(role) || !program.loops[role.0].is_empty();
            let ties = ends.filter(|&(from, to)| is_tied || brings_news(role, to) || brings_news(role.inverse(), from));
            edges.extend(ties.map(|(from, to)| (from as u32, (role, to as u32))));
        }
        Self { edges: Lists::sets(bounds.cores.len(), &edges), merges }
    }
}

/// The concepts that the rules can put on any element, starting from the assertions and with every disjunct taken. The
/// plain tableau finds its models without the others, whose universal and at-most restrictions so never matter.
fn possible(program: &Program, network: &Network<'_>) -> Vec<Concept> {
    let at_ends = |role: Role| {
        [role, role.inverse()].into_iter().flat_map(|role| [&program.ranges[role.0], &program.loops[role.0]])
    };
    let asserted = program.assertions.types.chunk_by(|a, b| a.1 == b.1).map(|run| run[0].1);
    let mut stack: Vec<Concept> = [Concept::TOP, Concept::THING].into_iter().chain(asserted).collect();
    stack.extend(network.roles().flat_map(at_ends).flatten());
    let (mut is_found, mut found) = (vec![false; program.kinds.len() * 2], Vec::new());
    while let Some(concept) = stack.pop() {
        if std::mem::replace(&mut is_found[concept.index() as usize], true) {
            continue;
        }
        found.push(concept);
        stack.extend(&program.implied[concept.index()]);
        stack.extend(program.pairs[concept.index()].iter().filter(|it| is_found[it.0.index() as usize]).map(|it| it.1));
        stack.extend(program.universals[concept.index()].iter().map(|all| all.1));
        match *program.kind(concept) {
            Kind::Or(ref parts) => stack.extend(parts.iter().flat_map(|&part| [part, !part])),
            Kind::AtLeast(ref bound) => stack.extend(at_ends(bound.role).flatten().chain([&bound.filler])),
            Kind::Loop(role) => stack.extend(at_ends(role).flatten()),
            _ => {}
        }
    }
    found
}
