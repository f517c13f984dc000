//! Which triples can come and go without changing the schema, the kind of an entity, or the profile.
//!
//! Those are the plain assertions and annotations that break no restriction of OWL 2 DL or RL. The profile violations
//! of the ontology then stay the same, and with them the engines that a fresh run takes and the gaps that it reports.

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_datatypes::{Datatype, Reading, read};
use surnia_owl::{Factory, Ontology, Tag};
use surnia_rdf_mapping::Mapped;
use surnia_tables::text::{self, Kind};
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{Dictionary, Graph, Index, Pattern, TermId, Terms, Triple, bitmap};

use super::{Change, Fallback};
use crate::{Encoding, Premise};

/// So many of a property's values are searched for one with the same datatype.
const SAMPLE: usize = 1000;
const SWRL: &str = "http://www.w3.org/2003/11/swrl";

/// A class or a property with one role.
#[derive(Clone, Copy)]
struct Entity {
    tag: Tag,
    is_declared: bool,
}

pub(super) struct Gate {
    classes: HashMap<TermId, Entity>,
    properties: HashMap<TermId, Entity>,
    /// The triples that are part of something else than a plain assertion.
    schema: Graph,
    /// The terms that stand for a header, an axiom or an expression, or whose triples an annotation refers to.
    structural: RoaringBitmap,
    /// All classes and properties. An `owl:sameAs` between them is an axiom of the schema.
    entities: RoaringBitmap,
    /// Whether there is a key, and the rules take every individual to be named.
    has_unguarded_key: bool,
    /// Whether an axiom treats `owl:sameAs` or `owl:differentFrom` as a property, so that their triples bring a gap.
    watches_equality: bool,
}

impl Gate {
    pub fn new(asserted: &Graph, mapped: &Mapped, premise: &Premise, encoding: &Encoding, factory: &Factory) -> Self {
        let ontology = &mapped.ontology;
        let dictionary = &factory.dictionary;

        let mut classes = HashMap::new();
        for class in premise.signature.classes.iter().map(TermId) {
            if is_users_iri(dictionary.text(class))
                && !is_declared(ontology, class, DATATYPE)
                && !encoding.has_alias(class)
            {
                classes.insert(class, Entity { tag: Tag::Class, is_declared: is_declared(ontology, class, CLASS) });
            }
        }
        classes.insert(THING, Entity { tag: Tag::Class, is_declared: true });
        let properties = properties(asserted, ontology, premise, encoding, dictionary);

        let mut schema = asserted.without(&ontology.assertions).without(&ontology.annotation_assertions);
        schema.classes.remove(&NAMED_INDIVIDUAL);
        schema.properties.retain(|property, _| ![SAME_AS, DIFFERENT_FROM].contains(property));
        let has_key = premise.axioms.iter().any(|axiom| axiom.tag() == Tag::HasKey);
        Self {
            classes,
            entities: &premise.signature.classes | bitmap(properties.keys().map(|property| property.0).collect()),
            properties: properties.into_iter().filter_map(|(property, entity)| Some((property, entity?))).collect(),
            structural: structural_terms(&schema, ontology, dictionary),
            schema,
            has_unguarded_key: has_key && encoding.key_guard.is_none(),
            watches_equality: [SAME_AS, DIFFERENT_FROM].iter().any(|word| premise.watched.contains(word.0)),
        }
    }

    /// Checks a change from the asserted triples `before`.
    pub fn check(&self, before: &Index, change: Change<'_>) -> Result<(), Fallback> {
        let check = Check { gate: self, terms: change.terms, states: [before, change.asserted] };
        change.added.iter().chain(change.removed).try_for_each(|&triple| check.triple(triple))
    }
}

fn is_declared(ontology: &Ontology, term: TermId, class: TermId) -> bool {
    ontology.declarations.contains([term, TYPE, class])
}

fn is_users_iri(term: &str) -> bool {
    text::iri(term).is_some_and(|iri| !vocabulary::is_reserved(iri) && !iri.starts_with(SWRL))
}

/// Every property, with its kind if it certainly has just one.
fn properties(
    asserted: &Graph,
    ontology: &Ontology,
    premise: &Premise,
    encoding: &Encoding,
    dictionary: &Dictionary,
) -> HashMap<TermId, Option<Entity>> {
    let annotations = ontology.annotation_assertions.properties.keys().copied();
    let annotations = annotations.chain(asserted.members(ANNOTATION_PROPERTY)).chain(ANNOTATION_PROPERTIES);
    let mut properties = HashMap::new();
    for (tag, class, members) in [
        (Tag::ObjectProperty, OBJECT_PROPERTY, &premise.signature.object_properties),
        (Tag::DataProperty, DATATYPE_PROPERTY, &premise.signature.data_properties),
        (Tag::AnnotationProperty, ANNOTATION_PROPERTY, &bitmap(annotations.map(|term| term.0).collect())),
    ] {
        for property in members.iter().map(TermId) {
            let is_built_in = ANNOTATION_PROPERTIES.contains(&property);
            let is_declared = is_declared(ontology, property, class) || is_built_in && tag == Tag::AnnotationProperty;
            // The kind of an undeclared property may have been guessed from its first value.
            let fits = |pair: &(_, TermId)| dictionary.literals().contains(pair.1.0) == (tag == Tag::DataProperty);
            let is_certain = is_declared || tag == Tag::AnnotationProperty || asserted.pairs(property).iter().all(fits);
            let has_one_role = !properties.contains_key(&property)
                && !encoding.has_alias(property)
                && !premise.watched.contains(property.0);
            let is_plain = is_certain && has_one_role && (is_built_in || is_users_iri(dictionary.text(property)));
            properties.insert(property, is_plain.then_some(Entity { tag, is_declared }));
        }
    }
    properties
}

