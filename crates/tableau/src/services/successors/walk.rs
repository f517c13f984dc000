//! The ends of one property's paths, in the trees that contexts unravel into.
//!
//! The property's automaton walks a tree, and an inverse lets it go up as well as down. A walk from the root is a
//! series of steps down and of round trips that stay below where they start. Those depend only on the context and the
//! state there. So a *configuration* is such a pair, and the round trips of all configurations are one least fixpoint.

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use surnia_tables::Lists;

use crate::concept::{Concept, Role};
use crate::program::Program;
use crate::saturation::ContextGraph;
use crate::services::reach::Reach;

type States = SmallVec<[u32; 2]>;

/// The automaton of a marker, whose state 0 is the marker itself.
struct Automaton {
    finals: Vec<bool>,
    transitions: Lists<(Role, u32)>,
    /// By state and set of roles.
    steps: Vec<Steps>,
    role_sets: usize,
}

/// The states after a step down a link, and after one up.
struct Steps {
    down: States,
    up: States,
}

impl Automaton {
    fn new(contexts: &ContextGraph, program: &Program, marker: Concept) -> Self {
        let (mut atoms, mut transitions) =
            (IndexSet::<_, foldhash::fast::RandomState>::from_iter([marker]), Lists::default());
        while let Some(&atom) = atoms.get_index(transitions.len()) {
            transitions.push(
                program.universals[atom.index()].iter().map(|&(role, next)| (role, atoms.insert_full(next).0 as u32)),
            );
        }
        let step = |transitions: &[(Role, u32)], roles: &[Role]| {
            let fits = |role: Role| program.roles.any_implies(roles, role);
            Steps {
                down: transitions.iter().filter(|(role, _)| fits(*role)).map(|&(_, next)| next).collect(),
                up: transitions.iter().filter(|(role, _)| fits(role.inverse())).map(|&(_, next)| next).collect(),
            }
        };
        let steps =
            transitions.iter().flat_map(|(_, own)| contexts.role_sets.iter().map(move |(_, roles)| step(own, roles)));
        Self {
            finals: atoms.iter().map(|&atom| program.is_final(atom)).collect(),
            steps: steps.collect(),
            transitions,
            role_sets: contexts.role_sets.len(),
        }
    }

    fn steps(&self, state: u32, role_set: u32) -> &Steps {
        &self.steps[state as usize * self.role_sets + role_set as usize]
    }
}

#[derive(Default)]
struct Configuration {
    context: u32,
    state: u32,
    /// The states in which a round trip from here can end, other than its own.
    returns: States,
    /// The configurations from which one step down leads here, by a set of roles that some step up fits.
    above: Vec<(u32, u32)>,
    /// The configurations of this context from which one round trip leads here.
    before: States,
}

struct Walk<'a> {
    automaton: &'a Automaton,
    configurations: Vec<Configuration>,
    numbers: HashMap<(u32, u32), u32>,
    /// From each configuration to those that one step down or one round trip leads to.
    edges: Vec<(u32, u32)>,
    trips: HashSet<(u32, u32)>,
    /// Round trips that were found, from a configuration to a state: single ones, and any.
    new_trips: Vec<(u32, u32)>,
    new_returns: Vec<(u32, u32)>,
}

impl Walk<'_> {
    fn configuration(&mut self, context: u32, state: u32) -> u32 {
        *self.numbers.entry((context, state)).or_insert_with(|| {
            self.configurations.push(Configuration { context, state, ..Configuration::default() });
            self.configurations.len() as u32 - 1
        })
    }

    /// Notes that a walk can come back up the link that it has gone down.
    fn add_return(&mut self, from: u32, role_set: u32, to: u32) {
        let below = &mut self.configurations[to as usize];
        below.above.push((from, role_set));
        for &state in below.returns.iter().chain([&below.state]) {
            self.new_trips.extend(self.automaton.steps(state, role_set).up.iter().map(|&next| (from, next)));
        }
    }

    fn close(&mut self) {
        loop {
            if let Some((from, state)) = self.new_trips.pop() {
                if state != self.configurations[from as usize].state && self.trips.insert((from, state)) {
                    let to = self.configuration(self.configurations[from as usize].context, state);
                    self.edges.push((from, to));
                    self.configurations[to as usize].before.push(from);
                    self.new_returns
                        .extend(self.configurations[to as usize].returns.iter().chain([&state]).map(|&it| (from, it)));
                }
            } else if let Some((at, state)) = self.new_returns.pop() {
                let configuration = &mut self.configurations[at as usize];
                if state != configuration.state && !configuration.returns.contains(&state) {
                    configuration.returns.push(state);
                    self.new_returns.extend(configuration.before.iter().map(|&before| (before, state)));
                    for &(above, role_set) in &configuration.above {
                        self.new_trips.extend(self.automaton.steps(state, role_set).up.iter().map(|&it| (above, it)));
                    }
                }
            } else {
                return;
            }
        }
    }
}

pub(super) struct Paths {
    numbers: HashMap<(u32, u32), u32>,
    /// By configuration: the classes that the walks from there end in.
    ends: Reach,
}

impl Paths {
    pub fn new(contexts: &ContextGraph, program: &Program, marker: Concept, starts: impl Iterator<Item = u32>) -> Self {
        let automaton = &Automaton::new(contexts, program, marker);
        let mut walk = Walk {
            automaton,
            configurations: Vec::new(),
            numbers: HashMap::default(),
            edges: Vec::new(),
            trips: HashSet::default(),
            new_trips: Vec::new(),
            new_returns: Vec::new(),
        };
        for context in starts {
            walk.configuration(context, 0);
        }
        let states = 0..automaton.finals.len() as u32;
        let has_way_up = |set| states.clone().any(|state| !automaton.steps(state, set).up.is_empty());
        let can_return: Vec<bool> = (0..automaton.role_sets as u32).map(has_way_up).collect();
        let mut from = 0;
        while let Some(&Configuration { context, state, .. }) = walk.configurations.get(from as usize) {
            let loops = automaton.transitions[state]
                .iter()
                .filter(|it| program.roles.any_implies(&contexts.loops[context], it.0));
            walk.new_trips.extend(loops.map(|step| (from, step.1)));
            for &(role_set, target) in &contexts.links[context] {
                for &next in &automaton.steps(state, role_set).down {
                    let to = walk.configuration(target, next);
                    walk.edges.push((from, to));
                    if can_return[role_set as usize] {
                        walk.add_return(from, role_set, to);
                    }
                }
            }
            walk.close();
            from += 1;
        }

        let Walk { configurations, numbers, edges, .. } = walk;
        let ends =
            Reach::new(&Lists::new(configurations.len(), &edges), 0..configurations.len() as u32, |configuration| {
                let Configuration { context, state, .. } = configurations[configuration as usize];
                if automaton.finals[state as usize] { &contexts.classes[context] } else { &[] }
            });
        Self { numbers, ends }
    }

    /// The classes at the ends of the paths from one of the starts.
    pub fn ends(&self, context: u32) -> RoaringBitmap {
        self.ends.from(self.numbers[&(context, 0)] as usize).clone()
    }
}
