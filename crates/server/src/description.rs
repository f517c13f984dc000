//! The SPARQL 1.1 Service Description.

use surnia::oxigraph::model::vocab::rdf;
use surnia::oxigraph::model::{BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};
use surnia::{Ruleset, Snapshot};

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
    let mut say = |subject: &BlankNode, predicate: NamedNode, object: Term| {
        quads.push(Quad::new(NamedOrBlankNode::from(subject.clone()), predicate, object, GraphName::DefaultGraph));
    };
    let is_writable = matches!(call.app.source, Source::Live(..));
    let endpoints = [(&service, "/sparql", "SPARQL11Query"), (&writer, "/update", "SPARQL11Update")];
    for (node, path, language) in endpoints.into_iter().take(1 + usize::from(is_writable)) {
        say(node, rdf::TYPE.into(), sd("Service").into());
        say(node, sd("endpoint"), iri(&call.url(path))?.into());
        say(node, sd("supportedLanguage"), sd(language).into());
        say(node, sd("feature"), sd("UnionDefaultGraph").into());
        say(node, sd("defaultDataset"), dataset.clone().into());
    }
    let mut formats = Vec::from_iter(ROWS.iter().map(|it| it.1.iri()).chain(TRIPLES.iter().map(|it| it.1.iri())));
    formats.sort_unstable();
    formats.dedup();
    formats.into_iter().for_each(|it| say(&service, sd("resultFormat"), NamedNode::new_unchecked(it).into()));
    if !call.app.settings.services.is_empty() {
        say(&service, sd("feature"), sd("BasicFederatedQuery").into());
    }
    let summary = snapshot.summary();
    let regime = match summary.ruleset {
        None => "Simple",
        Some(Ruleset::Rdfs) => "RDFS",
        Some(_) => "OWL-RDF-Based",
    };
    say(&service, sd("defaultEntailmentRegime"), iri(&format!("http://www.w3.org/ns/entailment/{regime}"))?.into());
    if summary.ruleset == Some(Ruleset::Owl2Rl) {
        say(&service, sd("defaultSupportedEntailmentProfile"), iri("http://www.w3.org/ns/owl-profile/RL")?.into());
    }
    say(&dataset, rdf::TYPE.into(), sd("Dataset").into());
    say(&dataset, sd("defaultGraph"), graph.clone().into());
    say(&graph, rdf::TYPE.into(), sd("Graph").into());
    say(&graph, iri("http://rdfs.org/ns/void#triples")?, Literal::from(snapshot.content().all.len()).into());
    results::quads(results::format(call, TRIPLES, sink)?, quads.into_iter().map(Ok), sink)
}
