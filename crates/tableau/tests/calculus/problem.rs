//! A small ontology, and all that the tableau says about it as lines of text.

use std::collections::BTreeSet;

use surnia_owl::task::{Answer, Facts, NOTHING, Signature, THING, Task, datum, logical_axioms};
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_tableau::Settings;
use surnia_tables::TermId;

use crate::interpretation::Interpretation;

pub struct Problem {
    pub factory: Factory,
    pub ontology: Ontology,
    pub axioms: Vec<Node>,
    pub signature: Signature,
    pub classes: Vec<Node>,
}

impl Problem {
    pub fn new(axioms: &str) -> Self {
        let (text, mut factory) = (format!("Prefix(:=<e:>) Ontology({axioms})"), Factory::default());
        let ontology = surnia_functional::read(&text, None, &mut factory, &mut Notes::default());
        let ontology = ontology.unwrap_or_else(|error| panic!("{error} in {text}"));
        let signature = Signature::of(&ontology, &factory);
        let mut classes = vec![Node::THING, Node::NOTHING];
        classes.extend(signature.classes.iter().map(|class| Node::leaf(Tag::Class, TermId(class))));
        Self { axioms: logical_axioms(&ontology), factory, ontology, signature, classes }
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
        pool.install(|| surnia_tableau::solve(self.task(), None, settings))
    }

    pub fn short(&self, term: TermId) -> String {
        let text = self.factory.dictionary.text(term);
        let end = text.strip_prefix("<e:").or_else(|| text.strip_prefix("<http://www.w3.org/2002/07/owl#"));
        end.map_or_else(|| text.to_owned(), |end| end.trim_end_matches('>').to_owned())
    }

    /// `inconsistent`, or lines such as `A < B`, `a : A`, `a = b`, `a r b` and `gap`.
    pub fn facts(&self, settings: &Settings) -> BTreeSet<String> {
        self.lines(&surnia_tableau::solve(self.task(), None, settings))
    }

    pub fn lines(&self, answer: &Answer) -> BTreeSet<String> {
        if answer.conflict.is_some() {
            return ["inconsistent".to_owned()].into();
        }
        let class = |place: u32| self.short(self.classes[place as usize].term().unwrap());
        let mut lines: BTreeSet<String> = answer.gaps.iter().map(|_| "gap".to_owned()).collect();
        for sub in (0..self.classes.len() as u32).filter(|&sub| sub != NOTHING) {
            let (mut open, mut supers) = (vec![sub, THING], BTreeSet::new());
            while let Some(next) = open.pop() {
                open.extend(answer.superclasses[next].iter().filter(|&&above| supers.insert(above)));
            }
            let is_shown = |&&sup: &&u32| sup == NOTHING || (sup != sub && !supers.contains(&NOTHING));
            lines.extend(supers.iter().filter(is_shown).map(|&sup| format!("{} < {}", class(sub), class(sup))));
        }
        for group in &answer.groups {
            for &member in &group.members {
                lines.extend(group.types.iter().map(|&place| format!("{} : {}", self.short(member), class(place))));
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
