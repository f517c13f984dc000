//! The restrictions that depend on the hierarchy of object properties: section 11 of the Structural Specification, and
//! section 2.2.6 of the Profiles.

use hashbrown::HashSet;
use surnia_owl::{Factory, Node, Ontology, Role, RoleHierarchy, Tag};

use crate::flaw::Flaw;

pub(crate) struct Properties<'a> {
    factory: &'a Factory,
    hierarchy: RoleHierarchy,
    /// The top and the bottom property and those above them, which are not simple either.
    above_built_in: HashSet<Role>,
    /// Of the axioms that EL has, so without those about inverses.
    el_hierarchy: RoleHierarchy,
    ranges: Vec<(Role, Node)>,
}

impl<'a> Properties<'a> {
    pub fn new(ontology: &Ontology, factory: &'a Factory) -> Self {
        let bodies = ontology.axioms.iter().map(|axiom| axiom.body);
        let axioms: Vec<_> = bodies.filter(|axiom| axiom.tag().is_object_property_axiom()).collect();
        let hierarchy = RoleHierarchy::new(axioms.iter().copied(), factory);
        let is_in_el = |axiom: &Node| matches!(axiom.tag(), Tag::SubObjectPropertyOf | Tag::EquivalentObjectProperties);
        let range = |&axiom: &Node| match factory.open(axiom) {
            (Tag::ObjectPropertyRange, &[property, range]) => Some((Role::of(property, factory), range)),
            _ => None,
        };
        Self {
            factory,
            above_built_in: hierarchy.superroles([Role::TOP, Role::BOTTOM]),
            hierarchy,
            el_hierarchy: RoleHierarchy::new(axioms.iter().copied().filter(is_in_el), factory),
            ranges: axioms.iter().filter_map(range).collect(),
        }
    }

    /// The flaw of the first of some properties that must be simple and is not.
    pub fn simplicity_flaw(&self, properties: &[Node]) -> Option<Flaw> {
        const REASON: &str =
            "the property must be simple here, but it or a subproperty is transitive, implied by a chain or built in";
        let is_simple = |role| self.hierarchy.is_simple(role) && !self.above_built_in.contains(&role);
        let &property = properties.iter().find(|&&property| !is_simple(Role::of(property, self.factory)))?;
        Some(Flaw::global(property, REASON))
    }

    /// The flaw of a chain that makes the hierarchy irregular.
    pub fn regularity_flaw(&self, links: &[Node], sup: Node) -> Option<Flaw> {
        const REASON: &str = "the chain is not regular: this link depends on the property that the chain implies";
        self.hierarchy.irregular_link(links, sup, self.factory).map(|link| Flaw::global(link, REASON))
    }

    /// The flaw in EL of a chain whose last link lacks a range of the property that the chain implies.
    pub fn range_flaw(&self, links: &[Node], sup: Node) -> Option<Flaw> {
        const REASON: &str = "the property that the chain implies has this range, and the last link does not";
        let &last = links.last()?;
        if self.ranges.is_empty() || last == sup {
            return None;
        }
        let given = self.ranges_of(last);
        let missing = self.ranges_of(sup).into_iter().filter(|range| !given.contains(range));
        let range = missing.min_by_key(|&range| (range == Node::THING, range))?;
        Some(if range == Node::THING { Flaw::formal(range, REASON) } else { Flaw::new(range, REASON) })
    }

    fn ranges_of(&self, property: Node) -> HashSet<Node> {
        let above = self.el_hierarchy.superroles([Role::of(property, self.factory)]);
        self.ranges.iter().filter(|(role, _)| above.contains(role)).map(|&(_, range)| range).collect()
    }
}
