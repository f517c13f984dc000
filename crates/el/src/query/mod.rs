//! Later questions, answered from a completion without changing its index.
//!
//! A positive expression becomes a tree of temporary contexts, whose roots are indexed concepts. They are saturated in
//! a trial, so nothing of them stays. A negative expression is evaluated in the canonical [model](Model).

mod automaton;
mod expression;
mod model;

use hashbrown::HashSet;
use surnia_owl::task::{Answer, Facts, Gap, Located, Location, NOTHING, Question, THING};
use surnia_owl::{Node, taxonomy};
use surnia_tables::{Cancellation, Lists};

use self::automaton::Property;
use self::expression::{Condition, Element, Translator};
use self::model::{Evaluator, Extension, Model};
use crate::completion::{Completion, missing_ranges, remove_repeats, say_something_of_a_nominal};
use crate::ids::{BOTTOM, Concept, Set};
use crate::index::Shape;
use crate::{Cancelled, poll};

/// Why a question must be compiled with the theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recompile {
    /// There is no saturation yet.
    NothingKept,
    /// It wants more about the individuals than was found.
    MoreFacts,
    /// It has many classes that are not classified, or many or large expressions.
    LargeQuestion,
    /// An expression has an individual.
    Nominal,
    /// An expression has `ObjectHasSelf`.
    SelfRestriction,
    /// An expression has a restriction on a data property that the index lacks.
    DataRestriction,
    /// An expression or a chain has the top property.
    TopProperty,
    /// The chains below a property are not regular.
    IrregularChains,
    /// An expression follows property assertions that no axiom depends on.
    OmittedAssertions,
    /// An expression, or a class that may be below it, says something of an individual.
    NeedsTrial,
}

/// Why there is no answer from a completion.
pub(crate) enum Unanswered {
    Recompile(Recompile),
    Cancelled,
    /// Cancelled at a moment that leaves the completion unfinished.
    CancelledAndSpoilt,
}

impl From<Recompile> for Unanswered {
    fn from(reason: Recompile) -> Self {
        Self::Recompile(reason)
    }
}

impl From<Cancelled> for Unanswered {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// What is left of [`Settings::largest_query`](crate::Settings::largest_query).
struct Budget(usize);

impl Budget {
    fn spend(&mut self) -> Result<(), Recompile> {
        self.0 = self.0.checked_sub(1).ok_or(Recompile::LargeQuestion)?;
        Ok(())
    }
}

/// A completion that is kept for later questions.
pub(crate) struct Queries {
    pub completion: Completion,
    /// Made for the first negative expression other than `owl:Nothing`.
    model: Option<Model>,
}

/// What was found about the expressions of a question.
struct Solution {
    elements: Vec<Element>,
    /// Those of each element. A root has `owl:Nothing` if its expression is unsatisfiable.
    subsumers: Vec<Set<Concept>>,
    /// That of each condition, or `None` for `owl:Nothing`.
    extensions: Vec<Option<Extension>>,
    gaps: Vec<Gap>,
}

impl Solution {
    fn holds(&self, root: usize, condition: usize) -> bool {
        self.subsumers[root].contains(BOTTOM)
            || self.extensions[condition].as_ref().is_some_and(|it| it.has_element(root))
    }

    /// Those of the first `count` listed classes that a condition subsumes, but for some unsatisfiable ones.
    fn subclasses(&self, condition: usize, count: usize) -> impl Iterator<Item = u32> {
        self.extensions[condition].iter().flat_map(move |extension| extension.among_first(count))
    }
}

impl Queries {
    pub fn new(completion: Completion) -> Self {
        Self { completion, model: None }
    }

    pub fn listed(&self) -> &[Node] {
        &self.completion.saturation.program.index.listed
    }

    /// How many of some classes, from the first on, are the listed ones.
    pub fn shared_classes(&self, classes: &[Node]) -> usize {
        classes.iter().zip(self.listed()).take_while(|(asked, listed)| asked == listed).count()
    }

