//! Functional and inverse functional properties, and "at most one" restrictions.
//!
//! The rule equates every two values of a key. Equating each with the first gives the same sets of equal terms,
//! in linear time.

use rayon::prelude::*;
use surnia_tables::{Pair, TermId, bitmap};

use super::{Delta, Pass};
use crate::atom::{Argument, Atom, Clause, Predicate};
use crate::bulk::database::Facts;
use crate::table::{self, Direction};

/// The keys that a thread takes at a time.
const CHUNK: usize = 1 << 12;

#[derive(Clone)]
pub(crate) struct Functional {
    table: Predicate,
    /// The order that leads from a key to its values.
    direction: Direction,
    key: Argument,
    value: Argument,
}

impl Functional {
    pub fn for_shape(Clause { head, body }: &Clause) -> Option<Self> {
        let (Atom::Binary(_, y1, y2), [classes @ .., Atom::Binary(table, s1, o1), Atom::Binary(other, s2, o2)]) =
            (*head, &body[..])
        else {
            return None;
        };
        let direction = if o1 == o2 { Direction::Backward } else { Direction::Forward };
        let (keys, values) = match direction {
            Direction::Forward => ([s1, s2], [*o1, *o2]),
            Direction::Backward => ([o1, o2], [*s1, *s2]),
        };
        let key = *keys[0];
        let is_mirrored = |atom: &Atom| match *atom {
            Atom::Unary(class, on) if on == y1 || on == y2 => {
                [y1, y2].iter().all(|&y| classes.contains(&Atom::Unary(class, y)))
            }
            Atom::Unary(_, on) => on == key,
            Atom::Binary(..) => false,
        };
        let fits = table == other
            && keys[0] == keys[1]
            && (values == [y1, y2] || values == [y2, y1])
            && [key, y1, y2].iter().all(|argument| argument.variable().is_some())
            && (key != y1 && key != y2 && y1 != y2)
            && classes.iter().all(is_mirrored);
        fits.then_some(Self { table: *table, direction, key, value: values[0] })
    }

    pub fn evaluate(&self, pass: Pass<'_>) -> Facts {
        let runs = pass.database.runs(self.table);
        let keys = pass.members_of(self.key);
        let values = Pass { delta: None, ..pass }.members_of(self.value);
        let equations_of = |chunk: &[TermId]| {
            let mut equations: Vec<Pair> = Vec::new();
            for &key in chunk.iter().filter(|key| keys.as_ref().is_none_or(|keys| keys.contains(key.0))) {
                let all = table::starting_with(runs, key, self.direction).flatten().map(|pair| pair.1);
                let mut counted = all.filter(|value| values.as_ref().is_none_or(|values| values.contains(value.0)));
                if let Some(first) = counted.next() {
                    equations.extend(counted.map(|value| (first, value)));
                }
            }
            equations
        };
        Facts::from_pairs(self.changed_keys(pass).par_chunks(CHUNK).flat_map_iter(equations_of).collect())
    }

    /// The keys whose values may have changed. Each is then looked at with all its values, old and new.
    fn changed_keys(&self, pass: Pass<'_>) -> Vec<TermId> {
        let runs = pass.database.runs(self.table);
        let Some(Delta { position, facts }) = pass.delta else {
            // A key with two values has both in the first run, or one in a later run.
            let groups = runs.iter().enumerate().flat_map(|(number, run)| {
                let groups = run.ordered(self.direction).chunk_by(|a, b| a.0 == b.0);
                groups.filter(move |group| number > 0 || group.len() > 1)
            });
            return groups.map(|group| group[0].0).collect();
        };
        match (pass.clause.body[position], facts) {
            (_, Facts::Pairs(new)) => {
                new.ordered(self.direction).chunk_by(|a, b| a.0 == b.0).map(|group| group[0].0).collect()
            }
            (Atom::Unary(_, on), Facts::Members(new)) if on == self.key => new.iter().map(TermId).collect(),
            (_, Facts::Members(new)) => {
                let links = |value| table::starting_with(runs, TermId(value), self.direction.reversed()).flatten();
                bitmap(new.iter().flat_map(links).map(|pair| pair.1.0).collect()).iter().map(TermId).collect()
            }
        }
    }
}
