//! RDF lists, and what can be wrong with one.

use hashbrown::HashSet;

use crate::vocabulary::{FIRST, REST};
use crate::{TermId, Triple};

/// A list that cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BrokenList {
    /// The triple that has the list as its object.
    pub axiom: Triple,
    /// The last element before the fault, if there is one.
    pub after: Option<TermId>,
    /// The cell with the fault.
    pub cell: TermId,
    /// What is wrong with it.
    pub fault: ListFault,
}

/// What is wrong with a cell of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ListFault {
    /// The list comes back to it.
    Cycle,
    /// It has no value for this predicate, `rdf:first` or `rdf:rest`.
    Lacks(TermId),
    /// It has several values for this predicate.
    Forks(TermId),
}

/// The cells of the list that is the object of `axiom` and ends in `nil`, each with its element.
///
/// `objects` gives the objects of a subject and a predicate.
pub fn read_list<I: Iterator<Item = TermId>>(
    axiom: Triple,
    nil: TermId,
    objects: impl Fn(TermId, TermId) -> I,
) -> Result<Vec<(TermId, TermId)>, BrokenList> {
    let only = |cell: TermId, predicate: TermId| {
        let mut values = objects(cell, predicate);
        match (values.next(), values.next()) {
            (Some(value), None) => Ok(value),
            (None, _) => Err(ListFault::Lacks(predicate)),
            _ => Err(ListFault::Forks(predicate)),
        }
    };
    let mut cells: Vec<(TermId, TermId)> = Vec::new();
    let mut seen = HashSet::new();
    let mut cell = axiom[2];
    while cell != nil {
        let broken = |fault| BrokenList { axiom, after: cells.last().map(|last| last.1), cell, fault };
        if !seen.insert(cell) {
            return Err(broken(ListFault::Cycle));
        }
        let element = only(cell, FIRST).map_err(broken)?;
        let rest = only(cell, REST).map_err(broken)?;
        cells.push((cell, element));
        cell = rest;
    }
    // A list could go on past an rdf:nil that has an element of its own.
    match only(cell, FIRST) {
        Err(ListFault::Lacks(_)) => Ok(cells),
        _ => Err(BrokenList { axiom, after: cells.last().map(|last| last.1), cell, fault: ListFault::Forks(REST) }),
    }
}
