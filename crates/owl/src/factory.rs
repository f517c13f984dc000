//! Nodes, each kept once.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};
use smallvec::SmallVec;
use surnia_tables::{Dictionary, TermId, text, vocabulary};

use crate::{Repeat, Tag};

/// No node is nested deeper, so code may recurse over nodes.
pub const MAX_DEPTH: usize = 256;
/// No node has more parts when it is written out, however many of them it shares.
const MAX_PARTS: u32 = 1 << 24;

/// A leaf, or an expression or axiom of a [`Factory`]. Nodes order by their tag first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    tag: Tag,
    /// A term, a number, or the index of an entry in the factory.
    index: u32,
}

impl Node {
    /// The empty set of annotations.
    pub const UNANNOTATED: Self = Self { tag: Tag::Annotations, index: 0 };
    /// `owl:Thing`
    pub const THING: Self = Self::leaf(Tag::Class, vocabulary::THING);
    /// `owl:Nothing`
    pub const NOTHING: Self = Self::leaf(Tag::Class, vocabulary::NOTHING);

    /// A term in a role. The tag is that of a leaf, and fits the kind of term.
    pub const fn leaf(tag: Tag, term: TermId) -> Self {
        Self { tag, index: term.0 }
    }

    /// A cardinality.
    pub const fn number(number: u32) -> Self {
        Self { tag: Tag::Number, index: number }
    }

    /// What it is.
    pub const fn tag(self) -> Tag {
        self.tag
    }

    /// Its term, if it is a leaf other than a number.
    pub fn term(self) -> Option<TermId> {
        (self.tag.is_leaf() && self.tag != Tag::Number).then_some(TermId(self.index))
    }

    /// Its value, if it is a number.
    pub fn as_number(self) -> Option<u32> {
        (self.tag == Tag::Number).then_some(self.index)
    }
}

/// Why some arguments make no node.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    /// There are too few.
    #[error("{} needs at least {} arguments", .0.name(), .0.signature().fewest())]
    TooFew(Tag),
    /// The one in this position, from 0, is of the wrong sort or one too many.
    #[error("{} cannot have {} as argument {}", .0.name(), .2.name(), .1 + 1)]
    Misplaced(Tag, usize, Tag),
    /// They are nested too deeply.
    #[error("an expression is nested past the limit of {MAX_DEPTH} levels")]
    TooDeep,
    /// They have too many parts.
    #[error("an expression is past the limit of {MAX_PARTS} parts")]
    TooLarge,
}

#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    parts: u32,
    depth: u16,
    tag: Tag,
}

/// The terms and the nodes that some ontologies share.
#[derive(Clone)]
pub struct Factory {
    /// The terms.
    pub dictionary: Dictionary,
    entries: Vec<Entry>,
    arguments: Vec<Node>,
    /// The index of each entry, with its hash.
    index: HashTable<(u32, u32)>,
    hasher: RandomState,
    scratch: String,
    blanks: u64,
}

impl Default for Factory {
    fn default() -> Self {
        Self::new(Dictionary::default())
    }
}

impl Factory {
    /// A factory whose terms join those of a dictionary.
    pub fn new(dictionary: Dictionary) -> Self {
        let mut factory = Self {
            dictionary,
            entries: Vec::new(),
            arguments: Vec::new(),
            index: HashTable::new(),
            hasher: RandomState::default(),
            scratch: String::new(),
            blanks: 0,
        };
        assert_eq!(factory.make(Tag::Annotations, &[]), Ok(Node::UNANNOTATED));
        factory
    }

    /// The node of a constructor with its arguments.
    pub fn make(&mut self, tag: Tag, arguments: &[Node]) -> Result<Node, Malformed> {
        check(tag, arguments)?;
        let mut arguments = SmallVec::<[Node; 8]>::from_slice(arguments);
        if let Some((_, Repeat::Set(_))) = tag.signature().rest {
            arguments[tag.signature().fixed.len()..].sort_unstable();
        }
        if tag == Tag::Annotations {
            arguments.dedup();
        }
        let hash = self.hasher.hash_one((tag, &arguments[..])) as u32;
        let same = |&(index, other): &(u32, u32)| {
            other == hash
                && self.entries[index as usize].tag == tag
                && *self.arguments(Node { tag, index }) == *arguments
        };
        if let Some(&(index, _)) = self.index.find(spread(hash), same) {
            return Ok(Node { tag, index });
        }

        let inner =
            || arguments.iter().filter(|node| !node.tag.is_leaf()).map(|node| self.entries[node.index as usize]);
        let depth = 1 + inner().map(|entry| entry.depth).max().unwrap_or(0);
        let parts = arguments.len() as u64 + inner().map(|entry| u64::from(entry.parts)).sum::<u64>();
        if usize::from(depth) > MAX_DEPTH {
            return Err(Malformed::TooDeep);
        }
        let parts = u32::try_from(parts).ok().filter(|&parts| parts <= MAX_PARTS).ok_or(Malformed::TooLarge)?;
        let index = u32::try_from(self.entries.len()).map_err(|_| Malformed::TooLarge)?;
        self.entries.push(Entry { start: self.arguments.len(), parts, depth, tag });
        self.arguments.extend_from_slice(&arguments);
        self.index.insert_unique(spread(hash), (index, hash), |&(_, hash)| spread(hash));
        Ok(Node { tag, index })
    }

