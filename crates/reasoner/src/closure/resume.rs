//! Lets the rules go on from their fixpoint, with further facts and rules.

use surnia_owl::Factory;
use surnia_saturation::Saturation;
use surnia_tables::Graph;

use super::{Addition, Input, Outcome, Request, findings, inferred};
use crate::{Encoding, Goal};

/// A closure without a clash, with the state of the rules.
#[derive(Clone)]
pub(crate) struct Resumable {
    /// Its triples are all that the rules were given.
    pub encoding: Encoding,
    pub(super) saturation: Saturation,
    pub(super) seeds: Option<Graph>,
}

impl Resumable {
    /// Whether the rules started from what the engines for axioms found about individuals.
    pub fn has_seeds(&self) -> bool {
        self.seeds.is_some()
    }

    /// What [`by_rules`](super::by_rules) gives for the same premise with an addition of facts and rules, or why it must
    /// be called. After an error, this closure is of no further use.
    pub fn resume(
        &mut self,
        factory: &mut Factory,
        asserted: &Graph,
        request: Request<'_>,
        addition: Addition<'_>,
    ) -> Result<Outcome, &'static str> {
        let dictionary = &mut factory.dictionary;
        let terms = dictionary.len() as u32;
        let facts = match (addition.facts, request.goal) {
            (Some(facts), Goal::Entailed(_)) => self.encoding.encode_results(facts, dictionary),
            (facts, _) => facts.cloned().unwrap_or_default(),
        };
        self.encoding.triples.add(&facts);
        let mut closure = self.saturation.resume(&facts, addition.rules, dictionary, request.options());
        if !closure.clashes.is_empty() {
            return Err("a clash is to be traced");
        }
        if matches!(request.goal, Goal::Entailed(_)) && self.encoding.confuses_puns(&closure, dictionary) {
            return Err("a class or a property is equal to another individual");
        }
        let mut outcome = findings(&closure, &self.encoding.triples, &self.encoding, request, dictionary);
        if closure.differences_cut_short || !outcome.uncompared.is_empty() {
            return Err("the rules cannot compare some literals");
        }
        let addition = Addition { seeds: self.seeds.as_ref(), ..addition };
        let input = Input { asserted, encoding: &self.encoding, addition, terms };
        outcome.inferred = inferred(std::mem::take(&mut closure.facts), &closure, input, request.goal, dictionary);
        Ok(outcome)
    }
}
