//! The reasoning tasks, each reduced to satisfiability tests.

mod abstraction;
mod anonymous_paths;
mod candidates;
mod classify;
mod completely_defined;
mod literals;
mod locate;
mod model;
mod model_check;
mod paths;
mod prover;
mod reach;
mod realize;
mod role_assertions;
mod role_candidates;
mod successors;

use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::HashSet;
use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Conflict, Facts, Matter, Method, Open, Question};
use tracing::{info, info_span};

use self::candidates::Classes;
use self::literals::Literals;
pub use self::locate::{LocateGoals, known_subsumers, locate};
pub use self::model::{Element, Link, Model, model};
use self::model_check::ClassModels;
pub use self::prover::Statistics;
use self::prover::{Base, SavedBase};
use self::realize::Hints;
pub use self::successors::{Bounds, Successors};
use crate::concept::Concept;
use crate::graph::Shared;
use crate::normalise::Obstacle;
use crate::program::Goals;

/// Why a program gives no answer.
pub enum Failure {
    Conflict(Conflict),
    /// The assertions must be read again, with the literals of these individuals as they are, or of all.
    Inexact(Option<RoaringBitmap>),
    TooLarge,
    Obstacle(Obstacle),
}

impl Failure {
    /// Its name in a trace.
    pub fn reason(&self) -> String {
        match self {
            Self::Conflict(_) => "Conflict".to_owned(),
            Self::Inexact(_) => "InexactLiterals".to_owned(),
            Self::TooLarge => "TooLarge".to_owned(),
            Self::Obstacle(obstacle) => format!("{obstacle:?}"),
        }
    }
}

impl From<Conflict> for Failure {
    fn from(conflict: Conflict) -> Self {
        Self::Conflict(conflict)
    }
}

impl From<Obstacle> for Failure {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}

/// The models of a theory that earlier questions have found. None has an atom of a question.
#[derive(Default)]
pub struct Models {
    assertions: Option<SavedBase>,
    classes: ClassModels,
}

/// Answers a question by a program that has its goals.
pub fn answer<'s>(
    question: Question<'_>,
    known: Option<&Answer>,
    goals: &Goals,
    shared: &'s Shared<'s>,
    models: &mut Models,
    statistics: &'s Statistics<'s>,
) -> Result<Answer, Failure> {
    let program = shared.program;
    let job = Job { question, known, goals, classes: Classes::new(&goals.classes, question.classes, question.apart) };
    let empty = Base::empty(shared, statistics);
    let wants_facts = question.facts > Facts::Consistent;
    let answer = if wants_facts && job.suits_abstraction(shared) {
        job.by_abstraction(&empty)?
    } else if program.assertions.count > 0 && (program.has_nominals || wants_facts) {
        let asserted = Base::of_program(shared, statistics, models.assertions.take())?;
        let answer = job.by_graph(&asserted, &empty);
        models.assertions = asserted.save();
        answer?
    } else {
        job.without_assertions(&empty)?
    };
    Ok(Answer { gaps: program.gaps.clone(), ..answer })
}

struct Job<'a> {
    question: Question<'a>,
    known: Option<&'a Answer>,
    goals: &'a Goals,
    classes: Classes<'a>,
}

