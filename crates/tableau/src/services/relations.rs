//! Finds the property assertions that are entailed.
//!
//! Only what holds in one model can be, and what rests on a decision there is [in doubt](super::doubts). For a property
//! with chains, that is read off the model's [paths](super::paths), or else found by marking each subject's values.

use std::sync::Mutex;

use foldhash::HashMap;
use surnia_owl::task::Open;
use surnia_tables::{Graph as Triples, GraphBuilder, TermId};

use super::doubts::{Doubt, Object, decide};
use super::literals::Literals;
use super::paths::Map;
use super::prover::{Base, Found, Prover, Tried, lock};
use super::returns::paths_may_return;
use crate::concept::{Bound, Concept, Role};
use crate::graph::{Dep, NodeId};
use crate::program::Kind;

/// The objects of one subject and property: those that are certain, and the others.
type Objects = (Vec<TermId>, Vec<(TermId, Object)>);

struct Finder<'a, 's> {
    base: &'a Base<'s>,
    names: &'a [TermId],
    /// The individuals that each node of the finished base stands for.
    members: HashMap<NodeId, Vec<NodeId>>,
    literals: &'a Literals<'a>,
    /// Whether every path between individuals is one of certain edges, from which the caller derives the rest.
    has_plain_paths: bool,
}

pub fn relations(base: &Base<'_>, literals: &Literals<'_>, left: &mut Vec<Open>) -> Triples {
    let (program, names) = (base.shared.program, base.names());
    let mut finder = Finder {
        base,
        names,
        members: HashMap::default(),
        literals,
        has_plain_paths: !program.names_individuals() && !paths_may_return(program) && has_certain_edges(base),
    };
    (0..names.len()).for_each(|id| finder.members.entry(base.finished.locate(id).0).or_default().push(id));
    let (triples, doubts) = (Mutex::new(GraphBuilder::default()), Mutex::new(Vec::new()));
    let note = |subject: NodeId, role: Role, objects: &[TermId]| {
        let (mut triples, property) = (lock(&triples), program.roles.properties[role.property()].name);
        objects
            .iter()
            .zip(property.iter().cycle())
            .for_each(|(&object, &name)| triples.push([names[subject], name, object]));
    };
    let is_walked = |&(role, _): &(Role, Concept)| !program.roles.is_simple(role);
    let has_walks = base.shared.settings.paths && !finder.has_plain_paths && program.markers.iter().any(is_walked);
    let model = has_walks.then(|| base.explicit_model(|_| Ok(()))).flatten();
    let (walked, marked): (Vec<(Role, Concept)>, Vec<_>) =
        program.markers.iter().partition(|it| model.is_some() && is_walked(it));
    let maps = model.map(|it| [Map::certain, Map::of_model].map(|map| map(program, &it, names.len())));
    let unwalked = base.for_each(walked.len(), |_, number| {
        let (role, marker) = walked[number];
        let [lower, upper] = maps.as_ref().expect("there is a model").each_ref().map(|map| map.reach(marker));
        for subject in 0..names.len() {
            note(subject, role, &Vec::from_iter(lower.from(subject).iter().map(|object| names[object as usize])));
            let doubt = |object: u32| {
                Doubt::new(subject, (role, marker), (names[object as usize], Object::Individual(object as usize)))
            };
            lock(&doubts).extend((upper.from(subject) - lower.from(subject)).into_iter().map(doubt));
        }
        Ok(())
    });
    let unseen = base.for_each(names.len(), |prover, subject| {
        let (graph, node, mut own) = (&base.finished, base.finished.locate(subject).0, Vec::new());
        let starts = |&(first, _): &(Role, Concept)| graph.matching(node, Bound::any(first)).next().is_some();
        for &(role, marker) in marked.iter().filter(|it| program.universals[it.1.index()].iter().any(starts)) {
            let (mut sure, mut open) = if program.roles.is_data(role) {
                finder.values(subject, role)
            } else {
                finder.objects(prover, subject, role, marker)?
            };
            sure.sort_unstable();
            note(subject, role, &sure);
            open.sort_unstable_by_key(|open| open.0);
            open.dedup_by_key(|open| open.0);
            let doubt = |object| Doubt::new(subject, (role, marker), object);
            own.extend(open.into_iter().filter(|open| sure.binary_search(&open.0).is_err()).map(doubt));
        }
        lock(&doubts).append(&mut own);
        Ok(())
    });
    let unseen = if unwalked.is_empty() { unseen } else { (0..names.len()).collect() };
    left.extend(unseen.into_iter().map(|subject| Open::Links(names[subject])));
    let doubts = std::mem::take(&mut *lock(&doubts));
    for (doubt, is_entailed) in decide(base, doubts, maps.is_some()) {
        let property = program.roles.properties[doubt.role.property()].name;
        match is_entailed {
            true => note(doubt.subject, doubt.role, &[doubt.term]),
            false => left.extend(property.map(|property| Open::Link([names[doubt.subject], property, doubt.term]))),
        }
    }
    std::mem::take(&mut *lock(&triples)).finish()
}

