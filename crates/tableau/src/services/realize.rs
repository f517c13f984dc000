//! Finds the types of each individual, and which individuals are equal.

use std::collections::BTreeMap;
use std::sync::Mutex;

use surnia_owl::task::{Answer, Facts, Group, Open};
use surnia_tables::{Lists, Partition};

use super::candidates::{Candidates, Classes};
use super::literals::Literals;
use super::prover::{Base, Found, lock};
use super::relations::relations;
use crate::graph::{Graph, NodeId};

/// What else is known when individuals are realized.
#[derive(Clone, Copy, Default)]
pub struct Hints<'a> {
    pub superclasses: Option<&'a Lists<u32>>,
    /// What another engine has found. The names of the base must then be in ascending order.
    pub known: Option<&'a Answer>,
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
        answer.relations = relations(base, literals, &mut answer.open);
        hints.known.inspect(|known| answer.relations.add(&known.relations));
    }
    if !base.is_model {
        let asked = base.names().iter().filter(|_| facts >= Facts::Types);
        answer.open = asked.map(|&name| Open::Facts(name)).chain([Open::Consistency]).collect();
    }
    answer
}

fn types(base: &Base<'_>, classes: &Classes<'_>, hints: Hints<'_>, left: &mut Vec<Open>) -> Vec<Group> {
    let (names, wanted) = (base.names(), 0..classes.apart);
    let above = |class: u32| hints.superclasses.map_or(&[][..], |all| &all[class]);
    let read = |individual| Candidates::of(&base.finished, individual, classes, &wanted);
    let mut entries: Vec<Candidates> = (0..names.len()).map(read).collect();
    for group in hints.known.into_iter().flat_map(|known| &known.groups) {
        for place in group.members.iter().filter_map(|member| names.binary_search(member).ok()) {
            entries[place].accept(|class| group.types.contains(&class));
            entries[place].known.extend(&group.types);
        }
    }
    let inherit = |entry: &mut Candidates| {
        let known = entry.known.clone();
        entry.accept(|class| known.iter().any(|&known| above(known).binary_search(&class).is_ok()));
    };
    for entry in entries.iter_mut().filter(|entry| !entry.open.is_empty()) {
        inherit(entry);
        entry.open.sort_by_key(|&class| above(class).len());
    }
    if base.shared.settings.wishes && base.is_model {
        refute_many(base, classes, &mut entries);
    }

    let open: Vec<NodeId> = (0..names.len()).filter(|&individual| !entries[individual].open.is_empty()).collect();
    let entries: Vec<Mutex<Candidates>> = entries.into_iter().map(Mutex::new).collect();
    base.for_each(open.len(), |prover, number| {
        let individual = open[number];
        while let Some(class) = { lock(&entries[individual]).open.last().copied() } {
            let setup = |graph: &mut Graph<'_>| {
                graph.list_around(individual);
                graph.assume(individual, classes.negation(class)).map(|()| individual)
            };
            let refuted = prover.test_afresh(setup, |found| {
                open[number..].iter().for_each(|&other| lock(&entries[other]).refute(found.graph, other, classes));
            })?;
            if refuted.is_none() {
                let mut entry = lock(&entries[individual]);
                entry.accept(|open| open == class);
                inherit(&mut entry);
            }
        }
        Ok(())
    });

    let mut groups: BTreeMap<Vec<u32>, Vec<_>> = BTreeMap::new();
    for (&name, entry) in names.iter().zip(&entries) {
        let Candidates { known: mut types, open } = std::mem::take(&mut *lock(entry));
        left.extend(open.into_iter().map(|class| Open::Type(name, classes.nodes[class as usize])));
        types.sort_unstable();
        types.dedup();
        groups.entry(types).or_default().push(name);
    }
    groups.into_iter().map(|(types, members)| Group { members, types }).collect()
}

/// Builds models that avoid as many candidates as they can, for as long as each settles a good share.
fn refute_many(base: &Base<'_>, classes: &Classes<'_>, entries: &mut [Candidates]) {
    let count = |entries: &[Candidates]| entries.iter().map(|entry| entry.open.len()).sum::<usize>();
    let (mut prover, mut before) = (base.prover(), usize::MAX);
    while (2..before - before / 50).contains(&count(entries)) {
        before = count(entries);
        let open = entries.iter().enumerate().filter(|(_, entry)| !entry.open.is_empty());
        let wishes: Vec<(NodeId, Vec<_>)> =
            open.map(|(id, entry)| (id, entry.open.iter().map(|&class| classes.negation(class)).collect())).collect();
        let setup = |graph: &mut Graph<'_>| {
            for (id, wishes) in &wishes {
                graph.wishes.insert(graph.locate(*id).0, wishes.clone());
            }
            Ok(0)
        };
        // If it is given up, the count stays and the loop ends.
        let _ = prover.test_afresh(setup, |found| {
            for (id, _) in &wishes {
                entries[*id].refute(found.graph, *id, classes);
                entries[*id].confirm(found.graph, *id, classes);
            }
        });
    }
}

/// Only individuals that are one node in the finished base can be equal.
fn equalities(base: &Base<'_>, equal: &mut Partition, left: &mut Vec<Open>) {
    let (names, graph) = (base.names(), &base.finished);
    let mut firsts = BTreeMap::new();
    let mut merged: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
    for individual in (0..names.len()).filter(|&id| graph.nodes[graph.locate(id).0].state.weight > 0) {
        let first = *firsts.entry(graph.certainly(individual)).or_insert(individual);
        equal.join(names[first], names[individual]);
        if first == individual {
            merged.entry(graph.locate(individual).0).or_default().push(individual);
        }
    }
    // For each node, the sets of its individuals that no model has told apart yet.
    let merged = merged.into_values().filter(|all| all.len() > 1).map(|all| Mutex::new(vec![all]));
    let (merged, equal): (Vec<Mutex<Vec<Vec<NodeId>>>>, _) = (merged.collect(), Mutex::new(equal));
    base.for_each(merged.len(), |prover, number| {
        while let Some([first, second]) = { lock(&merged[number]).last().map(|set| [set[0], set[1]]) } {
            let setup = |graph: &mut Graph<'_>| {
                graph.variety = 1 + second as u64;
                graph.assume_different(first, second).map(|()| first)
            };
            let split_all =
                |found: Found<'_, '_>| merged[number..].iter().for_each(|sets| split(&mut lock(sets), found.graph));
            if prover.test_afresh(setup, split_all)?.is_none() {
                lock(&equal).join(names[first], names[second]);
                lock(&merged[number]).retain_mut(|set| {
                    set.retain(|&other| other != second);
                    set.len() > 1
                });
            }
        }
        Ok(())
    });
    merged.iter().for_each(|sets| left.extend(lock(sets).iter().flatten().map(|&id| Open::Links(names[id]))));
}

/// Keeps together only the individuals that are one in this model too.
fn split(sets: &mut Vec<Vec<NodeId>>, graph: &Graph<'_>) {
    let node = |&individual: &NodeId| graph.locate(individual).0;
    for mut set in std::mem::take(sets) {
        set.sort_by_key(node);
        sets.extend(set.chunk_by(|a, b| node(a) == node(b)).filter(|same| same.len() > 1).map(<[NodeId]>::to_vec));
    }
}
