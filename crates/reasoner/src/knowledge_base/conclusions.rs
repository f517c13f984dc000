//! The user's rules in questions. A question is asked with their conclusions as further assertions.

use surnia_owl::{Axiom, Factory, Node, Notes, Ontology, Tag};
use surnia_rdf_mapping::from_rdf_for_reasoning;
use surnia_tables::Graph;

use super::{CLASHES_SHOWN, KnowledgeBase};
use crate::rules::{Concluded, Options, Purpose, Remark, Unordered, conclude};
use crate::{Clash, Expressions, Goal, Request};

/// What the user's rules add to a knowledge base.
#[derive(Default)]
pub struct Conclusions {
    /// What they concluded.
    pub triples: Graph,
    /// The triples that they were applied to.
    pub asserted: Graph,
    /// The matches of the rules that conclude false.
    pub violations: Vec<Clash>,
    /// What the user is to know about the run.
    pub remarks: Vec<Remark>,
    /// Why the rules were not applied at all.
    pub unordered: Option<Unordered>,
    /// Whether some of the triples map to no axiom.
    pub has_unmapped: bool,
    /// Whether the rules have read a result with gaps.
    pub has_read_gaps: bool,
    pub(super) was_cancelled: bool,
}

impl KnowledgeBase {
    /// What the user's rules add, if there are any and a question has needed that.
    pub fn conclusions(&self) -> Option<&Conclusions> {
        self.conclusions.as_ref()
    }

    /// What is inferred for the user's rules when they serve a question, and how.
    pub(super) fn rules_for_questions(&mut self) -> Option<(Goal, Purpose)> {
        let goal = Goal::Entailed(Default::default()).with_rules(self.settings.rules.clone()?);
        Some((goal, Purpose::Questions { is_input_whole: self.sources.is_read_whole() }))
    }

    /// Applies the rules of a goal to the stated triples, and shows `inspect` the run and those triples.
    pub(super) fn run_rules<T>(
        &mut self,
        goal: &Goal,
        options: Options,
        inspect: impl FnOnce(Concluded<'_>, Graph, &mut Factory) -> T,
    ) -> Result<T, Unordered> {
        let asserted = self.sources.triples();
        let request = Request { enough_clashes: Some(CLASHES_SHOWN), ..self.settings.request(goal) };
        let factory = self.sources.factory_mut();
        let concluded = conclude(factory, &asserted, request, options)?;
        Ok(inspect(concluded, asserted, factory))
    }

    pub(super) fn apply_rules(&mut self) {
        let Some((goal, purpose)) = self.rules_for_questions() else { return };
        let run = self.run_rules(&goal, Options { purpose, keeps_history: false }, |concluded, asserted, factory| {
            let (mut axioms, has_unmapped) = added_axioms(&asserted, &concluded.triples, factory);
            if !concluded.violations.is_empty() {
                axioms.axioms.insert(Axiom::plain(factory.flat(Tag::SubClassOf, &[Node::THING, Node::NOTHING])));
            }
            let conclusions = Conclusions {
                remarks: concluded.remarks(),
                has_read_gaps: !concluded.outcome.gaps.is_empty(),
                triples: concluded.triples,
                violations: concluded.violations,
                asserted,
                has_unmapped,
                ..Conclusions::default()
            };
            (conclusions, axioms)
        });
        let (mut conclusions, axioms) = run.unwrap_or_else(|unordered| {
            (Conclusions { unordered: Some(unordered), ..Conclusions::default() }, Ontology::default())
        });
        conclusions.was_cancelled = self.settings.cancellation.is_cancelled();
        self.sources.set_concluded(axioms);
        self.conclusions = Some(conclusions);
    }
}

/// The axioms that some further triples bring, and whether any of those maps to none. A triple can name a class
/// expression that the asserted ones define, so it is not mapped alone.
fn added_axioms(asserted: &Graph, more: &Graph, factory: &mut Factory) -> (Ontology, bool) {
    if more.is_empty() {
        return (Ontology::default(), false);
    }
    let mut all = asserted.clone();
    all.add(more);
    let before = from_rdf_for_reasoning(asserted, &Graph::default(), factory, &mut Notes::default());
    let mut after = from_rdf_for_reasoning(&all, &Graph::default(), factory, &mut Notes::default());
    after.ontology.subtract(&before.ontology);
    let added =
        Ontology { axioms: after.ontology.axioms, assertions: after.ontology.assertions, ..Ontology::default() };
    (added, !after.unmapped.without(&before.unmapped).is_empty())
}
