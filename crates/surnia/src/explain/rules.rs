//! The steps by which the user's rules lead to a triple, to a clash, or to the assertions of a justification.

use surnia_reasoner::Goal;
use surnia_reasoner::proof::{History, Step, Trace};
use surnia_reasoner::rules::Purpose;
use surnia_tables::Triple;
use surnia_tables::vocabulary::{NOTHING, SUB_CLASS_OF, THING};

use super::Claim;
use super::triple::Derivation;
use crate::{Engine, Ontology};

/// What a rule that concludes false says.
const FALSE: Triple = [THING, SUB_CLASS_OF, NOTHING];

impl Ontology {
    /// The steps to those of some triples that a run of the rules gives, and the engine for the steps without a rule.
    pub(super) fn trace_with_rules(
        &mut self,
        triples: &[Triple],
        goal: &Goal,
        purpose: Purpose,
    ) -> Option<(Trace, Engine)> {
        let rules = goal.rules()?;
        let traced = self.with_conclusions(rules, (goal, purpose, true), |concluded, _, asserted, factory| {
            let history = History { concluded, rules: rules.all(), asserted, goal: &concluded.goal };
            let clash = concluded.violations.first().filter(|_| triples.contains(&FALSE));
            let wanted = triples.iter().chain(clash.iter().flat_map(|clash| &clash.triples));
            let mut steps = history.steps(&Vec::from_iter(wanted.copied().filter(|&it| history.has(it))), factory);
            steps.extend(clash.map(|clash| Step {
                conclusion: FALSE,
                rule: Some(clash.rule.clone()),
                premises: clash.triples.clone(),
                conditions: Vec::new(),
            }));
            let trace = match steps.is_empty() {
                true if triples.iter().all(|&triple| asserted.contains(triple)) => Trace::Asserted,
                true => Trace::NotDerived,
                false => Trace::Derived(steps),
            };
            (trace, concluded.outcome.engines.last().copied().unwrap_or(Engine::Rl))
        });
        traced.ok()
    }

    /// The steps to the conclusions of rules in a claim's first justification, if it has any.
    pub(super) fn derive_conclusions(&mut self, claim: &Claim) -> Option<Derivation> {
        let (ruled, factory) = (self.ruled.as_ref()?, &self.closure.factory);
        let concluded = |line: &surnia_reasoner::justify::Line| {
            let triple = factory.row(line.axiom).or_else(|| match factory.open(line.axiom) {
                (surnia_owl::Tag::SubClassOf, &[sub, sup]) => Some([sub.term()?, SUB_CLASS_OF, sup.term()?]),
                (surnia_owl::Tag::SameIndividual, &[a, b]) => {
                    let both =
                        [[a, b], [b, a]].map(|[a, b]| Some([a.term()?, surnia_tables::vocabulary::SAME_AS, b.term()?]));
                    both.into_iter().flatten().find(|&it| ruled.triples.contains(it))
                }
                _ => None,
            });
            triple.filter(|&it| ruled.triples.contains(it) || it == FALSE && !ruled.clashes.is_empty())
        };
        let triples = Vec::from_iter(claim.found.justifications.first()?.axioms.iter().filter_map(concluded));
        let triple = *triples.last()?;
        let (goal, purpose) = self.for_questions();
        let (trace, engine) = self.trace_with_rules(&triples, &goal, purpose)?;
        Some(Derivation { triple, trace, tracer: None, engine, is_of_claim: false })
    }
}
