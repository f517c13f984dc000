//! What the rules make of the axioms that break a global restriction of OWL 2 DL.
//!
//! The tableau counts and compares only the links that it has made, and follows irregular chains only in part. The
//! rules apply such axioms to all the links between individuals, and a materialization has their conclusions. So the
//! tableau gets those as assertions, and every question has them too. The axioms remain a gap.

use surnia_owl::task::Conflict;
use surnia_profile::Dependencies;

use crate::{Engine, Inconsistent, Kind, Premise, Solver};

/// What the rules find where a restriction is broken.
pub(crate) enum Consequences {
    /// Nothing that the tableau lacks.
    Nothing,
    /// The premise with further assertions.
    Facts(Box<Premise>),
    Clash,
}

impl<'a> Solver<'a> {
    /// The premise, with what the rules conclude by the axioms that break a restriction.
    pub(crate) fn with_consequences_of_breaches(&mut self) -> Result<&'a Premise, Inconsistent> {
        let premise = self.premise;
        if self.engine.is_some() || premise.signature.individuals.is_empty() {
            return Ok(premise);
        }
        match premise.of_breaches.get_or_init(|| self.consequences_of_breaches()) {
            Consequences::Nothing => Ok(premise),
            Consequences::Facts(extended) => {
                self.work.engines.insert(Engine::Rl);
                Ok(extended)
            }
            Consequences::Clash => {
                self.work.engines.insert(Engine::Rl);
                Err(Inconsistent { engine: Engine::Rl, conflict: Conflict::Anywhere })
            }
        }
    }

    /// Whether the rules find a clash by any other axiom that the tableau weakens. A materialization would show it.
    pub(crate) fn rules_find_a_clash(&mut self) -> bool {
        let premise = self.premise;
        !premise.signature.individuals.is_empty()
            && *premise.clashes_by_rules.get_or_init(|| !self.closure(self.stops_rules(), &[], 1).clashes.is_empty())
    }

    fn consequences_of_breaches(&mut self) -> Consequences {
        let dependencies = Dependencies::new(&self.premise.axioms, self.factory);
        let breaches = Vec::from_iter(self.premise.axioms.iter().filter_map(|&axiom| dependencies.breach(axiom)));
        if breaches.is_empty() {
            return Consequences::Nothing;
        }
        // On a property that is not simple, an axiom of the rules can only equate individuals or clash.
        let has_irregular_chain = breaches.iter().any(|breach| breach.is_irregular);
        let kinds: &[Kind] = if has_irregular_chain { &[Kind::SameAs, Kind::Relations] } else { &[Kind::SameAs] };
        // A cancelled closure is sound, and a breach is a gap either way. The knowledge base then forgets it.
        let outcome = self.closure(self.stops_rules(), kinds, 1);
        if !outcome.clashes.is_empty() {
            return Consequences::Clash;
        }
        let facts = outcome.inferred.without(&self.premise.assertions);
        if facts.is_empty() {
            return Consequences::Nothing;
        }
        Consequences::Facts(Box::new(self.premise.with_facts(&facts, self.factory)))
    }
}
