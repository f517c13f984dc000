//! Eliminates complex role inclusions.
//!
//! The paths that imply a role form a regular language (Horrocks, Kutz and Sattler, "The Even More Irresistible SROIQ",
//! 2006). A universal restriction on the role becomes one atom for each state of its automaton, propagated along the
//! edges.

use foldhash::{HashMap, HashSet};
use surnia_tables::{Lists, components};

use super::Builder;
use super::automaton::{Automaton, EpsilonAutomaton};
use crate::concept::{Concept, Role};
use crate::program::Kind;
use crate::roles::Roles;

/// The most states that the automaton of one role may have.
const STATES: usize = 20_000;
/// How many concepts [`leads_to`] visits.
const SEARCHED: usize = 256;

/// The automata of the complex roles, made on demand. Equivalent roles share that of the first among them.
pub struct RoleAutomata {
    /// By role: the chains that imply it.
    chains: Vec<Vec<Vec<Role>>>,
    /// By role: the roles strictly below that have chains.
    below: Vec<Vec<Role>>,
    /// By role: whether an edge can have it.
    is_live: Vec<bool>,
    automata: HashMap<Role, Automaton>,
    /// If not, some of them lack paths.
    pub are_exact: bool,
}

/// The first of the roles that are equivalent to one.
fn canonical(roles: &Roles, role: Role) -> Role {
    roles.supers(role).iter().copied().find(|&sup| roles.implies(sup, role)).unwrap_or(role)
}

impl RoleAutomata {
    /// `edges` are the roles that an edge can be made with.
    fn new(roles: &Roles, inclusions: &[(Vec<Role>, Role)], edges: impl Iterator<Item = Role>) -> Self {
        let count = roles.count();
        let mut chains = vec![Vec::new(); count];
        for (chain, role) in inclusions {
            let forward = chain.iter().map(|&link| canonical(roles, link)).collect();
            let backward = chain.iter().rev().map(|link| canonical(roles, link.inverse())).collect();
            chains[canonical(roles, *role).0 as usize].push(forward);
            chains[canonical(roles, role.inverse()).0 as usize].push(backward);
        }
        let mut below = vec![Vec::new(); count];
        for role in (0..count as u32).map(Role).filter(|role| !chains[role.0 as usize].is_empty()) {
            for sup in roles.supers(role).iter().filter(|&&sup| !roles.implies(sup, role)) {
                below[sup.0 as usize].push(role);
            }
        }
        let mut is_live = vec![false; count];
        let edges: HashSet<Role> = edges.flat_map(|role| [role, role.inverse()]).collect();
        for sup in edges.iter().flat_map(|&role| roles.supers(role)) {
            is_live[sup.0 as usize] = true;
        }
        Self { chains, below, is_live, automata: HashMap::default(), are_exact: true }
    }

    pub fn is_live(&self, role: Role) -> bool {
        self.is_live[role.0 as usize]
    }

    /// It must have been built.
    pub fn get(&self, roles: &Roles, role: Role) -> &Automaton {
        &self.automata[&canonical(roles, role)]
    }

    /// Each chain of a role as a path between the start (0) and the end (1) of its automaton.
    fn paths(&self, role: Role) -> impl Iterator<Item = (u32, &[Role], u32)> {
        let own = self.chains[role.0 as usize].iter().map(move |chain| match &chain[..] {
            [first, second] if *first == role && *second == role => (1, &[][..], 0),
            [first, rest @ ..] if *first == role => (1, rest, 1),
            [rest @ .., last] if *last == role => (0, rest, 0),
            chain => (0, chain, 1),
        });
        own.chain(self.below[role.0 as usize].chunks(1).map(|sub| (0, sub, 1)))
    }

    /// Makes the automata of some complex roles, each after those that it embeds.
    pub fn build(&mut self, roles: &Roles, wanted: impl Iterator<Item = Role>) {
        let is_new = |role: &Role| !self.automata.contains_key(role);
        let mut needed: HashSet<Role> = wanted.map(|role| canonical(roles, role)).filter(is_new).collect();
        if needed.is_empty() {
            return;
        }
        let parts =
            |role: Role| self.paths(role).flat_map(|path| path.1).copied().filter(|&link| !roles.is_simple(link));
        let rank = components(roles.count(), |role| parts(Role(role)).map(|link| link.0));
        let mut order: Vec<Role> = needed.iter().copied().collect();
        let mut next = 0;
        while let Some(&role) = order.get(next) {
            next += 1;
            order.extend(parts(role).filter(is_new).filter(|&link| needed.insert(link)));
        }
        order.sort_unstable_by_key(|role| (rank[role.0 as usize], *role));
        for role in order {
            self.build_one(roles, role);
        }
    }

