//! Writing an ontology in any syntax.

use std::io::{self, Write};

use surnia_owl::Factory;
use surnia_rdf_mapping::to_rdf;
use surnia_reasoner::knowledge_base::{Scope, Sources};
use surnia_syntax::Section;
use surnia_tables::Graph;

use crate::{Error, Ontology, Syntax};

impl Ontology {
    /// Writes the inputs and the edits as one ontology, whose imports stay declarations. Returns what the syntax cannot
    /// hold.
    ///
    /// From RDF to RDF every triple is kept as it is, in its graph where the syntax has graphs.
    pub fn write(&mut self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let inputs = &self.base.sources().closure().inputs;
        let keeps_triples =
            syntax.is_rdf() && (inputs.ontologies.is_empty() || has_graphs(self.base.sources(), syntax));
        let written = self.run(|base| {
            if keeps_triples {
                write_triples(base.sources_mut(), &mut out, syntax)
            } else {
                write_merged(base.sources_mut(), Scope::Inputs, &mut out, syntax)
            }
        });
        written.map_err(Error::Output)
    }

    /// As [`write`](Self::write), with the axioms of the imports in place of their declarations.
    pub fn write_merged(&mut self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        self.run(|base| write_merged(base.sources_mut(), Scope::WithImports, &mut out, syntax)).map_err(Error::Output)
    }
}

/// Whether the inputs have named graphs, and the syntax can hold them.
fn has_graphs(sources: &Sources, syntax: Syntax) -> bool {
    (syntax.has_graphs() || syntax == Syntax::JsonLd) && !sources.closure().inputs.placement.named.is_empty()
}

fn write_triples(sources: &mut Sources, out: &mut (dyn Write + Send), syntax: Syntax) -> io::Result<Vec<String>> {
    let (of_axioms, left_out) = sources.axioms_as_triples(Scope::Inputs);
    let has_graphs = has_graphs(sources, syntax);
    let closure = sources.closure();
    let mut default =
        if has_graphs { closure.inputs.placement.default.clone() } else { closure.inputs.triples.clone() };
    default.add(&of_axioms);
    let mut sections = vec![Section::Graph(None, &default)];
    if has_graphs {
        sections.push(Section::Named(&closure.inputs.placement.named));
    }
    surnia_syntax::write(out, syntax, &sections, &closure.factory.dictionary, &closure.prefixes, &|_| {})?;
    Ok(left_out)
}

fn write_merged(
    sources: &mut Sources,
    scope: Scope,
    out: &mut (dyn Write + Send),
    syntax: Syntax,
) -> io::Result<Vec<String>> {
    let mut ontology = sources.merged(scope);
    let stated = sources.stated();
    let mut unmapped = stated.inputs.unmapped.clone();
    if scope == Scope::WithImports {
        unmapped.add(&stated.imports.unmapped);
        let missing = Vec::from_iter(sources.closure().missing.iter().map(|import| import.iri.clone()));
        ontology.header.imports = missing.iter().filter_map(|iri| sources.factory_mut().find_iri(iri)).collect();
    }
    write_ontology(&ontology, &unmapped, sources.factory_mut(), out, syntax)
}

/// Writes an ontology, and in RDF some triples that map to no axiom. Returns what the syntax cannot hold.
pub(crate) fn write_ontology(
    ontology: &surnia_owl::Ontology,
    unmapped: &Graph,
    factory: &mut Factory,
    out: &mut (dyn Write + Send),
    syntax: Syntax,
) -> io::Result<Vec<String>> {
    if !syntax.is_rdf() {
        let mut lost = surnia_syntax::write_axioms(out, syntax, ontology, factory)?;
        lost.extend(unmapped.triples().map(|triple| triple.map(|term| factory.dictionary.text(term)).join(" ")));
        return Ok(lost);
    }
    let (mut graph, lost) = to_rdf(ontology, factory);
    graph.add(unmapped);
    let sections = [Section::Graph(None, &graph)];
    surnia_syntax::write(out, syntax, &sections, &factory.dictionary, &ontology.prefixes, &|_| {})?;
    Ok(lost)
}
