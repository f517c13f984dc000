//! The axioms behind a broken global restriction.

use std::collections::VecDeque;

use hashbrown::HashMap;
use surnia_owl::{Factory, Node, Role, RoleHierarchy, RoleInclusion, Tag};

/// How the object properties depend on each other.
pub struct Dependencies<'a> {
    factory: &'a Factory,
    hierarchy: RoleHierarchy,
    /// The inclusions by the named property above.
    below: HashMap<Node, Vec<RoleInclusion>>,
    /// The first axiom that makes each property composite.
    composite: HashMap<Node, Node>,
}

/// How an axiom breaks a global restriction of OWL 2 DL.
pub struct Breach {
    /// The property at fault.
    pub property: Node,
    /// Whether it is a link that depends on what its chain implies. Otherwise it must be simple, and is not.
    pub is_irregular: bool,
    /// The other axioms that make it so.
    pub causes: Vec<Node>,
}

impl<'a> Dependencies<'a> {
    /// Reads the axioms about object properties.
    pub fn new(axioms: &[Node], factory: &'a Factory) -> Self {
        let hierarchy = RoleHierarchy::new(axioms.iter().copied(), factory);
        let mut below = HashMap::<_, Vec<_>>::new();
        for &inclusion in hierarchy.inclusions() {
            below.entry(inclusion.sup.property).or_default().push(inclusion);
        }
        let composite = hierarchy.composite().iter().rev().copied().collect();
        Self { factory, hierarchy, below, composite }
    }

    /// How an axiom breaks a restriction on the hierarchy of properties, if it does.
    pub fn breach(&self, axiom: Node) -> Option<Breach> {
        if self.composite.is_empty() {
            return None;
        }
        self.simplicity_breach(axiom).or_else(|| self.regularity_breach(axiom))
    }

    /// A property that must be simple in a node and is not, with the axioms that lead from a chain up to it.
    fn simplicity_breach(&self, node: Node) -> Option<Breach> {
        use Tag::*;
        let (tag, arguments) = self.factory.open(node);
        let restricted = match tag {
            // These say what `some` and `only` do, which any property can have.
            ObjectMinCardinality if arguments[0].as_number() <= Some(1) => &[],
            ObjectMaxCardinality | ObjectExactCardinality if arguments[0].as_number() == Some(0) => &[],
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => &arguments[1..2],
            ObjectHasSelf | FunctionalObjectProperty | InverseFunctionalObjectProperty => arguments,
            IrreflexiveObjectProperty | AsymmetricObjectProperty | DisjointObjectProperties => arguments,
            _ => &[],
        };
        let is_simple = |property| self.hierarchy.is_simple(Role::of(property, self.factory));
        let Some(&property) = restricted.iter().find(|&&property| !is_simple(property)) else {
            return arguments
                .iter()
                .filter(|part| !part.tag().is_leaf())
                .find_map(|&part| self.simplicity_breach(part));
        };
        let is_composite = |property| self.composite.contains_key(&property);
        let (end, mut causes) = self.path(property, |inclusion| !inclusion.is_chain_link, is_composite)?;
        causes.insert(0, self.composite[&end]);
        Some(Breach { property, is_irregular: false, causes })
    }

    /// A link of a chain that depends on the property which the chain implies, with the axioms that make it so.
    fn regularity_breach(&self, axiom: Node) -> Option<Breach> {
        let (Tag::SubObjectPropertyOf, &[chain, sup]) = self.factory.open(axiom) else { return None };
        if chain.tag() != Tag::ObjectPropertyChain {
            return None;
        }
        let link = self.hierarchy.irregular_link(self.factory.arguments(chain), sup, self.factory)?;
        let (_, causes) = self.path(link, |_| true, |end| end == Role::of(sup, self.factory).property)?;
        Some(Breach { property: link, is_irregular: true, causes })
    }

    /// The nearest end below a property, and the axioms on the way up from it, by a breadth-first search.
    fn path(
        &self,
        start: Node,
        follows: impl Fn(&RoleInclusion) -> bool,
        is_end: impl Fn(Node) -> bool,
    ) -> Option<(Node, Vec<Node>)> {
        let start = Role::of(start, self.factory).property;
        let mut reached_by: HashMap<Node, Option<RoleInclusion>> = HashMap::from([(start, None)]);
        let mut todo = VecDeque::from([start]);
        while let Some(property) = todo.pop_front() {
            if is_end(property) {
                let steps = std::iter::successors(reached_by[&property], |step| reached_by[&step.sup.property]);
                return Some((property, steps.map(|step| step.axiom).collect()));
            }
            for inclusion in self.below.get(&property).into_iter().flatten() {
                if follows(inclusion) && !reached_by.contains_key(&inclusion.sub.property) {
                    reached_by.insert(inclusion.sub.property, Some(*inclusion));
                    todo.push_back(inclusion.sub.property);
                }
            }
        }
        None
    }
}
