//! Individuals of the same shape.
//!
//! What EL concludes about an individual depends only on its told concepts and on what is concluded about the
//! targets of its links. So individuals that are bisimilar along their outgoing links have the same conclusions.

use hashbrown::HashMap;
use surnia_tables::Lists;

use crate::{Concept, Role};

/// Each round looks one link further. Past this, long paths tell most individuals apart, and each stays alone.
const ROUNDS: usize = 16;

/// The block of each individual. Blocks are numbered in the order of their first members.
pub(super) fn blocks(types: &Lists<Concept>, links: &Lists<(Role, u32)>) -> Vec<u32> {
    let mut numbers = HashMap::new();
    let number = |(_, types)| {
        let next = numbers.len() as u32;
        *numbers.entry(types).or_insert(next)
    };
    let mut blocks: Vec<u32> = types.iter().map(number).collect();
    let (mut count, mut shape) = (numbers.len(), Vec::new());
    for _ in 0..ROUNDS {
        let mut numbers = HashMap::<Vec<(u32, u32)>, u32>::new();
        let number = |(individual, links): (u32, &[(Role, u32)])| {
            shape.clear();
            shape.extend(links.iter().map(|&(role, target)| (role, blocks[target as usize])));
            shape.sort_unstable();
            shape.dedup();
            shape.push((0, blocks[individual as usize]));
            let next = numbers.len() as u32;
            *numbers.entry_ref(&shape[..]).or_insert(next)
        };
        blocks = links.iter().map(number).collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return blocks;
        }
    }
    (0..types.len() as u32).collect()
}
