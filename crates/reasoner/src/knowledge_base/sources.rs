//! What the documents and the edits state, and the two ways in which their triples map to axioms.
//!
//! To convert an ontology and to tell its profile, triples are [read as the OWL API does](Stated). Reasoning has
//! [readings](Reading) of its own for RDF as people write it. On tidy input the two agree, and one mapping serves both.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use surnia_manchester::{Names, render_node};
use surnia_owl::{Factory, Header, Node, Notes, Ontology};
use surnia_rdf_mapping::{Mapped, from_rdf, from_rdf_for_reasoning, to_rdf};
use surnia_syntax::Closure;
use surnia_tables::vocabulary::ONTOLOGY;
use surnia_tables::{BrokenList, Graph};

use crate::Premise;

/// The documents of a knowledge base, with its edits. Clones share everything until one of them changes, so a result
/// keeps one to name its terms.
#[derive(Clone)]
pub struct Sources {
    closure: Arc<Closure>,
    /// The axioms that edits have added.
    added: Arc<Ontology>,
    /// The axioms that the user's rules have concluded.
    concluded: Arc<Ontology>,
    stated: Option<Arc<Stated>>,
    reading: Option<Arc<Reading>>,
    names: Arc<OnceLock<Names>>,
}

/// Which documents are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The inputs, with the edits.
    Inputs,
    /// Those and all that they import.
    WithImports,
}

/// The triples as the OWL API reads them.
pub struct Stated {
    /// What the triples of the inputs map to.
    pub inputs: Mapped,
    /// What those of the imports map to.
    pub imports: Mapped,
    /// What the mapping repaired or lost.
    pub notes: Notes,
    suits_reasoning: bool,
}

/// The triples as reasoning reads them.
pub enum Reading {
    /// As the OWL API does.
    AsStated(Arc<Stated>),
    /// Those of the inputs and of the imports together, with what the mapping repaired or lost.
    Own(Box<Mapped>, Notes),
}

impl Reading {
    /// What the mapping repaired or lost.
    pub fn notes(&self) -> &Notes {
        match self {
            Self::AsStated(stated) => &stated.notes,
            Self::Own(_, notes) => notes,
        }
    }

    /// The lists of axioms that cannot be read.
    pub fn broken_lists(&self) -> &[BrokenList] {
        match self {
            Self::AsStated(_) => &[],
            Self::Own(mapped, _) => &mapped.broken_lists,
        }
    }

    pub(super) fn ontologies(&self) -> Vec<&Ontology> {
        match self {
            Self::AsStated(stated) => vec![&stated.inputs.ontology, &stated.imports.ontology],
            Self::Own(mapped, _) => vec![&mapped.ontology],
        }
    }
}

impl Sources {
    pub(super) fn new(closure: Closure) -> Self {
        Self {
            closure: Arc::new(closure),
            added: Arc::default(),
            concluded: Arc::default(),
            stated: None,
            reading: None,
            names: Arc::default(),
        }
    }

    /// The documents as they were read, less what edits have removed and with the triples that they have added.
    pub fn closure(&self) -> &Closure {
        &self.closure
    }

    /// The same, for a caller that is done with the knowledge base.
    pub(super) fn into_closure(self) -> Closure {
        Arc::unwrap_or_clone(self.closure)
    }

    /// The terms and the nodes.
    pub fn factory(&self) -> &Factory {
        &self.closure.factory
    }

    /// The same, to add some.
    pub fn factory_mut(&mut self) -> &mut Factory {
        &mut self.closure_mut().factory
    }

    /// For changes that leave the axioms as they are.
    pub(super) fn closure_mut(&mut self) -> &mut Closure {
        Arc::make_mut(&mut self.closure)
    }

    /// The documents and the added axioms, to be changed. All that was derived from them goes.
    pub(super) fn edit(&mut self) -> (&mut Closure, &mut Ontology) {
        self.stated = None;
        self.reading = None;
        self.set_concluded(Ontology::default());
        (Arc::make_mut(&mut self.closure), Arc::make_mut(&mut self.added))
    }

    pub(super) fn set_concluded(&mut self, axioms: Ontology) {
        self.concluded = Arc::new(axioms);
        self.names = Arc::default();
    }

    pub(super) fn added(&self) -> &Ontology {
        &self.added
    }

    pub(super) fn concluded(&self) -> &Ontology {
        &self.concluded
    }

    /// The inputs and the imports that are not RDF, and last the added axioms if there are any.
    pub fn documents_of_axioms(&self) -> impl Iterator<Item = &Ontology> {
        let added = Some(&*self.added).filter(|added| !added.is_empty());
        self.closure.inputs.ontologies.iter().chain(&self.closure.imports.ontologies).chain(added)
    }

