//! The paths that imply a link of a property, as a finite automaton (Horrocks and Sattler, "Decidability of SHIQ with
//! Complex Role Inclusion Axioms").

use surnia_owl::Node;

use super::{Budget, Recompile};
use crate::ids::Role;
use crate::index::Roles;

/// A named object property in a question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Property {
    Indexed(Role),
    /// No axiom speaks of it.
    Fresh(Node),
}

impl Property {
    pub fn is_below(self, other: Self, roles: &Roles) -> bool {
        match (self, other) {
            (Self::Indexed(sub), Self::Indexed(sup)) => roles.hierarchy.is_below(sub, sup),
            _ => self == other,
        }
    }
}

pub(super) type State = usize;

pub(super) const INITIAL: State = 0;
pub(super) const FINAL: State = 1;

/// A step along a link of a property or of one below it, or with `None` along no link.
pub(super) struct Transition {
    pub from: State,
    pub property: Option<Property>,
}

pub(super) struct Automaton {
    /// The transitions into each state.
    pub incoming: Vec<Vec<Transition>>,
}

struct Builder<'a> {
    automaton: Automaton,
    roles: &'a Roles,
    budget: &'a mut Budget,
    /// The roles that are being unfolded.
    stack: Vec<Role>,
}

impl Automaton {
    pub fn new(property: Property, roles: &Roles, budget: &mut Budget) -> Result<Self, Recompile> {
        let automaton = Self { incoming: vec![Vec::new(), Vec::new()] };
        let mut builder = Builder { automaton, roles, budget, stack: Vec::new() };
        match property {
            Property::Indexed(role) => builder.unfold(role, INITIAL, FINAL)?,
            Property::Fresh(_) => builder.add_transition(INITIAL, Some(property), FINAL),
        }
        Ok(builder.automaton)
    }

    pub fn properties(&self) -> impl Iterator<Item = Property> {
        self.incoming.iter().flatten().filter_map(|transition| transition.property)
    }
}

impl Builder<'_> {
    fn add_state(&mut self) -> Result<State, Recompile> {
        self.budget.spend()?;
        self.automaton.incoming.push(Vec::new());
        Ok(self.automaton.incoming.len() - 1)
    }

    fn add_transition(&mut self, from: State, property: Option<Property>, to: State) {
        self.automaton.incoming[to].push(Transition { from, property });
    }

    /// Adds the paths of a role between two states that serve no other role, so that it may add loops to them.
    fn unfold(&mut self, role: Role, first: State, last: State) -> Result<(), Recompile> {
        let hierarchy = &self.roles.hierarchy;
        let is_own = |other: &Role| hierarchy.are_equivalent(*other, role);
        if self.stack.iter().any(is_own) {
            return Err(Recompile::IrregularChains);
        }
        self.stack.push(role);
        self.add_transition(first, Some(Property::Indexed(role)), last);
        // The greatest strict subroles with a chain. Their automata cover the others.
        let mut subroles: Vec<Role> = Vec::new();
        for (chain, result) in self.roles.stated_chains.iter().filter(|(_, result)| hierarchy.is_below(*result, role)) {
            if !is_own(result) {
                if !subroles.iter().any(|&other| hierarchy.is_below(*result, other)) {
                    subroles.retain(|&other| !hierarchy.is_below(other, *result));
                    subroles.push(*result);
                }
                continue;
            }
            match &chain[..] {
                [a, b] if is_own(a) && is_own(b) => self.add_transition(last, None, first),
                [start, rest @ ..] if is_own(start) => self.add_chain(rest, last, last)?,
                [rest @ .., end] if is_own(end) => self.add_chain(rest, first, first)?,
                whole => self.add_chain(whole, first, last)?,
            }
        }
        for subrole in subroles {
            self.add_role(subrole, first, last)?;
        }
        self.stack.pop();
        Ok(())
    }

    fn add_chain(&mut self, chain: &[Role], mut from: State, to: State) -> Result<(), Recompile> {
        for &role in &chain[..chain.len() - 1] {
            let next = self.add_state()?;
            self.add_role(role, from, next)?;
            from = next;
        }
        self.add_role(chain[chain.len() - 1], from, to)
    }

    fn add_role(&mut self, role: Role, from: State, to: State) -> Result<(), Recompile> {
        if self.roles.is_simple(role) {
            self.add_transition(from, Some(Property::Indexed(role)), to);
            return Ok(());
        }
        let first = self.add_state()?;
        let last = self.add_state()?;
        self.add_transition(from, None, first);
        self.add_transition(last, None, to);
        self.unfold(role, first, last)
    }
}
