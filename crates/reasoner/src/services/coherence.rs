//! The unsatisfiable classes and properties, and which of them cause the others.

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Tag};
use surnia_tables::{Lists, components};

use crate::expressions::Expressions;
use crate::routing::Ask;
use crate::{Inconsistent, Solver};

/// A class without instances, or a property without links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Empty {
    /// The class or the property.
    pub entity: Node,
    /// Another empty entity that it is told to need, unless it is a root.
    pub cause: Option<Node>,
}

impl Solver<'_> {
    /// Settles consistency and nothing else.
    pub fn check_consistency(&mut self) -> Result<(), Inconsistent> {
        self.solve(Ask::default()).map(drop)
    }

    /// The unsatisfiable classes and properties, with the roots first.
    pub fn unsatisfiable(&mut self) -> Result<Vec<Empty>, Inconsistent> {
        let entities =
            [Tag::Class, Tag::ObjectProperty, Tag::DataProperty].map(|kind| self.premise.entities(kind)).concat();
        let class = |&entity: &Node| if entity.tag() == Tag::Class { entity } else { self.factory.any(entity) };
        let questions: Vec<_> = entities.iter().map(class).map(|class| (class, Node::NOTHING)).collect();
        let holds = self.subsumptions(&questions)?;
        let empty =
            Vec::from_iter(entities.into_iter().zip(holds).filter(|&(_, holds)| holds).map(|(entity, _)| entity));
        Ok(with_causes(&empty, &self.premise.axioms, self.factory))
    }
}

/// Tells root from derived unsatisfiable entities, by the dependencies that the axioms tell. The roots come first.
///
/// An entity is derived if it needs an empty one that does not need it in turn, or is in a cycle with one that does.
pub fn with_causes(empty: &[Node], axioms: &[Node], factory: &Factory) -> Vec<Empty> {
    if empty.is_empty() {
        return Vec::new();
    }
    let indexes: HashMap<Node, u32> = empty.iter().copied().zip(0..).collect();
    let mut edges = Vec::new();
    for &axiom in axioms {
        dependencies(axiom, factory, &mut |entity, expression| {
            if let Some(&from) = indexes.get(&entity) {
                needs(expression, factory, &mut |needed| edges.extend(indexes.get(&needed).map(|&to| (from, to))));
            }
        });
    }
    let edges = Lists::sets(empty.len(), &edges);
    let component = components(empty.len(), |index| edges[index].iter().copied());
    let mut causes = vec![None; empty.len()];
    for (index, needed) in edges.iter() {
        let own = component[index as usize];
        let cause = needed.iter().find(|&&other| component[other as usize] != own);
        causes[own as usize] = causes[own as usize].or(cause.map(|&other| empty[other as usize]));
    }
    let all = empty.iter().zip(&component).map(|(&entity, &own)| (own, Empty { entity, cause: causes[own as usize] }));
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|(own, it)| it.cause.map(|_| *own));
    all.into_iter().map(|(_, it)| it).collect()
}

/// Shows `visit` each node that an axiom makes empty if another is, with that other.
fn dependencies(axiom: Node, factory: &Factory, visit: &mut impl FnMut(Node, Node)) {
    use Tag::*;
    match factory.open(axiom) {
        (SubClassOf | SubObjectPropertyOf | SubDataPropertyOf, &[entity, other])
        | (ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain, &[entity, other]) => visit(entity, other),
        (EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties | InverseObjectProperties, all) => {
            let named = all.iter().find(|it| it.tag().is_leaf());
            for (&named, &other) in named.into_iter().cycle().zip(all) {
                visit(named, other);
                visit(other, named);
            }
        }
        (DisjointUnion, [whole, parts @ ..]) => {
            for &part in parts {
                visit(part, *whole);
            }
        }
        _ => {}
    }
}

/// Shows `visit` the entities without which an expression is empty.
fn needs(expression: Node, factory: &Factory, visit: &mut impl FnMut(Node)) {
    use Tag::*;
    let (tag, parts) = factory.open(expression);
    match tag {
        Class | ObjectProperty | DataProperty => return visit(expression),
        ObjectIntersectionOf | ObjectSomeValuesFrom | ObjectHasValue | ObjectHasSelf | ObjectInverseOf => {}
        DataSomeValuesFrom | DataHasValue => {}
        ObjectMinCardinality | ObjectExactCardinality | DataMinCardinality | DataExactCardinality
            if parts[0] != Node::number(0) => {}
        _ => return,
    }
    for &part in parts {
        needs(part, factory, visit);
    }
}
