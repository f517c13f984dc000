//! The engine, which takes one question after another.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Facts, Located, Location, Question, Signature, Task, Theory};

use crate::closure::{saturate, saturate_if_incomplete};

/// Answers questions about one theory.
pub struct Engine {
    theory: Arc<Theory>,
}

impl Engine {
    /// An engine that compiles the theory on the first question.
    pub fn new(theory: Arc<Theory>) -> Self {
        Self { theory }
    }

    /// Answers a question.
    pub fn ask(&mut self, question: Question<'_>) -> Answer {
        saturate(self.task(question, &self.individuals(question)))
    }

    /// Answers a question only if some axiom or expression cannot be used in full, which is quick to tell.
    pub fn ask_if_incomplete(&mut self, question: Question<'_>) -> Option<Answer> {
        saturate_if_incomplete(self.task(question, &self.individuals(question)))
    }

    /// Places a class expression among the named classes.
    pub fn locate(&mut self, located: Located<'_>) -> Location {
        let mut classes = located.classes.to_vec();
        let own = classes.iter().position(|&class| class == located.expression).unwrap_or(classes.len()) as u32;
        if own as usize == classes.len() {
            classes.push(located.expression);
        }
        let answer = self.ask(Question {
            factory: located.factory,
            classes: &classes,
            apart: classes.len(),
            subsumptions: &[],
            facts: Facts::Consistent,
            progress: None,
            cancellation: located.cancellation,
        });
        let mut location = Location { gaps: answer.gaps, open: answer.open, ..Location::default() };
        if answer.conflict.is_some() {
            location.superclasses.push(surnia_owl::task::NOTHING);
            return location;
        }
        let taxonomy = surnia_owl::taxonomy::Taxonomy::new(&answer.superclasses);
        let node = taxonomy.nodes[own as usize];
        let named = |nodes: &[u32]| {
            let members = nodes.iter().chain([&node]).flat_map(|&node| &taxonomy.members[node]).copied();
            members.filter(|&class| (class as usize) < located.classes.len()).collect()
        };
        location.superclasses = named(&taxonomy.parents[node]);
        if located.wants_subclasses {
            location.subclasses = named(&taxonomy.children()[node]);
        }
        location
    }

    fn individuals(&self, question: Question<'_>) -> RoaringBitmap {
        let asked = question.subsumptions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        let expressions = question.classes.iter().copied().chain(asked).filter(|node| !node.tag().is_leaf());
        let mut signature = Signature::default();
        signature.add(expressions, question.factory);
        signature.individuals | &self.theory.individuals
    }

    fn task<'a>(&'a self, question: Question<'a>, individuals: &'a RoaringBitmap) -> Task<'a> {
        Task {
            factory: question.factory,
            axioms: &self.theory.axioms,
            assertions: &self.theory.assertions,
            individuals,
            classes: question.classes,
            apart: question.apart,
            questions: question.subsumptions,
            facts: question.facts,
            progress: question.progress,
            cancellation: question.cancellation,
        }
    }
}
