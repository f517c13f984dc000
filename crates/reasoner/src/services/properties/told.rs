//! The inclusions between named properties that the axioms about properties give.

use hashbrown::{HashMap, HashSet};
use surnia_owl::{Node, Role, RoleHierarchy, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::*;

use crate::Premise;

pub(super) struct ToldHierarchy {
    /// The top, the bottom, and the named properties of one kind.
    pub entities: Vec<Node>,
    indexes: HashMap<Node, u32>,
    /// Pairs of indexes, whose transitive closure is the told hierarchy.
    pub inclusions: Vec<(u32, u32)>,
}

impl ToldHierarchy {
    pub fn new(kind: Tag, premise: &Premise, roles: &RoleHierarchy) -> Self {
        let (built_in, names) = if kind == Tag::ObjectProperty {
            ([TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY], &premise.signature.object_properties)
        } else {
            ([TOP_DATA_PROPERTY, BOTTOM_DATA_PROPERTY], &premise.signature.data_properties)
        };
        let names = built_in.into_iter().chain(names.iter().map(TermId));
        let entities: Vec<_> = names.map(|name| Node::leaf(kind, name)).collect();
        let indexes: HashMap<_, _> = entities.iter().copied().zip(0..).collect();
        let mut inclusions = Vec::new();
        // Each path from one named property to the next, through inverses only.
        for (&property, sub) in entities.iter().zip(0..) {
            let mut todo: Vec<_> = roles.direct_superroles(Role::named(property)).collect();
            let mut seen = HashSet::new();
            while let Some(role) = todo.pop() {
                if !role.is_inverse {
                    inclusions.push((sub, indexes[&role.property]));
                } else if seen.insert(role) {
                    todo.extend(roles.direct_superroles(role));
                }
            }
        }
        Self { entities, indexes, inclusions }
    }

    pub fn index(&self, property: Node) -> Option<u32> {
        self.indexes.get(&property).copied()
    }
}
