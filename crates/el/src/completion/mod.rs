//! A theory saturated for a question: fixpoints, repeated while they find individuals to be equal.

mod answer;
mod hub;
mod keys;
mod nominals;

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use surnia_owl::Tag;
use surnia_owl::task::{Answer, Conflict, Facts, Gap, Question, Theory};
use surnia_tables::{Cancellation, Lists, Pair, Partition};

pub(crate) use answer::{Reader, given_up};
pub(crate) use nominals::say_something_of_a_nominal;

use crate::ids::{BOTTOM, Concept, Context, Id, Set, TOP};
use crate::index::{Index, Shape, term};
use crate::program::{Links, Program, Schedule};
use crate::saturation::Saturation;
use crate::{Cancelled, Settings};

/// A consistent theory, in which the contexts of the listed classes and of the individuals are saturated.
pub(crate) struct Completion {
    pub saturation: Saturation,
    schedule: Schedule,
    /// Whether all other contexts are saturated too.
    is_total: bool,
    /// The most that it can tell about individuals.
    pub facts: Facts,
    /// The subsumers of the contexts that needed a trial.
    pub tried: HashMap<Context, Set<Concept>>,
    pub gaps: Vec<Gap>,
    /// As in [`Answer::superclasses`].
    pub superclasses: Lists<u32>,
}

/// Why a round gave no completion.
enum Stop {
    Inconsistent(Conflict),
    Cancelled,
    /// These individuals are equal, so the index must take them as one.
    Equations(Vec<Pair>),
    /// A link that was left out leads to an unsatisfiable context.
    OmittedLinkMatters,
}

impl From<Cancelled> for Stop {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// The index with the equalities that are stated.
pub(crate) fn first_index(theory: &Theory, question: Question<'_>, settings: Settings) -> Result<Index, Cancelled> {
    let mut equal = Partition::default();
    for &axiom in theory.axioms.iter().filter(|axiom| axiom.tag() == Tag::SameIndividual) {
        let names = question.factory.arguments(axiom);
        for &name in names {
            equal.join(term(names[0]), term(name));
        }
    }
    Index::new(theory, question, equal, settings)
}

/// The answer to the question that an index was made for. There is a completion too, unless the theory is inconsistent
/// or the work was cancelled.
pub(crate) fn complete(mut index: Index, theory: &Theory, question: Question<'_>) -> (Answer, Option<Completion>) {
    let mut links = Links::Relevant;
    loop {
        let mut completion = Completion::new(Program::new(index, links), question.facts);
        let outcome = completion.saturate(question);
        let program = Arc::clone(&completion.saturation.program);
        let mut equal = program.index.equal.clone();
        match outcome {
            Ok(()) => return (completion.first_answer(question.facts), Some(completion)),
            Err(Stop::Inconsistent(conflict)) => {
                return (Answer { conflict: Some(conflict), ..Answer::default() }, None);
            }
            Err(Stop::Cancelled) => {
                return (given_up(Some(completion.first_answer(question.facts)), theory, question), None);
            }
            Err(Stop::Equations(equations)) => {
                tracing::info!(reason = "individuals are equal", count = equations.len(), "EL indexes again");
                for (a, b) in equations {
                    equal.join(a, b);
                }
            }
            Err(Stop::OmittedLinkMatters) => {
                tracing::info!(reason = "an omitted link leads to an unsatisfiable class", "EL indexes again");
                links = Links::All;
            }
        }
        let settings = program.index.settings;
        drop((completion, program));
        match Index::new(theory, question, equal, settings) {
            Ok(next) => index = next,
            Err(Cancelled) => return (given_up(None, theory, question), None),
        }
    }
}

impl Completion {
    fn new(program: Program, facts: Facts) -> Self {
        let program = Arc::new(program);
        let (saturation, schedule) = rayon::join(|| Saturation::new(Arc::clone(&program)), || Schedule::new(&program));
        Self {
            saturation,
            schedule,
            is_total: false,
            // The types are there once the individuals are saturated.
            facts: if facts == Facts::Consistency { Facts::Types } else { facts },
            tried: HashMap::new(),
            gaps: program.index.gaps.clone(),
            superclasses: Lists::default(),
        }
    }

