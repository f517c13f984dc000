//! Realization in one graph: the types of each individual, and which individuals are equal.
//!
//! As in [classification](super::classify), the model of the assertions gives known and possible types, and each later
//! model refutes what it can.

use std::collections::BTreeMap;
use std::sync::Mutex;

use surnia_owl::task::{Answer, Facts, Group, Open};
use surnia_tables::{Lists, Partition};

use super::candidates::{Candidates, Classes};
use super::literals::Literals;
use super::prover::{Base, Found, lock};
use super::role_assertions::role_assertions;
use crate::concept::Concept;
use crate::graph::{Graph, NodeId};

/// Bulk refutation goes on while each model decides more than one in so many possible types.
const WORTHWHILE_SHARE: usize = 50;

/// What else is known when individuals are realized.
#[derive(Clone, Copy, Default)]
pub struct Hints<'a> {
    pub superclasses: Option<&'a Lists<u32>>,
    /// What another engine has found. The names of the base must then be in ascending order.
    pub known: Option<&'a Answer>,
}

impl Hints<'_> {
    fn above(&self, class: u32) -> &[u32] {
        self.superclasses.map_or(&[], |all| &all[class])
    }

    /// Accepts the possible types that are above the known ones.
    fn inherit(&self, types: &mut Candidates) {
        let known = types.known.clone();
        types.accept(|class| known.iter().any(|&known| self.above(known).binary_search(&class).is_ok()));
    }
}

/// The facts about the individuals of a base.
pub fn facts(
    base: &Base<'_>,
    classes: &Classes<'_>,
    facts: Facts,
    hints: Hints<'_>,
    literals: &Literals<'_>,
) -> Answer {
    let mut answer = Answer::default();
    if facts >= Facts::Types {
        answer.groups = types(base, classes, hints, &mut answer.open);
        answer.equal = hints.known.map(|known| known.equal.clone()).unwrap_or_default();
    }
    if facts == Facts::All {
        equalities(base, &mut answer.equal, &mut answer.open);
        answer.relations = role_assertions(base, literals, &mut answer.open);
        if let Some(known) = hints.known {
            answer.relations.add(&known.relations);
        }
    }
    if !base.is_model {
        answer.open = vec![Open::Consistency];
        if facts >= Facts::Types {
            answer.open.extend(base.names().iter().map(|&name| Open::Facts(name)));
        }
    }
    answer
}

/// The known and the possible types of each individual, before any test.
fn initial_types(base: &Base<'_>, classes: &Classes<'_>, hints: Hints<'_>) -> Vec<Candidates> {
    let names = base.names();
    let read = |individual| Candidates::of(&base.complete, individual, classes, &(0..classes.apart));
    let mut all: Vec<Candidates> = (0..names.len()).map(read).collect();
    for group in hints.known.into_iter().flat_map(|known| &known.groups) {
        for individual in group.members.iter().filter_map(|member| names.binary_search(member).ok()) {
            all[individual].accept(|class| group.types.contains(&class));
            all[individual].known.extend(&group.types);
        }
    }
    for types in all.iter_mut().filter(|types| !types.possible.is_empty()) {
        hints.inherit(types);
        types.possible.sort_by_key(|&class| hints.above(class).len());
    }
    all
}

fn types(base: &Base<'_>, classes: &Classes<'_>, hints: Hints<'_>, open: &mut Vec<Open>) -> Vec<Group> {
    let mut all = initial_types(base, classes, hints);
    if base.shared.settings.bulk_refutation && base.is_model {
        refute_in_bulk(base, classes, &mut all);
    }

    let undecided: Vec<NodeId> = (0..all.len()).filter(|&individual| !all[individual].possible.is_empty()).collect();
    let all: Vec<Mutex<Candidates>> = all.into_iter().map(Mutex::new).collect();
    base.for_each(undecided.len(), |prover, number| {
        let individual = undecided[number];
        let next_possible = || lock(&all[individual]).possible.last().copied();
        while let Some(class) = next_possible() {
            let setup = |graph: &mut Graph<'_>| {
                graph.schedule_around(individual);
                graph.assume(individual, !classes.concept(class))?;
                Ok(individual)
            };
            let refute = |found: Found<'_, '_>| {
                for &other in &undecided[number..] {
                    lock(&all[other]).refute(found.graph, other, classes);
                }
            };
            if prover.test_afresh(setup, refute)?.is_none() {
                let mut types = lock(&all[individual]);
                types.accept(|possible| possible == class);
                hints.inherit(&mut types);
            }
        }
        Ok(())
    });

    let mut groups: BTreeMap<Vec<u32>, Vec<_>> = BTreeMap::new();
    for (&name, types) in base.names().iter().zip(&all) {
        let Candidates { mut known, possible } = std::mem::take(&mut *lock(types));
        open.extend(possible.into_iter().map(|class| Open::Type(name, classes.nodes[class as usize])));
        known.sort_unstable();
        known.dedup();
        groups.entry(known).or_default().push(name);
    }
    groups.into_iter().map(|(types, members)| Group { members, types }).collect()
}

