//! Which triples can come and go without changing the schema, the kind of an entity, or the profile.
//!
//! Those are the plain assertions and annotations that break no restriction of OWL 2 DL or RL. The faults of the
//! ontology then stay the same, and with them the engines that a fresh run takes and the gaps that it reports.

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_datatypes::{Datatype, Reading, read};
use surnia_owl::{Factory, Tag};
use surnia_rdf_mapping::Mapped;
use surnia_tables::text::{self, Kind};
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{Graph, Index, TermId, Terms, Triple, bitmap};

use super::Change;
use crate::{Encoding, Premise};

/// So many of a property's values are searched for one with the same datatype.
const SAMPLE: usize = 1000;
const SWRL: &str = "http://www.w3.org/2003/11/swrl";

pub(super) struct Gate {
    /// The classes, and the properties by their kind, each with whether it is declared.
    classes: HashMap<TermId, bool>,
    properties: HashMap<TermId, (Tag, bool)>,
    /// The triples that are part of something else than a plain assertion.
    rest: Graph,
    /// The terms that stand for a header, an axiom or an expression, or whose triples an annotation refers to.
    nodes: RoaringBitmap,
    /// The classes and the properties. An `owl:sameAs` between them is an axiom of the schema.
    entities: RoaringBitmap,
    /// Whether there is a key, and the rules take every individual to be named.
    has_unguarded_key: bool,
    /// Whether an axiom treats `owl:sameAs` or `owl:differentFrom` as a property, so that their triples bring a gap.
    watches_equality: bool,
}

impl Gate {
    pub fn new(asserted: &Graph, mapped: &Mapped, premise: &Premise, encoding: &Encoding, factory: &Factory) -> Self {
        let (ontology, dictionary) = (&mapped.ontology, &factory.dictionary);
        let signature = &premise.signature;
        let is_declared = |term, class| ontology.declarations.contains([term, TYPE, class]);
        let is_users = |term: &TermId| {
            text::iri(dictionary.text(*term)).is_some_and(|iri| !vocabulary::is_reserved(iri) && !iri.starts_with(SWRL))
        };

        let classes = signature
            .classes
            .iter()
            .map(TermId)
            .filter(|&it| is_users(&it) && !is_declared(it, DATATYPE) && !encoding.has_alias(it));
        let classes = classes.map(|class| (class, is_declared(class, CLASS))).chain([(THING, true)]).collect();

        let annotations = ontology.annotation_assertions.properties.keys().copied();
        let annotations = annotations.chain(asserted.members(ANNOTATION_PROPERTY)).chain(ANNOTATION_PROPERTIES);
        let mut kinds = HashMap::<TermId, Option<(Tag, bool)>>::new();
        for (tag, class, members) in [
            (Tag::ObjectProperty, OBJECT_PROPERTY, &signature.object_properties),
            (Tag::DataProperty, DATATYPE_PROPERTY, &signature.data_properties),
            (Tag::AnnotationProperty, ANNOTATION_PROPERTY, &bitmap(annotations.map(|term| term.0).collect())),
        ] {
            for property in members.iter().map(TermId) {
                let is_built_in = ANNOTATION_PROPERTIES.contains(&property);
                let is_declared = is_declared(property, class) || is_built_in && tag == Tag::AnnotationProperty;
                // The kind of an undeclared property may have been guessed from its first value.
                let fits = |pair: &(_, TermId)| dictionary.literals().contains(pair.1.0) == (tag == Tag::DataProperty);
                let is_certain =
                    is_declared || tag == Tag::AnnotationProperty || asserted.pairs(property).iter().all(fits);
                let has_one_role = !encoding.has_alias(property) && !premise.watched.contains(property.0);
                let is_plain = is_certain && has_one_role && (is_built_in || is_users(&property));
                let kind = is_plain.then_some((tag, is_declared));
                kinds.entry(property).and_modify(|known| *known = None).or_insert(kind);
            }
        }
        let entities = &signature.classes | kinds.keys().map(|property| property.0).collect::<RoaringBitmap>();
        let properties = kinds.into_iter().filter_map(|(property, kind)| Some((property, kind?))).collect();

        let mut rest = asserted.without(&ontology.assertions).without(&ontology.annotation_assertions);
        rest.classes.remove(&NAMED_INDIVIDUAL);
        rest.properties.retain(|property, _| ![SAME_AS, DIFFERENT_FROM].contains(property));
        let mut nodes = bitmap(rest.triples().flatten().map(|term| term.0).collect()) & dictionary.blanks();
        let declarations = [CLASS, DATATYPE, OBJECT_PROPERTY, DATATYPE_PROPERTY, ANNOTATION_PROPERTY];
        let is_entity = |term: &TermId| declarations.iter().any(|&class| is_declared(*term, class));
        for &class in rest.classes.keys().filter(|&&class| dictionary.kind(class) == Kind::Iri) {
            nodes.extend(rest.members(class).filter(|it| class == ONTOLOGY || !is_entity(it)).map(|term| term.0));
        }
        for (&property, pairs) in &rest.properties {
            let reifies = property == ANNOTATED_SOURCE || dictionary.text(property).ends_with("#subject>");
            nodes.extend(pairs.iter().filter(|_| reifies).map(|pair| pair.1.0));
            nodes.extend(pairs.iter().filter(|_| [IMPORTS, VERSION_IRI].contains(&property)).map(|pair| pair.0.0));
        }
        let has_key = premise.axioms.iter().any(|axiom| axiom.tag() == Tag::HasKey);
        let has_unguarded_key = has_key && encoding.key_guard.is_none();
        let watches_equality = [SAME_AS, DIFFERENT_FROM].iter().any(|word| premise.watched.contains(word.0));
        Self { classes, properties, rest, nodes, entities, has_unguarded_key, watches_equality }
    }

