//! Describes a model.

use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::{Datum, ValueSet, can_differ};
use surnia_owl::task::{Facts, Task};
use surnia_owl::{Factory, Node};
use surnia_tables::{TermId, vocabulary};

use crate::Settings;
use crate::concept::Concept;
use crate::graph::{Block, Caches, Graph, NodeId, Outcome, Shared};
use crate::normalise::{Provisions, normalise};
use crate::program::{Kind, Program};

/// A model, folded where it repeats itself. The links that follow by the axioms about properties are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// The elements.
    pub elements: Vec<Element>,
    /// The links between them.
    pub links: Vec<Link>,
    /// The element that is in the class asked for.
    pub witness: u32,
}

/// An element of a model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Element {
    /// The individuals that it is.
    pub names: Vec<TermId>,
    /// The named classes that it is in, but for `owl:Thing`.
    pub classes: Vec<TermId>,
    /// Data properties, each with a value as in Turtle.
    pub values: Vec<(TermId, String)>,
    /// It goes on as a copy of this element does.
    pub blocked_by: Option<u32>,
}

/// A property assertion in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The subject.
    pub from: u32,
    /// The object property.
    pub property: TermId,
    /// The object.
    pub to: u32,
}

/// A model of the task's ontology in which the class has an element.
///
/// None if there is no such model, or if the search was cancelled: it is no proof that the class is unsatisfiable. The
/// elements are described by the named ones among [`Task::classes`].
pub fn model(task: Task<'_>, class: Node) -> Option<Model> {
    let _span = tracing::info_span!("model").entered();
    // The graph is to hold the whole model, with the numbers and the literals of the ontology.
    let settings = Settings {
        cardinality_reduction: false,
        saturation: false,
        satisfiability_cache: false,
        value_partition: false,
        common_consequences: false,
        ..Settings::default()
    };
    let asked = Task { questions: &[(class, Node::NOTHING)], facts: Facts::Consistency, ..task };
    let (normal_form, goals) = normalise(asked, &settings, &Provisions::default());
    let program = normal_form.into_program();
    let caches = Caches::new(&program, &settings);
    let shared = Shared::new(&program, &caches, &settings, task.cancellation);
    let mut graph = Graph::new(&shared);
    graph.load(&program.assertions).ok()?;
    let root = graph.add_root(goals.counterexamples[0], &[]).ok()?;
    if graph.search(Ok(()), u64::MAX) != Outcome::Satisfiable {
        return None;
    }
    let classes = task.classes.iter().zip(goals.classes).filter_map(|(class, atom)| Some((atom, class.term()?)));
    let classes = classes.filter(|&(_, name)| name != vocabulary::THING).collect();
    Some(Describer { factory: task.factory, program: &program, graph: &graph, classes }.describe(root))
}

struct Describer<'a> {
    factory: &'a Factory,
    program: &'a Program,
    graph: &'a Graph<'a>,
    classes: HashMap<Concept, TermId>,
}

impl Describer<'_> {
    fn is_shown(&self, id: NodeId) -> bool {
        let node = &self.graph.nodes[id];
        let is_below_block =
            node.is_unexpanded() && node.parent.is_some_and(|parent| self.graph.nodes[parent].state.is_suspended);
        node.is_alive() && !node.is_data && !is_below_block
    }

    fn describe(&self, root: NodeId) -> Model {
        let graph = self.graph;
        let shown: Vec<NodeId> = (0..graph.nodes.len()).filter(|&id| self.is_shown(id)).collect();
        let number = |id: NodeId| shown.binary_search(&id).ok().map(|number| number as u32);
        let blocks = graph.blockers();
        let mut model = Model { witness: number(graph.representative(root)).unwrap_or_default(), ..Model::default() };
        let mut used = HashSet::default();
        for (from, &id) in (0..).zip(&shown) {
            let node = &graph.nodes[id];
            let label = &graph.nodes[node.blocking_node().unwrap_or(id)].label;
            let mut classes: Vec<TermId> =
                label.items().iter().filter_map(|it| self.classes.get(it)).copied().collect();
            classes.sort_unstable();
            let blocker = match blocks[id] {
                Some(Block::Direct(blocker)) if node.state.is_pairwise_blocked => Some(blocker),
                _ => node.blocking_node(),
            };
            let values = self.values(id, &mut used);
            model.elements.push(Element { names: Vec::new(), classes, values, blocked_by: blocker.and_then(number) });
            for edge in node.edges.iter().filter(|edge| !edge.role.is_inverse()) {
                if let Some(property) = self.program.roles.name(edge.role)
                    && let Some(to) = number(edge.to)
                {
                    model.links.push(Link { from, property, to });
                }
            }
        }
        for (individual, &name) in self.program.assertions.names.iter().enumerate() {
            if let Some(element) = number(graph.representative(individual)) {
                model.elements[element as usize].names.push(name);
            }
        }
        model.links.sort_unstable();
        model.links.dedup();
        model
    }

    /// Picks a value for each data node of an element. `used` are those that a key might share by accident.
    fn values(&self, id: NodeId, used: &mut HashSet<Datum>) -> Vec<(TermId, String)> {
        let graph = self.graph;
        if self.program.keys.is_empty() {
            used.clear();
        }
        let inequalities = graph.inequalities(id);
        let set_of = |child: NodeId| graph.values(child).cloned().unwrap_or_else(ValueSet::all);
        let mut sets: Vec<ValueSet> = inequalities.children.iter().map(|&child| set_of(child)).collect();
        let mut pick = |child: NodeId| {
            let label = graph.nodes[child].label.items().iter().copied();
            let mut unknown = label.filter(|&atom| *self.program.kind(atom) == Kind::UnknownLiteral);
            if let Some(literal) = unknown.find_map(|atom| self.program.literal(atom)) {
                return Some(self.factory.text(literal).to_owned());
            }
            let mut sample = set_of(child).sample(used.len() + sets.len() + 1);
            sample.sort_by_key(|value| used.contains(value));
            let leaves_enough = |value: &Datum| {
                let Ok(index) = inequalities.children.binary_search(&child) else { return true };
                sets[index] = ValueSet::of(value);
                can_differ(&sets.iter().collect::<Vec<_>>(), &inequalities.sets) != Some(false)
            };
            let value = sample.into_iter().find(leaves_enough)?;
            let text = value.to_string();
            used.insert(value);
            Some(text)
        };
        let mut picked: HashMap<NodeId, Option<String>> = HashMap::default();
        let mut values = Vec::new();
        for edge in &graph.nodes[id].edges {
            if graph.nodes[edge.to].is_data
                && graph.nodes[edge.to].is_alive()
                && let Some(value) = picked.entry(edge.to).or_insert_with(|| pick(edge.to))
                && let Some(property) = self.program.roles.name(edge.role)
            {
                values.push((property, value.clone()));
            }
        }
        values.sort_unstable();
        values.dedup();
        values
    }
}
