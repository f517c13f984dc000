//! The told hierarchy of the properties, as in section 11.1 of the Structural Specification.

use foldhash::fast::RandomState;
use hashbrown::HashSet;
use indexmap::IndexSet;
use surnia_tables::vocabulary::{BOTTOM_OBJECT_PROPERTY, TOP_OBJECT_PROPERTY};
use surnia_tables::{Lists, components, reachable};

use crate::{Factory, Node, Tag};

/// An object or data property, or the inverse of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Role {
    /// The named property.
    pub property: Node,
    /// Whether the role is its inverse.
    pub is_inverse: bool,
}

impl Role {
    /// `owl:topObjectProperty`
    pub const TOP: Self = Self::named(Node::leaf(Tag::ObjectProperty, TOP_OBJECT_PROPERTY));
    /// `owl:bottomObjectProperty`
    pub const BOTTOM: Self = Self::named(Node::leaf(Tag::ObjectProperty, BOTTOM_OBJECT_PROPERTY));

    /// The role of a named property.
    pub const fn named(property: Node) -> Self {
        Self { property, is_inverse: false }
    }

    /// The role of a property expression.
    pub fn of(expression: Node, factory: &Factory) -> Self {
        match factory.arguments(expression) {
            &[property] => Self::named(property).inverse(),
            _ => Self::named(expression),
        }
    }

    /// The role with the same links, reversed.
    pub fn inverse(self) -> Self {
        Self { is_inverse: !self.is_inverse, ..self }
    }
}

/// What an axiom says about two roles.
#[derive(Clone, Copy, Debug)]
pub struct RoleInclusion {
    /// The subrole, or a link of the chain.
    pub sub: Role,
    /// The superrole.
    pub sup: Role,
    /// Whether `sub` implies `sup` only as a part of a chain.
    pub is_chain_link: bool,
    /// The axiom.
    pub axiom: Node,
}

/// How the properties of some axioms depend on each other. Any other property is simple, and below itself alone.
pub struct RoleHierarchy {
    properties: IndexSet<Node, RandomState>,
    inclusions: Vec<RoleInclusion>,
    composite: Vec<(Node, Node)>,
    /// The direct superroles. The property with the index `i` has the vertex `2i`, and its inverse `2i + 1`.
    above: Lists<u32>,
    non_simple: HashSet<Role>,
    /// For each property, its strongly connected component under the inclusions and the order that chains need.
    components: Vec<u32>,
}

impl RoleHierarchy {
    /// Reads the inclusions, equivalences, inverses, symmetries, chains and transitivities among some axioms.
    pub fn new(axioms: impl IntoIterator<Item = Node>, factory: &Factory) -> Self {
        let mut hierarchy = Self {
            properties: [Role::TOP.property, Role::BOTTOM.property].into_iter().collect(),
            inclusions: Vec::new(),
            composite: Vec::new(),
            above: Lists::default(),
            non_simple: HashSet::new(),
            components: Vec::new(),
        };
        let mut order = Vec::new();
        for axiom in axioms {
            hierarchy.read(axiom, factory, &mut order);
        }
        // The top and the bottom are their own inverses.
        let mut edges = vec![(0, 1), (1, 0), (2, 3), (3, 2)];
        for RoleInclusion { sub, sup, .. } in hierarchy.inclusions.iter().filter(|it| !it.is_chain_link) {
            let [sub, sup] = [*sub, *sup].map(|role| hierarchy.vertex(role).expect("it was added"));
            edges.extend([(sub, sup), (sub ^ 1, sup ^ 1)]);
            order.push((sub / 2, sup / 2));
        }
        let count = hierarchy.properties.len();
        hierarchy.above = Lists::sets(2 * count, &edges);
        let order = Lists::new(count, &order);
        hierarchy.components = components(count, |property| order[property].iter().copied());
        let composite = hierarchy.composite.iter().map(|&(property, _)| Role::named(property));
        hierarchy.non_simple = hierarchy.superroles(composite.flat_map(|role| [role, role.inverse()]));
        hierarchy
    }

