//! Whether unknown datatypes keep the rules from being complete for an ontology in the grammar of OWL 2 RL.
//!
//! An unknown datatype is some set of values, and its literals are some of its members. They do no harm if
//!
//! - no condition tests for such a datatype, and
//! - no axiom counts the values of a property with such a literal, or tests or restricts them by a known datatype.
//!
//! Then let each unknown datatype hold every value, and give each of its literals a new value, outside all known
//! datatypes. That makes a model of the closure, with no fact about individuals that the closure lacks.

use hashbrown::HashSet;
use surnia_datatypes::Datatype;
use surnia_owl::{Factory, Node, Ontology, Role, RoleHierarchy, Tag};
use surnia_tables::{TermId, text};

use crate::datatypes::Definitions;
use crate::terms::{Kind, Terms};

/// Whether the ontology fails one of these conditions.
pub(crate) fn matters(ontology: &Ontology, factory: &Factory, terms: &Terms) -> bool {
    let mut survey = Survey {
        factory,
        terms,
        definitions: Definitions::new(ontology, factory),
        seen: HashSet::new(),
        with_unknown_values: HashSet::new(),
        restricted: HashSet::new(),
        is_beyond_rules: false,
    };
    for axiom in ontology.axioms.iter().filter(|axiom| axiom.body.tag().is_logical_axiom()) {
        survey.visit(axiom.body);
    }
    for (&property, pairs) in &ontology.assertions.properties {
        for &(_, value) in pairs.iter() {
            survey.note_value(Node::leaf(Tag::DataProperty, property), value);
        }
    }
    let hierarchy = RoleHierarchy::new(ontology.axioms.iter().map(|axiom| axiom.body), factory);
    let with_unknown_values = hierarchy.superroles(survey.with_unknown_values.into_iter().map(Role::named));
    survey.is_beyond_rules || with_unknown_values.iter().any(|role| survey.restricted.contains(&role.property))
}

struct Survey<'a> {
    factory: &'a Factory,
    terms: &'a Terms,
    definitions: Definitions,
    seen: HashSet<Node>,
    /// The data properties that are given a literal whose value is unknown.
    with_unknown_values: HashSet<Node>,
    /// Those whose values are counted, tested, or restricted by a known datatype.
    restricted: HashSet<Node>,
    /// Whether there is an obstacle, whatever the properties are.
    is_beyond_rules: bool,
}

impl Survey<'_> {
    fn visit(&mut self, node: Node) {
        if node.tag().is_leaf() || !self.seen.insert(node) {
            return;
        }
        let (tag, arguments) = self.factory.open(node);
        match (tag, arguments) {
            (
                Tag::DataHasValue | Tag::DataPropertyAssertion | Tag::NegativeDataPropertyAssertion,
                &[property, .., value],
            ) => {
                self.note_value(property, value.term().expect("a literal is a leaf"));
            }
            (Tag::DataPropertyRange | Tag::DataAllValuesFrom, &[property, range]) => {
                let may_hold_everything =
                    self.is_unknown(range) || self.factory.iri_of(range) == Some(Datatype::Literal.iri());
                if !may_hold_everything {
                    self.restricted.insert(property);
                }
            }
            (Tag::FunctionalDataProperty | Tag::DataSomeValuesFrom, &[property, ref filler @ ..])
            | (Tag::DataMaxCardinality, &[_, property, ref filler @ ..]) => {
                self.restricted.insert(property);
                for &range in filler {
                    self.note_condition(range);
                }
            }
            // A condition may have the datatype that is defined.
            (Tag::DatatypeDefinition, &[_, range]) => self.note_condition(range),
            _ => arguments.iter().for_each(|&argument| self.visit(argument)),
        }
    }

    fn note_value(&mut self, property: Node, value: TermId) {
        if self.terms.kind(value) != Kind::UnknownValue {
            return;
        }
        self.with_unknown_values.insert(property);
        // A literal that is too large to read cannot be given a new value.
        let datatype =
            text::literal(self.factory.dictionary.text(value)).and_then(|it| Datatype::from_iri(it.datatype));
        self.is_beyond_rules |= datatype.is_some_and(|datatype| datatype != Datatype::Literal);
    }

    fn note_condition(&mut self, range: Node) {
        let mut has_unknown = false;
        self.factory.for_each_leaf(range, &mut |leaf| has_unknown |= self.is_unknown(leaf));
        self.is_beyond_rules |= has_unknown;
    }

    fn is_unknown(&self, range: Node) -> bool {
        range.tag() == Tag::Datatype && self.definitions.is_unknown(range, self.factory)
    }
}