    /// The arguments of a node. A leaf has none.
    pub fn arguments(&self, node: Node) -> &[Node] {
        if node.tag.is_leaf() {
            return &[];
        }
        let end = self.entries.get(node.index as usize + 1).map_or(self.arguments.len(), |next| next.start);
        &self.arguments[self.entries[node.index as usize].start..end]
    }

    /// The tag and the arguments of a node.
    pub fn open(&self, node: Node) -> (Tag, &[Node]) {
        (node.tag, self.arguments(node))
    }

    /// Shows `visit` each leaf of a node, from left to right.
    pub fn for_each_leaf(&self, node: Node, visit: &mut impl FnMut(Node)) {
        if node.tag.is_leaf() {
            return visit(node);
        }
        for &argument in self.arguments(node) {
            self.for_each_leaf(argument, visit);
        }
    }

    /// The node with each leaf replaced by one of the same sort.
    pub fn map_leaves(&mut self, node: Node, replace: &impl Fn(Node) -> Node) -> Node {
        if node.tag.is_leaf() {
            return replace(node);
        }
        let old = SmallVec::<[Node; 8]>::from_slice(self.arguments(node));
        let new: SmallVec<[Node; 8]> = old.iter().map(|&argument| self.map_leaves(argument, replace)).collect();
        if new == old { node } else { self.make(node.tag, &new).expect("the sorts are the same") }
    }

    /// The term for an IRI that is known to be absolute and valid.
    pub fn iri(&mut self, iri: &str) -> TermId {
        self.intern(NamedNodeRef::new_unchecked(iri).into())
    }

    /// The term for an IRI, if there is one already.
    pub fn find_iri(&mut self, iri: &str) -> Option<TermId> {
        self.scratch.clear();
        self.scratch.extend(["<", iri, ">"]);
        self.dictionary.find(&self.scratch)
    }

    /// The node for a literal.
    pub fn literal(&mut self, literal: LiteralRef<'_>) -> Node {
        Node::leaf(Tag::Literal, self.intern(literal.into()))
    }

    /// A blank node that the dictionary does not have yet.
    pub fn fresh_blank(&mut self) -> TermId {
        loop {
            let label = format!("_:a{}", self.blanks);
            let next = self.dictionary.len();
            self.blanks += 1;
            if self.dictionary.intern_text(&label).index() == next {
                return TermId(next as u32);
            }
        }
    }

    /// The N-Triples form of a leaf's term, or "" for any other node.
    pub fn text(&self, node: Node) -> &str {
        node.term().map_or("", |term| self.dictionary.text(term))
    }

    /// The IRI of a leaf, if it has one.
    pub fn iri_of(&self, node: Node) -> Option<&str> {
        text::iri(self.text(node))
    }

    fn intern(&mut self, term: TermRef<'_>) -> TermId {
        self.scratch.clear();
        text::push(&mut self.scratch, term);
        self.dictionary.intern_text(&self.scratch)
    }
}

/// Checks arguments against a constructor's signature.
pub(crate) fn check(tag: Tag, arguments: &[Node]) -> Result<(), Malformed> {
    assert!(!tag.is_leaf(), "a leaf has no arguments");
    let signature = tag.signature();
    for (position, argument) in arguments.iter().enumerate() {
        if !signature.sort_at(position).is_some_and(|sort| sort.admits(argument.tag)) {
            return Err(Malformed::Misplaced(tag, position, argument.tag));
        }
    }
    if arguments.len() < signature.fewest() {
        return Err(Malformed::TooFew(tag));
    }
    Ok(())
}

/// The table reads both the lowest and the highest bits of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
