//! Writing a document: a frame for each entity, and then the axioms outside the frames.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

use surnia_datatypes::Datatype;
use surnia_functional::Renderer;
use surnia_owl::{AxiomRef, Factory, Node, Ontology, Prefixes, Tag, is_built_in};
use surnia_tables::{TermId, text};

use crate::clause::Clause;
use crate::keyword::Keyword;
use crate::kinds::Kinds;
use crate::printer::Printer;

/// Writes a document, and returns the axioms that it does not hold in full, in functional syntax.
///
/// The syntax tells kinds by frames, and a frame declares. So an entity that had no declaration gets one.
pub fn write(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let prefixes = Prefixes::new(&ontology.prefixes);
    let signature = Signature::of(ontology, factory);
    let (entries, lost) = entries(ontology, &signature, factory, &prefixes);
    let printer = Printer { factory, prefixes: &prefixes, names: None };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let mut text = header(ontology, &printer);
    for datatype in signature.unframed_datatypes(factory) {
        text.extend(["\nDatatype: ", datatype, "\n"]);
    }
    for group in entries.chunk_by(|a, b| a.clause.subject.is_some() && a.clause.subject == b.clause.subject) {
        out.write_all(text.as_bytes())?;
        text.clear();
        push_frame(&mut text, group, &printer);
    }
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(lost)
}

struct Entry {
    clause: Clause,
    annotations: Node,
}

/// What is to be written, in its order, and the text of what cannot be.
fn entries(
    ontology: &Ontology,
    signature: &Signature<'_>,
    factory: &Factory,
    prefixes: &Prefixes,
) -> (Vec<Entry>, Vec<String>) {
    let mut entries = Vec::with_capacity(ontology.len() as usize);
    let mut lost = Vec::new();
    ontology.for_each(factory, |axiom| {
        let mut clause = Clause::of(axiom).for_document(factory);
        let mut annotations = axiom.annotations;
        let mut is_held = axiom.tag != Tag::HasKey || !clause.items.is_empty();
        if let Some(iri) = clause.subject.filter(|subject| subject.tag() == Tag::Iri).and_then(Node::term) {
            clause.subject = signature.entity(iri, factory);
            is_held = clause.subject.is_some();
        }
        // The OWL API stops at annotations in these two.
        if matches!(axiom.tag, Tag::DLSafeRule | Tag::DatatypeDefinition) {
            annotations = Node::UNANNOTATED;
        }
        if !is_held || annotations != axiom.annotations {
            let mut text = String::new();
            Renderer { factory, prefixes }.push_axiom(&mut text, axiom);
            lost.push(text);
        }
        if is_held {
            entries.push(Entry { clause, annotations });
        }
    });
    for entity in signature.undeclared(factory).chain(signature.anonymous.iter().copied()) {
        let declaration = AxiomRef { tag: Tag::Declaration, arguments: &[entity], annotations: Node::UNANNOTATED };
        entries.push(Entry { clause: Clause::of(declaration), annotations: Node::UNANNOTATED });
    }
    entries.sort_by_key(|Entry { clause, .. }| {
        let frame = clause.subject.map_or(clause.keyword, |subject| Keyword::of_subject(subject.tag()));
        (frame, clause.subject, clause.keyword)
    });
    (entries, lost)
}

/// The entities of an ontology, by the index of their terms.
struct Signature<'a> {
    used: Vec<Kinds>,
    declared: Vec<Kinds>,
    /// The OWL API needs a frame for each of these too.
    anonymous: BTreeSet<Node>,
    /// And for the datatypes of literals, which need not be terms. Each is in angle brackets.
    datatypes: BTreeSet<&'a str>,
}

impl<'a> Signature<'a> {
    fn of(ontology: &Ontology, factory: &'a Factory) -> Self {
        let mut used = vec![Kinds::default(); factory.dictionary.len()];
        let mut declared = used.clone();
        let insert = |kinds: &mut [Kinds], leaf: Node| {
            if let Some(term) = leaf.term() {
                kinds[term.index()] = kinds[term.index()].with(Kinds::of(leaf.tag()));
            }
        };
        let mut anonymous = BTreeSet::new();
        let mut datatypes = BTreeSet::new();
        let mut note = |node: Node| {
            factory.for_each_leaf(node, &mut |leaf| {
                if leaf.tag() == Tag::AnonymousIndividual {
                    anonymous.insert(leaf);
                }
                if leaf.tag() == Tag::Literal {
                    datatypes.extend(own_datatype(factory.text(leaf)));
                }
                insert(&mut used, leaf);
            });
        };
        for &annotation in &ontology.header.annotations {
            note(annotation);
        }
        ontology.for_each(factory, |axiom| {
            for &argument in axiom.arguments {
                note(argument);
            }
            note(axiom.annotations);
            if axiom.tag == Tag::Declaration {
                insert(&mut declared, axiom.arguments[0]);
            }
        });
        for term in datatypes.iter().filter_map(|datatype| factory.dictionary.find(datatype)) {
            insert(&mut used, Node::leaf(Tag::Datatype, term));
        }
        Self { used, declared, anonymous, datatypes }
    }

