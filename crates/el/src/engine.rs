//! The engine, which owns the saturation of a theory and takes one question after another.

use std::sync::Arc;

use surnia_owl::task::{Answer, Conflict, Facts, GIVEN_UP, Located, Location, NOTHING, Open, Question, Theory};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::vocabulary::TOP_OBJECT_PROPERTY;

use crate::completion::{complete, first_index, given_up};
use crate::index::Index;
use crate::query::{Queries, Recompile, Unanswered, location};
use crate::{Cancelled, Settings};

/// Answers questions about one theory.
///
/// The first question is compiled with the theory. The engine keeps the saturation with the most classes, and answers
/// later questions from it where it can. Any other question is compiled with the theory again, for a [`Recompile`]
/// reason that is traced.
pub struct Engine {
    theory: Arc<Theory>,
    settings: Settings,
    /// This and the next two depend on the theory alone, and on no expression of a question.
    kept: Option<Queries>,
    conflict: Option<Conflict>,
    /// Whether an index is known to have no gap.
    is_in_el: bool,
    last_recompile: Option<Recompile>,
}

impl Engine {
    /// An engine with the default settings. It does no work before the first question.
    pub fn new(theory: Arc<Theory>) -> Self {
        Self::with_settings(theory, Settings::default())
    }

    /// An engine with other thresholds.
    pub fn with_settings(theory: Arc<Theory>, settings: Settings) -> Self {
        Self { theory, settings, kept: None, conflict: None, is_in_el: false, last_recompile: None }
    }

    /// Why the theory was compiled for the last question, if it was.
    pub fn last_recompile(&self) -> Option<Recompile> {
        self.last_recompile
    }

    /// Answers a question.
    pub fn ask(&mut self, question: Question<'_>) -> Answer {
        self.last_recompile = None;
        match self.ask_kept(question) {
            Ok(answer) => answer,
            Err(Unanswered::Recompile(reason)) => self.compile_and_ask(question, reason),
            Err(cancelled) => {
                self.drop_if_spoilt(&cancelled);
                given_up(None, &self.theory, question)
            }
        }
    }

    /// Answers a question only if some axiom or expression cannot be used in full, which is quick to tell.
    pub fn ask_if_incomplete(&mut self, question: Question<'_>) -> Option<Answer> {
        if self.is_in_el && leaves_no_trace(question) {
            return None;
        }
        if self.kept.as_ref().is_some_and(|kept| !kept.completion.saturation.program.index.gaps.is_empty()) {
            return Some(self.ask(question));
        }
        self.note_recompile(Recompile::NothingKept);
        match self.index(question) {
            Ok(index) if index.gaps.is_empty() => None,
            Ok(index) => Some(self.complete(index, question)),
            Err(Cancelled) => Some(given_up(None, &self.theory, question)),
        }
    }

    /// Places a class expression among the named classes.
    pub fn locate(&mut self, located: Located<'_>) -> Location {
        self.last_recompile = None;
        match self.locate_in_kept(located) {
            Ok(location) => location,
            Err(Unanswered::Recompile(reason)) => self.compile_and_locate(located, reason),
            Err(cancelled) => {
                self.drop_if_spoilt(&cancelled);
                left_open(Location { gaps: vec![GIVEN_UP], ..location(Vec::new(), Vec::new(), located) }, located)
            }
        }
    }

    fn ask_kept(&mut self, question: Question<'_>) -> Result<Answer, Unanswered> {
        if let Some(kept) = &self.kept
            && !self.has_facts(kept, question.facts)
        {
            if kept.listed().len() <= question.classes.len() {
                return Err(Recompile::MoreFacts.into());
            }
            // The classes stay, or questions about them and about individuals would undo each other's work.
            let classes = kept.listed().to_vec();
            self.keep(
                Question { classes: &classes, apart: classes.len(), subsumptions: &[], ..question },
                Recompile::MoreFacts,
            )?;
        }
        if self.conflict.is_some() {
            return Ok(Answer { conflict: self.conflict, ..Answer::default() });
        }
        self.kept.as_mut().ok_or(Recompile::NothingKept)?.ask(question)
    }

    fn locate_in_kept(&mut self, located: Located<'_>) -> Result<Location, Unanswered> {
        if located.expression.tag() == Tag::Class
            && let Some(own) = located.classes.iter().position(|&class| class == located.expression)
        {
            return Ok(location(vec![own as u32], vec![own as u32], located));
        }
        let is_classified = |kept: &Queries| kept.shared_classes(located.classes) == located.classes.len();
        if self.conflict.is_none() && !self.kept.as_ref().is_some_and(is_classified) {
            self.keep(classification(located.classes, located), Recompile::NothingKept)?;
        }
        self.kept.as_mut().ok_or(Recompile::NothingKept)?.locate(located)
    }