    /// The question's classes past the shared ones are new expressions. It must not want more facts than there are.
    pub fn ask(&mut self, question: Question<'_>) -> Result<Answer, Unanswered> {
        let program = self.completion.saturation.program.clone();
        let shared = self.shared_classes(question.classes);
        let new_classes = &question.classes[shared..];
        // The new classes before the probes must be compared with the shared ones and the individuals.
        let compared = question.apart.saturating_sub(shared);
        let mut translator = Translator::new(&program.index, question.factory);
        let mut roots = Vec::new();
        let mut conditions = Vec::new();
        for (sub, sup) in new_classes.iter().map(|&class| (class, class)).chain(question.subsumptions.iter().copied()) {
            roots.push(translator.positive(sub)?);
            conditions.push(translator.negative(sup)?);
        }
        if compared > 0 {
            self.check_subclasses(shared)?;
        }
        if question.facts >= Facts::Types {
            if compared > 0 && translator.follows_omitted_assertions {
                return Err(Recompile::OmittedAssertions.into());
            }
            // An individual that only occurs in an expression outside EL needs a group too.
            if !question.individuals().is_empty() {
                return Err(Recompile::Nominal.into());
            }
        }
        let solution = self.solve(translator, &conditions, question.cancellation)?;

        let mut answer = self.completion.individuals(question.facts);
        let number = |new_class: usize| (shared + new_class) as u32;
        for (group, block) in answer.groups.iter_mut().zip(&program.index.blocks) {
            group.types = self.among_first(shared, &group.types);
            let has_type = |&class: &usize| solution.extensions[class].as_ref().is_some_and(|it| it.has(block.concept));
            group.types.extend((0..compared).filter(has_type).map(number));
        }
        let mut edges = Vec::new();
        for class in 0..shared as u32 {
            self.for_each_among_first(shared, &self.completion.superclasses[class], |sup| edges.push((class, sup)));
        }
        for (class, &root) in roots[..new_classes.len()].iter().enumerate() {
            edges.extend(self.superclasses(&solution, root, shared).into_iter().map(|sup| (number(class), sup)));
            let new_superclasses = (0..new_classes.len()).filter(|&other| solution.holds(root, other));
            edges.extend(new_superclasses.map(|other| (number(class), number(other))));
            if class < compared {
                edges.extend(solution.subclasses(class, shared).map(|sub| (sub, number(class))));
            }
        }
        answer.superclasses = Lists::new(question.classes.len(), &edges);
        answer.holds = (new_classes.len()..roots.len()).map(|pair| solution.holds(roots[pair], pair)).collect();
        answer.gaps = solution.gaps;
        Ok(answer)
    }

    /// The listed classes must start with the located ones.
    pub fn locate(&mut self, located: Located<'_>) -> Result<Location, Unanswered> {
        let program = self.completion.saturation.program.clone();
        let count = located.classes.len();
        let mut translator = Translator::new(&program.index, located.factory);
        let root = translator.positive(located.expression)?;
        let mut condition = Condition::Nothing;
        if located.wants_subclasses {
            self.check_subclasses(count)?;
            condition = translator.negative(located.expression)?;
        }
        let solution = self.solve(translator, &[condition], located.cancellation)?;
        let superclasses = self.superclasses(&solution, root, count);
        let subclasses = solution.subclasses(0, count).collect();
        Ok(Location { gaps: solution.gaps, ..location(superclasses, subclasses, located) })
    }

    /// The model lacks what a trial concludes, so it may miss subclasses. `owl:Thing` needs no trial.
    fn check_subclasses(&self, classes: usize) -> Result<(), Recompile> {
        if classes > 2 && !self.completion.tried.is_empty() { Err(Recompile::NeedsTrial) } else { Ok(()) }
    }

    fn solve(
        &mut self,
        translator: Translator<'_>,
        conditions: &[Condition],
        cancellation: &Cancellation,
    ) -> Result<Solution, Unanswered> {
        let program = self.completion.saturation.program.clone();
        let index = &program.index;
        let Translator { elements, gaps, follows_omitted_assertions, .. } = translator;
        let mut solution = Solution { elements, subsumers: Vec::new(), extensions: Vec::new(), gaps };
        if !solution.elements.is_empty() {
            if index.roles.from_hub.is_some() {
                return Err(Recompile::TopProperty.into());
            }
            if index.has_nominals && follows_omitted_assertions {
                return Err(Recompile::OmittedAssertions.into());
            }
            self.completion.make_total(cancellation).map_err(|Cancelled| Unanswered::CancelledAndSpoilt)?;
            self.saturate_elements(&mut solution, cancellation)?;
        }
        solution.gaps.extend(&self.completion.gaps);
        remove_repeats(&mut solution.gaps);

        let Solution { elements, subsumers, extensions, .. } = &mut solution;
        extensions.resize_with(conditions.len(), || None);
        let is_nothing = |condition: &Condition| matches!(condition, Condition::Nothing);
        if conditions.iter().all(is_nothing) && elements.iter().all(|element| element.complements.is_empty()) {
            return Ok(solution);
        }
        let model = self.model.get_or_insert_with(|| Model::new(&mut self.completion.saturation));
        let evaluator = Evaluator::new(model, index, elements, subsumers);
        for (extension, condition) in extensions.iter_mut().zip(conditions) {
            poll(cancellation)?;
            *extension = Some(evaluator.extension(condition));
        }
        // All that follows from a complement is a clash.
        for (number, element) in elements.iter().enumerate() {
            if element.complements.iter().any(|complement| evaluator.extension(complement).has_element(number)) {
                subsumers[element.root].insert(BOTTOM);
            }
        }
        Ok(solution)
    }

