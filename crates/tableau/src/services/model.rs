//! Describes a model.

use foldhash::{HashMap, HashSet};
use surnia_datatypes::ranges::{Datum, ValueSet, can_differ};
use surnia_owl::Node;
use surnia_owl::task::{Facts, Task};
use surnia_tables::{TermId, vocabulary};

use crate::Settings;
use crate::concept::Concept;
use crate::graph::{Block, Graph, NodeId, Outcome, Shared, StandIn};
use crate::normalise::normalise;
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

/// A model of the task's ontology in which the class has an element, if there is one.
///
/// The elements are described by the named ones among [`Task::classes`].
pub fn model(task: Task<'_>, class: Node) -> Option<Model> {
    let settings = Settings {
        small_counts: false,
        contexts: false,
        caching: false,
        cells: false,
        common_consequences: false,
        ..Settings::default()
    };
    let program =
        normalise(Task { questions: &[(class, Node::NOTHING)], facts: Facts::Consistency, ..task }, &settings, None);
    let shared = Shared::new(&program, &settings, task.cancellation);
    let mut graph = Graph::new(&shared);
    let start = graph.load(&program.assertions).and_then(|()| graph.root(program.questions[0]));
    let root = start.ok().filter(|_| graph.search(Ok(()), u64::MAX) == Outcome::Satisfiable)?;
    Some(describe(task, &program, &graph, graph.locate(root).0))
}

fn describe(task: Task<'_>, program: &Program, graph: &Graph<'_>, root: NodeId) -> Model {
    let lender = |id: NodeId| match graph.nodes[id].state.stand_in {
        Some(StandIn::Lender(lender)) => Some(lender),
        _ => None,
    };
    let is_cut_off = |id: NodeId| {
        graph.nodes[id].is_dormant() && graph.nodes[id].parent.is_some_and(|up| graph.nodes[up].state.is_suspended)
    };
    let shown =
        (0..graph.nodes.len()).filter(|&id| graph.nodes[id].is_alive() && !graph.nodes[id].is_data && !is_cut_off(id));
    let shown: Vec<NodeId> = shown.collect();
    let place = |id: NodeId| shown.binary_search(&id).ok().map(|place| place as u32);
    let named = task.classes.iter().zip(&program.classes).filter_map(|(class, &atom)| Some((atom, class.term()?)));
    let named: HashMap<Concept, TermId> = named.filter(|named| named.1 != vocabulary::THING).collect();
    let mut model = Model { witness: place(root).unwrap_or_default(), ..Model::default() };
    let mut used = HashSet::default();
    for (from, &id) in (0..).zip(&shown) {
        let label = &graph.nodes[lender(id).unwrap_or(id)].label;
        let mut classes: Vec<TermId> = label.items().iter().filter_map(|atom| named.get(atom)).copied().collect();
        classes.sort_unstable();
        let values = values(task, program, graph, id, &mut used);
        model.elements.push(Element { names: Vec::new(), classes, values, blocked_by: lender(id).and_then(place) });
        let links = graph.nodes[id].edges.iter().filter(|edge| !edge.role.is_inverse()).filter_map(|edge| {
            Some(Link { from, property: program.roles.properties[edge.role.property()].name?, to: place(edge.to)? })
        });
        model.links.extend(links);
    }
    for (id, block) in graph.blockers().into_iter().enumerate().filter(|&(id, _)| graph.nodes[id].state.is_barred) {
        if let (Some(id), Some(Block::By(blocker))) = (place(id), block) {
            model.elements[id as usize].blocked_by = place(blocker);
        }
    }
    for (individual, &name) in program.assertions.names.iter().enumerate() {
        place(graph.locate(individual).0).inspect(|&id| model.elements[id as usize].names.push(name));
    }
    model.links.sort_unstable();
    model.links.dedup();
    model
}

/// Picks a value for each data node of an element. `used` are those that a key might share by accident.
fn values(
    task: Task<'_>,
    program: &Program,
    graph: &Graph<'_>,
    id: NodeId,
    used: &mut HashSet<Datum>,
) -> Vec<(TermId, String)> {
    if program.keys.is_empty() {
        used.clear();
    }
    let differing = graph.differing(id);
    let set_of = |child: NodeId| graph.values(child).cloned().unwrap_or_else(ValueSet::all);
    let mut sets: Vec<ValueSet> = differing.children.iter().map(|&child| set_of(child)).collect();
    let mut picked: HashMap<NodeId, Option<String>> = HashMap::default();
    let mut pick = |child: NodeId| {
        let label = graph.nodes[child].label.items().iter().filter(|&&atom| *program.kind(atom) == Kind::Unknown);
        if let Some(literal) = label.copied().find_map(|atom| program.literal(atom)) {
            return Some(task.factory.text(literal).to_owned());
        }
        let mut sample = set_of(child).sample(used.len() + sets.len() + 1);
        sample.sort_by_key(|value| used.contains(value));
        let place = differing.children.binary_search(&child).ok();
        let leaves_enough = |value: &Datum| {
            place.is_none_or(|place| {
                sets[place] = ValueSet::of(value);
                can_differ(&sets.iter().collect::<Vec<_>>(), &differing.groups) != Some(false)
            })
        };
        sample
            .into_iter()
            .find(leaves_enough)
            .inspect(|value| _ = used.insert(value.clone()))
            .map(|value| value.to_string())
    };
    let edges =
        graph.nodes[id].edges.iter().filter(|edge| graph.nodes[edge.to].is_data && graph.nodes[edge.to].is_alive());
    let values = edges.filter_map(|edge| {
        let value = picked.entry(edge.to).or_insert_with(|| pick(edge.to)).clone()?;
        Some((program.roles.properties[edge.role.property()].name?, value))
    });
    let mut values: Vec<(TermId, String)> = values.collect();
    values.sort_unstable();
    values.dedup();
    values
}
