//! A result in memory.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;
use std::time::Instant;

use oxigraph::model::Triple;
use oxigraph::sparql::QueryResults;
use surnia_sparql::MemoryDataset;
use surnia_syntax::Section;
use surnia_tables::{Dataset, Graph};

use crate::job::Pool;
use crate::reasoner::Listener;
use crate::record::LastRun;
use crate::{Error, Input, Progress, Query, Reasoner, Summary, Syntax};

/// Asserted and inferred triples in memory, to be written or queried.
pub struct Materialization {
    /// It shares the tables of the two graphs, and sorts nothing until a query asks.
    dataset: MemoryDataset,
    asserted: Graph,
    inferred: Graph,
    prefixes: BTreeMap<String, String>,
    summary: Summary,
    pool: Pool,
    listener: Listener,
}

impl Reasoner {
    /// Reads the inputs as one ontology, and infers its triples. Paths of files and folders are inputs too.
    pub fn materialize(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Materialization, Error> {
        let started = Instant::now();
        let inputs = inputs.into_iter().map(Into::into).collect();
        let goal = self.goal_for(&LastRun::default());
        let pool = self.pool()?;
        let (loaded, inferred, summary) = pool.run(|| {
            let (mut loaded, findings) = self.read(inputs, None)?;
            let (inferred, summary) = self.reason(&mut loaded, findings, &goal, started)?;
            Ok::<_, Error>((loaded, inferred, summary))
        })?;
        Ok(self.materialization(loaded.dataset, inferred, loaded.prefixes, summary, pool))
    }

    pub(crate) fn materialization(
        &self,
        dataset: Dataset,
        inferred: Graph,
        prefixes: BTreeMap<String, String>,
        summary: Summary,
        pool: Pool,
    ) -> Materialization {
        let asserted = dataset.triples.clone();
        let dataset = MemoryDataset::read_only(dataset, &inferred);
        Materialization { dataset, asserted, inferred, prefixes, summary, pool, listener: self.listener.clone() }
    }
}

impl Materialization {
    /// What was done, and whether the result is complete.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The triples that are inferred and not asserted.
    pub fn inferred(&self) -> impl Iterator<Item = Triple> {
        self.triples_of(&self.inferred)
    }

    /// The asserted triples of all graphs, each once.
    pub fn asserted(&self) -> impl Iterator<Item = Triple> {
        self.triples_of(&self.asserted)
    }

    /// Answers a query over the asserted and inferred triples.
    ///
    /// ```
    /// use surnia::oxigraph::sparql::QueryResults;
    /// use surnia::{Input, Reasoner};
    ///
    /// let ontology = "<urn:near> a <http://www.w3.org/2002/07/owl#SymmetricProperty> . <urn:a> <urn:near> <urn:b> .";
    /// let result = Reasoner::new().materialize([Input::text(ontology)])?;
    /// let answer = result.query(&"ASK { <urn:b> <urn:near> <urn:a> }".parse()?)?;
    /// assert!(matches!(answer, QueryResults::Boolean(true)));
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn query(&self, query: &Query) -> Result<QueryResults<'_>, Error> {
        Ok(self.dataset.query(&query.0)?)
    }

    /// Writes the asserted and the inferred triples. It needs no buffer in front of `out`.
    ///
    /// N-Quads and TriG keep the input's graphs, and have the inferred triples in
    /// [`INFERRED_GRAPH`](crate::INFERRED_GRAPH). The other syntaxes have each triple once. One for axioms
    /// has those that the triples map to, and what it cannot hold is returned.
    pub fn write(&self, out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let inferred = self.inferred_section(syntax);
        if !syntax.has_graphs() {
            return self.write_sections(out, syntax, &[Section::Graph(None, &self.asserted), inferred]);
        }
        let default = self.dataset.default.to_graph();
        let named = self.dataset.named_quads();
        self.write_sections(out, syntax, &[Section::Graph(None, &default), Section::Named(&named), inferred])
    }

    /// As [`write`](Self::write), without the asserted triples.
    pub fn write_inferred(&self, out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        self.write_sections(out, syntax, &[self.inferred_section(syntax)])
    }

    fn inferred_section(&self, syntax: Syntax) -> Section<'_> {
        let name = if syntax.has_graphs() { Some(self.dataset.inferred_name()) } else { None };
        Section::Graph(name, &self.inferred)
    }

    fn write_sections(
        &self,
        mut out: impl Write + Send,
        syntax: Syntax,
        sections: &[Section<'_>],
    ) -> Result<Vec<String>, Error> {
        let length = |section: &Section<'_>| match section {
            Section::Graph(_, graph) => graph.len(),
            Section::Named(quads) => quads.len() as u64,
        };
        let total = sections.iter().map(length).sum();
        let progress = |triples| self.listener.tell(Progress::Writing { triples, total });
        let dictionary = &self.dataset.terms.base;
        let prefixes = &self.prefixes;
        let write = || {
            if syntax.is_rdf() {
                return surnia_syntax::write(&mut out, syntax, sections, dictionary, prefixes, &progress)
                    .map(|()| Vec::new());
            }
            let mut triples = Graph::default();
            for section in sections {
                if let Section::Graph(_, graph) = section {
                    triples.add(graph);
                }
            }
            surnia_syntax::write_as_axioms(&mut out, syntax, [&triples, &self.asserted], dictionary, prefixes)
        };
        self.pool.run(write).map_err(Error::Output)
    }

    fn triples_of<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = Triple> {
        graph.triples().map(|triple| {
            let [subject, predicate, object] = triple.map(|id| self.dataset.terms.base.term(id));
            Triple::from_terms(subject, predicate, object).expect("the tables hold legal RDF")
        })
    }
}

impl fmt::Debug for Materialization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Materialization").field("summary", &self.summary).finish_non_exhaustive()
    }
}
