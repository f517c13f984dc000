//! Pseudo models: one element of a model, summarised so that a copy of it can replace an unexpanded successor.
//!
//! The idea is that of Haarslev, Möller and Turhan, "Exploiting Pseudo Models for TBox and ABox Reasoning in
//! Expressive Description Logics" (2001). A copy brings along all its successors, but not its old parent. It fits under
//! a new parent if its label includes that of the successor, and the parent meets its [`ParentConstraints`].

use smallvec::SmallVec;

use crate::concept::{Concept, Role};
use crate::label::Label;
use crate::roles::Roles;

/// Existential restrictions, each as its role and its filler.
pub type Existentials = SmallVec<[(Role, Concept); 2]>;

#[derive(Clone, Debug, Default)]
pub struct PseudoModel {
    pub label: Label,
    pub constraints: ParentConstraints,
}

/// An at-most restriction that the successors already exhaust, so that it cannot count a parent too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TightBound {
    pub role: Role,
    pub filler: Concept,
    /// For a bound of one: the restrictions that its one successor satisfies. A parent that satisfies them replaces it.
    pub replaceable: Option<Existentials>,
}

/// The restrictions of an element that bear on its parent. The roles lead from the element to the parent.
#[derive(Clone, Debug, Default)]
pub struct ParentConstraints {
    pub universals: Vec<(Role, Concept)>,
    /// The existential restrictions that only the old parent satisfied.
    pub existentials: Existentials,
    pub tight_bounds: Vec<TightBound>,
}

/// A constraint that a parent does not meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The parent lacks this concept.
    Concept(Concept),
    /// The edge from the parent to the successor lacks this role.
    Role(Role),
    /// The parent would be one neighbour too many.
    AtMost,
}

impl ParentConstraints {
    /// Reports the violations of a parent with this label, given the roles of the edge from it to the successor. With
    /// each goes the concept in the parent's label that it depends on, if there is one.
    pub fn violations(
        &self,
        roles: &Roles,
        edge: &[Role],
        parent: &Label,
        mut report: impl FnMut(Violation, Option<Concept>),
    ) {
        let leads_back = |role: Role| roles.any_implies(edge, role.inverse());
        for &(role, filler) in &self.universals {
            if leads_back(role) && !parent.contains(filler) {
                report(Violation::Concept(filler), None);
            }
        }
        let mut require = |existentials: Option<&Existentials>, cause: Option<Concept>| {
            let Some(existentials) = existentials else {
                report(Violation::AtMost, cause);
                return;
            };
            for &(role, filler) in existentials {
                if !leads_back(role) {
                    report(Violation::Role(role.inverse()), cause);
                }
                if !parent.contains(filler) {
                    report(Violation::Concept(filler), cause);
                }
            }
        };
        for bound in &self.tight_bounds {
            if leads_back(bound.role) && parent.contains(bound.filler) {
                require(bound.replaceable.as_ref(), Some(bound.filler));
            }
        }
        require(Some(&self.existentials), None);
    }
}
