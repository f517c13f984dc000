//! Evaluates a concept of the question in a model of a class that is already there.
//!
//! If the model's root is in the concept, the class and the concept have a common instance, and no test is needed. A
//! model is a complete context, or the root of a complete graph with its neighbours. The evaluation errs only towards
//! "no", which says nothing: it does so wherever it would have to look at a parent or beyond what was kept.

use std::sync::Arc;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use smallvec::SmallVec;

use super::prover::{Found, Prover};
use crate::concept::{Bound, Concept, Role};
use crate::graph::{NodeId, Shared};
use crate::label::Label;
use crate::program::{Kind, Program};
use crate::saturation::Context;

/// The most concepts that are evaluated one within another.
const DEPTH: usize = 200;

type Roles = SmallVec<[Role; 2]>;

/// By class: what is kept of a graph. None if the class has no model that can be used.
pub type ClassModels = HashMap<Concept, Option<Arc<GraphElement>>>;

/// An element of the model of a complete graph. Its label has only atoms of the theory.
pub struct GraphElement {
    label: Label,
    is_nominal: bool,
    /// All of them, if they were kept.
    neighbours: Option<Vec<(Roles, GraphElement)>>,
}

impl GraphElement {
    /// A nominal node may have infinitely many neighbours, which are copies. Any other root has just those of the
    /// graph.
    fn of_root(found: Found<'_, '_>, program: &Program) -> Self {
        let graph = found.graph;
        let leaf = |id: NodeId| Self {
            label: graph.model_label(id).items().iter().copied().filter(|&it| !program.is_of_question(it)).collect(),
            is_nominal: graph.nodes[id].state.is_nominal,
            neighbours: None,
        };
        let root = graph.representative(found.node);
        if graph.nodes[root].state.is_nominal {
            return leaf(root);
        }
        let mut edges: Vec<_> = graph.nodes[root].edges.iter().filter(|edge| graph.nodes[edge.to].is_alive()).collect();
        edges.sort_by_key(|edge| edge.to);
        let neighbours = edges.chunk_by(|a, b| a.to == b.to);
        let neighbours = neighbours.map(|same| (same.iter().map(|edge| edge.role).collect(), leaf(same[0].to)));
        Self { neighbours: Some(neighbours.collect()), ..leaf(root) }
    }
}

#[derive(Clone, Copy)]
enum Description<'m> {
    Context(&'m Context),
    Graph(&'m GraphElement),
}

/// An element of a model.
#[derive(Clone, Copy)]
struct Element<'m> {
    description: Description<'m>,
    /// The roles from its parent to it.
    incoming: &'m [Role],
}

impl<'m> Element<'m> {
    fn label(self) -> &'m Label {
        match self.description {
            Description::Context(context) => &context.label,
            Description::Graph(element) => &element.label,
        }
    }

    fn is_nominal(self) -> bool {
        matches!(self.description, Description::Graph(element) if element.is_nominal)
    }
}

/// A concept at an element. The element is known by the address of its label, which stays put, and its incoming roles.
type Goal = (usize, Roles, Concept);

pub struct ModelChecker<'a> {
    shared: &'a Shared<'a>,
    class_models: &'a mut ClassModels,
    /// The goals that hold, if those among them that are still being evaluated do. Only the states of an automaton make
    /// cycles, and a universal restriction is a greatest fixpoint.
    assumed: IndexSet<Goal, RandomState>,
    failed: HashSet<Goal>,
}

impl<'a> ModelChecker<'a> {
    pub fn new(shared: &'a Shared<'a>, class_models: &'a mut ClassModels) -> Self {
        Self { shared, class_models, assumed: IndexSet::default(), failed: HashSet::default() }
    }

    /// True only if a class has an instance in a concept.
    pub fn has_instance(&mut self, prover: &mut Prover<'_, '_>, class: Concept, concept: Concept) -> bool {
        let Shared { program, settings, saturation, .. } = self.shared;
        // No axiom mentions such a class, so any element can be put into it. The evaluation never relies on it.
        let class = if program.is_of_question(class) { Concept::THING } else { class };
        if settings.saturation && !saturation.is_exhausted() && !self.class_models.contains_key(&class) {
            let core = [class, Concept::THING];
            let deterministic = saturation.deterministic(&core);
            let model = if deterministic.is_complete { Some(deterministic) } else { saturation.model(&core) };
            if let Some(context) = model {
                return self.holds(Element { description: Description::Context(context), incoming: &[] }, concept, 0);
            }
        }
        let Some(root) = self.graph_model(prover, class) else { return false };
        self.holds(Element { description: Description::Graph(&root), incoming: &[] }, concept, 0)
    }

