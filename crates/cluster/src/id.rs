//! The name of a term throughout a cluster.

use serde::{Deserialize, Serialize};

/// From the highest bits down: the process that has the term, its index there, its kind, and the number of its spelling.
///
/// A process hands out its own indices, so no two terms share an id. Literals with one value differ only in the last
/// part, and so stand together when sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Id(pub u64);

/// Subject, predicate and object.
pub(crate) type Fact = [Id; 3];

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A predicate for intermediate results.
    Auxiliary = 1,
    Iri,
    /// An IRI of RDF, RDFS, OWL or XML Schema.
    Reserved,
    Blank,
    /// A literal whose value is known.
    Valued,
    /// One that does not fit its datatype, and has a value of its own.
    IllTyped,
    /// Any other literal.
    Opaque,
}

const SPELLING_BITS: u32 = 17;
const INDEX_SHIFT: u32 = SPELLING_BITS + 3;
const PROCESS_SHIFT: u32 = INDEX_SHIFT + u32::BITS;

pub(crate) const MOST_PROCESSES: usize = 1 << (u64::BITS - PROCESS_SHIFT);
pub(crate) const MOST_SPELLINGS: usize = 1 << SPELLING_BITS;

impl Id {
    /// No term: an open position in a pattern.
    pub const ANY: Self = Self(0);

    pub const fn new(process: usize, index: u32, kind: Kind) -> Self {
        Self((process as u64) << PROCESS_SHIFT | (index as u64) << INDEX_SHIFT | (kind as u64) << SPELLING_BITS)
    }

    pub fn process(self) -> usize {
        (self.0 >> PROCESS_SHIFT) as usize
    }

    pub fn index(self) -> u32 {
        (self.0 >> INDEX_SHIFT) as u32
    }

    pub fn is(self, kind: Kind) -> bool {
        self.0 >> SPELLING_BITS & 7 == kind as u64
    }

    pub fn has_value(self) -> bool {
        self.is(Kind::Valued) || self.is(Kind::IllTyped)
    }

    pub fn is_literal(self) -> bool {
        self.has_value() || self.is(Kind::Opaque)
    }

    pub fn is_iri(self) -> bool {
        self.is(Kind::Iri) || self.is(Kind::Reserved)
    }

    /// Only the kind.
    pub fn shape(self) -> Self {
        Self(self.0 & 7 << SPELLING_BITS)
    }

    pub fn spelling(self) -> usize {
        self.0 as usize % MOST_SPELLINGS
    }

    pub fn spelled(self, spelling: usize) -> Self {
        Self(self.value().0 | spelling as u64)
    }

    /// The id that the rules see, which is the same for all spellings.
    pub fn value(self) -> Self {
        Self(self.0 >> SPELLING_BITS << SPELLING_BITS)
    }
}

/// A number that looks random, and is the same on every machine. For one id it is unique.
pub(crate) fn scattered(ids: &[Id]) -> u64 {
    let mix = |hash: u64| (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let hash = ids.iter().fold(0, |hash, id| mix(mix(hash ^ id.0)));
    hash ^ hash >> 32
}

/// The sorted facts that start with a subject, and have a predicate and a value if those are given too.
pub(crate) fn starting_with<'a>(facts: &'a [Fact], start: &[Id]) -> &'a [Fact] {
    let order = |fact: &Fact| fact.map(Id::value)[..start.len()].cmp(start);
    let facts = &facts[facts.partition_point(|fact| order(fact).is_lt())..];
    &facts[..facts.iter().take_while(|fact| order(fact).is_eq()).count()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_an_id_stay_apart_at_their_limits() {
        let value = Id::new(MOST_PROCESSES - 1, u32::MAX, Kind::Valued);
        let id = value.spelled(MOST_SPELLINGS - 1);
        assert_eq!((id.process(), id.index(), id.spelling()), (MOST_PROCESSES - 1, u32::MAX, MOST_SPELLINGS - 1));
        assert!(id.is(Kind::Valued) && id.value() == value && Id::new(0, 0, Kind::Auxiliary) != Id::ANY);
    }
}
