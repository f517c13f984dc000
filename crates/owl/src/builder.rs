//! What every reader needs to turn a document into an ontology.

use std::fmt;

use hashbrown::HashMap;
use oxilangtag::LanguageTag;
use oxrdf::{LiteralRef, NamedNodeRef};
use surnia_diagnostic::{Fault, fault_at, line_and_column};
use surnia_tables::{GraphBuilder, TermId, text};

use crate::factory::check;
use crate::rows::row;
use crate::{Axiom, Factory, Node, Notes, Ontology, Resolved, Tag, resolve};

/// Collects the axioms of a document. Its errors and notes are placed at `offset`.
pub struct Builder<'a> {
    /// Where the nodes go.
    pub factory: &'a mut Factory,
    /// What was repaired or passed over.
    pub notes: &'a mut Notes,
    /// The header and the prefixes are set here. So are whole tables, by a reader that has them.
    pub ontology: Ontology,
    /// The base for relative IRIs.
    pub base: Option<String>,
    /// The byte of the text that is being read.
    pub offset: usize,
    text: &'a str,
    blanks: HashMap<String, TermId>,
    /// By [`Table`](crate::rows::Table).
    tables: [GraphBuilder; 3],
}

impl<'a> Builder<'a> {
    /// A builder for the document with this text, which is empty if there is none.
    pub fn new(text: &'a str, base: Option<&str>, factory: &'a mut Factory, notes: &'a mut Notes) -> Self {
        Self {
            factory,
            notes,
            ontology: Ontology::default(),
            base: base.map(str::to_owned),
            offset: 0,
            text,
            blanks: HashMap::new(),
            tables: Default::default(),
        }
    }

    /// An error at the offset.
    pub fn error(&self, cause: impl fmt::Display) -> Fault {
        fault_at(self.text, self.offset, cause)
    }

    /// [`Notes::repair`] at the offset.
    pub fn repair(&mut self, kind: &'static str, example: impl fmt::Display) {
        self.notes.repair(kind, || (line(self.text, self.offset), example.to_string()));
    }

    /// [`Notes::loss`] at the offset.
    pub fn loss(&mut self, kind: &'static str, example: impl fmt::Display) {
        self.notes.loss(kind, || (line(self.text, self.offset), example.to_string()));
    }

    /// The term for an IRI as the document has it, which is resolved and repaired if need be.
    pub fn iri(&mut self, reference: &str) -> Result<TermId, Fault> {
        if let Some(known) = self.factory.find_iri(reference) {
            return Ok(known);
        }
        let Resolved { iri, is_repaired } =
            resolve(reference, self.base.as_deref()).map_err(|cause| self.error(cause))?;
        if is_repaired {
            self.repair(Resolved::REPAIR, format_args!("<{reference}>"));
        }
        Ok(self.factory.iri(&iri))
    }

    /// The leaf for an IRI as the document has it.
    pub fn leaf(&mut self, tag: Tag, reference: &str) -> Result<Node, Fault> {
        Ok(Node::leaf(tag, self.iri(reference)?))
    }

    /// The anonymous individual that has a label in this document.
    pub fn anonymous(&mut self, label: &str) -> Node {
        Node::leaf(
            Tag::AnonymousIndividual,
            *self.blanks.entry_ref(label).or_insert_with(|| self.factory.fresh_blank()),
        )
    }

    /// A literal without a datatype. An empty language is none.
    pub fn string(&mut self, lexical: &str, language: &str) -> Result<Node, Fault> {
        if language.is_empty() {
            return Ok(self.factory.literal(LiteralRef::new_simple_literal(lexical)));
        }
        let tag = language.trim().replace('_', "-").to_ascii_lowercase();
        LanguageTag::parse(&*tag)
            .map_err(|error| self.error(format_args!("`{language}` is no language tag: {error}")))?;
        if !tag.eq_ignore_ascii_case(language) {
            self.repair("a language tag is not valid, and was corrected", language);
        }
        Ok(self.factory.literal(LiteralRef::new_language_tagged_literal_unchecked(lexical, &tag)))
    }

    /// A literal with a datatype. One of `rdf:PlainLiteral` becomes the string that it abbreviates.
    pub fn typed(&mut self, lexical: &str, datatype: TermId) -> Result<Node, Fault> {
        let datatype = text::iri(self.factory.dictionary.text(datatype)).unwrap_or_default().to_owned();
        match (datatype.strip_prefix("http://www.w3.org/1999/02/22-rdf-syntax-ns#"), lexical.rsplit_once('@')) {
            (Some("PlainLiteral"), Some((string, tag))) if tag.is_empty() || LanguageTag::parse(tag).is_ok() => {
                self.string(string, tag)
            }
            (Some("PlainLiteral" | "langString"), _) => self.string(lexical, ""),
            _ => {
                Ok(self.factory.literal(LiteralRef::new_typed_literal(lexical, NamedNodeRef::new_unchecked(&datatype))))
            }
        }
    }

    /// [`Factory::make`], where an intersection, a union or a chain of one operand is that operand.
    pub fn make(&mut self, tag: Tag, arguments: &[Node]) -> Result<Node, Fault> {
        use Tag::*;
        if let (
            ObjectIntersectionOf | ObjectUnionOf | DataIntersectionOf | DataUnionOf | ObjectPropertyChain,
            &[only],
        ) = (tag, arguments)
        {
            check(tag, &[only, only]).map_err(|error| self.error(error))?;
            self.repair("an intersection, union or chain has one operand, and was read as that", tag.name());
            return Ok(only);
        }
        self.factory.make(tag, arguments).map_err(|error| self.error(error))
    }

    /// Adds an axiom. `annotations` are each a [`Tag::Annotation`].
    pub fn add(&mut self, tag: Tag, arguments: &[Node], annotations: &[Node]) -> Result<(), Fault> {
        if arguments.len() == 1 && tag.signature().fixed.is_empty() && check(tag, &[arguments[0]; 2]).is_ok() {
            self.repair("an axiom about two or more has one operand, says nothing, and was left out", tag.name());
            return Ok(());
        }
        check(tag, arguments).map_err(|error| self.error(error))?;
        if annotations.is_empty()
            && let Some((table, triple)) = row(tag, arguments)
        {
            self.tables[table as usize].push(triple);
        } else {
            let axiom =
                Axiom { body: self.make(tag, arguments)?, annotations: self.make(Tag::Annotations, annotations)? };
            self.ontology.axioms.insert(axiom);
        }
        Ok(())
    }

    /// The ontology.
    pub fn finish(self) -> Ontology {
        let mut ontology = self.ontology;
        let [declarations, assertions, annotations] = self.tables.map(GraphBuilder::finish);
        ontology.declarations.add(&declarations);
        ontology.assertions.add(&assertions);
        ontology.annotation_assertions.add(&annotations);
        ontology
    }
}

fn line(text: &str, offset: usize) -> Option<u64> {
    (!text.is_empty()).then(|| line_and_column(text, offset).0)
}
