//! Tests the *possible* role assertions: those that hold in one model by a decision.
//!
//! All values of the subject are marked, and the object is assumed not to be. A model of that refutes the assertion,
//! and any other that it lacks.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};

use foldhash::HashMap;
use surnia_datatypes::ranges::{Datum, ValueSet};
use surnia_tables::TermId;

use super::paths::PathGraph;
use super::prover::{Base, Found};
use crate::concept::{Bound, Concept};
use crate::graph::{Graph, NodeId, Step};
use crate::program::Marker;

/// So many walks that save no test are allowed at first.
const FIRST_WALKS: i64 = 4;

pub enum Object {
    Individual(NodeId),
    Value(Datum),
}

pub struct Candidate {
    pub subject: NodeId,
    pub marker: Marker,
    object: Object,
    /// The name of the object, or its literal.
    pub term: TermId,
    is_refuted: AtomicBool,
}

/// What refutes further candidates, once a test has refuted one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refutation {
    Edges,
    /// Also the paths of a self-contained model, for as long as that saves more tests than it costs.
    Paths,
}

/// The candidates that are not refuted.
#[derive(Default)]
pub struct Verdicts {
    pub entailed: Vec<Candidate>,
    pub given_up: Vec<Candidate>,
}

pub fn decide(base: &Base<'_>, mut candidates: Vec<Candidate>, refutation: Refutation) -> Verdicts {
    candidates.sort_unstable_by_key(|candidate| (candidate.subject, candidate.marker.atom, candidate.term));
    let walk_cost = base.shared.settings.limits.path_walk_cost as i64;
    let saved_tests = AtomicI64::new(if refutation == Refutation::Paths { FIRST_WALKS * walk_cost } else { 0 });
    let given_up = base.for_each(candidates.len(), |prover, number| {
        let candidate = &candidates[number];
        let later = &candidates[number..];
        if !candidate.is_possible() {
            return Ok(());
        }
        let deny = |graph: &mut Graph<'_>| {
            graph.options.seed = number as u64;
            candidate.deny(graph)
        };
        let setup = |graph: &mut Graph<'_>| deny(graph).map(|()| candidate.subject);
        let model = prover.test(setup, |found| refute_by_edges(base, found, later))?;
        if model.is_some() && later.len() as i64 > walk_cost && saved_tests.load(Ordering::Relaxed) > 0 {
            let refuted = base.self_contained_model(deny).map_or(0, |model| refute_by_paths(base, &model, later));
            saved_tests.fetch_add(refuted - walk_cost, Ordering::Relaxed);
        }
        Ok(())
    });
    let mut verdicts = Verdicts::default();
    for (number, candidate) in candidates.into_iter().enumerate().filter(|(_, candidate)| candidate.is_possible()) {
        match given_up.binary_search(&number) {
            Ok(_) => verdicts.given_up.push(candidate),
            Err(_) => verdicts.entailed.push(candidate),
        }
    }
    verdicts
}

/// The model is one without the first candidate.
fn refute_by_edges(base: &Base<'_>, found: Found<'_, '_>, candidates: &[Candidate]) {
    let graph = found.graph;
    let tested = &candidates[0];
    tested.refute();
    // A model that was built from the start may differ anywhere.
    let near = candidates.iter().take_while(|other| found.since.is_none() || other.subject == tested.subject);
    for other in near.filter(|other| other.is_possible()) {
        let is_marked = other.subject == tested.subject && other.marker == tested.marker;
        let may_hold = match other.object {
            Object::Individual(object) if is_marked => {
                graph.nodes[graph.representative(object)].label.contains(Concept::MARK)
            }
            _ if is_marked || base.shared.program.roles.is_simple(other.marker.role) => other.may_be_edge(graph),
            _ => true,
        };
        if !may_hold {
            other.refute();
        }
    }
}

/// Returns how many it refutes.
fn refute_by_paths(base: &Base<'_>, model: &Graph<'_>, candidates: &[Candidate]) -> i64 {
    let paths = PathGraph::of_model(base.shared.program, model, base.names().len());
    let mut reaches = HashMap::default();
    let mut refuted = 0;
    for candidate in candidates.iter().filter(|candidate| candidate.is_possible()) {
        let Object::Individual(object) = candidate.object else { continue };
        let reach = reaches.entry(candidate.marker.atom).or_insert_with(|| paths.reach(candidate.marker.atom));
        if !reach.from(candidate.subject).contains(object as u32) {
            candidate.refute();
            refuted += 1;
        }
    }
    refuted
}

impl Candidate {
    pub fn new(subject: NodeId, marker: Marker, term: TermId, object: Object) -> Self {
        Self { subject, marker, object, term, is_refuted: AtomicBool::new(false) }
    }

    fn is_possible(&self) -> bool {
        !self.is_refuted.load(Ordering::Relaxed)
    }

    fn refute(&self) {
        self.is_refuted.store(true, Ordering::Relaxed);
    }

    /// Assumes its negation.
    fn deny(&self, graph: &mut Graph<'_>) -> Step {
        match &self.object {
            Object::Individual(object) => graph.assume(*object, !Concept::MARK)?,
            Object::Value(value) => graph.options.marked_values = Some(ValueSet::of(value).not()),
        }
        graph.assume(self.subject, self.marker.atom)
    }

    fn may_be_edge(&self, graph: &Graph<'_>) -> bool {
        let mut edges = graph.matching(graph.representative(self.subject), Bound::any(self.marker.role));
        match &self.object {
            Object::Individual(object) => edges.any(|edge| edge.to == graph.representative(*object)),
            Object::Value(value) => edges.any(|edge| graph.values(edge.to).is_none_or(|values| values.contains(value))),
        }
    }
}
