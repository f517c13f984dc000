//! Finds the property assertions that are entailed.
//!
//! Only what holds in one model can be. An assertion that rests on a decision is tested by marking all values of the
//! subject and assuming that the object is not marked.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::HashMap;
use surnia_model::{Graph as Triples, GraphBuilder, TermId};
use surnia_owl::Factory;
use surnia_ranges::{Datum, ValueSet};
use surnia_task::Open;

use super::literals::Literals;
use super::prover::{Base, Found, Prover, Tried, lock};
use super::returns::paths_may_return;
use crate::concept::{Bound, Concept, Role};
use crate::graph::{Dep, Graph, NodeId};
use crate::program::Kind;

enum Object {
    Individual(NodeId),
    Value(Datum),
}

/// An assertion that holds in the finished base by a decision.
struct Doubt {
    subject: NodeId,
    role: Role,
    marker: Concept,
    object: Object,
    term: TermId,
    is_refuted: AtomicBool,
}

/// The objects of one subject and property: those that are certain, and the others.
type Objects = (Vec<TermId>, Vec<(TermId, Object)>);

struct Finder<'a, 's> {
    base: &'a Base<'s>,
    names: &'a [TermId],
    /// The individuals that each node of the finished base stands for.
    members: HashMap<NodeId, Vec<NodeId>>,
    literals: Literals<'a>,
    /// Whether every path between individuals is one of certain edges, from which the caller derives the rest.
    has_plain_paths: bool,
}

fn any(role: Role) -> Bound {
    Bound { count: 1, role, filler: Concept::TOP }
}

pub fn relations(base: &Base<'_>, factory: &Factory, left: &mut Vec<Open>) -> Triples {
    let (program, names) = (base.shared.program, base.names);
    let mut finder = Finder {
        base,
        names,
        members: HashMap::default(),
        literals: Literals::new(program, factory),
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
    let unseen = base.for_each(names.len(), |prover, subject| {
        let (graph, node, mut own) = (&base.finished, base.finished.locate(subject).0, Vec::new());
        let starts = |&(first, _): &(Role, Concept)| graph.matching(node, any(first)).next().is_some();
        for &(role, marker) in program.markers.iter().filter(|it| program.universals[it.1.index()].iter().any(starts)) {
            let (mut sure, mut open) = if program.roles.is_data(role) {
                finder.values(subject, role)
            } else {
                finder.objects(prover, subject, role, marker)?
            };
            sure.sort_unstable();
            note(subject, role, &sure);
            open.sort_unstable_by_key(|open| open.0);
            open.dedup_by_key(|open| open.0);
            let doubt =
                |(term, object)| Doubt { subject, role, marker, object, term, is_refuted: AtomicBool::new(false) };
            own.extend(open.into_iter().filter(|open| sure.binary_search(&open.0).is_err()).map(doubt));
        }
        lock(&doubts).append(&mut own);
        Ok(())
    });
    let doubts = std::mem::take(&mut *lock(&doubts));
    let given_up = base.for_each(doubts.len(), |prover, number| {
        let doubt = &doubts[number];
        let setup = |graph: &mut Graph<'_>| {
            match &doubt.object {
                Object::Individual(object) => graph.assume(*object, !Concept::MARK)?,
                Object::Value(value) => graph.marked_values = Some(ValueSet::of(value).not()),
            }
            graph.assume(doubt.subject, doubt.marker).map(|()| doubt.subject)
        };
        // A model that was built from the start may differ anywhere.
        let refute_others = |found: Found<'_, '_>| {
            let is_near = |other: &&Doubt| found.since.is_none() || other.subject == doubt.subject;
            for other in
                doubts[number..].iter().take_while(is_near).filter(|other| !other.is_refuted.load(Ordering::Relaxed))
            {
                let is_marked_alike = (other.subject, other.marker) == (doubt.subject, doubt.marker);
                let is_readable = is_marked_alike || program.roles.is_simple(other.role);
                other
                    .is_refuted
                    .fetch_or(is_readable && !other.may_hold(found.graph, is_marked_alike), Ordering::Relaxed);
            }
        };
        if !doubt.is_refuted.load(Ordering::Relaxed) && prover.test(setup, refute_others)?.is_none() {
            note(doubt.subject, doubt.role, &[doubt.term]);
        }
        Ok(())
    });
    left.extend(unseen.into_iter().map(|subject| Open::Links(names[subject])));
    for doubt in given_up.into_iter().map(|number| &doubts[number]) {
        let property = program.roles.properties[doubt.role.property()].name;
        let is_open = |_: &TermId| !doubt.is_refuted.load(Ordering::Relaxed);
        left.extend(property.filter(is_open).map(|property| Open::Link([names[doubt.subject], property, doubt.term])));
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
    (0..base.names.len()).all(is_certain)
}

impl Doubt {
    fn may_hold(&self, graph: &Graph<'_>, is_marked: bool) -> bool {
        let mut edges = graph.matching(graph.locate(self.subject).0, any(self.role));
        match &self.object {
            Object::Individual(object) if is_marked => {
                graph.nodes[graph.locate(*object).0].label.contains(Concept::MARK)
            }
            Object::Individual(object) => edges.any(|edge| edge.to == graph.locate(*object).0),
            Object::Value(value) => edges.any(|edge| graph.values(edge.to).is_none_or(|values| values.contains(value))),
        }
    }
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
            for edge in graph.matching(node, any(role)) {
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

    /// Only values that the input has a literal for. A data node with more values than it has rivals can avoid any one.
    fn values(&self, subject: NodeId, role: Role) -> Objects {
        let (program, graph, mut objects) = (self.base.shared.program, &self.base.finished, Objects::default());
        let (node, is_certain) = graph.locate(subject);
        let plenty = graph.nodes[node].children.len() + 1;
        for edge in graph.matching(node, any(role)) {
            let (child, is_certain) = (&graph.nodes[edge.to], is_certain && edge.dep == Dep::CERTAIN);
            for (&concept, &dep) in child.label.items().iter().zip(&child.deps) {
                if is_certain && dep == Dep::CERTAIN && *program.kind(concept) == Kind::Unknown {
                    objects.0.extend(program.literal(concept).and_then(|literal| literal.term()));
                }
            }
            let Some(values) = graph.values(edge.to) else { continue };
            let Some(count) = values.count(plenty as u64).filter(|&count| count < plenty as u64) else { continue };
            let known = values
                .sample(plenty)
                .into_iter()
                .filter_map(|value| Some((self.literals.get(&value)?, Object::Value(value))));
            if is_certain && count == 1 && graph.values_deps(edge.to).all(|dep| dep == Dep::CERTAIN) {
                objects.0.extend(known.map(|known| known.0));
            } else {
                objects.1.extend(known);
            }
        }
        objects
    }
}
