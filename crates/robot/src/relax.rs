//! `relax`: the plain subclass axioms that definitions imply.

use surnia_owl::{Axiom, Factory, Malformed, Node, Tag};

use crate::axioms::conjuncts;
use crate::{Error, ImportClosure, Session};

/// The options of `relax`.
#[derive(Clone, Copy, Debug)]
pub struct Relax {
    /// Whether only restrictions of a named property to a named class are added.
    pub is_for_obo: bool,
    /// Whether an equivalence between named classes gives nothing.
    pub excludes_named_classes: bool,
    /// Whether the superclass of a subclass axiom is taken apart too.
    pub includes_subclass_axioms: bool,
}

impl Session {
    /// Adds a subclass axiom for each named class and each existential restriction in a definition.
    pub fn relax(&mut self, closure: &mut ImportClosure, options: Relax) -> Result<(), Error> {
        let factory = self.factory_mut();
        let mut told = Vec::new();
        let is_named = |class: &Node| class.tag() == Tag::Class;
        for axiom in &closure.root.axioms {
            match factory.open(axiom.body) {
                (Tag::EquivalentClasses, operands) => {
                    let others = operands.iter().filter(|other| !(options.excludes_named_classes && is_named(other)));
                    let others: Vec<_> = others.copied().collect();
                    for &class in operands.iter().filter(|class| is_named(class)) {
                        told.extend(others.iter().filter(|&&other| other != class).map(|&other| (class, other)));
                    }
                }
                (Tag::SubClassOf, &[class, other])
                    if options.includes_subclass_axioms && is_named(&class) && !is_named(&other) =>
                {
                    told.push((class, other));
                }
                _ => {}
            }
        }
        for (class, expression) in told {
            for conjunct in conjuncts(expression, factory) {
                let Some(parent) = relaxed(conjunct, factory)? else { continue };
                if !options.is_for_obo || factory.arguments(parent).iter().all(|part| part.tag().is_leaf()) {
                    closure.root.axioms.insert(Axiom::plain(factory.make(Tag::SubClassOf, &[class, parent])?));
                }
            }
        }
        Ok(())
    }
}

/// The named class or the existential restriction that an expression is below by its form. "At most" has none.
fn relaxed(expression: Node, factory: &mut Factory) -> Result<Option<Node>, Malformed> {
    match factory.open(expression) {
        (Tag::Class | Tag::ObjectSomeValuesFrom, _) => Ok(Some(expression)),
        (Tag::ObjectMinCardinality | Tag::ObjectExactCardinality, [count, property, filler @ ..])
            if *count != Node::number(0) =>
        {
            let arguments = [*property, filler.first().copied().unwrap_or(Node::THING)];
            factory.make(Tag::ObjectSomeValuesFrom, &arguments).map(Some)
        }
        _ => Ok(None),
    }
}
