//! Sorted sets of pairs: the table of one property, and the set operations on it.

use datafrog::Relation;
use rayon::prelude::*;
use roaring::RoaringBitmap;

use crate::{TermId, breadth_first};

/// A subject and an object.
pub type Pair = (TermId, TermId);

/// Pairs in ascending order, each once.
pub type Pairs = Relation<Pair>;

/// Below this length, handing work to other threads costs more than it gains.
const PARALLEL_FROM: usize = 1 << 16;

/// A pair as one number with the same order, which compares without a branch.
#[inline]
fn key(pair: &Pair) -> u64 {
    u64::from(pair.0.0) << 32 | u64::from(pair.1.0)
}

/// The set of the given pairs.
pub fn sorted(mut pairs: Vec<Pair>) -> Pairs {
    // Input is mostly in order of subject already, and the stable sorts make use of that.
    if pairs.is_sorted_by_key(|pair| pair.0) {
        for group in pairs.chunk_by_mut(|a, b| a.0 == b.0) {
            group.sort_by_key(|pair| pair.1);
        }
    } else if pairs.len() < PARALLEL_FROM {
        pairs.sort_by_key(key);
    } else {
        pairs.par_sort_by_key(key);
    }
    pairs.dedup();
    pairs.shrink_to_fit();
    Relation { elements: pairs }
}

/// Each of some terms with itself.
pub fn identity(terms: &RoaringBitmap) -> Pairs {
    Relation { elements: terms.iter().map(|term| (TermId(term), TermId(term))).collect() }
}

/// Some terms and all that the edges lead to from them.
pub fn reachable_from(terms: RoaringBitmap, edges: impl Iterator<Item = Pair>) -> RoaringBitmap {
    let edges = sorted(edges.collect());
    let mut reached = RoaringBitmap::new();
    let successors = |from: u32| starting_with(&edges, TermId(from)).iter().map(|&(_, to)| to.0);
    breadth_first(terms, successors, |term| reached.insert(term));
    reached
}

/// The same pairs the other way round. It runs on the calling thread alone, so it is safe under a lock.
pub fn transposed(pairs: &[Pair]) -> Pairs {
    const DIGIT_BITS: u32 = 11;
    const RADIX_SORT_FROM: usize = 1 << 9;
    let mut from: Vec<Pair> = pairs.iter().map(|&(subject, object)| (object, subject)).collect();
    if from.len() < RADIX_SORT_FROM || from.is_sorted() {
        from.sort_unstable_by_key(key);
        return Relation { elements: from };
    }
    // A stable radix sort on the new first column keeps the second in order.
    let highest = from.iter().map(|pair| pair.0.0).max().unwrap_or(0);
    let mut to = vec![Pair::default(); from.len()];
    for shift in (0..u32::BITS - highest.leading_zeros()).step_by(DIGIT_BITS as usize) {
        let digit = |pair: &Pair| (pair.0.0 >> shift) as usize % (1 << DIGIT_BITS);
        let mut next = [0; 1 << DIGIT_BITS];
        for pair in &from {
            next[digit(pair)] += 1;
        }
        let mut start = 0;
        for count in &mut next {
            start += std::mem::replace(count, start);
        }
        for pair in &from {
            let position = &mut next[digit(pair)];
            to[*position] = *pair;
            *position += 1;
        }
        std::mem::swap(&mut from, &mut to);
    }
    Relation { elements: from }
}

/// The pairs of a sorted slice whose first term is `first`.
#[inline]
pub fn starting_with(pairs: &[Pair], first: TermId) -> &[Pair] {
    let from = &pairs[pairs.partition_point(|pair| pair.0 < first)..];
    &from[..gallop(from, |pair| pair.0 == first)]
}

/// Whether a sorted slice holds a pair.
#[inline]
pub fn contains(pairs: &[Pair], pair: Pair) -> bool {
    pairs.binary_search_by_key(&key(&pair), key).is_ok()
}

/// The length of the prefix for which `before` holds, in time logarithmic in that length.
#[inline]
fn gallop(pairs: &[Pair], before: impl Fn(&Pair) -> bool) -> usize {
    let mut low = 0;
    let mut step = 1;
    while low + step <= pairs.len() && before(&pairs[low + step - 1]) {
        low += step;
        step *= 2;
    }
    low + pairs[low..pairs.len().min(low + step - 1)].partition_point(before)
}

