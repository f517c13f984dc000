//! `el-same` for unnamed elements: an instance of a context with a nominal is that individual.
//!
//! So the individual *gains* the roots of the context, but only if the context has an instance. That is certain of
//! what links lead to from an individual or from `owl:Thing`. What they lead to from a class has an instance only if
//! the class has, so those gains are tried for that class and taken back. Classes with the same gains share a trial.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};
use surnia_owl::task::Gap;

use super::hub::Hub;
use super::{equations, keys, loose_ranges};
use crate::engine::{Engine, State};
use crate::program::{Context, Effect};
use crate::{BOTTOM, Concept, Role};

/// What follows if a context has an instance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gain {
    /// A nominal is in a concept.
    Concept(Concept, Concept),
    /// The hub links to the context by this role.
    Link(Role, Context),
}

type Gains = BTreeSet<Gain>;

/// Makes the gains that hold in every model. It stops at individuals that are equal, which a new index takes as one.
pub(super) fn settle(engine: &mut Engine<'_>, certain: &[Context]) {
    let hub = Hub::new(engine);
    while engine.program.index.has_nominals && equations(engine).is_empty() {
        let gains = gains(engine, hub.as_ref(), certain.iter().copied(), |_| true);
        if gains.is_empty() {
            break;
        }
        apply(engine, &gains);
    }
}

/// The subsumers of each goal whose instances tell something about an individual.
pub(super) fn trials(
    engine: &mut Engine<'_>,
    certain: &[Context],
    goals: impl Iterator<Item = Context>,
    gaps: &mut Vec<Gap>,
) -> HashMap<Context, roaring::RoaringBitmap> {
    let hub = Hub::new(engine);
    let hub = hub.as_ref();
    let (telling, mut open) = (telling(engine, hub), BTreeMap::<Gains, Vec<Context>>::new());
    let is_telling = |context: &Context| telling.contains(context);
    for goal in goals.filter(is_telling).collect::<BTreeSet<_>>() {
        open.entry(gains(engine, hub, [goal], is_telling)).or_default().push(goal);
    }
    let (mut found, loose) = (HashMap::new(), engine.notes.loose.len());
    while let Some((tried, goals)) = open.pop_first() {
        engine.trial(|engine| {
            let mut news = tried.clone();
            let mut is_possible = true;
            while is_possible && !news.is_empty() {
                apply(engine, &news);
                let affected = affected(engine, certain);
                is_possible = !affected.iter().any(|&context| engine.has(context, BOTTOM));
                news = gains(engine, hub, affected, |_| true);
                if keys::may_match_anew(engine) {
                    news.extend(keys::matches(engine).into_iter().map(|(a, b)| Gain::Concept(a, b)));
                }
            }
            gaps.extend(loose_ranges(engine, loose).filter(|_| is_possible));
            for goal in goals {
                match gains(engine, hub, [goal], |_| true) {
                    _ if !is_possible => drop(found.insert(goal, [BOTTOM].into())),
                    more if more.is_empty() => drop(found.insert(goal, engine.state(goal).subsumers.clone())),
                    more => open.entry(&tried | &more).or_default().push(goal),
                }
            }
        });
    }
    found
}

/// The certain contexts that have changed in a trial, or from which links lead to a context that has.
fn affected(engine: &Engine<'_>, certain: &[Context]) -> Vec<Context> {
    let mut open: Vec<_> = engine.saved.iter().map(|(context, _)| *context).collect();
    let mut seen: HashSet<_> = open.iter().copied().collect();
    let mut found = Vec::new();
    while let Some(context) = open.pop() {
        match certain.binary_search(&context) {
            Ok(_) => found.push(context),
            Err(_) => open.extend(sources(&engine.state(context)).filter(|&source| seen.insert(source))),
        }
    }
    found
}

/// The contexts that link to one, and those that inherit its links.
fn sources(state: &State) -> impl Iterator<Item = Context> {
    state.ports.iter().flat_map(|port| &port.sources).chain(state.heirs.iter().copied())
}

/// The contexts from which links lead to one that has something to tell an individual or the hub.
fn telling(engine: &Engine<'_>, hub: Option<&Hub>) -> HashSet<Context> {
    let holders =
        engine.notes.holders.iter().filter(|&&(nominal, holder)| news(engine, nominal, holder).next().is_some());
    let mut open: Vec<_> = holders.map(|&(_, holder)| holder).collect();
    if let Some(hub) = hub {
        open.extend((0..engine.program.roots.len() as Context).filter(|&context| hub.must_link(engine, context)));
    }
    let mut seen: HashSet<_> = open.iter().copied().collect();
    while let Some(context) = open.pop() {
        open.extend(sources(&engine.state(context)).filter(|&source| seen.insert(source)));
    }
    seen
}

/// The roots of a context that a nominal lacks.
fn news(engine: &Engine<'_>, nominal: Concept, holder: Context) -> impl Iterator<Item = Gain> {
    let (home, roots) = (engine.program.homes[&nominal], engine.program.roots[holder as usize].iter());
    let is_news = move |root: &&Concept| !engine.has(home, **root) && !engine.has(home, BOTTOM);
    roots.filter(is_news).map(move |&root| Gain::Concept(nominal, root))
}

/// What the nominals gain if some contexts have instances. Only links to contexts that `may_tell` are followed.
fn gains(
    engine: &Engine<'_>,
    hub: Option<&Hub>,
    start: impl IntoIterator<Item = Context>,
    may_tell: impl Fn(&Context) -> bool,
) -> Gains {
    let mut open: Vec<_> = start.into_iter().collect();
    let (mut seen, mut gains): (HashSet<_>, _) = (open.iter().copied().collect(), Gains::new());
    while let Some(context) = open.pop() {
        gains.extend(hub.filter(|hub| hub.must_link(engine, context)).map(|hub| Gain::Link(hub.role, context)));
        let subsumers = engine.state(context).subsumers.clone();
        for concept in subsumers.iter().filter(|_| !subsumers.contains(BOTTOM)) {
            match engine.program.effects.get(concept as usize) {
                // The target of an asserted link is certain by itself.
                Some(&Effect::Link(_, target)) if !engine.program.index.is_edge(concept) && may_tell(&target) => {
                    open.extend(seen.insert(target).then_some(target));
                }
                Some(Effect::Nominal) => gains.extend(news(engine, concept, context)),
                _ => {}
            }
        }
    }
    gains
}

fn apply(engine: &mut Engine<'_>, gains: &Gains) {
    let program = engine.program;
    for &gain in gains {
        match (gain, program.index.hub) {
            (Gain::Concept(nominal, concept), _) => engine.gain(nominal, concept),
            (Gain::Link(role, context), Some(hub)) => engine.link(program.homes[&hub], role, context),
            (Gain::Link(..), None) => unreachable!("there is a hub where there is a role from it"),
        }
    }
    engine.saturate();
}
