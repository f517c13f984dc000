//! The triples of one predicate in an [`Index`](super::Index): a base that never changes, and a delta.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use roaring::RoaringBitmap;

use super::Triples;
use crate::sorted::Delta;
use crate::vocabulary::TYPE;
use crate::{Graph, Pair, Pairs, TermId, pairs};

const LOWEST: TermId = TermId(0);
const HIGHEST: TermId = TermId(u32::MAX);

type Classes = BTreeMap<TermId, Arc<RoaringBitmap>>;

/// A table as a [`Graph`] has it, with the other sort order once a pattern has needed that.
enum Base {
    Property { by_subject: Arc<Pairs>, by_object: OnceLock<Pairs> },
    Types { by_class: Classes, by_subject: OnceLock<Pairs>, len: usize },
}

impl Base {
    fn len(&self) -> usize {
        match self {
            Self::Property { by_subject, .. } => by_subject.len(),
            Self::Types { len, .. } => *len,
        }
    }

    #[inline]
    fn contains(&self, pair @ (subject, object): Pair) -> bool {
        match self {
            Self::Property { by_subject, .. } => pairs::contains(by_subject, pair),
            Self::Types { by_class, .. } => by_class.get(&object).is_some_and(|members| members.contains(subject.0)),
        }
    }

    #[inline]
    fn by_subject(&self) -> &[Pair] {
        match self {
            Self::Property { by_subject, .. } => by_subject,
            Self::Types { by_class, by_subject, len } => by_subject.get_or_init(|| {
                let mut all = Vec::with_capacity(*len);
                for (&class, members) in by_class {
                    all.extend(members.iter().map(|member| (class, TermId(member))));
                }
                pairs::transposed(&all)
            }),
        }
    }

    fn with_object(&self, object: TermId) -> Subjects<'_> {
        match self {
            Self::Property { by_subject, by_object } => {
                let by_object = by_object.get_or_init(|| pairs::transposed(by_subject));
                Subjects::Pairs(pairs::starting_with(by_object, object))
            }
            Self::Types { by_class, .. } => match by_class.get(&object) {
                Some(members) => Subjects::Members(members),
                None => Subjects::Pairs(&[]),
            },
        }
    }
}

