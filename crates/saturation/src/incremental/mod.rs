//! Keeps a closure current by DRed, delete and rederive (Gupta, Mumick and Subrahmanian; see Motik, Nenov, Piro and
//! Horrocks, "Maintenance of Datalog Materialisations Revisited").
//!
//! The rules are specialised to the schema once. That holds for as long as no table of the schema changes. A change
//! that reaches one ends in a [`Fallback`], and the caller saturates anew.
//!
//! Equality is axiomatised here, not rewritten: equal terms each have their own facts, and three rules keep those
//! alike. Removing an equation is then like removing any other fact.
//!
//! A saturation keeps one literal for each value, and the maintained closure does not. The two agree as long as no
//! rule compares or passes on a literal whose value has another spelling, so that is a fallback too.

mod dred;
mod expand;
mod fallback;
mod rules;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dred::Dred;
pub use fallback::Fallback;
use rules::Rules;
use surnia_datalog::{DatatypeMap, Program};
use surnia_tables::join::{Budget, Stopped};
use surnia_tables::text::Kind;
use surnia_tables::values::ValueIndex;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Cancellation, Dictionary, Graph, Index, TermId, Terms, Triple};

use crate::Closure;

/// A step of a join costs about as much as four facts do in a saturation.
const FACTS_PER_STEP: u64 = 4;

/// What changes in the asserted triples.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    /// The terms.
    pub terms: &'a Terms,
    /// The asserted triples afterwards.
    pub asserted: &'a Index,
    /// Those that are new.
    pub added: &'a [Triple],
    /// Those that are gone.
    pub removed: &'a [Triple],
}

/// Why a change was not followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It needs a full run.
    Fallback(Fallback),
    /// The token was cancelled.
    Cancelled,
}

impl From<Fallback> for Halt {
    fn from(reason: Fallback) -> Self {
        Self::Fallback(reason)
    }
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        match stopped {
            Stopped::Cancelled => Self::Cancelled,
            Stopped::OutOfSteps => Fallback::TooManySteps.into(),
        }
    }
}

/// The tables that hold a fact about each IRI in the data, where rules must tell those from blank nodes.
#[derive(Clone, Copy, Default)]
pub struct Naming {
    /// The class that each is in.
    pub class: Option<TermId>,
    /// The property that links each to itself.
    pub identity: Option<TermId>,
}

impl Naming {
    fn facts(self, term: TermId, terms: &Terms) -> Vec<Triple> {
        let mut facts = Vec::new();
        if let Some(class) = self.class
            && terms.kind(term) == Kind::Iri
        {
            facts.push([term, TYPE, class]);
            facts.extend(self.identity.map(|identity| [term, identity, term]));
        }
        facts
    }
}

/// What all versions of a closure share.
struct Fixed {
    rules: Rules,
    naming: Naming,
    /// The literals of all versions, and of changes that were given up. One too many can only cause a fallback.
    values: Mutex<ValueIndex>,
}

impl Fixed {
    fn values(&self) -> MutexGuard<'_, ValueIndex> {
        self.values.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A closure that can follow changes. A clone is cheap.
#[derive(Clone)]
pub struct Maintained {
    fixed: Arc<Fixed>,
    facts: Index,
}

impl Maintained {
    /// Takes over the closure of `premises`, which are the asserted triples with another schema.
    pub fn new(
        program: &Program,
        dictionary: &mut Dictionary,
        closure: &Closure,
        premises: &Graph,
        asserted: &Graph,
        naming: Naming,
    ) -> Result<Self, Fallback> {
        assert_eq!(program.datatype_map, DatatypeMap::Full, "a plain closure is not maintained");
        if closure.is_cancelled {
            return Err(Fallback::Incomplete);
        }
        if !closure.clashes.is_empty() {
            return Err(Fallback::Inconsistent);
        }
        if !closure.broken_lists.is_empty() {
            return Err(Fallback::BrokenList);
        }
        let mut rules = Rules::of(program, dictionary, closure).ok_or(Fallback::UnsupportedAxiom)?;
        rules.constants.add(&premises.without(asserted));
        let mut values = ValueIndex::default();
        for literal in dictionary.literals().clone() {
            values.add(TermId(literal), dictionary);
        }
        let facts = expand::facts(closure, premises, dictionary, &rules, values.spellings())?;
        Ok(Self { fixed: Arc::new(Fixed { rules, naming, values: Mutex::new(values) }), facts: Index::of(&facts) })
    }

    /// The facts, with every name of each individual.
    pub fn facts(&self) -> &Index {
        &self.facts
    }

    /// Shares the tables that another index has too.
    pub fn share_tables(&mut self, other: &Index) {
        self.facts = std::mem::take(&mut self.facts).sharing(other);
    }

    /// The closure after a change, and the facts that may have come or gone.
    ///
    /// It may take `free_steps` more than a saturation would cost.
    pub fn after(
        &self,
        change: Change<'_>,
        free_steps: u64,
        cancellation: &Cancellation,
    ) -> Result<(Self, Vec<Triple>), Halt> {
        let budget = Budget::new(free_steps.saturating_add(self.facts.len() / FACTS_PER_STEP), cancellation);
        let mut dred = Dred { fixed: &self.fixed, change, facts: self.facts.clone(), budget };
        let touched = dred.run()?;
        dred.facts.compact();
        Ok((Self { fixed: self.fixed.clone(), facts: dred.facts }, touched))
    }
}