    pub fn admits(&self, before: &Index, change: Change<'_>) -> bool {
        let Change { terms, asserted: after, added, removed } = change;
        let is_plain = |&triple: &Triple| self.is_plain(triple, terms, [before, after]);
        added.iter().chain(removed).all(is_plain)
    }

    fn is_plain(&self, triple @ [subject, predicate, object]: Triple, terms: &Terms, states: [&Index; 2]) -> bool {
        let is_individual = |term: TermId| {
            let is_barred = match terms.kind(term) {
                Kind::Literal => true,
                Kind::Blank => self.has_unguarded_key,
                _ => text::iri(terms.text(term)).is_some_and(vocabulary::is_reserved),
            };
            !is_barred && !self.nodes.contains(term.0)
        };
        let is_named =
            |term: TermId| terms.kind(term) == Kind::Iri && is_individual(term) && !self.entities.contains(term.0);
        // An undeclared entity is in the signature only while it is in use.
        let stays = |pattern| states.iter().all(|state| state.has(pattern));
        if !is_individual(subject) || self.rest.contains(triple) {
            return false;
        }
        let (tag, is_declared) = match (predicate, object) {
            (TYPE, NAMED_INDIVIDUAL) => return is_named(subject),
            (TYPE, class) => {
                return self.classes.get(&class).is_some_and(|&is| is || stays([None, Some(TYPE), Some(class)]));
            }
            (SAME_AS | DIFFERENT_FROM, _) if self.watches_equality => return false,
            (SAME_AS | DIFFERENT_FROM, _) => return is_named(subject) && is_named(object) && subject != object,
            _ => match self.properties.get(&predicate) {
                Some(&kind) => kind,
                None => return false,
            },
        };
        let fits = match (tag, text::literal(terms.text(object))) {
            (Tag::ObjectProperty, _) => is_individual(object),
            (Tag::DataProperty, None) => false,
            (_, None) => terms.kind(object) == Kind::Iri || is_individual(object),
            (_, Some(literal)) => match read(&literal.lexical, literal.datatype, literal.language) {
                // A fresh run warns of it.
                reading if reading.is_ill_typed() => false,
                Reading::Unknown if tag == Tag::AnnotationProperty => true,
                // An unknown value bears on the choice of engines, so another must be there before and after.
                Reading::Unknown => {
                    let is_like = |[.., other]: Triple| {
                        text::literal(terms.text(other)).is_some_and(|other| other.datatype == literal.datatype)
                    };
                    let has_like =
                        |state: &&Index| state.matching([None, Some(predicate), None]).take(SAMPLE).any(is_like);
                    Datatype::from_iri(literal.datatype).is_none() && states.iter().all(has_like)
                }
                _ => !literal.datatype.ends_with("#PlainLiteral"),
            },
        };
        fits && (is_declared || stays([None, Some(predicate), None]))
    }
}
