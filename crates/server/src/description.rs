//! The SPARQL 1.1 Service Description.

use surnia::oxigraph::model::vocab::rdf;
use surnia::oxigraph::model::{BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};
use surnia::{Ruleset, Snapshot, write_quads};

use crate::negotiate::{ROWS, TRIPLES};
use crate::refusal::Refusal;
use crate::request::{Call, iri};
use crate::stream::Sink;
use crate::{Source, results};

fn sd(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("http://www.w3.org/ns/sparql-service-description#{name}"))
}

pub(crate) fn write(call: &Call, snapshot: &Snapshot, sink: &mut Sink) -> Result<(), Refusal> {
    let [service, writer, dataset, graph] = ["service", "writer", "dataset", "graph"].map(BlankNode::new_unchecked);
    let mut quads = Vec::new();
    let mut add = |subject: &BlankNode, predicate: NamedNode, object: Term| {
        quads.push(Quad::new(NamedOrBlankNode::from(subject.clone()), predicate, object, GraphName::DefaultGraph));
    };
    let mut endpoints = vec![(&service, "/sparql", "SPARQL11Query")];
    if matches!(call.app.source, Source::Live(..)) {
        endpoints.push((&writer, "/update", "SPARQL11Update"));
    }
    for (node, path, language) in endpoints {
        add(node, rdf::TYPE.into(), sd("Service").into());
        add(node, sd("endpoint"), iri(&call.url(path))?.into());
        add(node, sd("supportedLanguage"), sd(language).into());
        add(node, sd("feature"), sd("UnionDefaultGraph").into());
        add(node, sd("defaultDataset"), dataset.clone().into());
    }
    let mut formats = Vec::from_iter(
        ROWS.iter().map(|(_, format)| format.iri()).chain(TRIPLES.iter().map(|(_, format)| format.iri())),
    );
    formats.sort_unstable();
    formats.dedup();
    for format in formats {
        add(&service, sd("resultFormat"), NamedNode::new_unchecked(format).into());
    }
    if !call.app.settings.services.is_empty() {
        add(&service, sd("feature"), sd("BasicFederatedQuery").into());
    }
    let summary = snapshot.summary();
    let regime = match summary.ruleset {
        None => "Simple",
        Some(Ruleset::Rdfs) => "RDFS",
        Some(_) => "OWL-RDF-Based",
    };
    add(&service, sd("defaultEntailmentRegime"), iri(&format!("http://www.w3.org/ns/entailment/{regime}"))?.into());
    if summary.ruleset == Some(Ruleset::Owl2Rl) {
        add(&service, sd("defaultSupportedEntailmentProfile"), iri("http://www.w3.org/ns/owl-profile/RL")?.into());
    }
    add(&dataset, rdf::TYPE.into(), sd("Dataset").into());
    add(&dataset, sd("defaultGraph"), graph.clone().into());
    add(&graph, rdf::TYPE.into(), sd("Graph").into());
    add(
        &graph,
        iri("http://rdfs.org/ns/void#triples")?,
        Literal::from(summary.input_triples + summary.inferred_triples).into(),
    );
    Ok(write_quads(quads.into_iter().map(Ok), results::format(call, TRIPLES, sink)?, sink)?)
}
