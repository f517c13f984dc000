//! One operator for each common shape of instance, and a general search for the rest.
//!
//! Evaluation is semi-naive: a match that is new has a new fact for some atom, so each atom's new facts are joined
//! with all facts of the other atoms.

mod compose;
mod functional;
mod key;
mod scan;
mod search;
mod transitive;

use std::sync::Arc;

use compose::Compose;
use functional::Functional;
use key::Key;
use roaring::RoaringBitmap;
use scan::Scan;
pub(crate) use search::Search;
use surnia_tables::TermId;

use crate::atom::{Argument, Atom, Clause, Predicate, value};
use crate::bulk::database::{Database, Facts};

/// What an instance has not seen.
pub(crate) enum Work {
    Everything,
    /// New facts, each with the position of the atom that reads them.
    New(Vec<(usize, Facts)>),
}

/// New facts that one atom reads in place of its table.
pub(crate) type Delta<'a> = Option<(usize, &'a Facts)>;

/// Facts for an instance's head. Some may be known.
#[derive(Default)]
pub(crate) struct Derived {
    pub facts: Vec<Facts>,
    /// Whether the instance would derive nothing more from them.
    pub is_closed: bool,
}

pub(crate) enum Operator {
    /// `C(x) :- A(x), B(x), …`
    Intersect,
    /// One binary atom, with classes for its two ends.
    Scan(Scan),
    /// `r(x, z) :- p(x, y), q(y, z)`
    Compose(Compose),
    /// `p(x, z) :- p(x, y), p(y, z)`
    Transitive,
    /// `y1 = y2 :- p(x, y1), p(x, y2)`, with classes for `x` and for the values.
    Functional(Functional),
    /// `x = y :- C(x), C(y), p(x, v), p(y, v), …`
    Key(Key),
    /// Any instance. It need not equate a term with itself if `skips_loops`.
    Search { skips_loops: bool },
}

impl Operator {
    pub fn for_shape(instance: &Clause, same_as: Option<TermId>) -> Self {
        if let Atom::Unary(_, x @ Argument::Variable(_)) = instance.head
            && instance.body.iter().all(|atom| matches!(*atom, Atom::Unary(_, y) if y == x))
        {
            return Self::Intersect;
        }
        let is_equation = same_as.map(Predicate::Property) == Some(instance.head.predicate());
        let compose = |compose: Compose| {
            if compose.is_transitivity(instance) { Self::Transitive } else { Self::Compose(compose) }
        };
        None.or_else(|| Scan::for_shape(instance).map(Self::Scan))
            .or_else(|| Functional::for_shape(instance).filter(|_| is_equation).map(Self::Functional))
            .or_else(|| Key::for_shape(instance).filter(|_| is_equation && stands_in_facts(instance)).map(Self::Key))
            .or_else(|| Compose::for_shape(instance).map(compose))
            .unwrap_or(Self::Search { skips_loops: is_equation && stands_in_facts(instance) })
    }

    pub fn evaluate(&self, instance: &Clause, work: Work, database: &Database) -> Derived {
        let deltas = deltas(instance, work, database);
        if let Self::Key(key) = self
            && deltas.as_ref().is_none_or(|new| key.pays_for(new.iter().map(|(_, facts)| facts.len()).sum(), database))
            && let Some(equations) = key.evaluate(database)
        {
            return Derived { facts: vec![equations], is_closed: false };
        }
        let each: Vec<Delta<'_>> = match &deltas {
            Some(deltas) => deltas.iter().map(|(position, facts)| Some((*position, facts))).collect(),
            None => vec![None],
        };
        let mut facts = Vec::new();
        for &delta in &each {
            facts.extend(match self {
                Self::Intersect => members_of(instance, instance.head.arguments().next(), delta, database)
                    .map(Facts::Members)
                    .into_iter()
                    .collect(),
                Self::Scan(scan) => scan.evaluate(instance, delta, database),
                Self::Compose(compose) => compose.evaluate(instance, delta, database),
                Self::Functional(functional) => vec![functional.evaluate(instance, delta, database)],
                Self::Key(_) => vec![search(instance, delta, database, true)],
                Self::Search { skips_loops } => vec![search(instance, delta, database, *skips_loops)],
                Self::Transitive => return transitive::evaluate(instance, &each, database),
            });
        }
        Derived { facts, is_closed: false }
    }
}

/// The new facts of each atom, or `None` if one pass over everything is cheaper than a pass for each.
fn deltas(instance: &Clause, work: Work, database: &Database) -> Option<Vec<(usize, Facts)>> {
    const MOST_PASSES: usize = 8;
    let Work::New(mut news) = work else { return None };
    news.sort_by_key(|(position, _)| *position);
    let union = |group: &[(usize, Facts)]| {
        Some((group[0].0, Facts::union_of(group.iter().map(|(_, facts)| facts.clone()).collect())?))
    };
    let deltas: Vec<_> = news.chunk_by(|a, b| a.0 == b.0).filter_map(union).collect();
    let is_all = |(position, facts): &(usize, Facts)| facts.len() >= database.len(instance.body[*position].predicate());
    (deltas.len() <= MOST_PASSES && !deltas.iter().any(is_all)).then_some(deltas)
}

/// The terms that meet all unary atoms on an argument, or `None` if there is no such atom.
fn members_of(
    instance: &Clause,
    argument: Option<Argument>,
    delta: Delta<'_>,
    database: &Database,
) -> Option<Arc<RoaringBitmap>> {
    let set = |(position, atom): (usize, &Atom)| match (*atom, delta) {
        (Atom::Unary(_, on), _) if Some(on) != argument => None,
        (Atom::Unary(..), Some((at, Facts::Members(new)))) if at == position => Some(new),
        (Atom::Unary(class, _), _) => Some(database.set(class)),
        (Atom::Binary(..), _) => None,
    };
    intersection(instance.body.iter().enumerate().filter_map(set).collect())
}

fn intersection(mut sets: Vec<&Arc<RoaringBitmap>>) -> Option<Arc<RoaringBitmap>> {
    if sets.len() > 1 {
        sets.sort_by_cached_key(|set| set.len());
    }
    let (&smallest, others) = sets.split_first()?;
    Some(others.iter().fold(smallest.clone(), |all, set| if all.is_empty() { all } else { Arc::new(&*all & &***set) }))
}

/// Whether the head's terms always stand in a triple, which makes each equal to itself already.
fn stands_in_facts(Clause { head, body }: &Clause) -> bool {
    let triples =
        || body.iter().filter(|atom| matches!(atom.predicate(), Predicate::Class(_) | Predicate::Property(_)));
    head.arguments().all(|argument| triples().any(|atom| atom.arguments().any(|other| other == argument)))
}

fn search(instance: &Clause, delta: Delta<'_>, database: &Database, skips_loops: bool) -> Facts {
    let search = Search::new(&instance.body, database, delta).wanting(instance.head.variables().collect(), 0);
    match instance.head {
        Atom::Unary(_, member) => Facts::from_ids(search.collect(|row| value(member, row).0)),
        Atom::Binary(_, subject, object) => {
            let search = search.keeping_apart(skips_loops.then_some((subject, object)));
            Facts::from_pairs(search.collect(|row| (value(subject, row), value(object, row))))
        }
    }
}
