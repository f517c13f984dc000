//! From the engine's facts to RDF: each representative stands for all its names, and what RDF cannot say is left out.

use std::collections::BTreeMap;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use roaring::RoaringBitmap;
use surnia_tables::text::Kind;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, Graph, Pair, Pairs, TermId, bitmap, pairs};

use crate::closure::select::{Filter, Selection};
use crate::closure::spelling::Spellings;

const CHUNK: usize = 1 << 16;

/// A set of terms with a bit for each. It is asked for both ends of every pair, where a roaring bitmap is too slow.
fn bit_set(terms: &RoaringBitmap) -> FixedBitSet {
    let mut bits = FixedBitSet::with_capacity(terms.max().map_or(0, |highest| highest as usize + 1));
    bits.extend(terms.iter().map(|term| term as usize));
    bits
}

pub(crate) struct Expansion<'a> {
    dictionary: &'a Dictionary,
    asserted: &'a Graph,
    equal: &'a BTreeMap<TermId, Vec<TermId>>,
    /// The literals from this id on are constants of the rules. The input does not have them.
    input_terms: u32,
    representatives: RoaringBitmap,
    has_names: FixedBitSet,
    is_literal: FixedBitSet,
    /// Given unless the whole closure is wanted.
    choice: Option<(Selection<'a>, Spellings<'a>)>,
}

impl<'a> Expansion<'a> {
    pub fn new(
        dictionary: &'a Dictionary,
        input_terms: u32,
        asserted: &'a Graph,
        equal: &'a BTreeMap<TermId, Vec<TermId>>,
        choice: Option<(Selection<'a>, Spellings<'a>)>,
    ) -> Self {
        let representatives = bitmap(equal.keys().map(|term| term.0).collect());
        let has_names = bit_set(&representatives);
        let is_literal = bit_set(dictionary.literals());
        Self { dictionary, asserted, equal, input_terms, representatives, has_names, is_literal, choice }
    }

    /// The wanted triples that the facts stand for, less the asserted ones.
    pub fn inferred(&self, facts: Graph) -> Graph {
        let Graph { classes, mut properties } = facts;
        if self.equal.contains_key(&TYPE) {
            // Its other names are ordinary properties.
            let types = Graph { classes: classes.clone(), ..Graph::default() };
            properties.insert(TYPE, Arc::new(pairs::sorted(types.triples().map(|[s, _, o]| (s, o)).collect())));
        }
        let classes = Vec::from_iter(classes).into_par_iter();
        let properties = Vec::from_iter(properties).into_par_iter().with_max_len(1);
        let (classes, properties) = rayon::join(
            || classes.flat_map_iter(|(class, members)| self.of_class(class, &members)).collect(),
            || properties.flat_map_iter(|(property, pairs)| self.of_property(property, &pairs)).collect(),
        );
        Graph { classes, properties }
    }

    fn names<'t>(&'t self, term: &'t TermId) -> &'t [TermId] {
        if self.has_names.contains(term.index()) { &self.equal[term] } else { std::slice::from_ref(term) }
    }

    fn may_be_object(&self, term: TermId) -> bool {
        term.0 < self.input_terms || !self.is_literal.contains(term.index())
    }

    fn of_class(&self, class: TermId, members: &RoaringBitmap) -> Vec<(TermId, Arc<RoaringBitmap>)> {
        let is_wanted = |&name: &TermId| match &self.choice {
            Some((selection, _)) => selection.takes_class(name),
            None => self.may_be_object(name),
        };
        let mut names = self.names(&class).iter().copied().filter(is_wanted).peekable();
        if names.peek().is_none() {
            return Vec::new();
        }
        let others = (members & &self.representatives).into_iter().flat_map(|member| &self.equal[&TermId(member)]);
        let all = (bitmap(others.map(|name| name.0).collect()) | members) - self.dictionary.literals();
        let new = |name| self.asserted.classes.get(&name).map_or_else(|| all.clone(), |known| &all - &**known);
        names.map(|name| (name, Arc::new(new(name)))).filter(|(_, members)| !members.is_empty()).collect()
    }

    fn of_property(&self, property: TermId, facts: &Arc<Pairs>) -> Vec<(TermId, Arc<Pairs>)> {
        let table = |&name: &TermId| {
            if name == TYPE || self.dictionary.kind(name) != Kind::Iri {
                return None;
            }
            let filter = self.choice.as_ref().map_or(Some(Filter::All), |(selection, _)| selection.filter(name))?;
            let has_names = |&(s, o): &Pair| self.has_names.contains(s.index()) || self.has_names.contains(o.index());
            let needs_expanding = !self.equal.is_empty() && facts.iter().any(has_names);
            let all = if needs_expanding { Arc::new(self.expanded(name, facts)) } else { facts.clone() };
            let new = match self.asserted.properties.get(&name) {
                Some(known) if Arc::ptr_eq(known, &all) => return None,
                Some(known) => pairs::without(&all, known).map_or(all, Arc::new),
                None => all,
            };
            let wanted = self.filtered(new, filter);
            if wanted.is_empty() { None } else { Some((name, wanted)) }
        };
        self.names(&property).iter().filter_map(table).collect()
    }

    /// The pairs with every name of each end, made in order so that nothing large is sorted.
    fn expanded(&self, predicate: TermId, facts: &[Pair]) -> Pairs {
        let spellings = self.choice.as_ref().map(|(_, spellings)| spellings);
        let mut objects = Vec::new();
        let mut subjects = Vec::new();
        for group in facts.chunk_by(|a, b| a.0 == b.0) {
            let start = objects.len();
            let names = group.iter().flat_map(|pair| self.names(&pair.1)).copied();
            objects.extend(names.filter(|&name| spellings.is_none_or(|spellings| spellings.is_first(name))));
            objects[start..].sort();
            let names = self.names(&group[0].0).iter().filter(|&&name| !self.is_literal.contains(name.index()));
            subjects.extend(names.map(|&name| (name, start..objects.len())));
        }
        subjects.sort_by_key(|(name, _)| *name);

        let mut all = Vec::with_capacity(subjects.iter().map(|(_, range)| range.len()).sum());
        for (subject, range) in subjects {
            let spell = |&object: &TermId| match spellings {
                Some(spellings) if self.is_literal.contains(object.index()) => {
                    spellings.object([subject, predicate, object])
                }
                _ => Some(object),
            };
            all.extend(objects[range].iter().filter_map(spell).map(|object| (subject, object)));
        }
        pairs::sorted(all)
    }

    fn filtered(&self, pairs: Arc<Pairs>, filter: Filter) -> Arc<Pairs> {
        let passes = |&pair: &Pair| {
            let is_chosen = |(selection, _): &(Selection<'_>, _)| {
                selection.passes(filter, pair, self.is_literal.contains(pair.1.index()))
            };
            !self.is_literal.contains(pair.0.index())
                && self.may_be_object(pair.1)
                && self.choice.as_ref().is_none_or(is_chosen)
        };
        if pairs.par_chunks(CHUNK).all(|chunk| chunk.iter().all(passes)) {
            return pairs;
        }
        let kept = pairs.par_chunks(CHUNK).map(|chunk| chunk.iter().copied().filter(passes).collect());
        Arc::new(pairs::concatenated(kept.collect()))
    }
}
