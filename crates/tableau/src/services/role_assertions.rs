//! Finds the entailed role assertions, by known and possible instances as in Glimm, Horrocks, Motik, Shearer and
//! Stoilos, "A Novel Approach to Ontology Classification" (2012).
//!
//! Only what holds in one model can be entailed, and what depends on a decision there is
//! [tested](super::role_candidates). For a complex role, both sets are read off the model's [paths](super::paths), or
//! else found by marking each subject's values.

use std::sync::Mutex;

use foldhash::HashMap;
use surnia_owl::task::Open;
use surnia_tables::{Graph as Triples, GraphBuilder, TermId};

use super::anonymous_paths::paths_may_return;
use super::literals::Literals;
use super::paths::PathGraph;
use super::prover::{Base, Found, Prover, Tried, lock};
use super::role_candidates::{Candidate, Object, Refutation, decide};
use crate::concept::{Bound, Concept, Role};
use crate::graph::{Dep, Graph, NodeId};
use crate::program::{Kind, Marker, Program};

/// The objects of one subject and property.
#[derive(Default)]
struct Objects {
    known: Vec<TermId>,
    possible: Vec<(TermId, Object)>,
}

struct Finder<'a, 's> {
    base: &'a Base<'s>,
    program: &'a Program,
    names: &'a [TermId],
    /// The individuals that each node of the model of the assertions stands for.
    members: HashMap<NodeId, Vec<NodeId>>,
    literals: &'a Literals<'a>,
    /// Whether every path between individuals is one of deterministic edges, from which the caller derives the rest.
    has_plain_paths: bool,
    known: Mutex<GraphBuilder>,
    possible: Mutex<Vec<Candidate>>,
}

pub fn role_assertions(base: &Base<'_>, literals: &Literals<'_>, open: &mut Vec<Open>) -> Triples {
    let program = base.shared.program;
    let names = base.names();
    let finder = Finder::new(base, literals);
    let (complex, mut marked): (Vec<Marker>, Vec<Marker>) =
        program.markers.iter().partition(|marker| !program.roles.is_simple(marker.role));
    let mut refutation = Refutation::Edges;
    let mut has_all_paths = true;
    if base.shared.settings.path_bounds
        && !finder.has_plain_paths
        && !complex.is_empty()
        && let Some(model) = base.self_contained_model(|_| Ok(()))
    {
        refutation = Refutation::Paths;
        has_all_paths = finder.read_paths(&model, &complex);
    } else {
        marked.extend(complex);
    }
    let mut unseen = base.for_each(names.len(), |prover, subject| finder.read_subject(prover, subject, &marked));
    if !has_all_paths {
        unseen = (0..names.len()).collect();
    }
    open.extend(unseen.into_iter().map(|subject| Open::Links(names[subject])));

    let possible = std::mem::take(&mut *lock(&finder.possible));
    let verdicts = decide(base, possible, refutation);
    for candidate in verdicts.entailed {
        finder.add_known(candidate.subject, candidate.marker.role, &[candidate.term]);
    }
    for candidate in verdicts.given_up {
        if let Some(property) = program.roles.name(candidate.marker.role) {
            open.push(Open::Link([names[candidate.subject], property, candidate.term]));
        }
    }
    std::mem::take(&mut *lock(&finder.known)).finish()
}

/// Whether no edge between individuals and no merge of them depends on a decision.
pub fn has_deterministic_edges(base: &Base<'_>) -> bool {
    let graph = &base.complete;
    let is_deterministic = |id: NodeId| {
        let mut edges = graph.nodes[id].edges.iter().filter(|edge| graph.nodes[edge.to].state.is_nominal);
        graph.has_deterministic_representative(id) && edges.all(|edge| edge.dep == Dep::EMPTY)
    };
    (0..base.names().len()).all(is_deterministic)
}

impl<'a, 's> Finder<'a, 's> {
    fn new(base: &'a Base<'s>, literals: &'a Literals<'a>) -> Self {
        let program = base.shared.program;
        let mut members: HashMap<NodeId, Vec<NodeId>> = HashMap::default();
        for id in 0..base.names().len() {
            members.entry(base.complete.representative(id)).or_default().push(id);
        }
        Self {
            base,
            program,
            names: base.names(),
            members,
            literals,
            has_plain_paths: !program.names_individuals()
                && !paths_may_return(program)
                && has_deterministic_edges(base),
            known: Mutex::default(),
            possible: Mutex::default(),
        }
    }

    fn add_known(&self, subject: NodeId, role: Role, objects: &[TermId]) {
        let Some(property) = self.program.roles.name(role) else { return };
        let mut known = lock(&self.known);
        for &object in objects {
            known.push([self.names[subject], property, object]);
        }
    }

