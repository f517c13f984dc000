//! Gives a task to the cheapest engine that answers it in full.
//!
//! Every engine is sound, and reports what it could not take into account. So the EL engine goes first, and the
//! tableau goes on from its answer if that has gaps.

pub(crate) mod breaches;
pub mod materialize;
pub(crate) mod rl;
pub mod thresholds;

use std::collections::BTreeSet;

use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Conflict, Facts, Gap, GapKind, Group, Matter, Method, Open, Settled, Signature, Task};
use surnia_owl::{Factory, Node};
use surnia_tableau::Settings;
use surnia_tables::Cancellation;

use crate::{Premise, Thresholds};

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

/// What the engines did.
#[derive(Clone, Debug, Default)]
pub struct Work {
    /// Those that ran.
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

/// The ontology has no model.
#[derive(Clone, Copy, Debug)]
pub struct Inconsistent {
    /// The engine that found it.
    pub engine: Engine,
    /// Where it shows.
    pub conflict: Conflict,
}

/// Answers questions about one ontology.
pub struct Solver<'a> {
    /// The nodes and the terms. Questions add to them.
    pub factory: &'a mut Factory,
    /// The ontology.
    pub premise: &'a Premise,
    /// The one engine to use, if the choice is not the solver's.
    pub engine: Option<Engine>,
    /// Is told the number of steps done, and of those in all.
    pub progress: Option<&'a (dyn Fn(u64, u64) + Sync)>,
    /// Is asked often whether the tableau is to give up.
    pub cancellation: &'a Cancellation,
    /// When one method takes over from another.
    pub thresholds: Thresholds,
    /// The most assertions that the tableau may put into one graph.
    pub largest_graph: u64,
    /// What was done so far.
    pub work: Work,
}

/// The parts of a [`Task`] that do not come from the premise.
#[derive(Clone, Copy)]
pub(crate) struct Ask<'a> {
    pub classes: &'a [Node],
    /// How many of the last classes are probes.
    pub probes: usize,
    pub questions: &'a [(Node, Node)],
    /// Axioms to add to the premise.
    pub axioms: &'a [Node],
    pub facts: Facts,
    /// Whether no gap matters once every question holds.
    pub is_yes_enough: bool,
}

impl Default for Ask<'_> {
    fn default() -> Self {
        let classes = &[Node::THING, Node::NOTHING];
        Self { classes, probes: 0, questions: &[], axioms: &[], facts: Facts::Consistency, is_yes_enough: false }
    }
}

impl Ask<'_> {
    fn nodes(&self) -> impl Iterator<Item = Node> {
        let asked = self.questions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        self.classes.iter().chain(self.axioms).copied().chain(asked)
    }

    /// Whether no gap can change what an answer says.
    fn is_settled_by(&self, answer: &Answer) -> bool {
        answer.conflict.is_some() || self.is_yes_enough && answer.holds.iter().all(|&holds| holds)
    }
}

impl<'a> Solver<'a> {
    /// A solver that picks the engines itself.
    pub fn new(factory: &'a mut Factory, premise: &'a Premise) -> Self {
        Self {
            factory,
            premise,
            engine: None,
            progress: None,
            cancellation: surnia_tables::uncancelled(),
            thresholds: Thresholds::default(),
            largest_graph: u64::MAX,
            work: Work::default(),
        }
    }

    /// A solver with the same settings for another premise. Its work is its own.
    pub fn on<'s>(&'s mut self, premise: &'s Premise) -> Solver<'s> {
        let Solver { engine, progress, cancellation, thresholds, largest_graph, .. } = *self;
        Solver { engine, progress, cancellation, thresholds, largest_graph, ..Solver::new(self.factory, premise) }
    }

    pub(crate) fn has_many_assertions(&self) -> bool {
        self.premise.assertion_count() >= self.thresholds.assertions_for_rules
    }

    /// Whether the work is to be given up.
    pub fn is_over(&self) -> bool {
        self.cancellation.is_cancelled()
    }

    pub(crate) fn solve(&mut self, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        if self.premise.has_rules() {
            return self.solve_with_rules(ask);
        } else if self.engine == Some(Engine::Rl) {
            let answer = self.by_rules(ask);
            return self.noted(Engine::Rl, ask, answer);
        }
        let has_many_assertions = self.has_many_assertions();
        if has_many_assertions && let Some(types) = self.facts_by_rules(ask)? {
            return self.beside_facts(ask, types);
        }
        let premise = self.with_consequences_of_breaches()?;
        let earlier_work = self.work.clone();
        let answer = self.by_axioms(premise, ask)?;
        if self.engine.is_some() || !answer.gaps.iter().any(|gap| gap.kind == GapKind::Axiom) {
            return Ok(answer);
        }

        // The rules may have the axiom that was weakened. Their answer must not depend on the number of assertions.
        let work = std::mem::replace(&mut self.work, earlier_work);
        if !has_many_assertions && let Some(types) = self.facts_by_rules(ask)? {
            return self.beside_facts(ask, types);
        }
        if self.rules_find_a_clash() {
            return self.noted(Engine::Rl, ask, Answer { conflict: Some(Conflict::Anywhere), ..Answer::default() });
        }
        self.work = work;
        Ok(answer)
    }