    fn graph_model(&mut self, prover: &mut Prover<'_, '_>, class: Concept) -> Option<Arc<GraphElement>> {
        if let Some(known) = self.class_models.get(&class) {
            return known.clone();
        }
        let read = |found: Found<'_, '_>| {
            if found.graph.is_undecided {
                return None;
            }
            Some(Arc::new(GraphElement::of_root(found, self.shared.program)))
        };
        let model = prover.test(|graph| graph.add_root(class, &[]), read).ok()?.flatten();
        self.class_models.insert(class, model.clone());
        model
    }

    /// True only if the element is in the expression that the concept names.
    fn holds<'m>(&mut self, element: Element<'m>, concept: Concept, depth: usize) -> bool
    where
        'a: 'm,
    {
        let program = self.shared.program;
        match program.kinds[concept.number()] {
            Kind::Nominal(_) => return concept.is_negative() && !element.is_nominal(),
            Kind::Values(_) => {
                let outside = program.value_set(!concept).map(|set| program.allowed(element.label()).and(&set));
                return outside.is_some_and(|set| set.is_empty() == Some(true));
            }
            _ if !program.is_of_question(concept) => return element.label().satisfies(concept),
            _ if concept.is_negative() || depth > DEPTH => return false,
            _ => {}
        }
        let goal = (std::ptr::from_ref(element.label()).addr(), element.incoming.into(), concept);
        if self.failed.contains(&goal) {
            return false;
        }
        let (index, is_new) = self.assumed.insert_full(goal.clone());
        if !is_new || self.evaluate(element, concept, depth + 1) {
            return true;
        }
        self.assumed.truncate(index);
        self.failed.insert(goal);
        false
    }

    fn evaluate<'m>(&mut self, element: Element<'m>, atom: Concept, depth: usize) -> bool
    where
        'a: 'm,
    {
        let program = self.shared.program;
        match *program.kind(atom) {
            Kind::Or(ref disjuncts) => disjuncts.iter().any(|&disjunct| self.holds(element, disjunct, depth)),
            Kind::AtLeast(Bound { count, role, filler }) => {
                // Two data nodes may have one value.
                if count > 1 && program.roles.is_data(role) {
                    return false;
                }
                let mut neighbours = self.neighbours(element, role).unwrap_or_default();
                neighbours.retain(|&mut (neighbour, _)| self.holds(neighbour, filler, depth));
                neighbours.iter().map(|&(_, count)| count).sum::<u64>() >= u64::from(count)
            }
            Kind::AtMost(Bound { count, role, filler }) => {
                let Some(mut neighbours) = self.neighbours(element, role) else { return false };
                neighbours.retain(|(it, _)| program.is_of_question(filler) || it.label().contains(filler));
                neighbours.iter().map(|&(_, count)| count).sum::<u64>() <= u64::from(count)
            }
            Kind::Plain => {
                let implied = &program.implied[atom.index()];
                let universals = &program.universals[atom.index()];
                // An atom without rules may be a class that the theory lacks.
                if implied.is_empty() && universals.is_empty() {
                    return false;
                }
                implied.iter().all(|&conjunct| self.holds(element, conjunct, depth))
                    && universals.iter().all(|&(role, filler)| {
                        let neighbours = self.neighbours(element, role);
                        neighbours.is_some_and(|all| all.iter().all(|&(it, _)| self.holds(it, filler, depth)))
                    })
            }
            _ => false,
        }
    }

    /// All neighbours by edges of a role, each with the number of its copies. None if they are not known.
    fn neighbours<'m>(&self, element: Element<'m>, role: Role) -> Option<SmallVec<[(Element<'m>, u64); 8]>>
    where
        'a: 'm,
    {
        let roles = &self.shared.program.roles;
        let mut found = SmallVec::new();
        match element.description {
            Description::Graph(root) => {
                for (edge, neighbour) in root.neighbours.as_ref()? {
                    if roles.any_implies(edge, role) {
                        found.push((Element { description: Description::Graph(neighbour), incoming: edge }, 1));
                    }
                }
            }
            Description::Context(context) => {
                // The parent is a neighbour, or it replaces a successor that a tight bound counts.
                let leads_back = |role: Role| roles.any_implies(element.incoming, role.inverse());
                if leads_back(role) || context.tight_bounds().iter().any(|bound| leads_back(bound.role)) {
                    return None;
                }
                if roles.any_implies(&context.loops, role) {
                    found.push((element, 1));
                }
                for successor in self.shared.saturation.successors(context) {
                    if roles.any_implies(successor.roles, role) {
                        let description = Description::Context(successor.context);
                        found.push((Element { description, incoming: successor.roles }, u64::from(successor.count)));
                    }
                }
            }
        }
        Some(found)
    }
}
