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
    /// The triples that its patterns have taken.
    pub taken: Vec<Triple>,
    /// The triples without which the statements that were found give no axiom.
    roots: Vec<Triple>,
}

/// The triples that state axioms with these bodies, as [reasoning](super::from_rdf_for_reasoning) reads them: their main
/// triples, their annotations, and the expressions and lists that no other axiom shares.
///
/// A triple that maps to two axioms, as with a property that is used both ways, is given for either.
pub fn triples_of_axioms(bodies: &[Node], graph: &Graph, context: &Graph, factory: &mut Factory) -> Graph {
    let rows = bodies.iter().filter_map(|&body| factory.triple(body));
    let mut stating: Graph = rows.filter(|&row| graph.contains(row)).collect();

    let mut notes = Notes::default();
    let mut reader = Reader::new(graph, Purpose::Reasoning, factory, &mut notes);
    reader.search = Some(Search { sought: bodies.iter().copied().collect(), ..Search::default() });
    reader.read_axioms(context);
    let roots = reader.search.take().unwrap_or_default().roots;
    if roots.is_empty() {
        return stating;
    }
    let used = reader.used.finish().without(&reader.builder.ontology.declarations);
    stating.add(&roots.into_iter().filter(|&root| graph.contains(root)).collect());

    // The declarations of the whole graph still count, so that the other axioms are read as before.
    let mut kinds = context.clone();
    kinds.add(&Graph { classes: graph.classes.clone(), ..Graph::default() });
    let rest = graph.without(&stating);
    let mut reader = Reader::new(&rest, Purpose::Reasoning, factory, &mut notes);
    reader.read_axioms(&kinds);
    stating.add(&used.without(&reader.used.finish()));
    stating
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
