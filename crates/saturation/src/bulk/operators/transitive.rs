//! Transitive closure in time close to the size of the result. The plain rule is cubic on a chain.
//!
//! The nodes of a strongly connected component all reach the same terms, so a property that is symmetric too costs
//! one list for each clique. Components are finished in reverse topological order, each from the lists of its
//! successors, nearest first. A successor that is reached already adds nothing, because the list that reached it is
//! closed. So only the edges of the transitive reduction cost more than a test.

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_tables::{Pair, Pairs, TermId};

use super::compose::Compose;
use super::{Delta, Derived};
use crate::atom::Clause;
use crate::bulk::database::{Database, Facts};
use crate::table::{self, Run};
use surnia_tables::components;

pub(super) fn evaluate(instance: &Clause, deltas: &[Delta<'_>], database: &Database) -> Derived {
    let runs = database.runs(instance.head.predicate());
    if let (Some(Some((_, Facts::Pairs(new)))), Some(compose)) = (deltas.first(), Compose::for_shape(instance))
        && is_small(new, runs)
    {
        let facts = deltas.iter().flat_map(|&delta| compose.evaluate(instance, delta, database)).collect();
        return Derived { facts, is_closed: false };
    }
    let edges = Run::union_of(runs.iter().map(|run| run.forward().clone().into()).collect());
    Derived {
        facts: edges.map(|edges| Facts::Pairs(closure(edges.forward()).into())).into_iter().collect(),
        is_closed: true,
    }
}

/// Whether one step of the plain rule on the new pairs costs much less than closing the table anew.
fn is_small(new: &Run, runs: &[Run]) -> bool {
    const ADVANTAGE: usize = 16;
    let budget = table::len(runs) / ADVANTAGE;
    let degree =
        |term: TermId, backward: bool| table::starting_with(runs, term, backward).map(<[Pair]>::len).sum::<usize>();
    let within_budget =
        |cost: usize, &(s, o): &Pair| Some(cost + degree(s, true) + degree(o, false)).filter(|&cost| cost <= budget);
    new.len() <= budget && new.forward().iter().try_fold(new.len(), within_budget).is_some()
}

fn closure(edges: &[Pair]) -> Pairs {
    // The nodes are the terms with an outgoing edge. The others reach nothing.
    let nodes: Vec<&[Pair]> = edges.chunk_by(|a, b| a.0 == b.0).collect();
    let node_of: HashMap<TermId, u32> = nodes.iter().map(|edges| edges[0].0).zip(0..).collect();
    let successors = |node: u32| nodes[node as usize].iter().filter_map(|edge| node_of.get(&edge.1).copied());
    let component = components(nodes.len(), successors);
    let mut in_order: Vec<u32> = (0..nodes.len() as u32).collect();
    in_order.sort_unstable_by_key(|&node| component[node as usize]);

    let mut is_reached = vec![false; edges.iter().map(|edge| edge.1.index() + 1).max().unwrap_or(0)];
    let (mut reached, mut starts) = (Vec::<TermId>::new(), vec![0]);
    let mut targets: Vec<(Option<u32>, TermId)> = Vec::new();
    for (members, own) in in_order.chunk_by(|&a, &b| component[a as usize] == component[b as usize]).zip(0..) {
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
            let further = component
                .filter(|&other| other != own)
                .map_or(0..0, |other| starts[other as usize]..starts[other as usize + 1]);
            for position in further {
                let term = reached[position];
                if !std::mem::replace(&mut is_reached[term.index()], true) {
                    reached.push(term);
                }
            }
        }
        reached[start..].iter().for_each(|term| is_reached[term.index()] = false);
        reached[start..].sort();
        starts.push(reached.len());
    }

    let list = |node: usize| &reached[starts[component[node] as usize]..starts[component[node] as usize + 1]];
    let mut elements = vec![Pair::default(); (0..nodes.len()).map(|node| list(node).len()).sum()];
    let mut unfilled = &mut elements[..];
    let places: Vec<&mut [Pair]> =
        (0..nodes.len()).filter_map(|node| unfilled.split_off_mut(..list(node).len())).collect();
    places.into_par_iter().enumerate().for_each(|(node, place)| {
        place.iter_mut().zip(list(node)).for_each(|(pair, &object)| *pair = (nodes[node][0].0, object));
    });
    Pairs { elements }
}
