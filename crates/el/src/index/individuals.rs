//! The assertions, as told superconcepts of a concept for each block of individuals.

use hashbrown::HashMap;
use surnia_owl::task::{Conflict, Facts};
use surnia_tables::{Lists, Pair, TermId};

use super::blocks::blocks;
use super::{Index, NEGATIVE, POSITIVE, Shape};
use crate::{Concept, NONE, Role};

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
struct Tables {
    individuals: Vec<TermId>,
    numbers: Vec<u32>,
    types: Vec<(u32, Concept)>,
    links: Vec<(u32, (Role, u32))>,
}

impl Index<'_> {
    pub(super) fn individuals(&mut self) {
        // Without a nominal to lead there, no class depends on an individual.
        if self.task.facts == Facts::Consistent && !self.has_nominals {
            return;
        }
        let assertions = std::mem::take(&mut self.assertions);
        assertions.different.iter().for_each(|all| self.different(all));
        self.name_everyone_if_needed();
        let Tables { individuals, numbers, mut types, links } = self.tables(assertions);
        let links = Lists::new(individuals.len(), &links);

        if self.task.facts == Facts::All && self.has_nominals && self.roles.has_chains() {
            self.name_the_reachable(&individuals, &numbers, &links);
        }
        let mut nominals = HashMap::new();
        for (concept, shape, _) in self.concepts() {
            if let Shape::Nominal(Some(individual)) = shape {
                types.push((numbers[individual.index()], concept));
                nominals.insert(individual, concept);
            }
        }
        let types = Lists::sets(individuals.len(), &types);
        let block_of = blocks(&types, &links);
        for (individual, &block) in individuals.iter().zip(&block_of) {
            if block as usize == self.blocks.len() {
                let concept = nominals.get(individual).copied().unwrap_or_else(|| self.fresh(Shape::Atom, 0));
                self.blocks.push(Block { concept, members: Vec::new() });
            }
            self.blocks[block as usize].members.push(*individual);
        }
        for block in 0..self.blocks.len() {
            let (concept, first) = (self.blocks[block].concept, numbers[self.blocks[block].members[0].index()]);
            self.told.extend(types[first].iter().map(|&class| (concept, class)));
            for &(role, target) in &links[first] {
                let target = self.blocks[block_of[target as usize] as usize].concept;
                let edge = self.intern(Shape::Edge(role, target), POSITIVE);
                self.told.push((concept, edge));
            }
        }
    }

    /// Keys compare the individuals that links lead to, and a chain through the top property can end in any.
    pub(super) fn name_everyone_if_needed(&mut self) {
        if !self.keys.is_empty() || self.task.facts == Facts::All && self.roles.from_hub.is_some() {
            self.task.individuals.iter().for_each(|individual| _ = self.nominal(TermId(individual), POSITIVE));
        }
    }

    fn different(&mut self, all: &[TermId]) {
        let mut seen = HashMap::new();
        for &individual in all {
            if let Some(other) = seen.insert(self.equal.find(individual), individual) {
                self.conflict = Some(Conflict::Different(other, individual));
            }
        }
        // Only a nominal or a key can make them equal later, and a key does so by another index.
        if self.has_nominals {
            let nominals = all.iter().map(|&individual| self.nominal(individual, NEGATIVE)).collect();
            self.disjoint.push(nominals);
        }
    }

    fn tables(&mut self, mut assertions: Assertions) -> Tables {
        let (task, equal) = (self.task, self.equal);
        let all = task.individuals.iter().map(TermId);
        let individuals: Vec<_> = all.filter(|&individual| equal.find(individual) == individual).collect();
        let mut numbers = vec![NONE; task.factory.dictionary.len()];
        for (individual, number) in individuals.iter().zip(0..) {
            equal.names(individual).iter().for_each(|name| numbers[name.index()] = number);
        }
        let types = assertions.types.iter().map(|&(individual, class)| (numbers[individual.index()], class)).collect();
        let mut tables = Tables { individuals, numbers, types, links: Vec::new() };
        for (&class, members) in &task.assertions.classes {
            let class = self.class(class);
            tables.types.extend(members.iter().map(|member| (tables.numbers[member as usize], class)));
        }
        for (&property, pairs) in &task.assertions.properties {
            self.add_pairs(property, pairs, &mut tables);
        }
        assertions.links.sort_unstable_by_key(|&[_, property, _]| property);
        for same in assertions.links.chunk_by(|a, b| a[1] == b[1]) {
            let pairs: Vec<_> = same.iter().map(|&[subject, _, object]| (subject, object)).collect();
            self.add_pairs(same[0][1], &pairs, &mut tables);
        }
        tables
    }

    fn add_pairs(&mut self, property: TermId, pairs: &[Pair], Tables { numbers, types, links, .. }: &mut Tables) {
        let is_value = |pair: &&Pair| numbers[pair.1.index()] == NONE;
        if pairs.iter().any(|pair| is_value(&pair)) {
            let values = pairs.iter().filter(is_value).copied();
            self.asserted_values(property, values, |subject, concept| types.push((numbers[subject.index()], concept)));
        }
        let mut objects = pairs.iter().filter(|pair| !is_value(pair)).peekable();
        if objects.peek().is_none() {
            return;
        }
        let role = self.roles.hierarchy.number(property);
        let ([domain, range], is_relevant) = (self.roles.ends(role), self.roles.relevant.contains(role));
        let own = self.roles.has_loops.then(|| self.intern(Shape::Loop(role), 0));
        for &(subject, object) in objects {
            let (subject, object) = (numbers[subject.index()], numbers[object.index()]);
            types.extend(domain.map(|domain| (subject, domain)));
            types.extend(range.map(|range| (object, range)));
            types.extend(own.filter(|_| subject == object).map(|own| (subject, own)));
            links.extend(is_relevant.then_some((subject, (role, object))));
        }
    }

    /// A chain may come to a nominal through unnamed elements, and go on along asserted links. Its end must then be
    /// one individual, and not a block.
    fn name_the_reachable(&mut self, individuals: &[TermId], numbers: &[u32], links: &Lists<(Role, u32)>) {
        let concluded = self.concepts().filter_map(|(_, shape, flags)| match shape {
            Shape::Nominal(Some(individual)) if flags & POSITIVE != 0 => Some(numbers[individual.index()]),
            _ => None,
        });
        let (mut open, mut is_seen): (Vec<_>, _) = (concluded.collect(), vec![false; individuals.len()]);
        while let Some(number) = open.pop() {
            if !std::mem::replace(&mut is_seen[number as usize], true) {
                self.nominal(individuals[number as usize], NEGATIVE);
                let chained = links[number].iter().filter(|(role, _)| self.roles.is_second[*role as usize]);
                open.extend(chained.map(|&(_, target)| target));
            }
        }
    }
}
