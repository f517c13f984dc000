//! `reason`: checking an ontology, and asserting what it entails.

mod checks;
mod disjointness;
mod generators;
mod properties;

use std::collections::BTreeSet;

use hashbrown::HashSet;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_reasoner::{Expressions, Extent, Hierarchy};
use surnia_tables::vocabulary::{TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY};

pub use generators::Generator;
pub(crate) use properties::OBJECT_CHARACTERISTICS;

use crate::axioms;
use crate::reduce::is_indirect;
use crate::{Error, ImportClosure, Reasoner, Session, structural};

/// Which equivalences between named classes are no failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equivalences {
    /// Any.
    All,
    /// Those that one axiom states.
    Asserted,
    /// None.
    None,
}

/// Which inferred axioms are left out because they hold in every ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tautologies {
    /// None.
    Kept,
    /// Subclasses and instances of `owl:Thing`.
    Structural,
    /// All.
    All,
}

/// What the inferred axioms join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// The ontology.
    Ontology,
    /// Only its header, without the imports.
    Header,
    /// That header and the annotation assertions.
    Annotations,
}

/// The options of `reason`.
#[derive(Clone, Debug)]
pub struct Reason {
    /// What decides on entailment.
    pub reasoner: Reasoner,
    /// The kinds of axiom to infer.
    pub generators: Vec<Generator>,
    /// Whether existential restrictions are inferred as superclasses too.
    pub infers_restrictions: bool,
    /// Which superclasses, types and object superproperties.
    pub extent: Extent,
    /// The equivalences that are allowed.
    pub equivalences: Equivalences,
    /// The tautologies to leave out.
    pub tautologies: Tautologies,
    /// Where the result goes.
    pub destination: Destination,
    /// Whether inferred axioms are marked with `oboInOwl:is_inferred`.
    pub marks_inferences: bool,
    /// Whether to leave out what the ontology or an import has already, and what mentions `owl:Thing`.
    pub excludes_duplicates: bool,
    /// Whether to leave out what is only about entities that the root does not declare.
    pub excludes_external: bool,
    /// Whether to leave out what mentions `owl:Thing`.
    pub excludes_thing: bool,
    /// Whether subclass axioms without annotations go if they are not direct.
    pub removes_redundant: bool,
}

impl Session {
    /// Fails on an inconsistency, an unsatisfiable entity or a forbidden equivalence. Else adds inferred axioms.
    pub fn reason(&mut self, closure: &mut ImportClosure, options: &Reason) -> Result<(), Error> {
        self.reason_about(closure);
        let hierarchy = self.coherent_hierarchy(closure, options.reasoner, &options.generators)?;
        self.check_equivalences(closure, &hierarchy, options.equivalences)?;
        if options.reasoner == Reasoner::Structural {
            let all = self.premise().axioms.clone();
            let axioms = structural::with_told_superclasses(&all, self.factory_mut());
            self.restrict_to(axioms, self.premise().assertions.clone());
        }
        let mut inferred = Vec::new();
        for &generator in &options.generators {
            inferred.extend(self.generate(generator, closure, &hierarchy, options.extent)?);
        }
        if options.infers_restrictions {
            let pairs = self.with_restrictions(closure, &self.entities(Tag::ObjectProperty), options.extent)?;
            inferred.extend(self.made(Tag::SubClassOf, pairs.iter().filter(|pair| pair[1].tag() != Tag::Class))?);
        }
        let factory = self.factory();
        if options.excludes_external {
            let declared = closure.root.declared(factory);
            inferred.retain(|&axiom| is_about_declared(axiom, &declared, factory));
        }
        if options.excludes_thing || options.excludes_duplicates {
            inferred.retain(|&axiom| !factory.has_leaf(axiom, |leaf| leaf == Node::THING));
        }
        inferred.retain(|&axiom| tautology(axiom, factory).is_none_or(|kind| kind > options.tautologies));
        if options.reasoner == Reasoner::Complete {
            let informative =
                Vec::from_iter(inferred.iter().copied().filter(|&axiom| tautology(axiom, factory).is_none()));
            self.compare_with_elk(closure, &informative, "of the inferred axioms");
        }
        self.assert(closure, inferred, options);
        if options.removes_redundant {
            self.remove_indirect(closure, &hierarchy, options);
        }
        Ok(())
    }

