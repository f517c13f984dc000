//! An ontology in functional syntax, and the engine's answer about it in names.

use std::collections::BTreeSet;
use std::sync::Arc;

use surnia_el::{Engine, Settings};
use surnia_owl::task::{Answer, Facts, NOTHING, Question, Signature, THING, Theory, logical_axioms};
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_tables::TermId;

pub struct Problem {
    pub factory: Factory,
    pub ontology: Ontology,
    pub signature: Signature,
    pub classes: Vec<Node>,
    pub questions: Vec<(Node, Node)>,
}

pub fn read(axioms: &str, factory: &mut Factory) -> Ontology {
    let text = format!("Prefix(:=<e:>) Ontology({axioms})");
    surnia_functional::read(&text, None, factory, &mut Notes::default()).unwrap_or_else(|it| panic!("{it} in {text}"))
}

impl Problem {
    /// The questions are `SubClassOf` axioms.
    pub fn new(axioms: &str, questions: &[&str]) -> Self {
        let mut factory = Factory::default();
        let ontology = read(axioms, &mut factory);
        let mut signature = Signature::of(&ontology, &factory);
        let named = signature.classes.iter().map(|class| Node::leaf(Tag::Class, TermId(class)));
        let classes = [Node::THING, Node::NOTHING].into_iter().chain(named).collect();
        let questions: Vec<_> = questions.iter().map(|question| read(question, &mut factory).axioms[0].body).collect();
        signature.add(questions.iter().copied(), &factory);
        let questions = questions.iter().map(|&it| factory.arguments(it)).map(|parts| (parts[0], parts[1])).collect();
        Self { factory, ontology, signature, classes, questions }
    }

    pub fn engine(&self, settings: Settings) -> Engine {
        let axioms = logical_axioms(&self.ontology);
        let individuals = Signature::of(&self.ontology, &self.factory).individuals;
        Engine::with_settings(
            Arc::new(Theory { axioms, assertions: self.ontology.assertions.clone(), individuals }),
            settings,
        )
    }

    pub fn question(&self, facts: Facts) -> Question<'_> {
        Question {
            factory: &self.factory,
            classes: &self.classes,
            apart: self.classes.len(),
            subsumptions: &self.questions,
            facts,
            progress: None,
            cancellation: surnia_tables::uncancelled(),
        }
    }

    pub fn answer(&self, facts: Facts) -> Answer {
        self.engine(Settings::default()).ask(self.question(facts))
    }

    /// The two sides of a `SubClassOf` axiom.
    pub fn sides(&mut self, axiom: &str) -> (Node, Node) {
        let axiom = read(axiom, &mut self.factory).axioms[0].body;
        (self.factory.arguments(axiom)[0], self.factory.arguments(axiom)[1])
    }

    /// A term as it is written in the tests.
    pub fn name(&self, term: TermId) -> String {
        let text = self.factory.dictionary.text(term);
        let local = text.strip_prefix("<e:").map(|rest| format!(":{}", rest.trim_end_matches('>')));
        local.unwrap_or_else(|| surnia_tables::vocabulary::abbreviate(text).to_string())
    }

    /// The names of some classes and of all above them, without `owl:Thing`, or else `owl:Nothing` alone.
    pub fn above(&self, answer: &Answer, start: &[u32]) -> BTreeSet<String> {
        let mut open = [start, &[THING]].concat();
        let mut seen = BTreeSet::new();
        while let Some(class) = open.pop() {
            if seen.insert(class) {
                open.extend(&answer.superclasses[class]);
            }
        }
        if seen.contains(&NOTHING) {
            seen = [NOTHING].into();
        }
        seen.remove(&THING);
        seen.into_iter().map(|class| self.name(self.classes[class as usize].term().unwrap())).collect()
    }

    /// Lines such as `:A < :B`, `:a a :A`, `:a = :b` and `:a :r :b`, or the one line `inconsistent`.
    pub fn lines(&self, answer: &Answer) -> BTreeSet<String> {
        if answer.conflict.is_some() {
            return ["inconsistent".into()].into();
        }
        let mut lines = BTreeSet::new();
        for (class, index) in self.classes.iter().zip(0..).filter(|&(_, index)| index != NOTHING) {
            let sub = self.name(class.term().unwrap());
            let above = self.above(answer, &[index]).into_iter().filter(|sup| *sup != sub);
            lines.extend(above.map(|sup| format!("{sub} < {sup}")));
        }
        for group in &answer.groups {
            for class in self.above(answer, &group.types) {
                lines.extend(group.members.iter().map(|&member| format!("{} a {class}", self.name(member))));
            }
        }
        for names in answer.equal.sets().into_values() {
            let pairs = names.iter().flat_map(|&a| names.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b);
            lines.extend(pairs.map(|(a, b)| format!("{} = {}", self.name(a), self.name(b))));
        }
        lines.extend(answer.relations.triples().map(|triple| triple.map(|term| self.name(term)).join(" ")));
        lines
    }
}
