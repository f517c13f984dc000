//! An ontology as axioms: to convert it, to tell its profile, or to ask questions about it.

use std::collections::BTreeSet;
use std::fmt;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use oxigraph::store::Store;
use surnia_owl::{Factory, Header, Node, Notes};
use surnia_rdf_mapping::{Mapped, from_rdf, to_rdf};
use surnia_reasoner::Premise;
use surnia_store::Writers;
use surnia_syntax::{Closure, Content, Section};
use surnia_tables::{Dataset, Dictionary, Graph};

use crate::error::in_store;
use crate::findings::Findings;
use crate::job::Pool;
use crate::reading::Remapped;
use crate::ruled::Ruled;
use crate::store::CALLERS_STORE;
use crate::{Error, Input, Reasoner, Summary, Syntax};

static LOADED: AtomicU64 = AtomicU64::new(0);

/// Inputs that were read as axioms. Each question about them reasons anew.
///
/// ```
/// use surnia::{Input, Reasoner, Syntax};
///
/// let mut ontology = Reasoner::new().load([Input::text("format-version: 1.4\n[Term]\nid: X:1\nis_a: X:2\n")])?;
/// let mut turtle = Vec::new();
/// let left_out = ontology.write(&mut turtle, Syntax::Turtle)?;
/// assert!(left_out.is_empty() && ontology.profile(10).el);
/// # Ok::<(), surnia::Error>(())
/// ```
pub struct Ontology {
    pub(crate) closure: Closure,
    /// What the inputs' triples map to, and those of the imports.
    pub(crate) mapped: [Mapped; 2],
    summary: Summary,
    /// Whether reasoning would map the triples to the same.
    pub(crate) mapped_suits_reasoning: bool,
    /// What it maps them to otherwise, once a question has needed that.
    pub(crate) remapped: Option<Remapped>,
    /// The logical axioms, once a question has needed them.
    pub(crate) premise: Option<Premise>,
    /// What the user's rules add to them.
    pub(crate) ruled: Option<Ruled>,
    /// The closure under the rules, once a derivation has needed it.
    pub(crate) tracer: Option<surnia_reasoner::proof::Tracer>,
    /// Tells it from every other ontology, whose nodes mean nothing here.
    pub(crate) identity: u64,
    pub(crate) reasoner: Reasoner,
    pub(crate) pool: Pool,
}

