//! The tableau as an engine that keeps a compiled theory, and takes questions.
//!
//! A question is answered by [extending](Extension) the kept program. Where an [`Obstacle`] forbids that, the theory is
//! compiled again with more [`Provisions`], which only grow. Where no provision helps, theory and question are compiled
//! together into a program for that question alone, and the kept one stays as it is.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::task::{
    Answer, Facts, GIVEN_UP, Gap, GapKind, Located, Location, NOTHING, Question, Signature, THING, Task, Theory,
};
use surnia_owl::taxonomy::BOTTOM;
use surnia_owl::{Factory, Node};
use surnia_tables::{Cancellation, TermId, uncancelled};
use tracing::{debug, info, info_span};

use crate::Settings;
use crate::graph::{Caches, Shared};
use crate::normalise::{Extension, NormalForm, Obstacle, Precision, Provisions, normalise};
use crate::roles::Property;
use crate::services::{self, Failure, LocateGoals, Models, Statistics};

/// The gap of an answer that would have taken a graph larger than [`Settings::largest_graph`].
pub const TOO_LARGE: Gap = Gap::new(GapKind::TooManyAssertions, "there are too many assertions for the tableau");

/// Answers questions about one theory.
pub struct Engine {
    theory: Arc<Theory>,
    settings: Settings,
    provisions: Provisions,
    /// The most that was wanted about the individuals.
    facts: Facts,
    compiled: Option<Compiled>,
    compilations: u64,
}

/// What is kept between questions.
struct Compiled {
    normal_form: NormalForm,
    caches: Caches,
    models: Models,
    /// The most that one question has added to the caches.
    largest_growth: usize,
}

/// What the kept program must be compiled for, to take one question.
#[derive(Clone, Copy)]
struct Request<'a> {
    factory: &'a Factory,
    classes: &'a [Node],
    /// The entities of its class expressions.
    signature: &'a Signature,
    facts: Facts,
    cancellation: &'a Cancellation,
}

impl Engine {
    /// The theory is compiled on the first question.
    pub fn new(theory: Arc<Theory>, settings: Settings) -> Self {
        let precision = first_precision(&theory.individuals, &settings);
        let provisions = Provisions { precision, all_classes: true, ..Provisions::default() };
        Self { theory, settings, provisions, facts: Facts::Consistent, compiled: None, compilations: 0 }
    }

    /// How often the theory has been normalised.
    pub fn compilations(&self) -> u64 {
        self.compilations
    }

    /// A measure of the memory that the caches hold, in concepts.
    pub fn cache_size(&self) -> usize {
        self.compiled.as_ref().map_or(0, |compiled| compiled.caches.size())
    }

    /// Answers a question. `known` is what another engine has found for it, which is not tested again.
    pub fn ask(&mut self, question: Question<'_>, known: Option<&Answer>) -> Answer {
        if let Some(conflict) = known.and_then(|known| known.conflict) {
            return Answer { conflict: Some(conflict), ..Answer::default() };
        }
        let _span = info_span!("tableau", classes = question.classes.len(), facts = ?question.facts).entered();
        let statistics = Statistics::new(question.progress);
        let sides = question.subsumptions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        let expressions = question.classes.iter().copied().chain(sides);
        let signature = signature_of(expressions, question.factory);
        let result = match self.ask_by_extension(question, known, &signature, &statistics) {
            Err(Failure::Obstacle(reason)) => {
                info!(?reason, "compiling the question with the theory");
                self.ask_by_compiling(question, known, &signature, &statistics)
            }
            result => result,
        };
        conclude(result, question, known, &statistics)
    }

    /// Finds a class expression's subsumers and subsumees in a taxonomy of the theory, which must be consistent.
    pub fn locate(&mut self, located: Located<'_>) -> Location {
        let mut location = match located.classes.iter().position(|&class| class == located.expression) {
            Some(class) => {
                Location { superclasses: vec![class as u32], subclasses: vec![class as u32], ..Location::default() }
            }
            None => self.locate_expression(located),
        };
        if location.superclasses.iter().any(|&class| located.taxonomy.nodes[class as usize] == BOTTOM) {
            location.superclasses = vec![NOTHING];
        }
        location
    }

