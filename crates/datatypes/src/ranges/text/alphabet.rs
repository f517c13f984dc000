//! Groups the characters that no pattern tells apart into symbols.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};

use super::chars::{Chars, END};
use crate::limits::Budget;

const SURROGATES: Range<u32> = 0xD800..0xE000;
/// The characters of a symbol are listed from here on, so that samples start with letters.
const FIRST_LISTED: u32 = 'a' as u32;

pub(super) struct Alphabet {
    /// The start of each run of code points, then [`END`].
    starts: Vec<u32>,
    /// The symbol of each run.
    symbols: Vec<usize>,
    /// The runs of each symbol.
    members: Vec<Vec<Range<u32>>>,
}

impl Alphabet {
    /// The coarsest alphabet for these sets, and the symbols of each set.
    pub fn new(sets: &[&Chars], budget: &mut Budget) -> Option<(Self, Vec<Vec<usize>>)> {
        let mut starts = vec![0, FIRST_LISTED, SURROGATES.start, SURROGATES.end, END];
        for set in sets {
            budget.spend(set.ranges().len())?;
            starts.extend(set.ranges().iter().flat_map(|range| [range.start, range.end]));
        }
        starts.sort_unstable();
        starts.dedup();
        let run_at = |point: u32| starts.partition_point(|&start| start < point);
        let mut holders = vec![Vec::new(); starts.len() - 1];
        for (index, set) in sets.iter().enumerate() {
            for range in set.ranges() {
                let runs = &mut holders[run_at(range.start)..run_at(range.end)];
                budget.spend(runs.len())?;
                for holders in runs {
                    holders.push(index);
                }
            }
        }

        let mut symbols = vec![0; holders.len()];
        let mut members = Vec::new();
        let mut known = HashMap::new();
        let mut of_sets = vec![Vec::new(); sets.len()];
        let first = run_at(FIRST_LISTED);
        for run in (first..holders.len()).chain(0..first).filter(|&run| !SURROGATES.contains(&starts[run])) {
            symbols[run] = *known.entry(&holders[run]).or_insert_with(|| {
                for &set in &holders[run] {
                    of_sets[set].push(members.len());
                }
                members.push(Vec::new());
                members.len() - 1
            });
            members[symbols[run]].push(starts[run]..starts[run + 1]);
        }
        Some((Self { starts, symbols, members }, of_sets))
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn symbol(&self, c: char) -> usize {
        self.symbols[self.starts.partition_point(|&start| start <= c.into()) - 1]
    }

    /// How many characters a symbol stands for.
    pub fn size(&self, symbol: usize) -> u128 {
        self.members[symbol].iter().map(|run| run.len() as u128).sum()
    }

    pub fn character(&self, symbol: usize, mut index: u32) -> Option<char> {
        for run in &self.members[symbol] {
            match index.checked_sub(run.end - run.start) {
                Some(further) => index = further,
                None => return char::from_u32(run.start + index),
            }
        }
        None
    }
}
