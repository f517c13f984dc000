//! The tuple-at-a-time join: index nested loops over triple patterns, depth first and lazy.
//!
//! It serves wherever few rows are wanted, or the first ones at once: incremental maintenance, proofs and conjunctive
//! queries. One row is extended and taken back in place.

use smallvec::SmallVec;

use crate::{Cancellation, Index, Pattern, TermId, Triple, Triples};

/// A variable, numbered within its rule or query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

impl Variable {
    /// The variable as an index into a row of values.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term<C> {
    /// A variable.
    Variable(Variable),
    /// A constant.
    Constant(C),
}

impl<C> Term<C> {
    /// The variable, if this is one.
    pub fn variable(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::Constant(_) => None,
        }
    }

    /// The constant, if this is one.
    pub fn constant(&self) -> Option<&C> {
        match self {
            Self::Variable(_) => None,
            Self::Constant(constant) => Some(constant),
        }
    }
}

/// A triple with variables.
pub type Atom = [Term<TermId>; 3];

/// The value of each variable, or [`UNBOUND`].
pub type Row = SmallVec<[TermId; 6]>;

/// The value of a variable that has none yet. No triple has this id.
pub const UNBOUND: TermId = TermId(u32::MAX);

/// The value of a term in a row, which may be [`UNBOUND`].
#[inline]
pub fn value(term: Term<TermId>, row: &[TermId]) -> TermId {
    match term {
        Term::Variable(variable) => row[variable.index()],
        Term::Constant(constant) => constant,
    }
}

/// What a row knows of an atom. A constant is always known, so the constant [`UNBOUND`] matches nothing.
#[inline]
pub fn pattern(atom: &Atom, row: &[TermId]) -> Pattern {
    atom.map(|term| match term {
        Term::Variable(variable) if row[variable.index()] == UNBOUND => None,
        known => Some(value(known, row)),
    })
}

/// Gives a term a value, and tells whether it had that one or none.
#[inline]
pub fn bind(term: Term<TermId>, to: TermId, row: &mut [TermId]) -> bool {
    if let Term::Variable(variable) = term
        && row[variable.index()] == UNBOUND
    {
        row[variable.index()] = to;
    }
    value(term, row) == to
}

/// The extension of a row under which an atom is a triple, if there is one.
pub fn unify(atom: &Atom, triple: Triple, mut row: Row) -> Option<Row> {
    for (&term, to) in atom.iter().zip(triple) {
        if !bind(term, to, &mut row) {
            return None;
        }
    }
    Some(row)
}

/// Where a join gets its triples.
pub trait Source<'a> {
    /// The triples that fit a pattern. The join reads only their terms at the open positions.
    fn matching(&self, pattern: Pattern) -> Triples<'a>;
}

impl<'a> Source<'a> for &'a Index {
    #[inline]
    fn matching(&self, pattern: Pattern) -> Triples<'a> {
        Index::matching(self, pattern)
    }
}

/// Which atom a join matches next.
pub trait Order {
    /// The position of one of the `open` atoms, of which there is at least one. With `None`, the join gives the row
    /// as it is, and leaves [those atoms](Join::open_atoms) to its caller.
    fn choose(&self, open: &[Atom], row: &[TermId]) -> Option<usize>;
}

/// The atoms are matched in the order in which they are given.
pub struct AsGiven;

impl Order for AsGiven {
    #[inline]
    fn choose(&self, _: &[Atom], _: &[TermId]) -> Option<usize> {
        Some(0)
    }
}

/// The next atom is the one with the fewest matches in an index, among those with a bound variable if there are any.
pub struct FewestMatches<'a>(pub &'a Index);

impl Order for FewestMatches<'_> {
    fn choose(&self, open: &[Atom], row: &[TermId]) -> Option<usize> {
        let is_bound = |term: &Term<TermId>| term.variable().is_some_and(|variable| row[variable.index()] != UNBOUND);
        let mut connected = (0..open.len()).filter(|&position| open[position].iter().any(is_bound));
        let size = |&position: &usize| self.0.estimate(pattern(&open[position], row));
        match connected.clone().count() {
            0 => (0..open.len()).min_by_key(size),
            1 => connected.next(),
            _ => connected.min_by_key(size),
        }
    }
}

/// Why a join ended before its last row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// The token was cancelled.
    Cancelled,
    /// The [`Budget`] is spent.
    OutOfSteps,
}

/// The work that some joins may do together. A step is one triple that is looked at.
pub struct Budget {
    steps_left: u64,
    steps_to_poll: u32,
    cancellation: Cancellation,
}

impl Budget {
    /// The token is asked at the first step, and then once in so many.
    const STEPS_PER_POLL: u32 = 256;

    /// A budget of so many steps.
    pub fn new(steps: u64, cancellation: &Cancellation) -> Self {
        Self { steps_left: steps, steps_to_poll: 0, cancellation: cancellation.clone() }
    }

    /// A budget that only the token ends.
    pub fn unlimited(cancellation: &Cancellation) -> Self {
        Self::new(u64::MAX, cancellation)
    }

    /// Takes one step.
    #[inline]
    pub fn spend(&mut self) -> Result<(), Stopped> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stopped::OutOfSteps)?;
        self.poll()
    }

    /// Heeds the token in work that costs no step.
    #[inline]
    pub fn poll(&mut self) -> Result<(), Stopped> {
        if self.steps_to_poll == 0 {
            if self.cancellation.is_cancelled() {
                return Err(Stopped::Cancelled);
            }
            self.steps_to_poll = Self::STEPS_PER_POLL;
        }
        self.steps_to_poll -= 1;
        Ok(())
    }
}

