//! A set of triples in integer tables.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use roaring::RoaringBitmap;

use crate::vocabulary::TYPE;
use crate::{Pair, Pairs, TermId, pairs};

/// Subject, predicate and object. Any term may stand in any position, as rules need.
pub type Triple = [TermId; 3];

/// A set of triples. Clones share their tables.
///
/// No table is empty, and `rdf:type` triples are in `classes` only.
#[derive(Clone, Default)]
pub struct Graph {
    /// The members of each class.
    pub classes: BTreeMap<TermId, Arc<RoaringBitmap>>,
    /// The subjects and objects of each other predicate.
    pub properties: BTreeMap<TermId, Arc<Pairs>>,
}

impl Graph {
    /// The number of triples.
    pub fn len(&self) -> u64 {
        let links: usize = self.properties.values().map(|pairs| pairs.len()).sum();
        self.classes.values().map(|members| members.len()).sum::<u64>() + links as u64
    }

    /// Whether there is no triple.
    pub fn is_empty(&self) -> bool {
        self.classes.is_empty() && self.properties.is_empty()
    }

    /// The subjects and objects of a predicate other than `rdf:type`, in order.
    pub fn pairs(&self, property: TermId) -> &[Pair] {
        self.properties.get(&property).map_or(&[], |pairs| pairs)
    }

    /// The members of a class, in order.
    pub fn members(&self, class: TermId) -> impl Iterator<Item = TermId> {
        self.classes.get(&class).into_iter().flat_map(|members| members.iter().map(TermId))
    }

    /// Whether the graph holds a triple.
    pub fn contains(&self, [subject, predicate, object]: Triple) -> bool {
        match predicate {
            TYPE => self.classes.get(&object).is_some_and(|members| members.contains(subject.0)),
            _ => pairs::contains(self.pairs(predicate), (subject, object)),
        }
    }

    /// Every triple, table by table.
    pub fn triples(&self) -> impl Iterator<Item = Triple> + Send {
        let types = self.classes.iter().flat_map(|(&class, all)| all.iter().map(move |one| [TermId(one), TYPE, class]));
        types.chain(self.properties.iter().flat_map(|(&p, pairs)| pairs.iter().map(move |&(s, o)| [s, p, o])))
    }

    /// Adds members to a class.
    pub fn add_members(&mut self, class: TermId, members: Arc<RoaringBitmap>) {
        if !members.is_empty() {
            self.classes.entry(class).and_modify(|known| *Arc::make_mut(known) |= &*members).or_insert(members);
        }
    }

    /// Adds triples with one predicate, which may be `rdf:type`.
    pub fn add_pairs(&mut self, predicate: TermId, new: Arc<Pairs>) {
        if predicate == TYPE {
            for group in pairs::transposed(&new).chunk_by(|a, b| a.0 == b.0) {
                self.add_members(group[0].0, Arc::new(bitmap(group.iter().map(|pair| pair.1.0).collect())));
            }
        } else if !new.is_empty() {
            self.properties
                .entry(predicate)
                .and_modify(|known| *known = Arc::new(pairs::union(known, &new)))
                .or_insert(new);
        }
    }

    /// Adds all triples of another graph.
    pub fn add(&mut self, other: &Self) {
        for (&class, members) in &other.classes {
            self.add_members(class, members.clone());
        }
        for (&property, pairs) in &other.properties {
            self.add_pairs(property, pairs.clone());
        }
    }

