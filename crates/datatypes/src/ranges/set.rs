//! Sets of values: a region, with finitely many values added and removed.

use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::Datatype;
use crate::ranges::line::Operator;
use crate::ranges::region::Region;
use crate::ranges::{Datum, Unsupported, facet, value_spaces};

/// A set of data values. A clone shares its contents.
#[derive(Clone, Debug)]
pub struct ValueSet {
    region: Region,
    /// Members outside the region.
    added: Values,
    /// Values of the region that are not members.
    removed: Values,
}

impl ValueSet {
    /// The whole data domain.
    pub fn all() -> Self {
        Self::of_region(Region::constant(true))
    }

    /// The set with no members.
    pub fn empty() -> Self {
        Self::of_region(Region::constant(false))
    }

    /// The set of one value.
    pub fn of(value: &Datum) -> Self {
        Self::of_all(std::slice::from_ref(value))
    }

    /// The set of these values, which may repeat.
    pub fn of_all(values: &[Datum]) -> Self {
        Self { added: values.iter().collect(), ..Self::empty() }
    }

    /// The value space of a datatype.
    pub fn datatype(iri: &str) -> Result<Self, Unsupported> {
        Self::restricted(iri, &[])
    }

    /// The values of a datatype that satisfy every facet, each given by its IRI.
    pub fn restricted(iri: &str, facets: &[(&str, Datum)]) -> Result<Self, Unsupported> {
        let datatype = value_spaces::region(Datatype::from_iri(iri).ok_or(Unsupported::UnknownDatatype)?);
        let mut region = datatype.clone();
        for (facet, value) in facets {
            region = region.combine(Operator::And, &facet::region(&datatype, facet, value)?);
        }
        Ok(Self::of_region(region))
    }

    fn of_region(region: Region) -> Self {
        Self { region, added: Values::default(), removed: Values::default() }
    }

    /// The intersection.
    pub fn and(&self, other: &Self) -> Self {
        self.combine(Operator::And, other)
    }

    /// The union.
    pub fn or(&self, other: &Self) -> Self {
        self.combine(Operator::Or, other)
    }

    /// The complement in the whole data domain, which also has infinitely many values of no known datatype.
    pub fn not(&self) -> Self {
        Self { region: self.region.not(), added: self.removed.clone(), removed: self.added.clone() }
    }

    fn combine(&self, operator: Operator, other: &Self) -> Self {
        let (few, many) = if self.exception_count() <= other.exception_count() { (self, other) } else { (other, self) };
        let decides = |set: &Self| set.region.as_constant() == Some(!operator.neutral());
        for (one, another) in [(few, many), (many, few)] {
            if one.exception_count() == 0 && one.region.as_constant() == Some(operator.neutral()) {
                return another.clone();
            }
        }
        // Only the members of an enumeration can be in its intersection with another set, and dually for a union.
        let sources: &[&Self] = match [few, many].into_iter().find(|set| decides(set)) {
            Some(set) => &[set],
            None => &[self, other],
        };
        let region = self.region.combine(operator, &other.region);
        let mut added = Vec::new();
        let mut removed = Vec::new();
        for value in sources.iter().flat_map(|set| set.added.iter().chain(set.removed.iter())) {
            match (operator.apply(self.contains(value), other.contains(value)), region.contains(value)) {
                (true, false) => added.push(value),
                (false, true) => removed.push(value),
                _ => {}
            }
        }
        Self { region, added: added.into_iter().collect(), removed: removed.into_iter().collect() }
    }

    fn exception_count(&self) -> usize {
        self.added.len() + self.removed.len()
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: &Datum) -> bool {
        if self.region.contains(value) { !self.removed.contains(value) } else { self.added.contains(value) }
    }

    /// The number of members, or `limit` if that is less. `None` if the answer needs too large an automaton.
    pub fn count(&self, limit: u64) -> Option<u64> {
        let added = self.added.len() as u64;
        let removed = self.removed.len() as u128;
        if added >= limit {
            return Some(limit);
        }
        let in_region = self.region.count(u128::from(limit - added) + removed)?;
        Some(in_region.saturating_sub(removed) as u64 + added)
    }

    /// Whether there are no members. `None` as for [`count`](Self::count).
    pub fn is_empty(&self) -> Option<bool> {
        self.count(1).map(|count| count == 0)
    }

    /// Whether every member is in `other`. `None` as for [`count`](Self::count).
    pub fn is_subset(&self, other: &Self) -> Option<bool> {
        if self.region.as_constant() == Some(false) {
            return Some(self.added.iter().all(|value| other.contains(value)));
        }
        if self.is_written_as(other) { Some(true) } else { self.and(&other.not()).is_empty() }
    }

    /// Up to `limit` distinct members that literals can spell, and all of them if there are no more than that.
    ///
    /// A sample falls short if it needs too large an automaton, millions of values, or values a million long.
    pub fn sample(&self, limit: usize) -> Vec<Datum> {
        let mut sample: Vec<_> = self.added.iter().take(limit).cloned().collect();
        let wanted = limit - sample.len();
        if wanted > 0 {
            let of_region = self.region.sample(wanted.saturating_add(self.removed.len()));
            sample.extend(of_region.into_iter().filter(|value| !self.removed.contains(value)).take(wanted));
        }
        sample
    }

    /// A quick test that only equal sets pass.
    pub(crate) fn is_written_as(&self, other: &Self) -> bool {
        self.region == other.region && self.added == other.added && self.removed == other.removed
    }
}

/// Finitely many values, in the order in which they were given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Values(Option<Arc<IndexSet<Datum, RandomState>>>);

impl Values {
    fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |values| values.len())
    }

    fn contains(&self, value: &Datum) -> bool {
        self.0.as_ref().is_some_and(|values| values.contains(value))
    }

    fn iter(&self) -> impl Iterator<Item = &Datum> {
        self.0.iter().flat_map(|values| values.iter())
    }
}

impl<'a> FromIterator<&'a Datum> for Values {
    fn from_iter<I: IntoIterator<Item = &'a Datum>>(values: I) -> Self {
        let values: IndexSet<_, _> = values.into_iter().cloned().collect();
        Self((!values.is_empty()).then(|| Arc::new(values)))
    }
}