/// Cuts two sorted slices at the same keys, into parts that threads can take.
fn aligned<'a>(leading: &'a [Pair], mut other: &'a [Pair]) -> Vec<(&'a [Pair], &'a [Pair])> {
    let parts = leading.chunks(PARALLEL_FROM);
    let last = parts.len().saturating_sub(1);
    let with_other = |(position, part): (usize, &'a [Pair])| {
        let end =
            if position == last { other.len() } else { other.partition_point(|pair| *pair <= part[part.len() - 1]) };
        (part, other.split_off(..end).unwrap_or_default())
    };
    parts.enumerate().map(with_other).collect()
}

/// The sorted `pairs` that are not in the sorted `known`, or `None` if that is all of them.
pub fn without(pairs: &[Pair], known: &[Pair]) -> Option<Pairs> {
    /// The positions of the pairs that are known.
    fn common<'a>(pairs: &'a [Pair], mut known: &'a [Pair]) -> impl Iterator<Item = usize> + 'a {
        let mut pairs = pairs.iter().enumerate();
        std::iter::from_fn(move || {
            loop {
                let (position, pair) = pairs.next()?;
                known = &known[gallop(known, |other| key(other) < key(pair))..];
                if known.first()? == pair {
                    known = &known[1..];
                    return Some(position);
                }
            }
        })
    }
    let overlaps = |&(pairs, known): &(&[Pair], &[Pair])| common(pairs, known).next().is_some();
    let difference = |&(pairs, known): &(&[Pair], &[Pair])| {
        let mut kept = Vec::new();
        let mut from = 0;
        for position in common(pairs, known) {
            kept.extend_from_slice(&pairs[from..position]);
            from = position + 1;
        }
        kept.extend_from_slice(&pairs[from..]);
        kept
    };
    if pairs.len() <= PARALLEL_FROM {
        return overlaps(&(pairs, known)).then(|| Relation { elements: difference(&(pairs, known)) });
    }
    let parts = aligned(pairs, known);
    parts.par_iter().any(overlaps).then(|| concatenated(parts.par_iter().map(difference).collect()))
}

/// The union of two sorted slices.
pub fn union(a: &[Pair], b: &[Pair]) -> Pairs {
    fn merge<'a>(mut a: &'a [Pair], mut b: &'a [Pair]) -> Vec<Pair> {
        let mut merged = Vec::with_capacity(a.len() + b.len());
        while let Some((head, rest)) = b.split_first() {
            let before = gallop(a, |pair| key(pair) < key(head));
            merged.extend_from_slice(&a[..before]);
            merged.push(*head);
            let after = &a[before + usize::from(a.get(before) == Some(head))..];
            (a, b) = (rest, after);
        }
        merged.extend_from_slice(a);
        merged
    }
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if long.len() <= 16 * PARALLEL_FROM {
        return Relation { elements: merge(long, short) };
    }
    concatenated(aligned(long, short).into_par_iter().map(|(a, b)| merge(a, b)).collect())
}

/// Joins parts that are each sorted, and in order among themselves.
pub fn concatenated(parts: Vec<Vec<Pair>>) -> Pairs {
    let mut elements = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for part in parts {
        elements.extend_from_slice(&part);
    }
    debug_assert!(elements.is_sorted());
    Relation { elements }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn scattered(count: u32, seed: u32, range: u32) -> Vec<Pair> {
        let mix = |n: u32| TermId((n ^ seed).wrapping_mul(0x9E37_79B9).rotate_left(13) % range);
        (0..count).map(|n| (mix(2 * n), mix(2 * n + 1))).collect()
    }

    #[test]
    fn set_operations_agree_with_a_tree_set_at_every_size() {
        let sizes =
            [(0, 5, 9), (5, 0, 9), (40, 30, 9), (3000, 10, 1 << 30), (150_000, 90_000, 600), (1_200_000, 999, 9000)];
        for (count_a, count_b, range) in sizes {
            let a = scattered(count_a, 1 << 28, range);
            let b = scattered(count_b, 1 << 29, range);
            let (set_a, set_b) = (BTreeSet::from_iter(a.clone()), BTreeSet::from_iter(b.clone()));
            let (a, b) = (sorted(a), sorted(b));
            assert!(a.iter().eq(&set_a));
            assert!(union(&a, &b).iter().eq(set_a.union(&set_b)));
            assert!(without(&a, &b).as_ref().unwrap_or(&a).iter().eq(set_a.difference(&set_b)));
            assert!(transposed(&a).iter().eq(&set_a.iter().map(|&(s, o)| (o, s)).collect::<BTreeSet<_>>()));
            for &(first, second) in b.iter().take(50) {
                assert!(
                    starting_with(&a, first).iter().eq(set_a.range((first, TermId(0))..=(first, TermId(u32::MAX))))
                );
                assert_eq!(contains(&a, (first, second)), set_a.contains(&(first, second)));
            }
        }
    }
}
