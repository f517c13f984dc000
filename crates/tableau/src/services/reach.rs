//! What lies at the ends of the paths from each of many starts, in one pass over a graph.

use roaring::{MultiOps, RoaringBitmap};
use surnia_tables::{Lists, bitmap, components};

pub struct Reach {
    /// By start: its index in `sets`. The first set is empty.
    set_of: Vec<u32>,
    sets: Vec<RoaringBitmap>,
}

impl Reach {
    /// For each start, the union of `found_at` over the nodes that it leads to, itself included.
    pub fn new<'a>(
        successors: &Lists<u32>,
        starts: impl Iterator<Item = u32>,
        found_at: impl Fn(u32) -> &'a [u32],
    ) -> Self {
        let component = components(successors.len(), |node| successors[node].iter().copied());
        let count = component.iter().max().map_or(0, |&last| last as usize + 1);
        let members = Lists::new(count, &component.iter().copied().zip(0..).collect::<Vec<(u32, u32)>>());
        let mut sets = vec![RoaringBitmap::new()];
        let mut set_of = Vec::<u32>::with_capacity(count);
        for (number, part) in members.iter() {
            let later = part.iter().flat_map(|&node| &successors[node]).map(|&next| component[next as usize]);
            let later = later.filter(|&other| other != number).map(|other| set_of[other as usize]);
            let mut later: Vec<u32> = later.filter(|&set| set != 0).collect();
            later.sort_unstable();
            later.dedup();
            let own = bitmap(part.iter().flat_map(|&node| found_at(node)).copied().collect());
            // A component that adds nothing shares the set of the next.
            if own.is_empty() && later.len() < 2 {
                set_of.push(later.pop().unwrap_or(0));
            } else {
                let all: Vec<&RoaringBitmap> = later.iter().map(|&set| &sets[set as usize]).chain([&own]).collect();
                set_of.push(sets.len() as u32);
                sets.push(all.union());
            }
        }
        Self { set_of: starts.map(|start| set_of[component[start as usize] as usize]).collect(), sets }
    }

    /// The set of the start with this index.
    pub fn from(&self, start: usize) -> &RoaringBitmap {
        &self.sets[self.set_of[start] as usize]
    }
}