/// Builds models that avoid as many possible types as they can.
fn refute_in_bulk(base: &Base<'_>, classes: &Classes<'_>, all: &mut [Candidates]) {
    let mut prover = base.prover();
    let mut before = usize::MAX;
    loop {
        let count: usize = all.iter().map(|types| types.possible.len()).sum();
        if count < 2 || count >= before - before / WORTHWHILE_SHARE {
            return;
        }
        before = count;
        let undecided = all.iter().enumerate().filter(|(_, types)| !types.possible.is_empty());
        let negations: Vec<(NodeId, Vec<Concept>)> =
            undecided.map(|(id, types)| (id, classes.negations(&types.possible))).collect();
        let setup = |graph: &mut Graph<'_>| {
            for (id, negations) in &negations {
                graph.options.preferred.insert(graph.representative(*id), negations.clone());
            }
            Ok(0)
        };
        let read = |found: Found<'_, '_>| {
            for &(id, _) in &negations {
                all[id].refute(found.graph, id, classes);
                all[id].accept_deterministic(found.graph, id, classes);
            }
        };
        if prover.test_afresh(setup, read).is_err() {
            return;
        }
    }
}

/// Only individuals that are one node in the model of the assertions can be equal.
fn equalities(base: &Base<'_>, equal: &mut Partition, open: &mut Vec<Open>) {
    let names = base.names();
    let graph = &base.complete;
    let mut firsts = BTreeMap::new();
    let mut merged: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
    for individual in (0..names.len()).filter(|&id| graph.nodes[graph.representative(id)].state.merged_nodes > 0) {
        let first = *firsts.entry(graph.deterministic_representative(individual)).or_insert(individual);
        equal.join(names[first], names[individual]);
        if first == individual {
            merged.entry(graph.representative(individual)).or_default().push(individual);
        }
    }
    // For each node, the sets of its individuals that no model has separated yet.
    let possible: Vec<Mutex<Vec<Vec<NodeId>>>> =
        merged.into_values().filter(|all| all.len() > 1).map(|all| Mutex::new(vec![all])).collect();
    let equal = Mutex::new(equal);
    base.for_each(possible.len(), |prover, number| {
        let next_pair = || lock(&possible[number]).last().map(|set| (set[0], set[1]));
        while let Some((first, second)) = next_pair() {
            let setup = |graph: &mut Graph<'_>| {
                graph.options.seed = 1 + second as u64;
                graph.assume_different(first, second)?;
                Ok(first)
            };
            let refute = |found: Found<'_, '_>| {
                for sets in &possible[number..] {
                    split(&mut lock(sets), found.graph);
                }
            };
            if prover.test_afresh(setup, refute)?.is_none() {
                lock(&equal).join(names[first], names[second]);
                lock(&possible[number]).retain_mut(|set| {
                    set.retain(|&other| other != second);
                    set.len() > 1
                });
            }
        }
        Ok(())
    });
    for sets in &possible {
        open.extend(lock(sets).iter().flatten().map(|&id| Open::Links(names[id])));
    }
}

/// Keeps together only the individuals that are one in this model too.
fn split(sets: &mut Vec<Vec<NodeId>>, graph: &Graph<'_>) {
    let node = |&individual: &NodeId| graph.representative(individual);
    for mut set in std::mem::take(sets) {
        set.sort_by_key(node);
        sets.extend(set.chunk_by(|a, b| node(a) == node(b)).filter(|same| same.len() > 1).map(<[NodeId]>::to_vec));
    }
}
