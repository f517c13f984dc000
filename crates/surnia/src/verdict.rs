//! Entailment and satisfiability.

use surnia_owl::{Node, Tag};
use surnia_reasoner::{Claim, Entailment, unasked_axiom};

use crate::findings::Findings;
use crate::{Axiom, Error, Gap, GapKind, Ontology, Summary, gaps};

const UNASKED: &str =
    "the conclusion has a blank node in a triple whose property has no OWL type, which cannot be asked";
pub(crate) const NOTHING_ASKED: &str = "the conclusion has no logical axiom, so any ontology entails it";

/// What is to be entailed.
#[derive(Default)]
pub(crate) struct Conclusion {
    /// The logical axioms.
    pub axioms: Vec<Node>,
    /// The SWRL rules.
    pub rules: Vec<Node>,
    /// Why there may be more.
    pub gaps: Vec<Gap>,
    pub warnings: Vec<String>,
}

impl Conclusion {
    /// Declarations and annotations say nothing, and are left out.
    pub fn of(bodies: impl IntoIterator<Item = Node>) -> Self {
        let mut conclusion = Self::default();
        for body in bodies {
            if body.tag() == Tag::DLSafeRule {
                conclusion.rules.push(body);
            } else if body.tag().is_logical_axiom() {
                conclusion.axioms.push(body);
            }
        }
        conclusion
    }

    pub fn is_empty(&self) -> bool {
        self.axioms.is_empty() && self.rules.is_empty() && self.gaps.is_empty()
    }
}

/// The answer to a question of yes or no.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Yes, no, or `None` if the gaps of the summary leave it open.
    pub answer: Option<bool>,
    /// The axioms that were not shown to be entailed, in Manchester syntax with labels.
    pub not_entailed: Vec<String>,
    /// What was done.
    pub summary: Summary,
    /// What a model is to refute, in the nodes of the ontology with the identity `source`.
    pub(crate) claim: Option<Claim>,
    pub(crate) source: u64,
}

impl Ontology {
    /// Whether the ontology entails an axiom in Manchester syntax. An inconsistent one entails everything.
    ///
    /// ```
    /// use surnia::{Input, Reasoner};
    ///
    /// let text = "Ontology(SubClassOf(<e:Owl> ObjectSomeValuesFrom(<e:hunts> <e:Vole>)) SubClassOf(<e:Vole> <e:Prey>))";
    /// let mut ontology = Reasoner::new().load([Input::text(text)])?;
    /// assert_eq!(ontology.entails("Owl SubClassOf hunts some Prey")?.answer, Some(true));
    /// assert_eq!(ontology.entails("Owl SubClassOf Prey")?.answer, Some(false));
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn entails(&mut self, axiom: &str) -> Result<Verdict, Error> {
        let body = self.parse_one_axiom(axiom)?.body;
        Ok(self.entails_all(Conclusion::of([body])))
    }

    /// Whether the ontology entails all of some axioms. They may name entities that it lacks, and their anonymous
    /// individuals stand for any elements.
    pub fn entails_axioms<'a>(&mut self, axioms: impl IntoIterator<Item = &'a Axiom>) -> Verdict {
        let factory = self.base.factory_mut();
        let conclusion = Conclusion::of(axioms.into_iter().map(|axiom| axiom.interned(factory).body));
        self.entails_all(conclusion)
    }

    /// Whether the ontology entails every logical axiom of another one and of its imports.
    pub fn entails_ontology(&mut self, conclusion: &Self) -> Result<Verdict, Error> {
        let conclusion = self.conclusion_of(conclusion)?;
        Ok(self.entails_all(conclusion))
    }

    /// Another ontology as a question to this one.
    pub(crate) fn conclusion_of(&mut self, other: &Self) -> Result<Conclusion, Error> {
        let question = self.run(|base| base.query_ontology(other.base.sources())).map_err(Error::Input)?;
        let closure = other.base.sources().closure();
        let reasoner = other.reasoner.clone().strict(self.reasoner.is_strict);
        let mut findings = Findings::of_reading(&reasoner, &question.documents, &closure.warnings, &closure.missing)?;
        findings.note_mapping(&question.notes, &closure.documents)?;
        let mut summary = findings.into_summary();
        if question.has_unasked_triple {
            summary.add_gap(Gap::new(GapKind::Question, UNASKED));
        }
        Ok(Conclusion { gaps: summary.typed_gaps, warnings: summary.warnings, ..Conclusion::of(question.axioms) })
    }

    fn entails_all(&mut self, mut conclusion: Conclusion) -> Verdict {
        if conclusion.is_empty() {
            conclusion.warnings.push(NOTHING_ASKED.to_owned());
        }
        let (found, mut summary) = self.ask(|solver| solver.entails(&conclusion.axioms));
        summary.warnings.extend(conclusion.warnings);
        let Some(Entailment { failed, mut unasked }) = found else {
            summary.warnings.push("the ontology is inconsistent, so it entails everything".to_owned());
            return self.verdict(true, None, summary);
        };
        let sources = self.base.sources();
        let unstated = conclusion.rules.iter().filter(|rule| !self.base.prepared_premise().rules.contains(rule));
        unasked.extend(unstated.map(|&rule| unasked_axiom(rule, "a SWRL rule cannot be asked")));
        let unasked = gaps::rendered(&unasked, &|node| sources.render(node));
        summary.warnings.extend(unasked.iter().map(|gap| gap.text.clone()));
        // Only a gap in the conclusion can spoil a yes, and only one in the premise a no.
        if failed.is_empty() {
            summary.clear_gaps();
            summary.add_gaps(conclusion.gaps.into_iter().chain(unasked));
            return self.verdict(true, None, summary);
        }
        let not_entailed = failed.iter().map(|claim| sources.render(claim.axiom)).collect();
        Verdict { not_entailed, ..self.verdict(false, failed.into_iter().next(), summary) }
    }

    fn verdict(&self, answer: bool, claim: Option<Claim>, summary: Summary) -> Verdict {
        let answer = summary.is_complete().then_some(answer);
        Verdict { answer, not_entailed: Vec::new(), summary, claim, source: self.identity }
    }

    /// Whether a class expression in Manchester syntax can have an instance.
    pub fn satisfiable(&mut self, class: &str) -> Result<Verdict, Error> {
        let class = self.parse_class(class)?;
        let (is_empty, mut summary) = self.ask(|solver| solver.is_empty(class));
        if is_empty.is_none() {
            summary.warnings.push("the ontology is inconsistent, so nothing is satisfiable".to_owned());
        }
        if is_empty != Some(false) {
            summary.clear_gaps();
            return Ok(self.verdict(false, None, summary));
        }
        let claim = Claim { axiom: class, classes: (class, Node::NOTHING), setting: Vec::new() };
        Ok(self.verdict(true, Some(claim), summary))
    }
}
