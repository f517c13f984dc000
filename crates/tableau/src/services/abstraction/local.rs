//! What the tableau says about one core.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use surnia_tables::TermId;

use super::spread::Network;
use crate::concept::{Bound, Concept, Role};
use crate::graph::{Dep, Graph, NodeId, Step};
use crate::label::Label;
use crate::program::{Kind, Program};
use crate::services::candidates::Classes;
use crate::services::literals::Literals;
use crate::services::prover::{Base, Found, Prover, Tried};
use crate::witness::Served;

/// By core.
pub type Locals = HashMap<u32, Local>;

#[derive(Default)]
pub struct Local {
    pub label: Label,
    /// The at-most restrictions of a model.
    pub rooms: Vec<Room>,
    /// The data property assertions that rest on no decision.
    pub values: HashSet<(TermId, TermId)>,
    /// A model has a value that may be entailed, but is neither asserted nor among `values`.
    pub has_open_values: bool,
    /// The core has no model.
    pub is_empty: bool,
    /// The test was given up, and the label is the core.
    pub is_unfinished: bool,
}

pub struct Room {
    pub bound: Bound,
    /// How many asserted neighbours it can still count.
    pub left: usize,
    /// What one asserted neighbour must do to take the place of the only counted successor.
    pub instead: Option<Served>,
}

impl Local {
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

fn setup(graph: &mut Graph<'_>, core: &[Concept]) -> Step<NodeId> {
    let root = graph.root(Concept::THING)?;
    core.iter().try_for_each(|&concept| graph.assume(root, concept)).map(|()| root)
}

impl<'a> Reader<'a> {
    pub fn new(
        base: &Base<'a>,
        classes: &'a Classes<'a>,
        wanted: Range<u32>,
        network: &Network<'_>,
        literals: Option<&'a Literals<'a>>,
    ) -> Self {
        let program = base.shared.program;
        let (roles, asserted) = (network.roles().collect(), program.assertions.values.iter().copied().collect());
        Self { program, classes, wanted, roles, asserted, literals }
    }

    /// Whether a concept reaches an asserted neighbour.
    pub fn sends(&self, concept: Concept) -> bool {
        self.program.universals[concept.index()].iter().any(|all| self.program.roles.any_implies(&self.roles, all.0))
    }

    /// What the core entails, of the classes and of what is sent. None if it is unsatisfiable.
    pub fn entailed(&self, prover: &mut Prover<'_, '_>, core: &[Concept]) -> Tried<Option<Local>> {
        let (mut local, mut open) = (Local::default(), Vec::new());
        let model = prover.test(
            |graph| setup(graph, core),
            |found| {
                let node = &found.graph.nodes[found.node];
                for (&concept, &dep) in node.label.items().iter().zip(&node.deps) {
                    if dep == Dep::CERTAIN {
                        local.label.insert(concept);
                    } else if self.sends(concept) || self.classes.place(concept, &self.wanted).is_some() {
                        open.push(concept);
                    }
                }
                self.read_values(found.graph, found.node, &mut local);
            },
        )?;
        while let Some(concept) = open.pop() {
            let without =
                |graph: &mut Graph<'_>| setup(graph, core).and_then(|root| graph.assume(root, !concept).map(|()| root));
            let refute =
                |found: Found<'_, '_>| open.retain(|&other| found.graph.nodes[found.node].label.contains(other));
            if prover.test(without, refute)?.is_none() {
                local.label.insert(concept);
            }
        }
        Ok(model.map(|()| local))
    }

    /// One model of the core, if it has any.
    pub fn chosen(&self, prover: &mut Prover<'_, '_>, core: &[Concept], wishes: &[Concept]) -> Tried<Option<Local>> {
        let wishing =
            |graph: &mut Graph<'_>| setup(graph, core).inspect(|&root| _ = graph.wishes.insert(root, wishes.to_vec()));
        prover.test(wishing, |found| {
            let (graph, node) = (found.graph, &found.graph.nodes[found.node]);
            let limits = graph.terms(found.node).limits;
            let room = |&(bound, _): &(Bound, Dep)| {
                let limit = limits
                    .iter()
                    .find(|limit| bound.count == 1 && (limit.role, limit.filler) == (bound.role, bound.filler));
                let left = (bound.count as usize).saturating_sub(graph.counted(found.node, bound).len());
                Room { bound, left, instead: limit.and_then(|limit| limit.instead.clone()) }
            };
            let mut local =
                Local { label: node.label.clone(), rooms: node.at_most.iter().map(room).collect(), ..Local::default() };
            self.read_values(graph, found.node, &mut local);
            local
        })
    }

    /// A value can only be entailed if it is asserted, for this property or another, or is one of few.
    fn read_values(&self, graph: &Graph<'_>, root: NodeId, local: &mut Local) {
        let (program, node) = (self.program, &graph.nodes[root]);
        let Some(literals) = self.literals else { return };
        let mut asserted: HashMap<Concept, Vec<Role>> = HashMap::default();
        for bound in node.label.items().iter().filter_map(|concept| self.asserted.get(concept)) {
            asserted.entry(bound.filler).or_default().push(bound.role);
        }
        let plenty = node.edges.len() as u64 + 1;
        for edge in node.edges.iter().filter(|edge| graph.nodes[edge.to].is_data && graph.nodes[edge.to].is_alive()) {
            let child = &graph.nodes[edge.to];
            let leads_here =
                |role: &&Role| child.edges.iter().any(|up| program.roles.implies(up.role.inverse(), **role));
            let mut own = child.label.items().iter().filter_map(|it| asserted.get(it)).flatten().filter(leads_here);
            let is_asserted = own.clone().next().is_some();
            if own.any(|&role| program.roles.implies(role, edge.role)) {
                continue;
            }
            let is_certain = edge.dep == Dep::CERTAIN && graph.values_deps(edge.to).all(|dep| dep == Dep::CERTAIN);
            let is_opaque = |atom: &Concept| *program.kind(*atom) == Kind::Unknown;
            match graph.values(edge.to).map(|values| (values.count(plenty), values)) {
                _ if is_asserted || child.label.items().iter().any(is_opaque) => local.has_open_values = true,
                Some((Some(count), _)) if count == plenty => {}
                Some((Some(1), values)) if is_certain => {
                    let literal = values.sample(1).pop().map(|value| literals.get(&value));
                    local.has_open_values |= literal.is_none();
                    local.values.extend(program.roles.properties[edge.role.property()].name.zip(literal));
                }
                _ => local.has_open_values = true,
            }
        }
    }
}