    pub(super) fn is_only_rdf(&self) -> bool {
        self.documents_of_axioms().next().is_none()
    }

    /// The triples of the documents in RDF.
    pub(super) fn rdf(&self) -> Graph {
        let mut triples = self.closure.inputs.triples.clone();
        triples.add(&self.closure.imports.triples);
        triples
    }

    /// All that is stated, as triples.
    pub(super) fn triples(&mut self) -> Graph {
        let mut triples = self.rdf();
        triples.add(&self.axioms_as_triples(Scope::WithImports).0);
        triples
    }

    /// The triples of the documents that are not RDF and of the added axioms, and in words what RDF cannot hold.
    pub fn axioms_as_triples(&mut self, scope: Scope) -> (Graph, Vec<String>) {
        let added = self.added.clone();
        let Closure { factory, inputs, imports, .. } = self.closure_mut();
        let mut all = Graph::default();
        let mut all_lost = Vec::new();
        if !added.is_empty() {
            (all, all_lost) = to_rdf(&added, factory);
            // They join an ontology, and are none of their own.
            all.classes.remove(&ONTOLOGY);
        }
        let imported = if scope == Scope::WithImports { &imports.ontologies[..] } else { &[] };
        for ontology in inputs.ontologies.iter().chain(imported) {
            let (triples, lost) = to_rdf(ontology, factory);
            all.add(&triples);
            all_lost.extend(lost);
        }
        (all, all_lost)
    }

    /// The `rdf:type` triples of all documents, which tell the kinds of entities.
    pub(super) fn declarations(&self) -> Graph {
        let mut all = Graph::default();
        for content in [&self.closure.inputs, &self.closure.imports] {
            all.add(&Graph { classes: content.triples.classes.clone(), ..Graph::default() });
        }
        for ontology in self.documents_of_axioms() {
            all.add(&ontology.declaration_triples(self.factory()));
        }
        all
    }

    /// The entities that the documents of axioms use without a declaration.
    fn undeclared(&self, declarations: &Graph) -> BTreeSet<Node> {
        self.documents_of_axioms().flat_map(|ontology| ontology.undeclared(declarations, self.factory())).collect()
    }

    /// Maps the triples as the OWL API does, unless that has been done.
    pub fn stated(&mut self) -> Arc<Stated> {
        if let Some(stated) = &self.stated {
            return stated.clone();
        }
        let declarations = self.declarations();
        let undeclared = self.undeclared(&declarations);
        let Closure { inputs: own, imports: imported, factory, prefixes, .. } = self.closure_mut();
        let mut notes = Notes::default();
        let mut inputs = from_rdf(&own.triples, &declarations, factory, &mut notes);
        let mut imports = from_rdf(&imported.triples, &declarations, factory, &mut notes);
        // A graph without a header may be no ontology of its own, but a part of the one that imports it.
        if !imports.has_header && !imports.is_owl_2_dl_graph {
            let mut all = own.triples.clone();
            all.add(&imported.triples);
            notes = Notes::default();
            inputs = from_rdf(&all, &declarations, factory, &mut notes);
            imports = from_rdf(&Graph::default(), &declarations, factory, &mut notes);
        }
        inputs.ontology.prefixes.clone_from(prefixes);
        note_undeclared(&undeclared, factory, &mut notes);
        let has_triples = !own.triples.is_empty() || !imported.triples.is_empty();
        let lends_kinds = has_triples && !undeclared.is_empty();
        let suits_reasoning = !lends_kinds && inputs.suits_reasoning && imports.suits_reasoning;
        self.stated.insert(Arc::new(Stated { inputs, imports, notes, suits_reasoning })).clone()
    }

    /// Maps the triples for reasoning, unless that has been done.
    pub fn read(&mut self) -> Arc<Reading> {
        if let Some(reading) = &self.reading {
            return reading.clone();
        }
        let reading = match &self.stated {
            Some(stated) if stated.suits_reasoning => Reading::AsStated(stated.clone()),
            _ => self.own_reading(),
        };
        self.names = Arc::default();
        self.reading.insert(Arc::new(reading)).clone()
    }

