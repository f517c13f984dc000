//! The refinement loop: propagates concepts along the asserted edges, with one number for the core of each individual.

use std::sync::Mutex;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use surnia_owl::task::Conflict;
use surnia_tables::{Partition, TermId};

use super::representative::{Representative, Representatives};
use crate::concept::{Bound, Concept, Role};
use crate::program::Program;
use crate::services::prover::{Base, Prover, Tried, lock};

/// Each step of a growing set is kept, so one with more concepts than this grows once in a round.
const LARGE: usize = 256;

type Edge = (u32, Role, u32);

/// Sets of concepts, each stored once.
pub struct Sets {
    all: IndexSet<Box<[Concept]>, RandomState>,
    unions: HashMap<(u32, u32), u32>,
    /// The last entry of `unions` that was used.
    last: ((u32, u32), u32),
    /// Individuals with a large core, and what is to be added to it.
    waiting: Vec<(usize, u32)>,
}

impl Default for Sets {
    fn default() -> Self {
        Self {
            all: [Box::default()].into_iter().collect(),
            unions: HashMap::default(),
            last: ((Self::EMPTY, Self::EMPTY), Self::EMPTY),
            waiting: Vec::new(),
        }
    }
}

impl Sets {
    pub const EMPTY: u32 = 0;

    pub fn get(&self, set: u32) -> &[Concept] {
        &self.all[set as usize]
    }

    pub fn intern(&mut self, mut concepts: Vec<Concept>) -> u32 {
        concepts.sort_unstable();
        concepts.dedup();
        self.all.insert_full(concepts.into()).0 as u32
    }

    /// A large core is only extended by [`Self::flush`].
    #[inline]
    fn extend(&mut self, cores: &mut [u32], individual: usize, more: u32) {
        let core = cores[individual];
        if self.last.0 != (core, more) {
            let union = match self.unions.get(&(core, more)) {
                Some(&union) => union,
                None if self.get(core).len() > LARGE => {
                    self.waiting.push((individual, more));
                    return;
                }
                None => {
                    let union = self.intern([self.get(core), self.get(more)].concat());
                    self.unions.insert((core, more), union);
                    union
                }
            };
            self.last = ((core, more), union);
        }
        cores[individual] = self.last.1;
    }

    fn flush(&mut self, cores: &mut [u32]) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_unstable();
        waiting.dedup();
        for own in waiting.chunk_by(|a, b| a.0 == b.0) {
            let individual = own[0].0;
            let parts = own.iter().map(|&(_, more)| more).chain([cores[individual]]);
            cores[individual] = self.intern(parts.flat_map(|set| self.get(set)).copied().collect());
        }
    }
}

/// The assertions, with individuals that are asserted to be equal taken as one.
pub struct Abox<'p> {
    program: &'p Program,
    /// Runs of edges with one role.
    tables: Vec<&'p [Edge]>,
    /// The individual that stands for each. Empty if each stands for itself.
    canonical: Vec<u32>,
}

impl<'p> Abox<'p> {
    pub fn new(program: &'p Program) -> Result<Self, Conflict> {
        let assertions = &program.assertions;
        let mut equal = Partition::default();
        for &(first, second) in &assertions.same {
            equal.join(TermId(first), TermId(second));
        }
        let count = if assertions.same.is_empty() { 0 } else { assertions.count as u32 };
        let canonical = (0..count).map(|individual| equal.find(TermId(individual)).0).collect();
        let abox = Self { program, tables: assertions.edges.chunk_by(|a, b| a.1 == b.1).collect(), canonical };
        for different in &assertions.different {
            let mut seen = HashMap::default();
            for &later in different {
                if let Some(earlier) = seen.insert(abox.canonical(later), later) {
                    let names = &assertions.names;
                    return Err(Conflict::Different(names[earlier as usize], names[later as usize]));
                }
            }
        }
        Ok(abox)
    }

    #[inline]
    pub fn canonical(&self, individual: u32) -> usize {
        self.canonical.get(individual as usize).copied().unwrap_or(individual) as usize
    }

    pub fn roles(&self) -> impl Iterator<Item = Role> {
        self.edges_by_role().map(|(role, _)| role).collect::<HashSet<_>>().into_iter()
    }

