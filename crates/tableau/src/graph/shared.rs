//! What all completion graphs of one program share.

use std::sync::OnceLock;

use surnia_tables::Cancellation;

use super::cache::SatisfiabilityCache;
use crate::Settings;
use crate::concept::Concept;
use crate::program::Program;
use crate::saturation::{ContextStore, Saturation};

/// What the tests of a program have found out, for later tests.
///
/// All of it is true of the program whenever a test stops. What mentions an atom of a question is kept apart, and is
/// dropped with the question.
pub struct Caches {
    contexts: ContextStore,
    satisfiable: SatisfiabilityCache,
    /// By atom: what all disjuncts of a disjunction imply.
    common_consequences: Vec<OnceLock<Box<[Concept]>>>,
}

impl Caches {
    /// The program must not be extended.
    pub fn new(program: &Program, settings: &Settings) -> Self {
        Self {
            contexts: ContextStore::new(program, settings),
            satisfiable: SatisfiabilityCache::default(),
            common_consequences: program.kinds.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Makes room for the atoms of a question.
    pub fn begin_question(&mut self, program: &Program) {
        self.common_consequences.resize_with(program.kinds.len(), OnceLock::new);
    }

    /// Drops all that mentions one of them.
    pub fn end_question(&mut self, program: &Program) {
        self.common_consequences.truncate(program.theory_atoms);
        self.contexts.end_question();
        self.satisfiable.end_question();
    }

    /// A measure of the memory, in concepts.
    pub fn size(&self) -> usize {
        self.contexts.size() + self.satisfiable.size()
    }
}

pub struct Shared<'p> {
    pub program: &'p Program,
    pub settings: &'p Settings,
    pub cancellation: &'p Cancellation,
    pub saturation: Saturation<'p>,
    caches: &'p Caches,
}

impl<'p> Shared<'p> {
    pub fn new(
        program: &'p Program,
        caches: &'p Caches,
        settings: &'p Settings,
        cancellation: &'p Cancellation,
    ) -> Self {
        let saturation = Saturation::new(program, &caches.contexts, settings, cancellation);
        Self { program, settings, cancellation, saturation, caches }
    }

    pub(super) fn cache(&self) -> &SatisfiabilityCache {
        &self.caches.satisfiable
    }

    /// What follows deterministically from each of the disjuncts that can hold.
    pub(super) fn common_consequences(&self, disjunction: Concept, disjuncts: &[Concept]) -> &[Concept] {
        self.caches.common_consequences[disjunction.number()].get_or_init(|| {
            let summaries = disjuncts.iter().map(|&disjunct| self.saturation.summary(&[disjunct, Concept::THING]));
            let mut possible = summaries.filter(|summary| !summary.has_clash);
            let Some(first) = possible.next() else { return [Concept::BOTTOM].into() };
            let mut common = first.model.label.items().to_vec();
            for other in possible {
                common.retain(|&concept| other.model.label.contains(concept));
            }
            common.into()
        })
    }
}
