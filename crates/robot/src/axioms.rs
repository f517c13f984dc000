//! Editing an ontology, whether its axioms are in tables or not.

use std::collections::BTreeSet;

use oxrdf::LiteralRef;
use surnia_owl::{Axiom, Builder, Factory, Node, Notes, Ontology, Tag, is_built_in};
use surnia_reasoner::Expressions;

/// An axiom without annotations.
pub(crate) fn plain(body: Node) -> Axiom {
    Axiom { body, annotations: Node::UNANNOTATED }
}

/// Every axiom, those of the tables included.
pub(crate) fn all(ontology: &Ontology, factory: &mut Factory) -> Vec<Axiom> {
    let tables = Ontology {
        declarations: ontology.declarations.clone(),
        assertions: ontology.assertions.clone(),
        annotation_assertions: ontology.annotation_assertions.clone(),
        ..Ontology::default()
    };
    let mut rows = Vec::new();
    tables.for_each(factory, |row| rows.push((row.tag, row.arguments.to_vec())));
    let rows = rows.into_iter().map(|(tag, arguments)| plain(factory.flat(tag, &arguments)));
    ontology.axioms.iter().copied().chain(rows).collect()
}

/// An ontology of these axioms, without a header.
pub(crate) fn ontology(axioms: impl IntoIterator<Item = Axiom>, factory: &mut Factory) -> Ontology {
    let mut notes = Notes::default();
    let mut builder = Builder::new("", None, factory, &mut notes);
    for axiom in axioms {
        use Tag::*;
        let tag = axiom.body.tag();
        let has_table = matches!(
            tag,
            Declaration | ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion
        );
        if has_table && axiom.annotations == Node::UNANNOTATED {
            let arguments = builder.factory.arguments(axiom.body).to_vec();
            builder.add(tag, &arguments, &[]).expect("it was an axiom before");
        } else {
            builder.ontology.axioms.insert(axiom);
        }
    }
    builder.finish()
}

/// Gives an ontology other axioms. Its header and prefixes stay.
pub(crate) fn replace(target: &mut Ontology, axioms: Ontology) {
    let Ontology { header, prefixes, .. } = std::mem::take(target);
    *target = Ontology { header, prefixes, ..axioms };
}

/// Takes the axioms of `other` out of an ontology. An axiom with other annotations is another axiom.
pub(crate) fn subtract(target: &mut Ontology, other: &Ontology) {
    target.declarations = target.declarations.without(&other.declarations);
    target.assertions = target.assertions.without(&other.assertions);
    target.annotation_assertions = target.annotation_assertions.without(&other.annotation_assertions);
    target.axioms.retain(|axiom| !other.axioms.contains(axiom));
}

/// The entities that an ontology declares or uses, without the built-in ones.
pub(crate) fn entities(ontology: &Ontology, factory: &Factory) -> BTreeSet<Node> {
    let mut found = hashbrown::HashSet::new();
    let mut note = |node| factory.for_each_leaf(node, &mut |leaf| found.extend(leaf.tag().is_entity().then_some(leaf)));
    ontology.header.annotations.iter().copied().for_each(&mut note);
    ontology.for_each(factory, |axiom| axiom.arguments.iter().copied().chain([axiom.annotations]).for_each(&mut note));
    found.into_iter().filter(|&entity| !is_built_in(entity, factory)).collect()
}

/// Whether a leaf of a node passes a test.
pub(crate) fn mentions(node: Node, factory: &Factory, test: impl Fn(Node) -> bool) -> bool {
    let mut found = false;
    factory.for_each_leaf(node, &mut |leaf| found |= test(leaf));
    found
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
