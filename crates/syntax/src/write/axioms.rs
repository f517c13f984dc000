//! Writing an ontology in a syntax for axioms.

use std::io::{self, Write};

use surnia_owl::{Factory, Notes, Ontology};
use surnia_tables::{Dictionary, Graph, TermId};

use crate::Syntax;

/// Writes an ontology in a syntax that is not RDF. Returns the axioms that the syntax cannot hold.
pub fn write_axioms(
    out: &mut dyn Write,
    syntax: Syntax,
    ontology: &Ontology,
    factory: &Factory,
) -> io::Result<Vec<String>> {
    let _span = tracing::info_span!("write", %syntax).entered();
    match syntax {
        Syntax::OwlXml => surnia_xml::owl::write(ontology, factory, out),
        Syntax::Manchester => surnia_manchester::write(ontology, factory, out),
        Syntax::Obo => surnia_obo::write(ontology, factory, out),
        Syntax::OboGraphs => surnia_obo_graphs::write(ontology, factory, out),
        _ => surnia_functional::write(ontology, factory, out).map(|()| Vec::new()),
    }
}

/// Writes the axioms that some triples map to, with `context` to tell the kinds of their entities. Returns the
/// triples that map to none, and the axioms that the syntax cannot hold.
pub fn write_as_axioms(
    out: &mut dyn Write,
    syntax: Syntax,
    [triples, context]: [&Graph; 2],
    dictionary: &Dictionary,
    prefixes: &std::collections::BTreeMap<String, String>,
) -> io::Result<Vec<String>> {
    // The mapping adds terms, so it works on a copy with the same ids.
    let mut copy = Dictionary::default();
    for id in (0..dictionary.len() as u32).map(TermId) {
        copy.intern_text(dictionary.text(id));
    }
    let mut factory = Factory::new(copy);
    let mut mapped = surnia_rdf_mapping::from_rdf(triples, context, &mut factory, &mut Notes::default());
    mapped.ontology.prefixes.clone_from(prefixes);
    let mut lost = write_axioms(out, syntax, &mapped.ontology, &factory)?;
    lost.extend(mapped.unmapped.triples().map(|triple| triple.map(|term| factory.dictionary.text(term)).join(" ")));
    Ok(lost)
}
