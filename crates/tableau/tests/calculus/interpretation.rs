//! The direct semantics on a finite interpretation. It shares no code with the tableau.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use surnia_datatypes::ranges::Datum;
use surnia_owl::task::{datum, value_set};
use surnia_owl::{Node, Tag};
use surnia_tableau::Model;
use surnia_tables::{TermId, text, vocabulary};

use crate::problem::Problem;

type Pairs = BTreeSet<(usize, usize)>;

pub struct Interpretation<'a> {
    pub problem: &'a Problem,
    pub size: usize,
    pub names: BTreeMap<TermId, usize>,
    pub members: BTreeSet<(TermId, usize)>,
    pub links: BTreeMap<TermId, Pairs>,
    pub values: HashSet<(TermId, usize, Datum)>,
}

pub fn read_value(turtle: &str) -> Datum {
    let xsd = |name| format!("http://www.w3.org/2001/XMLSchema#{name}");
    let full =
        turtle.rsplit_once("^^xsd:").map_or(turtle.to_owned(), |(form, name)| format!("{form}^^<{}>", xsd(name)));
    let read = match text::literal(&full) {
        Some(parts) => Datum::read(&parts.lexical, parts.datatype, parts.language),
        None => Datum::read(turtle, &xsd(if turtle.ends_with('e') { "boolean" } else { "decimal" }), None),
    };
    read.unwrap_or_else(|_| panic!("{turtle}"))
}

impl<'a> Interpretation<'a> {
    pub fn empty(problem: &'a Problem, size: usize) -> Self {
        Self {
            problem,
            size,
            names: BTreeMap::new(),
            members: BTreeSet::new(),
            links: BTreeMap::new(),
            values: HashSet::new(),
        }
    }

    /// The model with the links that the axioms about properties imply.
    pub fn of(problem: &'a Problem, model: &Model) -> Self {
        let mut it = Self::empty(problem, model.elements.len());
        for (index, element) in model.elements.iter().enumerate() {
            it.names.extend(element.names.iter().map(|&name| (name, index)));
            it.members.extend(element.classes.iter().map(|&class| (class, index)));
            it.values.extend(element.values.iter().map(|(property, value)| (*property, index, read_value(value))));
        }
        for link in &model.links {
            it.links.entry(link.property).or_default().insert((link.from as usize, link.to as usize));
        }
        it.close();
        it
    }

    pub fn close(&mut self) {
        let factory = &self.problem.factory;
        loop {
            let before = (self.links.clone(), self.values.len());
            for &axiom in &self.problem.axioms {
                let (tag, parts) = factory.open(axiom);
                if tag == Tag::SubDataPropertyOf {
                    let below = self.values.iter().filter(|value| Some(value.0) == parts[0].term());
                    let raised: Vec<_> =
                        below.map(|value| (parts[1].term().unwrap(), value.1, value.2.clone())).collect();
                    self.values.extend(raised);
                } else if let Some((pairs, role)) = self.inclusion(axiom) {
                    let name = role.term().or_else(|| factory.arguments(role)[0].term()).unwrap();
                    let turned = pairs.into_iter().map(|(x, y)| if role.term().is_some() { (x, y) } else { (y, x) });
                    self.links.entry(name).or_default().extend(turned);
                }
            }
            if before == (self.links.clone(), self.values.len()) {
                return;
            }
        }
    }

    /// The pairs that an axiom says are in a property.
    fn inclusion(&self, axiom: Node) -> Option<(Pairs, Node)> {
        let (tag, parts) = self.problem.factory.open(axiom);
        Some(match tag {
            Tag::SubObjectPropertyOf => (self.pairs(parts[0]), parts[1]),
            Tag::TransitiveObjectProperty => (self.compose(&[parts[0], parts[0]]), parts[0]),
            Tag::SymmetricObjectProperty => (self.pairs(parts[0]).into_iter().map(|(x, y)| (y, x)).collect(), parts[0]),
            _ => return None,
        })
    }

    fn compose(&self, links: &[Node]) -> Pairs {
        let join = |left: Pairs, right: Pairs| {
            left.iter().flat_map(|&(x, y)| right.range((y, 0)..(y + 1, 0)).map(move |pair| (x, pair.1))).collect()
        };
        links.iter().map(|&link| self.pairs(link)).reduce(join).unwrap()
    }

    fn pairs(&self, role: Node) -> Pairs {
        match (role.term(), self.problem.factory.open(role)) {
            (Some(vocabulary::TOP_OBJECT_PROPERTY), _) => {
                (0..self.size * self.size).map(|n| (n / self.size, n % self.size)).collect()
            }
            (Some(name), _) => self.links.get(&name).cloned().unwrap_or_default(),
            (_, (Tag::ObjectInverseOf, parts)) => self.pairs(parts[0]).into_iter().map(|(x, y)| (y, x)).collect(),
            (_, (_, links)) => self.compose(links),
        }
    }

    fn element(&self, individual: Node) -> usize {
        self.names[&individual.term().unwrap()]
    }

    fn data(&self, property: Node, x: usize) -> impl Iterator<Item = &Datum> {
        self.values.iter().filter(move |value| Some(value.0) == property.term() && value.1 == x).map(|value| &value.2)
    }

    /// For each neighbour of an element, whether it is in the filler.
    fn neighbours(&self, parts: &[Node], x: usize) -> Vec<bool> {
        if parts[0].tag() == Tag::DataProperty {
            let range = parts.get(1).map(|&range| value_set(range, &self.problem.factory).unwrap());
            return self
                .data(parts[0], x)
                .map(|value| range.as_ref().is_none_or(|range| range.contains(value)))
                .collect();
        }
        self.pairs(parts[0])
            .range((x, 0)..(x + 1, 0))
            .map(|pair| parts.get(1).is_none_or(|&class| self.is_in(class, pair.1)))
            .collect()
    }

