//! `reduce`: removing the subclass axioms that others imply.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use surnia_owl::taxonomy::{BOTTOM, TOP};
use surnia_owl::{Axiom, Node, Tag};
use surnia_reasoner::Hierarchy;
use surnia_tables::Graph;

use crate::reason::OBJECT_CHARACTERISTICS;
use crate::{Error, ImportClosure, Reasoner, Session};

/// The options of `reduce`.
#[derive(Clone, Copy, Debug)]
pub struct Reduce {
    /// What decides on subsumption.
    pub reasoner: Reasoner,
    /// Whether an axiom with annotations stays in any case.
    pub preserves_annotated: bool,
    /// Whether only axioms between named classes are looked at, but in the light of all axioms.
    pub is_for_named_classes: bool,
    /// Whether subproperties and chains count.
    pub includes_subproperties: bool,
}

/// A subclass axiom, with its subclass and its superclass.
type Inclusion = (Axiom, Node, Node);

impl Session {
    /// Removes redundant subclass axioms.
    pub fn reduce(&mut self, closure: &mut ImportClosure, options: Reduce) -> Result<(), Error> {
        let inclusions = closure.root.axioms.iter().filter_map(|&axiom| match self.factory().open(axiom.body) {
            (Tag::SubClassOf, &[sub, sup]) => Some((axiom, sub, sup)),
            _ => None,
        });
        let is_wanted = |&(_, sub, sup): &Inclusion| {
            !options.is_for_named_classes || sub.tag() == Tag::Class && sup.tag() == Tag::Class
        };
        let inclusions: Vec<Inclusion> = inclusions.filter(is_wanted).collect();
        self.reason_about(closure);
        let mut redundant: HashSet<Axiom> = if options.is_for_named_classes {
            let hierarchy = match options.reasoner {
                Reasoner::Structural => Arc::new(self.told_hierarchy(self.entities(Tag::Class))),
                Reasoner::Complete => self.ask(closure, |solver| solver.class_hierarchy())?,
            };
            inclusions.iter().filter(|it| is_indirect(&hierarchy, it.1, it.2)).map(|it| it.0).collect()
        } else {
            let axioms = self.premise().axioms.iter().copied().filter(|&axiom| can_make_redundant(axiom, options));
            self.restrict_to(axioms.collect(), Graph::default());
            let expressions = Vec::from_iter(inclusions.iter().flat_map(|&(_, sub, sup)| [sub, sup]));
            let hierarchy = match options.reasoner {
                Reasoner::Structural => self.told_hierarchy(expressions),
                Reasoner::Complete => self.ask(closure, |solver| solver.order(expressions))?,
            };
            with_nearer_parent(&inclusions, &hierarchy)
        };
        redundant.retain(|axiom| !options.preserves_annotated || axiom.annotations == Node::UNANNOTATED);
        self.remove_entailed(closure, redundant);
        Ok(())
    }
}

/// Whether an axiom can make a subclass axiom redundant. A definition cannot, or all that `relax` adds would go again.
fn can_make_redundant(axiom: Node, options: Reduce) -> bool {
    match axiom.tag() {
        Tag::SubClassOf => true,
        Tag::SubObjectPropertyOf => options.includes_subproperties,
        tag => OBJECT_CHARACTERISTICS.contains(&tag),
    }
}

/// Whether a satisfiable class has another strictly between it and a superclass, or is that superclass itself.
pub(crate) fn is_indirect(hierarchy: &Hierarchy, sub: Node, sup: Node) -> bool {
    let [below, above] = [sub, sup].map(|class| hierarchy.node(class));
    sub == sup || below != above && below != BOTTOM && !hierarchy.parents(below).contains(&above)
}

/// The axioms whose superclass is strictly above another told superclass of their subclass. For a subclass without a
/// name, any class above it that has told superclasses can stand between.
fn with_nearer_parent(inclusions: &[Inclusion], hierarchy: &Hierarchy) -> HashSet<Axiom> {
    let mut by_subclass: HashMap<Node, Vec<(Axiom, u32)>> = HashMap::new();
    for &(axiom, sub, sup) in inclusions {
        by_subclass.entry(sub).or_default().push((axiom, hierarchy.node(sup)));
    }
    let has_parents: HashSet<u32> = by_subclass.keys().map(|&sub| hierarchy.node(sub)).collect();
    let mut redundant = HashSet::new();
    for (sub, told) in by_subclass.iter().filter(|(sub, told)| told.len() > 1 || sub.tag() != Tag::Class) {
        let mut between: Vec<u32> = told.iter().map(|it| it.1).collect();
        let lowest = between.iter().copied().min().unwrap_or(TOP);
        if sub.tag() != Tag::Class {
            between.extend(hierarchy.ancestors([hierarchy.node(*sub)], lowest).intersection(&has_parents));
        }
        let is_empty = between.contains(&BOTTOM);
        let above = hierarchy.ancestors(between, lowest);
        redundant.extend(told.iter().filter(|it| above.contains(&it.1) || is_empty && it.1 != BOTTOM).map(|it| it.0));
    }
    redundant
}
