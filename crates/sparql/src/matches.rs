//! What the datasets in memory have in common: the engine's tables, and a live snapshot.

use spareval::InternalQuad;
use surnia_tables::{Pattern, TermId, Triple};

/// A named graph of up to this many triples is scanned. For a larger one, the index of all triples is asked.
pub(crate) const SMALL_GRAPH: usize = 64;

/// A triple with the name of its graph.
pub(crate) type Match = (Option<TermId>, Triple);
pub(crate) type Matches<'a> = Box<dyn Iterator<Item = Match> + 'a>;

/// Where a pattern is looked for.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Default,
    /// One named graph, or all.
    Named(Option<TermId>),
}

/// What the evaluator asks for, in ids. None if it has a term without one, which nothing matches.
pub(crate) fn asked<T>(
    [s, p, o]: [Option<&T>; 3],
    graph: Option<Option<&T>>,
    id: impl Fn(&T) -> Option<TermId>,
) -> Option<(Pattern, Place)> {
    let id = |term: Option<&T>| term.map_or(Some(None), |term| id(term).map(Some));
    let place = if let Some(None) = graph { Place::Default } else { Place::Named(id(graph.flatten())?) };
    Some(([id(s)?, id(p)?, id(o)?], place))
}

/// The quads of a scan that fit a pattern.
pub(crate) fn fitting<'a>(quads: impl Iterator<Item = (TermId, Triple)> + 'a, pattern: Pattern) -> Matches<'a> {
    let fits = move |triple: &Triple| pattern.iter().zip(triple).all(|(want, is)| want.is_none_or(|it| it == *is));
    Box::new(quads.filter(move |quad| fits(&quad.1)).map(|(graph, triple)| (Some(graph), triple)))
}

/// A match as the evaluator takes it.
#[inline]
pub(crate) fn internal<T>((graph, triple): Match, term: impl Fn(TermId) -> T) -> InternalQuad<T> {
    let [subject, predicate, object] = triple.map(&term);
    InternalQuad { subject, predicate, object, graph_name: graph.map(term) }
}
