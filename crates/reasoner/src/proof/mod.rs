//! Proofs by the rules, in the user's names.
//!
//! A materialization drops the facts that are not to be written, such as the members of a restriction. So the rules
//! run once more, on the [encoded](Encoding) triples, when the first proof is wanted.

mod history;

use surnia_datalog::Program;
use surnia_owl::{Factory, Node, Notes};
use surnia_saturation::proof::Prover;
pub use surnia_saturation::proof::Step;
use surnia_tables::vocabulary::SAME_AS;
use surnia_tables::{Cancellation, Dictionary, Graph, TermId, Triple};
use tracing::{info, info_span};

pub use self::history::History;
use crate::{Encoding, Goal, Premise, Puns};

/// The closure of some triples, in which proofs are sought.
pub struct Tracer {
    /// What the rules were chosen for.
    pub goal: Goal,
    stated: Graph,
    encoding: Encoding,
    prover: Prover,
}

/// Where a triple comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trace {
    /// It is stated.
    Asserted,
    /// These steps derive it. Each premise is asserted, or is the conclusion of an earlier step.
    Derived(Vec<Step>),
    /// The rules derive it, but the search for the steps was too long, or was cancelled.
    Untraced,
    /// The rules do not derive it.
    NotDerived,
}

impl Tracer {
    /// Runs the rules that materialize a goal. Their constants are added to the dictionary.
    pub fn new(factory: &mut Factory, stated: &Graph, goal: &Goal) -> Self {
        let encoding = match goal.base() {
            Goal::Entailed(_) => {
                let (premise, _) = Premise::of_triples(stated, factory, &mut Notes::default());
                let mut encoding = Encoding::of(&premise, stated, Puns::Apart, factory);
                encoding.decode_expressions(factory);
                encoding
            }
            _ => Encoding::verbatim(stated),
        };
        Self::with_program(&crate::program(goal), &mut factory.dictionary, stated, encoding, goal)
    }

    fn with_program(
        program: &Program,
        dictionary: &mut Dictionary,
        stated: &Graph,
        mut encoding: Encoding,
        goal: &Goal,
    ) -> Self {
        let _phase = info_span!("saturate for proofs").entered();
        let prover = Prover::new(program, dictionary, std::mem::take(&mut encoding.triples));
        Self { goal: goal.clone(), stated: stated.clone(), encoding, prover }
    }

    /// Where a triple comes from. Its literals must have been in the dictionary from the start.
    pub fn trace(&self, triple: Triple, dictionary: &Dictionary, cancellation: &Cancellation) -> Trace {
        if self.stated.contains(triple) {
            return Trace::Asserted;
        }
        let encoded = self.encoding.encode(triple);
        if self.prover.is_asserted(encoded) {
            // The axiom that it stands for is stated in another form.
            return Trace::Untraced;
        }
        if !self.prover.contains(encoded) {
            return Trace::NotDerived;
        }
        match self.prover.prove(encoded, dictionary, cancellation) {
            Ok(Some(steps)) => Trace::Derived(self.decoded(steps)),
            // `eq-ref` applies only to the terms of some triple.
            Ok(None) if triple == [triple[0], SAME_AS, triple[0]] => Trace::NotDerived,
            Ok(None) => Trace::Untraced,
            Err(stopped) => {
                info!(reason = ?stopped, "the triple is derived, and its proof is left out");
                Trace::Untraced
            }
        }
    }

    /// Some steps in the user's names, without those that only lead from an alias to its name.
    fn decoded(&self, mut steps: Vec<Step>) -> Vec<Step> {
        for step in &mut steps {
            for triple in step.premises.iter_mut().chain([&mut step.conclusion]) {
                *triple = triple.map(|term| self.encoding.decode(term));
            }
        }
        steps.retain(|step| !step.premises.contains(&step.conclusion));
        steps
    }

    /// The expression that a blank node of a step stands for, if it is one of the schema.
    pub fn expression(&self, term: TermId) -> Option<Node> {
        self.encoding.expressions.get(&term).copied()
    }

    /// The elements of an asserted list that is whole and not empty.
    pub fn list(&self, head: TermId) -> Option<Vec<TermId>> {
        self.prover.list(head)
    }
}
