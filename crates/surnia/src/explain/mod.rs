//! Explanations: justifications of any entailment, and derivations of triples.

mod excerpt;
mod parts;
mod render;
mod triple;

use std::fmt;
use std::marker::PhantomData;
use std::time::Instant;

use surnia_owl::Node;
use surnia_reasoner::Expressions;
use surnia_reasoner::justify::{Goal, Justified, justify};
use surnia_reasoner::knowledge_base::Derivation;

use self::excerpt::Excerpt;
pub use self::parts::{Citation, Entity, Explanation, Justification, Question, Statement, Step};
use crate::verdict::{Conclusion, NOTHING_ASKED};
use crate::{Error, Gap, GapKind, Ontology, Summary};

/// The answer to a [`Question`].
///
/// It owns its data, and the lifetime is `'static`.
pub struct Explanations<'a> {
    all: Vec<Explanation>,
    entities: Vec<Entity>,
    summary: Summary,
    excerpt: Excerpt,
    lifetime: PhantomData<&'a ()>,
}

/// An [`Explanation`] in nodes.
struct Claim {
    /// A triple need not map to an axiom.
    goal: Option<Goal>,
    found: Justified,
    needs: Option<Node>,
    derivation: Option<Derivation>,
    /// Whether the claim is the derivation's triple.
    is_triple: bool,
    /// Whether the derivation starts from the first justification, and not from the documents.
    is_derived_from_justification: bool,
}

impl Claim {
    fn new(goal: Option<Goal>, found: Justified) -> Self {
        Self { goal, found, needs: None, derivation: None, is_triple: false, is_derived_from_justification: false }
    }

