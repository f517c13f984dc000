//! The hierarchy of roles, and which of them are disjoint.

use fixedbitset::FixedBitSet;
use surnia_tables::{Lists, TermId};

use crate::concept::Role;

/// Up to this many roles the hierarchy is also held as a matrix of bits.
const MATRIX: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    /// None for a property that the normal form adds.
    pub name: Option<TermId>,
    pub is_data: bool,
}

pub struct Roles {
    pub properties: Vec<Property>,
    /// In ascending order, the role itself included.
    supers: Lists<Role>,
    /// A row of superroles for each role.
    matrix: FixedBitSet,
    /// The length of a row. Zero if there are too many roles for a matrix.
    width: usize,
    /// The lists of disjoint roles that a role or one above it is in, and the position in each.
    disjoint: Lists<(u32, u32)>,
    /// By property: whether a chain implies it.
    is_complex: Vec<bool>,
}

impl Roles {
    /// `chained` are the roles on the right of a chain axiom.
    pub fn new(
        properties: Vec<Property>,
        inclusions: &[(Role, Role)],
        disjoint: &[Vec<Role>],
        chained: impl Iterator<Item = Role>,
    ) -> Self {
        let count = properties.len() * 2;
        let supers = transitive_closure(count, inclusions);
        let width = if count <= MATRIX { count } else { 0 };
        let mut matrix = FixedBitSet::with_capacity(count * width);
        if width > 0 {
            for (role, above) in supers.iter() {
                matrix.extend(above.iter().map(|sup| role as usize * width + sup.0 as usize));
            }
        }
        let mut positions = Vec::new();
        for (list, roles) in (0..).zip(disjoint) {
            for (position, role) in (0..).zip(roles) {
                positions.extend([(role.0, (2 * list, position)), (role.inverse().0, (2 * list + 1, position))]);
            }
        }
        let mut is_complex = vec![false; properties.len()];
        for sup in chained.flat_map(|role| &supers[role.0]) {
            is_complex[sup.property()] = true;
        }
        let mut roles = Self { properties, supers, matrix, width, disjoint: Lists::default(), is_complex };
        roles.disjoint = roles.inherit(&positions);
        roles
    }

    /// The number of roles, inverses included.
    pub fn count(&self) -> usize {
        self.properties.len() * 2
    }

    /// A table by role, in which each role also has the entries of those above it.
    pub fn inherit<T: Copy + Ord>(&self, entries: &[(u32, T)]) -> Lists<T> {
        let own = Lists::new(self.count(), entries);
        let mut table = Lists::default();
        for (_, above) in self.supers.iter() {
            let mut all: Vec<T> = above.iter().flat_map(|up| &own[up.0]).copied().collect();
            all.sort_unstable();
            all.dedup();
            table.push(all);
        }
        table
    }

    pub fn supers(&self, role: Role) -> &[Role] {
        &self.supers[role.0]
    }

    /// Whether an edge by `sub` is one by `sup`.
    #[inline]
    pub fn implies(&self, sub: Role, sup: Role) -> bool {
        if self.width == 0 {
            return self.implies_by_search(sub, sup);
        }
        self.matrix.contains(sub.0 as usize * self.width + sup.0 as usize)
    }

    /// Kept out of line, so that the inner loops can inline [`Self::implies`].
    #[cold]
    #[inline(never)]
    fn implies_by_search(&self, sub: Role, sup: Role) -> bool {
        self.supers[sub.0].binary_search(&sup).is_ok()
    }

    #[inline]
    pub fn any_implies(&self, subs: &[Role], sup: Role) -> bool {
        subs.iter().any(|&sub| self.implies(sub, sup))
    }

    /// The name of its property, unless the normal form has added that.
    pub fn name(&self, role: Role) -> Option<TermId> {
        self.properties[role.property()].name
    }

    pub fn is_data(&self, role: Role) -> bool {
        self.properties[role.property()].is_data
    }

    pub fn is_simple(&self, role: Role) -> bool {
        !self.is_complex[role.property()]
    }

    pub fn has_disjoint(&self, role: Role) -> bool {
        !self.disjoint[role.0].is_empty()
    }

    /// Whether no pair can be in both roles.
    pub fn are_disjoint(&self, first: Role, second: Role) -> bool {
        let others = &self.disjoint[second.0];
        self.disjoint[first.0].iter().any(|own| others.iter().any(|other| own.0 == other.0 && own.1 != other.1))
    }

    pub fn any_disjoint(&self, first: &[Role], second: &[Role]) -> bool {
        first.iter().any(|&one| self.has_disjoint(one) && second.iter().any(|&other| self.are_disjoint(one, other)))
    }
}

/// For each of so many roles, those above it and itself, in ascending order.
fn transitive_closure(count: usize, inclusions: &[(Role, Role)]) -> Lists<Role> {
    let both = |&(sub, sup): &(Role, Role)| [(sub.0, sup), (sub.inverse().0, sup.inverse())];
    let told = Lists::new(count, &inclusions.iter().flat_map(both).collect::<Vec<_>>());
    let mut last_seen_from = vec![u32::MAX; count];
    let mut supers = Lists::default();
    for role in 0..count as u32 {
        let mut found = vec![Role(role)];
        last_seen_from[role as usize] = role;
        let mut next = 0;
        while let Some(&Role(below)) = found.get(next) {
            next += 1;
            for &sup in &told[below] {
                if last_seen_from[sup.0 as usize] != role {
                    last_seen_from[sup.0 as usize] = role;
                    found.push(sup);
                }
            }
        }
        found.sort_unstable();
        supers.push(found);
    }
    supers
}
