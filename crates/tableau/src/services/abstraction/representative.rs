//! What the tableau says about one element that has a core, and so about all individuals that have it.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use surnia_owl::task::Facts;
use surnia_tables::TermId;

use super::abox::Abox;
use crate::concept::{Bound, Concept, Role};
use crate::graph::{Dep, Graph, NodeId};
use crate::label::Label;
use crate::program::{Kind, Program};
use crate::pseudo_model::Existentials;
use crate::services::candidates::Classes;
use crate::services::literals::Literals;
use crate::services::prover::{Found, Prover, Tried};

/// By core.
pub type Representatives = HashMap<u32, Representative>;

#[derive(Default)]
pub struct Representative {
    pub label: Label,
    /// The at-most restrictions of a model.
    pub capacities: Vec<Capacity>,
    /// The data property assertions that depend on no decision.
    pub values: HashSet<(TermId, TermId)>,
    /// A model has a value that may be entailed, but is neither asserted nor among `values`.
    pub has_possible_values: bool,
    pub is_unsatisfiable: bool,
    /// The test was given up, and the label is the core.
    pub is_unfinished: bool,
}

pub struct Capacity {
    pub bound: Bound,
    /// How many asserted neighbours it can still count.
    pub left: usize,
    /// What one asserted neighbour must satisfy to replace the only counted successor.
    pub replaceable: Option<Existentials>,
}

impl Representative {
    /// The concepts that another one lacks.
    pub fn beyond<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Concept> {
        self.label.items().iter().copied().filter(|&concept| !other.label.contains(concept))
    }
}

pub struct Reader<'a> {
    program: &'a Program,
    classes: &'a Classes<'a>,
    wanted: Range<u32>,
    /// The roles of the asserted edges, in both directions.
    roles: Vec<Role>,
    asserted: HashMap<Concept, Bound>,
    /// None if no data values are wanted.
    literals: Option<&'a Literals<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        program: &'a Program,
        classes: &'a Classes<'a>,
        abox: &Abox<'_>,
        facts: Facts,
        literals: &'a Literals<'a>,
    ) -> Self {
        Self {
            program,
            classes,
            wanted: if facts >= Facts::Types { 0..classes.apart } else { 0..0 },
            roles: abox.roles().collect(),
            asserted: program.assertions.values.iter().copied().collect(),
            literals: if facts == Facts::All { Some(literals) } else { None },
        }
    }

    /// Whether a concept is a class whose instances are wanted.
    pub fn is_wanted(&self, concept: Concept) -> bool {
        self.classes.index(concept, &self.wanted).is_some()
    }

    /// Whether a concept has a universal restriction on an asserted edge.
    pub fn is_propagated(&self, concept: Concept) -> bool {
        self.program.universals[concept.index()].iter().any(|all| self.program.roles.any_implies(&self.roles, all.0))
    }

    /// What the core entails, of the classes and of what is propagated. None if it is unsatisfiable.
    pub fn entailed(&self, prover: &mut Prover<'_, '_>, core: &[Concept]) -> Tried<Option<Representative>> {
        let mut representative = Representative::default();
        let mut possible = Vec::new();
        let read = |found: Found<'_, '_>| {
            for (concept, dep) in found.graph.nodes[found.node].concepts() {
                if dep == Dep::EMPTY {
                    representative.label.insert(concept);
                } else if self.is_propagated(concept) || self.is_wanted(concept) {
                    possible.push(concept);
                }
            }
            self.read_values(found.graph, found.node, &mut representative);
        };
        if prover.test(|graph| graph.add_root(Concept::THING, core), read)?.is_none() {
            return Ok(None);
        }
        while let Some(concept) = possible.pop() {
            let without = [core, &[!concept]].concat();
            let refute =
                |found: Found<'_, '_>| possible.retain(|&other| found.graph.nodes[found.node].label.contains(other));
            if prover.test(|graph| graph.add_root(Concept::THING, &without), refute)?.is_none() {
                representative.label.insert(concept);
            }
        }
        Ok(Some(representative))
    }

    /// One model of the core, if it has any.
    pub fn model(
        &self,
        prover: &mut Prover<'_, '_>,
        core: &[Concept],
        preferred: &[Concept],
    ) -> Tried<Option<Representative>> {
        let setup = |graph: &mut Graph<'_>| {
            let root = graph.add_root(Concept::THING, core)?;
            graph.options.preferred.insert(root, preferred.to_vec());
            Ok(root)
        };
        prover.test(setup, |Found { graph, node: root, .. }| {
            let node = &graph.nodes[root];
            let mut representative = Representative { label: node.label.clone(), ..Representative::default() };
            for &(bound, _) in &node.at_most {
                let tight = if bound.count == 1 { graph.tight_bound(root, bound) } else { None };
                representative.capacities.push(Capacity {
                    bound,
                    left: (bound.count as usize).saturating_sub(graph.counted(root, bound).len()),
                    replaceable: tight.and_then(|tight| tight.replaceable),
                });
            }
            self.read_values(graph, root, &mut representative);
            representative
        })
    }

    /// A value can only be entailed if it is asserted, for this property or another, or is one of few.
    fn read_values(&self, graph: &Graph<'_>, root: NodeId, representative: &mut Representative) {
        let Some(literals) = self.literals else { return };
        let roles = &self.program.roles;
        let node = &graph.nodes[root];
        let mut asserted: HashMap<Concept, Vec<Role>> = HashMap::default();
        for bound in node.label.items().iter().filter_map(|concept| self.asserted.get(concept)) {
            asserted.entry(bound.filler).or_default().push(bound.role);
        }
        let enough = node.edges.len() as u64 + 1;
        for edge in node.edges.iter().filter(|edge| graph.nodes[edge.to].is_data && graph.nodes[edge.to].is_alive()) {
            let child = &graph.nodes[edge.to];
            let leads_here = |role: &&Role| child.edges.iter().any(|up| roles.implies(up.role.inverse(), **role));
            let mut own = child.label.items().iter().filter_map(|it| asserted.get(it)).flatten().filter(leads_here);
            let is_asserted = own.clone().next().is_some();
            if own.any(|&role| roles.implies(role, edge.role)) {
                continue;
            }
            let is_unknown = child.label.items().iter().any(|&atom| *self.program.kind(atom) == Kind::UnknownLiteral);
            let values = match graph.values(edge.to) {
                Some(values) if !is_asserted && !is_unknown => values,
                _ => {
                    representative.has_possible_values = true;
                    continue;
                }
            };
            let count = values.count(enough);
            if count == Some(enough) {
                continue;
            }
            let is_deterministic = edge.dep == Dep::EMPTY && graph.values_deps(edge.to).all(|dep| dep == Dep::EMPTY);
            if is_deterministic
                && count == Some(1)
                && let Some(value) = values.sample(1).pop()
                && let Some(property) = roles.name(edge.role)
            {
                representative.values.insert((property, literals.get(&value)));
            } else {
                representative.has_possible_values = true;
            }
        }
    }
}
