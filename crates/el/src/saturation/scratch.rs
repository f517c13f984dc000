//! What a thread keeps from one context to the next.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;

use super::{Findings, Link, State};
use crate::ids::{Concept, Context, Id};

/// How a context came by a subsumer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Told,
    /// It was composed, so it need not be decomposed.
    Composed,
    /// A parent has it, and passes on what follows from it alone.
    Inherited,
}

/// The subsumers of the context in hand, as bits and in the order of their arrival.
#[derive(Default)]
pub(super) struct Subsumers {
    bits: FixedBitSet,
    pub all: Vec<Concept>,
    /// Those to which the rules have not been applied.
    pub unprocessed: Vec<(Concept, Origin)>,
}

impl Subsumers {
    #[inline]
    pub fn has(&self, concept: Concept) -> bool {
        self.bits.contains(concept.index())
    }

    /// Takes in a concept that is not there, and needs no rule.
    #[inline]
    pub fn load(&mut self, concept: Concept) {
        self.bits.insert(concept.index());
        self.all.push(concept);
    }

    #[inline]
    pub fn add(&mut self, concept: Concept, origin: Origin) {
        if !self.has(concept) {
            self.load(concept);
            self.unprocessed.push((concept, origin));
        }
    }

    pub fn clear(&mut self) {
        for concept in self.all.drain(..) {
            self.bits.remove(concept.index());
        }
        self.unprocessed.clear();
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    pub subsumers: Subsumers,
    /// The links that the context in hand has yet to make.
    pub links: Vec<Link>,
    /// Those that compositions have given it.
    pub composed_links: HashSet<Link>,
    pub activated: Vec<Context>,
    pub findings: Findings,
    pub saved: Vec<(Context, State)>,
}

impl Scratch {
    pub fn new(concepts: usize) -> Self {
        let subsumers = Subsumers { bits: FixedBitSet::with_capacity(concepts), ..Subsumers::default() };
        Self { subsumers, ..Self::default() }
    }
}
