//! A small ontology, and all that the tableau says about it as lines of text.

use std::collections::BTreeSet;
use std::sync::Arc;

use surnia_owl::task::{Answer, Facts, NOTHING, Question, Signature, THING, Task, Theory, datum, logical_axioms};
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_tableau::{Engine, Settings};
use surnia_tables::TermId;

use crate::interpretation::Interpretation;

pub struct Problem {
    pub factory: Factory,
    pub ontology: Ontology,
    pub axioms: Vec<Node>,
    pub signature: Signature,
    pub classes: Vec<Node>,
}

fn read(axioms: &str, factory: &mut Factory) -> Ontology {
    let text = format!("Prefix(:=<e:>) Ontology({axioms})");
    let ontology = surnia_functional::read(&text, None, factory, &mut Notes::default());
    ontology.unwrap_or_else(|error| panic!("{error} in {text}"))
}

impl Problem {
    pub fn new(axioms: &str) -> Self {
        let mut factory = Factory::default();
        let ontology = read(axioms, &mut factory);
        let signature = Signature::of(&ontology, &factory);
        let mut classes = vec![Node::THING, Node::NOTHING];
        classes.extend(signature.classes.iter().map(|class| Node::leaf(Tag::Class, TermId(class))));
        Self { axioms: logical_axioms(&ontology), factory, ontology, signature, classes }
    }

    /// Reads a class expression, which makes the factory grow.
    pub fn expression(&mut self, text: &str) -> Node {
        let ontology = read(&format!("SubClassOf({text} owl:Nothing)"), &mut self.factory);
        self.factory.arguments(logical_axioms(&ontology)[0])[0]
    }

    pub fn engine(&self, settings: &Settings) -> Engine {
        let theory = Theory {
            axioms: self.axioms.clone(),
            assertions: self.ontology.assertions.clone(),
            individuals: self.signature.individuals.clone(),
        };
        Engine::new(Arc::new(theory), *settings)
    }

    /// Asks for all that can be said about the named entities.
    pub fn question(&self) -> Question<'_> {
        Question {
            factory: &self.factory,
            classes: &self.classes,
            apart: self.classes.len(),
            subsumptions: &[],
            facts: Facts::All,
            progress: None,
            cancellation: surnia_tables::uncancelled(),
        }
    }

    pub fn answer(&self, settings: &Settings) -> Answer {
        self.answer_for(Facts::All, settings)
    }

    pub fn answer_for(&self, facts: Facts, settings: &Settings) -> Answer {
        self.engine(settings).ask(Question { facts, ..self.question() }, None)
    }

    pub fn task(&self) -> Task<'_> {
        Task {
            factory: &self.factory,
            axioms: &self.axioms,
            assertions: &self.ontology.assertions,
            individuals: &self.signature.individuals,
            classes: &self.classes,
            apart: self.classes.len(),
            questions: &[],
            facts: Facts::All,
            progress: None,
            cancellation: surnia_tables::uncancelled(),
        }
    }

    /// A model found on one thread spares tests on the others, so only with one thread is their count repeatable.
    pub fn answer_on_one_thread(&self, settings: &Settings) -> Answer {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| self.answer(settings))
    }

    pub fn short(&self, term: TermId) -> String {
        let text = self.factory.dictionary.text(term);
        let end = text.strip_prefix("<e:").or_else(|| text.strip_prefix("<http://www.w3.org/2002/07/owl#"));
        end.map_or_else(|| text.to_owned(), |end| end.trim_end_matches('>').to_owned())
    }

    /// `inconsistent`, or lines such as `A < B`, `a : A`, `a = b`, `a r b` and `gap`.
    pub fn facts(&self, settings: &Settings) -> BTreeSet<String> {
        self.lines(&self.answer(settings))
    }

    pub fn lines(&self, answer: &Answer) -> BTreeSet<String> {
        if answer.conflict.is_some() {
            return ["inconsistent".to_owned()].into();
        }
        let class = |index: u32| self.short(self.classes[index as usize].term().unwrap());
        let mut lines: BTreeSet<String> = answer.gaps.iter().map(|_| "gap".to_owned()).collect();
        for sub in (0..self.classes.len() as u32).filter(|&sub| sub != NOTHING) {
            let mut open = vec![sub, THING];
            let mut supers = BTreeSet::new();
            while let Some(next) = open.pop() {
                open.extend(answer.superclasses[next].iter().filter(|&&above| supers.insert(above)));
            }
            let is_shown = |&&sup: &&u32| sup == NOTHING || (sup != sub && !supers.contains(&NOTHING));
            lines.extend(supers.iter().filter(is_shown).map(|&sup| format!("{} < {}", class(sub), class(sup))));
        }
        for group in &answer.groups {
            for &member in &group.members {
                lines.extend(group.types.iter().map(|&index| format!("{} : {}", self.short(member), class(index))));
                let same = answer.equal.names(&member).iter().filter(|&&other| other != member);
                lines.extend(same.map(|&other| format!("{} = {}", self.short(member), self.short(other))));
            }
        }
        lines.extend(self.relations(answer));
        lines
    }

    /// With the asserted ones, and all that follow by equality and the axioms about properties.
    fn relations(&self, answer: &Answer) -> Vec<String> {
        let names: Vec<TermId> = self.signature.individuals.iter().map(TermId).collect();
        let element = |name| names.binary_search(&answer.equal.find(name)).unwrap();
        let mut it = Interpretation::empty(self, names.len());
        let told = self.axioms.iter().map(|&axiom| self.factory.open(axiom)).filter_map(|(tag, parts)| match tag {
            Tag::ObjectPropertyAssertion if parts[0].term().is_none() => {
                Some([parts[2], self.factory.arguments(parts[0])[0], parts[1]])
            }
            Tag::ObjectPropertyAssertion | Tag::DataPropertyAssertion => Some([parts[1], parts[0], parts[2]]),
            _ => None,
        });
        let all = answer.relations.triples().chain(self.ontology.assertions.triples());
        for [subject, property, object] in all.chain(told.map(|nodes| nodes.map(|node| node.term().unwrap()))) {
            if names.contains(&object) {
                it.links.entry(property).or_default().insert((element(subject), element(object)));
            } else if let Some(Ok(value)) = self
                .factory
                .dictionary
                .literals()
                .contains(object.0)
                .then(|| datum(Node::leaf(Tag::Literal, object), &self.factory))
            {
                it.values.insert((property, element(subject), value));
            }
        }
        it.close();
        let named = |element: usize| answer.equal.names(&names[element]).iter().map(|&name| self.short(name));
        let links = it.links.iter().flat_map(|(&property, pairs)| {
            pairs.iter().flat_map(move |&(x, y)| named(y).map(move |to| (property, x, to)))
        });
        let values = it.values.iter().map(|(property, x, value)| (*property, *x, value.to_string()));
        let lines = links
            .chain(values)
            .flat_map(|(property, x, to)| named(x).map(move |from| format!("{from} {} {to}", self.short(property))));
        lines.collect()
    }
}