    fn locate_expression(&mut self, located: Located<'_>) -> Location {
        let _span = info_span!("locate", subclasses = located.wants_subclasses).entered();
        let statistics = Statistics::new(None);
        let signature = signature_of([located.expression].into_iter(), located.factory);
        let request = Request {
            factory: located.factory,
            classes: located.classes,
            signature: &signature,
            facts: Facts::Consistent,
            cancellation: located.cancellation,
        };
        let result = self.with_extension(
            request,
            |extension| LocateGoals::new(extension, located),
            |shared, goals, models| services::locate(located, goals, shared, models, &statistics),
        );
        let mut location = match result {
            Ok(location) => location,
            Err(Failure::Obstacle(reason)) => {
                info!(?reason, "classifying the expression with the theory");
                return self.locate_by_compiling(located, &signature, &statistics);
            }
            Err(Failure::Conflict(_)) => everywhere(),
            Err(Failure::TooLarge) => Location { gaps: vec![TOO_LARGE], ..Location::default() },
            Err(Failure::Inexact(_)) => unreachable!("the precision was raised"),
        };
        location.open.sort_unstable();
        location.open.dedup();
        location.gaps.extend(statistics.gap());
        if !location.open.is_empty() {
            location.gaps.push(GIVEN_UP);
        }
        location.tests = statistics.tests();
        location
    }

    fn ask_by_extension(
        &mut self,
        question: Question<'_>,
        known: Option<&Answer>,
        signature: &Signature,
        statistics: &Statistics<'_>,
    ) -> Result<Answer, Failure> {
        if !question.classes.iter().all(|class| class.tag().is_leaf()) {
            return Err(Obstacle::ClassifiedExpression.into());
        }
        let is_named = |&(sub, sup): &(Node, Node)| sub.tag().is_leaf() && sup.tag().is_leaf();
        let has_expressions = !question.subsumptions.iter().all(is_named);
        if has_expressions && self.compilations == 0 {
            return Err(Obstacle::FirstQuestion.into());
        }
        let Question { factory, classes, facts, cancellation, .. } = question;
        self.with_extension(
            Request { factory, classes, signature, facts, cancellation },
            |extension| {
                let mut goals = extension.goals(classes, question.subsumptions)?;
                goals.are_unabsorbed = has_expressions;
                Ok(goals)
            },
            |shared, goals, models| services::answer(question, known, goals, shared, models, statistics),
        )
    }

