//! The told hierarchy, with the concepts that are not of some kind passed over.

use surnia_tables::{Lists, components};

use crate::Concept;

/// For each concept, the nearest concepts above it that are of some kind.
pub(crate) struct Nearest {
    set_of: Vec<u32>,
    sets: Lists<Concept>,
}

impl Nearest {
    /// The kind is `is_stop`. A concept with more than `widest` is made one of the kind.
    pub fn new(told: &Lists<Concept>, is_stop: &mut [bool], widest: usize) -> Self {
        let passed = |concept: Concept| told[concept].iter().copied().filter(|&parent| !is_stop[parent as usize]);
        let members: Vec<_> = components(told.len(), passed).into_iter().zip(0..).collect();
        let mut nearest = Self { set_of: vec![0; told.len()], sets: Lists::from_iter([[]]) };
        let mut found = Vec::new();
        for (_, members) in Lists::new(members.len(), &members).iter().filter(|(_, members)| !members.is_empty()) {
            // The members themselves still have the empty set.
            let mut largest = 0;
            found.clear();
            for &parent in members.iter().flat_map(|&member| &told[member]) {
                match nearest.set_of[parent as usize] {
                    _ if is_stop[parent as usize] => found.push(parent),
                    set if set == largest => {}
                    set => {
                        found.extend(&nearest.sets[set]);
                        largest = std::cmp::max_by_key(largest, set, |&set| nearest.sets[set].len());
                    }
                }
            }
            found.sort_unstable();
            found.dedup();
            let is_known = found.len() == nearest.sets[largest].len();
            let set = if is_known { largest } else { nearest.sets.push(found.iter().copied()) };
            for &member in members {
                nearest.set_of[member as usize] = set;
                is_stop[member as usize] |= found.len() > widest;
            }
        }
        nearest
    }

    #[inline]
    pub fn above(&self, concept: Concept) -> &[Concept] {
        &self.sets[self.set_of[concept as usize]]
    }
}