    pub fn is_in(&self, class: Node, x: usize) -> bool {
        let (tag, parts) = self.problem.factory.open(class);
        match tag {
            Tag::Class => class == Node::THING || self.members.contains(&(class.term().unwrap(), x)),
            Tag::ObjectIntersectionOf => parts.iter().all(|&part| self.is_in(part, x)),
            Tag::ObjectUnionOf => parts.iter().any(|&part| self.is_in(part, x)),
            Tag::ObjectComplementOf => !self.is_in(parts[0], x),
            Tag::ObjectOneOf => parts.iter().any(|&part| self.element(part) == x),
            Tag::ObjectHasValue => self.pairs(parts[0]).contains(&(x, self.element(parts[1]))),
            Tag::ObjectHasSelf => self.pairs(parts[0]).contains(&(x, x)),
            Tag::ObjectSomeValuesFrom | Tag::DataSomeValuesFrom => self.neighbours(parts, x).contains(&true),
            Tag::ObjectAllValuesFrom | Tag::DataAllValuesFrom => !self.neighbours(parts, x).contains(&false),
            _ => {
                let count = self.neighbours(&parts[1..], x).into_iter().filter(|&is_in| is_in).count() as u32;
                let bound = parts[0].as_number().unwrap();
                count == bound || tag.name().contains(if count > bound { "Min" } else { "Max" })
            }
        }
    }

    fn has_key(&self, parts: &[Node]) -> bool {
        let named: BTreeSet<usize> = self.names.values().copied().collect();
        let share = |property: Node, x, y| {
            let pairs = self.pairs(property);
            named.iter().any(|&z| pairs.contains(&(x, z)) && pairs.contains(&(y, z)))
                || self.data(property, x).any(|value| self.data(property, y).any(|other| value == other))
        };
        let keyed: Vec<usize> = named.iter().copied().filter(|&x| self.is_in(parts[0], x)).collect();
        keyed
            .iter()
            .all(|&x| keyed.iter().all(|&y| x == y || !parts[1..].iter().all(|&property| share(property, x, y))))
    }

    pub fn satisfies(&self, axiom: Node) -> bool {
        let (tag, parts) = self.problem.factory.open(axiom);
        let mut all = 0..self.size;
        let linked = || self.pairs(parts[0]).contains(&(self.element(parts[1]), self.element(parts[2])));
        match tag {
            Tag::SubClassOf => all.all(|x| !self.is_in(parts[0], x) || self.is_in(parts[1], x)),
            Tag::EquivalentClasses => all.all(|x| self.is_in(parts[0], x) == self.is_in(parts[1], x)),
            Tag::DisjointClasses => all.all(|x| !self.is_in(parts[0], x) || !self.is_in(parts[1], x)),
            Tag::ClassAssertion => self.is_in(parts[0], self.element(parts[1])),
            Tag::ObjectPropertyAssertion => linked(),
            Tag::NegativeObjectPropertyAssertion => !linked(),
            Tag::DataPropertyAssertion => self
                .data(parts[0], self.element(parts[1]))
                .any(|value| *value == datum(parts[2], &self.problem.factory).unwrap()),
            Tag::SameIndividual => self.element(parts[0]) == self.element(parts[1]),
            Tag::DifferentIndividuals => self.element(parts[0]) != self.element(parts[1]),
            Tag::ObjectPropertyDomain => self.pairs(parts[0]).iter().all(|pair| self.is_in(parts[1], pair.0)),
            Tag::ObjectPropertyRange => self.pairs(parts[0]).iter().all(|pair| self.is_in(parts[1], pair.1)),
            Tag::FunctionalObjectProperty | Tag::FunctionalDataProperty => {
                all.all(|x| self.neighbours(parts, x).len() < 2)
            }
            Tag::ReflexiveObjectProperty => all.all(|x| self.pairs(parts[0]).contains(&(x, x))),
            Tag::IrreflexiveObjectProperty => self.pairs(parts[0]).iter().all(|(x, y)| x != y),
            Tag::AsymmetricObjectProperty => {
                self.pairs(parts[0]).iter().all(|&(x, y)| !self.pairs(parts[0]).contains(&(y, x)))
            }
            Tag::DisjointObjectProperties => self.pairs(parts[0]).is_disjoint(&self.pairs(parts[1])),
            Tag::SubDataPropertyOf => {
                all.all(|x| self.data(parts[0], x).all(|value| self.data(parts[1], x).any(|other| value == other)))
            }
            Tag::DisjointDataProperties => {
                all.all(|x| self.data(parts[0], x).all(|value| self.data(parts[1], x).all(|other| value != other)))
            }
            Tag::HasKey => self.has_key(parts),
            _ => self.inclusion(axiom).map(|(pairs, role)| pairs.is_subset(&self.pairs(role))).unwrap(),
        }
    }

    /// Whether it satisfies the axioms and the plain assertions.
    pub fn is_model(&self) -> bool {
        let problem = self.problem;
        let holds = |[subject, predicate, object]: [TermId; 3]| match self.names.get(&object) {
            _ if predicate == vocabulary::TYPE => self.is_in(Node::leaf(Tag::Class, object), self.names[&subject]),
            Some(&to) => self.pairs(Node::leaf(Tag::ObjectProperty, predicate)).contains(&(self.names[&subject], to)),
            None => self.values.contains(&(
                predicate,
                self.names[&subject],
                read_value(problem.factory.dictionary.text(object)),
            )),
        };
        problem.axioms.iter().all(|&axiom| self.satisfies(axiom)) && problem.ontology.assertions.triples().all(holds)
    }
}