    fn own_reading(&mut self) -> Reading {
        // The documents of axioms give their entities kinds by use, too.
        let mut kinds = if self.is_only_rdf() { Graph::default() } else { self.declarations() };
        let undeclared = self.undeclared(&kinds);
        kinds.add(&undeclared.iter().filter_map(|entity| entity.declaration()).collect());
        let triples = self.rdf();
        let Closure { factory, prefixes, .. } = self.closure_mut();
        let mut notes = Notes::default();
        let mut mapped = from_rdf_for_reasoning(&triples, &kinds, factory, &mut notes);
        mapped.ontology.prefixes.clone_from(prefixes);
        note_undeclared(&undeclared, factory, &mut notes);
        Reading::Own(Box::new(mapped), notes)
    }

    /// The factory, the triples of the inputs, and what those map to, if reasoning has mapped them in its own way.
    pub(super) fn mapped_triples(&mut self) -> Option<(&mut Factory, &Graph, &Mapped)> {
        let Reading::Own(mapped, _) = self.reading.as_deref()? else { return None };
        let Closure { factory, inputs, .. } = Arc::make_mut(&mut self.closure);
        Some((factory, &inputs.triples, mapped))
    }

    /// Whether reading left nothing out: no import, no statement, no triple and no list.
    pub(super) fn is_read_whole(&mut self) -> bool {
        let reading = self.read();
        let mut notes = self.closure.documents.iter().map(|document| &document.notes).chain([reading.notes()]);
        let has_loss = notes.any(|notes| notes.0.iter().any(|note| note.is_loss));
        !has_loss && self.closure.missing.is_empty() && reading.broken_lists().is_empty()
    }

    /// All axioms as reasoning reads them. Those of the triples are there once they have been [read](Self::read).
    pub fn ontologies(&self) -> Vec<&Ontology> {
        let mut all = Vec::from_iter(self.documents_of_axioms());
        all.extend(self.reading.iter().flat_map(|reading| reading.ontologies()));
        all.push(&self.concluded);
        all
    }

    pub(super) fn premise(&mut self) -> Premise {
        let _phase = tracing::info_span!("read the axioms").entered();
        // The ontologies lie beside the factory, so that is taken out meanwhile.
        let mut factory = std::mem::take(self.factory_mut());
        let premise = Premise::read(&self.ontologies(), &mut factory);
        *self.factory_mut() = factory;
        premise
    }

    /// The entities by their labels and short names. They are indexed on the first call.
    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| {
            let prefixes = Ontology { prefixes: self.closure.prefixes.clone(), ..Ontology::default() };
            Names::of(&[vec![&prefixes], self.ontologies()].concat(), self.factory())
        })
    }

    /// Any node in Manchester syntax, with labels.
    pub fn render(&self, node: Node) -> String {
        render_node(node, self.names(), self.factory())
    }

    pub(super) fn with_names_and_factory<T>(&mut self, work: impl FnOnce(&Names, &mut Factory) -> T) -> T {
        self.names();
        let names = self.names.clone();
        work(names.get().expect("they were just indexed"), self.factory_mut())
    }

    /// One ontology as the OWL API reads it, with the name of the first input that has one and that no other imports.
    pub fn merged(&mut self, scope: Scope) -> Ontology {
        let stated = self.stated();
        let inputs =
            Vec::from_iter(self.closure.inputs.ontologies.iter().chain([&stated.inputs.ontology, &*self.added]));
        let mut merged = Ontology::default();
        for ontology in &inputs {
            merged.merge(ontology);
        }
        if scope == Scope::WithImports {
            for ontology in self.closure.imports.ontologies.iter().chain([&stated.imports.ontology]) {
                merged.merge(ontology);
            }
        }
        merged.header = merged_header(&Vec::from_iter(inputs.iter().map(|ontology| &ontology.header)));
        merged
    }
}

/// The imports that one of the headers meets itself are left out.
fn merged_header(headers: &[&Header]) -> Header {
    let mut merged = Header::default();
    let is_imported = |iri| headers.iter().any(|other| other.imports.contains(&iri));
    let root = headers.iter().find(|header| header.iri.is_some_and(|iri| !is_imported(iri)));
    if let Some(root) = root.or(headers.iter().find(|header| header.iri.is_some())) {
        merged.iri = root.iri;
        merged.version = root.version;
    }
    for header in headers {
        for &import in &header.imports {
            let is_met = headers.iter().any(|other| other.iri == Some(import) || other.version == Some(import));
            if !is_met && !merged.imports.contains(&import) {
                merged.imports.push(import);
            }
        }
        merged.annotations.extend(&header.annotations);
    }
    merged
}

fn note_undeclared(entities: &BTreeSet<Node>, factory: &Factory, notes: &mut Notes) {
    for &entity in entities {
        let first = || (None, format!("{} {}", entity.tag().name(), factory.text(entity)));
        notes.repair("an entity is not declared, and was taken for what its use says", first);
    }
}
