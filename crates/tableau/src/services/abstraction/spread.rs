//! Passes concepts along the asserted edges, with one number for the core of each individual.

use std::sync::Mutex;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use surnia_owl::task::Conflict;
use surnia_tables::{Partition, TermId};

use super::local::{Local, Locals};
use crate::concept::{Bound, Concept, Role};
use crate::program::Program;
use crate::services::prover::{Base, Prover, Tried, lock};

/// Each round reads all edges, so news that travels further than this is left to a graph.
const ROUNDS: usize = 200;

/// A core that is put off this often is left to an island, so that it does not hold up the others.
const TRIES: usize = 3;
/// Each step of a growing set is kept, so one with more concepts than this grows once in a round.
const LARGE: usize = 256;

type Edge = (u32, Role, u32);

/// Sets of concepts, each stored once.
pub struct Sets {
    all: IndexSet<Box<[Concept]>, RandomState>,
    unions: HashMap<(u32, u32), u32>,
    last: ((u32, u32), u32),
    /// Individuals with a large core, and what is to be added to it.
    waiting: Vec<(usize, u32)>,
}

impl Default for Sets {
    fn default() -> Self {
        Self {
            all: [Box::default()].into_iter().collect(),
            unions: HashMap::default(),
            last: ((0, 0), 0),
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
        let key = (cores[individual], more);
        if self.last.0 != key {
            let union = match self.unions.get(&key) {
                Some(&union) => union,
                None if self.get(key.0).len() > LARGE => return self.waiting.push((individual, more)),
                None => {
                    let union = self.intern([self.get(key.0), self.get(more)].concat());
                    *self.unions.entry(key).or_insert(union)
                }
            };
            self.last = (key, union);
        }
        cores[individual] = self.last.1;
    }

    fn flush(&mut self, cores: &mut [u32]) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_unstable();
        waiting.dedup();
        for own in waiting.chunk_by(|a, b| a.0 == b.0) {
            let parts = own.iter().map(|it| it.1).chain([cores[own[0].0]]);
            cores[own[0].0] = self.intern(parts.flat_map(|set| self.get(set)).copied().collect());
        }
    }
}

/// The assertions, with individuals that are asserted to be equal taken as one.
pub struct Network<'p> {
    program: &'p Program,
    /// Runs of edges with one role.
    tables: Vec<&'p [Edge]>,
    /// The individual that stands for each. Empty if each stands for itself.
    firsts: Vec<u32>,
}

impl<'p> Network<'p> {
    pub fn new(program: &'p Program) -> Result<Self, Conflict> {
        let (assertions, mut equal) = (&program.assertions, Partition::default());
        assertions.same.iter().for_each(|&(first, second)| _ = equal.join(TermId(first), TermId(second)));
        let count = if assertions.same.is_empty() { 0 } else { assertions.count as u32 };
        let firsts = (0..count).map(|individual| equal.find(TermId(individual)).0).collect();
        let network = Self { program, tables: assertions.edges.chunk_by(|a, b| a.1 == b.1).collect(), firsts };
        for all in &assertions.different {
            let mut seen = HashMap::default();
            if let Some((one, other)) = all.iter().find_map(|&one| Some((seen.insert(network.first(one), one)?, one))) {
                return Err(Conflict::Different(assertions.names[one as usize], assertions.names[other as usize]));
            }
        }
        Ok(network)
    }

    #[inline]
    pub fn first(&self, individual: u32) -> usize {
        self.firsts.get(individual as usize).copied().unwrap_or(individual) as usize
    }

    pub fn roles(&self) -> impl Iterator<Item = Role> {
        self.directions().map(|direction| direction.0).collect::<HashSet<_>>().into_iter()
    }

    /// Each table forwards and backwards.
    pub fn directions(&self) -> impl Iterator<Item = (Role, impl Iterator<Item = (usize, usize)>)> {
        self.tables.iter().flat_map(move |table| {
            [false, true].map(|is_back| {
                let ends = table.iter().map(move |&(from, _, to)| if is_back { (to, from) } else { (from, to) });
                (
                    if is_back { table[0].1.inverse() } else { table[0].1 },
                    ends.map(|(from, to)| (self.first(from), self.first(to))),
                )
            })
        })
    }

    /// The individuals with asserted edges that break the disjointness of roles, which the cores do not show. A loop
    /// by such a role counts too, since the model of the core may have another.
    pub fn with_rival_edges(&self) -> Vec<usize> {
        let roles = &self.program.roles;
        let guarded = self.directions().filter(|direction| roles.has_disjoint(direction.0));
        let mut edges: Vec<_> = guarded.flat_map(|(role, ends)| ends.map(move |ends| (ends, role))).collect();
        edges.sort_unstable();
        let are_rivals = |same: &&[((usize, usize), Role)]| {
            same[0].0.0 == same[0].0.1
                || same.iter().any(|one| same.iter().any(|other| roles.are_disjoint(one.1, other.1)))
        };
        edges.chunk_by(|a, b| a.0 == b.0).filter(are_rivals).map(|same| same[0].0.0).collect()
    }

