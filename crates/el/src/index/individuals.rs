//! The assertions, as told subsumers of one concept for each block of bisimilar individuals.

use hashbrown::HashMap;
use surnia_owl::Factory;
use surnia_owl::task::{Conflict, Question, Theory};
use surnia_tables::{Lists, Pair, TermId};

use super::bisimulation::blocks;
use super::{Index, Polarity, Shape};
use crate::ids::{Concept, Role};
use crate::{Cancelled, poll};

/// The number of a term that is no individual.
const NO_INDIVIDUAL: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Assertions {
    pub types: Vec<(TermId, Concept)>,
    pub links: Vec<[TermId; 3]>,
    pub different: Vec<Vec<TermId>>,
}

/// Individuals that share a context.
pub(crate) struct Block {
    pub concept: Concept,
    /// Representatives only. The block of a nominal has just that one.
    pub members: Vec<TermId>,
}

/// The assertions, by the number of each representative.
struct ABox {
    individuals: Vec<TermId>,
    /// The number of each term.
    numbers: Vec<u32>,
    types: Vec<(u32, Concept)>,
    links: Vec<(u32, (Role, u32))>,
}

impl Index {
    pub(super) fn index_individuals(&mut self, theory: &Theory, question: Question<'_>) -> Result<(), Cancelled> {
        let assertions = std::mem::take(&mut self.assertions);
        for all in &assertions.different {
            self.index_different(all);
        }
        self.make_all_nominals_if_needed();
        let ABox { individuals, numbers, mut types, links } = self.abox(assertions, theory, question)?;
        let links = Lists::new(individuals.len(), &links);

        if self.wants_relations && self.has_nominals && self.roles.has_chains() {
            self.make_nominals_of_chain_ends(&individuals, &numbers, &links);
        }
        let mut nominals = HashMap::new();
        for (concept, shape, _) in self.concepts.iter() {
            if let Shape::Nominal(Some(individual)) = shape {
                types.push((numbers[individual.index()], concept));
                nominals.insert(individual, concept);
            }
        }
        let types = Lists::sets(individuals.len(), &types);
        let block_of = blocks(&types, &links, self.settings.bisimulation_rounds, question.cancellation)?;
        for (individual, &block) in individuals.iter().zip(&block_of) {
            if block as usize == self.blocks.len() {
                let concept = nominals.get(individual).copied().unwrap_or_else(|| self.concepts.fresh_atom());
                self.blocks.push(Block { concept, members: Vec::new() });
            }
            self.blocks[block as usize].members.push(*individual);
        }
        for block in &self.blocks {
            let first = numbers[block.members[0].index()];
            self.told.extend(types[first].iter().map(|&class| (block.concept, class)));
            for &(role, target) in &links[first] {
                let target = self.blocks[block_of[target as usize] as usize].concept;
                let link = self.concepts.intern(Shape::AssertedLink(role, target), Polarity::POSITIVE);
                self.told.push((block.concept, link));
            }
        }
        Ok(())
    }

    /// Keys compare the individuals that links lead to, and a chain through the top property can end in any.
    pub(super) fn make_all_nominals_if_needed(&mut self) {
        if !self.keys.is_empty() || self.wants_relations && self.roles.from_hub.is_some() {
            for individual in self.individuals.clone() {
                self.nominal(TermId(individual), Polarity::POSITIVE);
            }
        }
    }

    fn index_different(&mut self, all: &[TermId]) {
        let mut seen = HashMap::new();
        for &individual in all {
            if let Some(other) = seen.insert(self.equal.find(individual), individual) {
                self.conflict = Some(Conflict::Different(other, individual));
            }
        }
        // Only a nominal or a key can make them equal later, and after a key has, the index is made again.
        if self.has_nominals {
            let nominals = all.iter().map(|&individual| self.nominal(individual, Polarity::NEGATIVE)).collect();
            self.disjoint.push(nominals);
        }
    }

