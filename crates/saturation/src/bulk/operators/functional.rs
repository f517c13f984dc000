//! Functional and inverse functional properties, and "at most one" restrictions.
//!
//! The rule equates every two values of a key. Equating each with the first gives the same sets of equal terms,
//! in linear time.

use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_tables::{Pair, TermId};

use super::{Delta, members_of};
use crate::atom::{Argument, Atom, Clause, Predicate};
use crate::bulk::database::{Database, Facts};
use crate::table;

pub(crate) struct Functional {
    table: Predicate,
    /// Whether the key is the object.
    is_inverse: bool,
    key: Argument,
    values: [Argument; 2],
}

impl Functional {
    pub fn for_shape(Clause { head, body }: &Clause) -> Option<Self> {
        let (Atom::Binary(_, y1, y2), [classes @ .., Atom::Binary(table, s1, o1), Atom::Binary(other, s2, o2)]) =
            (*head, &body[..])
        else {
            return None;
        };
        let is_inverse = o1 == o2;
        let (keys, values) = if is_inverse { ([o1, o2], [*s1, *s2]) } else { ([s1, s2], [*o1, *o2]) };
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
        fits.then_some(Self { table: *table, is_inverse, key, values })
    }

    pub fn evaluate(&self, instance: &Clause, delta: Delta<'_>, database: &Database) -> Facts {
        let runs = database.runs(self.table);
        let keys = members_of(instance, Some(self.key), delta, database);
        let values = members_of(instance, Some(self.values[0]), None, database);
        let passes = |filter: &Option<std::sync::Arc<RoaringBitmap>>, term: TermId| {
            filter.as_ref().is_none_or(|set| set.contains(term.0))
        };
        let equate = |group: &mut dyn Iterator<Item = &Pair>, equations: &mut Vec<Pair>| {
            let mut counted = group.map(|pair| pair.1).filter(|&value| passes(&values, value));
            if let Some(first) = counted.next() {
                equations.extend(counted.map(|value| (first, value)));
            }
        };

        // The keys whose values may have changed. Each is looked at with all its values, old and new.
        let changed: Vec<TermId> = match delta.map(|(position, new)| (instance.body[position], new)) {
            Some((_, Facts::Pairs(new))) => {
                new.ordered(self.is_inverse).chunk_by(|a, b| a.0 == b.0).map(|group| group[0].0).collect()
            }
            Some((Atom::Unary(_, on), Facts::Members(new))) if on == self.key => new.iter().map(TermId).collect(),
            Some((_, Facts::Members(new))) => {
                let pairs =
                    new.iter().flat_map(|value| table::starting_with(runs, TermId(value), !self.is_inverse).flatten());
                surnia_tables::bitmap(pairs.map(|pair| pair.1.0).collect()).iter().map(TermId).collect()
            }
            None => {
                // A key with two values has both in the first run, or one in a later run.
                let groups = runs.iter().enumerate().flat_map(|(position, run)| {
                    run.ordered(self.is_inverse)
                        .chunk_by(|a, b| a.0 == b.0)
                        .filter(move |group| position > 0 || group.len() > 1)
                });
                groups.map(|group| group[0].0).collect()
            }
        };
        let of_keys = |some: &[TermId]| {
            let mut equations = Vec::new();
            for &key in some.iter().filter(|&&key| passes(&keys, key)) {
                equate(&mut table::starting_with(runs, key, self.is_inverse).flatten(), &mut equations);
            }
            equations
        };
        Facts::from_pairs(changed.par_chunks(1 << 12).flat_map_iter(of_keys).collect())
    }
}
