//! Which triples state some axioms, so that an edit can take them out and leave all others as they are.

use hashbrown::HashSet;
use surnia_owl::{Factory, Node, Notes};
use surnia_tables::{Graph, TermId, Triple};

use super::{Purpose, Reader};

/// What a reader notes while it looks for some axioms.
#[derive(Default)]
pub(super) struct Search {
    /// The bodies of the axioms.
    pub sought: HashSet<Node>,
    /// Whether the statement that is being read has given one of them.
    pub is_found: bool,
    /// Those that any statement has given.
    pub found: Vec<Node>,
    /// The triples that its patterns have taken.
    pub taken: Vec<Triple>,
    /// The triples without which the statements that were found give no axiom.
    roots: Vec<Triple>,
}

/// The `rdf:type` triples that tell the kinds of entities from outside a graph.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The declarations of all documents.
    pub declared: &'a Graph,
    /// Those, and the kinds that reasoning takes from the use of an entity.
    pub for_reasoning: &'a Graph,
}

/// Where a graph states some axioms.
#[derive(Default)]
pub struct Statements {
    /// The bodies that it has.
    pub found: HashSet<Node>,
    /// Their main triples, their annotations, and the expressions and lists that no other axiom shares.
    pub triples: Graph,
}

/// Finds the axioms with these bodies, as [reasoning](super::from_rdf_for_reasoning) reads the graph, or else as
/// [the OWL API](super::from_rdf) does.
///
/// A triple that maps to two axioms, as with a property that is used both ways, is given for either.
pub fn find_axioms(bodies: &[Node], graph: &Graph, context: Context<'_>, factory: &mut Factory) -> Statements {
    let mut statements = Statements::default();
    let mut rows = Vec::new();
    for &body in bodies {
        if let Some(row) = factory.triple(body).filter(|&row| graph.contains(row)) {
            statements.found.insert(body);
            rows.push(row);
        }
    }
    statements.triples = rows.into_iter().collect();
    statements.search(bodies, Purpose::Reasoning, graph, context.for_reasoning, factory);
    if bodies.iter().any(|body| !statements.found.contains(body)) {
        statements.search(bodies, Purpose::Conversion, graph, context.declared, factory);
    }
    statements
}

impl Statements {
    /// Reads the graph with and without the roots of the axioms. What only the first reading uses belongs to them.
    fn search(&mut self, bodies: &[Node], purpose: Purpose, graph: &Graph, context: &Graph, factory: &mut Factory) {
        let mut notes = Notes::default();
        let mut reader = Reader::new(graph, purpose, factory, &mut notes);
        reader.search = Some(Search { sought: bodies.iter().copied().collect(), ..Search::default() });
        reader.read_axioms(context);
        let Search { roots, found, .. } = reader.search.take().unwrap_or_default();
        if found.is_empty() {
            return;
        }
        self.found.extend(found);
        self.triples.add(&roots.into_iter().filter(|&root| graph.contains(root)).collect());
        let used = reader.used.finish().without(&reader.builder.ontology.declarations);

        // The declarations of the whole graph still count, so that the other axioms are read as before.
        let mut kinds = context.clone();
        kinds.add(&Graph { classes: graph.classes.clone(), ..Graph::default() });
        let rest = graph.without(&self.triples);
        let mut reader = Reader::new(&rest, purpose, factory, &mut notes);
        reader.read_axioms(&kinds);
        let orphans = used.without(&reader.used.finish());
        self.triples.add(&orphans);
    }
}

impl Reader<'_> {
    /// Matches the pattern of a whole axiom, which has a main triple, a node of its own, or both.
    pub(super) fn statement(
        &mut self,
        main: Option<Triple>,
        node: Option<TermId>,
        pattern: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let result = self.attempt(pattern);
        if let Some(search) = &mut self.search {
            if search.is_found {
                let is_own = |triple: &&Triple| Some(triple[0]) == node || self.holders.contains(triple[0]);
                search.roots.extend(search.taken.iter().filter(is_own).chain(&main));
            }
            search.is_found = false;
            search.taken.clear();
        }
        result
    }
}
