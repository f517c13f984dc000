//! Tests property assertions that hold in one model.
//!
//! All values of the subject are marked, and the object is assumed not to be. A model of that refutes the assertion,
//! and any other that it lacks.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};

use foldhash::HashMap;
use surnia_datatypes::ranges::{Datum, ValueSet};
use surnia_tables::TermId;

use super::paths::Map;
use super::prover::{Base, Found};
use crate::concept::{Bound, Concept, Role};
use crate::graph::{Graph, NodeId, Step};

/// Walking the paths of a model is taken to cost as much as this many tests.
const WALK: i64 = 8;

pub enum Object {
    Individual(NodeId),
    Value(Datum),
}

/// An assertion that holds in some model by a decision.
pub struct Doubt {
    pub subject: NodeId,
    pub role: Role,
    marker: Concept,
    object: Object,
    pub term: TermId,
    is_refuted: AtomicBool,
}

/// Those that are not refuted, each with whether it is entailed. If not, it was given up.
pub fn decide(base: &Base<'_>, mut doubts: Vec<Doubt>, may_walk: bool) -> impl Iterator<Item = (Doubt, bool)> + use<> {
    doubts.sort_unstable_by_key(|doubt| (doubt.subject, doubt.marker, doubt.term));
    // Models are walked for as long as that saves more tests than it costs.
    let (roles, saved) = (&base.shared.program.roles, AtomicI64::new(if may_walk { 4 * WALK } else { 0 }));
    let given_up = base.for_each(doubts.len(), |prover, number| {
        let (doubt, later) = (&doubts[number], &doubts[number..]);
        // A model that was built from the start may differ anywhere.
        let refute = |found: Found<'_, '_>| {
            doubt.refute();
            let near = later.iter().take_while(|other| found.since.is_none() || other.subject == doubt.subject);
            for other in near.filter(|other| other.stands()) {
                let is_marked_alike = (other.subject, other.marker) == (doubt.subject, doubt.marker);
                if (is_marked_alike || roles.is_simple(other.role)) && !other.may_hold(found.graph, is_marked_alike) {
                    other.refute();
                }
            }
        };
        let setup = |graph: &mut Graph<'_>| {
            graph.variety = number as u64;
            doubt.deny(graph)
        };
        let is_refuted = doubt.stands() && prover.test(|graph| setup(graph).map(|()| doubt.subject), refute)?.is_some();
        if is_refuted && later.len() as i64 > WALK && saved.load(Ordering::Relaxed) > 0 {
            let refuted = base.explicit_model(setup).map_or(0, |model| refute_by_paths(base, &model, later));
            saved.fetch_add(refuted as i64 - WALK, Ordering::Relaxed);
        }
        Ok(())
    });
    let standing = doubts.into_iter().enumerate().filter(|(_, doubt)| doubt.stands());
    standing.map(move |(number, doubt)| (doubt, given_up.binary_search(&number).is_err()))
}

/// Returns how many it refutes.
fn refute_by_paths(base: &Base<'_>, model: &Graph<'_>, doubts: &[Doubt]) -> usize {
    let (map, mut reaches) = (Map::of_model(base.shared.program, model, base.names().len()), HashMap::default());
    let is_missing = |doubt: &&Doubt| {
        let Object::Individual(object) = doubt.object else { return false };
        let reach = reaches.entry(doubt.marker).or_insert_with(|| map.reach(doubt.marker));
        !reach.from(doubt.subject).contains(object as u32)
    };
    doubts.iter().filter(|doubt| doubt.stands()).filter(is_missing).inspect(|doubt| doubt.refute()).count()
}

impl Doubt {
    pub fn new(subject: NodeId, (role, marker): (Role, Concept), (term, object): (TermId, Object)) -> Self {
        Self { subject, role, marker, object, term, is_refuted: AtomicBool::new(false) }
    }

    fn stands(&self) -> bool {
        !self.is_refuted.load(Ordering::Relaxed)
    }

    fn refute(&self) {
        self.is_refuted.store(true, Ordering::Relaxed);
    }

    fn deny(&self, graph: &mut Graph<'_>) -> Step {
        match &self.object {
            Object::Individual(object) => graph.assume(*object, !Concept::MARK)?,
            Object::Value(value) => graph.marked_values = Some(ValueSet::of(value).not()),
        }
        graph.assume(self.subject, self.marker)
    }

    fn may_hold(&self, graph: &Graph<'_>, is_marked: bool) -> bool {
        let mut edges = graph.matching(graph.locate(self.subject).0, Bound::any(self.role));
        match &self.object {
            Object::Individual(object) if is_marked => {
                graph.nodes[graph.locate(*object).0].label.contains(Concept::MARK)
            }
            Object::Individual(object) => edges.any(|edge| edge.to == graph.locate(*object).0),
            Object::Value(value) => edges.any(|edge| graph.values(edge.to).is_none_or(|values| values.contains(value))),
        }
    }
}
