//! `el-same` for unnamed elements, by the two-stage procedure of "Practical Reasoning with Nominals".
//!
//! An instance of a context with a nominal is that individual. So the roots of the context subsume the nominal, but
//! only if the context is not empty. That is certain of the contexts that are *reachable* along links from an
//! individual or from `owl:Thing`, which make the first stage. Those reachable from a class are non-empty only if the
//! class is. In the second stage, what they imply is therefore assumed in a *trial* for that class, and taken back.
//! Classes that imply the same share a trial.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};
use surnia_owl::task::Gap;
use surnia_tables::Cancellation;

use super::hub::Hub;
use super::{equations, keys, missing_ranges};
use crate::ids::{BOTTOM, Concept, Context, Id, Role, Set};
use crate::index::Shape;
use crate::program::Effect;
use crate::saturation::{Saturation, State};
use crate::{Cancelled, poll};

/// A conclusion that holds if some context is not empty.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Conditional {
    Subsumer {
        nominal: Concept,
        subsumer: Concept,
    },
    /// The source is the hub.
    Link {
        source: Context,
        role: Role,
        target: Context,
    },
}

type Conditionals = BTreeSet<Conditional>;

/// The first stage. It stops at individuals that are equal, which a new index takes as one.
pub(super) fn close(
    saturation: &mut Saturation,
    non_empty: &[Context],
    cancellation: &Cancellation,
) -> Result<(), Cancelled> {
    let hub = Hub::new(&saturation.program);
    while saturation.program.index.has_nominals && equations(saturation, cancellation)?.is_empty() {
        let conclusions = conditionals(saturation, hub.as_ref(), non_empty, |_| true);
        if conclusions.is_empty() {
            break;
        }
        assume(saturation, &conclusions, cancellation)?;
    }
    Ok(())
}

/// The second stage: the subsumers of each goal that says something of a nominal.
pub(super) fn trials(
    saturation: &mut Saturation,
    non_empty: &[Context],
    goals: impl Iterator<Item = Context>,
    gaps: &mut Vec<Gap>,
    cancellation: &Cancellation,
) -> Result<HashMap<Context, Set<Concept>>, Cancelled> {
    let hub = Hub::new(&saturation.program);
    let hub = hub.as_ref();
    let with_conditionals = contexts_with_conditionals(saturation, hub);
    let has_conditionals = |context: &Context| with_conditionals.contains(context);
    let mut todo = BTreeMap::<Conditionals, Vec<Context>>::new();
    for goal in goals.filter(has_conditionals).collect::<BTreeSet<_>>() {
        poll(cancellation)?;
        todo.entry(conditionals(saturation, hub, &[goal], has_conditionals)).or_default().push(goal);
    }
    if !todo.is_empty() {
        tracing::info!(reason = "classes say something of individuals", trials = todo.len(), "EL needs trials");
    }
    let mut found = HashMap::new();
    let checked = saturation.findings.unchecked_ranges.len();
    while let Some((assumed, goals)) = todo.pop_first() {
        saturation.trial(|saturation| {
            if !is_consistent_with(saturation, hub, non_empty, assumed.clone(), cancellation)? {
                found.extend(goals.into_iter().map(|goal| (goal, Set::from_iter([BOTTOM]))));
                return Ok(());
            }
            gaps.extend(missing_ranges(saturation, checked));
            for goal in goals {
                poll(cancellation)?;
                let more = conditionals(saturation, hub, &[goal], |_| true);
                if more.is_empty() {
                    found.insert(goal, saturation.state(goal).subsumers.clone());
                } else {
                    todo.entry(&assumed | &more).or_default().push(goal);
                }
            }
            Ok(())
        })?;
    }
    Ok(found)
}

/// Whether an instance of one of some contexts would say something new of a nominal. No chain has the top property.
pub(crate) fn say_something_of_a_nominal(saturation: &Saturation, contexts: &[Context]) -> bool {
    saturation.program.index.has_nominals && !conditionals(saturation, None, contexts, |_| true).is_empty()
}

