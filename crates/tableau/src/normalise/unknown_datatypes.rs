//! Where the tableau may miss what follows from an unknown datatype.
//!
//! Each data node decides for itself whether it is in such a datatype, although two nodes may have one value. That
//! matters only if an axiom puts one node into the datatype, another axiom tests a second node for it, and neither node
//! can take a new value. A node can, unless some known datatype or some literal bears on its property.

use foldhash::{HashMap, HashSet};
use surnia_datatypes::Datatype;
use surnia_owl::task::{Gap, Task};
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Partition, TermId, text};

use super::Polarity;

const REASON: &str = "a value may be in this unknown datatype at one individual, and be tested for it at another";

struct Survey<'a> {
    factory: &'a Factory,
    definitions: &'a HashMap<Node, Node>,
    /// The nodes that were visited, with the data property that they restrict.
    seen: HashSet<(Node, Option<TermId>, Polarity)>,
    /// The data properties that the hierarchy connects.
    families: Partition,
    /// Each unknown datatype with a property that it restricts.
    uses: Vec<(Node, TermId, Polarity)>,
    /// The pairs of a property and its range. A test for that range always succeeds.
    ranges: HashSet<(TermId, Node)>,
    /// Each property with the datatype of a literal or of a known data range that bears on it.
    constraints: HashSet<(TermId, &'a str)>,
}

/// A gap for each unknown datatype that is used in that way.
pub fn gaps(task: Task<'_>, definitions: &HashMap<Node, Node>) -> Vec<Gap> {
    let mut survey = Survey {
        factory: task.factory,
        definitions,
        seen: HashSet::default(),
        families: Partition::default(),
        uses: Vec::new(),
        ranges: HashSet::default(),
        constraints: HashSet::default(),
    };
    for &axiom in task.axioms {
        survey.visit(axiom, None, Polarity::Positive);
    }
    for &class in task.classes {
        survey.visit_both(class, None);
    }
    for &(sub, sup) in task.questions {
        survey.visit(sub, None, Polarity::Positive);
        survey.visit(sup, None, Polarity::Negative);
    }
    if survey.uses.iter().all(|&(.., polarity)| polarity == Polarity::Positive) {
        return Vec::new();
    }
    for (&property, pairs) in &task.assertions.properties {
        for &(_, value) in pairs.iter() {
            survey.note_literal(property, value);
        }
    }
    survey.gaps()
}

impl Survey<'_> {
    fn visit_both(&mut self, node: Node, property: Option<TermId>) {
        self.visit(node, property, Polarity::Positive);
        self.visit(node, property, Polarity::Negative);
    }

    fn visit(&mut self, node: Node, property: Option<TermId>, polarity: Polarity) {
        use Tag::*;
        let (tag, arguments) = self.factory.open(node);
        if tag.is_leaf() && property.is_none() || !self.seen.insert((node, property, polarity)) {
            return;
        }
        // The data property of a restriction or an axiom stands before its data range or literal.
        let property = arguments.iter().find(|it| it.tag() == DataProperty).map_or(property, |it| it.term());
        match (tag, arguments, property) {
            (Tag::Datatype, _, Some(property)) => self.note_datatype(node, property, polarity),
            (Literal, _, Some(property)) => self.note_literal(property, node.term().expect("a literal is a leaf")),
            (SubDataPropertyOf | EquivalentDataProperties, _, Some(first)) => {
                for other in arguments.iter().filter_map(|other| other.term()) {
                    self.families.join(first, other);
                }
            }
            (DataPropertyRange, &[_, range], Some(own)) => {
                self.ranges.insert((own, range));
                self.visit(range, property, polarity);
            }
            (SubClassOf, &[sub, sup], _) => {
                self.visit(sub, None, Polarity::Negative);
                self.visit(sup, None, Polarity::Positive);
            }
            (DataPropertyDomain, &[_, class], _) => self.visit(class, None, polarity),
            (HasKey, &[class, ..], _) => self.visit(class, None, Polarity::Negative),
            (
                DisjointClasses | ObjectComplementOf | DataComplementOf | ObjectMaxCardinality | DataMaxCardinality,
                ..,
            ) => {
                for &argument in arguments {
                    self.visit(argument, property, polarity.opposite());
                }
            }
            (EquivalentClasses | DisjointUnion | ObjectExactCardinality | DataExactCardinality, ..) => {
                for &argument in arguments {
                    self.visit_both(argument, property);
                }
            }
            _ => {
                for &argument in arguments {
                    self.visit(argument, property, polarity);
                }
            }
        }
    }

    fn note_datatype(&mut self, datatype: Node, property: TermId, polarity: Polarity) {
        match (self.factory.iri_of(datatype).and_then(Datatype::from_iri), self.definitions.get(&datatype)) {
            (Some(Datatype::Literal), _) => {}
            (Some(known), _) => {
                self.constraints.insert((property, known.iri()));
            }
            (None, Some(&definition)) => self.visit(definition, Some(property), polarity),
            (None, None) => self.uses.push((datatype, property, polarity)),
        }
    }

    fn note_literal(&mut self, property: TermId, value: TermId) {
        let parts = text::literal(self.factory.dictionary.text(value));
        if let Some(parts) = parts {
            self.constraints.insert((property, parts.datatype));
        }
    }

    fn gaps(self) -> Vec<Gap> {
        let mut constraints = HashMap::<TermId, HashSet<&str>>::default();
        for &(property, datatype) in &self.constraints {
            constraints.entry(self.families.find(property)).or_default().insert(datatype);
        }
        let mut concluded = HashSet::default();
        let mut tested = Vec::new();
        for &(datatype, property, polarity) in &self.uses {
            // A literal of the datatype itself is in it at every node.
            let is_other = |other: &&str| Some(*other) != self.factory.iri_of(datatype);
            if !constraints.get(&self.families.find(property)).is_some_and(|all| all.iter().any(is_other)) {
                continue;
            }
            if polarity == Polarity::Positive {
                concluded.insert(datatype);
            } else if !self.ranges.contains(&(property, datatype)) {
                tested.push(datatype);
            }
        }
        tested.retain(|datatype| concluded.remove(datatype));
        tested.into_iter().map(|datatype| Gap::of_axiom(Some(datatype), REASON)).collect()
    }
}
