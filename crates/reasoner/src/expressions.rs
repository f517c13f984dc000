//! Expressions and fresh entities for questions.

use surnia_owl::task::FRESH;
use surnia_owl::{Factory, Malformed, Node, Tag};
use surnia_tables::{TermId, text};

pub(crate) const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

/// Whether a term was made for a question, and is not the user's.
pub fn is_fresh(term: TermId, factory: &Factory) -> bool {
    let iri = text::iri(factory.dictionary.text(term));
    iri.and_then(|iri| iri.strip_prefix(FRESH)).is_some_and(|number| number == term.0.to_string())
}

/// Shorthands for a [`Factory`].
pub trait Expressions {
    /// An entity that no axiom has.
    fn fresh(&mut self, tag: Tag) -> Node;
    /// A node whose arguments are known to fit, and to be shallow.
    fn flat(&mut self, tag: Tag, arguments: &[Node]) -> Node;
    /// `property some filler`, for either kind of property.
    fn some(&mut self, property: Node, filler: Node) -> Result<Node, Malformed>;
    /// The elements with any value of a property.
    fn any(&mut self, property: Node) -> Node;
    /// The intersection of any number of classes.
    fn and(&mut self, classes: &[Node]) -> Result<Node, Malformed>;
    /// The named or the anonymous individual that a term is.
    fn individual(&self, term: TermId) -> Node;
    /// Whether a leaf of a node passes a test.
    fn has_leaf(&self, node: Node, test: impl Fn(Node) -> bool) -> bool;
    /// Whether a node names an individual, anonymous or not.
    fn has_individual(&self, node: Node) -> bool {
        self.has_leaf(node, |leaf| matches!(leaf.tag(), Tag::NamedIndividual | Tag::AnonymousIndividual))
    }
    /// Whether a node has an anonymous individual.
    fn has_anonymous(&self, node: Node) -> bool {
        self.has_leaf(node, |leaf| leaf.tag() == Tag::AnonymousIndividual)
    }
    /// The class of one individual.
    fn nominal(&mut self, individual: Node) -> Node;
    /// The inverse of a named or an inverse object property.
    fn inverse(&mut self, property: Node) -> Node;
}

impl Expressions for Factory {
    fn fresh(&mut self, tag: Tag) -> Node {
        let next = self.dictionary.len();
        let mut iris = (next..).map(|number| self.iri(&format!("{FRESH}{number}")));
        Node::leaf(tag, iris.find(|term| term.index() >= next).expect("the numbers do not end"))
    }

    fn flat(&mut self, tag: Tag, arguments: &[Node]) -> Node {
        self.make(tag, arguments).expect("the arguments fit")
    }

    fn some(&mut self, property: Node, filler: Node) -> Result<Node, Malformed> {
        let is_data = property.tag() == Tag::DataProperty;
        self.make(if is_data { Tag::DataSomeValuesFrom } else { Tag::ObjectSomeValuesFrom }, &[property, filler])
    }

    fn any(&mut self, property: Node) -> Node {
        let is_data = property.tag() == Tag::DataProperty;
        let top = if is_data { Node::leaf(Tag::Datatype, self.iri(LITERAL)) } else { Node::THING };
        self.some(property, top).expect("the filler fits")
    }

    fn and(&mut self, classes: &[Node]) -> Result<Node, Malformed> {
        match *classes {
            [] => Ok(Node::THING),
            [only] => Ok(only),
            _ => self.make(Tag::ObjectIntersectionOf, classes),
        }
    }

    fn individual(&self, term: TermId) -> Node {
        let is_blank = self.dictionary.blanks().contains(term.0);
        Node::leaf(if is_blank { Tag::AnonymousIndividual } else { Tag::NamedIndividual }, term)
    }

    fn has_leaf(&self, node: Node, test: impl Fn(Node) -> bool) -> bool {
        let mut is_found = false;
        self.for_each_leaf(node, &mut |leaf| is_found |= test(leaf));
        is_found
    }

    fn nominal(&mut self, individual: Node) -> Node {
        self.flat(Tag::ObjectOneOf, &[individual])
    }

    fn inverse(&mut self, property: Node) -> Node {
        match *self.arguments(property) {
            [named] => named,
            _ => self.flat(Tag::ObjectInverseOf, &[property]),
        }
    }
}
