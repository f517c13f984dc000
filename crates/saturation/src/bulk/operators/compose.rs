//! Two binary atoms that meet in one variable: property chains, and most rules about the schema.

use datafrog::{Relation, RelationLeaper};
use rayon::prelude::*;
use surnia_tables::{Pair, pairs};

use super::Delta;
use crate::atom::{Argument, Atom, Clause};
use crate::bulk::database::{Database, Facts};
use crate::table::{self, Run};

/// Pairs that a thread extends at a time. Their results are freed of repeats before the next are made.
const CHUNK: usize = 1 << 10;

/// The sides are the atom with the head's subject, and the atom with its object.
pub(crate) struct Compose([Side; 2]);

#[derive(Clone, Copy)]
struct Side {
    position: usize,
    /// Whether the shared variable is the atom's subject.
    starts_in_middle: bool,
}

impl Compose {
    pub fn for_shape(Clause { head, body }: &Clause) -> Option<Self> {
        let (Atom::Binary(_, x, z), [_, _]) = (*head, &body[..]) else { return None };
        let side = |end: Argument| {
            body.iter().enumerate().find_map(|(position, atom)| match *atom {
                Atom::Binary(_, s, o) if s == end => Some((Side { position, starts_in_middle: false }, o)),
                Atom::Binary(_, s, o) if o == end => Some((Side { position, starts_in_middle: true }, s)),
                _ => None,
            })
        };
        let ((left, y), (right, middle)) = (side(x)?, side(z)?);
        let are_distinct = x != y && y != z && x != z && [x, y, z].iter().all(|end| end.variable().is_some());
        (are_distinct && y == middle).then_some(Self([left, right]))
    }

    pub fn is_transitivity(&self, Clause { head, body }: &Clause) -> bool {
        let [left, right] = self.0;
        !left.starts_in_middle && right.starts_in_middle && body.iter().all(|atom| atom.predicate() == head.predicate())
    }

    pub fn evaluate(&self, instance: &Clause, delta: Delta<'_>, database: &Database) -> Vec<Facts> {
        let runs = |side: Side| database.runs(instance.body[side.position].predicate());
        let [left, right] = self.0;
        let (from_left, sources) = match delta {
            Some((position, Facts::Pairs(new))) => (position == left.position, std::slice::from_ref(new)),
            _ if table::len(runs(left)) <= 8 * table::len(runs(right)) => (true, runs(left)),
            _ => (false, runs(right)),
        };
        let (source, other) = if from_left { (left, right) } else { (right, left) };
        let known = database.runs(instance.head.predicate());

        // (end, middle) extended by (middle, far end).
        let extend = |chunk: &[Pair], index: &Relation<Pair>| {
            let chunk = Relation { elements: chunk.to_vec() };
            let leaper = index.extend_with(|&(_, middle): &Pair| middle);
            let joined = Relation::from_leapjoin(
                &chunk,
                leaper,
                |&(end, _), &far| if from_left { (end, far) } else { (far, end) },
            );
            table::unknown(joined.into(), known)
        };
        let mut found: Vec<Run> = Vec::new();
        for (pairs, index) in sources.iter().flat_map(|pairs| runs(other).iter().map(move |index| (pairs, index))) {
            let (pairs, index) = (pairs.ordered(source.starts_in_middle), index.ordered(!other.starts_in_middle));
            found.par_extend(pairs.par_chunks(CHUNK).map(|chunk| extend(chunk, index)));
        }
        let all: Vec<Pair> = found.iter().map(|run| &run.forward()[..]).collect::<Vec<_>>().concat();
        drop(found);
        vec![Facts::Pairs(pairs::sorted(all).into())]
    }
}
