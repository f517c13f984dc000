//! `el-key`. Where there is a key, every individual is a nominal.

use hashbrown::HashMap;
use surnia_datatypes::ranges::Datum;
use surnia_tables::Lists;

use super::reading;
use crate::Concept;
use crate::engine::{Engine, State};
use crate::index::Shape;
use crate::program::Context;

/// The nominals that a key makes equal, and that are not known to be.
pub(super) fn matches(engine: &Engine<'_>) -> Vec<(Concept, Concept)> {
    let (program, index) = (engine.program, engine.program.index);
    let is_named = |nominal: Concept| {
        let Shape::Nominal(Some(individual)) = index.shapes[nominal as usize] else { return false };
        index.equal.names(&individual).iter().any(|name| !index.task.factory.dictionary.blanks().contains(name.0))
    };
    let mut found = Vec::new();
    for key in &index.keys {
        let homes = program.homes.iter().map(|(&nominal, &home)| (nominal, home));
        let members: Vec<_> =
            homes.filter(|&(nominal, home)| is_named(nominal) && engine.has(home, key.class)).collect();
        let mut groups = vec![members.clone()];
        for &role in &key.roles {
            let mut targets = Vec::new();
            reading::links_to_nominals(engine, |source, link, nominal| {
                if index.roles.hierarchy.is_below(link, role) && is_named(nominal) {
                    targets.push((source, nominal));
                }
            });
            groups = split(groups, &Lists::sets(program.roots.len(), &targets));
        }
        for &attribute in &key.attributes {
            let (mut numbers, mut values) = (HashMap::<Datum, u32>::new(), Vec::new());
            for &(_, home) in &members {
                reading::known_values(engine, home, |below, value, _| {
                    if index.data.hierarchy.is_below(below, attribute) {
                        let next = numbers.len() as u32;
                        values.push((home, *numbers.entry(value.clone()).or_insert(next)));
                    }
                });
            }
            groups = split(groups, &Lists::sets(program.roots.len(), &values));
        }
        for group in groups {
            let pairs = group.iter().map(|&(nominal, home)| (nominal, home, group[0].0));
            found.extend(pairs.filter(|&(_, home, first)| !engine.has(home, first)).map(|(it, _, first)| (it, first)));
        }
    }
    found
}

/// Whether the running trial has changed anything that [`matches`] reads. There was no match before it.
pub(super) fn may_match_anew(engine: &Engine<'_>) -> bool {
    let index = engine.program.index;
    let is_read = |concept: Concept| {
        index.keys.iter().any(|key| key.class == concept)
            || matches!(index.shapes.get(concept as usize), Some(Shape::Nominal(_) | Shape::Value(_)))
    };
    let is_keyed =
        |link| index.keys.iter().flat_map(|key| &key.roles).any(|&it| index.roles.hierarchy.is_below(link, it));
    let links = |state: &State| {
        let ports = state.ports.iter().filter(|port| is_keyed(port.role));
        (ports.map(|port| port.sources.len()).sum::<u64>(), state.heirs.len())
    };
    let has_changed = |(context, before): &(Context, State)| {
        let now = engine.state(*context);
        links(before) != links(&now) || (&now.subsumers - &before.subsumers).iter().any(is_read)
    };
    !index.keys.is_empty() && engine.saved.iter().any(has_changed)
}

/// The groups of two or more that share a value as well.
fn split(groups: Vec<Vec<(Concept, Context)>>, values: &Lists<u32>) -> Vec<Vec<(Concept, Context)>> {
    let mut smaller = Vec::new();
    for group in groups {
        let with_values = group.iter().flat_map(|&member| values[member.1].iter().map(move |&value| (value, member)));
        let mut with_values: Vec<_> = with_values.collect();
        with_values.sort_unstable();
        let shared = with_values.chunk_by(|a, b| a.0 == b.0).filter(|sharing| sharing.len() > 1);
        smaller.extend(shared.map(|sharing| sharing.iter().map(|&(_, member)| member).collect::<Vec<_>>()));
    }
    smaller.sort_unstable();
    smaller.dedup();
    smaller
}