fn structural_terms(schema: &Graph, ontology: &Ontology, dictionary: &Dictionary) -> RoaringBitmap {
    let mut terms = bitmap(schema.triples().flatten().map(|term| term.0).collect()) & dictionary.blanks();
    let declarations = [CLASS, DATATYPE, OBJECT_PROPERTY, DATATYPE_PROPERTY, ANNOTATION_PROPERTY];
    let is_entity = |term: TermId| declarations.iter().any(|&class| is_declared(ontology, term, class));
    for &class in schema.classes.keys().filter(|&&class| dictionary.kind(class) == Kind::Iri) {
        terms.extend(schema.members(class).filter(|&term| class == ONTOLOGY || !is_entity(term)).map(|term| term.0));
    }
    for (&property, pairs) in &schema.properties {
        let reifies = property == ANNOTATED_SOURCE || dictionary.text(property).ends_with("#subject>");
        if reifies {
            terms.extend(pairs.iter().map(|(_, object)| object.0));
        } else if property == IMPORTS || property == VERSION_IRI {
            terms.extend(pairs.iter().map(|(subject, _)| subject.0));
        }
    }
    terms
}

/// The check of one change.
struct Check<'a> {
    gate: &'a Gate,
    terms: &'a Terms,
    /// The asserted triples before and after.
    states: [&'a Index; 2],
}

impl Check<'_> {
    fn triple(&self, triple @ [subject, predicate, object]: Triple) -> Result<(), Fallback> {
        let require = |holds: bool, reason: fn(String) -> Fallback| {
            if holds { Ok(()) } else { Err(reason(self.terms.abbreviated(triple))) }
        };
        require(self.is_individual(subject) && !self.gate.schema.contains(triple), Fallback::NotAnAssertion)?;
        let (name, entity, uses) = match (predicate, object) {
            (TYPE, NAMED_INDIVIDUAL) => return require(self.is_named(subject), Fallback::NotAnAssertion),
            (SAME_AS | DIFFERENT_FROM, _) => {
                let links_individuals = self.is_named(subject) && self.is_named(object) && subject != object;
                return require(links_individuals && !self.gate.watches_equality, Fallback::NotAnAssertion);
            }
            (TYPE, class) => (class, self.gate.classes.get(&class), [None, Some(TYPE), Some(class)]),
            _ => (predicate, self.gate.properties.get(&predicate), [None, Some(predicate), None]),
        };
        let Some(entity) = entity else {
            let is_users = is_users_iri(self.terms.text(name));
            let reason = if is_users { Fallback::SignatureChanges } else { Fallback::NotAnAssertion };
            return Err(reason(self.terms.abbreviated(triple)));
        };
        require(predicate == TYPE || self.fits(object, predicate, entity.tag), Fallback::UnfitObject)?;
        // An undeclared entity is in the signature only while it is in use.
        require(entity.is_declared || self.stays_in_use(uses), Fallback::SignatureChanges)
    }

    fn is_individual(&self, term: TermId) -> bool {
        let is_allowed = match self.terms.kind(term) {
            Kind::Literal => false,
            Kind::Blank => !self.gate.has_unguarded_key,
            Kind::Iri => !text::iri(self.terms.text(term)).is_some_and(vocabulary::is_reserved),
        };
        is_allowed && !self.gate.structural.contains(term.0)
    }

    /// Whether a term is a named individual, and nothing else.
    fn is_named(&self, term: TermId) -> bool {
        self.terms.kind(term) == Kind::Iri && self.is_individual(term) && !self.gate.entities.contains(term.0)
    }

    fn stays_in_use(&self, pattern: Pattern) -> bool {
        self.states.iter().all(|state| state.has(pattern))
    }

    /// Whether a term can be the object of a property of this kind without a warning or another choice of engines.
    fn fits(&self, object: TermId, property: TermId, tag: Tag) -> bool {
        let literal = match (tag, text::literal(self.terms.text(object))) {
            (Tag::ObjectProperty, _) => return self.is_individual(object),
            (Tag::DataProperty, None) => return false,
            (_, None) => return self.terms.kind(object) == Kind::Iri || self.is_individual(object),
            (_, Some(literal)) => literal,
        };
        match read(&literal.lexical, literal.datatype, literal.language) {
            // A fresh run warns of it.
            reading if reading.is_ill_typed() => false,
            Reading::Unknown if tag == Tag::AnnotationProperty => true,
            // An unknown value bears on the choice of engines, so another must be there before and after.
            Reading::Unknown => {
                let has_same_datatype = |[.., other]: Triple| {
                    text::literal(self.terms.text(other)).is_some_and(|other| other.datatype == literal.datatype)
                };
                let has_another =
                    |state: &&Index| state.matching([None, Some(property), None]).take(SAMPLE).any(has_same_datatype);
                Datatype::from_iri(literal.datatype).is_none() && self.states.iter().all(has_another)
            }
            _ => !literal.datatype.ends_with("#PlainLiteral"),
        }
    }
}
