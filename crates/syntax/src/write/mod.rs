//! Writing tables as RDF.

mod axioms;
pub(crate) mod csv;
mod lines;
mod rdf_xml;
pub mod strict_xml;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

pub use axioms::{write_as_axioms, write_axioms};
use oxiri::Iri;
use oxrdf::{GraphName, NamedOrBlankNode, Quad, Term};
use oxrdfio::RdfSerializer;
use rayon::prelude::*;
pub use rdf_xml::write_nested_rdf_xml;
use surnia_tables::vocabulary::PREFIXES;
use surnia_tables::{Dictionary, Graph, TermId, Triple};

use crate::Syntax;

/// Some of what is written. All its triples are legal RDF.
#[derive(Clone, Copy)]
pub enum Section<'a> {
    /// Triples of one graph, with its name if it has one.
    Graph(Option<TermId>, &'a Graph),
    /// Triples, each after the name of its graph.
    Named(&'a [(TermId, Triple)]),
}

impl Section<'_> {
    fn has_named_triple(&self) -> bool {
        match *self {
            Self::Graph(name, graph) => name.is_some() && graph.triples().next().is_some(),
            Self::Named(quads) => !quads.is_empty(),
        }
    }
}

/// Writes the sections. A named graph is an error in N-Triples, Turtle and RDF/XML.
///
/// `progress` is called with the number of triples written so far.
pub fn write(
    out: &mut (dyn Write + Send),
    syntax: Syntax,
    sections: &[Section<'_>],
    dictionary: &Dictionary,
    prefixes: &BTreeMap<String, String>,
    progress: &(dyn Fn(u64) + Sync),
) -> io::Result<()> {
    let _span = tracing::info_span!("write", %syntax).entered();
    let format = syntax.format().ok_or_else(|| io::Error::other(format!("{syntax} is no syntax for triples")))?;
    if !syntax.has_graphs() && syntax != Syntax::JsonLd && sections.iter().any(Section::has_named_triple) {
        let message = format!("{syntax} cannot hold named graphs; choose N-Quads or TriG");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    if matches!(syntax, Syntax::NTriples | Syntax::NQuads) {
        return lines::write(out, sections, dictionary, progress);
    }
    // The other syntaxes are read by people, who want a subject's triples together.
    let mut quads: Vec<(Option<TermId>, Triple)> = Vec::new();
    for section in sections {
        match *section {
            Section::Graph(name, graph) => quads.extend(graph.triples().map(|triple| (name, triple))),
            Section::Named(named) => quads.extend(named.iter().map(|&(name, triple)| (Some(name), triple))),
        }
    }
    quads.par_sort_unstable();

    let quads = (0..).zip(quads).map(|(done, (graph, triple))| {
        if done % (1 << 16) == 0 {
            progress(done);
        }
        quad(dictionary, graph, triple).ok_or_else(|| io::Error::other("a triple is not legal RDF"))
    });

    let out = BufWriter::with_capacity(1 << 16, out);
    let prefixes = usable_prefixes(prefixes, syntax);
    if syntax == Syntax::RdfXml {
        return rdf_xml::write(out, quads, &prefixes);
    }
    let serializer = prefixes
        .into_iter()
        .try_fold(RdfSerializer::from_format(format), |serializer, (prefix, iri)| serializer.with_prefix(prefix, iri));
    let mut writer = serializer.map_err(io::Error::other)?.for_writer(out);
    for quad in quads {
        writer.serialize_quad(&quad?)?;
    }
    let mut out = writer.finish()?;
    if syntax == Syntax::JsonLd {
        out.write_all(b"\n")?;
    }
    out.flush()
}

/// The usual prefixes and then the declared ones, at most one for each namespace.
fn usable_prefixes(declared: &BTreeMap<String, String>, syntax: Syntax) -> Vec<(&str, &str)> {
    let declared =
        declared.iter().map(|(prefix, namespace)| (&**prefix, &**namespace)).filter(|&(prefix, namespace)| {
            PREFIXES.iter().all(|&(usual, _)| usual != prefix)
                && is_portable(prefix, syntax)
                && Iri::parse(namespace).is_ok()
        });
    let mut namespaces = hashbrown::HashSet::new();
    let all = PREFIXES.into_iter().chain(declared);
    all.filter(|&(_, namespace)| syntax != Syntax::JsonLd && namespaces.insert(namespace)).collect()
}

/// Whether a prefix from any syntax is certainly legal in this one.
fn is_portable(prefix: &str, syntax: Syntax) -> bool {
    match prefix.as_bytes() {
        [] => syntax != Syntax::RdfXml,
        [first, rest @ ..] => {
            let is_name = first.is_ascii_alphabetic()
                && rest.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte));
            is_name && !prefix.to_ascii_lowercase().starts_with("xml")
        }
    }
}

fn quad(dictionary: &Dictionary, graph: Option<TermId>, triple: Triple) -> Option<Quad> {
    let [subject, Term::NamedNode(predicate), object] = triple.map(|id| dictionary.term(id)) else { return None };
    let graph = match graph {
        Some(name) => NamedOrBlankNode::try_from(dictionary.term(name)).ok()?.into(),
        None => GraphName::DefaultGraph,
    };
    Some(Quad::new(NamedOrBlankNode::try_from(subject).ok()?, predicate, object, graph))
}
