//! Individuals of the same shape, by partition refinement.
//!
//! What EL concludes about an individual depends only on its told concepts and on what is concluded about the
//! targets of its links. So individuals that are bisimilar along their outgoing links have the same conclusions.

use hashbrown::HashMap;
use surnia_tables::{Cancellation, Lists};

use crate::ids::{Concept, Role};
use crate::{Cancelled, poll};

/// The block of each individual. Blocks are numbered in the order of their first members. If the partition is not
/// stable after so many rounds, long paths tell most individuals apart, and each gets a block of its own.
pub(super) fn blocks(
    types: &Lists<Concept>,
    links: &Lists<(Role, u32)>,
    rounds: usize,
    cancellation: &Cancellation,
) -> Result<Vec<u32>, Cancelled> {
    let mut by_types = HashMap::new();
    let mut blocks = Vec::with_capacity(types.len());
    for (_, types) in types.iter() {
        let next = by_types.len() as u32;
        blocks.push(*by_types.entry(types).or_insert(next));
    }
    let mut count = by_types.len();
    let mut signature = Vec::new();
    for _ in 0..rounds {
        poll(cancellation)?;
        let mut by_signature = HashMap::<Vec<(u32, u32)>, u32>::new();
        let mut refined = Vec::with_capacity(blocks.len());
        for (individual, links) in links.iter() {
            signature.clear();
            signature.extend(links.iter().map(|&(role, target)| (role.0, blocks[target as usize])));
            signature.sort_unstable();
            signature.dedup();
            signature.push((0, blocks[individual as usize]));
            let next = by_signature.len() as u32;
            refined.push(*by_signature.entry_ref(&signature[..]).or_insert(next));
        }
        if by_signature.len() == count {
            return Ok(refined);
        }
        count = by_signature.len();
        blocks = refined;
    }
    tracing::info!(reason = "long paths of assertions", "EL gives each individual a context of its own");
    Ok((0..types.len() as u32).collect())
}
