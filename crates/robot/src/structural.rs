//! What `--reasoner structural` sees: the axioms that relate entities without any reasoning.

use hashbrown::HashMap;
use surnia_owl::taxonomy::{BOTTOM, TOP, Taxonomy};
use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::{Expressions, Hierarchy, Premise, with_top_and_bottom};
use surnia_tables::Lists;

use crate::Session;
use crate::axioms::conjuncts;

/// Each expression with those that the axioms put it below, directly or as operands of an intersection.
fn inclusions(axioms: &[Node], factory: &Factory) -> Vec<(Node, Node)> {
    let mut told = Vec::new();
    for &axiom in axioms {
        match factory.open(axiom) {
            (Tag::SubClassOf, &[sub, sup]) => told.push((sub, sup)),
            (Tag::EquivalentClasses, all) => {
                let (named, others) = all.split_at(all.partition_point(|class| class.tag() == Tag::Class));
                told.extend(named.iter().copied().zip(named.iter().copied().cycle().skip(1)));
                told.extend(named.iter().flat_map(|&class| others.iter().map(move |&other| (class, other))));
            }
            _ => {}
        }
    }
    let parts = |(sub, sup)| conjuncts(sup, factory).into_iter().chain([sup]).map(move |part| (sub, part));
    told.into_iter().flat_map(parts).collect()
}

impl Session {
    /// The told hierarchy of some expressions in the premise.
    pub(crate) fn told_hierarchy(&self, expressions: Vec<Node>) -> Hierarchy {
        hierarchy(expressions, &self.premise().axioms, self.factory())
    }
}

/// The told hierarchy of some expressions. Every told parent counts as a direct one.
pub(crate) fn hierarchy(expressions: impl IntoIterator<Item = Node>, axioms: &[Node], factory: &Factory) -> Hierarchy {
    let entities = with_top_and_bottom(expressions);
    let indexes: HashMap<Node, u32> = entities.iter().copied().zip(0..).collect();
    let operands = entities.iter().flat_map(|&whole| conjuncts(whole, factory).into_iter().map(move |it| (whole, it)));
    let edges = inclusions(axioms, factory).into_iter().chain(operands);
    let edges: Vec<_> = edges.filter_map(|(sub, sup)| Some((*indexes.get(&sub)?, *indexes.get(&sup)?))).collect();
    // Told cycles through the top and the bottom are an inconsistency, which this hierarchy does not look for.
    let edges: Vec<_> = edges.into_iter().filter(|&(sub, _)| sub > 1).collect();
    let mut taxonomy = Taxonomy::new(&Lists::sets(entities.len(), &edges));
    let told = edges.iter().map(|&(sub, sup)| (taxonomy.nodes[sub as usize], taxonomy.nodes[sup as usize]));
    let direct = taxonomy.parents.iter().flat_map(|(node, all)| all.iter().map(move |&parent| (node, parent)));
    let all: Vec<_> = told.filter(|&(sub, sup)| sub != sup && sub != BOTTOM && sub != TOP).chain(direct).collect();
    taxonomy.parents = Lists::sets(taxonomy.parents.len(), &all);
    Hierarchy::of(entities, taxonomy)
}

/// The told hierarchy of the named classes, and of the told restrictions of some properties to those.
pub(crate) fn with_restrictions(premise: &Premise, properties: &[Node], factory: &Factory) -> Hierarchy {
    let is_wanted = |expression: &Node| match factory.open(*expression) {
        (Tag::ObjectSomeValuesFrom, [property, filler]) => properties.contains(property) && filler.tag() == Tag::Class,
        _ => false,
    };
    let restrictions = inclusions(&premise.axioms, factory).into_iter().map(|pair| pair.1).filter(is_wanted);
    hierarchy(premise.entities(Tag::Class).into_iter().chain(restrictions), &premise.axioms, factory)
}

/// The axioms that put named entities into hierarchies, or assert something of them.
pub(crate) fn stated(axioms: &[Node], factory: &Factory) -> Vec<Node> {
    use Tag::*;
    let is_told = |axiom: &Node| {
        let is_about_names = factory.arguments(*axiom).iter().all(|part| part.tag().is_leaf());
        let is_hierarchy = matches!(
            axiom.tag(),
            SubClassOf
                | EquivalentClasses
                | SubObjectPropertyOf
                | EquivalentObjectProperties
                | InverseObjectProperties
                | SubDataPropertyOf
                | EquivalentDataProperties
        );
        let is_fact = matches!(axiom.tag(), ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion);
        is_about_names && (is_hierarchy || is_fact)
    };
    axioms.iter().copied().filter(is_told).collect()
}

/// Those axioms, with the named superclasses that definitions tell.
pub(crate) fn with_told_superclasses(all: &[Node], factory: &mut Factory) -> Vec<Node> {
    let mut axioms = stated(all, factory);
    for (sub, sup) in inclusions(all, factory) {
        if sub.tag() == Tag::Class && sup.tag() == Tag::Class {
            axioms.push(factory.flat(Tag::SubClassOf, &[sub, sup]));
        }
    }
    axioms
}
