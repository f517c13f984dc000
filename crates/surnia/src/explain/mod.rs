//! Explanations: justifications of any entailment, and derivations of triples.

mod parts;
mod rules;
mod sources;
mod telling;
mod triple;
mod write;

use std::fmt;
use std::time::Instant;

pub use parts::{Citation, Entity, Explanation, Justification, Question, Statement, Step};
use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::Empty;
use surnia_reasoner::justify::{Goal, Justified, justify};

use self::triple::Derivation;
use crate::conclusion::Conclusion;
use crate::{Error, Gap, GapKind, Ontology, Summary};

/// The answer to a [`Question`].
pub struct Explanations<'a> {
    ontology: &'a mut Ontology,
    claims: Vec<Claim>,
    /// Whether the claims are the parts of one conclusion.
    is_joint: bool,
    told: Vec<Explanation>,
    entities: Vec<Entity>,
    summary: Summary,
}

/// An [`Explanation`] in nodes.
struct Claim {
    /// A triple need not map to an axiom.
    goal: Option<Goal>,
    found: Justified,
    needs: Option<Node>,
    derivation: Option<Derivation>,
}

impl Claim {
    fn is_shown(&self) -> bool {
        !self.found.justifications.is_empty() || self.derivation.as_ref().is_some_and(Derivation::holds)
    }
}

