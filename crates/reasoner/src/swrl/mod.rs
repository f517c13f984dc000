//! DL-safe SWRL rules. A rule stands for all its instances, with the ontology's named individuals and with the literals
//! that the ontology has or the rules conclude in place of its variables.
//!
//! 1. The rules are applied to what is entailed, until that brings nothing new. All that they conclude is entailed.
//! 2. That misses what follows by cases, or from a rule read backwards. In a [`horn`] ontology nothing about
//!    individuals does. Elsewhere, two [`bounds`] decide each task, or the answer has a gap.

mod bounds;
mod builtins;
mod ground;
mod horn;
mod translate;

use surnia_owl::Node;
use surnia_owl::task::{GIVEN_UP, Gap, Open};
use surnia_saturation::stratified::Excess;
use surnia_tables::Graph;
use tracing::info_span;

pub(crate) use self::bounds::BY_CASES;
pub(crate) use self::horn::Shape;
use self::translate::{Reading, Vocabulary};
use crate::rules::{Options, Purpose, Setting, fixpoint, kinds_for};
use crate::{Goal, Premise, Request, Solver, Work};

const NO_VALUE: &str = "a built-in had no value for some arguments, such as a string in place of a number";
const ENDLESS: &str = "it computes new values from its own results past the limit";

/// An ontology after its rules were applied.
pub(crate) struct Applied {
    /// The axioms with the rules' conclusions, and without the rules.
    pub premise: Premise,
    /// Whether the rules add no further fact about individuals.
    pub is_exact: bool,
    /// What was done, with a gap for each rule that was not applied in full.
    pub work: Work,
    /// The rules that were applied.
    rules: Vec<Node>,
    vocabulary: Vocabulary,
    shape: Shape,
    /// The triples of `premise`, and all that is known to follow.
    facts: Graph,
}

impl<'a> Solver<'a> {
    /// Applies the premise's rules, unless an earlier solver has.
    pub(crate) fn applied(&mut self) -> &'a Applied {
        let premise = self.premise;
        premise.applied.get_or_init(|| Box::new(self.apply()))
    }

    fn apply(&mut self) -> Applied {
        let _span = info_span!("SWRL rules", rules = self.premise.rules.len()).entered();
        let mut work = Work::default();
        let mut vocabulary = Vocabulary::new(self.premise, self.factory);
        let mut nodes = Vec::new();
        let mut rules = Vec::new();
        for &node in &self.premise.rules {
            match vocabulary.rule(node, Reading::Entailed, self.factory) {
                Ok(rule) => {
                    nodes.push(node);
                    rules.push(rule);
                }
                Err(reason) => work.gaps.push(Gap::of_axiom(Some(node), reason)),
            }
        }
        let mut base = self.premise.with_axioms([&self.premise.axioms[..], &vocabulary.definitions].concat());
        base.signature.add(vocabulary.definitions.iter().copied(), self.factory);
        // The rules match logical assertions only.
        base.annotations = None;
        let (triples, _) = surnia_rdf_mapping::to_rdf(&base.ontology(), self.factory);

        let goal = &Goal::Entailed(kinds_for(&rules));
        let hidden = &vocabulary.hidden();
        let Solver { engine, cancellation, thresholds, largest_graph, .. } = *self;
        let request =
            Request { engine, cancellation, thresholds, largest_graph, enough_clashes: Some(1), ..Request::new(goal) };
        let options = Options { purpose: Purpose::Triples, keeps_history: false };
        let setting = Setting { request, asserted: &triples, axioms: Some(&base), hidden: Some(hidden), options };
        let Ok(found) = fixpoint(&rules, setting, self.factory) else { unreachable!("SWRL has no negation") };
        work.engines.clone_from(&found.outcome.engines);
        work.tests = found.outcome.tests;
        let failing = found.evaluator.failures().keys();
        work.gaps.extend(failing.map(|failure| Gap::of_axiom(Some(nodes[failure.rule]), NO_VALUE)));
        if let Some(stop) = found.stop {
            if stop.excess != Excess::GivenUp {
                work.gaps.push(Gap::of_axiom(Some(nodes[stop.rule]), ENDLESS));
            }
            work.gaps.push(GIVEN_UP);
            work.open.push(Open::Consistency);
        }

        let mut premise = base.with_facts(&found.triples, self.factory);
        premise.signature.classes.clone_from(&self.premise.signature.classes);
        premise.annotations.clone_from(&self.premise.annotations);
        let mut facts = triples.clone();
        for more in [&found.triples, &found.outcome.inferred, hidden] {
            facts.add(more);
        }
        let shape = Shape::of(&premise.axioms, self.factory);
        let mut applied = Applied { premise, is_exact: false, work, rules: nodes, vocabulary, shape, facts };
        // With a clash, nothing is left to add.
        applied.is_exact = found.outcome.is_inconsistent()
            || found.stop.is_none()
                && found.outcome.gaps.is_empty()
                && applied.shape.is_horn()
                && applied.holds_with_unique_names(self.factory);
        applied
    }
}