    /// Each table forwards and backwards.
    pub fn edges_by_role(&self) -> impl Iterator<Item = (Role, impl Iterator<Item = (usize, usize)>)> {
        self.tables.iter().flat_map(move |table| {
            let own = table[0].1;
            [own, own.inverse()].map(|role| {
                let ends = table.iter().map(move |&(from, _, to)| if role == own { (from, to) } else { (to, from) });
                (role, ends.map(|(from, to)| (self.canonical(from), self.canonical(to))))
            })
        })
    }

    /// The edges whose role is wanted, each as its two ends and its role.
    fn edges(&self, is_wanted: impl Fn(Role) -> bool) -> impl Iterator<Item = (usize, usize, Role)> {
        let tables = self.edges_by_role().filter(move |(role, _)| is_wanted(*role));
        tables.flat_map(|(role, ends)| ends.map(move |(from, to)| (from, to, role)))
    }

    /// The individuals with asserted edges that break the disjointness of roles, which the cores do not show. A loop
    /// by such a role counts too, since the model of the core may have another.
    pub fn with_disjoint_edges(&self) -> Vec<usize> {
        let roles = &self.program.roles;
        let mut edges: Vec<_> = self.edges(|role| roles.has_disjoint(role)).collect();
        edges.sort_unstable();
        let mut found = Vec::new();
        for parallel in edges.chunk_by(|a, b| a.0 == b.0 && a.1 == b.1) {
            let (from, to, _) = parallel[0];
            if from == to || parallel.iter().any(|a| parallel.iter().any(|b| roles.are_disjoint(a.2, b.2))) {
                found.push(from);
            }
        }
        found
    }

    /// The individuals whose asserted edges do not fit into the at-most restrictions of the models of their cores.
    pub fn with_too_many_edges(&self, cores: &[u32], models: &Representatives) -> Vec<usize> {
        let roles = &self.program.roles;
        let bounds: HashSet<Bound> = models.values().flat_map(|it| &it.capacities).map(|it| it.bound).collect();
        let has = |individual: usize, concept| models[&cores[individual]].label.contains(concept);
        let mut found = Vec::new();
        for bound in bounds {
            let capacity =
                |individual: usize| models[&cores[individual]].capacities.iter().find(|it| it.bound == bound);
            let edges = self.edges(|role| roles.implies(role, bound.role));
            let mut edges: Vec<_> =
                edges.filter(|&(from, to, _)| capacity(from).is_some() && has(to, bound.filler)).collect();
            edges.sort_unstable();
            for own in edges.chunk_by(|a, b| a.0 == b.0) {
                let (from, to, _) = own[0];
                let Some(capacity) = capacity(from) else { continue };
                let count = own.chunk_by(|a, b| a.1 == b.1).count();
                let is_satisfied = |&(role, filler): &(Role, Concept)| {
                    has(to, filler) && own.iter().any(|edge| roles.implies(edge.2, role))
                };
                let replaces =
                    count == 1 && capacity.replaceable.as_ref().is_some_and(|it| it.iter().all(is_satisfied));
                if count > capacity.left && !replaces {
                    found.push(from);
                }
            }
        }
        found
    }

    /// What the assertions say of each individual by themselves.
    pub fn asserted_cores(&self, sets: &mut Sets) -> Vec<u32> {
        let mut cores = vec![Sets::EMPTY; self.program.assertions.count];
        for run in self.program.assertions.types.chunk_by(|a, b| a.1 == b.1) {
            let class = sets.intern(vec![run[0].1]);
            for &(individual, _) in run {
                sets.extend(&mut cores, self.canonical(individual), class);
            }
        }
        for (role, ends) in self.edges_by_role() {
            let mut ranges = self.program.ranges[role.0].to_vec();
            ranges.retain(|&range| range != Concept::THING);
            let of_loop = sets.intern([&ranges, &self.program.loops[role.0]].concat());
            let of_edge = sets.intern(ranges);
            if of_loop == Sets::EMPTY {
                continue;
            }
            for (from, to) in ends {
                sets.extend(&mut cores, to, if from == to { of_loop } else { of_edge });
            }
        }
        sets.flush(&mut cores);
        cores
    }

