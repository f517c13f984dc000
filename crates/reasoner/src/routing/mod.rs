//! Gives a task to the cheapest engine that answers it in full.
//!
//! Every engine is sound, and reports what it could not take into account. What earlier tasks have found goes first.
//! The rules take many assertions if they are complete for them. Then comes the EL engine, and the tableau goes on
//! from its answer if that has gaps.

pub(crate) mod breaches;
pub(crate) mod cache;
pub(crate) mod engines;
pub mod materialize;
pub(crate) mod rl;
pub mod thresholds;
mod work;

use surnia_owl::task::{Answer, Conflict, Facts, GapKind, Group, Matter, Method, Settled};
use surnia_owl::{Factory, Node};
use surnia_tables::{Cancellation, Lists};
use tracing::info;

use self::cache::{Kept, Results};
pub use self::work::{Engine, Inconsistent, Work};
use crate::{Premise, Thresholds};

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
    /// Stops the work.
    pub cancellation: &'a Cancellation,
    /// When one method takes over from another.
    pub thresholds: Thresholds,
    /// The most assertions that the tableau may put into one graph.
    pub largest_graph: u64,
    /// What was done so far.
    pub work: Work,
}

/// The parts of a [task](surnia_owl::task::Task) that do not come from the premise.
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

    /// What earlier tasks have found about the premise.
    pub(crate) fn results(&self) -> Results {
        self.premise.cache.results(self.engine)
    }

    /// Keeps a result for later tasks, unless its work was cut short.
    pub(crate) fn keep(&self, work: &Work, add: impl FnOnce(&mut Results)) {
        if !work.is_cut_short() {
            self.premise.cache.keep(self.engine, add);
        }
    }

    /// A kept result. Its work, with its gaps, counts as this solver's.
    pub(crate) fn reuse<T>(&mut self, kept: Kept<T>) -> T {
        self.work.add(&kept.work);
        kept.value
    }

    /// Does something, and gives the work of that alone. The solver's own work gets it too.
    pub(crate) fn measured<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> (T, Work) {
        let earlier = std::mem::take(&mut self.work);
        let result = job(self);
        let own = std::mem::replace(&mut self.work, earlier);
        self.work.add(&own);
        (result, own)
    }

    pub(crate) fn solve(&mut self, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        let results = self.results();
        let Some(consistency) = results.consistency.clone() else { return self.solve_and_keep_consistency(ask) };
        self.work.engines.extend(&consistency.work.engines);
        consistency.value?;
        if !ask.axioms.is_empty() {
            return self.route(ask);
        }

        let known: Vec<Option<bool>> =
            ask.questions.iter().map(|&(sub, sup)| results.subsumption(sub, sup, self.factory)).collect();
        let unknown = ask.questions.iter().zip(&known).filter(|(_, known)| known.is_none());
        let unknown: Vec<(Node, Node)> = unknown.map(|(&question, _)| question).collect();
        let rest = Ask { questions: &unknown, ..ask };
        let answer = if rest.facts > Facts::Consistency {
            self.route(rest)?
        } else if rest.questions.is_empty() && rest.classes.len() == 2 {
            // In a consistent ontology, neither `owl:Thing` nor `owl:Nothing` has a superclass to tell of.
            Answer { superclasses: Lists::new(2, &[]), ..Answer::default() }
        } else if self.premise.has_rules() || self.engine == Some(Engine::Rl) {
            self.route(rest)?
        } else {
            self.beside_facts(rest, Vec::new())?
        };
        let mut found = answer.holds.iter().copied();
        let holds = known.iter().map(|known| known.or_else(|| found.next()).unwrap_or_default()).collect();
        Ok(Answer { holds, ..answer })
    }

    fn solve_and_keep_consistency(&mut self, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        let (answer, work) = self.measured(|solver| solver.route(ask));
        let verdict = answer.as_ref().map(drop).map_err(|&inconsistent| inconsistent);
        let is_certain = verdict.is_err() || ask.facts >= Facts::Consistency && work.is_complete();
        if is_certain && ask.axioms.is_empty() {
            self.keep(&work, |results| results.consistency = Some(Kept::new(verdict, &work)));
        }
        answer
    }

    fn route(&mut self, ask: Ask<'_>) -> Result<Answer, Inconsistent> {
        if self.premise.has_rules() {
            return self.solve_with_rules(ask);
        }
        if self.engine == Some(Engine::Rl) {
            let answer = self.by_rules(ask);
            return self.record(Engine::Rl, ask, answer);
        }
        let has_many_assertions = self.has_many_assertions();
        if has_many_assertions && let Some(types) = self.facts_by_rules(ask)? {
            info!(reason = "they are many, and the rules are complete for them", "the rules took the assertions");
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
            info!(reason = "the other engines weakened an axiom", "the rules took the assertions");
            return self.beside_facts(ask, types);
        }
        if self.rules_find_a_clash() {
            return self.record(Engine::Rl, ask, Answer { conflict: Some(Conflict::Anywhere), ..Answer::default() });
        }
        self.work = work;
        Ok(answer)
    }

    /// Answers the rest of a task about a premise that is known to be consistent, and whose types are known if wanted.
    fn beside_facts(&mut self, ask: Ask<'_>, types: Vec<Group>) -> Result<Answer, Inconsistent> {
        let premise = self.premise_for_classes(ask.nodes())?;
        let answer = self.by_axioms(premise, Ask { facts: Facts::Consistent, ..ask })?;
        Ok(Answer { groups: types, ..answer })
    }

    /// As much of a consistent premise as can bear on some class expressions.
    fn premise_for_classes(&mut self, nodes: impl IntoIterator<Item = Node>) -> Result<&'a Premise, Inconsistent> {
        let premise = self.premise;
        let are_taken_by_rules = self.engine.is_none() && self.work.engines.contains(&Engine::Rl);
        if (are_taken_by_rules || self.has_many_assertions()) && premise.assertions_cannot_bear_on(nodes, self.factory)
        {
            return Ok(premise.terminology(self.factory));
        }
        self.with_consequences_of_breaches()
    }

    /// Adds the work of an engine's answer to the solver's.
    pub(crate) fn record(&mut self, engine: Engine, ask: Ask<'_>, answer: Answer) -> Result<Answer, Inconsistent> {
        self.work.engines.insert(engine);
        self.work.tests += answer.tests;
        if ask.is_settled_by(&answer) {
            self.work.leaves_consistency_open |= !answer.gaps.is_empty();
        } else {
            self.work.gaps.extend(&answer.gaps);
            self.work.open.extend(&answer.open);
        }
        let has_only_open_questions =
            answer.gaps.iter().all(|gap| gap.kind == GapKind::GivenUp && engine != Engine::Rl);
        if answer.conflict.is_none() && has_only_open_questions {
            self.work.settled.join(&self.settled(engine, ask, &answer));
        }
        match answer.conflict {
            Some(conflict) => Err(Inconsistent { engine, conflict }),
            None => Ok(answer),
        }
    }

    /// Only the tableau can settle a part of a task.
    fn settled(&self, engine: Engine, ask: Ask<'_>, answer: &Answer) -> Settled {
        let mut settled = answer.settled.clone();
        let classes = ask.classes.len() - ask.probes - 2;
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
