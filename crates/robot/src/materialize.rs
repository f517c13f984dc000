//! `materialize`: the direct superclasses, where existential restrictions count as classes.

use std::collections::BTreeSet;

use surnia_owl::{Node, Ontology, Tag};
use surnia_reasoner::{Expressions, Extent, Premise};

use crate::axioms::{self, plain};
use crate::order::{Order, listed, named};
use crate::{Error, Reasoner, Session, Subject, told};

/// The options of `materialize`. Its IRIs are valid.
#[derive(Clone, Debug)]
pub struct Materialize {
    /// What decides on entailment.
    pub reasoner: Reasoner,
    /// The IRIs of the properties, unless all are wanted.
    pub terms: Option<Vec<String>>,
    /// Whether the result has the new axioms only.
    pub is_new_ontology: bool,
    /// Whether they are marked with `oboInOwl:is_inferred`.
    pub marks_inferences: bool,
    /// Whether subclass axioms between named classes go if they have no annotations and are not direct.
    pub removes_redundant: bool,
}

impl Session {
    /// Fails as `reason` does. Else gives each class of the root its nearest superclasses among the named classes and
    /// the restrictions of some properties to those.
    pub fn materialize(&mut self, subject: &mut Subject, options: &Materialize) -> Result<(), Error> {
        let premise = self.premise(subject);
        let classes = self.coherent_order(subject, &premise, options.reasoner)?;
        let mut properties = match &options.terms {
            Some(terms) => self.entities_named(&subject.merged(), terms),
            None => named(&premise, Tag::ObjectProperty).collect(),
        };
        if let Some(&other) = properties.iter().find(|term| !properties.contains(&as_property(**term))) {
            self.log.warn(format!("{} is no object property, and was passed over", self.factory.text(other)));
        }
        properties.retain(|property| property.tag() == Tag::ObjectProperty);
        let mut pairs = match options.reasoner {
            Reasoner::Complete => self.with_restrictions(subject, &premise, &properties, Extent::Direct)?,
            Reasoner::Structural => {
                told::with_restrictions(&premise, &properties, &self.factory).inclusions(Extent::Direct)
            }
        };
        let foreign = self.only_described_by_imports(subject);
        pairs.retain(|[class, parent]| class.tag() == Tag::Class && !foreign.contains(class) && *parent != Node::THING);
        let inferred = self.made(Tag::SubClassOf, pairs)?;
        if options.reasoner == Reasoner::Complete {
            self.compare_with_elk(subject, &premise, &inferred, "of the inferred axioms");
        }

        let mut new = axioms::ontology(inferred.into_iter().map(plain), &mut self.factory);
        subject.closure().for_each(|known| axioms::subtract(&mut new, known));
        if options.marks_inferences {
            let mark = axioms::inference_mark(&mut self.factory);
            new.axioms = new.axioms.iter().map(|&axiom| axioms::annotated(axiom, mark, &mut self.factory)).collect();
        }
        if options.is_new_ontology {
            subject.start_over(Ontology::default());
        }
        subject.root.merge(&new);
        if options.removes_redundant {
            let indirect = self.indirect(&subject.root, &classes);
            self.remove_entailed(subject, indirect);
        }
        Ok(())
    }

    /// The entities of the imports that no class axiom of the root is about.
    fn only_described_by_imports(&self, subject: &Subject) -> BTreeSet<Node> {
        let mut foreign =
            BTreeSet::from_iter(subject.imports.iter().flat_map(|it| axioms::entities(it, &self.factory)));
        for axiom in &subject.root.axioms {
            match self.factory.open(axiom.body) {
                (Tag::SubClassOf | Tag::DisjointUnion, [class, ..]) => _ = foreign.remove(class),
                (Tag::EquivalentClasses | Tag::DisjointClasses, all) => {
                    all.iter().for_each(|it| _ = foreign.remove(it));
                }
                _ => {}
            }
        }
        foreign
    }

    /// Each named class with those strictly above it, among the named classes and the restrictions of some properties.
    ///
    /// Only a restriction that is above some named class can be a superclass of one, or stand between two.
    pub(crate) fn with_restrictions(
        &mut self,
        subject: &Subject,
        premise: &Premise,
        properties: &[Node],
        extent: Extent,
    ) -> Result<Vec<[Node; 2]>, Error> {
        let edges = self.solve(subject, premise, |solver| solver.edges(properties, Extent::Indirect))?.triples;
        let ends: BTreeSet<_> = edges.triples().map(|[_, property, filler]| (property, filler)).collect();
        let restrictions = ends.into_iter().map(|(property, filler)| {
            let arguments = [Node::leaf(Tag::ObjectProperty, property), Node::leaf(Tag::Class, filler)];
            self.factory.flat(Tag::ObjectSomeValuesFrom, &arguments)
        });
        let classes = listed(named(premise, Tag::Class).chain(restrictions));
        let order = Order::new(self.solve(subject, premise, |solver| solver.order(classes, &[]))?.0);
        Ok(order.inclusions(extent).into_iter().filter(|[class, _]| class.tag() == Tag::Class).collect())
    }
}

fn as_property(entity: Node) -> Node {
    Node::leaf(Tag::ObjectProperty, entity.term().unwrap_or_default())
}