    fn has_facts(&self, kept: &Queries, facts: Facts) -> bool {
        facts <= kept.completion.facts || self.theory.individuals.is_empty()
    }

    /// Replaces what is kept by the saturation for a question that leaves no trace, or by a conflict.
    fn keep(&mut self, question: Question<'_>, reason: Recompile) -> Result<(), Cancelled> {
        self.drop_kept();
        if self.compile_and_ask(question, reason).open.is_empty() { Ok(()) } else { Err(Cancelled) }
    }

    fn compile_and_ask(&mut self, question: Question<'_>, reason: Recompile) -> Answer {
        self.note_recompile(reason);
        match self.index(question) {
            Ok(index) => self.complete(index, question),
            Err(Cancelled) => given_up(None, &self.theory, question),
        }
    }

    /// Classifies the expression with the named classes.
    fn compile_and_locate(&mut self, located: Located<'_>, reason: Recompile) -> Location {
        let own = located.classes.len() as u32;
        let classes = [located.classes, &[located.expression]].concat();
        let answer = self.compile_and_ask(classification(&classes, located), reason);
        if answer.conflict.is_some() {
            return location(vec![NOTHING], Vec::new(), located);
        }
        let superclasses = answer.superclasses[own].iter().copied().filter(|&class| class != own).collect();
        let subclasses = (0..own).filter(|&class| answer.superclasses[class].contains(&own)).collect();
        let location = Location { gaps: answer.gaps, ..location(superclasses, subclasses, located) };
        if answer.open.is_empty() { location } else { left_open(location, located) }
    }

    fn note_recompile(&mut self, reason: Recompile) {
        tracing::info!(?reason, "EL compiles the theory with the question");
        self.last_recompile = Some(reason);
    }

    fn index(&mut self, question: Question<'_>) -> Result<Index, Cancelled> {
        crate::poll(question.cancellation)?;
        let index = first_index(&self.theory, question, self.settings)?;
        let has_all_assertions = question.facts > Facts::Consistent || self.theory.individuals.is_empty();
        self.is_in_el |= index.gaps.is_empty() && has_all_assertions;
        Ok(index)
    }

    fn complete(&mut self, index: Index, question: Question<'_>) -> Answer {
        let can_keep = leaves_no_trace(question);
        let replaces = can_keep && self.kept.as_ref().is_none_or(|kept| kept.listed().len() <= question.classes.len());
        if replaces {
            self.drop_kept();
        }
        let (answer, completion) = complete(index, &self.theory, question);
        if can_keep && answer.conflict.is_some() {
            self.conflict = answer.conflict;
            self.drop_kept();
        }
        match completion {
            Some(completion) if replaces => self.kept = Some(Queries::new(completion)),
            unused => drop_in_background(unused),
        }
        answer
    }

    fn drop_if_spoilt(&mut self, unanswered: &Unanswered) {
        if matches!(unanswered, Unanswered::CancelledAndSpoilt) {
            self.drop_kept();
        }
    }

    fn drop_kept(&mut self) {
        drop_in_background(self.kept.take());
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.drop_kept();
    }
}

/// Frees the many small allocations of a saturation on another thread, so that nobody waits for it.
fn drop_in_background(value: Option<impl Send + 'static>) {
    if value.is_some() {
        rayon::spawn(|| drop(value));
    }
}

/// Whether the expressions of a question add no individual, no data range and no gap to the index. The saturation then
/// serves other questions as one of the theory alone would.
fn leaves_no_trace(question: Question<'_>) -> bool {
    fn is_plain(node: Node, factory: &Factory) -> bool {
        match factory.open(node) {
            (Tag::ObjectIntersectionOf | Tag::ObjectSomeValuesFrom, parts) => {
                parts.iter().all(|&it| is_plain(it, factory))
            }
            (Tag::ObjectProperty, _) => node.term() != Some(TOP_OBJECT_PROPERTY),
            (tag, _) => tag == Tag::Class,
        }
    }
    question.expressions().all(|expression| is_plain(expression, question.factory))
}

fn classification<'a>(classes: &'a [Node], located: Located<'a>) -> Question<'a> {
    Question {
        factory: located.factory,
        classes,
        apart: classes.len(),
        subsumptions: &[],
        facts: Facts::Consistent,
        progress: None,
        cancellation: located.cancellation,
    }
}

/// A location that cancelled work has found, with all the rest open.
fn left_open(mut location: Location, located: Located<'_>) -> Location {
    location.open.push(Open::Superclasses(located.expression));
    if located.wants_subclasses {
        let classes = located.classes.iter().filter(|&&class| class != Node::NOTHING);
        location.open.extend(classes.map(|&class| Open::Subclass(class, located.expression)));
    }
    location
}