    /// Bounds the assertions of complex roles by the paths of a model, and says whether it did so for all.
    fn read_paths(&self, model: &Graph<'_>, markers: &[Marker]) -> bool {
        let deterministic = PathGraph::deterministic(self.program, model, self.names.len());
        let whole = PathGraph::of_model(self.program, model, self.names.len());
        let given_up = self.base.for_each(markers.len(), |_, number| {
            let marker = markers[number];
            let lower = deterministic.reach(marker.atom);
            let upper = whole.reach(marker.atom);
            for subject in 0..self.names.len() {
                let known: Vec<TermId> = lower.from(subject).iter().map(|object| self.names[object as usize]).collect();
                self.add_known(subject, marker.role, &known);
                let between = (upper.from(subject) - lower.from(subject)).into_iter().map(|object| object as usize);
                let candidate =
                    |object| Candidate::new(subject, marker, self.names[object], Object::Individual(object));
                lock(&self.possible).extend(between.map(candidate));
            }
            Ok(())
        });
        given_up.is_empty()
    }

    fn read_subject(&self, prover: &mut Prover<'_, '_>, subject: NodeId, markers: &[Marker]) -> Tried {
        let graph = &self.base.complete;
        let node = graph.representative(subject);
        let has_edge = |&(first, _): &(Role, Concept)| graph.matching(node, Bound::any(first)).next().is_some();
        let mut candidates = Vec::new();
        for &marker in markers.iter().filter(|it| self.program.universals[it.atom.index()].iter().any(has_edge)) {
            let Objects { mut known, mut possible } = if self.program.roles.is_data(marker.role) {
                self.values(subject, marker.role)
            } else if self.has_plain_paths || self.program.roles.is_simple(marker.role) {
                self.neighbours(subject, marker.role)
            } else {
                self.marked_objects(prover, subject, marker.atom)?
            };
            known.sort_unstable();
            self.add_known(subject, marker.role, &known);
            possible.sort_unstable_by_key(|(term, _)| *term);
            possible.dedup_by_key(|(term, _)| *term);
            possible.retain(|(term, _)| known.binary_search(term).is_err());
            candidates.extend(possible.into_iter().map(|(term, object)| Candidate::new(subject, marker, term, object)));
        }
        lock(&self.possible).append(&mut candidates);
        Ok(())
    }

    fn neighbours(&self, subject: NodeId, role: Role) -> Objects {
        let graph = &self.base.complete;
        let mut objects = Objects::default();
        for edge in graph.matching(graph.representative(subject), Bound::any(role)) {
            let is_known = edge.dep == Dep::EMPTY && graph.has_deterministic_representative(subject);
            for &id in self.members.get(&edge.to).into_iter().flatten() {
                if is_known && graph.has_deterministic_representative(id) {
                    objects.known.push(self.names[id]);
                } else {
                    objects.possible.push((self.names[id], Object::Individual(id)));
                }
            }
        }
        objects
    }

    fn marked_objects(&self, prover: &mut Prover<'_, '_>, subject: NodeId, marker: Concept) -> Tried<Objects> {
        let mut objects = Objects::default();
        let read = |Found { graph, since, .. }: Found<'_, '_>| {
            let reached: Vec<NodeId> = match since {
                Some(mark) => {
                    graph.changed_since(mark).filter_map(|id| self.members.get(&id)).flatten().copied().collect()
                }
                None => (0..self.names.len()).collect(),
            };
            for id in reached {
                if graph.nodes[graph.deterministic_representative(id)].dep(Concept::MARK) == Some(Dep::EMPTY) {
                    objects.known.push(self.names[id]);
                } else if graph.nodes[graph.representative(id)].label.contains(Concept::MARK) {
                    objects.possible.push((self.names[id], Object::Individual(id)));
                }
            }
        };
        prover.test(|graph| graph.assume(subject, marker).map(|()| subject), read)?;
        Ok(objects)
    }

    /// A data node with more values than it has siblings can avoid any one.
    fn values(&self, subject: NodeId, role: Role) -> Objects {
        let graph = &self.base.complete;
        let node = graph.representative(subject);
        let enough = graph.nodes[node].children.len() + 1;
        let mut objects = Objects::default();
        for edge in graph.matching(node, Bound::any(role)) {
            let is_known = edge.dep == Dep::EMPTY && graph.has_deterministic_representative(subject);
            for (concept, dep) in graph.nodes[edge.to].concepts() {
                if is_known && dep == Dep::EMPTY && *self.program.kind(concept) == Kind::UnknownLiteral {
                    objects.known.extend(self.program.literal(concept).and_then(|literal| literal.term()));
                }
            }
            let Some(values) = graph.values(edge.to) else { continue };
            let Some(count) = values.count(enough as u64).filter(|&count| count < enough as u64) else { continue };
            let is_known = is_known && count == 1 && graph.values_deps(edge.to).all(|dep| dep == Dep::EMPTY);
            for value in values.sample(enough) {
                let literal = self.literals.get(&value);
                if is_known {
                    objects.known.push(literal);
                } else {
                    objects.possible.push((literal, Object::Value(value)));
                }
            }
        }
        objects
    }
}