    fn build_one(&mut self, roles: &Roles, role: Role) {
        let mut draft = EpsilonAutomaton::new();
        let mut is_exact = true;
        if self.is_live(role) {
            draft.add_transition(0, role, 1);
        }
        for (mut from, links, end) in self.paths(role) {
            for &link in links {
                let to = draft.add_state();
                match self.automata.get(&link) {
                    Some(inner) if draft.len() + inner.transitions.len() <= STATES => draft.embed(from, inner, to),
                    _ => {
                        is_exact &= roles.is_simple(link);
                        if self.is_live(link) {
                            draft.add_transition(from, link, to);
                        }
                    }
                }
                from = to;
            }
            draft.add_epsilon(from, end);
        }
        self.are_exact &= is_exact;
        self.automata.insert(role, draft.finish(roles));
    }
}

impl Builder<'_> {
    /// The roles that an edge can be made with.
    fn edge_roles(&self) -> impl Iterator<Item = Role> {
        let generated = self.kinds.iter().filter_map(|kind| match kind {
            Kind::AtLeast(bound) => Some(bound.role),
            Kind::Loop(role) => Some(*role),
            _ => None,
        });
        let asserted = self.assertions.edges.chunk_by(|a, b| a.1 == b.1).map(|run| run[0].1);
        let provided =
            self.properties.iter().enumerate().filter(|(_, property)| {
                self.provisions.all_properties || self.provisions.properties.contains(*property)
            });
        generated.chain(asserted).chain(provided.map(|(number, _)| Role::forward(number)))
    }

    /// Rewrites the universals and the ranges so that they speak of single edges.
    pub fn compile_chains(&mut self, roles: &Roles) -> RoleAutomata {
        let mut automata = RoleAutomata::new(roles, &self.chains, self.edge_roles());
        let used = self.universals.iter().map(|universal| universal.1).chain(self.ranges.iter().map(|range| range.0));
        automata.build(roles, used.filter(|&role| !roles.is_simple(role)));
        if !automata.are_exact {
            self.gap("the property chains are not regular, or too large to compile");
        }
        // By role and filler: the transitions from the start state.
        let mut starts = HashMap::default();
        for (guard, role, filler) in std::mem::take(&mut self.universals) {
            if !roles.is_simple(role) {
                let start = starts.entry((canonical(roles, role), filler));
                let steps = start.or_insert_with(|| self.instantiate(automata.get(roles, role), filler));
                self.universals.extend(steps.iter().map(|&(role, next)| (guard, role, next)));
            } else if automata.is_live(role) {
                self.universals.push((guard, role, filler));
            }
        }
        self.ranges.sort_unstable();
        self.ranges.dedup();
        let ranges = roles.inherit(&self.ranges.iter().map(|&(role, filler)| (role.0, filler)).collect::<Vec<_>>());
        let implied = Lists::new(self.kinds.len() * 2, &self.implied);
        for (role, filler) in self.ranges.clone().into_iter().filter(|range| !roles.is_simple(range.0)) {
            let automaton = automata.get(roles, role);
            // Nothing needs to be propagated if the last edge of every path brings the range itself.
            let mut last = automaton.transitions.iter().flatten().filter(|step| automaton.finals[step.1 as usize]);
            if !last.all(|(role, _)| leads_to(&implied, &ranges[role.0], filler)) {
                let start = starts.entry((canonical(roles, role), filler));
                let steps = start.or_insert_with(|| self.instantiate(automaton, filler));
                self.ranges.extend(steps.iter());
            }
        }
        automata
    }

    /// Makes the atoms for the states, and returns the transitions from the start.
    fn instantiate(&mut self, automaton: &Automaton, filler: Concept) -> Vec<(Role, Concept)> {
        let transitions = &automaton.transitions;
        let mut atoms = vec![None; transitions.len()];
        for &(_, state) in transitions.iter().flatten() {
            let is_end = transitions[state as usize].is_empty();
            atoms[state as usize].get_or_insert_with(|| if is_end { filler } else { self.fresh() });
        }
        let steps =
            |state: usize| transitions[state].iter().filter_map(|&(role, to)| Some((role, atoms[to as usize]?)));
        for (state, atom) in atoms.iter().enumerate() {
            let Some(atom) = *atom else { continue };
            self.universals.extend(steps(state).map(|(role, next)| (atom, role, next)));
            if automaton.finals[state] {
                self.imply(atom, filler);
            }
        }
        steps(0).collect()
    }
}

/// Whether a short search along `implied` gets from one of the concepts to the goal.
fn leads_to(implied: &Lists<Concept>, from: &[Concept], goal: Concept) -> bool {
    let mut found = from.to_vec();
    for next in 0..from.len() + SEARCHED {
        let Some(&concept) = found.get(next) else { break };
        if concept == goal || concept == Concept::BOTTOM {
            return true;
        }
        found.extend(&implied[concept.index()]);
    }
    false
}