    fn abox(&mut self, mut assertions: Assertions, theory: &Theory, question: Question<'_>) -> Result<ABox, Cancelled> {
        let all = self.individuals.iter().map(TermId);
        let individuals: Vec<_> = all.filter(|&individual| self.equal.find(individual) == individual).collect();
        let mut numbers = vec![NO_INDIVIDUAL; question.factory.dictionary.len()];
        for (individual, number) in individuals.iter().zip(0..) {
            for name in self.equal.names(individual) {
                numbers[name.index()] = number;
            }
        }
        let types = assertions.types.iter().map(|&(individual, class)| (numbers[individual.index()], class)).collect();
        let mut abox = ABox { individuals, numbers, types, links: Vec::new() };
        for (&class, members) in &theory.assertions.classes {
            let class = self.concepts.class(class);
            abox.types.extend(members.iter().map(|member| (abox.numbers[member as usize], class)));
        }
        for (&property, pairs) in &theory.assertions.properties {
            poll(question.cancellation)?;
            self.add_pairs(property, pairs, &mut abox, question.factory);
        }
        assertions.links.sort_unstable_by_key(|&[_, property, _]| property);
        for same in assertions.links.chunk_by(|a, b| a[1] == b[1]) {
            let pairs: Vec<_> = same.iter().map(|&[subject, _, object]| (subject, object)).collect();
            self.add_pairs(same[0][1], &pairs, &mut abox, question.factory);
        }
        Ok(abox)
    }

    fn add_pairs(&mut self, property: TermId, pairs: &[Pair], abox: &mut ABox, factory: &Factory) {
        let ABox { numbers, types, links, .. } = abox;
        let has_literal = |pair: &Pair| numbers[pair.1.index()] == NO_INDIVIDUAL;
        if pairs.iter().any(has_literal) {
            let values = pairs.iter().copied().filter(has_literal);
            self.asserted_values(property, values, factory, |subject, concept| {
                types.push((numbers[subject.index()], concept));
            });
        }
        if pairs.iter().all(has_literal) {
            return;
        }
        let role = self.roles.hierarchy.get(property);
        let domain = self.roles.domain_if_any(role);
        let range = self.roles.range_if_any(role);
        let has_self = self.concepts.find(Shape::HasSelf(role));
        let is_relevant = self.roles.relevant.contains(role);
        if !is_relevant {
            self.roles.with_omitted_assertions.insert(role);
        }
        for &(subject, object) in pairs.iter().filter(|pair| !has_literal(pair)) {
            let subject = numbers[subject.index()];
            let object = numbers[object.index()];
            if let Some(domain) = domain {
                types.push((subject, domain));
            }
            if let Some(range) = range {
                types.push((object, range));
            }
            if let Some(has_self) = has_self
                && subject == object
            {
                types.push((subject, has_self));
            }
            if is_relevant {
                links.push((subject, (role, object)));
            }
        }
    }

    /// A chain may come to a nominal through unnamed elements, and go on along asserted links. Its end must then be
    /// one individual, and not a block.
    fn make_nominals_of_chain_ends(&mut self, individuals: &[TermId], numbers: &[u32], links: &Lists<(Role, u32)>) {
        let mut todo = Vec::new();
        for (_, shape, polarity) in self.concepts.iter() {
            if let Shape::Nominal(Some(individual)) = shape
                && polarity.is_positive()
            {
                todo.push(numbers[individual.index()]);
            }
        }
        let mut is_seen = vec![false; individuals.len()];
        while let Some(number) = todo.pop() {
            if !std::mem::replace(&mut is_seen[number as usize], true) {
                self.nominal(individuals[number as usize], Polarity::NEGATIVE);
                let chained = links[number].iter().filter(|&&(role, _)| self.roles.needs_forward_links[role]);
                todo.extend(chained.map(|&(_, target)| target));
            }
        }
    }
}