    /// Extends the kept program by `extend`, and runs `service` on it.
    fn with_extension<G, T>(
        &mut self,
        request: Request<'_>,
        extend: impl Fn(&mut Extension<'_>) -> Result<G, Obstacle>,
        service: impl Fn(&Shared<'_>, &G, &mut Models) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        if !self.settings.extension {
            return Err(Obstacle::Disabled.into());
        }
        if !request.signature.individuals.is_subset(&self.theory.individuals) {
            return Err(Obstacle::NewIndividual.into());
        }
        if self.compiled.as_ref().is_some_and(|compiled| !compiled.normal_form.is_ready_for(request.facts)) {
            info!(reason = "MoreFacts", "compiling the theory again");
            self.compiled = None;
        }
        loop {
            let mut compiled = match self.compiled.take() {
                Some(compiled) => compiled,
                None => self.compile(request),
            };
            let result = compiled.run(request, &self.settings, &extend, &service);
            if !result.as_ref().is_err_and(|failure| self.provide_against(failure, request)) {
                self.compiled = Some(compiled);
                return result;
            }
        }
    }

    /// Adds a provision that removes the cause of a failure, and says whether there was one.
    fn provide_against(&mut self, failure: &Failure, request: Request<'_>) -> bool {
        let provisions = &mut self.provisions;
        match failure {
            Failure::Obstacle(Obstacle::NewProperty) => {
                // A built-in property has a meaning, which the kept program is not to take on.
                let mut missing = properties_of(request.signature).filter(|it| !provisions.properties.contains(it));
                if missing.next().is_none() {
                    return false;
                }
            }
            Failure::Obstacle(Obstacle::UnusedProperty) => provisions.all_properties = true,
            Failure::Obstacle(Obstacle::AssertionsLeftOut) => {}
            Failure::Obstacle(Obstacle::ReplacedLiterals) => provisions.precision = Precision::Exact,
            Failure::Inexact(individuals) => provisions.precision.raise(individuals.as_ref()),
            _ => return false,
        }
        info!(reason = failure.reason(), "compiling the theory again");
        true
    }

    /// Compiles the theory alone, with provisions for the properties and the individuals of a request.
    fn compile(&mut self, request: Request<'_>) -> Compiled {
        self.provisions.properties.extend(properties_of(request.signature));
        self.facts = self.facts.max(request.facts);
        if !request.signature.individuals.is_empty() {
            self.facts = self.facts.max(Facts::Consistency);
        }
        let question =
            Question { facts: self.facts, ..classification(request.factory, request.classes, uncancelled()) };
        let task = task_of(&self.theory, &self.theory.individuals, question);
        let (normal_form, _) = normalise(task, &self.settings, &self.provisions);
        self.compilations += 1;
        let caches = Caches::new(&normal_form.program, &self.settings);
        Compiled { normal_form, caches, models: Models::default(), largest_growth: 0 }
    }

    /// Answers by a program for this question alone.
    fn ask_by_compiling(
        &mut self,
        question: Question<'_>,
        known: Option<&Answer>,
        signature: &Signature,
        statistics: &Statistics<'_>,
    ) -> Result<Answer, Failure> {
        let individuals = &self.theory.individuals | &signature.individuals;
        let task = task_of(&self.theory, &individuals, question);
        let mut provisions =
            Provisions { precision: first_precision(&individuals, &self.settings), ..Provisions::default() };
        loop {
            let (normal_form, goals) = normalise(task, &self.settings, &provisions);
            self.compilations += 1;
            let program = normal_form.into_program();
            let caches = Caches::new(&program, &self.settings);
            let shared = Shared::new(&program, &caches, &self.settings, question.cancellation);
            match services::answer(question, known, &goals, &shared, &mut Models::default(), statistics) {
                Err(Failure::Inexact(individuals)) => provisions.precision.raise(individuals.as_ref()),
                result => return result,
            }
            info!(reason = "InexactLiterals", "compiling the theory again");
        }
    }

    fn locate_by_compiling(
        &mut self,
        located: Located<'_>,
        signature: &Signature,
        statistics: &Statistics<'_>,
    ) -> Location {
        let own = located.classes.len() as u32;
        let classes = [located.classes, &[located.expression]].concat();
        let question = classification(located.factory, &classes, located.cancellation);
        let known = Answer { superclasses: services::known_subsumers(located.taxonomy), ..Answer::default() };
        let result = self.ask_by_compiling(question, Some(&known), signature, statistics);
        let answer = conclude(result, question, Some(&known), statistics);
        if answer.conflict.is_some() {
            return Location { tests: answer.tests, ..everywhere() };
        }
        let mut subclasses = Vec::new();
        if located.wants_subclasses {
            subclasses.push(NOTHING);
            subclasses.extend((0..own).filter(|&class| answer.superclasses[class].contains(&own)));
        }
        let superclasses = [&[THING], &answer.superclasses[own]].concat();
        Location { superclasses, subclasses, gaps: answer.gaps, open: answer.open, tests: answer.tests }
    }
}

impl Compiled {
    fn run<G, T>(
        &mut self,
        request: Request<'_>,
        settings: &Settings,
        extend: impl Fn(&mut Extension<'_>) -> Result<G, Obstacle>,
        service: impl Fn(&Shared<'_>, &G, &mut Models) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let size = self.caches.size();
        let mut extension = Extension::new(&mut self.normal_form, request.factory);
        let goals = extend(&mut extension)?;
        let program = extension.finish()?;
        debug!(atoms = program.kinds.len() - program.theory_atoms, "extended the program");
        self.caches.begin_question(program);
        let shared = Shared::new(program, &self.caches, settings, request.cancellation);
        let result = service(&shared, &goals, &mut self.models);
        // Contexts that were cut short are sound and not complete. Keeping them would send later tests to the graph.
        let is_cut_short = shared.saturation.is_exhausted();
        drop(extension);

        let program = &self.normal_form.program;
        self.caches.end_question(program);
        self.largest_growth = self.largest_growth.max(self.caches.size().saturating_sub(size));
        let is_large = self.caches.size() > settings.limits.retained_concepts.saturating_add(4 * self.largest_growth);
        if is_cut_short || is_large {
            info!(reason = if is_large { "CacheFull" } else { "CutShort" }, "emptying the caches");
            self.caches = Caches::new(program, settings);
        }
        result
    }
}

/// Abstraction refinement groups more individuals if their literals may be inexact.
fn first_precision(individuals: &RoaringBitmap, settings: &Settings) -> Precision {
    if individuals.len() >= settings.many_individuals.max(1) as u64 {
        Precision::ExactFor(RoaringBitmap::new())
    } else {
        Precision::Partitioned
    }
}

/// Adds the gaps and the statistics to the result of a service.
fn conclude(
    result: Result<Answer, Failure>,
    question: Question<'_>,
    known: Option<&Answer>,
    statistics: &Statistics<'_>,
) -> Answer {
    let mut answer = match result {
        Ok(mut answer) => {
            answer.open.sort_unstable();
            answer.open.dedup();
            answer.gaps.extend(statistics.gap());
            if !answer.open.is_empty() {
                answer.gaps.push(GIVEN_UP);
            }
            answer
        }
        Err(Failure::Conflict(conflict)) => Answer { conflict: Some(conflict), ..Answer::default() },
        Err(Failure::TooLarge) => {
            let unknown = || Answer {
                superclasses: question.classes.iter().map(|_| []).collect(),
                holds: vec![false; question.subsumptions.len()],
                ..Answer::default()
            };
            Answer { gaps: vec![TOO_LARGE], ..known.cloned().unwrap_or_else(unknown) }
        }
        Err(Failure::Inexact(_) | Failure::Obstacle(_)) => unreachable!("another program was compiled"),
    };
    answer.tests = statistics.tests();
    answer
}

/// The location of any class expression in an inconsistent theory.
fn everywhere() -> Location {
    Location { superclasses: vec![NOTHING], subclasses: vec![THING], ..Location::default() }
}

/// The entities of the class expressions that are not named classes.
fn signature_of(expressions: impl Iterator<Item = Node>, factory: &Factory) -> Signature {
    let mut signature = Signature::default();
    signature.add(expressions.filter(|node| !node.tag().is_leaf()), factory);
    signature
}

fn properties_of(signature: &Signature) -> impl Iterator<Item = Property> {
    let objects = signature.object_properties.iter().map(|name| Property { name: Some(TermId(name)), is_data: false });
    let data = signature.data_properties.iter().map(|name| Property { name: Some(TermId(name)), is_data: true });
    objects.chain(data)
}

fn task_of<'a>(theory: &'a Theory, individuals: &'a RoaringBitmap, question: Question<'a>) -> Task<'a> {
    let Question { factory, classes, apart, subsumptions, facts, progress, cancellation } = question;
    let Theory { axioms, assertions, .. } = theory;
    Task {
        factory,
        axioms,
        assertions,
        individuals,
        classes,
        apart,
        questions: subsumptions,
        facts,
        progress,
        cancellation,
    }
}

/// Asks only for the superclasses of some classes.
fn classification<'a>(factory: &'a Factory, classes: &'a [Node], cancellation: &'a Cancellation) -> Question<'a> {
    let apart = classes.len();
    Question { factory, classes, apart, subsumptions: &[], facts: Facts::Consistent, progress: None, cancellation }
}