    /// Extends the cores until each has all that the labels of its neighbours propagate. `read` describes a core.
    ///
    /// Returns the representatives, and the individuals whose last change was not propagated because the rounds ran
    /// out.
    pub fn refine(
        &self,
        base: &Base<'_>,
        sets: &mut Sets,
        cores: &mut [u32],
        read: impl Fn(&mut Prover<'_, '_>, &[Concept]) -> Tried<Option<Representative>> + Sync,
    ) -> (Representatives, Vec<usize>) {
        let mut representatives = Representatives::default();
        let mut changes = Changes::new(cores.len());
        for round in 1.. {
            changes.update(cores, sets.all.len());
            add_representatives(base, sets, &changes.cores, &mut representatives, &read);
            if changes.cores.is_empty() || round >= base.shared.settings.limits.refinement_rounds {
                break;
            }
            self.propagate(sets, cores, &changes, &representatives);
        }
        (representatives, (0..cores.len()).filter(|&individual| changes.numbers[individual] != 0).collect())
    }

    /// Applies the universal restrictions of the individuals that have changed to their asserted edges.
    fn propagate(&self, sets: &mut Sets, cores: &mut [u32], changes: &Changes, representatives: &Representatives) {
        let mut universals: Vec<Vec<(Role, Concept)>> = vec![Vec::new()];
        for core in &changes.cores {
            let label = representatives[core].label.items().iter();
            universals.push(label.flat_map(|concept| &self.program.universals[concept.index()]).copied().collect());
        }
        let mut by_role: HashMap<Role, Vec<u32>> = HashMap::default();
        for (role, ends) in self.edges_by_role() {
            let fillers_of = |all: &Vec<(Role, Concept)>| {
                let matching = all.iter().filter(|&&(over, _)| self.program.roles.implies(role, over));
                sets.intern(matching.map(|&(_, filler)| filler).collect())
            };
            let fillers = by_role.entry(role).or_insert_with(|| universals.iter().map(fillers_of).collect());
            if fillers.iter().all(|&set| set == Sets::EMPTY) {
                continue;
            }
            for (from, to) in ends {
                let set = fillers[changes.numbers[from] as usize];
                if set != Sets::EMPTY {
                    sets.extend(cores, to, set);
                }
            }
        }
        sets.flush(cores);
    }
}

/// The individuals whose cores have changed since the last round.
struct Changes {
    /// By individual: its core in the last round.
    last: Vec<u32>,
    /// Their new cores, each once.
    cores: Vec<u32>,
    /// By individual: its position in `cores`, from 1, or 0 if it has not changed.
    numbers: Vec<u32>,
}

impl Changes {
    fn new(individuals: usize) -> Self {
        Self { last: vec![u32::MAX; individuals], cores: Vec::new(), numbers: vec![0; individuals] }
    }

    fn update(&mut self, cores: &[u32], set_count: usize) {
        let mut by_core = vec![0; set_count];
        self.cores.clear();
        for ((&core, last), number) in cores.iter().zip(&mut self.last).zip(&mut self.numbers) {
            if *last == core {
                *number = 0;
                continue;
            }
            if by_core[core as usize] == 0 {
                self.cores.push(core);
                by_core[core as usize] = self.cores.len() as u32;
            }
            *last = core;
            *number = by_core[core as usize];
        }
    }
}

/// Describes those of the cores that have no representative yet.
fn add_representatives(
    base: &Base<'_>,
    sets: &Sets,
    cores: &[u32],
    representatives: &mut Representatives,
    read: impl Fn(&mut Prover<'_, '_>, &[Concept]) -> Tried<Option<Representative>> + Sync,
) {
    let new: Vec<u32> = cores.iter().copied().filter(|core| !representatives.contains_key(core)).collect();
    let found = Mutex::new(representatives);
    let rounds = base.shared.settings.limits.representative_rounds;
    let given_up = base.for_each_within(rounds, new.len(), |prover, number| {
        let unsatisfiable = || Representative { is_unsatisfiable: true, ..Representative::default() };
        let representative = read(prover, sets.get(new[number]))?.unwrap_or_else(unsatisfiable);
        lock(&found).insert(new[number], representative);
        Ok(())
    });
    for core in given_up.into_iter().map(|number| new[number]) {
        let label = sets.get(core).iter().copied().collect();
        lock(&found).insert(core, Representative { label, is_unfinished: true, ..Representative::default() });
    }
}
