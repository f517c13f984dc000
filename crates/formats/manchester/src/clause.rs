//! An axiom in the shape that the syntax gives it: a subject, a keyword and items.

use smallvec::SmallVec;
use surnia_owl::{AxiomRef, Category, Factory, Node, Tag};

use crate::keyword::{BINARY, Keyword, LISTS};

pub(crate) struct Clause {
    pub tag: Tag,
    /// None if the axiom stands outside the frames.
    pub subject: Option<Node>,
    /// For a declaration it is that of the frame.
    pub keyword: Keyword,
    pub items: SmallVec<[Node; 2]>,
    /// Whether the items stand for their inverses.
    pub is_inverted: bool,
}

impl Clause {
    pub fn of(AxiomRef { tag, arguments, .. }: AxiomRef<'_>) -> Self {
        use Tag::*;
        let clause = |subject: Option<&Node>, keyword, items: &[Node]| Self {
            tag,
            subject: subject.copied(),
            keyword,
            items: items.into(),
            is_inverted: false,
        };
        match (tag, arguments) {
            (Declaration, [entity]) => clause(Some(entity), Keyword::of_subject(entity.tag()), &[]),
            (DLSafeRule, _) => clause(None, Keyword::Rule, arguments),
            (DisjointUnion, [class, parts @ ..]) => clause(Some(class), Keyword::DisjointUnionOf, parts),
            (HasKey, [class, properties @ ..]) => clause(Some(class), Keyword::HasKey, properties),
            (SubObjectPropertyOf, [chain, property]) if chain.tag() == ObjectPropertyChain => {
                clause(Some(property), Keyword::SubPropertyChain, &[*chain])
            }
            (AnnotationAssertion, [property, subject, value]) => {
                clause(Some(subject), Keyword::Annotations, &[*property, *value])
            }
            (
                ObjectPropertyAssertion
                | NegativeObjectPropertyAssertion
                | DataPropertyAssertion
                | NegativeDataPropertyAssertion,
                [property, subject, value],
            ) => clause(Some(subject), Keyword::Facts, &[*property, *value]),
            (_, [property]) => clause(Some(property), Keyword::Characteristics, &[]),
            _ => match BINARY.iter().find(|row| row.2 == tag && arguments.len() == 2) {
                Some(&(_, keyword, _, position)) => {
                    clause(arguments.get(position), keyword, &[arguments[1 - position]])
                }
                None => clause(None, list_keyword(tag), arguments),
            },
        }
    }

    /// The same for a document, whose frames have a name for their subject wherever they can.
    ///
    /// The OWL API reads no frame about an inverse. What is said of `inverse p` is therefore turned round.
    pub fn for_document(mut self, factory: &Factory) -> Self {
        use Keyword::*;
        let Some(subject) = self.subject.filter(|subject| !subject.tag().is_leaf()) else { return self };
        if matches!(self.keyword, EquivalentTo | DisjointWith) {
            self.items.insert(0, subject);
            return Self { subject: None, keyword: list_keyword(self.tag), ..self };
        }
        if let (SubClassOf, [other]) = (self.keyword, &mut self.items[..])
            && !starts_with_name(subject, factory)
            && starts_with_name(*other, factory)
        {
            return Self { subject: Some(std::mem::replace(other, subject)), keyword: SuperClassOf, ..self };
        }
        let (Tag::ObjectInverseOf, &[property]) = factory.open(subject) else { return self };
        if let (SubPropertyOf | InverseOf, [other]) = (self.keyword, &mut self.items[..])
            && other.tag() == Tag::ObjectProperty
        {
            let keyword = if self.keyword == InverseOf { InverseOf } else { SuperPropertyOf };
            return Self { subject: Some(std::mem::replace(other, subject)), keyword, ..self };
        }
        self.subject = Some(property);
        match self.tag {
            Tag::ObjectPropertyDomain => self.keyword = Range,
            Tag::ObjectPropertyRange => self.keyword = Domain,
            Tag::FunctionalObjectProperty => self.tag = Tag::InverseFunctionalObjectProperty,
            Tag::InverseFunctionalObjectProperty => self.tag = Tag::FunctionalObjectProperty,
            _ => self.is_inverted = true,
        }
        self
    }
}

/// Whether a class expression starts with a name as the subject of a frame, where its first operand has no parentheses.
///
/// The OWL API takes the token after `Class:` for the name of a class in the whole document, be it `(` or `not`.
pub(crate) fn starts_with_name(class: Node, factory: &Factory) -> bool {
    match factory.open(class) {
        (Tag::ObjectIntersectionOf | Tag::ObjectUnionOf, &[first, ..]) => {
            // A data range would take in the operands after it.
            let is_object_restriction = first.tag().category() == Category::ObjectRestriction;
            first.tag().is_leaf() || is_object_restriction && starts_with_name(first, factory)
        }
        (Tag::ObjectComplementOf | Tag::ObjectOneOf, _) => false,
        (_, arguments) => arguments.iter().all(|argument| argument.tag() != Tag::ObjectInverseOf),
    }
}

fn list_keyword(tag: Tag) -> Keyword {
    LISTS.iter().find(|row| row.1 == tag).map_or(Keyword::EquivalentClasses, |row| row.0)
}
