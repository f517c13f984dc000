//! Clauses: specialised rules as the bulk engine runs them. Each atom reads or writes one table.

use smallvec::SmallVec;
use surnia_tables::TermId;
pub(crate) use surnia_tables::join::{Row, UNBOUND, Variable, value};

pub(crate) type Argument = surnia_datalog::Term<TermId>;

/// The name of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Predicate {
    /// The members of a class.
    Class(TermId),
    /// The subjects and objects of a predicate.
    Property(TermId),
    /// Each term paired with itself: what `owl:sameAs` is after rewriting.
    Identity,
    /// The literals in a datatype's value space.
    Inside(TermId),
    /// The literals that are certainly not.
    Outside(TermId),
    /// The supported datatypes.
    Datatypes,
    /// The properties `rdf:_1`, `rdf:_2` and so on.
    NumberedProperties,
    /// An intermediate result that rules share.
    Auxiliary(u32),
}

impl Predicate {
    /// The term that the table is named after.
    pub fn term(self) -> Option<TermId> {
        match self {
            Self::Class(term) | Self::Property(term) | Self::Inside(term) | Self::Outside(term) => Some(term),
            _ => None,
        }
    }

    pub fn map(self, rename: impl FnOnce(TermId) -> TermId) -> Self {
        match self {
            Self::Class(term) => Self::Class(rename(term)),
            Self::Property(term) => Self::Property(rename(term)),
            Self::Inside(term) => Self::Inside(rename(term)),
            Self::Outside(term) => Self::Outside(rename(term)),
            other => other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    Unary(Predicate, Argument),
    Binary(Predicate, Argument, Argument),
}

impl Atom {
    pub fn predicate(self) -> Predicate {
        let (Self::Unary(predicate, _) | Self::Binary(predicate, ..)) = self;
        predicate
    }

    pub fn arguments(self) -> impl Iterator<Item = Argument> {
        match self {
            Self::Unary(_, only) => Some(only).into_iter().chain(None),
            Self::Binary(_, first, second) => Some(first).into_iter().chain(Some(second)),
        }
    }

    pub fn variables(self) -> impl Iterator<Item = Variable> {
        self.arguments().filter_map(|argument| argument.variable())
    }

    /// The terms in the atom, that of its predicate included.
    pub fn terms(self) -> impl Iterator<Item = TermId> {
        self.arguments().filter_map(|argument| argument.constant().copied()).chain(self.predicate().term())
    }

    pub fn map(self, mut argument: impl FnMut(Argument) -> Argument) -> Self {
        match self {
            Self::Unary(predicate, only) => Self::Unary(predicate, argument(only)),
            Self::Binary(predicate, first, second) => Self::Binary(predicate, argument(first), argument(second)),
        }
    }
}

pub(crate) type Body = SmallVec<[Atom; 2]>;

/// A Horn clause over tables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub head: Atom,
    pub body: Body,
}

impl Clause {
    /// Numbers the variables by first appearance, so that clauses that differ in nothing else are equal.
    pub fn new(head: Atom, body: &[Atom]) -> Self {
        let mut numbers = SmallVec::<[Option<Variable>; 8]>::new();
        let mut count = 0;
        let mut renumber = |argument: Argument| {
            let Some(old) = argument.variable() else { return argument };
            numbers.resize(numbers.len().max(old.index() + 1), None);
            Argument::Variable(*numbers[old.index()].get_or_insert_with(|| {
                count += 1;
                Variable(count - 1)
            }))
        };
        let head = head.map(&mut renumber);
        let mut body: Body = body.iter().map(|atom| atom.map(&mut renumber)).collect();
        body.sort_unstable();
        body.dedup();
        Self { head, body }
    }
}