impl Ontology {
    /// Finds up to `most` justifications, and at least one, for each claim of a question.
    ///
    /// ```
    /// use surnia::{Input, Question, Reasoner};
    ///
    /// let text = "Ontology(SubClassOf(<e:Bird> <e:Animal>) SubClassOf(<e:Vole> <e:Animal>) SubClassOf(<e:Owl> <e:Bird>))";
    /// let mut ontology = Reasoner::new().load([Input::text(text)])?;
    /// let found = ontology.explain(Question::Axiom("Owl SubClassOf Animal"), 1)?;
    /// let axioms = found.all()[0].justifications[0].axioms.iter().map(|axiom| &axiom.text);
    /// assert!(axioms.eq(["Owl SubClassOf Bird", "Bird SubClassOf Animal"]));
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn explain(&mut self, question: Question<'_>, most: usize) -> Result<Explanations<'_>, Error> {
        let (started, most) = (Instant::now(), most.max(1));
        let (mut claims, mut summary) = match question {
            Question::Axiom(text) => {
                let parsed =
                    self.parse("the axiom", |names, factory| surnia_manchester::parse_axiom(text, names, factory));
                let axioms = Vec::from_iter(
                    Some(parsed?.body).filter(|it| it.tag().is_logical_axiom() || it.tag() == Tag::DLSafeRule),
                );
                self.of_conclusion(Conclusion { axioms, gaps: Vec::new(), warnings: Vec::new() }, most)
            }
            Question::Conclusion(other) => {
                let conclusion = self.adopt(other)?;
                self.of_conclusion(conclusion, most)
            }
            Question::Inconsistency => self.of_goals(vec![Goal::Inconsistency], most),
            Question::UnsatisfiableRoots => self.of_unsatisfiable(true, most),
            Question::Unsatisfiable => self.of_unsatisfiable(false, most),
            Question::Triple(triple) => self.of_triple(triple, most)?,
        };
        match (question, &mut claims[..]) {
            (Question::Axiom(_), [claim]) => {
                claim.derivation = self.derive_conclusions(claim).or_else(|| self.derive_from_justification(claim));
            }
            (_, [claim]) if claim.derivation.is_none() => claim.derivation = self.derive_conclusions(claim),
            _ => {}
        }
        let is_complete = summary.is_complete();
        let is_refuted = |claim: &Claim| !claim.is_shown() && claim.found.are_all;
        if claims.iter().flat_map(|claim| &claim.found.justifications).any(|it| it.is_inconsistent) {
            summary.consistent = Some(false);
        } else if is_complete && claims.iter().any(is_refuted) {
            summary.consistent = summary.consistent.or(Some(true)).filter(|_| !matches!(question, Question::Triple(_)));
        }
        let (told, entities) = telling::tell(self, &claims, is_complete);
        summary.reason_time = started.elapsed();
        let is_joint = matches!(question, Question::Conclusion(_));
        Ok(Explanations { ontology: self, claims, is_joint, told, entities, summary })
    }

    /// What the ontology lacks is a gap only if it may hide a justification that is wanted. Consistency is left open.
    fn of_goals(&mut self, goals: Vec<Goal>, most: usize) -> (Vec<Claim>, Summary) {
        let (found, mut summary) = self.inquire(|solver| {
            Ok((justify(solver, &goals, most), solver.work.gaps.iter().any(|gap| gap.kind == GapKind::GivenUp)))
        });
        let (mut found, is_given_up) = found.expect("an inconsistency is justified as anything else is");
        found.iter_mut().for_each(|it| it.are_all &= summary.is_complete());
        let is_minimal = found.iter().flat_map(|it| &it.justifications).all(|it| it.is_minimal);
        if is_minimal && found.iter().all(|it| it.justifications.len() >= most) {
            summary.clear_gaps();
        } else if is_given_up {
            summary.open_questions.push("whether there are further or smaller justifications".to_owned());
        } else if !is_minimal {
            let text = "a justification may not be minimal: the engine cannot use all of it in full";
            summary.add_gap(Gap::new(GapKind::Question, text));
        }
        let claim = |(goal, found)| Claim { goal: Some(goal), found, needs: None, derivation: None };
        (goals.into_iter().zip(found).map(claim).collect(), Summary { consistent: None, ..summary })
    }

    fn of_conclusion(
        &mut self,
        Conclusion { axioms, gaps, warnings }: Conclusion,
        most: usize,
    ) -> (Vec<Claim>, Summary) {
        let (rules, axioms): (Vec<_>, Vec<_>) = axioms.into_iter().partition(|axiom| axiom.tag() == Tag::DLSafeRule);
        let (together, single): (Vec<_>, Vec<_>) =
            axioms.into_iter().partition(|&it| has_anonymous(it, self.factory()));
        let parts = single.into_iter().map(|axiom| vec![axiom]).chain((!together.is_empty()).then_some(together));
        let (mut claims, mut summary) = self.of_goals(parts.map(Goal::Axioms).collect(), most);
        if claims.is_empty() && rules.is_empty() && gaps.is_empty() {
            summary.warnings.push("the conclusion has no logical axiom, so any ontology entails it".to_owned());
        }
        if !rules.is_empty() {
            summary.add_gap(Gap::new(GapKind::Question, "a SWRL rule cannot be asked"));
        }
        claims.extend(rules.into_iter().map(|rule| Claim { goal: Some(Goal::Axioms(vec![rule])), ..Claim::open() }));
        // A part of the conclusion that could not be read is a claim that stays open.
        claims.extend((!gaps.is_empty()).then(Claim::open));
        summary.warnings.extend(warnings);
        summary.add_gaps(gaps);
        (claims, summary)
    }

    /// In an inconsistent ontology everything is unsatisfiable, and the one thing to explain is the inconsistency.
    fn of_unsatisfiable(&mut self, are_roots_enough: bool, most: usize) -> (Vec<Claim>, Summary) {
        let (empty, before) = self.inquire(|solver| Ok(solver.unsatisfiable().ok()));
        let Some(mut empty) = empty.flatten() else { return self.of_goals(vec![Goal::Inconsistency], most) };
        empty.retain(|it| !are_roots_enough || it.cause.is_none());
        let goals = empty.iter().map(|it| Goal::emptiness(it.entity, &mut self.closure.factory)).collect();
        let (mut claims, after) = self.of_goals(goals, most);
        claims.iter_mut().zip(empty).for_each(|(claim, Empty { cause, .. })| claim.needs = cause);
        // Short arguments first: a root whose argument has that of another in it then comes after that.
        let roots = claims.partition_point(|claim| claim.needs.is_none());
        claims[..roots]
            .sort_by_key(|claim| claim.found.justifications.first().map_or(usize::MAX, |it| it.axioms.len()));
        (claims, before.followed_by(after))
    }
}

impl Claim {
    /// One of which nothing is known.
    fn open() -> Self {
        let found = Justified { justifications: Vec::new(), are_all: false };
        Self { goal: None, found, needs: None, derivation: None }
    }
}

impl Summary {
    /// The summary of two pieces of work on one ontology.
    fn followed_by(mut self, next: Self) -> Self {
        let new: Vec<_> = next.warnings.into_iter().filter(|text| !self.warnings.contains(text)).collect();
        self.warnings.extend(new);
        self.add_gaps(next.typed_gaps);
        self.open_questions.extend(next.open_questions);
        self.engines.extend(next.engines);
        self.engines.sort_unstable();
        self.engines.dedup();
        Self { tableau_tests: self.tableau_tests + next.tableau_tests, ..self }
    }
}

fn has_anonymous(axiom: Node, factory: &Factory) -> bool {
    let mut found = false;
    factory.for_each_leaf(axiom, &mut |leaf| found |= leaf.tag() == Tag::AnonymousIndividual);
    found
}

impl Explanations<'_> {
    /// An explanation for each claim. If no entity is unsatisfiable, there is none. If they are asked for in an
    /// inconsistent ontology, the one claim is that it is inconsistent.
    pub fn all(&self) -> &[Explanation] {
        &self.told
    }

    /// The entities that the explanations name, in the order of their names. Built-in ones are left out.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// What was done. Consistency is not checked for its own sake, so it is often left open.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

impl fmt::Debug for Explanations<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explanations").field("all", &self.told).field("summary", &self.summary).finish_non_exhaustive()
    }
}
