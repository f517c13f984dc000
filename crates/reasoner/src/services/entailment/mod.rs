//! Entailment and satisfiability, as questions of subsumption.

mod anonymous;
mod reduction;

use hashbrown::HashSet;
use surnia_owl::task::{Gap, GapKind};
use surnia_owl::{Node, Tag};

use crate::routing::Ask;
use crate::{Inconsistent, Model, Solver};

/// A subsumption that was not shown to hold. An instance of the one class outside the other is a counterexample.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The axiom that it stands for, or for a part of.
    pub axiom: Node,
    /// The subclass and the superclass.
    pub classes: (Node, Node),
    /// The auxiliary axioms about its fresh entities.
    pub setting: Vec<Node>,
}

/// What was found out about some axioms.
#[derive(Default)]
pub struct Entailment {
    /// A claim for each axiom that was not shown to be entailed. Unless the work has gaps, it is not.
    pub failed: Vec<Claim>,
    /// The axioms that cannot be asked.
    pub unasked: Vec<Gap>,
}

impl Solver<'_> {
    /// Whether the premise entails some logical axioms. Their anonymous individuals stand for any elements.
    pub fn entails(&mut self, axioms: &[Node]) -> Result<Entailment, Inconsistent> {
        let (plain, mut claims, mut unasked) = anonymous::rolled_up(axioms, self.factory);
        // What is stated needs no question, and a large disjointness would need one for each pair.
        let mut seen = HashSet::new();
        for axiom in plain.into_iter().filter(|&axiom| !self.premise.states(axiom) && seen.insert(axiom)) {
            match reduction::claims(axiom, self.factory) {
                Ok(more) => claims.extend(more),
                Err(_) => unasked.push(unasked_axiom(axiom, TOO_DEEP)),
            }
        }
        let (keys, claims): (Vec<_>, Vec<_>) = claims.into_iter().partition(|claim| claim.axiom.tag() == Tag::HasKey);
        // Each setting holds where its fresh properties are empty, so all can be added at once.
        let questions: Vec<_> = claims.iter().map(|claim| claim.classes).collect();
        let settings: Vec<_> = claims.iter().flat_map(|claim| &claim.setting).copied().collect();
        let answer =
            self.solve(Ask { questions: &questions, axioms: &settings, is_yes_enough: true, ..Ask::default() })?;
        let mut failed: Vec<_> =
            claims.into_iter().zip(answer.holds).filter(|(_, holds)| !holds).map(|(claim, _)| claim).collect();
        // The setting of a key asserts two individuals, so it needs a task of its own. If it is inconsistent, no two
        // individuals can break the key.
        for claim in keys {
            let ask =
                Ask { questions: &[claim.classes], axioms: &claim.setting, is_yes_enough: true, ..Ask::default() };
            if self.solve(ask).is_ok_and(|answer| !answer.holds[0]) {
                if self.premise.has_rules() {
                    self.work.gaps.push(KEY_UNDER_RULES);
                }
                failed.push(claim);
            }
        }
        failed.dedup_by_key(|claim| claim.axiom);
        Ok(Entailment { failed, unasked })
    }

    /// A model with an element that refutes a claim, if there is one.
    pub fn counterexample(&mut self, claim: &Claim) -> Option<Model> {
        let (sub, sup) = claim.classes;
        let outside = self.factory.make(Tag::ObjectComplementOf, &[sup]).ok()?;
        let class = self.factory.make(Tag::ObjectIntersectionOf, &[sub, outside]).ok()?;
        let classes = &self.premise.classes();
        let questions = &[claim.classes];
        let ask = Ask { classes, questions, axioms: &claim.setting, ..Ask::default() };
        let stronger = self.premise.has_rules().then(|| self.strengthened(class));
        let premises = stronger.as_deref().unwrap_or(std::slice::from_ref(self.premise));
        premises.iter().find_map(|premise| self.with_task(premise, ask, |task| surnia_tableau::model(task, class)))
    }

    /// Whether a class expression is shown to be unsatisfiable.
    pub fn is_empty(&mut self, class: Node) -> Result<bool, Inconsistent> {
        Ok(self.solve(Ask { questions: &[(class, Node::NOTHING)], is_yes_enough: true, ..Ask::default() })?.holds[0])
    }
}

/// The gap of an axiom that cannot be asked.
pub fn unasked_axiom(axiom: Node, reason: &'static str) -> Gap {
    Gap { kind: GapKind::Question, reason, node: Some(axiom) }
}

const TOO_DEEP: &str = "asking it would need an expression past the limit of nesting or size";
const KEY_UNDER_RULES: Gap = Gap::of_axiom(None, "SWRL rules are not applied to the individuals that test a key");
