//! Taking axioms apart, and annotating them.

use std::collections::BTreeSet;

use oxrdf::LiteralRef;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag, is_built_in};
use surnia_reasoner::Expressions;

/// The entities that an ontology declares or uses, without the built-in ones.
pub(crate) fn entities(ontology: &Ontology, factory: &Factory) -> BTreeSet<Node> {
    let mut found = hashbrown::HashSet::new();
    let mut note = |node| {
        factory.for_each_leaf(node, &mut |leaf| {
            if leaf.tag().is_entity() {
                found.insert(leaf);
            }
        });
    };
    ontology.header.annotations.iter().copied().for_each(&mut note);
    ontology.for_each(factory, |axiom| axiom.arguments.iter().copied().chain([axiom.annotations]).for_each(&mut note));
    found.into_iter().filter(|&entity| !is_built_in(entity, factory)).collect()
}

/// The operands of an intersection and of those nested in it, or else the expression itself.
pub(crate) fn conjuncts(expression: Node, factory: &Factory) -> Vec<Node> {
    match factory.open(expression) {
        (Tag::ObjectIntersectionOf, operands) => operands.iter().flat_map(|&it| conjuncts(it, factory)).collect(),
        _ => vec![expression],
    }
}

/// The annotation with a property and a value.
pub(crate) fn annotation(property: &str, value: Node, factory: &mut Factory) -> Node {
    let property = Node::leaf(Tag::AnnotationProperty, factory.iri(property));
    factory.flat(Tag::Annotation, &[property, value, Node::UNANNOTATED])
}

/// The annotation that marks an axiom as inferred.
pub(crate) fn inference_mark(factory: &mut Factory) -> Node {
    let truth = factory.literal(LiteralRef::new_simple_literal("true"));
    annotation("http://www.geneontology.org/formats/oboInOwl#is_inferred", truth, factory)
}

/// An axiom with one more annotation, which has none of its own.
pub(crate) fn annotated(axiom: Axiom, annotation: Node, factory: &mut Factory) -> Axiom {
    let all = [factory.arguments(axiom.annotations), &[annotation]].concat();
    Axiom { annotations: factory.make(Tag::Annotations, &all).unwrap_or(axiom.annotations), ..axiom }
}
