//! The ends of one property's paths, in the trees that contexts unravel into.
//!
//! The property's automaton walks a tree, and an inverse lets it go up as well as down. A walk from the root is a
//! series of steps down and of round trips that stay below where they start. Those depend only on the context and the
//! state there. So a *stop* is such a pair, and the round trips of all stops are one least fixpoint.

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use roaring::RoaringBitmap;
use smallvec::SmallVec;
use surnia_tables::Lists;

use crate::concept::{Concept, Role};
use crate::horn::Network;
use crate::program::Program;
use crate::services::reach::Reach;

type States = SmallVec<[u32; 2]>;

/// The automaton of a marker, whose state 0 is the marker itself.
struct Automaton {
    finals: Vec<bool>,
    moves: Lists<(Role, u32)>,
    /// By state and set of roles: where a step down such a link leads, and where one up does.
    steps: Vec<[States; 2]>,
    width: usize,
}

impl Automaton {
    fn new(network: &Network, program: &Program, marker: Concept) -> Self {
        let (mut atoms, mut moves) =
            (IndexSet::<_, foldhash::fast::RandomState>::from_iter([marker]), Lists::default());
        while let Some(&atom) = atoms.get_index(moves.len()) {
            moves.push(
                program.universals[atom.index()].iter().map(|&(role, next)| (role, atoms.insert_full(next).0 as u32)),
            );
        }
        let step = |moves: &[(Role, u32)], roles: &[Role]| {
            [false, true].map(|is_up| {
                let fits = |role: Role| program.roles.any_implies(roles, if is_up { role.inverse() } else { role });
                moves.iter().filter(|step| fits(step.0)).map(|step| step.1).collect()
            })
        };
        let steps = moves.iter().flat_map(|(_, own)| network.role_sets.iter().map(move |(_, roles)| step(own, roles)));
        Self {
            finals: atoms.iter().map(|&atom| program.is_final(atom)).collect(),
            steps: steps.collect(),
            moves,
            width: network.role_sets.len(),
        }
    }

    fn steps(&self, state: u32, role_set: u32) -> &[States; 2] {
        &self.steps[state as usize * self.width + role_set as usize]
    }
}

#[derive(Default)]
struct Stop {
    context: u32,
    state: u32,
    /// The states in which a round trip from here can end, other than its own.
    returns: States,
    /// The stops from which one step down leads here, by a set of roles that some step up fits.
    above: Vec<(u32, u32)>,
    /// The stops of this context from which one round trip leads here.
    before: States,
}

struct Walk<'a> {
    automaton: &'a Automaton,
    stops: Vec<Stop>,
    numbers: HashMap<(u32, u32), u32>,
    /// From each stop to those that one step down or one round trip leads to.
    edges: Vec<(u32, u32)>,
    trips: HashSet<(u32, u32)>,
    /// Round trips that were found, from a stop to a state: single ones, and any.
    new_trips: Vec<(u32, u32)>,
    new_returns: Vec<(u32, u32)>,
}

impl Walk<'_> {
    fn stop(&mut self, context: u32, state: u32) -> u32 {
        *self.numbers.entry((context, state)).or_insert_with(|| {
            self.stops.push(Stop { context, state, ..Stop::default() });
            self.stops.len() as u32 - 1
        })
    }

    fn descend(&mut self, from: u32, role_set: u32, to: u32, can_return: bool) {
        self.edges.push((from, to));
        if can_return {
            let below = &mut self.stops[to as usize];
            below.above.push((from, role_set));
            let ups = below.returns.iter().chain([&below.state]).flat_map(|&it| &self.automaton.steps(it, role_set)[1]);
            self.new_trips.extend(ups.map(|&state| (from, state)));
        }
    }

    fn close(&mut self) {
        loop {
            if let Some((from, state)) = self.new_trips.pop() {
                if state != self.stops[from as usize].state && self.trips.insert((from, state)) {
                    let to = self.stop(self.stops[from as usize].context, state);
                    self.edges.push((from, to));
                    self.stops[to as usize].before.push(from);
                    self.new_returns
                        .extend(self.stops[to as usize].returns.iter().chain([&state]).map(|&it| (from, it)));
                }
            } else if let Some((at, state)) = self.new_returns.pop() {
                let stop = &mut self.stops[at as usize];
                if state != stop.state && !stop.returns.contains(&state) {
                    stop.returns.push(state);
                    self.new_returns.extend(stop.before.iter().map(|&before| (before, state)));
                    for &(above, role_set) in &stop.above {
                        self.new_trips.extend(self.automaton.steps(state, role_set)[1].iter().map(|&it| (above, it)));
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
    /// By stop: the classes that the walks from there end in.
    ends: Reach,
}

impl Paths {
    pub fn new(network: &Network, program: &Program, marker: Concept, starts: impl Iterator<Item = u32>) -> Self {
        let automaton = &Automaton::new(network, program, marker);
        let (stops, numbers, edges, trips, new_trips, new_returns) = Default::default();
        let mut walk = Walk { automaton, stops, numbers, edges, trips, new_trips, new_returns };
        starts.for_each(|context| _ = walk.stop(context, 0));
        let states = 0..automaton.finals.len() as u32;
        let has_way_up = |set| states.clone().any(|state| !automaton.steps(state, set)[1].is_empty());
        let can_return: Vec<bool> = (0..automaton.width as u32).map(has_way_up).collect();
        let mut from = 0;
        while let Some(&Stop { context, state, .. }) = walk.stops.get(from as usize) {
            let loops =
                automaton.moves[state].iter().filter(|it| program.roles.any_implies(&network.loops[context], it.0));
            walk.new_trips.extend(loops.map(|step| (from, step.1)));
            for &(role_set, target) in &network.links[context] {
                for &next in &automaton.steps(state, role_set)[0] {
                    let to = walk.stop(target, next);
                    walk.descend(from, role_set, to, can_return[role_set as usize]);
                }
            }
            walk.close();
            from += 1;
        }

        let Walk { stops, numbers, edges, .. } = walk;
        let ends = Reach::new(&Lists::new(stops.len(), &edges), 0..stops.len() as u32, |stop| {
            let Stop { context, state, .. } = stops[stop as usize];
            if automaton.finals[state as usize] { &network.classes[context] } else { &[] }
        });
        Self { numbers, ends }
    }

    /// The classes at the ends of the paths from one of the starts.
    pub fn ends(&self, context: u32) -> RoaringBitmap {
        self.ends.from(self.numbers[&(context, 0)] as usize).clone()
    }
}
