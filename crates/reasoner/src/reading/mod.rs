//! The one meaning that every engine gives to an input: the Direct Semantics of its axioms, with readings for what
//! people write beyond OWL 2 DL. `docs/reference/reasoning.md` lists them.
//!
//! The mapping from RDF has the readings that need the triples. Those here need only the axioms, and so hold in every
//! syntax. No engine sees anything but the resulting [`Premise`].

mod equated;
mod on_syntax;
mod outside_dl;
mod swrl;

use roaring::RoaringBitmap;
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_rdf_mapping::{Mapped, from_rdf_for_reasoning};
use surnia_tables::vocabulary::{self, ANNOTATION_PROPERTIES, ANNOTATION_PROPERTY};
use surnia_tables::{Dictionary, Graph, Pair, TermId, text};

use crate::Premise;
use crate::premise::Annotations;

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

/// An axiom that was read in a way that the user may not expect. It leaves no gap.
#[derive(Clone, Copy, Debug)]
pub struct Remark {
    /// How it was read.
    pub reading: &'static str,
    /// The axiom.
    pub axiom: Node,
}

/// What the readings need to know of the annotations.
#[derive(Default)]
struct Annotating {
    /// The annotation properties, declared or in use.
    properties: RoaringBitmap,
    /// Those that have an assertion.
    in_use: RoaringBitmap,
    /// As [`Annotations::inclusions`].
    inclusions: Vec<Pair>,
}

impl Premise {
    /// What some ontologies mean together.
    pub fn read(ontologies: &[&Ontology], factory: &mut Factory) -> Self {
        let mut premise = Self::of(ontologies.iter().copied(), factory);
        let mut annotating = Annotating::of(ontologies, factory);
        swrl::leave_out_idle_rules(&mut premise, ontologies, factory);
        equated::add_equivalences(&mut premise, &mut annotating, factory);
        outside_dl::turn_definitions_round(&mut premise, factory);
        outside_dl::weaken_inverse_functional_data_properties(&mut premise, factory);
        on_syntax::note_axioms_on_syntax(&mut premise, &annotating, factory);
        on_syntax::note_axioms_on_characteristics(&mut premise, factory);
        let dictionary = &factory.dictionary;
        premise.annotation_inclusions = annotating.inclusions;
        premise.annotation_inclusions.retain(|&(sub, sup)| links_data(sub, dictionary) && links_data(sup, dictionary));
        premise
    }

    /// What some triples mean, with their annotations, and the ontology that they map to.
    pub fn of_triples(triples: &Graph, factory: &mut Factory, notes: &mut Notes) -> (Self, Mapped) {
        let mapped = from_rdf_for_reasoning(triples, &Graph::default(), factory, notes);
        let mut premise = Self::read(&[&mapped.ontology], factory);
        premise.add_annotations(triples, factory);
        (premise, mapped)
    }

    /// Takes the annotations from the triples that it was read from, unless it has them.
    pub(crate) fn add_annotations(&mut self, triples: &Graph, factory: &Factory) {
        if self.annotations.is_some() {
            return;
        }
        let annotated_rows: Graph = self.axioms.iter().filter_map(|&axiom| factory.row(axiom)).collect();
        let mut data = Graph { properties: triples.properties.clone(), ..Graph::default() };
        data.properties.retain(|&predicate, _| links_data(predicate, &factory.dictionary));
        let declared = triples.members(ANNOTATION_PROPERTY).chain(ANNOTATION_PROPERTIES);
        self.annotations = Some(Annotations {
            assertions: data.without(&self.assertions).without(&annotated_rows),
            inclusions: self.annotation_inclusions.clone(),
            declared: declared.map(|property| property.0).collect(),
        });
        // The premises that were derived from this one lack them.
        self.forget_closures();
    }
}

/// Whether the triples of a predicate are data, and no part of the syntax of RDF, OWL or SWRL.
pub(crate) fn links_data(predicate: TermId, dictionary: &Dictionary) -> bool {
    text::iri(dictionary.text(predicate)).is_some_and(|iri| !vocabulary::is_syntax(iri) && !iri.starts_with(SWRL))
}

/// Each named logical property with those that an axiom puts right above it.
pub(crate) fn told_inclusions(axioms: &[Node], factory: &Factory) -> Vec<Pair> {
    use Tag::*;
    let mut inclusions = Vec::new();
    for &axiom in axioms {
        let names = || Vec::from_iter(factory.arguments(axiom).iter().filter_map(|property| property.term()));
        match axiom.tag() {
            SubObjectPropertyOf | SubDataPropertyOf => {
                if let [sub, sup] = names()[..] {
                    inclusions.push((sub, sup));
                }
            }
            EquivalentObjectProperties | EquivalentDataProperties => {
                inclusions.extend(names().windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]));
            }
            _ => {}
        }
    }
    inclusions
}

impl Annotating {
    fn of(ontologies: &[&Ontology], factory: &Factory) -> Self {
        let mut found = Self::default();
        found.properties.extend(ANNOTATION_PROPERTIES.map(|property| property.0));
        for ontology in ontologies {
            found.properties.extend(ontology.declarations.members(ANNOTATION_PROPERTY).map(|property| property.0));
            found.in_use.extend(ontology.annotation_assertions.properties.keys().map(|property| property.0));
            for axiom in &ontology.axioms {
                let name = |position: usize| factory.arguments(axiom.body)[position].term().unwrap_or_default();
                match axiom.body.tag() {
                    Tag::AnnotationAssertion => {
                        found.in_use.insert(name(0).0);
                    }
                    Tag::SubAnnotationPropertyOf => found.inclusions.push((name(0), name(1))),
                    _ => {}
                }
            }
        }
        found.properties |= &found.in_use;
        found.properties.extend(found.inclusions.iter().flat_map(|(sub, sup)| [sub.0, sup.0]));
        found
    }
}
