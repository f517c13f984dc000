//! The concepts and roles of the normal form.

use std::ops::Not;

/// An atom or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Concept(u32);

impl Concept {
    /// Holds of every element and every data value.
    pub const TOP: Self = Self::atom(0);
    pub const BOTTOM: Self = Self(1);
    /// `owl:Thing`. It implies the axioms that have no other trigger.
    pub const THING: Self = Self::atom(1);
    /// Holds of the named individuals, which are those that keys apply to.
    pub const NAMED: Self = Self::atom(2);
    /// Marks the values of a property in a test about property assertions.
    pub const MARK: Self = Self::atom(3);
    /// The number of the atoms above.
    pub const RESERVED: usize = 4;

    pub const fn atom(number: u32) -> Self {
        Self(number << 1)
    }

    /// The concept with this [`Self::index`].
    pub fn at(index: u32) -> Self {
        Self(index)
    }

    /// The number of the atom.
    pub fn number(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The index in a table of atoms and their negations.
    pub fn index(self) -> u32 {
        self.0
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// Well-mixed bits. Their sum over a set is the hash of the set.
    pub fn scatter(self) -> u64 {
        let bits = (u64::from(self.0) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (bits ^ (bits >> 29)).wrapping_mul(0xD6E8_FEB8_6659_FD93).rotate_left(31)
    }
}

impl Not for Concept {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An object or data property, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Role(pub u32);

impl Role {
    pub fn forward(property: usize) -> Self {
        Self((property as u32) << 1)
    }

    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn property(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// A bound on the number of neighbours by a role that are in a concept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub count: u32,
    pub role: Role,
    pub filler: Concept,
}

impl Bound {
    /// Counts any neighbour by the role.
    pub fn any(role: Role) -> Self {
        Self { count: 1, role, filler: Concept::TOP }
    }
}