impl Job<'_> {
    fn suits_abstraction(&self, shared: &Shared<'_>) -> bool {
        let program = shared.program;
        if program.assertions.names.len() < shared.settings.many_individuals.max(1) {
            return false;
        }
        // The models of the representatives can only be joined if they name no individual.
        let reason = if program.has_nominals || program.names_individuals() {
            "Nominals"
        } else if !program.keys.is_empty() {
            "Keys"
        } else if self.known.is_some() && !program.gaps.is_empty() {
            // The other engine may know more about the individuals, and only the whole graph takes that in.
            "Gaps"
        } else {
            return true;
        };
        info!(reason, "putting all individuals into one graph");
        false
    }

    fn by_abstraction(&self, empty: &Base<'_>) -> Result<Answer, Failure> {
        let literals = Literals::new(empty.shared.program, self.question.factory);
        let facts = abstraction::realize(empty, &self.classes, self.question.facts, &literals)?;
        let mut answer = self.about_classes(empty)?;
        answer.add_facts(facts);
        answer.new_values = literals.into_new_values();
        Ok(answer)
    }

    fn by_graph<'s>(&self, asserted: &Base<'s>, empty: &Base<'s>) -> Result<Answer, Failure> {
        let program = asserted.shared.program;
        // Without nominals, the disjoint union of a model of a class and a model of the assertions is a model.
        let mut answer = self.about_classes(if program.has_nominals { asserted } else { empty })?;
        let hints = Hints { superclasses: Some(&answer.superclasses), known: self.known };
        let literals = Literals::new(program, self.question.factory);
        let facts = realize::facts(asserted, &self.classes, self.question.facts, hints, &literals);
        answer.new_values = literals.into_new_values();
        if self.question.facts > Facts::Consistent {
            let decided = decided_individuals(asserted.names().len() as u64, &facts.open);
            answer.settled.add(Method::Search, Matter::Individual, decided);
        }
        answer.add_facts(facts);
        Ok(answer)
    }

    fn without_assertions(&self, empty: &Base<'_>) -> Result<Answer, Failure> {
        let consistency = empty.prover().test(|graph| graph.add_root(Concept::THING, &[]), |_| ());
        if let Ok(None) = consistency {
            return Err(Conflict::Anywhere.into());
        }
        let mut answer = self.about_classes(empty)?;
        if consistency.is_err() {
            answer.open.push(Open::Consistency);
        }
        Ok(answer)
    }

    /// The answers to the subsumptions, and the superclasses.
    fn about_classes(&self, base: &Base<'_>) -> Result<Answer, Obstacle> {
        let (holds, open) = self.subsumptions(base)?;
        let mut answer = classify::classify(base, &self.classes, self.known.map(|known| &known.superclasses));
        let known = (0..holds.len()).filter(|&number| self.is_known_to_hold(number)).count();
        answer.settled.add(Method::El, Matter::Question, known as u64);
        answer.settled.add(Method::Search, Matter::Question, (holds.len() - known - open.len()) as u64);
        answer.open.extend(open);
        Ok(Answer { holds, ..answer })
    }

    fn is_known_to_hold(&self, number: usize) -> bool {
        self.known.is_some_and(|known| known.holds.get(number) == Some(&true))
    }

    /// Whether each was shown to hold, and those that were given up.
    fn subsumptions(&self, base: &Base<'_>) -> Result<(Vec<bool>, Vec<Open>), Obstacle> {
        let counterexamples = &self.goals.counterexamples;
        let numbers = 0..counterexamples.len();
        let holds: Vec<_> = numbers.clone().map(|number| AtomicBool::new(self.is_known_to_hold(number))).collect();
        let asked: Vec<usize> = numbers.filter(|&number| !self.is_known_to_hold(number)).collect();
        let mut given_up = Vec::new();
        if !asked.is_empty() {
            let _span = info_span!("subsumptions", count = asked.len()).entered();
            let limit = base.shared.settings.limits.extension_rounds as usize;
            let rounds = if self.goals.are_unabsorbed { limit } else { usize::MAX };
            given_up = base.for_each_within(rounds, asked.len(), |prover, index| {
                let model = prover.test(|graph| graph.add_root(counterexamples[asked[index]], &[]), |_| ())?;
                holds[asked[index]].store(model.is_none(), Ordering::Relaxed);
                Ok(())
            });
        }
        if self.goals.are_unabsorbed && !given_up.is_empty() && !base.is_stopped() {
            return Err(Obstacle::HardTest);
        }
        let open = given_up.into_iter().map(|index| self.question.subsumptions[asked[index]]);
        let open = open.map(|(sub, sup)| Open::Subclass(sub, sup)).collect();
        Ok((holds.into_iter().map(AtomicBool::into_inner).collect(), open))
    }
}

/// Of so many individuals, the number that these questions leave nothing open about.
fn decided_individuals(count: u64, open: &[Open]) -> u64 {
    let subject = |open: &Open| match *open {
        Open::Facts(name) | Open::Type(name, _) | Open::Links(name) | Open::Link([name, ..]) => Some(name),
        _ => None,
    };
    let subjects: HashSet<_> = open.iter().filter_map(subject).collect();
    if subjects.is_empty() && !open.is_empty() { 0 } else { count - subjects.len() as u64 }
}
