//! An [`Ontology`] as reasoning reads it. To convert it and to tell its profile, it stays as the OWL API reads it.

use surnia_owl::Notes;
use surnia_rdf_mapping::{Mapped, from_rdf_for_reasoning};
use surnia_reasoner::{Goal, Outcome, Premise, Request};
use surnia_syntax::Closure;
use surnia_tables::Graph;

use crate::findings::Findings;
use crate::ontology::{declarations, note_undeclared, undeclared};
use crate::{Error, Ontology, Summary};

/// What the triples of the inputs and the imports map to together, where that is not what they map to apart.
pub(crate) struct Remapped {
    pub mapped: Mapped,
    /// What was amiss with the input.
    pub summary: Summary,
}

impl Ontology {
    /// Maps the triples again for reasoning, unless that is known to change nothing or has been done.
    pub(crate) fn remap(&mut self) {
        if self.remapped.is_some() || self.mapped_suits_reasoning {
            return;
        }
        let Self { closure, pool, reasoner, .. } = self;
        let lenient = reasoner.clone().strict(false).allow_missing_imports(true).allow_broken_lists(true);
        let remap = || {
            let mut triples = closure.inputs.triples.clone();
            triples.add(&closure.imports.triples);
            // The documents of axioms give their entities kinds by use, too.
            let mut kinds = declarations(closure);
            let undeclared = undeclared(closure, &kinds);
            kinds.add(&undeclared.iter().filter_map(|entity| entity.declaration()).collect());
            let mut notes = Notes::default();
            let mut mapped = from_rdf_for_reasoning(&triples, &kinds, &mut closure.factory, &mut notes);
            mapped.ontology.prefixes.clone_from(&closure.prefixes);
            note_undeclared(&undeclared, &closure.factory, &mut notes);

            let mut findings = Findings::of_reading(&lenient, &closure.documents, &closure.warnings, &closure.missing)?;
            findings.note_broken_lists(&mapped.broken_lists, &closure.factory.dictionary, &closure.documents)?;
            findings.note_mapping(&notes, &closure.documents)?;
            Ok::<_, Error>((mapped, findings.into_summary()))
        };
        let (mapped, summary) = pool.run(remap).expect("a lenient reasoner refuses nothing");
        let Summary { input_triples, load_time, .. } = *self.summary();
        self.remapped = Some(Remapped { mapped, summary: Summary { input_triples, load_time, ..summary } });
    }

    /// The ontologies that the triples map to, as reasoning reads them.
    pub(crate) fn mapped_for_reasoning(&self) -> Vec<&surnia_owl::Ontology> {
        mapped_ontologies(&self.mapped, self.remapped.as_ref())
    }

    /// What was amiss with the input, as reasoning reads it.
    pub(crate) fn summary_for_reasoning(&self) -> &Summary {
        self.remapped.as_ref().map_or(self.summary(), |remapped| &remapped.summary)
    }

    /// All axioms and prefixes as one ontology, for the names of its entities.
    pub(crate) fn merged_for_reasoning(&self) -> surnia_owl::Ontology {
        let mut merged = surnia_owl::Ontology::default();
        let Closure { inputs, imports, .. } = &self.closure;
        let all = inputs.ontologies.iter().chain(self.mapped_for_reasoning()).chain(&imports.ontologies);
        all.for_each(|ontology| merged.merge(ontology));
        merged
    }

    /// What `materialize` infers by default, with the asserted triples among it. Annotations follow from nothing else.
    pub(crate) fn materialized(&mut self) -> Outcome {
        self.gather();
        let mut asserted = self.triples();
        self.ruled.iter().for_each(|ruled| asserted.add(&ruled.triples));
        let Self { closure: Closure { factory, .. }, reasoner, pool, .. } = self;
        let goal = Goal::default();
        let mut outcome = pool.run(|| {
            let request = Request { enough_clashes: Some(1), ..reasoner.request(&goal) };
            surnia_reasoner::materialize(factory, &asserted, request)
        });
        outcome.inferred.add(&asserted);
        outcome
    }

    /// The declarations of all documents, and the kinds that reasoning gives the entities.
    pub(crate) fn kinds_for_reasoning(&mut self) -> Graph {
        let mut kinds = self.gather().declarations();
        kinds.add(&declarations(&self.closure));
        kinds
    }

    /// What the inputs, the imports and the conclusions of the user's rules mean together.
    pub(crate) fn gather(&mut self) -> &Premise {
        self.remap();
        if self.ruled.is_none() {
            self.ruled = Some(self.apply_rules());
        }
        let Self { closure: Closure { inputs, imports, factory, .. }, mapped, remapped, premise, pool, ruled, .. } =
            self;
        premise.get_or_insert_with(|| {
            let mut all: Vec<_> = inputs.ontologies.iter().chain(&imports.ontologies).collect();
            all.extend(mapped_ontologies(mapped, remapped.as_ref()));
            all.extend(ruled.iter().map(|ruled| &ruled.axioms));
            pool.run(|| Premise::read(&all, factory))
        })
    }
}

fn mapped_ontologies<'a>(mapped: &'a [Mapped], remapped: Option<&'a Remapped>) -> Vec<&'a surnia_owl::Ontology> {
    match remapped {
        Some(remapped) => vec![&remapped.mapped.ontology],
        None => mapped.iter().map(|mapped| &mapped.ontology).collect(),
    }
}
