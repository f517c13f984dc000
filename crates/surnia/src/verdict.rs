//! Entailment and satisfiability.

use surnia_owl::{Node, Tag};
use surnia_reasoner::{Claim, Entailment, unasked_axiom};

use crate::conclusion::Conclusion;
use crate::{Error, Ontology, Summary};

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
        let body =
            self.parse("the axiom", |names, factory| surnia_manchester::parse_axiom(axiom, names, factory))?.body;
        let axioms = Vec::from_iter((body.tag().is_logical_axiom() || body.tag() == Tag::DLSafeRule).then_some(body));
        Ok(self.entails_all(Conclusion { axioms, gaps: Vec::new(), warnings: Vec::new() }))
    }

    /// Whether the ontology entails every logical axiom of another one and of its imports.
    pub fn entails_ontology(&mut self, conclusion: &Self) -> Result<Verdict, Error> {
        let conclusion = self.adopt(conclusion)?;
        Ok(self.entails_all(conclusion))
    }

    fn entails_all(&mut self, Conclusion { axioms, gaps, mut warnings }: Conclusion) -> Verdict {
        if axioms.is_empty() && gaps.is_empty() {
            warnings.push("the conclusion has no logical axiom, so any ontology entails it".to_owned());
        }
        let (rules, axioms): (Vec<_>, Vec<_>) = axioms.into_iter().partition(|axiom| axiom.tag() == Tag::DLSafeRule);
        let rules = Vec::from_iter(rules.into_iter().filter(|rule| !self.gather().rules.contains(rule)));
        let (found, mut summary) = self.inquire(|solver| solver.entails(&axioms));
        summary.warnings.extend(warnings);
        let Some(Entailment { failed, mut unasked }) = found else {
            summary.warnings.push("the ontology is inconsistent, so it entails everything".to_owned());
            return self.verdict(true, None, summary);
        };
        unasked.extend(rules.into_iter().map(|rule| unasked_axiom(rule, "a SWRL rule cannot be asked")));
        let unasked = self.with_names(|name| crate::gaps::rendered(&unasked, name));
        summary.warnings.extend(unasked.iter().map(|gap| gap.text.clone()));
        // Only a gap in the conclusion can spoil a yes, and only one in the premise a no.
        if failed.is_empty() {
            summary.clear_gaps();
            summary.add_gaps(gaps.into_iter().chain(unasked));
            return self.verdict(true, None, summary);
        }
        let not_entailed = self.with_names(|name| failed.iter().map(|claim| name(claim.axiom)).collect());
        Verdict { not_entailed, ..self.verdict(false, failed.into_iter().next(), summary) }
    }

    fn verdict(&self, answer: bool, claim: Option<Claim>, summary: Summary) -> Verdict {
        let answer = summary.is_complete().then_some(answer);
        Verdict { answer, not_entailed: Vec::new(), summary, claim, source: self.identity }
    }

    /// Whether a class expression in Manchester syntax can have an instance.
    pub fn satisfiable(&mut self, class: &str) -> Result<Verdict, Error> {
        let class = self.parse_class(class)?;
        let (is_empty, mut summary) = self.inquire(|solver| solver.is_empty(class));
        if is_empty.is_none() {
            summary.warnings.push("the ontology is inconsistent, so nothing is satisfiable".to_owned());
        }
        if is_empty != Some(false) {
            summary.clear_gaps();
        }
        let claim = Claim { axiom: class, classes: (class, Node::NOTHING), setting: Vec::new() };
        let claim = (is_empty == Some(false)).then_some(claim);
        Ok(self.verdict(claim.is_some(), claim, summary))
    }
}