/// One of the nested loops.
struct Loop<'a> {
    /// The matches that are left.
    triples: Triples<'a>,
    /// The variable that the loop binds at each position of its atom.
    binds: [Option<Variable>; 3],
    /// Where its atom stood among the open ones.
    position: usize,
}

impl Loop<'_> {
    #[inline]
    fn unbind(&self, row: &mut [TermId]) {
        for variable in self.binds.iter().flatten() {
            row[variable.index()] = UNBOUND;
        }
    }

    /// It fails only if the atom repeats a variable, and the triple has different terms there.
    #[inline]
    fn bind(&self, triple: Triple, row: &mut [TermId]) -> bool {
        self.binds.iter().zip(triple).all(|(variable, to)| variable.is_none_or(|it| bind(Term::Variable(it), to, row)))
    }
}

/// The extensions of a row that match some atoms.
pub struct Join<'a, S, O> {
    source: S,
    order: O,
    /// The atom of each loop, and then the open atoms in their given order.
    atoms: SmallVec<[Atom; 4]>,
    loops: SmallVec<[Loop<'a>; 4]>,
    row: Row,
    has_started: bool,
}

impl<'a, S: Source<'a>, O: Order> Join<'a, S, O> {
    /// A join that starts from `row`, which has an entry for each variable of the atoms.
    pub fn new(source: S, order: O, atoms: impl IntoIterator<Item = Atom>, row: Row) -> Self {
        Self { source, order, atoms: atoms.into_iter().collect(), loops: SmallVec::new(), row, has_started: false }
    }

    /// The next row, or `None` after the last. After an error, rows may be missing from further calls.
    pub fn next_row(&mut self, budget: &mut Budget) -> Result<Option<&[TermId]>, Stopped> {
        if !self.has_started {
            self.has_started = true;
            if !self.enter_loop() {
                return Ok(Some(&self.row));
            }
        }
        while let Some(innermost) = self.loops.last_mut() {
            innermost.unbind(&mut self.row);
            let Some(triple) = innermost.triples.next() else {
                self.leave_loop();
                continue;
            };
            budget.spend()?;
            if innermost.bind(triple, &mut self.row) && !self.enter_loop() {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    /// The atoms that the last row was not matched against, because the [`Order`] chose none of them.
    pub fn open_atoms(&self) -> &[Atom] {
        &self.atoms[self.loops.len()..]
    }

    /// Starts a loop over the next atom, and tells whether there was one.
    #[inline]
    fn enter_loop(&mut self) -> bool {
        let open = &mut self.atoms[self.loops.len()..];
        if open.is_empty() {
            return false;
        }
        let Some(position) = self.order.choose(open, &self.row) else { return false };
        if position > 0 {
            open[..=position].rotate_right(1);
        }
        let atom = open[0];
        let binds = atom.map(|term| term.variable().filter(|variable| self.row[variable.index()] == UNBOUND));
        self.loops.push(Loop { triples: self.source.matching(pattern(&atom, &self.row)), binds, position });
        true
    }

    #[inline]
    fn leave_loop(&mut self) {
        if let Some(Loop { position, .. }) = self.loops.pop()
            && position > 0
        {
            self.atoms[self.loops.len()..][..=position].rotate_left(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::uncancelled;

    const TERMS: u32 = 4;

    fn term() -> impl Strategy<Value = Term<TermId>> {
        prop_oneof![
            (0..3u32).prop_map(|number| Term::Variable(Variable(number))),
            (0..TERMS).prop_map(|id| Term::Constant(TermId(id))),
        ]
    }

    fn rows(index: &Index, order: impl Order, atoms: &[Atom], mut budget: Budget) -> Result<Vec<Vec<TermId>>, Stopped> {
        let mut join = Join::new(index, order, atoms.iter().copied(), Row::from_elem(UNBOUND, 3));
        let mut rows = Vec::new();
        while let Some(row) = join.next_row(&mut budget)? {
            rows.push(row.to_vec());
        }
        rows.sort_unstable();
        Ok(rows)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn each_order_finds_the_rows_that_trying_all_does(
            triples in vec([0..TERMS, 0..TERMS, 0..TERMS], 20..60),
            atoms in vec([term(), term(), term()], 0..5),
        ) {
            let index = Index::of(&triples.into_iter().map(|ids| ids.map(TermId)).collect());
            let mut expected = vec![Vec::new()];
            for variable in (0..3).map(Variable) {
                let is_used = atoms.iter().flatten().any(|term| term.variable() == Some(variable));
                let values = if is_used { (0..TERMS).map(TermId).collect() } else { vec![UNBOUND] };
                expected = expected.iter().flat_map(|row| values.iter().map(|&it| [&row[..], &[it]].concat())).collect();
            }
            expected.retain(|row| atoms.iter().all(|atom| index.contains(atom.map(|term| value(term, row)))));
            let budget = || Budget::unlimited(uncancelled());
            prop_assert_eq!(&rows(&index, AsGiven, &atoms, budget()).unwrap(), &expected);
            prop_assert_eq!(&rows(&index, FewestMatches(&index), &atoms, budget()).unwrap(), &expected);
        }
    }

    #[test]
    fn a_join_that_is_stopped_says_why() {
        let index = Index::of(&(0..9).map(|id| [TermId(id); 3]).collect());
        let atoms = [[0, 1, 2].map(|number| Term::Variable(Variable(number)))];
        let cancellation = Cancellation::new();
        assert_eq!(rows(&index, AsGiven, &atoms, Budget::new(9, &cancellation)).unwrap().len(), 9);
        assert_eq!(rows(&index, AsGiven, &atoms, Budget::new(8, &cancellation)), Err(Stopped::OutOfSteps));
        cancellation.cancel();
        assert_eq!(rows(&index, AsGiven, &atoms, Budget::new(9, &cancellation)), Err(Stopped::Cancelled));
    }
}
