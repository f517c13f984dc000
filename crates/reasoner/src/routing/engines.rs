//! Puts a task to the engines for axioms: to the EL engine, and to the tableau if that leaves a gap.

use std::sync::Arc;

use surnia_owl::Node;
use surnia_owl::task::{Answer, Facts, Located, Location, Question, Signature, Task, Theory};
use surnia_tableau::Settings;
use tracing::{debug, info};

use super::cache::Engines;
use super::{Ask, Engine, Inconsistent, Solver};
use crate::{Hierarchy, Premise};

impl Solver<'_> {
    /// The answer of the EL engine and the tableau. They are compiled once for a premise, unless the task adds axioms.
    pub(super) fn by_axioms(&mut self, premise: &Premise, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        let mut known = None;
        if self.engine != Some(Engine::Tableau) {
            let answer = self.by_saturation(premise, ask);
            if self.engine.is_some() || answer.gaps.is_empty() || answer.conflict.is_some() {
                debug!("the EL engine has answered");
                return self.record(Engine::El, ask, answer);
            }
            if !self.work.engines.contains(&Engine::Tableau) {
                info!(reason = answer.gaps[0].reason, "the tableau goes on from the answer of the EL engine");
            }
            self.work.engines.insert(Engine::El);
            known = Some(answer);
        }
        let mut answer =
            self.with_tableau(premise, ask.axioms, |tableau| tableau.ask(self.question(ask), known.as_ref()));
        answer.intern_new_values(&mut self.factory.dictionary);
        self.record(Engine::Tableau, ask, answer)
    }

    /// If the terminology alone is too much for the EL engine, its work on many assertions would be thrown away.
    fn by_saturation(&self, premise: &Premise, ask: Ask<'_>) -> Answer {
        let has_assertions = premise.assertion_count() > 0;
        if self.engine.is_none() && has_assertions && premise.assertion_count() >= self.thresholds.assertions_for_rules
        {
            let question = Question { facts: Facts::Consistency, ..self.question(ask) };
            let terminology = premise.terminology(self.factory);
            if let Some(answer) = self.with_el(terminology, ask.axioms, |el| el.ask_if_incomplete(question)) {
                return answer;
            }
        }
        self.with_el(premise, ask.axioms, |el| el.ask(self.question(ask)))
    }

    /// Places a class expression among the classes. Their hierarchy is complete, and the premise has no SWRL rule.
    pub(crate) fn locate(
        &mut self,
        expression: Node,
        classes: &Hierarchy,
        search: Search,
    ) -> Result<Location, Inconsistent> {
        let premise = self.premise_for_classes([expression])?;
        let located = Located {
            factory: self.factory,
            expression,
            classes: &classes.entities,
            taxonomy: &classes.taxonomy,
            wants_subclasses: search == Search::Both,
            cancellation: self.cancellation,
        };
        let mut engine = if self.work.engines.contains(&Engine::Tableau) { Engine::Tableau } else { Engine::El };
        let mut location = Location::default();
        if engine == Engine::El {
            location = self.with_el(premise, &[], |el| el.locate(located));
            if self.engine.is_none() && !location.gaps.is_empty() {
                info!(reason = location.gaps[0].reason, "the tableau places the class expression");
                engine = Engine::Tableau;
            }
        }
        if engine == Engine::Tableau {
            location = self.with_tableau(premise, &[], |tableau| tableau.locate(located));
        }
        self.work.engines.insert(engine);
        self.work.tests += location.tests;
        self.work.gaps.extend(&location.gaps);
        self.work.open.extend(&location.open);
        Ok(location)
    }

    fn question<'q>(&'q self, ask: Ask<'q>) -> Question<'q> {
        Question {
            factory: self.factory,
            classes: ask.classes,
            apart: ask.classes.len() - ask.probes,
            subsumptions: ask.questions,
            facts: ask.facts,
            progress: self.progress,
            cancellation: self.cancellation,
        }
    }

    fn theory(&self, premise: &Premise, more: &[Node]) -> Arc<Theory> {
        let mut signature = Signature::default();
        signature.add(more.iter().copied(), self.factory);
        Arc::new(Theory {
            axioms: [&premise.axioms, more].concat(),
            assertions: premise.assertions.clone(),
            individuals: signature.individuals | &premise.signature.individuals,
        })
    }

    fn with_el<T>(&self, premise: &Premise, more: &[Node], ask: impl FnOnce(&mut surnia_el::Engine) -> T) -> T {
        with_engines(premise, more, |engines| {
            ask(engines.el.get_or_insert_with(|| surnia_el::Engine::new(self.theory(premise, more))))
        })
    }

    fn with_tableau<T>(
        &self,
        premise: &Premise,
        more: &[Node],
        ask: impl FnOnce(&mut surnia_tableau::Engine) -> T,
    ) -> T {
        let settings = Settings {
            largest_graph: self.largest_graph,
            many_individuals: usize::try_from(self.thresholds.individuals_for_abstraction).unwrap_or(usize::MAX),
            first_effort: self.thresholds.steps_before_postponing.max(1),
            ..Settings::default()
        };
        with_engines(premise, more, |engines| {
            engines.tableau.take_if(|(own, _)| *own != settings);
            let compile = || (settings, surnia_tableau::Engine::new(self.theory(premise, more), settings));
            let (_, tableau) = engines.tableau.get_or_insert_with(compile);
            ask(tableau)
        })
    }

    /// A whole task, for the services of the tableau that compile it in a way of their own.
    pub(crate) fn with_task<T>(&self, premise: &Premise, ask: Ask<'_>, answer: impl FnOnce(Task<'_>) -> T) -> T {
        let theory = self.theory(premise, ask.axioms);
        let mut signature = Signature::default();
        signature.add(ask.nodes(), self.factory);
        answer(Task {
            factory: self.factory,
            axioms: &theory.axioms,
            assertions: &theory.assertions,
            individuals: &(signature.individuals | &theory.individuals),
            classes: ask.classes,
            apart: ask.classes.len() - ask.probes,
            questions: ask.questions,
            facts: ask.facts,
            progress: self.progress,
            cancellation: self.cancellation,
        })
    }
}

/// Which neighbours of a class expression are looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Search {
    Superclasses,
    Both,
}

/// The engines of a premise, or with more axioms some that serve one task.
fn with_engines<T>(premise: &Premise, more: &[Node], work: impl FnOnce(&mut Engines) -> T) -> T {
    if more.is_empty() { premise.cache.with_engines(work) } else { work(&mut Engines::default()) }
}
