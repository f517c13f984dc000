//! DL-safe SWRL rules. A rule stands for all its instances, with the ontology's named individuals and with the literals
//! that the ontology has or the rules conclude in place of its variables.
//!
//! 1. The rules are applied to what is entailed, until that brings nothing new. All that they conclude is entailed.
//! 2. That misses what follows by cases, or from a rule read backwards. In a [`horn`] ontology nothing about
//!    individuals does. Elsewhere, two [`bounds`] settle each task, or the answer has a gap.

mod bounds;
mod builtins;
mod ground;
mod horn;
mod translate;

use surnia_datalog::Rule;
use surnia_owl::Node;
use surnia_owl::task::{GIVEN_UP, Gap, Open};
use surnia_saturation::stratified::Excess;
use surnia_tables::Graph;

pub(crate) use self::bounds::BY_CASES;
use self::horn::Shape;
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
        let mut work = Work::default();
        let mut vocabulary = Vocabulary::new(self.premise, self.factory);
        let (mut nodes, mut rules) = (Vec::new(), Vec::<Rule>::new());
        for &node in &self.premise.rules {
            match vocabulary.rule(node, Reading::Entailed, self.factory) {
                Ok(rule) => (nodes.push(node), rules.push(rule)).0,
                Err(reason) => work.gaps.push(Gap::of_axiom(Some(node), reason)),
            }
        }
        let mut base = self.premise.with_axioms([&self.premise.axioms[..], &vocabulary.definitions].concat());
        base.signature.add(vocabulary.definitions.iter().copied(), self.factory);
        // The rules match logical assertions only.
        base.annotations = None;
        let (triples, _) = surnia_rdf_mapping::to_rdf(&base.ontology(), self.factory);

        let (goal, hidden) = (&Goal::Entailed(kinds_for(&rules)), &vocabulary.hidden());
        let Solver { engine, cancellation, thresholds, largest_graph, .. } = *self;
        let request =
            Request { engine, cancellation, thresholds, largest_graph, enough_clashes: Some(1), ..Request::new(goal) };
        let options = Options { purpose: Purpose::Triples, keeps_history: false };
        let setting = Setting { request, asserted: &triples, axioms: Some(&base), hidden: Some(hidden), options };
        let Ok(found) = fixpoint(&rules, setting, self.factory) else { unreachable!("SWRL has no negation") };
        (work.engines, work.tests) = (found.outcome.engines, found.outcome.tests);
        let failing = found.evaluator.failures().keys();
        work.gaps.extend(failing.map(|&(rule, ..)| Gap::of_axiom(Some(nodes[rule]), NO_VALUE)));
        if let Some(stop) = found.stop {
            work.gaps.extend((stop.excess != Excess::GivenUp).then(|| Gap::of_axiom(Some(nodes[stop.rule]), ENDLESS)));
            work.gaps.push(GIVEN_UP);
            work.open.push(Open::Consistency);
        }

        let mut premise = base.with_facts(&found.triples, self.factory);
        premise.signature.classes.clone_from(&self.premise.signature.classes);
        premise.annotations.clone_from(&self.premise.annotations);
        let mut facts = triples.clone();
        [&found.triples, &found.outcome.inferred, hidden].into_iter().for_each(|more| facts.add(more));
        let shape = Shape::of(&premise.axioms, self.factory);
        let mut applied = Applied { premise, is_exact: false, work, rules: nodes, vocabulary, shape, facts };
        // With a clash, nothing is left to add.
        applied.is_exact = !found.outcome.clashes.is_empty()
            || found.outcome.conflict.is_some()
            || found.stop.is_none()
                && found.outcome.gaps.is_empty()
                && applied.shape.is_horn()
                && applied.differences_are_idle(self.factory);
        applied
    }
}
