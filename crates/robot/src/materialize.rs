//! `materialize`: the direct superclasses, where existential restrictions count as classes.

use std::collections::BTreeSet;

use surnia_owl::{Axiom, Node, Ontology, Tag};
use surnia_reasoner::{Expressions, Extent};

use crate::{Error, ImportClosure, Reasoner, Session, axioms, structural};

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
    pub fn materialize(&mut self, closure: &mut ImportClosure, options: &Materialize) -> Result<(), Error> {
        self.reason_about(closure);
        let classes = self.coherent_hierarchy(closure, options.reasoner, &[])?;
        let mut properties = match &options.terms {
            Some(terms) => self.entities_named(&closure.merged(), terms),
            None => self.entities(Tag::ObjectProperty),
        };
        if let Some(&other) = properties.iter().find(|term| !properties.contains(&as_property(**term))) {
            self.log.warn(format!("{} is no object property, and was passed over", self.factory().text(other)));
        }
        properties.retain(|property| property.tag() == Tag::ObjectProperty);
        let mut pairs = match options.reasoner {
            Reasoner::Complete => self.with_restrictions(closure, &properties, Extent::Direct)?,
            Reasoner::Structural => {
                structural::with_restrictions(self.premise(), &properties, self.factory()).inclusions(Extent::Direct)
            }
        };
        let foreign = self.only_described_by_imports(closure);
        pairs.retain(|[class, parent]| class.tag() == Tag::Class && !foreign.contains(class) && *parent != Node::THING);
        let inferred = self.made(Tag::SubClassOf, pairs)?;
        if options.reasoner == Reasoner::Complete {
            self.compare_with_elk(closure, &inferred, "of the inferred axioms");
        }

        let mut new = Ontology::of(inferred.into_iter().map(Axiom::plain), self.factory());
        for known in closure.ontologies() {
            new.subtract(known);
        }
        if options.marks_inferences {
            let mark = axioms::inference_mark(self.factory_mut());
            new.axioms = new.axioms.iter().map(|&axiom| axioms::annotated(axiom, mark, self.factory_mut())).collect();
        }
        if options.is_new_ontology {
            closure.start_over(Ontology::default());
        }
        closure.root.merge(&new);
        if options.removes_redundant {
            let indirect = self.indirect(&closure.root, &classes);
            self.remove_entailed(closure, indirect);
        }
        Ok(())
    }

    /// The entities of the imports that no class axiom of the root is about.
    fn only_described_by_imports(&self, closure: &ImportClosure) -> BTreeSet<Node> {
        let mut foreign =
            BTreeSet::from_iter(closure.imports.iter().flat_map(|it| axioms::entities(it, self.factory())));
        for axiom in &closure.root.axioms {
            let described = match self.factory().open(axiom.body) {
                (Tag::SubClassOf | Tag::DisjointUnion, arguments) => &arguments[..1],
                (Tag::EquivalentClasses | Tag::DisjointClasses, all) => all,
                _ => &[],
            };
            for class in described {
                foreign.remove(class);
            }
        }
        foreign
    }

    /// Each named class with those strictly above it, among the named classes and the restrictions of some properties.
    ///
    /// Only a restriction that is above some named class can be a superclass of one, or stand between two.
    pub(crate) fn with_restrictions(
        &mut self,
        closure: &ImportClosure,
        properties: &[Node],
        extent: Extent,
    ) -> Result<Vec<[Node; 2]>, Error> {
        let edges = self.ask(closure, |solver| solver.edges(properties, Extent::Indirect))?.triples;
        let ends: BTreeSet<_> = edges.triples().map(|[_, property, filler]| (property, filler)).collect();
        let mut classes = self.entities(Tag::Class);
        for (property, filler) in ends {
            let arguments = [Node::leaf(Tag::ObjectProperty, property), Node::leaf(Tag::Class, filler)];
            classes.push(self.factory_mut().flat(Tag::ObjectSomeValuesFrom, &arguments));
        }
        let hierarchy = self.ask(closure, |solver| solver.order(classes))?;
        Ok(hierarchy.inclusions(extent).into_iter().filter(|[class, _]| class.tag() == Tag::Class).collect())
    }
}

fn as_property(entity: Node) -> Node {
    Node::leaf(Tag::ObjectProperty, entity.term().unwrap_or_default())
}
