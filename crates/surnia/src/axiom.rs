//! An axiom as a value of its own.

use std::fmt;
use std::str::FromStr;

use oxigraph::model::Term;
use surnia_functional::Renderer;
use surnia_owl::{Factory, Header, Node, Notes, Prefixes, Repeat, Tag};
use surnia_reasoner::Expressions;
use surnia_tables::text;

use crate::{Error, Fault};

/// An axiom of OWL 2, or a SWRL rule, that belongs to no one ontology.
///
/// It is parsed from functional syntax with full IRIs, and displays so. [`Ontology::parse_axiom`](crate::Ontology::parse_axiom)
/// reads Manchester syntax with names and labels. Two axioms are equal if they are structurally equal, with their
/// annotations.
///
/// ```
/// let axiom: surnia::Axiom = "SubClassOf(<e:Owl> ObjectSomeValuesFrom(<e:hunts> <e:Vole>))".parse()?;
/// assert_eq!(axiom.constructor(), "SubClassOf");
/// let [_, superclass] = axiom.arguments() else { unreachable!() };
/// assert_eq!(superclass.arguments()[1].term().unwrap().to_string(), "<e:Vole>");
/// # Ok::<(), surnia::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Axiom {
    body: Expression,
    annotations: Expression,
}

/// A part of an [`Axiom`]: an entity, a literal, a cardinality, or a constructor with its arguments.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expression {
    tag: Tag,
    content: Content,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Content {
    /// In its N-Triples form.
    Term(Box<str>),
    Number(u32),
    /// Those that are a set are sorted.
    Arguments(Box<[Expression]>),
}

impl Axiom {
    pub(crate) fn of(axiom: surnia_owl::Axiom, factory: &Factory) -> Self {
        Self { body: Expression::of(axiom.body, factory), annotations: Expression::of(axiom.annotations, factory) }
    }

    pub(crate) fn interned(&self, factory: &mut Factory) -> surnia_owl::Axiom {
        surnia_owl::Axiom { body: self.body.interned(factory), annotations: self.annotations.interned(factory) }
    }

    /// Its name in functional syntax, such as `SubClassOf`.
    pub fn constructor(&self) -> &'static str {
        self.body.constructor()
    }

    /// Its arguments in the order of functional syntax, without its annotations. `HasKey` has its properties in one
    /// list.
    pub fn arguments(&self) -> &[Expression] {
        self.body.arguments()
    }

    /// Its annotations. The arguments of each are its property, its value, and its own `Annotations`.
    pub fn annotations(&self) -> &[Expression] {
        self.annotations.arguments()
    }

    /// Whether it says something under the Direct Semantics, as a declaration or an annotation does not.
    pub fn is_logical(&self) -> bool {
        self.body.tag.is_logical_axiom() || self.body.tag == Tag::DLSafeRule
    }
}

impl Expression {
    fn of(node: Node, factory: &Factory) -> Self {
        let tag = node.tag();
        let content = if let Some(number) = node.as_number() {
            Content::Number(number)
        } else if tag.is_leaf() {
            Content::Term(factory.text(node).into())
        } else {
            let mut arguments: Box<[Self]> = factory.arguments(node).iter().map(|&it| Self::of(it, factory)).collect();
            if let Some((_, Repeat::Set(_))) = tag.signature().rest {
                arguments[tag.signature().fixed.len()..].sort_unstable();
            }
            Content::Arguments(arguments)
        };
        Self { tag, content }
    }

    fn interned(&self, factory: &mut Factory) -> Node {
        match &self.content {
            Content::Term(text) => Node::leaf(self.tag, factory.dictionary.intern_text(text)),
            Content::Number(number) => Node::number(*number),
            Content::Arguments(arguments) => {
                let arguments = Vec::from_iter(arguments.iter().map(|argument| argument.interned(factory)));
                factory.flat(self.tag, &arguments)
            }
        }
    }

    /// Its name in functional syntax, such as `ObjectSomeValuesFrom` or `Class`. A part without one is an `Iri`, a
    /// `Literal`, a `Number`, an `AnonymousIndividual`, a `FacetRestriction` or a set of `Annotations`.
    pub fn constructor(&self) -> &'static str {
        self.tag.name()
    }

    /// Its arguments, in the order of functional syntax. An entity, a literal and a cardinality have none.
    pub fn arguments(&self) -> &[Self] {
        match &self.content {
            Content::Arguments(arguments) => arguments,
            Content::Term(_) | Content::Number(_) => &[],
        }
    }

    /// Its IRI, literal or blank node, if it is one.
    pub fn term(&self) -> Option<Term> {
        match &self.content {
            Content::Term(term) => Some(text::term(term)),
            Content::Number(_) | Content::Arguments(_) => None,
        }
    }

    /// Its value, if it is a cardinality.
    pub fn number(&self) -> Option<u32> {
        match self.content {
            Content::Number(number) => Some(number),
            Content::Term(_) | Content::Arguments(_) => None,
        }
    }
}

/// An anonymous individual belongs to its document, and so is refused here.
impl FromStr for Axiom {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const PLACE: &str = "the axiom";
        let mut factory = Factory::default();
        let document = format!("Ontology(\n{text}\n)");
        let ontology =
            surnia_functional::read(&document, None, &mut factory, &mut Notes::default()).map_err(|mut fault| {
                fault.line = fault.line.map(|line| (line - 1).clamp(1, text.lines().count().max(1) as u64));
                Error::Query(fault.in_place(PLACE))
            })?;
        let all = ontology.all_axioms(&mut factory);
        if all.len() != 1 || ontology.header != Header::default() {
            let hint = "write it in functional syntax, such as 'SubClassOf(<urn:Owl> <urn:Bird>)'";
            return Err(Error::Query(Fault::new(PLACE, "it is not just one axiom").with_hint(hint)));
        }
        if factory.has_anonymous(all[0].body) || factory.has_anonymous(all[0].annotations) {
            let hint = "take the axiom from `Ontology::axioms`, or add triples with blank nodes";
            return Err(Error::Query(
                Fault::new(PLACE, "an anonymous individual has no name outside its document").with_hint(hint),
            ));
        }
        Ok(Self::of(all[0], &factory))
    }
}

impl fmt::Display for Axiom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut factory = Factory::default();
        let axiom = self.interned(&mut factory);
        let mut text = String::new();
        Renderer { factory: &factory, prefixes: &Prefixes::new(&Default::default()) }
            .push_axiom(&mut text, axiom.open(&factory));
        f.write_str(&text)
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut factory = Factory::default();
        let node = self.interned(&mut factory);
        let mut text = String::new();
        Renderer { factory: &factory, prefixes: &Prefixes::new(&Default::default()) }.push_node(&mut text, node);
        f.write_str(&text)
    }
}

impl fmt::Debug for Axiom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
