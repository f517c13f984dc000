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

/// The entities that one index covers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// All but the individuals.
    Schema,
    Individuals,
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
    /// The entities of one part that have a name.
    pub(super) fn named(&self, part: Part, key: Key, name: &str, factory: &Factory) -> impl Iterator<Item = TermId> {
        let names = &self.index(part, factory).names;
        let wanted = hash(key, name);
        let from = &names[names.partition_point(|&(hash, _)| hash < wanted)..];
        from.iter().take_while(move |&&(hash, _)| hash == wanted).map(|&(_, term)| term).filter(
            move |&term| match key {
                Key::Label => self.labels(term, factory).any(|label| label.lexical == name),
                Key::Local => local_name(term, factory) == name,
            },
        )
    }

    pub(super) fn index(&self, part: Part, factory: &Factory) -> &Index {
        self.indexes[part as usize].get_or_init(|| {
            let mut terms = match part {
                Part::Schema => self.schema.keys().copied().collect(),
                Part::Individuals => self.individuals(factory),
            };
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
