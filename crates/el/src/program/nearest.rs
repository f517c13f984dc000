//! The told hierarchy, contracted to some of its concepts.

use surnia_tables::{Lists, components};

use crate::ids::{Concept, Id};

/// For each concept, the nearest kept concepts above it.
pub(crate) struct Nearest {
    set_of: Vec<u32>,
    sets: Lists<Concept>,
}

impl Nearest {
    /// A concept that would have more than `widest` is kept too.
    pub fn new(told: &Lists<Concept>, is_kept: &mut [bool], widest: usize) -> Self {
        let skipped = |concept: u32| told[concept].iter().filter(|parent| !is_kept[parent.index()]).map(|it| it.0);
        let members: Vec<_> = components(told.len(), skipped).into_iter().zip(Concept::all(told.len())).collect();
        let mut nearest = Self { set_of: vec![0; told.len()], sets: Lists::from_iter([[]]) };
        let mut found = Vec::new();
        for (_, members) in Lists::new(members.len(), &members).iter().filter(|(_, members)| !members.is_empty()) {
            // The members themselves still have the empty set.
            let mut largest = 0;
            found.clear();
            for &parent in members.iter().flat_map(|&member| &told[member]) {
                let set = nearest.set_of[parent];
                if is_kept[parent.index()] {
                    found.push(parent);
                } else if set != largest {
                    found.extend(&nearest.sets[set]);
                    largest = std::cmp::max_by_key(largest, set, |&set| nearest.sets[set].len());
                }
            }
            found.sort_unstable();
            found.dedup();
            let is_known = found.len() == nearest.sets[largest].len();
            let set = if is_known { largest } else { nearest.sets.push(found.iter().copied()) };
            for &member in members {
                nearest.set_of[member] = set;
                is_kept[member.index()] |= found.len() > widest;
            }
        }
        nearest
    }

    #[inline]
    pub fn above(&self, concept: Concept) -> &[Concept] {
        &self.sets[self.set_of[concept]]
    }
}
