//! `reason`: checking an ontology, and asserting what it entails.

mod checks;
mod disjointness;
mod generators;
mod properties;

use hashbrown::HashSet;
use surnia_owl::{Axiom, Factory, Node, Ontology, Tag};
use surnia_reasoner::Extent;
use surnia_tables::vocabulary::{TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY};

pub use generators::Generator;

use crate::axioms::{self, mentions, plain};
use crate::order::{Order, named};
use crate::reduce::is_indirect;
use crate::{Error, Reasoner, Session, Subject, told};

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
    pub fn reason(&mut self, subject: &mut Subject, options: &Reason) -> Result<(), Error> {
        let mut premise = self.premise(subject);
        let order = self.coherent_order(subject, &premise, options.reasoner)?;
        self.check_equivalences(subject, &premise, &order, options.equivalences)?;
        if options.reasoner == Reasoner::Structural {
            premise = told::premise(&premise, &mut self.factory);
        }
        let mut inferred = Vec::new();
        for &generator in &options.generators {
            inferred.extend(self.generate(generator, subject, &premise, &order, options.extent)?);
        }
        if options.infers_restrictions {
            let properties: Vec<_> = named(&premise, Tag::ObjectProperty).collect();
            let pairs = self.with_restrictions(subject, &premise, &properties, options.extent)?;
            inferred.extend(self.made(Tag::SubClassOf, pairs.iter().filter(|pair| pair[1].tag() != Tag::Class))?);
        }
        let declared = options.excludes_external.then(|| subject.root.declared(&self.factory));
        inferred.retain(|&axiom| {
            let has = |test: &dyn Fn(Node) -> bool| mentions(axiom, &self.factory, test);
            let is_own = declared.as_ref().is_none_or(|declared| match has(&|leaf| leaf.tag() == Tag::Class) {
                true => has(&|leaf| leaf.tag() == Tag::Class && declared.contains(&leaf)),
                false => has(&|leaf| declared.contains(&leaf)),
            });
            let is_banned = (options.excludes_thing || options.excludes_duplicates) && has(&|leaf| leaf == Node::THING);
            is_own && !is_banned && tautology(axiom, &self.factory).is_none_or(|kind| kind > options.tautologies)
        });
        if options.reasoner == Reasoner::Complete {
            let telling = inferred.iter().copied().filter(|&axiom| tautology(axiom, &self.factory).is_none());
            self.compare_with_elk(subject, &premise, &Vec::from_iter(telling), "of the inferred axioms");
        }
        self.assert(subject, inferred, options);
        if options.removes_redundant {
            self.remove_indirect(subject, &order, options);
        }
        Ok(())
    }

    fn assert(&mut self, subject: &mut Subject, inferred: Vec<Node>, options: &Reason) {
        let factory = &mut self.factory;
        if options.destination != Destination::Ontology {
            let mut kept = Ontology::default();
            if options.destination == Destination::Annotations {
                kept.annotation_assertions = subject.root.annotation_assertions.clone();
                kept.axioms.extend(subject.root.axioms.iter().filter(|it| it.body.tag() == Tag::AnnotationAssertion));
            }
            subject.start_over(kept);
        }
        let mut new = axioms::ontology(inferred.into_iter().map(plain), factory);
        if options.excludes_duplicates {
            subject.closure().for_each(|known| axioms::subtract(&mut new, known));
        }
        if options.marks_inferences {
            axioms::subtract(&mut subject.root, &new);
            let (mark, all) = (axioms::inference_mark(factory), axioms::all(&new, factory));
            subject.root.axioms.extend(all.into_iter().map(|axiom| axioms::annotated(axiom, mark, factory)));
        } else {
            subject.root.merge(&new);
        }
    }

    /// The subclass axioms between named classes that have no annotations and are not direct.
    pub(crate) fn indirect(&self, ontology: &Ontology, order: &Order) -> HashSet<Axiom> {
        let is_named = |class: Node| class.tag() == Tag::Class;
        let indirect = ontology.axioms.iter().filter(|axiom| match self.factory.open(axiom.body) {
            (Tag::SubClassOf, &[sub, sup]) if axiom.annotations == Node::UNANNOTATED && sub != Node::THING => {
                is_named(sub) && is_named(sup) && sub != Node::NOTHING && is_indirect(order, sub, sup)
            }
            _ => false,
        });
        indirect.copied().collect()
    }

    fn remove_indirect(&mut self, subject: &mut Subject, order: &Order, options: &Reason) {
        let indirect = self.indirect(&subject.root, order);
        let has_hierarchy = options.generators.contains(&Generator::SubClass);
        if has_hierarchy && options.extent == Extent::Indirect && !options.marks_inferences {
            let advice = "give --remove-redundant-subclass-axioms false to keep them";
            self.log.warn(format!("reason removes the indirect subclass axioms again, as ROBOT does; {advice}"));
        }
        // Every class now has an axiom for each direct superclass, so a path of those leads to any strict one.
        match has_hierarchy && !options.excludes_external {
            true => subject.root.axioms.retain(|axiom| !indirect.contains(axiom)),
            false => self.remove_entailed(subject, indirect),
        }
    }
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