/// Whether no edge between individuals and no merge of them rests on a decision.
pub fn has_certain_edges(base: &Base<'_>) -> bool {
    let graph = &base.finished;
    let is_certain = |id: NodeId| {
        let mut edges = graph.nodes[id].edges.iter().filter(|edge| graph.nodes[edge.to].state.is_nominal);
        graph.locate(id).1 && edges.all(|edge| edge.dep == Dep::CERTAIN)
    };
    (0..base.names().len()).all(is_certain)
}

impl Finder<'_, '_> {
    fn objects(&self, prover: &mut Prover<'_, '_>, subject: NodeId, role: Role, marker: Concept) -> Tried<Objects> {
        let (graph, mut objects) = (&self.base.finished, Objects::default());
        let mut note = |id: NodeId, is_certain: bool| match is_certain {
            true => objects.0.push(self.names[id]),
            false => objects.1.push((self.names[id], Object::Individual(id))),
        };
        if self.has_plain_paths || self.base.shared.program.roles.is_simple(role) {
            let (node, is_certain) = graph.locate(subject);
            for edge in graph.matching(node, Bound::any(role)) {
                for &id in self.members.get(&edge.to).into_iter().flatten() {
                    note(id, is_certain && edge.dep == Dep::CERTAIN && graph.locate(id).1);
                }
            }
            return Ok(objects);
        }
        let read = |found: Found<'_, '_>| {
            let reached: Vec<NodeId> = match found.since {
                Some(mark) => {
                    found.graph.changed(mark).filter_map(|id| self.members.get(&id)).flatten().copied().collect()
                }
                None => (0..self.names.len()).collect(),
            };
            let dep = |id: NodeId| found.graph.nodes[id].dep(Concept::MARK);
            for id in reached.into_iter().filter(|&id| dep(found.graph.locate(id).0).is_some()) {
                note(id, dep(found.graph.certainly(id)) == Some(Dep::CERTAIN));
            }
        };
        prover.test(|graph| graph.assume(subject, marker).map(|()| subject), read)?;
        Ok(objects)
    }

    /// A data node with more values than it has rivals can avoid any one.
    fn values(&self, subject: NodeId, role: Role) -> Objects {
        let (program, graph, mut objects) = (self.base.shared.program, &self.base.finished, Objects::default());
        let (node, is_certain) = graph.locate(subject);
        let plenty = graph.nodes[node].children.len() + 1;
        for edge in graph.matching(node, Bound::any(role)) {
            let (child, is_certain) = (&graph.nodes[edge.to], is_certain && edge.dep == Dep::CERTAIN);
            for (&concept, &dep) in child.label.items().iter().zip(&child.deps) {
                if is_certain && dep == Dep::CERTAIN && *program.kind(concept) == Kind::Unknown {
                    objects.0.extend(program.literal(concept).and_then(|literal| literal.term()));
                }
            }
            let Some(values) = graph.values(edge.to) else { continue };
            let Some(count) = values.count(plenty as u64).filter(|&count| count < plenty as u64) else { continue };
            let known =
                values.sample(plenty).into_iter().map(|value| (self.literals.get(&value), Object::Value(value)));
            if is_certain && count == 1 && graph.values_deps(edge.to).all(|dep| dep == Dep::CERTAIN) {
                objects.0.extend(known.map(|known| known.0));
            } else {
                objects.1.extend(known);
            }
        }
        objects
    }
}
