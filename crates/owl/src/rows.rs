//! Between a row of [`Ontology::assertions`](crate::Ontology::assertions) and its axiom.

use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, TermId, Triple};

use crate::{Factory, Node, Tag};

/// A table of an [`Ontology`](crate::Ontology).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Table {
    Declarations,
    Assertions,
    AnnotationAssertions,
}

/// The table and the triple for an axiom without annotations, if it has them.
pub(crate) fn row(tag: Tag, arguments: &[Node]) -> Option<(Table, Triple)> {
    match (tag, arguments) {
        (Tag::Declaration, [entity]) => Some((Table::Declarations, entity.declaration()?)),
        (Tag::ClassAssertion, [class, member]) => Some((Table::Assertions, [member.term()?, TYPE, class.term()?])),
        (Tag::ObjectPropertyAssertion | Tag::DataPropertyAssertion, [property, subject, object]) => Some((
            Table::Assertions,
            [subject.term()?, property.term().filter(|&property| property != TYPE)?, object.term()?],
        )),
        (Tag::AnnotationAssertion, [property, subject, value]) => {
            Some((Table::AnnotationAssertions, [subject.term()?, property.term()?, value.term()?]))
        }
        _ => None,
    }
}

/// A literal, an anonymous individual, or else an IRI in the given role.
pub(crate) fn leaf(named: Tag, term: TermId, dictionary: &Dictionary) -> Node {
    if dictionary.literals().contains(term.0) {
        Node::leaf(Tag::Literal, term)
    } else if dictionary.blanks().contains(term.0) {
        Node::leaf(Tag::AnonymousIndividual, term)
    } else {
        Node::leaf(named, term)
    }
}

/// Shows `visit` the constructor and the arguments of a row's axiom.
pub(crate) fn with_assertion<T>(row: Triple, dictionary: &Dictionary, visit: impl FnOnce(Tag, &[Node]) -> T) -> T {
    let [s, p, o] = row;
    let [subject, object] = [s, o].map(|term| leaf(Tag::NamedIndividual, term, dictionary));
    match object.tag() {
        _ if p == TYPE => visit(Tag::ClassAssertion, &[Node::leaf(Tag::Class, o), subject]),
        Tag::Literal => visit(Tag::DataPropertyAssertion, &[Node::leaf(Tag::DataProperty, p), subject, object]),
        _ => visit(Tag::ObjectPropertyAssertion, &[Node::leaf(Tag::ObjectProperty, p), subject, object]),
    }
}

impl Factory {
    /// The axiom of a row of the assertions, whose subject is no literal.
    pub fn assertion(&mut self, row: Triple) -> Node {
        let (tag, arguments) = with_assertion(row, &self.dictionary, |tag, arguments| (tag, arguments.to_vec()));
        self.make(tag, &arguments).expect("a row is an assertion")
    }

    /// The one triple of a declaration, an assertion or an annotation assertion that has no expression.
    pub fn triple(&self, axiom: Node) -> Option<Triple> {
        Some(row(axiom.tag(), self.arguments(axiom))?.1)
    }

    /// The row of the assertions that says what an axiom does, if one can.
    pub fn row(&self, axiom: Node) -> Option<Triple> {
        let (table, triple) = row(axiom.tag(), self.arguments(axiom))?;
        (table == Table::Assertions).then_some(triple)
    }
}
