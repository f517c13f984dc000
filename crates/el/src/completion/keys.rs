//! `el-key`. Where there is a key, every individual is a nominal.

use hashbrown::HashMap;
use surnia_datatypes::ranges::Datum;
use surnia_tables::{Cancellation, Lists};

use super::answer::{known_values, links_to_nominals};
use crate::ids::{Concept, Context};
use crate::index::Shape;
use crate::saturation::{Saturation, State};
use crate::{Cancelled, poll};

/// Nominals with their contexts.
type Group = Vec<(Concept, Context)>;

/// The nominals that a key makes equal, and that are not known to be.
pub(super) fn matches(
    saturation: &Saturation,
    cancellation: &Cancellation,
) -> Result<Vec<(Concept, Concept)>, Cancelled> {
    let program = &saturation.program;
    let index = &program.index;
    let is_named = |nominal: Concept| {
        let Shape::Nominal(Some(individual)) = index.concepts.shape(nominal) else { return false };
        index.equal.names(&individual).iter().any(|name| !index.anonymous.contains(name.0))
    };
    let mut found = Vec::new();
    for key in &index.keys {
        let nominals = program.nominals.iter().map(|(&nominal, &context)| (nominal, context));
        let members: Group =
            nominals.filter(|&(nominal, context)| is_named(nominal) && saturation.has(context, key.class)).collect();
        let mut groups = vec![members.clone()];
        for &role in &key.roles {
            poll(cancellation)?;
            let mut targets = Vec::new();
            links_to_nominals(saturation, |source, link, nominal| {
                if index.roles.hierarchy.is_below(link, role) && is_named(nominal) {
                    targets.push((source.0, nominal.0));
                }
            });
            groups = split(groups, &Lists::sets(program.roots.len(), &targets));
        }
        for &role in &key.data_roles {
            poll(cancellation)?;
            let mut numbers = HashMap::<Datum, u32>::new();
            let mut values = Vec::new();
            for &(_, context) in &members {
                known_values(saturation, context, |below, value, _| {
                    if index.data.hierarchy.is_below(below, role) {
                        let next = numbers.len() as u32;
                        values.push((context.0, *numbers.entry(value.clone()).or_insert(next)));
                    }
                });
            }
            groups = split(groups, &Lists::sets(program.roots.len(), &values));
        }
        for group in groups {
            for &(nominal, context) in &group {
                let (first, _) = group[0];
                if !saturation.has(context, first) {
                    found.push((nominal, first));
                }
            }
        }
    }
    Ok(found)
}

/// Whether the running trial has changed anything that [`matches`] reads. There was no match before it.
pub(super) fn may_match_anew(saturation: &Saturation) -> bool {
    let index = &saturation.program.index;
    let is_read = |concept: Concept| {
        index.keys.iter().any(|key| key.class == concept)
            || matches!(index.concepts.shape(concept), Shape::Nominal(_) | Shape::DataExistential(_))
    };
    let is_keyed =
        |link| index.keys.iter().flat_map(|key| &key.roles).any(|&role| index.roles.hierarchy.is_below(link, role));
    let keyed_links = |state: &State| -> u64 {
        state.backward_links.iter().filter(|links| is_keyed(links.role)).map(|links| links.sources.len()).sum()
    };
    let has_changed = |(context, before): &(Context, State)| {
        let now = saturation.state(*context);
        keyed_links(before) != keyed_links(&now)
            || before.children.len() != now.children.len()
            || (&now.subsumers - &before.subsumers).iter().any(is_read)
    };
    !index.keys.is_empty() && saturation.saved.iter().any(has_changed)
}

/// The groups of two or more that share a value as well.
fn split(groups: Vec<Group>, values: &Lists<u32>) -> Vec<Group> {
    let mut smaller = Vec::new();
    for group in groups {
        let with_values = group.iter().flat_map(|&member| values[member.1].iter().map(move |&value| (value, member)));
        let mut with_values: Vec<_> = with_values.collect();
        with_values.sort_unstable();
        let shared = with_values.chunk_by(|a, b| a.0 == b.0).filter(|sharing| sharing.len() > 1);
        smaller.extend(shared.map(|sharing| sharing.iter().map(|&(_, member)| member).collect::<Group>()));
    }
    smaller.sort_unstable();
    smaller.dedup();
    smaller
}
