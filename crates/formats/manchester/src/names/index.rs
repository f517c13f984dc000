//! Entities by their labels and local names, in eight bytes a name.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::NAMED_INDIVIDUAL;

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

impl Names<'_> {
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
        let (ontology, dictionary) = (self.ontology, &factory.dictionary);
        let mut seen = vec![0u64; dictionary.len().div_ceil(64)];
        let mut note = |term: TermId| seen[term.index() / 64] |= 1 << (term.index() % 64);
        ontology.declarations.members(NAMED_INDIVIDUAL).for_each(&mut note);
        ontology.assertions.classes.values().flat_map(|members| members.iter().map(TermId)).for_each(&mut note);
        for &(subject, object) in ontology.assertions.properties.values().flat_map(|pairs| pairs.iter()) {
            note(subject);
            note(object);
        }
        for axiom in &ontology.axioms {
            let individual = |leaf: Node| leaf.term().filter(|_| leaf.tag() == Tag::NamedIndividual);
            factory.for_each_leaf(axiom.body, &mut |leaf| individual(leaf).into_iter().for_each(&mut note));
        }
        for term in dictionary.literals().iter().chain(dictionary.blanks()) {
            seen[term as usize / 64] &= !(1 << (term % 64));
        }
        let all = (0..dictionary.len()).filter(|index| seen[index / 64] >> (index % 64) & 1 == 1);
        all.map(|index| TermId(index as u32)).collect()
    }
}
