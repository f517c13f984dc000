//! Finds a literal for a data value.

use std::sync::{Mutex, OnceLock};

use foldhash::HashMap;
use indexmap::IndexSet;
use surnia_datatypes::ranges::Datum;
use surnia_owl::task::datum;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::TermId;

use super::prover::lock;
use crate::program::Program;

/// The literals are only read if one is needed, and first only those that have an atom.
pub struct Literals<'a> {
    program: &'a Program,
    factory: &'a Factory,
    known: OnceLock<HashMap<Datum, TermId>>,
    all: OnceLock<HashMap<Datum, TermId>>,
    new: Mutex<IndexSet<Datum>>,
}

impl<'a> Literals<'a> {
    pub fn new(program: &'a Program, factory: &'a Factory) -> Self {
        Self { program, factory, known: OnceLock::new(), all: OnceLock::new(), new: Mutex::default() }
    }

    /// A literal of the input with this value, or else a provisional id for one of
    /// [`into_new_values`](Self::into_new_values).
    pub fn get(&self, value: &Datum) -> TermId {
        self.of_input(value).unwrap_or_else(|| {
            let (number, _) = lock(&self.new).insert_full(value.clone());
            TermId((self.factory.dictionary.len() + number) as u32)
        })
    }

    /// The [`Answer::new_values`](surnia_owl::task::Answer::new_values).
    pub fn into_new_values(self) -> Vec<Datum> {
        lock(&self.new).drain(..).collect()
    }

    fn of_input(&self, value: &Datum) -> Option<TermId> {
        let read = |node: Node| Some((datum(node, self.factory).ok()?, node.term()?));
        let known = || self.program.literals.iter().filter_map(|literal| read(literal.1)).collect();
        let all = || {
            let terms = self.factory.dictionary.literals().iter().rev();
            terms.filter_map(|term| read(Node::leaf(Tag::Literal, TermId(term)))).collect()
        };
        self.known.get_or_init(known).get(value).or_else(|| self.all.get_or_init(all).get(value)).copied()
    }
}
