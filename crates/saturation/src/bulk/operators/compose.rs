//! Two binary atoms that meet in one variable: property chains, and most rules about the schema.

use datafrog::{Relation, RelationLeaper};
use rayon::prelude::*;
use surnia_tables::Pair;

use super::{Delta, Pass};
use crate::atom::{Argument, Atom, Clause};
use crate::bulk::database::Facts;
use crate::table::{self, Direction, Run};

/// Pairs that a thread extends at a time. Their results are freed of repeats before the next are made.
const CHUNK: usize = 1 << 10;
/// Starting from the left gives the results in order, which pays unless that table is so many times larger.
const LEFT_ADVANTAGE: usize = 8;

#[derive(Clone)]
pub(crate) struct Compose {
    /// The atom with the head's subject.
    left: Side,
    /// The atom with its object.
    right: Side,
}

#[derive(Clone, Copy)]
struct Side {
    position: usize,
    /// The order that leads from the head's variable to the shared one.
    inward: Direction,
}

impl Compose {
    pub fn for_shape(Clause { head, body }: &Clause) -> Option<Self> {
        let (Atom::Binary(_, x, z), [_, _]) = (*head, &body[..]) else { return None };
        let side = |end: Argument| {
            body.iter().enumerate().find_map(|(position, atom)| match *atom {
                Atom::Binary(_, s, o) if s == end => Some((Side { position, inward: Direction::Forward }, o)),
                Atom::Binary(_, s, o) if o == end => Some((Side { position, inward: Direction::Backward }, s)),
                _ => None,
            })
        };
        let (left, y) = side(x)?;
        let (right, middle) = side(z)?;
        let are_distinct = x != y && y != z && x != z && [x, y, z].iter().all(|end| end.variable().is_some());
        (are_distinct && y == middle).then_some(Self { left, right })
    }

    pub fn is_transitivity(&self, Clause { head, body }: &Clause) -> bool {
        self.left.inward == Direction::Forward
            && self.right.inward == Direction::Backward
            && body.iter().all(|atom| atom.predicate() == head.predicate())
    }

    pub fn evaluate(&self, Pass { clause, database, delta, cancellation }: Pass<'_>) -> Facts {
        let runs = |side: Side| Delta::runs(delta, side.position, clause.body[side.position].predicate(), database);
        let starts_left = match delta {
            Some(delta) => delta.position == self.left.position,
            None => table::len(runs(self.left)) <= LEFT_ADVANTAGE * table::len(runs(self.right)),
        };
        let (source, other) = if starts_left { (self.left, self.right) } else { (self.right, self.left) };
        let known = database.runs(clause.head.predicate());

        // (end, middle) extended by (middle, far end).
        let extend = |chunk: &[Pair], index: &Relation<Pair>| {
            let chunk = Relation { elements: chunk.to_vec() };
            let leaper = index.extend_with(|&(_, middle): &Pair| middle);
            let pair = |&(end, _): &Pair, &far: &_| if starts_left { (end, far) } else { (far, end) };
            table::unknown(Relation::from_leapjoin(&chunk, leaper, pair).into(), known)
        };
        let mut found: Vec<Run> = Vec::new();
        for pairs in runs(source) {
            for index in runs(other) {
                let index = index.ordered(other.inward.reversed());
                let chunks = pairs.ordered(source.inward).par_chunks(CHUNK).filter(|_| !cancellation.is_cancelled());
                found.par_extend(chunks.map(|chunk| extend(chunk, index)));
            }
        }
        let all: Vec<Pair> = found.iter().map(|run| &run.forward()[..]).collect::<Vec<_>>().concat();
        drop(found);
        Facts::from_pairs(all)
    }
}
