//! RDF/XML, with an element for each subject.
//!
//! The serializer of `oxrdfxml` writes broken XML for classes, predicates and blank node labels that are no XML
//! names, and writes CR so that readers take it for LF.

mod nested;

use std::io::{self, Write};

pub use nested::write_nested_rdf_xml;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedOrBlankNode, Quad, Term, TermRef};

use surnia_xml::characters::{self as xml, RDF_NAMESPACE, XML_NAMESPACE, XMLNS_NAMESPACE};

/// The names in the namespace of RDF that the syntax keeps for itself.
const RESERVED: [&str; 12] = [
    "RDF",
    "Description",
    "ID",
    "about",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
    "datatype",
    "li",
    "nodeID",
    "parseType",
    "resource",
];

/// Writes triples of the default graph. The prefixes are not empty, and include `rdf`.
pub(super) fn write(
    mut out: impl Write,
    quads: impl Iterator<Item = io::Result<Quad>>,
    prefixes: &[(&str, &str)],
) -> io::Result<()> {
    let mut writer = Writer::new(prefixes);
    for quad in quads {
        let quad = quad?;
        writer.triple(&quad).map_err(|cause| unfit(&quad, cause))?;
        out.write_all(writer.text.as_bytes())?;
        writer.text.clear();
    }
    writer.close_subject();
    writeln!(out, "{}</rdf:RDF>", writer.text)?;
    out.flush()
}

const NO_NAME: &str = "its predicate does not end in a free XML name";

fn unfit(triple: impl std::fmt::Display, cause: &str) -> io::Error {
    let message = format!("RDF/XML cannot hold the triple {triple}, because {cause}; choose another syntax");
    io::Error::new(io::ErrorKind::InvalidData, message)
}

struct Writer<'a> {
    prefixes: Vec<(&'a str, &'a str)>,
    /// What is yet to be written out.
    text: String,
    /// The last subject, and the name of its element.
    open: Option<(NamedOrBlankNode, String)>,
}

impl<'a> Writer<'a> {
    /// A writer that has the start of the document.
    fn new(prefixes: &[(&'a str, &'a str)]) -> Self {
        let prefixes = prefixes.iter().copied().filter(|(_, namespace)| can_be_declared(namespace)).collect();
        let mut writer = Writer { prefixes, text: String::new(), open: None };
        writer.text.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF");
        for (prefix, namespace) in &writer.prefixes {
            xml::push_declaration(&mut writer.text, prefix, namespace);
        }
        writer.text.push_str(">\n");
        writer
    }

    fn triple(&mut self, Quad { subject, predicate, object, .. }: &Quad) -> Result<(), &'static str> {
        if self.open.as_ref().is_none_or(|(open, _)| open != subject) {
            self.close_subject();
            let class = match object {
                Term::NamedNode(class) if *predicate == rdf::TYPE => split(class.as_str()),
                _ => None,
            };
            let name = self.start("\t", class.unwrap_or((RDF_NAMESPACE, "Description")));
            self.refer("rdf:about", subject.as_ref().into());
            self.text.push_str(">\n");
            self.open = Some((subject.clone(), name));
            if class.is_some() {
                return Ok(());
            }
        }
        let name = split(predicate.as_str()).ok_or(NO_NAME)?;
        let name = self.start("\t\t", name);
        let Term::Literal(literal) = object else {
            self.refer("rdf:resource", object.as_ref());
            self.text.push_str("/>\n");
            return Ok(());
        };
        self.literal(&name, literal)
    }

    /// Ends the element with this name, whose start tag is open.
    fn literal(&mut self, name: &str, literal: &Literal) -> Result<(), &'static str> {
        if !literal.value().chars().all(xml::is_char) {
            return Err("its literal has a control character");
        }
        match literal.language() {
            Some(language) => xml::push_attribute(&mut self.text, "xml:lang", language),
            None if literal.datatype() == xsd::STRING => {}
            None => xml::push_attribute(&mut self.text, "rdf:datatype", literal.datatype().as_str()),
        }
        self.text.push('>');
        xml::push_text(&mut self.text, literal.value());
        self.text.extend(["</", name, ">\n"]);
        Ok(())
    }

    /// Begins a start tag, and returns its name. An element without a prefix declares its own default namespace.
    fn start(&mut self, indent: &str, (namespace, local): (&str, &str)) -> String {
        let prefix = self.prefixes.iter().find(|(_, declared)| *declared == namespace);
        let name = prefix.map_or_else(|| local.to_owned(), |(prefix, _)| format!("{prefix}:{local}"));
        self.text.extend([indent, "<", &name]);
        if prefix.is_none() {
            xml::push_declaration(&mut self.text, "", namespace);
        }
        name
    }

    fn refer(&mut self, iri_attribute: &str, node: TermRef<'_>) {
        match node {
            TermRef::NamedNode(iri) => xml::push_attribute(&mut self.text, iri_attribute, iri.as_str()),
            // A name cannot start with a digit. Labels with an underscore first get one more, to stay distinct.
            TermRef::BlankNode(node) => {
                let front = if node.as_str().starts_with(|char: char| char.is_ascii_alphabetic()) { "" } else { "_" };
                xml::push_attribute(&mut self.text, "rdf:nodeID", &[front, node.as_str()].concat());
            }
            TermRef::Literal(_) => {}
        }
    }

    fn close_subject(&mut self) {
        if let Some((_, name)) = self.open.take() {
            self.text.extend(["\t</", &name, ">\n"]);
        }
    }
}

/// The namespace and the longest local name of an element that stands for the IRI.
pub(super) fn split(iri: &str) -> Option<(&str, &str)> {
    let earliest = iri.trim_end_matches(xml::continues_name).len();
    let starts = iri[earliest..].match_indices(xml::starts_name);
    let mut splits = starts.map(|(at, _)| iri.split_at(earliest + at));
    let is_reserved = iri.strip_prefix(RDF_NAMESPACE).is_some_and(|name| RESERVED.contains(&name));
    if is_reserved { None } else { splits.find(|(namespace, _)| can_be_declared(namespace)) }
}

fn can_be_declared(namespace: &str) -> bool {
    namespace != XML_NAMESPACE && namespace != XMLNS_NAMESPACE
}
