//! The kinds of axiom that `reason` infers, and those about classes and individuals.

use surnia_owl::{Node, Tag};
use surnia_reasoner::{Expressions, Extent, Goal, Kind, Premise, Request};
use surnia_tables::{Graph, TermId};

use crate::order::{Order, named};
use crate::{Error, Session, Subject};

/// A kind of axiom to infer, under its name in the OWL API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names are those of the command line")]
pub enum Generator {
    SubClass,
    EquivalentClass,
    DisjointClasses,
    ClassAssertion,
    PropertyAssertion,
    SubObjectProperty,
    EquivalentObjectProperty,
    InverseObjectProperties,
    ObjectPropertyCharacteristic,
    ObjectPropertyDomain,
    ObjectPropertyRange,
    SubDataProperty,
    EquivalentDataProperties,
    DataPropertyCharacteristic,
}

impl Generator {
    /// All of them.
    pub const ALL: [Self; 14] = [
        Self::SubClass,
        Self::EquivalentClass,
        Self::DisjointClasses,
        Self::ClassAssertion,
        Self::PropertyAssertion,
        Self::SubObjectProperty,
        Self::EquivalentObjectProperty,
        Self::InverseObjectProperties,
        Self::ObjectPropertyCharacteristic,
        Self::ObjectPropertyDomain,
        Self::ObjectPropertyRange,
        Self::SubDataProperty,
        Self::EquivalentDataProperties,
        Self::DataPropertyCharacteristic,
    ];
}

/// A generator's ontology: for its labels, and for its logic.
pub(super) type Context<'a> = (&'a Subject, &'a Premise);

impl Session {
    /// The entailed axioms of a kind, whether they are asserted or not. The ontology is coherent.
    pub(super) fn generate(
        &mut self,
        generator: Generator,
        subject: &Subject,
        premise: &Premise,
        classes: &Order,
        extent: Extent,
    ) -> Result<Vec<Node>, Error> {
        use Generator::*;
        let context = (subject, premise);
        match generator {
            SubClass => self.made(Tag::SubClassOf, classes.inclusions(extent)),
            EquivalentClass => self.made(Tag::EquivalentClasses, classes.equivalents()),
            DisjointClasses => self.disjoint_classes(context, classes),
            ClassAssertion => self.class_assertions(context, extent),
            PropertyAssertion => self.property_assertions(context),
            SubObjectProperty => self.subproperties(context, Tag::SubObjectPropertyOf, extent),
            SubDataProperty => self.subproperties(context, Tag::SubDataPropertyOf, Extent::Direct),
            EquivalentObjectProperty => self.equivalent_properties(context, Tag::EquivalentObjectProperties),
            EquivalentDataProperties => self.equivalent_properties(context, Tag::EquivalentDataProperties),
            InverseObjectProperties => self.inverses(context),
            ObjectPropertyCharacteristic => self.characteristics(context, Tag::ObjectProperty),
            DataPropertyCharacteristic => self.characteristics(context, Tag::DataProperty),
            ObjectPropertyDomain => self.ends(context, Tag::ObjectPropertyDomain),
            ObjectPropertyRange => self.ends(context, Tag::ObjectPropertyRange),
        }
    }

    /// An axiom for each list of arguments.
    pub(crate) fn made(
        &mut self,
        tag: Tag,
        all: impl IntoIterator<Item = impl AsRef<[Node]>>,
    ) -> Result<Vec<Node>, Error> {
        all.into_iter().map(|arguments| Ok(self.factory.make(tag, arguments.as_ref())?)).collect()
    }

    fn class_assertions(&mut self, (subject, premise): Context<'_>, extent: Extent) -> Result<Vec<Node>, Error> {
        let types = self.solve(subject, premise, |solver| solver.realize(extent))?;
        let mut untyped = &premise.signature.individuals - self.factory.dictionary.blanks();
        types.classes.values().filter(|_| extent == Extent::Direct).for_each(|members| untyped -= &**members);
        let individual = |term| Node::leaf(Tag::NamedIndividual, term);
        let typed = types.triples().map(|[member, _, class]| [Node::leaf(Tag::Class, class), individual(member)]);
        self.made(Tag::ClassAssertion, typed.chain(untyped.iter().map(|it| [Node::THING, individual(TermId(it))])))
    }

    fn property_assertions(&mut self, (subject, premise): Context<'_>) -> Result<Vec<Node>, Error> {
        let goal = Goal::Entailed([Kind::Relations, Kind::Values].into());
        let request = Request { premise: Some(premise), engine: self.engine, ..Request::new(&goal) };
        // With nothing given as asserted, the stated assertions are part of the result.
        let outcome = surnia_reasoner::materialize(&mut self.factory, &Graph::default(), request);
        if outcome.conflict.is_some() || !outcome.clashes.is_empty() {
            return Err(self.inconsistency());
        }
        self.log_gaps(subject, outcome.gaps);
        self.log.engines.extend(outcome.engines);
        Ok(self.links(premise, &outcome.inferred))
    }

    /// The property assertions between named individuals and literals that some triples stand for.
    fn links(&mut self, premise: &Premise, triples: &Graph) -> Vec<Node> {
        let mut links = Vec::new();
        for property in named(premise, Tag::ObjectProperty).chain(named(premise, Tag::DataProperty)) {
            let (tag, kind) = match property.tag() {
                Tag::ObjectProperty => (Tag::ObjectPropertyAssertion, Tag::NamedIndividual),
                _ => (Tag::DataPropertyAssertion, Tag::Literal),
            };
            for &(from, to) in triples.pairs(property.term().unwrap_or_default()) {
                let (blanks, literals) = (self.factory.dictionary.blanks(), self.factory.dictionary.literals());
                if !blanks.contains(from.0)
                    && !blanks.contains(to.0)
                    && literals.contains(to.0) == (kind == Tag::Literal)
                {
                    let arguments = [property, Node::leaf(Tag::NamedIndividual, from), Node::leaf(kind, to)];
                    links.push(self.factory.flat(tag, &arguments));
                }
            }
        }
        links
    }
}
