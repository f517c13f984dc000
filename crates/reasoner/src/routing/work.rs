//! What the engines did for an answer.

use std::collections::BTreeSet;

use surnia_owl::task::{Conflict, Gap, GapKind, Open, Settled};

/// An engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Engine {
    /// The OWL 2 RL/RDF rules.
    Rl,
    /// Saturation for OWL 2 EL.
    El,
    /// The tableau for OWL 2 DL.
    Tableau,
}

impl Engine {
    /// `rl`, `el` or `tableau`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rl => "rl",
            Self::El => "el",
            Self::Tableau => "tableau",
        }
    }
}

/// The ontology has no model.
#[derive(Clone, Copy, Debug)]
pub struct Inconsistent {
    /// The engine that found it.
    pub engine: Engine,
    /// Where it shows.
    pub conflict: Conflict,
}

/// What the engines did.
#[derive(Clone, Debug, Default)]
pub struct Work {
    /// Those that the answer rests on.
    pub engines: BTreeSet<Engine>,
    /// The satisfiability tests of the tableau.
    pub tests: u64,
    /// Why an answer may lack something.
    pub gaps: Vec<Gap>,
    /// Whether an answer was certain before consistency was.
    pub leaves_consistency_open: bool,
    /// The questions that were given up.
    pub open: Vec<Open>,
    /// How the others were settled.
    pub settled: Settled,
}

impl Work {
    /// Takes in further work on the same ontology.
    pub fn add(&mut self, other: &Self) {
        self.engines.extend(&other.engines);
        self.tests += other.tests;
        self.gaps.extend(&other.gaps);
        self.leaves_consistency_open |= other.leaves_consistency_open;
        self.open.extend(&other.open);
        self.settled.join(&other.settled);
    }

    /// Whether nothing is missing from the answer, and it shows the ontology to be consistent.
    pub(crate) fn is_complete(&self) -> bool {
        self.gaps.is_empty() && !self.leaves_consistency_open
    }

    /// Whether more time or a higher limit could have given more.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.gaps.iter().any(|gap| matches!(gap.kind, GapKind::GivenUp | GapKind::TooManyAssertions))
    }
}
