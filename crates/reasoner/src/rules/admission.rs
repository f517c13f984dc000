//! Which conclusions the last closure can be resumed with, in place of a new materialization.
//!
//! The result is the same if the conclusions change nothing but the input of the built-in rules:
//!
//! 1. They map to plain assertions or annotations, and change the kind of no entity. So the axioms stay the same.
//! 2. Their individuals are named and known, and their literals have known values. So the profile stays the same, and
//!    with it the engines and the gaps.
//! 3. The hierarchies stay the same. Annotations never change them, and consistent assertions only through a nominal or
//!    the top property. A new class has no superclass unless one is equivalent to `owl:Thing`.
//! 4. The other engines find nothing new about individuals. If the rules alone took those, none is asked. Otherwise
//!    the assertions must be of classes and properties that no axiom has. Any model then stays one with just those
//!    added. So all that follows is their copies for equal individuals, unless an equality holds only by cases, which
//!    takes an ontology that is not Horn and can equate.
//!
//! The caller checks that the resumed closure has no clash.

use std::cell::OnceCell;
use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_datatypes::{DatatypeMap, Reading};
use surnia_owl::Factory;
use surnia_tables::values::with_reading;
use surnia_tables::vocabulary::{self, *};
use surnia_tables::{Dictionary, Graph, Pair, TermId, pairs, text};

use crate::closure::Resumable;
use crate::reading::links_data;
use crate::swrl::Shape;
use crate::{Engine, Goal, Kind, Outcome, Premise, Puns, Request};

/// Why some conclusions need a new materialization.
pub(super) type Refusal = &'static str;

/// The names that some admitted conclusions bring.
#[derive(Clone, Default)]
pub(super) struct NewNames {
    pub classes: RoaringBitmap,
    /// No axiom has them, so they are annotation properties.
    pub properties: RoaringBitmap,
}

/// What is known of the last materialization.
#[derive(Clone)]
pub(super) struct Admission {
    premise: Arc<Premise>,
    /// The names that have been admitted since.
    admitted: NewNames,
    /// The names in the axioms.
    in_axioms: OnceCell<RoaringBitmap>,
    has_equality_by_cases: OnceCell<bool>,
}

/// Some conclusions, and what they are added to.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub conclusions: &'a Graph,
    /// The asserted triples and the earlier conclusions.
    pub before: &'a Graph,
    /// Their materialization.
    pub outcome: &'a Outcome,
    pub closure: &'a Resumable,
    pub request: Request<'a>,
}

impl Admission {
    pub fn new(premise: Arc<Premise>) -> Self {
        Self {
            premise,
            admitted: NewNames::default(),
            in_axioms: OnceCell::new(),
            has_equality_by_cases: OnceCell::new(),
        }
    }

    /// Admits all conclusions of a batch or none.
    pub fn admit(&mut self, batch: Batch<'_>, factory: &Factory) -> Result<NewNames, Refusal> {
        let dictionary = &factory.dictionary;
        let mut new = NewNames::default();
        // The classes and the logical properties that get assertions.
        let mut logical = RoaringBitmap::new();
        for (&class, members) in &batch.conclusions.classes {
            if !is_users_name(class, dictionary) || batch.closure.encoding.has_alias(class) {
                return Err("a class is a word of RDF or OWL, or has another role");
            }
            if !self.premise.signature.classes.contains(class.0) && !self.admitted.classes.contains(class.0) {
                new.classes.insert(class.0);
            }
            self.check_individuals(members.iter().map(TermId), dictionary)?;
            logical.insert(class.0);
        }
        let annotating = self.premise.annotations.as_ref().map(|it| it.properties()).unwrap_or_default();
        for (&property, pairs) in &batch.conclusions.properties {
            let signature = &self.premise.signature;
            let is_equality = [SAME_AS, DIFFERENT_FROM].contains(&property);
            if self.premise.watched.contains(property.0) || batch.closure.encoding.has_alias(property) {
                return Err("a property has several roles, or a reading depends on it");
            }
            if is_equality
                || signature.object_properties.contains(property.0)
                || signature.data_properties.contains(property.0)
            {
                if annotating.contains(property.0) {
                    return Err("a property has several roles, or a reading depends on it");
                }
                self.check_assertions(property, pairs, batch, dictionary)?;
                logical.insert(property.0);
                continue;
            }
            let is_known = annotating.contains(property.0) || self.admitted.properties.contains(property.0);
            if !links_data(property, dictionary) || !is_known && !is_users_name(property, dictionary) {
                return Err("a conclusion is an axiom");
            }
            if pairs.iter().any(|(s, o)| dictionary.blanks().contains(s.0) || dictionary.blanks().contains(o.0)) {
                return Err("an annotation has a blank node");
            }
            if !is_known {
                new.properties.insert(property.0);
            }
        }
        check_new_names(&new, batch)?;
        if !logical.is_empty() {
            self.check_other_engines(&logical, batch, factory)?;
        }
        self.admitted.classes |= &new.classes;
        self.admitted.properties |= &new.properties;
        Ok(new)
    }