    /// Answers the rest of a task whose consistency and types the rules have settled.
    fn beside_facts(&mut self, ask: Ask<'_>, types: Vec<Group>) -> Result<Answer, Inconsistent> {
        let ask = Ask { facts: Facts::Consistent, ..ask };
        let answer = if self.premise.assertions_cannot_bear_on(ask.nodes(), self.factory) {
            let terminology = self.premise.terminology(self.factory);
            self.by_axioms(&terminology, ask)?
        } else {
            let premise = self.with_consequences_of_breaches()?;
            self.by_axioms(premise, ask)?
        };
        Ok(Answer { groups: types, ..answer })
    }

    fn by_axioms(&mut self, premise: &Premise, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        let settings = Settings {
            largest_graph: self.largest_graph,
            many_individuals: usize::try_from(self.thresholds.individuals_for_abstraction).unwrap_or(usize::MAX),
            first_effort: self.thresholds.steps_before_postponing.max(1),
            ..Settings::default()
        };
        let known = (self.engine != Some(Engine::Tableau)).then(|| self.by_saturation(premise, ask));
        self.work.engines.extend(known.as_ref().map(|_| Engine::El));
        match known {
            Some(known) if self.engine.is_some() || known.gaps.is_empty() || known.conflict.is_some() => {
                self.noted(Engine::El, ask, known)
            }
            known => {
                let mut answer =
                    self.with_task(premise, ask, |task| surnia_tableau::solve(task, known.as_ref(), &settings));
                answer.intern_new_values(&mut self.factory.dictionary);
                self.noted(Engine::Tableau, ask, answer)
            }
        }
    }

    /// If the axioms alone are too much for the EL engine, its work on many assertions would be thrown away.
    fn by_saturation(&self, premise: &Premise, ask: Ask<'_>) -> Answer {
        let has_many = self.engine.is_none() && premise.assertion_count() >= self.thresholds.assertions_for_rules;
        let of_axioms = has_many.then(|| premise.terminology(self.factory)).and_then(|axioms| {
            self.with_task(&axioms, Ask { facts: Facts::Consistency, ..ask }, surnia_el::saturate_if_incomplete)
        });
        of_axioms.unwrap_or_else(|| self.with_task(premise, ask, surnia_el::saturate))
    }

    pub(crate) fn with_task<T>(&self, premise: &Premise, ask: Ask<'_>, answer: impl FnOnce(Task<'_>) -> T) -> T {
        let joined = (!ask.axioms.is_empty()).then(|| [&premise.axioms, ask.axioms].concat());
        answer(Task {
            factory: self.factory,
            axioms: joined.as_deref().unwrap_or(&premise.axioms),
            assertions: &premise.assertions,
            individuals: &(self.individuals_of(ask) | &premise.signature.individuals),
            classes: ask.classes,
            apart: ask.classes.len() - ask.probes,
            questions: ask.questions,
            facts: ask.facts,
            progress: self.progress,
            cancellation: self.cancellation,
        })
    }

    fn individuals_of(&self, ask: Ask<'_>) -> RoaringBitmap {
        let mut signature = Signature::default();
        signature.add(ask.nodes().filter(|node| !node.tag().is_leaf()), self.factory);
        signature.individuals
    }

    pub(crate) fn noted(&mut self, engine: Engine, ask: Ask<'_>, answer: Answer) -> Result<Answer, Inconsistent> {
        self.work.engines.insert(engine);
        self.work.tests += answer.tests;
        if ask.is_settled_by(&answer) {
            self.work.leaves_consistency_open |= !answer.gaps.is_empty();
        } else {
            self.work.gaps.extend(&answer.gaps);
            self.work.open.extend(&answer.open);
        }
        if answer.conflict.is_none() && answer.gaps.iter().all(|gap| gap.kind == GapKind::GivenUp) {
            self.work.settled.join(&self.settled(engine, ask, &answer));
        }
        match answer.conflict {
            Some(conflict) => Err(Inconsistent { engine, conflict }),
            None => Ok(answer),
        }
    }

    /// Only the tableau can settle a part of a task.
    fn settled(&self, engine: Engine, ask: Ask<'_>, answer: &Answer) -> Settled {
        let (mut settled, classes) = (answer.settled.clone(), ask.classes.len() - ask.probes - 2);
        if engine != Engine::Tableau {
            let method = if engine == Engine::Rl { Method::Rules } else { Method::El };
            let individuals = if ask.facts > Facts::Consistent { self.premise.signature.individuals.len() } else { 0 };
            settled.add(method, Matter::Class, classes as u64);
            settled.add(method, Matter::Individual, individuals);
            settled.add(method, Matter::Question, ask.questions.len() as u64);
        }
        // Beside a hierarchy of classes, the questions only serve that of the properties.
        if classes > 0 || self.work.settled.iter().any(|(_, matter, _)| matter == Matter::Class) {
            settled.omit(Matter::Question);
        }
        settled
    }
}