    /// The datatypes that are no terms, and so get no frame as entities.
    fn unframed_datatypes(&self, factory: &Factory) -> impl Iterator<Item = &'a str> {
        self.datatypes.iter().copied().filter(|datatype| factory.dictionary.find(datatype).is_none())
    }

    /// The entity in whose frame the annotations of an IRI go.
    fn entity(&self, term: TermId, factory: &Factory) -> Option<Node> {
        let built_in = Kinds::built_in(factory.iri_of(Node::leaf(Tag::Iri, term))?, Some(term));
        let kinds = [self.declared[term.index()], self.used[term.index()], built_in];
        kinds.into_iter().flat_map(Kinds::iter).next().map(|tag| Node::leaf(tag, term))
    }

    /// The entities that need a frame though they have no declaration. The OWL API knows no top or bottom property.
    fn undeclared(&self, factory: &Factory) -> impl Iterator<Item = Node> {
        let terms = self.used.iter().zip(&self.declared).enumerate().filter(|(_, (used, declared))| used != declared);
        let entities = terms.flat_map(|(index, (used, declared))| {
            used.iter().filter(|&tag| !declared.has(tag)).map(move |tag| Node::leaf(tag, TermId(index as u32)))
        });
        entities.filter(|&entity| {
            matches!(entity.tag(), Tag::ObjectProperty | Tag::DataProperty) || !is_built_in(entity, factory)
        })
    }
}

/// The datatype of a literal, unless OWL 2 or the OWL API knows it.
fn own_datatype(literal: &str) -> Option<&str> {
    if !text::is_typed_literal(literal) {
        return None;
    }
    let datatype = &literal[literal.rfind('<')?..];
    let iri = text::iri(datatype)?;
    if Datatype::from_iri(iri).is_some() { None } else { Some(datatype) }
}

fn header(ontology: &Ontology, printer: &Printer<'_>) -> String {
    let mut out = String::new();
    let header = &ontology.header;
    let dictionary = &printer.factory.dictionary;
    for (prefix, namespace) in printer.prefixes.iter() {
        out.extend(["Prefix: ", prefix, ": <", namespace, ">\n"]);
    }
    out.push_str("\nOntology:");
    for &iri in header.iri.iter().chain(header.iri.and(header.version.as_ref())) {
        out.extend([" ", dictionary.text(iri)]);
    }
    for &import in &header.imports {
        out.extend(["\nImport: ", dictionary.text(import)]);
    }
    for (position, &annotation) in header.annotations.iter().enumerate() {
        out.push_str(if position == 0 { "\nAnnotations:\n    " } else { ",\n    " });
        printer.push_node(&mut out, annotation);
    }
    out + "\n"
}

/// Appends the entries of one subject, or one entry that has none.
fn push_frame(out: &mut String, entries: &[Entry], printer: &Printer<'_>) {
    let Some(subject) = entries[0].clause.subject else {
        out.extend(["\n", entries[0].clause.keyword.name(), ":\n    "]);
        printer.push_annotations(out, entries[0].annotations);
        printer.push_items(out, &entries[0].clause);
        return out.push('\n');
    };
    let (declarations, items) = entries.split_at(entries.partition_point(|entry| !entry.clause.keyword.is_section()));
    let implied = declarations.is_empty().then_some(Node::UNANNOTATED);
    for annotations in declarations.iter().map(|entry| entry.annotations).chain(implied) {
        out.extend(["\n", Keyword::of_subject(subject.tag()).name(), ": "]);
        printer.push_annotations(out, annotations);
        printer.push_subject(out, subject);
        out.push('\n');
    }
    // In these the commas belong to one axiom, so each needs a section of its own.
    let is_list = |keyword| matches!(keyword, Keyword::HasKey | Keyword::DisjointUnionOf | Keyword::SubPropertyChain);
    for section in items.chunk_by(|a, b| a.clause.keyword == b.clause.keyword && !is_list(a.clause.keyword)) {
        out.extend(["    ", section[0].clause.keyword.name(), ":"]);
        for (position, entry) in section.iter().enumerate() {
            out.push_str(if position == 0 { "\n        " } else { ",\n        " });
            if entry.annotations != Node::UNANNOTATED {
                out.push_str("Annotations: ");
                printer.push_node(out, entry.annotations);
                out.push_str("\n        ");
            }
            printer.push_items(out, &entry.clause);
        }
        out.push('\n');
    }
}
