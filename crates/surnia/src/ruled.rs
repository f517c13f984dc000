//! Questions about an ontology under the user's rules. They are asked with the rules' conclusions as further assertions.

use surnia_datalog::Rules;
use surnia_owl::{Axiom, Factory, Node, Notes, Tag};
use surnia_rdf_mapping::{from_rdf_for_reasoning, to_rdf};
use surnia_reasoner::rules::{Concluded, Options, Purpose, conclude};
use surnia_reasoner::{Goal, Request};
use surnia_syntax::Closure;
use surnia_tables::Graph;

use crate::conclusions::{self, Remarks};
use crate::job::CLASHES_SHOWN;

use crate::{Clash, Ontology, Summary, clash};

/// What the rules add to an ontology.
#[derive(Default)]
pub(crate) struct Ruled {
    /// Their conclusions.
    pub triples: Graph,
    /// The same as axioms. If a rule concludes false, one says that nothing exists.
    pub axioms: surnia_owl::Ontology,
    /// The matches of the rules that conclude false.
    pub clashes: Vec<Clash>,
    pub remarks: Remarks,
}

impl Ontology {
    /// What is to be inferred when a triple is asked about.
    pub(crate) fn inference(&self) -> Goal {
        Some(self.reasoner.goal_for(&Default::default())).filter(|goal| *goal != Goal::Nothing).unwrap_or_default()
    }

    /// The inputs and the imports as triples.
    pub(crate) fn triples(&mut self) -> Graph {
        let Closure { factory, inputs, imports, .. } = &mut self.closure;
        let mut asserted = inputs.triples.clone();
        asserted.add(&imports.triples);
        inputs.ontologies.iter().chain(&imports.ontologies).for_each(|it| asserted.add(&to_rdf(it, factory).0));
        asserted
    }

    /// Applies the rules, and shows `inspect` the run and the asserted triples. An error leaves them unapplied.
    pub(crate) fn with_conclusions<T: Send>(
        &mut self,
        rules: &Rules,
        (goal, purpose, keeps_history): (&Goal, Purpose, bool),
        inspect: impl FnOnce(&Concluded<'_>, Remarks, &Graph, &mut Factory) -> T + Send,
    ) -> Result<T, String> {
        let asserted = self.triples();
        let Self { closure: Closure { factory, .. }, reasoner, pool, .. } = self;
        pool.run(|| {
            let request = Request { enough_clashes: Some(CLASHES_SHOWN), ..reasoner.request(goal) };
            let concluded = conclude(factory, &asserted, request, Options { purpose, keeps_history })
                .map_err(|unordered| conclusions::unordered(rules, &unordered, &factory.dictionary).to_string())?;
            let remarks = Remarks::new(rules, &concluded.remarks(), &factory.dictionary);
            Ok(inspect(&concluded, remarks, &asserted, factory))
        })
    }

    /// What was amiss with the input, and with the rules if they have been applied.
    pub(crate) fn summary_with_rules(&self) -> Summary {
        let (mut summary, remarks) =
            (self.summary_for_reasoning().clone(), self.ruled.as_ref().map(|ruled| ruled.remarks.clone()));
        let Remarks { gaps, warnings, open_questions, .. } = remarks.unwrap_or_default();
        summary.add_gaps(gaps);
        summary.warnings.extend(warnings);
        Summary { open_questions, ..summary }
    }

    /// What is inferred for the rules when they serve a question, and how.
    pub(crate) fn for_questions(&self) -> (Goal, Purpose) {
        let goal = Goal::Entailed(Default::default()).with_rules(self.inference().rules().cloned().unwrap_or_default());
        (goal, Purpose::Questions { is_input_whole: self.summary_for_reasoning().is_complete() })
    }

    pub(crate) fn apply_rules(&mut self) -> Ruled {
        let Some(rules) = self.inference().rules().cloned() else { return Ruled::default() };
        let (goal, purpose) = self.for_questions();
        let applied =
            self.with_conclusions(&rules, (&goal, purpose, false), |concluded, mut remarks, asserted, factory| {
                let (mut axioms, is_all_mapped) = added_axioms(asserted, &concluded.triples, factory);
                if !is_all_mapped {
                    remarks.add_gap("some conclusions of the rules are no axioms of OWL 2");
                }
                let clashes = clash::retold(&concluded.violations, &factory.dictionary, [asserted, &Graph::default()]);
                if !clashes.is_empty() {
                    let body = factory.make(Tag::SubClassOf, &[Node::THING, Node::NOTHING]).expect("both are classes");
                    axioms.axioms.insert(Axiom { body, annotations: Node::UNANNOTATED });
                }
                if !concluded.outcome.gaps.is_empty() {
                    remarks.add_gap("the rules have read a result that may be incomplete");
                }
                Ruled { triples: concluded.triples.clone(), axioms, clashes, remarks }
            });
        applied.unwrap_or_else(|error| {
            let mut ruled = Ruled::default();
            ruled.remarks.add_gap(format!("the rules were not applied: {error}"));
            ruled
        })
    }
}

/// The axioms that some further triples bring, and whether they say all that those do. A triple can name a class
/// expression that the asserted ones define, so it is not mapped alone.
fn added_axioms(asserted: &Graph, more: &Graph, factory: &mut Factory) -> (surnia_owl::Ontology, bool) {
    let mut all = asserted.clone();
    all.add(more);
    let [before, mut after] =
        [asserted, &all].map(|graph| from_rdf_for_reasoning(graph, &Graph::default(), factory, &mut Notes::default()));
    after.ontology.axioms.retain(|axiom| !before.ontology.axioms.contains(axiom));
    let (axioms, assertions) = (after.ontology.axioms, after.ontology.assertions.without(&before.ontology.assertions));
    (
        surnia_owl::Ontology { axioms, assertions, ..Default::default() },
        after.unmapped.without(&before.unmapped).is_empty(),
    )
}
