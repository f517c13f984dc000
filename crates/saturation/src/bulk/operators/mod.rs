//! One operator for each common shape of clause, and a general join for the rest.
//!
//! Evaluation is semi-naive: a match that is new has a new fact for some atom, so each atom's new facts are joined
//! with all facts of the other atoms.

mod compose;
mod functional;
mod key;
mod leapers;
mod leapjoin;
mod scan;
mod transitive;

use std::sync::Arc;

use compose::Compose;
use functional::Functional;
use key::Key;
pub(crate) use leapjoin::Leapjoin;
use roaring::RoaringBitmap;
use scan::Scan;
use surnia_tables::{Cancellation, TermId};

use crate::atom::{Argument, Atom, Clause, Predicate, value};
use crate::bulk::database::{Database, Facts};
use crate::table::Run;

/// With new facts for more atoms than this, one pass over everything is cheaper than a pass for each.
const MOST_DELTAS: usize = 8;

/// What a clause has not seen.
#[derive(Clone)]
pub(crate) enum Work {
    Everything,
    /// New facts, each with the position of the atom that reads them.
    New(Vec<(usize, Facts)>),
}

/// New facts that the atom at one position reads in place of its table.
#[derive(Clone, Copy)]
pub(crate) struct Delta<'a> {
    position: usize,
    facts: &'a Facts,
}

impl<'a> Delta<'a> {
    /// What the unary atom at a position reads.
    fn members(delta: Option<Self>, at: usize, class: Predicate, database: &'a Database) -> &'a Arc<RoaringBitmap> {
        match delta {
            Some(Self { position, facts: Facts::Members(new) }) if position == at => new,
            _ => database.set(class),
        }
    }

    /// What the binary atom at a position reads.
    fn runs(delta: Option<Self>, at: usize, table: Predicate, database: &'a Database) -> &'a [Run] {
        match delta {
            Some(Self { position, facts: Facts::Pairs(new) }) if position == at => std::slice::from_ref(new),
            _ => database.runs(table),
        }
    }
}

/// One pass of an operator over a clause.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub clause: &'a Clause,
    pub database: &'a Database,
    /// Without one, every atom reads its whole table.
    pub delta: Option<Delta<'a>>,
    /// Once it is cancelled, an operator may give only a part of its facts.
    pub cancellation: &'a Cancellation,
}

impl Pass<'_> {
    /// The terms that meet all unary atoms on an argument, or `None` if there is no such atom.
    fn members_of(self, argument: Argument) -> Option<Arc<RoaringBitmap>> {
        let sets = self.clause.body.iter().enumerate().filter_map(|(position, &atom)| match atom {
            Atom::Unary(class, on) if on == argument => {
                Some(Delta::members(self.delta, position, class, self.database))
            }
            _ => None,
        });
        intersection(sets.collect())
    }
}

/// Facts for a clause's head. Some may be known.
pub(crate) struct Derived {
    pub facts: Vec<Facts>,
    /// Whether the clause would derive nothing more from them.
    pub is_closed: bool,
}

#[derive(Clone)]
pub(crate) enum Operator {
    /// `C(x) :- A(x), B(x), …`
    Intersect(Argument),
    /// One binary atom, with classes for its two ends.
    Scan(Scan),
    /// `r(x, z) :- p(x, y), q(y, z)`
    Compose(Compose),
    /// `p(x, z) :- p(x, y), p(y, z)`
    Transitive(Compose),
    /// `y1 = y2 :- p(x, y1), p(x, y2)`, with classes for `x` and for the values.
    Functional(Functional),
    /// `x = y :- C(x), C(y), p(x, v), p(y, v), …`
    Key(Key),
    /// Any other equation between terms that stand in facts. It need not equate a term with itself.
    Equate,
    /// Any other clause.
    Join,
}

