//! Collects the triples around some clashes, so that the ordinary engine can find them again and tell them.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, Graph};

use crate::id::{Fact, Id, starting_with};
use crate::net::Net;
use crate::passes::Saturated;

/// How far from a clash asserted triples are collected.
const HOPS: usize = 3;
/// A process gives so many triples with a term as their subject, and as many with it as their object.
const PER_TERM: usize = 50;
/// So many further terms are followed in each hop.
const MOST_TERMS: usize = 500;

/// What every process knows of the clashes, and of the facts that have changed the schema.
#[derive(Default)]
pub struct Evidence {
    /// The number of clashes that were kept. Some may be one clash under other names.
    pub clashes: usize,
    /// Asserted triples near them.
    pub asserted: Graph,
    /// Entailed triples, with which the rules find each of them for certain.
    pub entailed: Graph,
}

impl Saturated {
    /// None if there is no clash, and the assertions have added nothing to the schema.
    pub fn evidence(&mut self, net: &Net, dictionary: &mut Dictionary) -> Option<Evidence> {
        if self.clashes.is_empty() && self.learnt.is_empty() {
            return None;
        }
        let (typed, part) = (self.part.bridge.id(TYPE), &mut self.part);
        let suspects: BTreeSet<Id> = self.clashes.iter().flatten().copied().filter(|&id| id != Id::ANY).collect();
        let (mut seen, mut terms, mut asserted) = (suspects.clone(), suspects.clone(), Vec::new());
        for _ in 0..HOPS {
            let mut room: HashMap<Id, [usize; 2]> = terms.iter().map(|&term| (term, [PER_TERM; 2])).collect();
            let mut takes = |term: Id, end: usize| {
                room.get_mut(&term.value())
                    .is_some_and(|room| room[end].checked_sub(1).map(|left| room[end] = left).is_some())
            };
            let near = part.asserted.iter().filter(|fact| takes(fact[0], 0) || fact[1] != typed && takes(fact[2], 1));
            let near = net.union(near.copied());
            let ends = near.iter().filter(|fact| fact[1] != typed).flat_map(|fact| [fact[0], fact[2].value()]);
            terms = ends.filter(|&term| seen.insert(term)).take(MOST_TERMS).collect();
            asserted.extend(near);
        }

        // Each fact that a clash has matched is about one of its terms, and leads to another or to a constant.
        let is_matched = |fact: &&Fact| {
            let object = fact[2].value();
            suspects.contains(&object) || part.bridge.term(object).is_some() || object.is_literal()
        };
        let own = suspects
            .iter()
            .flat_map(|&term| [&part.asserted[..], &self.derived].map(|all| starting_with(all, &[term])));
        let matched: Vec<Fact> = own.flatten().filter(is_matched).copied().collect();
        let is_asserted = |fact: &&Fact| part.asserted.binary_search(fact).is_ok();
        asserted.extend(net.union(matched.iter().filter(is_asserted).copied()));
        let [asserted, mut entailed] = [asserted, net.union(matched)]
            .map(|facts| part.bridge.fetch((net, &part.terms), &facts, dictionary, |_, _| {}));
        entailed.add(&self.learnt);
        Some(Evidence { clashes: self.clashes.len(), asserted, entailed })
    }
}
