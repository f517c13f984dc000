//! Nodes and terms, from one factory into another.

use hashbrown::HashMap;
use surnia_tables::text::Kind;
use surnia_tables::{Graph, TermId};

use crate::{Factory, Node, Tag};

/// Copies from one factory into another. Each blank node becomes one that the other does not have yet.
pub struct Copier<'a> {
    from: &'a Factory,
    into: &'a mut Factory,
    terms: HashMap<TermId, TermId>,
}

impl<'a> Copier<'a> {
    /// A copier that has copied nothing.
    pub fn new(from: &'a Factory, into: &'a mut Factory) -> Self {
        Self { from, into, terms: HashMap::new() }
    }

    /// The copy of a term.
    pub fn term(&mut self, term: TermId) -> TermId {
        *self.terms.entry(term).or_insert_with(|| match self.from.dictionary.kind(term) {
            Kind::Blank => self.into.fresh_blank(),
            _ => self.into.dictionary.intern_text(self.from.dictionary.text(term)),
        })
    }

    /// The copy of some triples.
    pub fn graph(&mut self, graph: &Graph) -> Graph {
        graph.triples().map(|triple| triple.map(|term| self.term(term))).collect()
    }

    /// The copy of a node.
    pub fn node(&mut self, node: Node) -> Node {
        match node.term() {
            Some(term) => Node::leaf(node.tag(), self.term(term)),
            None if node.tag().is_leaf() => node,
            None => self.made(node.tag(), self.from.arguments(node)),
        }
    }

    /// The copy of a constructor with its arguments.
    pub fn made(&mut self, tag: Tag, arguments: &[Node]) -> Node {
        let arguments: Vec<_> = arguments.iter().map(|&argument| self.node(argument)).collect();
        self.into.make(tag, &arguments).expect("it was a node in the other factory")
    }
}
