//! The order in which a justification reads as an argument.
//!
//! It starts at the subject of the goal. Below each axiom come the axioms about the entities that it brings up. Those
//! that are about no such entity follow in the order in which their conditions came up, and denials end the argument.

use hashbrown::{HashMap, HashSet};
use surnia_owl::{Factory, Node, Tag};
use surnia_profile::{Convention, Locality, Modules};

use super::{Goal, Line, leaves};

pub(super) fn lines(goal: &Goal, axioms: &[Node], factory: &Factory) -> Vec<Line> {
    let subject = |&axiom: &Node| subjects(axiom, factory).first().copied().unwrap_or(factory.arguments(axiom)[0]);
    let starts = leaves(&Vec::from_iter(goal.axioms().iter().map(subject)), factory);
    let seeds = [starts.clone(), goal.signature(factory)].concat();
    let modules = Modules::new(axioms, factory, Convention::Exact);
    let reached = [&starts, &seeds].into_iter().flat_map(|seeds| modules.extract(seeds, Locality::Bottom));
    let mut order: Vec<Node> =
        reached.map(|position| axioms[position as usize]).chain(axioms.iter().copied()).collect();

    // Without a subject, the argument starts at an individual that no link leads to.
    let links = axioms.iter().filter(|axiom| axiom.tag() == Tag::ObjectPropertyAssertion);
    let objects: HashSet<Node> = links.map(|&link| factory.arguments(link)[2]).collect();
    order.sort_by_key(|axiom| match axiom.tag() {
        tag if is_denial(tag) => 3,
        tag if tag.is_assertion() => usize::from(objects.contains(&subject(axiom))),
        _ => 2,
    });
    let mut about = HashMap::<Node, Vec<Node>>::new();
    for &axiom in &order {
        for &subject in subjects(axiom, factory) {
            about.entry(subject).or_default().push(axiom);
        }
    }

    let mut lines = Vec::new();
    let mut placed = HashSet::new();
    let mut order = order.into_iter();
    let mut stack = Vec::new();
    let mut next = None;
    let mut depth = 0;
    let mut brought_up = starts;
    loop {
        let new = brought_up.iter().filter_map(|entity| about.remove(entity)).flatten().chain(next.take());
        let new: Vec<_> = new.filter(|&axiom| placed.insert(axiom)).collect();
        stack.extend(new.into_iter().rev().map(|axiom| Line { axiom, depth }));
        if let Some(line) = stack.pop() {
            brought_up = leaves(&[line.axiom], factory);
            depth = line.depth + 1;
            lines.push(line);
        } else if let Some(axiom) = order.find(|axiom| !placed.contains(axiom)) {
            brought_up = subjects(axiom, factory).to_vec();
            next = Some(axiom);
            depth = 0;
        } else {
            return lines;
        }
    }
}

/// What an axiom is about.
fn subjects(axiom: Node, factory: &Factory) -> &[Node] {
    use Tag::*;
    let (tag, arguments) = factory.open(axiom);
    match tag {
        ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion => &arguments[1..2],
        EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties | SameIndividual => arguments,
        SubClassOf | DisjointUnion | SubObjectPropertyOf | SubDataPropertyOf | DatatypeDefinition => &arguments[..1],
        ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain | DataPropertyRange => &arguments[..1],
        _ => &[],
    }
}

fn is_denial(tag: Tag) -> bool {
    use Tag::*;
    matches!(tag, DisjointClasses | DisjointObjectProperties | DisjointDataProperties | DifferentIndividuals)
        || matches!(tag, IrreflexiveObjectProperty | AsymmetricObjectProperty)
        || matches!(tag, NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion)
}
