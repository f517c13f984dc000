//! From a graph to an ontology.
//!
//! A pattern takes its triples onto a trail, and they count as used once the whole pattern has matched. What is
//! neither used nor in a table of the ontology at the end is unmapped.

mod annotations;
mod axioms;
mod expressions;
mod idle;
mod kinds;
mod provenance;
mod remarks;
mod rules;
mod tables;
mod triples;
mod untyped;

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use surnia_owl::{Builder, Factory, Node, Notes, Ontology, Side};
use surnia_tables::{BrokenList, Graph, GraphBuilder, Pair, TermId, Triple};

use crate::bits::Bits;
use crate::words::Words;

pub use provenance::{Context, Statements, find_axioms};

/// The predicate and the object that mark an annotation property which is an object property too. Reasoning then reads
/// its triples as annotations.
pub const ONLY_ANNOTATES: [&str; 2] = ["http://www.w3.org/2000/01/rdf-schema#seeAlso", "urn:surnia:only-annotates"];

/// What a graph says in OWL.
pub struct Mapped {
    /// The axioms and the header.
    pub ontology: Ontology,
    /// The entities whose kind had to be guessed.
    pub undeclared: Vec<Node>,
    /// The triples that map to no axiom.
    pub unmapped: Graph,
    /// Whether the W3C's parsing accepts the graph, once the missing declarations and header are added.
    pub is_owl_2_dl_graph: bool,
    /// Whether it has an `owl:Ontology` node. The W3C's parsing wants one, but files of data seldom have it.
    pub has_header: bool,
    /// Whether [`from_rdf_for_reasoning`] is known to give the same, for this graph alone or with others like it.
    pub suits_reasoning: bool,
    /// The lists of axioms that cannot be read. Only the mapping for reasoning gives them.
    pub broken_lists: Vec<BrokenList>,
}

/// Reads the ontology in a graph as the OWL API does. The graph may be several documents merged.
///
/// The terms are those of the factory's dictionary. The `rdf:type` triples of `context` only tell kinds of entities.
pub fn from_rdf(graph: &Graph, context: &Graph, factory: &mut Factory, notes: &mut Notes) -> Mapped {
    let _span = span(graph, Purpose::Conversion).entered();
    Reader::new(graph, Purpose::Conversion, factory, notes).read(context)
}

/// As [`from_rdf`], with the readings that reasoning gives to RDF as people write it: a property without an OWL type
/// is logical if its axioms call for that, and a triple that can carry no meaning is no loss.
pub fn from_rdf_for_reasoning(graph: &Graph, context: &Graph, factory: &mut Factory, notes: &mut Notes) -> Mapped {
    let _span = span(graph, Purpose::Reasoning).entered();
    Reader::new(graph, Purpose::Reasoning, factory, notes).read(context)
}

/// Input in a syntax for axioms has an empty graph, which is not worth a line of the log.
fn span(graph: &Graph, purpose: Purpose) -> tracing::Span {
    if graph.is_empty() {
        return tracing::Span::none();
    }
    tracing::info_span!("map to axioms", triples = graph.len(), ?purpose)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Conversion,
    Reasoning,
}

struct Reader<'a> {
    graph: &'a Graph,
    purpose: Purpose,
    builder: Builder<'a>,
    words: Words,
    literals: Bits,
    /// The literals that stand for another, as one of `rdf:PlainLiteral` does.
    aliases: Bits,
    /// The declared and the guessed kinds of each term, as sets of [`kinds`]' flags.
    declared: Vec<u8>,
    guessed: Vec<u8>,
    undeclared: BTreeSet<Node>,
    /// The properties that are used both as object and as data properties.
    two_sided: HashSet<TermId>,
    /// The predicate and the object of [`ONLY_ANNOTATES`], if the dictionary has them.
    mark: Option<Pair>,
    /// The nodes whose annotations are not assertions: headers, reifications, rules and axioms with a node.
    holders: Bits,
    /// Their annotations, in order.
    held: Vec<Triple>,
    /// The nodes that reify each of those.
    nested: HashMap<Triple, Vec<TermId>>,
    /// The bodies of the reified axioms, while main triples are read.
    annotated: HashSet<Node>,
    /// The expression of each blank node, by side. `None` is broken or still open, so a cycle fails.
    expressions: HashMap<(TermId, Side), Option<Node>>,
    depth: usize,
    /// How many more cells of lists may be visited. Lists that share their tails would take quadratic time.
    cells_left: usize,
    trail: Vec<Triple>,
    used: GraphBuilder,
    /// The triples that are unmapped unless they are used.
    residue: Graph,
    broken_lists: Vec<BrokenList>,
    is_dl: bool,
    search: Option<provenance::Search>,
}

impl<'a> Reader<'a> {
    fn new(graph: &'a Graph, purpose: Purpose, factory: &'a mut Factory, notes: &'a mut Notes) -> Self {
        let terms = factory.dictionary.len();
        let mut literals = Bits::new(terms);
        let mut aliases = Bits::new(terms);
        for literal in factory.dictionary.literals().iter().map(TermId) {
            literals.insert(literal);
            if factory.dictionary.text(literal).ends_with("-ns#PlainLiteral>") {
                aliases.insert(literal);
            }
        }
        Self {
            graph,
            purpose,
            words: Words::new(|iri| factory.find_iri(iri)),
            mark: factory.find_iri(ONLY_ANNOTATES[0]).zip(factory.find_iri(ONLY_ANNOTATES[1])),
            builder: Builder::new("", None, factory, notes),
            literals,
            aliases,
            declared: vec![0; terms],
            guessed: vec![0; terms],
            undeclared: BTreeSet::new(),
            two_sided: HashSet::new(),
            holders: Bits::new(terms),
            held: Vec::new(),
            nested: HashMap::new(),
            annotated: HashSet::new(),
            expressions: HashMap::new(),
            depth: 0,
            cells_left: (1 << 22) + 16 * graph.pairs(surnia_tables::vocabulary::FIRST).len(),
            trail: Vec::new(),
            used: GraphBuilder::default(),
            residue: Graph::default(),
            broken_lists: Vec::new(),
            is_dl: true,
            search: None,
        }
    }

    fn read(mut self, context: &Graph) -> Mapped {
        self.read_axioms(context);
        self.unused_expressions();
        self.finish()
    }

    fn read_axioms(&mut self, context: &Graph) {
        self.find_kinds(context);
        self.find_holders();
        self.header();
        let plain = self.graph.without(&self.reifications());
        self.class_tables(&plain);
        self.property_tables(&plain);
        self.annotated.clear();
        self.axioms_with_nodes();
        self.rules();
    }

    fn finish(mut self) -> Mapped {
        self.residue.add(&std::mem::take(&mut self.held).into_iter().collect());
        let used = std::mem::take(&mut self.used).finish();
        let mut unmapped = self.residue.without(&used);
        self.redundant_types(&mut unmapped);
        if self.purpose == Purpose::Reasoning {
            unmapped = self.without_idle(&unmapped, &used);
        }
        self.remark_on_unmapped(&unmapped);
        self.broken_lists.sort_unstable();
        self.broken_lists.dedup();
        Mapped {
            suits_reasoning: self.purpose == Purpose::Conversion
                && unmapped.is_empty()
                && self.mark.is_none()
                && !self.has_untyped_schema(),
            undeclared: self.undeclared.into_iter().collect(),
            unmapped,
            has_header: self.graph.classes.contains_key(&surnia_tables::vocabulary::ONTOLOGY),
            is_owl_2_dl_graph: self.is_dl,
            broken_lists: self.broken_lists,
            ontology: self.builder.finish(),
        }
    }
}