    fn assert(&mut self, closure: &mut ImportClosure, inferred: Vec<Node>, options: &Reason) {
        let factory = self.factory_mut();
        if options.destination != Destination::Ontology {
            let mut kept = Ontology::default();
            if options.destination == Destination::Annotations {
                kept.annotation_assertions = closure.root.annotation_assertions.clone();
                kept.axioms.extend(closure.root.axioms.iter().filter(|it| it.body.tag() == Tag::AnnotationAssertion));
            }
            closure.start_over(kept);
        }
        let mut new = Ontology::of(inferred.into_iter().map(Axiom::plain), factory);
        if options.excludes_duplicates {
            for known in closure.ontologies() {
                new.subtract(known);
            }
        }
        if options.marks_inferences {
            closure.root.subtract(&new);
            let mark = axioms::inference_mark(factory);
            let all = new.all_axioms(factory);
            closure.root.axioms.extend(all.into_iter().map(|axiom| axioms::annotated(axiom, mark, factory)));
        } else {
            closure.root.merge(&new);
        }
    }

    /// The subclass axioms between named classes that have no annotations and are not direct.
    pub(crate) fn indirect(&self, ontology: &Ontology, hierarchy: &Hierarchy) -> HashSet<Axiom> {
        let is_named = |class: Node| class.tag() == Tag::Class;
        let indirect = ontology.axioms.iter().filter(|axiom| match self.factory().open(axiom.body) {
            (Tag::SubClassOf, &[sub, sup]) if axiom.annotations == Node::UNANNOTATED && sub != Node::THING => {
                is_named(sub) && is_named(sup) && sub != Node::NOTHING && is_indirect(hierarchy, sub, sup)
            }
            _ => false,
        });
        indirect.copied().collect()
    }

    fn remove_indirect(&mut self, closure: &mut ImportClosure, hierarchy: &Hierarchy, options: &Reason) {
        let indirect = self.indirect(&closure.root, hierarchy);
        let has_hierarchy = options.generators.contains(&Generator::SubClass);
        if has_hierarchy && options.extent == Extent::Indirect && !options.marks_inferences {
            let advice = "give --remove-redundant-subclass-axioms false to keep them";
            self.log.warn(format!("reason removes the indirect subclass axioms again, as ROBOT does; {advice}"));
        }
        // Every class now has an axiom for each direct superclass, so a path of those leads to any strict one.
        if has_hierarchy && !options.excludes_external {
            closure.root.axioms.retain(|axiom| !indirect.contains(axiom));
        } else {
            self.remove_entailed(closure, indirect);
        }
    }
}

/// Whether one of an axiom's classes is declared or, if it has none, any of its entities.
fn is_about_declared(axiom: Node, declared: &BTreeSet<Node>, factory: &Factory) -> bool {
    let has_class = factory.has_leaf(axiom, |leaf| leaf.tag() == Tag::Class);
    factory.has_leaf(axiom, |leaf| declared.contains(&leaf) && (!has_class || leaf.tag() == Tag::Class))
}

/// The least choice that leaves an axiom out. A generator gives no other tautology than these.
fn tautology(axiom: Node, factory: &Factory) -> Option<Tautologies> {
    match factory.open(axiom) {
        (Tag::SubClassOf, &[_, Node::THING]) | (Tag::ClassAssertion, &[Node::THING, _]) => {
            Some(Tautologies::Structural)
        }
        (Tag::DisjointClasses, classes) if classes.contains(&Node::NOTHING) => Some(Tautologies::All),
        (Tag::SubObjectPropertyOf | Tag::SubDataPropertyOf, [_, parent]) => {
            [TOP_OBJECT_PROPERTY, TOP_DATA_PROPERTY].contains(&parent.term()?).then_some(Tautologies::All)
        }
        _ => None,
    }
}
