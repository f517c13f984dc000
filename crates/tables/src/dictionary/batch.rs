//! Interning many terms on all cores, with the ids that one thread would give them.
//!
//! Each shard of the index looks up its own terms. One thread then numbers the new ones in input order, which
//! is only copying, and the shards enter them.

use hashbrown::HashTable;
use rayon::prelude::*;

use super::{Dictionary, DictionaryFull, MAX_TERMS, SHARD_BITS, TermId, TermList, insert, shard_of};

/// A term of the batch: its list, and its number there.
#[derive(Clone, Copy)]
struct Occurrence {
    list: u32,
    local: u32,
}

#[derive(Clone, Copy)]
enum Lookup {
    Known(TermId),
    New,
    /// New, but seen earlier in the batch.
    Repeats(Occurrence),
}

impl Dictionary {
    /// Interns the lists in order, and returns the id of each term of each.
    pub fn intern_all(&mut self, lists: &[&TermList]) -> Result<Vec<Vec<TermId>>, DictionaryFull> {
        let total: usize = lists.iter().map(|list| list.len()).sum();
        if self.len() + total > MAX_TERMS {
            return Err(DictionaryFull);
        }
        let by_shard: Vec<Vec<Vec<u32>>> = lists.par_iter().map(|list| split_by_shard(list)).collect();
        let occurrences = |shard: usize| {
            let lists = by_shard.iter().zip(0..);
            lists.flat_map(move |(shards, list)| shards[shard].iter().map(move |&local| Occurrence { list, local }))
        };
        let lookups: Vec<Vec<Lookup>> = (0..self.shards.len())
            .into_par_iter()
            .map(|shard| self.look_up(lists, occurrences(shard), total))
            .collect();

        let mut unread: Vec<_> = lookups.iter().map(|lookups| lookups.iter()).collect();
        let mut ids: Vec<Vec<TermId>> = lists.iter().map(|list| Vec::with_capacity(list.len())).collect();
        for (position, list) in lists.iter().enumerate() {
            for local in 0..list.len() as u32 {
                let id = match *unread[shard_of(list.hash(local))].next().expect("a lookup for each term") {
                    Lookup::Known(id) => id,
                    Lookup::New => self.append(list.text(local)),
                    Lookup::Repeats(first) => ids[first.list as usize][first.local as usize],
                };
                ids[position].push(id);
            }
        }

        self.shards.par_iter_mut().zip(&lookups).enumerate().for_each(|(shard, (table, lookups))| {
            for (Occurrence { list, local }, lookup) in occurrences(shard).zip(lookups) {
                if matches!(lookup, Lookup::New) {
                    insert(table, ids[list as usize][local as usize], lists[list as usize].hash(local));
                }
            }
        });
        Ok(ids)
    }

    fn look_up(&self, lists: &[&TermList], occurrences: impl Iterator<Item = Occurrence>, total: usize) -> Vec<Lookup> {
        let expected = (total >> SHARD_BITS) * 5 / 4;
        let mut new = HashTable::<Occurrence>::with_capacity(expected);
        let mut lookups = Vec::with_capacity(expected);
        let text_at = |occurrence: Occurrence| lists[occurrence.list as usize].text(occurrence.local);
        // The highest bits are the same throughout a shard.
        let hash_at = |occurrence: &Occurrence| lists[occurrence.list as usize].hash(occurrence.local).rotate_left(32);
        for occurrence in occurrences {
            let text = text_at(occurrence);
            let hash = lists[occurrence.list as usize].hash(occurrence.local);
            lookups.push(if let Some(id) = self.find_hashed(text, hash) {
                Lookup::Known(id)
            } else if let Some(&first) = new.find(hash_at(&occurrence), |&other| text_at(other) == text) {
                Lookup::Repeats(first)
            } else {
                new.insert_unique(hash_at(&occurrence), occurrence, hash_at);
                Lookup::New
            });
        }
        lookups
    }
}

fn split_by_shard(list: &TermList) -> Vec<Vec<u32>> {
    let expected = (list.len() >> SHARD_BITS) * 3 / 2;
    let mut shards: Vec<Vec<u32>> = (0..1 << SHARD_BITS).map(|_| Vec::with_capacity(expected)).collect();
    for local in 0..list.len() as u32 {
        shards[shard_of(list.hash(local))].push(local);
    }
    shards
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::TermSet;
    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

        #[test]
        fn batches_give_the_ids_of_interning_one_by_one(
            batches in prop::collection::vec(prop::collection::vec(prop::collection::vec("<[a-e]{1,3}>", 0..40), 0..4), 1..4),
        ) {
            let mut batched = Dictionary::default();
            let mut plain = Dictionary::default();
            for batch in batches {
                let lists: Vec<TermList> = batch.iter().map(|texts| {
                    let mut set = TermSet::default();
                    for text in texts {
                        set.intern(text);
                    }
                    set.into_list()
                }).collect();
                let ids = batched.intern_all(&lists.iter().collect::<Vec<_>>()).unwrap();
                for (list, ids) in lists.iter().zip(ids) {
                    for (local, id) in (0..).zip(ids) {
                        prop_assert_eq!(id, plain.intern_text(list.text(local)));
                        prop_assert_eq!(batched.find(list.text(local)), Some(id));
                        prop_assert_eq!(batched.text(id), list.text(local));
                    }
                }
            }
        }
    }
}
