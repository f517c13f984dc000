//! The kinds of axiom that `reason` infers, and those about classes and individuals.

use surnia_owl::{Node, Tag};
use surnia_reasoner::{Expressions, Extent, Hierarchy};
use surnia_tables::TermId;

use crate::{Error, ImportClosure, Session};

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

impl Session {
    /// The entailed axioms of a kind, whether they are asserted or not. The ontology is coherent.
    pub(super) fn generate(
        &mut self,
        generator: Generator,
        closure: &ImportClosure,
        classes: &Hierarchy,
        extent: Extent,
    ) -> Result<Vec<Node>, Error> {
        use Generator::*;
        match generator {
            SubClass => self.made(Tag::SubClassOf, classes.inclusions(extent)),
            EquivalentClass => self.made(Tag::EquivalentClasses, classes.equivalents()),
            DisjointClasses => self.disjoint_classes(closure, classes),
            ClassAssertion => self.class_assertions(closure, extent),
            PropertyAssertion => self.property_assertions(closure),
            SubObjectProperty => self.subproperties(closure, Tag::SubObjectPropertyOf, extent),
            SubDataProperty => self.subproperties(closure, Tag::SubDataPropertyOf, Extent::Direct),
            EquivalentObjectProperty => self.equivalent_properties(closure, Tag::EquivalentObjectProperties),
            EquivalentDataProperties => self.equivalent_properties(closure, Tag::EquivalentDataProperties),
            InverseObjectProperties => self.inverses(closure),
            ObjectPropertyCharacteristic => self.characteristics(closure, Tag::ObjectProperty),
            DataPropertyCharacteristic => self.characteristics(closure, Tag::DataProperty),
            ObjectPropertyDomain => self.ends(closure, Tag::ObjectPropertyDomain),
            ObjectPropertyRange => self.ends(closure, Tag::ObjectPropertyRange),
        }
    }

    /// An axiom for each list of arguments.
    pub(crate) fn made(
        &mut self,
        tag: Tag,
        all: impl IntoIterator<Item = impl AsRef<[Node]>>,
    ) -> Result<Vec<Node>, Error> {
        all.into_iter().map(|arguments| Ok(self.factory_mut().make(tag, arguments.as_ref())?)).collect()
    }

    fn class_assertions(&mut self, closure: &ImportClosure, extent: Extent) -> Result<Vec<Node>, Error> {
        let types = self.ask(closure, |solver| solver.realize(extent))?;
        let mut things = &self.premise().signature.individuals - self.factory().dictionary.blanks();
        if extent == Extent::Direct {
            for members in types.classes.values() {
                things -= &**members;
            }
        }
        let individual = |term| Node::leaf(Tag::NamedIndividual, term);
        let typed = types.triples().map(|[member, _, class]| [Node::leaf(Tag::Class, class), individual(member)]);
        self.made(Tag::ClassAssertion, typed.chain(things.iter().map(|it| [Node::THING, individual(TermId(it))])))
    }

    /// Those between named individuals and literals.
    fn property_assertions(&mut self, closure: &ImportClosure) -> Result<Vec<Node>, Error> {
        let facts = self.ask(closure, |solver| solver.facts())?;
        let mut assertions = Vec::new();
        for (kind, tag, value_tag) in [
            (Tag::ObjectProperty, Tag::ObjectPropertyAssertion, Tag::NamedIndividual),
            (Tag::DataProperty, Tag::DataPropertyAssertion, Tag::Literal),
        ] {
            for property in self.entities(kind) {
                let factory = self.factory_mut();
                for &(from, to) in facts.pairs(property.term().unwrap_or_default()) {
                    let blanks = factory.dictionary.blanks();
                    let is_of_kind = factory.dictionary.literals().contains(to.0) == (value_tag == Tag::Literal);
                    if is_of_kind && !blanks.contains(from.0) && !blanks.contains(to.0) {
                        let arguments = [property, Node::leaf(Tag::NamedIndividual, from), Node::leaf(value_tag, to)];
                        assertions.push(factory.flat(tag, &arguments));
                    }
                }
            }
        }
        Ok(assertions)
    }
}
