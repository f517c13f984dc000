//! Entities by their labels and local names, in eight bytes a name.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use surnia_owl::Factory;
use surnia_tables::{TermId, bitmap};

use super::{Names, local_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Label,
    Local,
}

pub(super) struct Index {
    /// The entities, in order.
    pub terms: Vec<TermId>,
    /// The hash of each name with its entity, in order.
    names: Vec<(u32, TermId)>,
}

fn hash(key: Key, name: &str) -> u32 {
    FixedState::default().hash_one((key, name)) as u32
}

impl Names {
    /// The individuals, or else the other entities, that have a name.
    pub(super) fn named(
        &self,
        is_individual: bool,
        key: Key,
        name: &str,
        factory: &Factory,
    ) -> impl Iterator<Item = TermId> {
        let (names, wanted) = (&self.index(is_individual, factory).names, hash(key, name));
        let from = &names[names.partition_point(|&(hash, _)| hash < wanted)..];
        from.iter().take_while(move |&&(hash, _)| hash == wanted).map(|&(_, term)| term).filter(
            move |&term| match key {
                Key::Label => self.labels(term, factory).any(|label| label.lexical == name),
                Key::Local => local_name(term, factory) == name,
            },
        )
    }

    pub(super) fn index(&self, is_individual: bool, factory: &Factory) -> &Index {
        self.indexes[usize::from(is_individual)].get_or_init(|| {
            let mut terms =
                if is_individual { self.individuals(factory) } else { self.schema.keys().copied().collect() };
            terms.sort_unstable();
            let mut names = Vec::with_capacity(terms.len());
            for &term in &terms {
                names.push((hash(Key::Local, local_name(term, factory)), term));
                names.extend(self.labels(term, factory).map(|label| (hash(Key::Label, &label.lexical), term)));
            }
            names.sort_unstable();
            names.dedup();
            Index { terms, names }
        })
    }

    fn individuals(&self, factory: &Factory) -> Vec<TermId> {
        let mut all = bitmap(self.other_individuals.iter().map(|term| term.0).collect());
        for assertions in &self.assertions {
            for members in assertions.classes.values() {
                all |= &**members;
            }
            for pairs in assertions.properties.values() {
                all |= bitmap(pairs.iter().flat_map(|&(subject, object)| [subject.0, object.0]).collect());
            }
        }
        all -= factory.dictionary.literals();
        all -= factory.dictionary.blanks();
        all.into_iter().map(TermId).collect()
    }
}
