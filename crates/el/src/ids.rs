//! The engine's ids, and sets of them.

use std::marker::PhantomData;
use std::ops::{BitAnd, BitOrAssign, Index, IndexMut, Range, Sub, SubAssign};

use roaring::RoaringBitmap;
use surnia_tables::Lists;

/// A number from 0.
pub(crate) trait Id: Copy + Eq {
    fn new(number: u32) -> Self;

    fn number(self) -> u32;

    #[inline]
    fn index(self) -> usize {
        self.number() as usize
    }

    /// The first `count` ids.
    fn all(count: usize) -> impl Iterator<Item = Self> + Clone {
        (0..count as u32).map(Self::new)
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl Id for $name {
            #[inline]
            fn new(number: u32) -> Self {
                Self(number)
            }

            #[inline]
            fn number(self) -> u32 {
                self.0
            }
        }

        impl<T> Index<$name> for Vec<T> {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }

        impl<T> Index<$name> for Lists<T> {
            type Output = [T];

            #[inline]
            fn index(&self, id: $name) -> &[T] {
                &self[id.0]
            }
        }
    )*};
}

ids! {
    /// A class expression in the index. The first are the *listed* classes, those to be classified, in their order.
    Concept;
    /// An object property, or an auxiliary role for the start of a chain.
    Role;
    /// A data property.
    DataRole;
    /// The conclusions about any instance of some root concepts.
    Context;
}

pub(crate) const TOP: Concept = Concept(surnia_owl::task::THING);
pub(crate) const BOTTOM: Concept = Concept(surnia_owl::task::NOTHING);

/// A compressed set of ids.
#[derive(Clone, Default)]
pub(crate) struct Set<I>(RoaringBitmap, PhantomData<I>);

impl<I: Id> Set<I> {
    pub fn from_sorted(ids: impl Iterator<Item = I>) -> Self {
        Self(RoaringBitmap::from_sorted_iter(ids.map(I::number)).expect("the ids are sorted"), PhantomData)
    }

    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.0.contains(id.number())
    }

    /// Whether it is new.
    #[inline]
    pub fn insert(&mut self, id: I) -> bool {
        self.0.insert(id.number())
    }

    pub fn len(&self) -> u64 {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn intersects(&self, other: &Self) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = I> + Clone {
        self.0.iter().map(I::new)
    }

    pub fn range(&self, range: Range<usize>) -> impl Iterator<Item = I> {
        self.0.range(range.start as u32..range.end as u32).map(I::new)
    }

    /// Stores runs as runs.
    pub fn optimize(&mut self) {
        self.0.optimize();
    }
}

impl<I: Id> FromIterator<I> for Set<I> {
    fn from_iter<T: IntoIterator<Item = I>>(ids: T) -> Self {
        Self(ids.into_iter().map(I::number).collect(), PhantomData)
    }
}

impl<I: Id> Extend<I> for Set<I> {
    fn extend<T: IntoIterator<Item = I>>(&mut self, ids: T) {
        self.0.extend(ids.into_iter().map(I::number));
    }
}

impl<I> BitOrAssign for Set<I> {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl<I> BitOrAssign<&Self> for Set<I> {
    fn bitor_assign(&mut self, other: &Self) {
        self.0 |= &other.0;
    }
}

impl<I> SubAssign<&Self> for Set<I> {
    fn sub_assign(&mut self, other: &Self) {
        self.0 -= &other.0;
    }
}

impl<I> Sub for &Set<I> {
    type Output = Set<I>;

    fn sub(self, other: Self) -> Set<I> {
        Set(&self.0 - &other.0, PhantomData)
    }
}

impl<I> BitAnd for &Set<I> {
    type Output = Set<I>;

    fn bitand(self, other: Self) -> Set<I> {
        Set(&self.0 & &other.0, PhantomData)
    }
}
