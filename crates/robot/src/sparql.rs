//! `query` and `verify`: SPARQL on the asserted triples of an ontology.

use hashbrown::HashMap;
use oxrdf::{GraphName, Term};
use spareval::{DeleteInsertQuad, QueryEvaluator};
use spargebra::{GraphUpdateOperation, SparqlParser};
use surnia_owl::{Notes, Ontology};
use surnia_rdf_mapping::from_rdf;
use surnia_sparql::Tables;
use surnia_tables::vocabulary::PREFIXES;
use surnia_tables::{Dataset, Graph, GraphBuilder, Placement, TermId};

use crate::{Error, Session, Subject};

/// A parsed SPARQL update, with the name of its file.
pub struct Update(String, spargebra::Update);

/// The triples that an operation deletes, and those that it inserts.
type Change = [Vec<[Term; 3]>; 2];

impl Update {
    /// Parses an update. It may use `rdf:`, `rdfs:`, `owl:` and `xsd:` undeclared.
    pub fn parse(place: &str, text: &str) -> Result<Self, Error> {
        let refused = |cause: &dyn std::fmt::Display| Error::refused(format_args!("{place}: {cause:.300}"), None);
        surnia_sparql::check_limits("query", text, surnia_sparql::Sender::Stranger).map_err(|cause| refused(&cause))?;
        let with = |parser: SparqlParser, (prefix, namespace)| parser.with_prefix(prefix, namespace);
        let parser = PREFIXES.into_iter().try_fold(SparqlParser::new(), with).expect("the namespaces are IRIs");
        let update = parser.parse_update(text).map_err(|error| refused(&error.to_string()))?;
        Ok(Self(place.to_owned(), update))
    }
}

impl Session {
    /// Lets `ask` query the triples of the root. With `has_graphs` it and each import is a graph with the name of its
    /// ontology, and the default graph is their union.
    pub fn query<T>(&mut self, subject: &Subject, has_graphs: bool, ask: impl FnOnce(&Tables) -> T) -> T {
        let (mut all, mut named) = (Graph::default(), Vec::new());
        for (part, place) in subject.closure().zip(0..).take(if has_graphs { usize::MAX } else { 1 }) {
            let (triples, lost) = self.triples(part, subject);
            self.log_lost("RDF", &lost);
            if has_graphs {
                let name = part.header.iri.unwrap_or_else(|| self.factory.iri(&format!("urn:surnia:ontology:{place}")));
                named.extend(triples.triples().map(|triple| (name, triple)));
            }
            all.add(&triples);
        }
        named.sort_unstable();
        named.dedup();
        self.with_tables(all, named, ask)
    }

    fn with_tables<T>(
        &mut self,
        triples: Graph,
        named: Vec<(TermId, [TermId; 3])>,
        ask: impl FnOnce(&Tables) -> T,
    ) -> T {
        let (dictionary, placement) =
            (std::mem::take(&mut self.factory.dictionary), Placement { default: triples.clone(), named });
        let tables = Tables::new(Dataset { dictionary, triples, placement }, Graph::default());
        let answer = ask(&tables);
        self.factory.dictionary = tables.dictionary;
        answer
    }

    /// Applies updates to the triples of the root, and reads those as an ontology again.
    pub fn update(&mut self, subject: &mut Subject, updates: &[Update]) -> Result<(), Error> {
        let (mut triples, lost) = self.triples(&subject.root, subject);
        self.log_lost("RDF", &lost);
        for Update(place, update) in updates {
            for operation in &update.operations {
                let change = self.with_tables(triples.clone(), Vec::new(), |tables| change(operation, update, tables));
                let [deleted, inserted] =
                    change.map_err(|cause| Error::refused(format_args!("{place}: {cause}"), None))?;
                triples = triples.without(&self.interned(deleted));
                triples.add(&self.interned(inserted));
            }
        }
        let (kinds, mut notes) = (self.declarations(subject.closure()), Notes::default());
        let updated = from_rdf(&triples, &kinds, &mut self.factory, &mut notes).ontology;
        if updated.header.imports.is_empty() {
            subject.imports.clear();
        } else if !updated.header.imports.iter().eq(sorted(&subject.root.header.imports).iter()) {
            self.log.gap(
                surnia_owl::task::GapKind::MissingImport,
                "an update changed the imports, and the commands after it still see the old ones".to_owned(),
            );
        }
        subject.root = Ontology { prefixes: std::mem::take(&mut subject.root.prefixes), ..updated };
        notes.0.into_iter().try_for_each(|note| self.log_note("the updated ontology", note, false))
    }

    /// The evaluator gives new blank nodes random labels, which are replaced here.
    fn interned(&mut self, triples: Vec<[Term; 3]>) -> Graph {
        let (factory, mut blanks, mut graph) = (&mut self.factory, HashMap::new(), GraphBuilder::default());
        let mut id = |term: Term| match term {
            Term::BlankNode(node) => {
                let known = factory.dictionary.find(&node.to_string());
                known.unwrap_or_else(|| *blanks.entry(node).or_insert_with(|| factory.fresh_blank()))
            }
            term => factory.dictionary.intern(&term),
        };
        triples.into_iter().for_each(|triple| graph.push(triple.map(&mut id)));
        graph.finish()
    }
}

fn sorted(terms: &[TermId]) -> Vec<TermId> {
    Vec::from_iter(std::collections::BTreeSet::from_iter(terms.iter().copied()))
}

fn change(operation: &GraphUpdateOperation, update: &spargebra::Update, tables: &Tables) -> Result<Change, String> {
    const ONE_GRAPH: &str = "an update of an ontology can only insert and delete triples of the default graph";
    let mut change = Change::default();
    let mut note = |is_insertion: bool, is_default: bool, triple: [Term; 3]| {
        change[usize::from(is_insertion)].push(triple);
        if is_default { Ok(()) } else { Err(ONE_GRAPH.to_owned()) }
    };
    let is_default = |graph: &spargebra::term::GraphName| *graph == spargebra::term::GraphName::DefaultGraph;
    match operation.clone() {
        GraphUpdateOperation::InsertData { data } => data.into_iter().try_for_each(|it| {
            note(true, is_default(&it.graph_name), [it.subject.into(), it.predicate.into(), it.object])
        })?,
        GraphUpdateOperation::DeleteData { data } => data.into_iter().try_for_each(|it| {
            note(false, is_default(&it.graph_name), [it.subject.into(), it.predicate.into(), it.object.into()])
        })?,
        GraphUpdateOperation::DeleteInsert { delete, insert, using, pattern } => {
            let evaluator = QueryEvaluator::new();
            let prepared = evaluator.prepare_delete_insert(delete, insert, update.base_iri.clone(), using, &pattern);
            for step in prepared.execute(tables).map_err(|error| error.to_string())? {
                let (is_insertion, it) = match step.map_err(|error| error.to_string())? {
                    DeleteInsertQuad::Delete(quad) => (false, quad),
                    DeleteInsertQuad::Insert(quad) => (true, quad),
                };
                let is_default = it.graph_name == GraphName::DefaultGraph;
                note(is_insertion, is_default, [it.subject.into(), it.predicate.into(), it.object])?;
            }
        }
        _ => return Err(ONE_GRAPH.to_owned()),
    }
    Ok(change)
}
