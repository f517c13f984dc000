//! Finite unions of intervals of the real line, with rational ends.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use crate::float::Width;
use crate::number::Number;

/// How two sets are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    And,
    Or,
}

impl Operator {
    pub fn apply(self, left: bool, right: bool) -> bool {
        match self {
            Self::And => left && right,
            Self::Or => left || right,
        }
    }

    /// The operand that leaves the other as it is.
    pub fn neutral(self) -> bool {
        self == Self::And
    }
}

/// How the numbers of a half-line compare with its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    AtLeast,
    Greater,
}

/// The Dedekind cut just before a number, or just after it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cut {
    pub at: Number,
    pub after: bool,
}

impl Cut {
    /// The least integer that, divided by `scale`, lies above the cut.
    fn next_integer(&self, scale: &BigInt) -> BigInt {
        let (floor, exact) = self.at.floor_times(scale);
        if exact && !self.after { floor } else { floor + 1 }
    }
}

/// Membership starts as `from_below` and changes at each cut.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    from_below: bool,
    /// Strictly ascending.
    cuts: Arc<[Cut]>,
}

impl Line {
    /// The whole line, or none of it.
    pub fn constant(full: bool) -> Self {
        Self { from_below: full, cuts: Arc::default() }
    }

    pub fn half(relation: Relation, at: Number) -> Self {
        let after = matches!(relation, Relation::AtMost | Relation::Greater);
        Self { from_below: matches!(relation, Relation::Less | Relation::AtMost), cuts: [Cut { at, after }].into() }
    }

    /// Both ends included.
    pub fn between(least: Number, greatest: Number) -> Self {
        Self::half(Relation::AtLeast, least).combine(Operator::And, &Self::half(Relation::AtMost, greatest))
    }

    pub fn without_zero(&self) -> Self {
        self.combine(Operator::And, &Self::between(0.into(), 0.into()).not())
    }

    pub fn as_constant(&self) -> Option<bool> {
        self.cuts.is_empty().then_some(self.from_below)
    }

    pub fn cut_count(&self) -> usize {
        self.cuts.len()
    }

    pub fn contains(&self, number: &Number) -> bool {
        let passed = self.cuts.partition_point(|cut| cut.at.cmp(number).then(cut.after.cmp(&true)).is_lt());
        self.is_inside_after(passed)
    }

    fn is_inside_after(&self, cuts: usize) -> bool {
        self.from_below ^ (cuts % 2 == 1)
    }

    pub fn not(&self) -> Self {
        Self { from_below: !self.from_below, cuts: Arc::clone(&self.cuts) }
    }

    pub fn combine(&self, operator: Operator, other: &Self) -> Self {
        for (one, another) in [(self, other), (other, self)] {
            if let Some(full) = one.as_constant() {
                return if full == operator.neutral() { another.clone() } else { one.clone() };
            }
        }
        let from_below = operator.apply(self.from_below, other.from_below);
        let mut left = 0;
        let mut right = 0;
        let mut inside = from_below;
        let mut cuts = Vec::new();
        while let Some(cut) = self.cuts.get(left).into_iter().chain(other.cuts.get(right)).min() {
            left += usize::from(self.cuts.get(left) == Some(cut));
            right += usize::from(other.cuts.get(right) == Some(cut));
            if inside != operator.apply(self.is_inside_after(left), other.is_inside_after(right)) {
                inside = !inside;
                cuts.push(cut.clone());
            }
        }
        Self { from_below, cuts: cuts.into() }
    }

    /// In ascending order. None is empty of real numbers.
    pub fn intervals(&self) -> impl Iterator<Item = Interval<'_>> {
        (usize::from(!self.from_below)..=self.cuts.len())
            .step_by(2)
            .map(|end| Interval { low: end.checked_sub(1).map(|start| &self.cuts[start]), high: self.cuts.get(end) })
    }

    /// The first and last integer of each interval that has any from `least` to `greatest`.
    pub fn spans(&self, least: i128, greatest: i128) -> impl Iterator<Item = (i128, i128)> {
        // Only the number spaces have cuts beyond `i128`, and they are not read through spans.
        let next = |cut: &Cut| cut.next_integer(&BigInt::one()).to_i128();
        self.intervals().filter_map(move |Interval { low, high }| {
            let first = low.and_then(next).map_or(least, |first| first.max(least));
            let last = high.and_then(next).map_or(greatest, |beyond| (beyond - 1).min(greatest));
            (first <= last).then_some((first, last))
        })
    }

    /// The spans of the ranks of floating-point values.
    pub fn ranks(&self, width: Width) -> impl Iterator<Item = (i128, i128)> {
        self.spans((!width.infinity()).into(), (width.infinity() + 1).into())
    }

    /// The spans of natural numbers. One without an end stops at [`ENDLESS`].
    pub fn lengths(&self) -> impl Iterator<Item = (u128, u128)> {
        self.spans(0, ENDLESS as i128).map(|(first, last)| (first as u128, last as u128))
    }
}

/// Beyond every length that a facet can name.
pub(crate) const ENDLESS: u128 = i128::MAX as u128;

/// What lies between two cuts. A missing cut is no bound.
#[derive(Clone, Copy)]
pub(crate) struct Interval<'a> {
    low: Option<&'a Cut>,
    high: Option<&'a Cut>,
}

impl<'a> Interval<'a> {
    /// The only member, if there is just one.
    pub fn as_point(self) -> Option<&'a Number> {
        self.low.zip(self.high).filter(|(low, high)| low.at == high.at).map(|(low, _)| &low.at)
    }

    /// The least and the greatest integer that, divided by `scale`, are within the bounds.
    pub fn numerators(self, scale: &BigInt) -> (Option<BigInt>, Option<BigInt>) {
        (self.low.map(|cut| cut.next_integer(scale)), self.high.map(|cut| cut.next_integer(scale) - 1))
    }

    /// [`numerators`](Self::numerators) as a function that outlives the line.
    pub fn numerators_by_scale(self) -> impl Fn(&BigInt) -> (Option<BigInt>, Option<BigInt>) + use<> {
        let low = self.low.cloned();
        let high = self.high.cloned();
        move |scale| Interval { low: low.as_ref(), high: high.as_ref() }.numerators(scale)
    }
}
