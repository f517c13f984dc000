//! Compiles property chains away.
//!
//! The paths that imply a role form a regular language (Horrocks, Kutz and Sattler 2006). A universal restriction on
//! the role becomes one atom for each state of its automaton, handed along the edges.

use foldhash::{HashMap, HashSet};
use surnia_tables::{Lists, components};

use super::Builder;
use super::automaton::{Automaton, Draft};
use crate::concept::{Concept, Role};
use crate::program::Kind;
use crate::roles::Roles;

/// The most states that the automaton of one role may have.
const STATES: usize = 20_000;

/// The chains of each role. Equivalent roles share those of the first among them.
struct Grammar<'a> {
    roles: &'a Roles,
    chains: Vec<Vec<Vec<Role>>>,
    /// The roles strictly below that have chains.
    below: Vec<Vec<Role>>,
    /// Whether an edge can have the role.
    live: Vec<bool>,
}

impl<'a> Grammar<'a> {
    fn new(roles: &'a Roles, told: &[(Vec<Role>, Role)], edges: impl Iterator<Item = Role>) -> Self {
        let count = roles.count();
        let mut grammar =
            Self { roles, chains: vec![Vec::new(); count], below: vec![Vec::new(); count], live: vec![false; count] };
        for (chain, role) in told {
            let forward = chain.iter().map(|&link| grammar.first(link)).collect();
            let backward = chain.iter().rev().map(|link| grammar.first(link.inverse())).collect();
            for (chain, role) in [(forward, grammar.first(*role)), (backward, grammar.first(role.inverse()))] {
                grammar.chains[role.0 as usize].push(chain);
            }
        }
        for role in (0..count as u32).map(Role).filter(|role| !grammar.chains[role.0 as usize].is_empty()) {
            let above = roles.supers(role).iter().filter(|&&up| !roles.implies(up, role));
            above.for_each(|up| grammar.below[up.0 as usize].push(role));
        }
        let edges: HashSet<Role> = edges.flat_map(|role| [role, role.inverse()]).collect();
        edges.iter().flat_map(|&role| roles.supers(role)).for_each(|up| grammar.live[up.0 as usize] = true);
        grammar
    }

    fn first(&self, role: Role) -> Role {
        self.roles.supers(role).iter().copied().find(|&up| self.roles.implies(up, role)).unwrap_or(role)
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

    /// The automata of the wanted roles, and whether they are all exact. If not, they lack paths.
    fn automata(&self, wanted: impl Iterator<Item = Role>) -> (HashMap<Role, Automaton>, bool) {
        let parts =
            |role: Role| self.paths(role).flat_map(|path| path.1).copied().filter(|&link| !self.roles.is_simple(link));
        let rank = components(self.roles.count(), |role| parts(Role(role)).map(|link| link.0));
        let mut needed: HashSet<Role> = wanted.map(|role| self.first(role)).collect();
        let mut order: Vec<Role> = needed.iter().copied().collect();
        let mut next = 0;
        while let Some(&role) = order.get(next) {
            next += 1;
            order.extend(parts(role).filter(|&link| needed.insert(link)));
        }
        order.sort_unstable_by_key(|role| (rank[role.0 as usize], *role));
        let (mut automata, mut exact) = (HashMap::<Role, Automaton>::default(), true);
        for role in order {
            let mut draft = Draft::new();
            if self.live[role.0 as usize] {
                draft.step(0, role, 1);
            }
            for (mut from, links, end) in self.paths(role) {
                for link in links {
                    let to = draft.state();
                    match automata.get(link) {
                        Some(inner) if draft.len() + inner.moves.len() <= STATES => draft.embed(from, inner, to),
                        _ => {
                            exact &= self.roles.is_simple(*link);
                            if self.live[link.0 as usize] {
                                draft.step(from, *link, to);
                            }
                        }
                    }
                    from = to;
                }
                draft.jump(from, end);
            }
            automata.insert(role, draft.finish(self.roles));
        }
        (automata, exact)
    }
}

impl Builder<'_> {
    /// Rewrites the universals and the ranges so that they speak of single edges.
    pub fn compile_chains(&mut self, roles: &Roles) {
        let generated = self.kinds.iter().filter_map(|kind| match kind {
            Kind::AtLeast(bound) => Some(bound.role),
            Kind::Loop(role) => Some(*role),
            _ => None,
        });
        let grammar = Grammar::new(
            roles,
            &self.chains,
            generated.chain(self.assertions.edges.chunk_by(|a, b| a.1 == b.1).map(|run| run[0].1)),
        );
        let used = self.universals.iter().map(|universal| universal.1).chain(self.ranges.iter().map(|range| range.0));
        let (automata, exact) = grammar.automata(used.filter(|&role| !roles.is_simple(role)));
        if !exact {
            self.gap("the property chains are not regular, or too large to compile");
        }
        let mut starts = HashMap::default();
        for (guard, role, filler) in std::mem::take(&mut self.universals) {
            if roles.is_simple(role) {
                self.universals.extend(grammar.live[role.0 as usize].then_some((guard, role, filler)));
                continue;
            }
            let role = grammar.first(role);
            let moves = starts.entry((role, filler)).or_insert_with(|| self.instantiate(&automata[&role], filler));
            self.universals.extend(moves.iter().map(|&(role, next)| (guard, role, next)));
        }
        self.ranges.sort_unstable();
        self.ranges.dedup();
        let told = roles.inherit(&self.ranges.iter().map(|&(role, filler)| (role.0, filler)).collect::<Vec<_>>());
        let implied = Lists::new(self.kinds.len() * 2, &self.implied);
        for (role, filler) in self.ranges.clone().into_iter().filter(|range| !roles.is_simple(range.0)) {
            let role = grammar.first(role);
            let automaton = &automata[&role];
            // Nothing needs to travel if the last edge of every path brings the range itself.
            let mut last = automaton.moves.iter().flatten().filter(|step| automaton.finals[step.1 as usize]);
            if !last.all(|step| leads_to(&implied, &told[step.0.0], filler)) {
                let moves = starts.entry((role, filler)).or_insert_with(|| self.instantiate(automaton, filler));
                self.ranges.extend(moves.iter());
            }
        }
    }

    /// Makes the atoms for the states, and returns the moves from the start.
    fn instantiate(&mut self, automaton: &Automaton, filler: Concept) -> Vec<(Role, Concept)> {
        let mut atoms = vec![None; automaton.moves.len()];
        for &(_, state) in automaton.moves.iter().flatten() {
            let is_end = automaton.moves[state as usize].is_empty();
            atoms[state as usize].get_or_insert_with(|| if is_end { filler } else { self.fresh() });
        }
        let moves =
            |state: usize| automaton.moves[state].iter().filter_map(|&(role, to)| Some((role, atoms[to as usize]?)));
        for (state, atom) in atoms.iter().enumerate() {
            let Some(atom) = *atom else { continue };
            self.universals.extend(moves(state).map(|(role, next)| (atom, role, next)));
            if automaton.finals[state] {
                self.imply(atom, filler);
            }
        }
        moves(0).collect()
    }
}

/// Whether a short search along `implied` gets from one of the concepts to the goal.
fn leads_to(implied: &Lists<Concept>, from: &[Concept], goal: Concept) -> bool {
    let mut found = from.to_vec();
    let mut next = 0;
    while let Some(&concept) = found.get(next).filter(|_| next < from.len() + 256) {
        if concept == goal || concept == Concept::BOTTOM {
            return true;
        }
        next += 1;
        found.extend(&implied[concept.index()]);
    }
    false
}
