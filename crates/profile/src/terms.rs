//! What each term of the dictionary means for the profiles, in one byte.

use rayon::prelude::*;
use surnia_datatypes::{Datatype, Reading, read};
use surnia_tables::{Dictionary, TermId, text, vocabulary};

/// Individuals, annotation values and literals of one kind have the same flaws wherever they stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Iri,
    ReservedIri,
    Blank,
    /// A literal that every profile allows.
    Literal,
    OutsideElAndQl,
    OutsideRl,
    IllTyped,
    /// Of a known datatype that OWL 2 lacks, such as `xsd:date`.
    OutsideDatatypeMap,
    UnknownValue,
}

impl Kind {
    pub const COUNT: usize = Self::UnknownValue as usize + 1;

    pub fn is_literal(self) -> bool {
        !matches!(self, Self::Iri | Self::ReservedIri | Self::Blank)
    }

    fn of(term: &str) -> Self {
        match text::iri(term) {
            Some(iri) if iri.starts_with("http://www.w3.org/") && vocabulary::is_reserved(iri) => Self::ReservedIri,
            Some(_) => Self::Iri,
            None if text::Kind::of(term) == text::Kind::Blank => Self::Blank,
            None if text::is_typed_literal(term) => {
                text::literal(term).map_or(Self::IllTyped, |parts| Self::of_typed(&parts.lexical, parts.datatype))
            }
            None => Self::Literal,
        }
    }

    fn of_typed(lexical: &str, datatype: &str) -> Self {
        let reading = read(lexical, datatype, None);
        match Datatype::from_iri(datatype) {
            Some(known) if reading != Reading::Unknown => Self::of_known(known, &reading),
            _ => Self::UnknownValue,
        }
    }

    fn of_known(datatype: Datatype, reading: &Reading<'_>) -> Self {
        if reading.is_ill_typed() {
            Self::IllTyped
        } else if !datatype.is_in_owl_2() {
            Self::OutsideDatatypeMap
        } else if !datatype.is_in_rl() {
            Self::OutsideRl
        } else if datatype.is_in_el_and_ql() {
            Self::Literal
        } else {
            Self::OutsideElAndQl
        }
    }
}

/// The kind of each term.
pub(crate) struct Terms(Vec<Kind>);

impl Terms {
    pub fn new(dictionary: &Dictionary) -> Self {
        let ids = (0..dictionary.len()).into_par_iter().with_min_len(1 << 14);
        Self(ids.map(|id| Kind::of(dictionary.text(TermId(id as u32)))).collect())
    }

    pub fn kind(&self, term: TermId) -> Kind {
        self.0[term.index()]
    }

    /// The ids of the IRIs in the reserved vocabulary.
    pub fn reserved(&self) -> Vec<u32> {
        self.0.iter().zip(0..).filter(|&(&kind, _)| kind == Kind::ReservedIri).map(|(_, id)| id).collect()
    }
}