/// The subjects that one object has in a base.
enum Subjects<'a> {
    /// Each after the object.
    Pairs(&'a [Pair]),
    Members(&'a RoaringBitmap),
}

#[derive(Clone)]
pub(super) struct Table {
    base: Arc<Base>,
    delta: Delta<Pair>,
    /// The added pairs of the delta, with the object first.
    added_by_object: BTreeSet<Pair>,
}

impl Table {
    fn of(base: Base) -> Self {
        Self { base: Arc::new(base), delta: Delta::default(), added_by_object: BTreeSet::new() }
    }

    pub fn of_pairs(by_subject: Arc<Pairs>) -> Self {
        Self::of(Base::Property { by_subject, by_object: OnceLock::new() })
    }

    pub fn of_classes(by_class: Classes) -> Self {
        let len = by_class.values().map(|members| members.len() as usize).sum();
        Self::of(Base::Types { by_class, by_subject: OnceLock::new(), len })
    }

    pub fn empty(predicate: TermId) -> Self {
        if predicate == TYPE {
            Self::of_classes(Classes::new())
        } else {
            Self::of_pairs(Arc::new(pairs::sorted(Vec::new())))
        }
    }

    pub fn sort_by_subject(&self) {
        self.base.by_subject();
    }

    /// Whether two tables without changes have the same pairs.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        if !self.delta.is_empty() || !other.delta.is_empty() || self.len() != other.len() {
            return false;
        }
        match (&*self.base, &*other.base) {
            (Base::Property { by_subject: a, .. }, Base::Property { by_subject: b, .. }) => {
                Arc::ptr_eq(a, b) || a.elements == b.elements
            }
            (Base::Types { by_class: a, .. }, Base::Types { by_class: b, .. }) => a == b,
            _ => false,
        }
    }

    pub fn len(&self) -> usize {
        self.delta.len_with(self.base.len())
    }

    #[inline]
    pub fn contains(&self, pair: Pair) -> bool {
        if self.base.contains(pair) { !self.delta.removed.contains(&pair) } else { self.delta.added.contains(&pair) }
    }

    pub fn insert_absent(&mut self, pair @ (subject, object): Pair) {
        if !self.delta.removed.remove(&pair) {
            self.delta.added.insert(pair);
            self.added_by_object.insert((object, subject));
        }
    }

    pub fn remove_present(&mut self, pair @ (subject, object): Pair) {
        if self.delta.added.remove(&pair) {
            self.added_by_object.remove(&(object, subject));
        } else {
            self.delta.removed.insert(pair);
        }
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> + Send {
        let old = self.base.by_subject().iter().filter(|pair| !self.delta.removed.contains(pair));
        old.chain(&self.delta.added).copied()
    }

    pub fn matching(&self, subject: Option<TermId>, predicate: TermId, object: Option<TermId>) -> Triples<'_> {
        match (subject, object) {
            (Some(s), Some(o)) if self.contains((s, o)) => Box::new(std::iter::once([s, predicate, o])),
            (Some(_), Some(_)) => Box::new(std::iter::empty()),
            (None, None) => Box::new(self.pairs().map(move |(s, o)| [s, predicate, o])),
            (Some(s), None) => {
                let old = pairs::starting_with(self.base.by_subject(), s).iter().copied();
                let added = self.delta.added.range((s, LOWEST)..=(s, HIGHEST)).copied();
                self.changed(predicate, old, added)
            }
            (None, Some(o)) => {
                let added = self.added_by_object.range((o, LOWEST)..=(o, HIGHEST)).map(|&(o, s)| (s, o));
                match self.base.with_object(o) {
                    Subjects::Pairs(old) => self.changed(predicate, old.iter().map(|&(o, s)| (s, o)), added),
                    Subjects::Members(old) => self.changed(predicate, old.iter().map(move |s| (TermId(s), o)), added),
                }
            }
        }
    }

    /// The triples of some pairs of the base that are not removed, and then of some added ones.
    fn changed<'a>(
        &'a self,
        predicate: TermId,
        old: impl Iterator<Item = Pair> + 'a,
        added: impl Iterator<Item = Pair> + 'a,
    ) -> Triples<'a> {
        let triple = move |(s, o)| [s, predicate, o];
        if self.delta.is_empty() {
            return Box::new(old.map(triple));
        }
        Box::new(old.filter(|pair| !self.delta.removed.contains(pair)).chain(added).map(triple))
    }

    /// Where a term is given, this counts the base alone.
    pub fn estimate(&self, subject: Option<TermId>, object: Option<TermId>) -> usize {
        match (subject, object) {
            (Some(_), Some(_)) => 0,
            (Some(subject), None) => pairs::starting_with(self.base.by_subject(), subject).len(),
            (None, Some(object)) => match self.base.with_object(object) {
                Subjects::Pairs(pairs) => pairs.len(),
                Subjects::Members(members) => members.len() as usize,
            },
            (None, None) => self.len(),
        }
    }

    pub fn without(&self, other: &Self) -> Vec<Pair> {
        if Arc::ptr_eq(&self.base, &other.base) {
            return self.delta.without(&other.delta);
        }
        self.pairs().filter(|&pair| !other.contains(pair)).collect()
    }

    pub fn is_due(&self) -> bool {
        self.delta.is_due(self.base.len())
    }

    /// The same pairs without a delta. A second sort order that was built is merged too.
    pub fn merged(&self) -> Self {
        let merge = |order: &OnceLock<Pairs>, delta: &Delta<Pair>| match order.get() {
            Some(pairs) => OnceLock::from(delta.merge_into(pairs)),
            None => OnceLock::new(),
        };
        Self::of(match &*self.base {
            Base::Property { by_subject, by_object } => {
                let removed = self.delta.removed.iter().map(|&(s, o)| (o, s)).collect();
                let by_object = merge(by_object, &Delta { added: self.added_by_object.clone(), removed });
                Base::Property { by_subject: Arc::new(self.delta.merge_into(by_subject)), by_object }
            }
            Base::Types { by_class, by_subject, .. } => Base::Types {
                by_class: self.changed_classes(by_class),
                by_subject: merge(by_subject, &self.delta),
                len: self.len(),
            },
        })
    }

    fn changed_classes(&self, base: &Classes) -> Classes {
        let mut classes = base.clone();
        for &(member, class) in &self.delta.added {
            Arc::make_mut(classes.entry(class).or_default()).insert(member.0);
        }
        for &(member, class) in &self.delta.removed {
            Arc::make_mut(classes.entry(class).or_default()).remove(member.0);
        }
        classes.retain(|_, members| !members.is_empty());
        classes
    }

    /// Puts the table into a graph that has no triple with its predicate.
    pub fn add_to(&self, graph: &mut Graph, predicate: TermId) {
        match &*self.base {
            Base::Property { by_subject, .. } if self.delta.is_empty() => {
                graph.add_pairs(predicate, by_subject.clone());
            }
            Base::Property { by_subject, .. } => {
                graph.add_pairs(predicate, Arc::new(self.delta.merge_into(by_subject)));
            }
            Base::Types { by_class, .. } => graph.classes = self.changed_classes(by_class),
        }
    }
}