    fn saturate(&mut self, question: Question<'_>) -> Result<(), Stop> {
        let _span = tracing::info_span!("EL saturation").entered();
        let cancellation = question.cancellation;
        let program = Arc::clone(&self.saturation.program);
        tracing::debug!(concepts = program.index.concepts.len(), contexts = program.roots.len());
        let non_empty = non_empty_contexts(&program);
        self.saturate_contexts(non_empty.iter().copied(), None, cancellation)?;
        nominals::close(&mut self.saturation, &non_empty, cancellation)?;
        if let Some(conflict) = conflict(&self.saturation) {
            return Err(Stop::Inconsistent(conflict));
        }
        let equations = equations(&self.saturation, cancellation)?;
        if !equations.is_empty() {
            return Err(Stop::Equations(equations));
        }

        let asked = program.listed().chain(program.index.subsumptions.iter().map(|&(sub, _)| sub));
        let goals = asked.map(|concept| program.context(concept));
        let mut omitted = program.omitted_links.iter().map(|&(_, target)| target);
        self.saturate_contexts(goals.clone().chain(omitted.clone()), question.progress, cancellation)?;
        if omitted.any(|target| self.saturation.has(target, BOTTOM)) {
            return Err(Stop::OmittedLinkMatters);
        }
        self.gaps.extend(missing_ranges(&self.saturation, 0));
        self.tried = nominals::trials(&mut self.saturation, &non_empty, goals, &mut self.gaps, cancellation)?;
        Ok(())
    }

    fn saturate_contexts(
        &mut self,
        goals: impl Iterator<Item = Context>,
        progress: Option<&(dyn Fn(u64, u64) + Sync)>,
        cancellation: &Cancellation,
    ) -> Result<(), Cancelled> {
        let levels = self.schedule.levels(goals);
        let per_wave = self.saturation.program.index.settings.contexts_per_wave.max(1);
        let all = levels.iter().map(|(_, level)| level.len() as u64).sum();
        let mut done = 0;
        for wave in levels.iter().flat_map(|(_, level)| level.chunks(per_wave)) {
            if let Some(progress) = progress {
                progress(done, all);
            }
            done += wave.len() as u64;
            for &context in wave {
                self.saturation.start(context);
            }
            self.saturation.run(cancellation)?;
        }
        Ok(())
    }

    /// Saturates the contexts that no question has needed yet. If that is cancelled, the completion is of no more use.
    pub fn make_total(&mut self, cancellation: &Cancellation) -> Result<(), Cancelled> {
        if !self.is_total {
            let checked = self.saturation.findings.unchecked_ranges.len();
            self.saturate_contexts(Context::all(self.saturation.program.roots.len()), None, cancellation)?;
            self.gaps.extend(missing_ranges(&self.saturation, checked));
            remove_repeats(&mut self.gaps);
            self.is_total = true;
        }
        Ok(())
    }
}

/// The contexts that have an instance in every model, in order.
fn non_empty_contexts(program: &Program) -> Vec<Context> {
    let mut all: Vec<_> = program.index.blocks.iter().map(|block| program.context(block.concept)).collect();
    all.extend(program.nominals.values());
    all.push(program.context(TOP));
    all.sort_unstable();
    all.dedup();
    all
}

fn conflict(saturation: &Saturation) -> Option<Conflict> {
    let program = &saturation.program;
    let is_unsatisfiable = |concept| saturation.has(program.context(concept), BOTTOM);
    if is_unsatisfiable(TOP) {
        return Some(Conflict::Anywhere);
    }
    if program.index.conflict.is_some() {
        return program.index.conflict;
    }
    if let Some(block) = program.index.blocks.iter().find(|block| is_unsatisfiable(block.concept)) {
        return Some(Conflict::Individual(block.members[0]));
    }
    program.index.hub.is_some_and(is_unsatisfiable).then_some(Conflict::Anywhere)
}

/// el-same and el-key, between individuals that the index still tells apart.
fn equations(saturation: &Saturation, cancellation: &Cancellation) -> Result<Vec<Pair>, Cancelled> {
    let index = &saturation.program.index;
    let name = |nominal| if let Shape::Nominal(name) = index.concepts.shape(nominal) { name } else { None };
    let matches = keys::matches(saturation, cancellation)?;
    let mut equations: Vec<_> = matches.into_iter().filter_map(|(a, b)| name(a).zip(name(b))).collect();
    let blocks = answer::blocks_by_context(&saturation.program);
    for &(nominal, context) in &saturation.findings.nominals {
        let Some(name) = name(nominal) else { continue };
        let members = blocks[context].iter().flat_map(|block| &block.members);
        equations.extend(members.filter(|&&member| member != name).map(|&member| (name, member)));
    }
    Ok(equations)
}

/// The ranges that some composed link was not found to have, but for the first `checked` findings.
pub(crate) fn missing_ranges(saturation: &Saturation, checked: usize) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for &(context, role) in &saturation.findings.unchecked_ranges[checked..] {
        for &(range, axiom) in &saturation.program.index.roles.unchecked_ranges[role] {
            if !saturation.has(context, range) && !saturation.has(context, BOTTOM) {
                gaps.push(Gap::of_axiom(Some(axiom), "the last property of a chain lacks this range"));
            }
        }
    }
    gaps
}

pub(crate) fn remove_repeats(gaps: &mut Vec<Gap>) {
    let mut seen = HashSet::new();
    gaps.retain(|gap| seen.insert((gap.node, gap.reason)));
}
