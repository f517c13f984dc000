//! The tableau as an engine that is compiled from a theory and then takes questions.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_owl::task::{Answer, Facts, Located, Location, Question, Signature, Task, Theory};

use crate::{Settings, solve};

/// Answers questions about one theory.
pub struct Engine {
    theory: Arc<Theory>,
    settings: Settings,
}

impl Engine {
    /// The theory is compiled on the first question.
    pub fn new(theory: Arc<Theory>, settings: Settings) -> Self {
        Self { theory, settings }
    }

    /// Answers a question. `known` is what another engine has found for it, which is not tested again.
    pub fn ask(&mut self, question: Question<'_>, known: Option<&Answer>) -> Answer {
        let individuals = self.individuals(question);
        let task = Task {
            factory: question.factory,
            axioms: &self.theory.axioms,
            assertions: &self.theory.assertions,
            individuals: &individuals,
            classes: question.classes,
            apart: question.apart,
            questions: question.subsumptions,
            facts: question.facts,
            progress: question.progress,
            cancellation: question.cancellation,
        };
        solve(task, known, &self.settings)
    }

    /// Finds the place of a class expression in a taxonomy of the theory, which must be consistent.
    pub fn locate(&mut self, located: Located<'_>) -> Location {
        let mut classes = located.classes.to_vec();
        let index = classes.iter().position(|&class| class == located.expression).unwrap_or(classes.len());
        if index == classes.len() {
            classes.push(located.expression);
        }
        let question = Question {
            factory: located.factory,
            classes: &classes,
            apart: classes.len(),
            subsumptions: &[],
            facts: Facts::Consistent,
            progress: None,
            cancellation: located.cancellation,
        };
        let answer = self.ask(question, None);
        let taxonomy = surnia_owl::taxonomy::Taxonomy::new(&answer.superclasses);
        let ancestors = taxonomy.ancestors(taxonomy.nodes.clone());
        let is_below = |sub: usize, sup: usize| {
            let (lower, upper) = (taxonomy.nodes[sub], taxonomy.nodes[sup]);
            lower == upper || lower == surnia_owl::taxonomy::BOTTOM || ancestors[sub].contains(&upper)
        };
        let named = 0..located.classes.len();
        Location {
            superclasses: named.clone().filter(|&class| is_below(index, class)).map(|class| class as u32).collect(),
            subclasses: named.filter(|&class| is_below(class, index)).map(|class| class as u32).collect(),
            gaps: answer.gaps,
            open: answer.open,
            tests: answer.tests,
        }
    }

    /// The individuals of the theory and of the question.
    fn individuals(&self, question: Question<'_>) -> RoaringBitmap {
        let sides = question.subsumptions.iter().flat_map(|&(sub, sup)| [sub, sup]);
        let mut signature = Signature::default();
        signature.add(question.classes.iter().copied().chain(sides), question.factory);
        &self.theory.individuals | signature.individuals
    }
}
