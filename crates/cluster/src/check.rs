//! Collects the triples around some clashes, so that the ordinary engine can find them again and report them.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use surnia_reasoner::Outcome;
use surnia_reasoner::sketch::Basis;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dataset, Dictionary, Graph};

use crate::id::{Fact, Id, starting_with};
use crate::net::Net;
use crate::passes::Saturated;

/// How far from a clash asserted triples are collected.
const HOPS: usize = 3;
/// A process gives so many triples with a term as their subject, and as many with it as their object.
const PER_TERM: usize = 50;
/// So many further terms are followed in each hop.
const MOST_TERMS: usize = 500;

/// What the ordinary engine says of the clashes, and of the facts that have changed the schema. It is the same in every
/// process.
pub struct Checked {
    /// The clashes, the broken lists and the gaps. It has no triples.
    pub outcome: Outcome,
    /// The asserted triples that it was given.
    pub asserted: Graph,
}

impl Saturated {
    /// The number of clashes that were kept. Some may be one clash under other names.
    pub fn clash_count(&self) -> usize {
        self.clashes.len()
    }

    /// Whether [`check`](Self::check) can find anything that the sketch does not show.
    pub fn needs_check(&self) -> bool {
        !self.clashes.is_empty() || !self.learnt.is_empty()
    }

    /// Runs the ordinary rule engine on the sketch, on what the assertions added to it, and on the triples of the clashes.
    pub fn check(&mut self, net: &Net, basis: &Basis, sketch: &mut Dataset) -> Checked {
        let (mut asserted, entailed) = self.evidence(net, &mut sketch.dictionary);
        asserted.add(&sketch.triples);
        let mut check = |entailed| basis.check(&mut sketch.dictionary, &asserted, entailed, self.enough_clashes);
        let nothing = Graph::default();
        let mut outcome = check(&entailed);
        if !self.clashes.is_empty() {
            // Asserted triples alone give the better report, if they are enough.
            let of_asserted = check(&nothing);
            let needed = if self.enough_clashes.is_none() { outcome.clashes.len() } else { 1 };
            if of_asserted.clashes.len() >= needed {
                outcome.clashes = of_asserted.clashes;
                outcome.stated = of_asserted.stated;
            }
        }
        Checked { outcome, asserted }
    }

    /// Asserted triples near the clashes, and entailed ones with which the rules find each clash for certain.
    fn evidence(&mut self, net: &Net, dictionary: &mut Dictionary) -> (Graph, Graph) {
        let suspects: BTreeSet<Id> = self.clashes.iter().flatten().copied().filter(|&id| id != Id::ANY).collect();
        let mut asserted = self.asserted_near(net, &suspects);
        let part = &mut self.part;
        // Each fact that a clash has matched is about one of its terms, and leads to another or to a constant.
        let is_matched = |fact: &&Fact| {
            let object = fact[2].value();
            suspects.contains(&object) || part.bridge.term(object).is_some() || object.is_literal()
        };
        let about = |&term: &Id| [&part.asserted[..], &self.derived].map(|all| starting_with(all, &[term]));
        let matched: Vec<Fact> = suspects.iter().flat_map(about).flatten().filter(is_matched).copied().collect();
        asserted.extend(net.union(matched.iter().filter(|fact| part.asserted.binary_search(fact).is_ok()).copied()));
        let matched = net.union(matched);
        let asserted = part.bridge.fetch(net, &part.terms, &asserted, dictionary, |_, _| {});
        let mut entailed = part.bridge.fetch(net, &part.terms, &matched, dictionary, |_, _| {});
        entailed.add(&self.learnt);
        (asserted, entailed)
    }

    /// A breadth-first search through the asserted triples of all processes.
    fn asserted_near(&self, net: &Net, start: &BTreeSet<Id>) -> Vec<Fact> {
        let typed = self.part.bridge.id(TYPE);
        let mut seen = start.clone();
        let mut frontier = start.clone();
        let mut found = Vec::new();
        for _ in 0..HOPS {
            // How many more triples each term may bring, as their subject and as their object.
            let mut room: HashMap<Id, [usize; 2]> = frontier.iter().map(|&term| (term, [PER_TERM; 2])).collect();
            let mut takes = |term: Id, end: usize| match room.get_mut(&term.value()) {
                Some(room) if room[end] > 0 => {
                    room[end] -= 1;
                    true
                }
                _ => false,
            };
            let near = self.part.asserted.iter().filter(|it| takes(it[0], 0) || it[1] != typed && takes(it[2], 1));
            let near = net.union(near.copied());
            let ends = near.iter().filter(|fact| fact[1] != typed).flat_map(|fact| [fact[0], fact[2].value()]);
            frontier = ends.filter(|&term| seen.insert(term)).take(MOST_TERMS).collect();
            found.extend(near);
        }
        found
    }
}