    /// What the assertions say of each individual by themselves.
    pub fn cores(&self, sets: &mut Sets) -> Vec<u32> {
        let mut cores = vec![0; self.program.assertions.count];
        for run in self.program.assertions.types.chunk_by(|a, b| a.1 == b.1) {
            let class = sets.intern(vec![run[0].1]);
            run.iter().for_each(|&(individual, _)| sets.extend(&mut cores, self.first(individual), class));
        }
        for (role, ends) in self.directions() {
            let (ranges, loops) = (&self.program.ranges[role.0], &self.program.loops[role.0]);
            let ranges: Vec<Concept> = ranges.iter().copied().filter(|&range| range != Concept::THING).collect();
            let (looped, plain) = (sets.intern([&ranges, loops].concat()), sets.intern(ranges));
            for (from, to) in ends.take(if looped == 0 { 0 } else { usize::MAX }) {
                sets.extend(&mut cores, to, if from == to { looped } else { plain });
            }
        }
        sets.flush(&mut cores);
        cores
    }

    /// Extends the cores until each has all that the labels of its neighbours send. `read` gives the label of a core.
    ///
    /// Returns the labels, and the individuals whose news was not passed on because the rounds ran out.
    pub fn spread(
        &self,
        base: &Base<'_>,
        sets: &mut Sets,
        cores: &mut [u32],
        read: impl Fn(&mut Prover<'_, '_>, &[Concept]) -> Tried<Option<Local>> + Sync,
    ) -> (Locals, Vec<usize>) {
        let mut locals = Locals::default();
        // The core of each individual when it last sent, and the same for those that are to send now.
        let (mut sent, mut sending) = (vec![u32::MAX; cores.len()], vec![0; cores.len()]);
        for round in 1.. {
            let mut numbers = vec![0; sets.all.len()];
            let mut changed = Vec::new();
            for ((&core, sent), sending) in cores.iter().zip(&mut sent).zip(&mut sending) {
                let is_new = std::mem::replace(sent, core) != core;
                if is_new && numbers[core as usize] == 0 {
                    changed.push(core);
                    numbers[core as usize] = changed.len() as u32;
                }
                *sending = if is_new { numbers[core as usize] } else { 0 };
            }
            let new: Vec<u32> = changed.iter().copied().filter(|core| !locals.contains_key(core)).collect();
            let found = Mutex::new(&mut locals);
            let given_up = base.for_each_within(TRIES, new.len(), |prover, number| {
                let local = read(prover, sets.get(new[number]))?;
                lock(&found).insert(new[number], local.unwrap_or(Local { is_empty: true, ..Local::default() }));
                Ok(())
            });
            for core in given_up.into_iter().map(|number| new[number]) {
                let local = locals.entry(core).or_insert(Local { is_unfinished: true, ..Local::default() });
                sets.get(core).iter().for_each(|&concept| _ = local.label.insert(concept));
            }
            if changed.is_empty() || round == ROUNDS {
                break;
            }
            let universals = |core: &u32| {
                let label = locals[core].label.items().iter();
                label.flat_map(|concept| &self.program.universals[concept.index()]).copied().collect()
            };
            let universals: Vec<Vec<(Role, Concept)>> =
                std::iter::once(Vec::new()).chain(changed.iter().map(universals)).collect();
            let mut by_role: HashMap<Role, Vec<u32>> = HashMap::default();
            for (role, ends) in self.directions() {
                let message = |all: &Vec<(Role, Concept)>| {
                    sets.intern(
                        all.iter().filter(|all| self.program.roles.implies(role, all.0)).map(|all| all.1).collect(),
                    )
                };
                let messages = by_role.entry(role).or_insert_with(|| universals.iter().map(message).collect());
                for (from, to) in ends.take(if messages.iter().all(|&message| message == 0) { 0 } else { usize::MAX }) {
                    match messages[sending[from] as usize] {
                        0 => {}
                        message => sets.extend(cores, to, message),
                    }
                }
            }
            sets.flush(cores);
        }
        (locals, (0..cores.len()).filter(|&individual| sending[individual] != 0).collect())
    }

    /// The individuals whose asserted edges do not fit into the at-most restrictions of the models of their cores.
    pub fn crowded(&self, cores: &[u32], locals: &Locals) -> Vec<usize> {
        let roles = &self.program.roles;
        let bounds: HashSet<Bound> = locals.values().flat_map(|local| &local.rooms).map(|room| room.bound).collect();
        let mut crowded = Vec::new();
        for bound in bounds {
            let room = |individual: usize| locals[&cores[individual]].rooms.iter().find(|room| room.bound == bound);
            let has = |individual: usize, concept| locals[&cores[individual]].label.contains(concept);
            let matching = self.directions().filter(|direction| roles.implies(direction.0, bound.role));
            let edges = matching.flat_map(|(role, ends)| ends.map(move |(from, to)| (from, to, role)));
            let mut edges: Vec<_> =
                edges.filter(|&(from, to, _)| room(from).is_some() && has(to, bound.filler)).collect();
            edges.sort_unstable();
            let fits = |own: &[(usize, usize, Role)]| {
                let count = own.chunk_by(|a, b| a.1 == b.1).count();
                let serves = |&(role, filler): &(Role, Concept)| {
                    has(own[0].1, filler) && own.iter().any(|edge| roles.implies(edge.2, role))
                };
                room(own[0].0).is_some_and(|room| {
                    count <= room.left
                        || (count == 1 && room.instead.as_ref().is_some_and(|served| served.iter().all(serves)))
                })
            };
            crowded.extend(edges.chunk_by(|a, b| a.0 == b.0).filter(|own| !fits(own)).map(|own| own[0].0));
        }
        crowded
    }
}