impl Reasoner {
    /// Reads the inputs and their imports as axioms.
    pub fn load(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Ontology, Error> {
        self.load_inputs(inputs.into_iter().map(Into::into).collect(), true)
    }

    /// As [`load`](Self::load), by way of the triples that [`materialize`](Self::materialize) reads. Blank nodes then
    /// have the labels that they have there, in every syntax.
    pub fn load_triples(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Ontology, Error> {
        self.load_inputs(inputs.into_iter().map(Into::into).collect(), false)
    }

    fn load_inputs(&self, inputs: Vec<Input>, keeps_axioms: bool) -> Result<Ontology, Error> {
        let (started, keeps_origins) = (Instant::now(), self.notes_sources);
        let options = surnia_syntax::ReadOptions { keeps_axioms, keeps_origins, ..Default::default() };
        self.ontology(started, || self.read_closure(inputs, (Dictionary::default(), &Graph::default()), options))
    }

    /// Reads the asserted triples of a store as axioms.
    pub fn load_store(&self, store: &Store) -> Result<Ontology, Error> {
        self.load_named(store, CALLERS_STORE, Writers::Possible)
    }

    pub(crate) fn load_named(&self, store: &Store, name: &str, writers: Writers) -> Result<Ontology, Error> {
        let state = crate::record::LastRun::read(store).map_err(in_store(name))?;
        let reasoner = Self { rules: self.goal_for(&state).rules().cloned(), ..self.clone() };
        reasoner.load_dataset(|| surnia_store::load(store, writers).map_err(in_store(name)))
    }

    pub(crate) fn load_dataset(&self, read: impl FnOnce() -> Result<Dataset, Error> + Send) -> Result<Ontology, Error> {
        self.ontology(Instant::now(), || {
            let dataset = read()?;
            let closure = self.read_closure(Vec::new(), (dataset.dictionary, &dataset.triples), Default::default())?;
            let inputs = Content { placement: dataset.placement, triples: dataset.triples, ontologies: Vec::new() };
            Ok(Closure { inputs, ..closure })
        })
    }

    fn ontology(
        &self,
        started: Instant,
        read: impl FnOnce() -> Result<Closure, Error> + Send,
    ) -> Result<Ontology, Error> {
        let pool = self.pool()?;
        let (closure, mapped, findings, mapped_suits_reasoning) = pool.run(|| {
            let mut closure = read()?;
            let mut findings = Findings::of_reading(self, &closure.documents, &closure.warnings, &closure.missing)?;
            let (mut notes, declarations) = (Notes::default(), declarations(&closure));
            let Closure { inputs, imports, factory, .. } = &mut closure;
            let mut mapped =
                [&*inputs, imports].map(|content| from_rdf(&content.triples, &declarations, factory, &mut notes));
            // A graph without a header may be no ontology of its own, but a part of the one that imports it.
            if !mapped[1].has_header && !mapped[1].is_owl_2_dl_graph {
                let mut all = inputs.triples.clone();
                all.add(&imports.triples);
                notes = Notes::default();
                mapped = [all, Graph::default()].map(|graph| from_rdf(&graph, &declarations, factory, &mut notes));
            }
            let has_triples = !closure.inputs.triples.is_empty() || !closure.imports.triples.is_empty();
            let undeclared = undeclared(&closure, &declarations);
            note_undeclared(&undeclared, &closure.factory, &mut notes);
            let lends_kinds = !undeclared.is_empty() && has_triples;
            let suits_reasoning = !lends_kinds && mapped.iter().all(|mapped| mapped.suits_reasoning);
            mapped[0].ontology.prefixes.clone_from(&closure.prefixes);
            findings.note_mapping(&notes, &closure.documents)?;
            findings.keep_unmapped();
            Ok::<_, Error>((closure, mapped, findings, suits_reasoning))
        })?;
        let input_triples = closure.inputs.triples.len() + closure.imports.triples.len();
        let identity = LOADED.fetch_add(1, Ordering::Relaxed);
        let summary = Summary { input_triples, load_time: started.elapsed(), ..findings.into_summary() };
        Ok(Ontology {
            closure,
            mapped,
            summary,
            mapped_suits_reasoning,
            remapped: None,
            premise: None,
            ruled: None,
            tracer: None,
            identity,
            reasoner: self.clone(),
            pool,
        })
    }
}

impl Ontology {
    /// What was amiss with the input. It counts the triples of inputs in RDF only.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Lets another token stop the questions from now on. What was computed in full stays.
    pub fn set_cancellation(&mut self, cancellation: crate::Cancellation) {
        self.reasoner.cancellation = cancellation;
    }

    /// Writes the inputs as one ontology, whose imports stay declarations. Returns what the syntax cannot hold.
    ///
    /// From RDF to RDF every triple is kept as it is, in its graph where the syntax has graphs.
    pub fn write(&mut self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        let Closure { inputs, factory, prefixes, .. } = &mut self.closure;
        let has_graphs = (syntax.has_graphs() || syntax == Syntax::JsonLd) && !inputs.placement.named.is_empty();
        if !syntax.is_rdf() || !inputs.ontologies.is_empty() && !has_graphs {
            return self.write_axioms(&mut out, syntax, false);
        }
        let write = || {
            let mut default = if has_graphs { inputs.placement.default.clone() } else { inputs.triples.clone() };
            let mut left_out = Vec::new();
            for ontology in &inputs.ontologies {
                let (triples, lost) = to_rdf(ontology, factory);
                default.add(&triples);
                left_out.extend(lost);
            }
            let mut sections = vec![Section::Graph(None, &default)];
            if has_graphs {
                sections.push(Section::Named(&inputs.placement.named));
            }
            surnia_syntax::write(&mut out, syntax, &sections, &factory.dictionary, prefixes, &|_| {})?;
            Ok(left_out)
        };
        self.pool.run(write).map_err(Error::Output)
    }

    /// As [`write`](Self::write), with the axioms of the imports in place of their declarations.
    pub fn write_merged(&mut self, mut out: impl Write + Send, syntax: Syntax) -> Result<Vec<String>, Error> {
        self.write_axioms(&mut out, syntax, true)
    }

    fn write_axioms(
        &mut self,
        out: &mut (dyn Write + Send),
        syntax: Syntax,
        with_imports: bool,
    ) -> Result<Vec<String>, Error> {
        let mut ontology = self.merged(with_imports);
        let (Closure { factory, missing, .. }, mut unmapped) = (&mut self.closure, Graph::default());
        if with_imports {
            ontology.header.imports = missing.iter().filter_map(|import| factory.find_iri(&import.iri)).collect();
        }
        self.mapped[..=usize::from(with_imports)].iter().for_each(|mapped| unmapped.add(&mapped.unmapped));
        let write = || {
            if !syntax.is_rdf() {
                let mut lost = surnia_syntax::write_axioms(out, syntax, &ontology, factory)?;
                lost.extend(
                    unmapped.triples().map(|triple| triple.map(|term| factory.dictionary.text(term)).join(" ")),
                );
                return Ok(lost);
            }
            let (mut graph, lost) = to_rdf(&ontology, factory);
            graph.add(&unmapped);
            let sections = [Section::Graph(None, &graph)];
            surnia_syntax::write(out, syntax, &sections, &factory.dictionary, &ontology.prefixes, &|_| {})
                .map(|()| lost)
        };
        self.pool.run(write).map_err(Error::Output)
    }

    /// One ontology, with the name of the first input that has one and that no other imports.
    pub(crate) fn merged(&self, with_imports: bool) -> surnia_owl::Ontology {
        let inputs = || self.closure.inputs.ontologies.iter().chain([&self.mapped[0].ontology]);
        let imports = self.closure.imports.ontologies.iter().chain([&self.mapped[1].ontology]);
        let mut merged = surnia_owl::Ontology::default();
        inputs().chain(imports.filter(|_| with_imports)).for_each(|ontology| merged.merge(ontology));

        let headers: Vec<&Header> = inputs().map(|ontology| &ontology.header).collect();
        let is_root =
            |header: &&&Header| header.iri.is_some_and(|iri| !headers.iter().any(|other| other.imports.contains(&iri)));
        if let Some(root) = headers.iter().find(is_root).or(headers.iter().find(|header| header.iri.is_some())) {
            (merged.header.iri, merged.header.version) = (root.iri, root.version);
        }
        for header in &headers {
            let is_new =
                |import: &&_| !headers.iter().any(|other| [other.iri, other.version].contains(&Some(**import)));
            let imports: Vec<_> =
                header.imports.iter().filter(is_new).filter(|it| !merged.header.imports.contains(it)).collect();
            merged.header.imports.extend(imports);
            merged.header.annotations.extend(&header.annotations);
        }
        merged
    }

    pub(crate) fn factory(&self) -> &Factory {
        &self.closure.factory
    }

    pub(crate) fn mapped(&self) -> &[Mapped] {
        &self.mapped
    }

    /// Whether the inputs are RDF without the `owl:Ontology` node that the W3C's parsing wants.
    pub(crate) fn lacks_header(&self) -> bool {
        self.closure.inputs.ontologies.is_empty() && !self.mapped[0].has_header
    }

    /// The documents that were not RDF.
    pub(crate) fn documents_of_axioms(&self) -> impl Iterator<Item = &surnia_owl::Ontology> {
        self.closure.inputs.ontologies.iter().chain(&self.closure.imports.ontologies)
    }
}

/// The `rdf:type` triples of all documents, which tell the kinds of entities.
pub(crate) fn declarations(Closure { inputs, imports, factory, .. }: &Closure) -> Graph {
    let mut all = Graph::default();
    for content in [inputs, imports] {
        all.add(&Graph { classes: content.triples.classes.clone(), ..Graph::default() });
        content.ontologies.iter().for_each(|ontology| all.add(&ontology.declaration_triples(factory)));
    }
    all
}

/// The entities that the documents of axioms use without a declaration.
pub(crate) fn undeclared(Closure { inputs, imports, factory, .. }: &Closure, declarations: &Graph) -> BTreeSet<Node> {
    let all = inputs.ontologies.iter().chain(&imports.ontologies);
    all.flat_map(|ontology| ontology.undeclared(declarations, factory)).collect()
}

pub(crate) fn note_undeclared(entities: &BTreeSet<Node>, factory: &Factory, notes: &mut Notes) {
    for &entity in entities {
        let first = || (None, format!("{} {}", entity.tag().name(), factory.text(entity)));
        notes.repair("an entity is not declared, and was taken for what its use says", first);
    }
}

impl fmt::Debug for Ontology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ontology").field("summary", &self.summary).finish_non_exhaustive()
    }
}