/// In a trial, assumes some conclusions, and repeats the first stage for the contexts that they affect.
fn is_consistent_with(
    saturation: &mut Saturation,
    hub: Option<&Hub>,
    non_empty: &[Context],
    mut new: Conditionals,
    cancellation: &Cancellation,
) -> Result<bool, Cancelled> {
    while !new.is_empty() {
        assume(saturation, &new, cancellation)?;
        let affected = affected(saturation, non_empty);
        if affected.iter().any(|&context| saturation.has(context, BOTTOM)) {
            return Ok(false);
        }
        new = conditionals(saturation, hub, &affected, |_| true);
        if keys::may_match_anew(saturation) {
            let matches = keys::matches(saturation, cancellation)?;
            new.extend(matches.into_iter().map(|(nominal, subsumer)| Conditional::Subsumer { nominal, subsumer }));
        }
    }
    Ok(true)
}

/// The non-empty contexts that have changed in a trial, or from which one that has is reachable.
fn affected(saturation: &Saturation, non_empty: &[Context]) -> Vec<Context> {
    let mut todo: Vec<_> = saturation.saved.iter().map(|(context, _)| *context).collect();
    let mut seen: HashSet<_> = todo.iter().copied().collect();
    let mut found = Vec::new();
    while let Some(context) = todo.pop() {
        if non_empty.binary_search(&context).is_ok() {
            found.push(context);
        } else {
            todo.extend(predecessors(&saturation.state(context)).filter(|&source| seen.insert(source)));
        }
    }
    found
}

/// The contexts that link to one, and those that inherit its links.
fn predecessors(state: &State) -> impl Iterator<Item = Context> {
    state.backward_links.iter().flat_map(|links| links.sources.iter()).chain(state.children.iter().copied())
}

/// The contexts from which one is reachable that says something new of a nominal, or needs a link from the hub.
fn contexts_with_conditionals(saturation: &Saturation, hub: Option<&Hub>) -> HashSet<Context> {
    let says_more = |&&(nominal, context): &&_| new_subsumers(saturation, nominal, context).next().is_some();
    let mut todo: Vec<_> = saturation.findings.nominals.iter().filter(says_more).map(|&(_, context)| context).collect();
    if let Some(hub) = hub {
        todo.extend(Context::all(saturation.program.roots.len()).filter(|&context| hub.must_link(saturation, context)));
    }
    let mut seen: HashSet<_> = todo.iter().copied().collect();
    while let Some(context) = todo.pop() {
        todo.extend(predecessors(&saturation.state(context)).filter(|&source| seen.insert(source)));
    }
    seen
}

/// The roots of a context with a nominal that are not yet subsumers of the nominal.
fn new_subsumers(saturation: &Saturation, nominal: Concept, context: Context) -> impl Iterator<Item = Conditional> {
    let own = saturation.program.context(nominal);
    let is_new = move |root: &&Concept| !saturation.has(own, **root) && !saturation.has(own, BOTTOM);
    saturation.roots(context).iter().filter(is_new).map(move |&subsumer| Conditional::Subsumer { nominal, subsumer })
}

/// What holds if some contexts are not empty. Only links to contexts that `may_matter` are followed.
fn conditionals(
    saturation: &Saturation,
    hub: Option<&Hub>,
    start: &[Context],
    may_matter: impl Fn(&Context) -> bool,
) -> Conditionals {
    let program = &saturation.program;
    let mut todo = start.to_vec();
    let mut seen: HashSet<_> = start.iter().copied().collect();
    let mut found = Conditionals::new();
    while let Some(context) = todo.pop() {
        if let Some(hub) = hub
            && hub.must_link(saturation, context)
        {
            found.insert(Conditional::Link { source: hub.context, role: hub.role, target: context });
        }
        let subsumers = saturation.state(context).subsumers.clone();
        if subsumers.contains(BOTTOM) {
            continue;
        }
        for concept in subsumers.iter() {
            match program.effects.get(concept.index()) {
                Some(&Effect::Link(_, target)) => {
                    // The target of an asserted link is in the first stage by itself.
                    let is_asserted = matches!(program.index.concepts.shape(concept), Shape::AssertedLink(..));
                    if !is_asserted && may_matter(&target) && seen.insert(target) {
                        todo.push(target);
                    }
                }
                Some(Effect::Nominal) => found.extend(new_subsumers(saturation, concept, context)),
                _ => {}
            }
        }
    }
    found
}

fn assume(saturation: &mut Saturation, all: &Conditionals, cancellation: &Cancellation) -> Result<(), Cancelled> {
    for &conclusion in all {
        match conclusion {
            Conditional::Subsumer { nominal, subsumer } => saturation.add_nominal_subsumer(nominal, subsumer),
            Conditional::Link { source, role, target } => saturation.add_link(source, role, target),
        }
    }
    saturation.run(cancellation)
}