    /// One of which nothing is known.
    fn open(goal: Option<Goal>) -> Self {
        Self::new(goal, Justified { justifications: Vec::new(), are_all: false })
    }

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
    pub fn explain(&mut self, question: Question<'_>, most: usize) -> Result<Explanations<'static>, Error> {
        let started = Instant::now();
        let most = most.max(1);
        let (mut claims, mut summary) = match question {
            Question::Axiom(text) => {
                let body = self.parse_one_axiom(text)?.body;
                self.explain_conclusion(Conclusion::of([body]), most)
            }
            Question::Conclusion(other) => {
                let conclusion = self.conclusion_of(other)?;
                self.explain_conclusion(conclusion, most)
            }
            Question::Inconsistency => self.explain_goals(vec![Goal::Inconsistency], most),
            Question::UnsatisfiableRoots | Question::Unsatisfiable => self.explain_unsatisfiable(question, most),
            Question::Triple(triple) => self.explain_triple(triple, most)?,
        };
        if let [claim] = &mut claims[..]
            && claim.derivation.is_none()
        {
            self.add_derivation(claim, question);
        }
        let is_complete = summary.is_complete();
        let is_refuted = |claim: &Claim| !claim.is_shown() && claim.found.are_all;
        if claims.iter().flat_map(|claim| &claim.found.justifications).any(|it| it.is_inconsistent) {
            summary.consistent = Some(false);
        } else if is_complete && claims.iter().any(is_refuted) && !matches!(question, Question::Triple(_)) {
            summary.consistent.get_or_insert(true);
        }
        // The claims of a conclusion are its parts, and are written together.
        let written = if matches!(question, Question::Conclusion(_)) { usize::MAX } else { 1 };
        let excerpt = Excerpt::new(self, &claims, written);
        let (all, entities) = self.run(|base| render::render(base, &claims, &summary));
        summary.reason_time = started.elapsed();
        Ok(Explanations { all, entities, summary, excerpt, lifetime: PhantomData })
    }

    /// Adds the steps to what the user's rules conclude in the first justification, or else to an asked assertion.
    fn add_derivation(&mut self, claim: &mut Claim, question: Question<'_>) {
        let Some(first) = claim.found.justifications.first() else { return };
        claim.derivation = self.run(|base| base.derive_conclusions(first));
        if claim.derivation.is_none()
            && matches!(question, Question::Axiom(_))
            && let Some(Goal::Axioms(asked)) = &claim.goal
        {
            claim.derivation = self.run(|base| base.derive_from_justification(asked[0], first));
            claim.is_derived_from_justification = true;
        }
    }

    /// What the ontology lacks is a gap only if it may hide a justification that is wanted. Consistency is left open.
    fn explain_goals(&mut self, goals: Vec<Goal>, most: usize) -> (Vec<Claim>, Summary) {
        let (found, mut summary) = self.ask(|solver| Ok(justify(solver, &goals, most)));
        let mut found = found.expect("an inconsistency is justified as anything else is");
        for justified in &mut found {
            justified.are_all &= summary.is_complete();
        }
        let is_minimal = found.iter().flat_map(|it| &it.justifications).all(|it| it.is_minimal);
        if is_minimal && found.iter().all(|it| it.justifications.len() >= most) {
            summary.clear_gaps();
        } else if summary.has_gap(GapKind::GivenUp) {
            summary.open_questions.push("whether there are further or smaller justifications".to_owned());
        } else if !is_minimal {
            let text = "a justification may not be minimal: the engine cannot use all of it in full";
            summary.add_gap(Gap::new(GapKind::Question, text));
        }
        let claims = goals.into_iter().zip(found).map(|(goal, found)| Claim::new(Some(goal), found));
        (claims.collect(), Summary { consistent: None, ..summary })
    }

    fn explain_conclusion(&mut self, conclusion: Conclusion, most: usize) -> (Vec<Claim>, Summary) {
        let (together, single): (Vec<Node>, Vec<Node>) =
            conclusion.axioms.iter().partition(|&&axiom| self.base.factory().has_anonymous(axiom));
        let mut goals = Vec::from_iter(single.into_iter().map(|axiom| Goal::Axioms(vec![axiom])));
        if !together.is_empty() {
            goals.push(Goal::Axioms(together));
        }
        let (mut claims, mut summary) = self.explain_goals(goals, most);
        if conclusion.is_empty() {
            summary.warnings.push(NOTHING_ASKED.to_owned());
        }
        for &rule in &conclusion.rules {
            summary.add_gap(Gap::new(GapKind::Question, "a SWRL rule cannot be asked"));
            claims.push(Claim::open(Some(Goal::Axioms(vec![rule]))));
        }
        // A part of the conclusion that could not be read is a claim that stays open.
        if !conclusion.gaps.is_empty() {
            claims.push(Claim::open(None));
        }
        summary.warnings.extend(conclusion.warnings);
        summary.add_gaps(conclusion.gaps);
        (claims, summary)
    }

    /// In an inconsistent ontology everything is unsatisfiable, and the one thing to explain is the inconsistency.
    fn explain_unsatisfiable(&mut self, question: Question<'_>, most: usize) -> (Vec<Claim>, Summary) {
        let (empty, before) = self.ask(|solver| Ok(solver.unsatisfiable().ok()));
        let Some(mut empty) = empty.flatten() else { return self.explain_goals(vec![Goal::Inconsistency], most) };
        if matches!(question, Question::UnsatisfiableRoots) {
            empty.retain(|it| it.cause.is_none());
        }
        let goals = empty.iter().map(|it| Goal::emptiness(it.entity, self.base.factory_mut())).collect();
        let (mut claims, after) = self.explain_goals(goals, most);
        for (claim, empty) in claims.iter_mut().zip(empty) {
            claim.needs = empty.cause;
        }
        // Short arguments first: a root whose argument has that of another in it then comes after that.
        let roots = claims.partition_point(|claim| claim.needs.is_none());
        claims[..roots]
            .sort_by_key(|claim| claim.found.justifications.first().map_or(usize::MAX, |it| it.axioms.len()));
        (claims, before.followed_by(after))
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

impl Explanations<'_> {
    /// An explanation for each claim. If no entity is unsatisfiable, there is none. If they are asked for in an
    /// inconsistent ontology, the one claim is that it is inconsistent.
    pub fn all(&self) -> &[Explanation] {
        &self.all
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
        f.debug_struct("Explanations").field("all", &self.all).field("summary", &self.summary).finish_non_exhaustive()
    }
}
