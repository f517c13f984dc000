//! What `--reasoner structural` sees: the axioms that relate entities without any reasoning.

use hashbrown::HashMap;
use surnia_owl::taxonomy::{BOTTOM, TOP, Taxonomy};
use surnia_owl::{Factory, Node, Tag};
use surnia_reasoner::Expressions;
use surnia_reasoner::{Hierarchy, Premise};
use surnia_tables::Lists;

use crate::axioms::conjuncts;
use crate::order::{Order, listed, named};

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

/// The told order of some expressions. Every told parent counts as a direct one.
pub(crate) fn order(entities: Vec<Node>, axioms: &[Node], factory: &Factory) -> Order {
    let places: HashMap<Node, u32> = entities.iter().copied().zip(0..).collect();
    let operands = entities.iter().flat_map(|&whole| conjuncts(whole, factory).into_iter().map(move |it| (whole, it)));
    let edges = inclusions(axioms, factory).into_iter().chain(operands);
    let edges: Vec<_> = edges.filter_map(|(sub, sup)| Some((*places.get(&sub)?, *places.get(&sup)?))).collect();
    // Told cycles through the top and the bottom are an inconsistency, which this order does not look for.
    let edges: Vec<_> = edges.into_iter().filter(|&(sub, _)| sub > 1).collect();
    let mut taxonomy = Taxonomy::new(&Lists::sets(entities.len(), &edges));
    let told = edges.iter().map(|&(sub, sup)| (taxonomy.nodes[sub as usize], taxonomy.nodes[sup as usize]));
    let direct = taxonomy.parents.iter().flat_map(|(node, all)| all.iter().map(move |&parent| (node, parent)));
    let all: Vec<_> = told.filter(|&(sub, sup)| sub != sup && sub != BOTTOM && sub != TOP).chain(direct).collect();
    taxonomy.parents = Lists::sets(taxonomy.parents.len(), &all);
    Order::new(Hierarchy::of(entities, taxonomy))
}

/// The told order of the named classes, and of the told restrictions of some properties to those.
pub(crate) fn with_restrictions(premise: &Premise, properties: &[Node], factory: &Factory) -> Order {
    let is_wanted = |expression: &Node| match factory.open(*expression) {
        (Tag::ObjectSomeValuesFrom, [property, filler]) => properties.contains(property) && filler.tag() == Tag::Class,
        _ => false,
    };
    let restrictions = inclusions(&premise.axioms, factory).into_iter().map(|pair| pair.1).filter(is_wanted);
    order(listed(named(premise, Tag::Class).chain(restrictions)), &premise.axioms, factory)
}

/// The part of a premise that puts named entities into hierarchies, or asserts something of them.
pub(crate) fn stated(whole: &Premise, factory: &Factory) -> Premise {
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
    whole.with_axioms(whole.axioms.iter().copied().filter(is_told).collect())
}

/// That part, with the named superclasses that definitions tell.
pub(crate) fn premise(whole: &Premise, factory: &mut Factory) -> Premise {
    let mut axioms = stated(whole, factory).axioms;
    for (sub, sup) in inclusions(&whole.axioms, factory) {
        if sub.tag() == Tag::Class && sup.tag() == Tag::Class {
            axioms.push(factory.flat(Tag::SubClassOf, &[sub, sup]));
        }
    }
    whole.with_axioms(axioms)
}
