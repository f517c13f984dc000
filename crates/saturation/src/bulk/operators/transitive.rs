//! Transitive closure in time close to the size of the result. The plain rule is cubic on a chain.
//!
//! The nodes of a strongly connected component all reach the same terms, so a property that is symmetric too costs
//! one list for each clique. Components are finished in reverse topological order, each from the lists of its
//! successors, nearest first. A successor that is reached already adds nothing, because the list that reached it is
//! closed. So only the edges of the transitive reduction cost more than a test.

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_tables::{Cancellation, Pair, Pairs, TermId, components};

use super::{Delta, Pass};
use crate::bulk::database::Facts;
use crate::table::{self, Direction, Run};

/// The token is asked once in so many components.
const COMPONENTS_PER_POLL: u32 = 256;

/// Whether one step of the plain rule on the new pairs costs much less than closing the table anew.
pub(super) fn is_small_step(pass: Pass<'_>) -> bool {
    const ADVANTAGE: usize = 16;
    let Some(Delta { facts: Facts::Pairs(new), .. }) = pass.delta else { return false };
    let runs = pass.database.runs(pass.clause.head.predicate());
    let budget = table::len(runs) / ADVANTAGE;
    let degree = |term, direction| table::starting_with(runs, term, direction).map(<[Pair]>::len).sum::<usize>();
    let mut cost = new.len();
    for &(subject, object) in new.forward().iter() {
        if cost > budget {
            return false;
        }
        cost += degree(subject, Direction::Backward) + degree(object, Direction::Forward);
    }
    cost <= budget
}

/// The transitive closure of the head's table, unless it is empty or the work is cancelled.
pub(super) fn close(pass: Pass<'_>) -> Option<Facts> {
    let runs = pass.database.runs(pass.clause.head.predicate());
    let edges = Run::union_of(runs.iter().map(|run| run.forward().clone().into()).collect())?;
    Some(Facts::Pairs(closure(edges.forward(), pass.cancellation)?.into()))
}

fn closure(edges: &[Pair], cancellation: &Cancellation) -> Option<Pairs> {
    // The nodes are the terms with an outgoing edge. The others reach nothing.
    let nodes: Vec<&[Pair]> = edges.chunk_by(|a, b| a.0 == b.0).collect();
    let node_of: HashMap<TermId, u32> = nodes.iter().map(|edges| edges[0].0).zip(0..).collect();
    let successors = |node: u32| nodes[node as usize].iter().filter_map(|edge| node_of.get(&edge.1).copied());
    let component = components(nodes.len(), successors);
    let mut in_order: Vec<u32> = (0..nodes.len() as u32).collect();
    in_order.sort_unstable_by_key(|&node| component[node as usize]);

    let mut is_reached = vec![false; edges.iter().map(|edge| edge.1.index() + 1).max().unwrap_or(0)];
    // The list of each component stands in `reached`, from its entry in `starts` to the next.
    let mut reached = Vec::<TermId>::new();
    let mut starts = vec![0];
    let mut targets: Vec<(Option<u32>, TermId)> = Vec::new();
    for (members, own) in in_order.chunk_by(|&a, &b| component[a as usize] == component[b as usize]).zip(0..) {
        if own % COMPONENTS_PER_POLL == 0 && cancellation.is_cancelled() {
            return None;
        }
        let objects = members.iter().flat_map(|&node| nodes[node as usize]).map(|edge| edge.1);
        targets.clear();
        targets.extend(objects.map(|object| (node_of.get(&object).map(|&node| component[node as usize]), object)));
        targets.sort_unstable_by_key(|&(component, _)| std::cmp::Reverse(component));
        let start = reached.len();
        for &(component, target) in &targets {
            if std::mem::replace(&mut is_reached[target.index()], true) {
                continue;
            }
            reached.push(target);
            let Some(other) = component.filter(|&other| other != own) else { continue };
            for position in starts[other as usize]..starts[other as usize + 1] {
                let term = reached[position];
                if !std::mem::replace(&mut is_reached[term.index()], true) {
                    reached.push(term);
                }
            }
        }
        for term in &reached[start..] {
            is_reached[term.index()] = false;
        }
        reached[start..].sort();
        starts.push(reached.len());
    }

    let list = |node: usize| &reached[starts[component[node] as usize]..starts[component[node] as usize + 1]];
    let mut elements = vec![Pair::default(); (0..nodes.len()).map(|node| list(node).len()).sum()];
    let mut unfilled = &mut elements[..];
    let slices: Vec<&mut [Pair]> =
        (0..nodes.len()).filter_map(|node| unfilled.split_off_mut(..list(node).len())).collect();
    slices.into_par_iter().enumerate().for_each(|(node, slice)| {
        for (pair, &object) in slice.iter_mut().zip(list(node)) {
            *pair = (nodes[node][0].0, object);
        }
    });
    Some(Pairs { elements })
}