    fn check_individuals(
        &self,
        mut terms: impl Iterator<Item = TermId>,
        dictionary: &Dictionary,
    ) -> Result<(), Refusal> {
        if terms.all(|term| self.premise.signature.individuals.contains(term.0) && is_users_name(term, dictionary)) {
            Ok(())
        } else {
            Err("an individual is new or anonymous")
        }
    }

    /// Checks the assertions of a logical property, or the equalities or differences.
    fn check_assertions(
        &self,
        property: TermId,
        pairs: &[Pair],
        batch: Batch<'_>,
        dictionary: &Dictionary,
    ) -> Result<(), Refusal> {
        let is_data = self.premise.signature.data_properties.contains(property.0);
        if [SAME_AS, DIFFERENT_FROM].contains(&property) {
            // A stated equality between puns is an equivalence too. With shared puns, the closure shows each such one.
            if batch.closure.encoding.puns == Puns::Apart {
                return Err("an equality may concern a class or a property");
            }
        } else {
            let declaration = [property, TYPE, if is_data { DATATYPE_PROPERTY } else { OBJECT_PROPERTY }];
            let has_kind = batch.before.contains(declaration) || !batch.before.pairs(property).is_empty();
            if !has_kind || !is_users_name(property, dictionary) {
                return Err("the kind of a property may change");
            }
        }
        self.check_individuals(pairs.iter().map(|pair| pair.0), dictionary)?;
        if !is_data {
            return self.check_individuals(pairs.iter().map(|pair| pair.1), dictionary);
        }
        let has_value = |literal: &str| {
            let is_valued = |reading: Reading<'_>| matches!(reading, Reading::Value(_)) && !reading.is_ill_typed();
            with_reading(DatatypeMap::Full, literal, is_valued) && !literal.ends_with("#PlainLiteral>")
        };
        if pairs.iter().all(|pair| has_value(dictionary.text(pair.1))) { Ok(()) } else { Err("a value is not known") }
    }

    /// Checks that assertions of some classes and properties change no answer of the engines for axioms.
    fn check_other_engines(&self, names: &RoaringBitmap, batch: Batch<'_>, factory: &Factory) -> Result<(), Refusal> {
        let request = batch.request;
        if request.engine == Some(Engine::Rl) {
            return Ok(());
        }
        let premise = &*self.premise;
        if (wants(request, Kind::Classes) || wants(request, Kind::Properties)) && premise.usage(factory).is_global {
            return Err("through a nominal, assertions can change the hierarchies");
        }
        if !batch.closure.has_seeds() {
            return Ok(());
        }
        let in_axioms = self.in_axioms.get_or_init(|| {
            let mut names = vec![SAME_AS.0, DIFFERENT_FROM.0];
            for &axiom in &premise.axioms {
                factory.for_each_leaf(axiom, &mut |leaf| names.extend(leaf.term().map(|name| name.0)));
            }
            surnia_tables::bitmap(names)
        });
        if !names.is_disjoint(in_axioms) {
            return Err("the ontology is outside OWL 2 RL, and its axioms read a conclusion");
        }
        let by_cases = self.has_equality_by_cases.get_or_init(|| {
            let shape = Shape::of(&premise.axioms, factory);
            shape.moves_values && !shape.is_horn()
        });
        if *by_cases { Err("individuals may be equal by cases") } else { Ok(()) }
    }
}

/// Checks that the new names have no other use, which could give them a kind, and that the hierarchy ignores them.
fn check_new_names(new: &NewNames, batch: Batch<'_>) -> Result<(), Refusal> {
    let names = &new.classes | &new.properties;
    if names.is_empty() {
        return Ok(());
    }
    if !new.classes.is_disjoint(&new.properties) || batch.before.triples().flatten().any(|it| names.contains(it.0)) {
        return Err("a new class or property has another use");
    }
    let is_above_thing = |graph: &Graph| {
        [SUB_CLASS_OF, EQUIVALENT_CLASS].iter().any(|&it| !pairs::starting_with(graph.pairs(it), THING).is_empty())
    };
    if !new.classes.is_empty() && (is_above_thing(batch.before) || is_above_thing(&batch.outcome.inferred)) {
        return Err("a new class has superclasses");
    }
    Ok(())
}

fn wants(request: Request<'_>, kind: Kind) -> bool {
    matches!(request.goal, Goal::Entailed(kinds) if kinds.contains(&kind))
}

/// Whether a term is an IRI outside the vocabularies of RDF, OWL and SWRL.
fn is_users_name(term: TermId, dictionary: &Dictionary) -> bool {
    text::iri(dictionary.text(term))
        .is_some_and(|iri| !vocabulary::is_reserved(iri) && !iri.starts_with("http://www.w3.org/2003/11/swrl"))
}