    /// The triples that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        self.map_tables(
            |class, members| match other.classes.get(&class) {
                Some(known) => Arc::new(&**members - &**known),
                None => members.clone(),
            },
            |property, all| match other.properties.get(&property) {
                Some(known) if Arc::ptr_eq(known, all) => Arc::new(pairs::sorted(Vec::new())),
                _ => pairs::without(all, other.pairs(property)).map_or_else(|| all.clone(), Arc::new),
            },
        )
    }

    /// The graph with some terms replaced as subjects and as objects, but not as the classes or the predicates of
    /// tables. Tables that have none of them are shared.
    pub fn with_ends_renamed(&self, names: &BTreeMap<TermId, TermId>) -> Self {
        if names.is_empty() {
            return self.clone();
        }
        let old = bitmap(names.keys().map(|term| term.0).collect());
        let new = |term: TermId| if old.contains(term.0) { names[&term] } else { term };
        self.map_tables(
            |_, members| {
                if members.is_disjoint(&old) {
                    return members.clone();
                }
                let moved = (&**members & &old).into_iter().map(|member| new(TermId(member)).0);
                Arc::new((&**members - &old) | bitmap(moved.collect()))
            },
            |_, all| {
                if !all.iter().any(|(subject, object)| old.contains(subject.0) || old.contains(object.0)) {
                    return all.clone();
                }
                Arc::new(pairs::sorted(all.iter().map(|&(subject, object)| (new(subject), new(object))).collect()))
            },
        )
    }

    /// The graph with the members of some classes moved to others.
    pub fn with_classes_renamed(mut self, names: &BTreeMap<TermId, TermId>) -> Self {
        for (old, &new) in names {
            if let Some(members) = self.classes.remove(old) {
                self.add_members(new, members);
            }
        }
        self
    }

    /// Replaces each table, on all cores.
    pub fn map_tables(
        &self,
        class: impl Fn(TermId, &Arc<RoaringBitmap>) -> Arc<RoaringBitmap> + Sync,
        property: impl Fn(TermId, &Arc<Pairs>) -> Arc<Pairs> + Sync,
    ) -> Self {
        let classes = self.classes.par_iter().map(|(&id, members)| (id, class(id, members)));
        let properties = self.properties.par_iter().map(|(&id, pairs)| (id, property(id, pairs)));
        let (classes, properties) = rayon::join(
            || classes.filter(|(_, members)| !members.is_empty()).collect(),
            || properties.filter(|(_, pairs)| !pairs.is_empty()).collect(),
        );
        Self { classes, properties }
    }
}

impl FromIterator<Triple> for Graph {
    fn from_iter<I: IntoIterator<Item = Triple>>(triples: I) -> Self {
        let mut tables = GraphBuilder::default();
        for triple in triples {
            tables.push(triple);
        }
        tables.finish()
    }
}

/// Triples by table, in any order and with repeats.
#[derive(Default)]
pub struct GraphBuilder {
    classes: hashbrown::HashMap<TermId, Vec<u32>>,
    properties: hashbrown::HashMap<TermId, Vec<Pair>>,
}

impl GraphBuilder {
    /// Adds a triple.
    #[inline]
    pub fn push(&mut self, [subject, predicate, object]: Triple) {
        match predicate {
            TYPE => self.classes.entry(object).or_default().push(subject.0),
            _ => self.properties.entry(predicate).or_default().push((subject, object)),
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        for (class, members) in other.classes {
            self.classes.entry(class).or_default().extend_from_slice(&members);
        }
        for (property, pairs) in other.properties {
            self.properties.entry(property).or_default().extend_from_slice(&pairs);
        }
    }

    /// Sorts the tables.
    pub fn finish(self) -> Graph {
        let classes = Vec::from_iter(self.classes).into_par_iter().with_max_len(1);
        let properties = Vec::from_iter(self.properties).into_par_iter().with_max_len(1);
        let (classes, properties) = rayon::join(
            || classes.map(|(class, members)| (class, Arc::new(bitmap(members)))).collect(),
            || properties.map(|(property, pairs)| (property, Arc::new(pairs::sorted(pairs)))).collect(),
        );
        Graph { classes, properties }
    }
}

/// The set of the given ids.
pub fn bitmap(mut ids: Vec<u32>) -> RoaringBitmap {
    let highest = ids.iter().max().map_or(0, |&id| id as usize);
    // Setting bits beats sorting, unless the ids are far fewer than the words that must be cleared and read.
    if ids.len() > 64 && ids.len() > highest / 512 {
        let mut bytes = vec![0u8; highest / 8 + 1];
        for id in ids {
            bytes[id as usize / 8] |= 1 << (id % 8);
        }
        return RoaringBitmap::from_lsb0_bytes(0, &bytes);
    }
    ids.sort_unstable();
    ids.dedup();
    RoaringBitmap::from_sorted_iter(ids).expect("the ids ascend")
}
