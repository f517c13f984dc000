//! Rules that pass facts along the edges of a hierarchy, such as `?x a ?d :- ?c rdfs:subClassOf ?d, ?x a ?c`.
//!
//! The instances for two edges in a row do all that the instance for the shortcut between their ends would. So only
//! enough edges to keep every path get an instance: for a closed hierarchy, about its transitive reduction.

use hashbrown::HashSet;
use surnia_datalog::{Condition, Rule};
use surnia_tables::{Pair, TermId, pairs};

use crate::atom::{Argument, Variable};

/// The two ends of the edge, subject first, if the rule has this form.
pub(super) fn edge_of(rule: &Rule<TermId>, in_schema: &[bool]) -> Option<[Variable; 2]> {
    let ([head], [Condition::Triple(first), Condition::Triple(second)]) = (&rule.head[..], &rule.body[..]) else {
        return None;
    };
    let (edge, fact) = match in_schema {
        [true, false] => (first, second),
        [false, true] => (second, first),
        _ => return None,
    };
    let [a @ Argument::Variable(subject), Argument::Constant(_), b @ Argument::Variable(object)] = *edge else {
        return None;
    };
    let passes = |from, to| !fact.contains(&to) && fact.map(|term| if term == from { to } else { term }) == *head;
    (a != b && (passes(a, b) || passes(b, a))).then_some([subject, object])
}

/// Some of the sorted edges, with a path for each of the others that is no loop.
///
/// An edge from `c` to `e` is dropped only for a kept edge to a `d` that has an edge to `e` and a lower rank than
/// `c`. That edge has its path by induction on the rank. In a closed hierarchy a node with more edges is further
/// down, so the nearest are tried first.
pub(super) fn spanning(edges: &[Pair]) -> Vec<Pair> {
    let groups: hashbrown::HashMap<TermId, &[Pair]> =
        edges.chunk_by(|a, b| a.0 == b.0).map(|group| (group[0].0, group)).collect();
    let rank = |node: TermId| (groups.get(&node).map_or(0, |group| group.len()), node);
    let mut kept = Vec::new();
    let mut covered = HashSet::new();
    let mut targets = Vec::new();
    for group in edges.chunk_by(|a, b| a.0 == b.0) {
        let from = (group.len(), group[0].0);
        targets.clear();
        targets.extend(group.iter().filter(|edge| edge.0 != edge.1).map(|edge| rank(edge.1)));
        targets.sort_unstable_by_key(|&target| (target > from, std::cmp::Reverse(target)));
        covered = HashSet::with_capacity(covered.len().min(group.len()));
        for &target in &targets {
            if !covered.contains(&target.1) {
                kept.push((from.1, target.1));
                if target < from {
                    covered.extend(pairs::starting_with(edges, target.1).iter().map(|edge| edge.1));
                }
            }
        }
    }
    kept
}
