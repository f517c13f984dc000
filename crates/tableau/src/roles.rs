//! The hierarchy of roles, and which of them are disjoint.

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
    matrix: Vec<u64>,
    width: usize,
    /// The lists of disjoint roles that a role or one above it is in, and the place in each.
    apart: Lists<(u32, u32)>,
    /// By property: whether a chain implies it.
    composite: Vec<bool>,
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
        let both = |&(sub, sup): &(Role, Role)| [(sub.0, sup), (sub.inverse().0, sup.inverse())];
        let told = Lists::new(count, &inclusions.iter().flat_map(both).collect::<Vec<_>>());
        let mut seen = vec![u32::MAX; count];
        let mut supers = Lists::default();
        for role in 0..count as u32 {
            let mut found = vec![Role(role)];
            seen[role as usize] = role;
            let mut next = 0;
            while let Some(&Role(below)) = found.get(next) {
                next += 1;
                found.extend(told[below].iter().filter(|up| std::mem::replace(&mut seen[up.0 as usize], role) != role));
            }
            found.sort_unstable();
            supers.push(found);
        }
        let width = if count <= MATRIX { count.div_ceil(64) } else { 0 };
        let mut matrix = vec![0; width * count];
        for (role, above) in supers.iter().filter(|_| width > 0) {
            above.iter().for_each(|up| matrix[role as usize * width + up.0 as usize / 64] |= 1 << (up.0 % 64));
        }
        let mut places = Vec::new();
        for (list, roles) in (0..).zip(disjoint) {
            for (place, role) in (0..).zip(roles) {
                places.extend([(role.0, (2 * list, place)), (role.inverse().0, (2 * list + 1, place))]);
            }
        }
        let mut composite = vec![false; properties.len()];
        chained.flat_map(|role| &supers[role.0]).for_each(|up| composite[up.property()] = true);
        let mut roles = Self { properties, supers, matrix, width, apart: Lists::default(), composite };
        roles.apart = roles.inherit(&places);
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
            return self.supers[sub.0].binary_search(&sup).is_ok();
        }
        self.matrix[sub.0 as usize * self.width + sup.0 as usize / 64] >> (sup.0 % 64) & 1 == 1
    }

    #[inline]
    pub fn any_implies(&self, subs: &[Role], sup: Role) -> bool {
        subs.iter().any(|&sub| self.implies(sub, sup))
    }

    pub fn is_data(&self, role: Role) -> bool {
        self.properties[role.property()].is_data
    }

    pub fn is_simple(&self, role: Role) -> bool {
        !self.composite[role.property()]
    }

    pub fn has_disjoint(&self, role: Role) -> bool {
        !self.apart[role.0].is_empty()
    }

    /// Whether no pair can be in both roles.
    pub fn are_disjoint(&self, first: Role, second: Role) -> bool {
        let others = &self.apart[second.0];
        self.apart[first.0].iter().any(|own| others.iter().any(|other| own.0 == other.0 && own.1 != other.1))
    }

    pub fn any_disjoint(&self, first: &[Role], second: &[Role]) -> bool {
        first.iter().any(|&one| self.has_disjoint(one) && second.iter().any(|&other| self.are_disjoint(one, other)))
    }
}