    /// Adds to `order` the indexes of each two properties of which a chain needs the first to be the lower.
    fn read(&mut self, axiom: Node, factory: &Factory, order: &mut Vec<(u32, u32)>) {
        use Tag::*;
        let role = |expression| Role::of(expression, factory);
        let inclusion = |sub, sup| RoleInclusion { sub, sup, is_chain_link: false, axiom };
        let known = self.inclusions.len();
        match axiom.tag() {
            SubObjectPropertyOf | SubDataPropertyOf => {
                let &[sub, sup] = factory.arguments(axiom) else { return };
                if sub.tag() == ObjectPropertyChain {
                    let links = factory.arguments(sub);
                    self.composite.push((role(sup).property, axiom));
                    for &link in links {
                        self.inclusions.push(RoleInclusion { is_chain_link: true, ..inclusion(role(link), role(sup)) });
                    }
                    for &link in lower_links(links, sup) {
                        let [lower, upper] = [link, sup].map(|it| self.properties.insert_full(role(it).property).0);
                        order.push((lower as u32, upper as u32));
                    }
                } else {
                    self.inclusions.push(inclusion(role(sub), role(sup)));
                }
            }
            EquivalentObjectProperties | EquivalentDataProperties => {
                self.inclusions.extend(ring(factory.arguments(axiom)).map(|(a, b)| inclusion(role(a), role(b))));
            }
            InverseObjectProperties | SymmetricObjectProperty => {
                let pairs = ring(factory.arguments(axiom));
                self.inclusions.extend(pairs.map(|(a, b)| inclusion(role(a), role(b).inverse())));
            }
            TransitiveObjectProperty => {
                let property = role(factory.arguments(axiom)[0]).property;
                self.properties.insert(property);
                self.composite.push((property, axiom));
            }
            _ => {}
        }
        self.properties.extend(self.inclusions[known..].iter().flat_map(|it| [it.sub.property, it.sup.property]));
    }

    fn vertex(&self, role: Role) -> Option<u32> {
        Some(2 * self.properties.get_index_of(&role.property)? as u32 + u32::from(role.is_inverse))
    }

    fn role(&self, vertex: u32) -> Role {
        Role { property: self.properties[vertex as usize / 2], is_inverse: vertex % 2 == 1 }
    }

    /// What the axioms state, in their order. Each inclusion holds of the inverses too.
    pub fn inclusions(&self) -> &[RoleInclusion] {
        &self.inclusions
    }

    /// Each property that is transitive or implied by a chain, with the axiom, in the order of the axioms.
    pub fn composite(&self) -> &[(Node, Node)] {
        &self.composite
    }

    /// The roles that one inclusion, or its inverse, puts above a role.
    pub fn direct_superroles(&self, role: Role) -> impl Iterator<Item = Role> {
        self.vertex(role).into_iter().flat_map(|vertex| &self.above[vertex]).map(|&above| self.role(above))
    }

    /// Some roles and all above them.
    pub fn superroles(&self, roles: impl IntoIterator<Item = Role>) -> HashSet<Role> {
        let mut found: HashSet<Role> = roles.into_iter().collect();
        let mut edges = self.above.clone();
        let source = edges.push(found.iter().filter_map(|&role| self.vertex(role)));
        found.extend(reachable(&edges, source, &mut vec![false; edges.len()]).into_iter().map(|it| self.role(it)));
        found
    }

    /// Whether no composite property is below a role.
    pub fn is_simple(&self, role: Role) -> bool {
        !self.non_simple.contains(&role)
    }

    /// The first link of a chain among the axioms that must be strictly below the property `sup` which the chain
    /// implies, and depends on it. The hierarchy is regular if no chain has one.
    pub fn irregular_link(&self, links: &[Node], sup: Node, factory: &Factory) -> Option<Node> {
        let component = |it| self.vertex(Role::of(it, factory)).map(|vertex| self.components[vertex as usize / 2]);
        let own = component(sup)?;
        lower_links(links, sup).iter().copied().find(|&link| component(link) == Some(own))
    }
}

/// Each with the next, and the last with the first.
fn ring(all: &[Node]) -> impl Iterator<Item = (Node, Node)> {
    all.iter().copied().zip(all.iter().copied().cycle().skip(1))
}

/// The links of a chain that must be strictly below the property that it implies.
fn lower_links(links: &[Node], sup: Node) -> &[Node] {
    match links {
        _ if sup == Role::TOP.property || links == [sup, sup] => &[],
        [first, rest @ ..] if *first == sup => rest,
        [rest @ .., last] if *last == sup => rest,
        _ => links,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inclusions_hold_of_the_inverses_and_chains_make_superroles_complex() {
        let mut factory = Factory::default();
        let [r, s, t, u] = ["e:r", "e:s", "e:t", "e:u"].map(|name| Node::leaf(Tag::ObjectProperty, factory.iri(name)));
        let chain = factory.make(Tag::ObjectPropertyChain, &[t, u]).unwrap();
        let axioms = [
            (Tag::SubObjectPropertyOf, [r, s]),
            (Tag::InverseObjectProperties, [s, t]),
            (Tag::SubObjectPropertyOf, [chain, r]),
        ];
        let hierarchy = RoleHierarchy::new(axioms.map(|(tag, parts)| factory.make(tag, &parts).unwrap()), &factory);
        let expected = [Role::named(r).inverse(), Role::named(s).inverse(), Role::named(t)];
        assert_eq!(hierarchy.superroles([expected[0]]), expected.into());
        assert_eq!([r, s, t, u].map(|it| hierarchy.is_simple(Role::named(it))), [false, false, false, true]);
        assert_eq!(hierarchy.irregular_link(&[t, u], r, &factory), Some(t));
    }
}
