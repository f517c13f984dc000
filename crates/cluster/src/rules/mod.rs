//! Specialised rules, and the dataflow that interprets them.
//!
//! The dataflow has the same few operators for any schema, however many rules that gives. [`rewrite`] gives the rules
//! that would be slow another form, [`plan`] orders their atoms, and [`step`] says what follows from one fact or match.

mod dataflow;
mod plan;
mod rewrite;
mod step;

pub(crate) use dataflow::{Derived, Inputs, run};
pub(crate) use plan::Plan;
pub(crate) use rewrite::{Rules, Setting, VALUED};
use smallvec::SmallVec;

use crate::id::Id;

pub(crate) type Argument = surnia_datalog::Term<Id>;
pub(crate) type Pattern = surnia_datalog::Pattern<Id>;

/// The values of a rule's variables, in the order in which its atoms bind them.
pub(crate) type Row = SmallVec<[Id; 2]>;

/// What follows from a match.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Head {
    /// A fact, which may be an equation or an edge of a transitive property.
    Stated(Pattern),
    /// A fact that is neither, because other facts imply it.
    Implied(Pattern),
    /// All matches that differ only in this variable have equal values for it.
    Equal(Argument),
    /// A contradiction.
    Clash,
}

/// An [instance](surnia_saturation::specialise::Instance) in the form that the dataflow runs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Rule {
    head: Head,
    body: Vec<Pattern>,
    guards: Vec<Guard>,
}

/// What a match must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Guard {
    /// The two are not one term.
    Unequal([Argument; 2]),
    /// It is no literal. Users' rules neither see nor state triples that RDF cannot.
    Subject(Argument),
}

impl Guard {
    fn arguments(&self) -> &[Argument] {
        match self {
            Self::Unequal(pair) => pair,
            Self::Subject(subject) => std::slice::from_ref(subject),
        }
    }
}

/// The constant of an argument, or [`Id::ANY`].
fn constant(argument: Argument) -> Id {
    argument.constant().copied().unwrap_or(Id::ANY)
}