    /// Finds the subsumers of the elements.
    ///
    /// Conclusions pass only against links and from parents to children, so the new contexts change no other, unless
    /// an instance of them says something of a nominal. One that has a nominal itself may say more than its roots do.
    fn saturate_elements(&mut self, solution: &mut Solution, cancellation: &Cancellation) -> Result<(), Unanswered> {
        let Solution { elements, subsumers, gaps, .. } = solution;
        self.completion.saturation.trial(|saturation| {
            let checked = saturation.findings.unchecked_ranges.len();
            let contexts: Vec<_> =
                elements.iter().map(|element| saturation.start_temporary(&element.concepts)).collect();
            for (element, &target) in elements.iter().zip(&contexts) {
                if let Some((source, Property::Indexed(role))) = element.predecessor {
                    saturation.add_link(contexts[source], role, target);
                }
            }
            saturation.run(cancellation)?;
            subsumers.extend(contexts.iter().map(|&context| saturation.state(context).subsumers.clone()));
            let index = &saturation.program.index;
            let is_nominal = |concept| matches!(index.concepts.shape(concept), Shape::Nominal(_));
            let has_nominal = index.has_nominals && subsumers.iter().flat_map(Set::iter).any(is_nominal);
            if has_nominal || say_something_of_a_nominal(saturation, &contexts) {
                return Err(Unanswered::Recompile(Recompile::NeedsTrial));
            }
            gaps.extend(missing_ranges(saturation, checked));
            Ok(())
        })?;
        // R⊥, for the links of fresh properties too.
        for (number, element) in elements.iter().enumerate() {
            if subsumers[number].contains(BOTTOM) {
                subsumers[element.root].insert(BOTTOM);
            }
        }
        Ok(())
    }

    /// Some superclasses of an element among the first `count` listed classes. The others are above these.
    fn superclasses(&self, solution: &Solution, element: usize, count: usize) -> Vec<u32> {
        let program = &self.completion.saturation.program;
        let mut told = Vec::new();
        for &concept in &solution.elements[element].concepts {
            if program.is_listed(concept) {
                told.push(concept);
            } else {
                told.extend(program.nearest_listed.above(concept));
            }
        }
        self.among_first(count, &program.listed_subsumers(&told, &solution.subsumers[element]))
    }

    fn among_first(&self, count: usize, classes: &[u32]) -> Vec<u32> {
        let mut found = Vec::new();
        self.for_each_among_first(count, classes, |class| found.push(class));
        found
    }

    /// Shows `visit` some listed classes, with their superclasses in place of those that are not among the first `count`.
    fn for_each_among_first(&self, count: usize, classes: &[u32], mut visit: impl FnMut(u32)) {
        let mut seen = HashSet::new();
        let mut todo = Vec::new();
        let mut next = classes;
        loop {
            for &class in next {
                if (class as usize) < count {
                    visit(class);
                } else if seen.insert(class) {
                    todo.push(class);
                }
            }
            let Some(class) = todo.pop() else { return };
            next = &self.completion.superclasses[class];
        }
    }
}

/// The location of an expression, from some of its superclasses and subclasses that imply the others.
pub(crate) fn location(mut superclasses: Vec<u32>, mut subclasses: Vec<u32>, located: Located<'_>) -> Location {
    let taxonomy = located.taxonomy;
    let node = |class: &u32| taxonomy.nodes[*class as usize];
    if superclasses.iter().any(|class| node(class) == taxonomy::BOTTOM) {
        superclasses = vec![NOTHING];
    }
    superclasses.push(THING);
    superclasses.sort_unstable();
    superclasses.dedup();
    if !located.wants_subclasses {
        return Location { superclasses, ..Location::default() };
    }
    let mut is_below = fixedbitset::FixedBitSet::with_capacity(taxonomy.parents.len());
    is_below.extend(subclasses.iter().map(|class| node(class) as usize));
    let has_parent_below = |class: &u32| taxonomy.parents[node(class)].iter().any(|&it| is_below.contains(it as usize));
    subclasses.retain(|class| node(class) != taxonomy::BOTTOM && !has_parent_below(class));
    if subclasses.is_empty() {
        subclasses.push(NOTHING);
    }
    Location { superclasses, subclasses, ..Location::default() }
}