impl Operator {
    pub fn for_shape(clause: &Clause, same_as: Option<TermId>) -> Self {
        if let Atom::Unary(_, x @ Argument::Variable(_)) = clause.head
            && clause.body.iter().all(|atom| matches!(*atom, Atom::Unary(_, y) if y == x))
        {
            return Self::Intersect(x);
        }
        if let Some(scan) = Scan::for_shape(clause) {
            return Self::Scan(scan);
        }
        let is_equation = same_as.map(Predicate::Property) == Some(clause.head.predicate());
        if is_equation && let Some(functional) = Functional::for_shape(clause) {
            return Self::Functional(functional);
        }
        let equates_known_terms = is_equation && stands_in_facts(clause);
        if equates_known_terms && let Some(key) = Key::for_shape(clause) {
            return Self::Key(key);
        }
        match Compose::for_shape(clause) {
            Some(compose) if compose.is_transitivity(clause) => Self::Transitive(compose),
            Some(compose) => Self::Compose(compose),
            None if equates_known_terms => Self::Equate,
            None => Self::Join,
        }
    }

    /// Does some work. `whole` is the pass without a delta.
    pub fn evaluate(&self, whole: Pass<'_>, work: Work) -> Derived {
        let deltas = deltas(whole, work);
        if let Self::Key(key) = self
            && deltas.as_ref().is_none_or(|new| key.pays_for(new.iter().map(|it| it.1.len()).sum(), whole.database))
            && let Some(equations) = key.evaluate(whole.database)
        {
            return Derived { facts: vec![equations], is_closed: false };
        }
        let passes: Vec<Pass<'_>> = match &deltas {
            Some(deltas) => {
                let deltas = deltas.iter().map(|(position, facts)| Delta { position: *position, facts });
                deltas.map(|delta| Pass { delta: Some(delta), ..whole }).collect()
            }
            None => vec![whole],
        };
        if matches!(self, Self::Transitive(_)) && passes.first().is_some_and(|&pass| !transitive::is_small_step(pass)) {
            return Derived { facts: Vec::from_iter(transitive::close(whole)), is_closed: true };
        }
        let mut facts = Vec::new();
        for pass in passes {
            match self {
                Self::Intersect(member) => facts.extend(pass.members_of(*member).map(Facts::Members)),
                Self::Scan(scan) => facts.extend(scan.evaluate(pass)),
                Self::Compose(compose) | Self::Transitive(compose) => facts.push(compose.evaluate(pass)),
                Self::Functional(functional) => facts.push(functional.evaluate(pass)),
                Self::Key(_) | Self::Equate | Self::Join => facts.push(self.join(pass)),
            }
        }
        Derived { facts, is_closed: false }
    }

    fn join(&self, Pass { clause, database, delta, cancellation }: Pass<'_>) -> Facts {
        let join =
            Leapjoin::new(&clause.body, database, delta, cancellation).projected(clause.head.variables().collect());
        match clause.head {
            Atom::Unary(_, member) => Facts::from_ids(join.collect(|row| value(member, row).0)),
            Atom::Binary(_, subject, object) => {
                let join = if matches!(self, Self::Join) { join } else { join.with_distinct([subject, object]) };
                Facts::from_pairs(join.collect(|row| (value(subject, row), value(object, row))))
            }
        }
    }
}

/// The new facts of each atom, or `None` if one pass over everything is cheaper than a pass for each.
fn deltas(Pass { clause, database, .. }: Pass<'_>, work: Work) -> Option<Vec<(usize, Facts)>> {
    let Work::New(mut new) = work else { return None };
    new.sort_by_key(|(position, _)| *position);
    let mut deltas = Vec::new();
    for group in new.chunk_by(|a, b| a.0 == b.0) {
        let position = group[0].0;
        let Some(facts) = Facts::union_of(group.iter().map(|(_, facts)| facts.clone()).collect()) else { continue };
        if facts.len() >= database.len(clause.body[position].predicate()) || deltas.len() == MOST_DELTAS {
            return None;
        }
        deltas.push((position, facts));
    }
    Some(deltas)
}

/// The intersection of some sets, if there is any.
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
