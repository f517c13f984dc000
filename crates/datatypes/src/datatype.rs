//! The known datatypes, their IRIs, and sets of them.

use std::fmt;

macro_rules! iri {
    (rdf $local:literal) => {
        concat!("http://www.w3.org/1999/02/22-rdf-syntax-ns#", $local)
    };
    (rdfs $local:literal) => {
        concat!("http://www.w3.org/2000/01/rdf-schema#", $local)
    };
    (owl $local:literal) => {
        concat!("http://www.w3.org/2002/07/owl#", $local)
    };
    (xsd $local:literal) => {
        concat!("http://www.w3.org/2001/XMLSchema#", $local)
    };
}

/// Derives the enum, its list and both directions of the IRI mapping from one table, so that they cannot disagree.
macro_rules! datatypes {
    ($($variant:ident = $prefix:ident : $local:literal,)*) => {
        /// A datatype whose values are known.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Datatype {
            $(#[doc = concat!("`", stringify!($prefix), ":", $local, "`")] $variant,)*
        }

        impl Datatype {
            /// Every datatype, in an order such that `ALL[d as usize] == d`.
            pub const ALL: [Datatype; 45] = [$(Self::$variant,)*];

            /// The full IRI.
            #[inline]
            pub fn iri(self) -> &'static str {
                match self {
                    $(Self::$variant => iri!($prefix $local),)*
                }
            }

            /// The datatype that a full IRI names, if it is known.
            pub fn from_iri(iri: &str) -> Option<Self> {
                match iri {
                    $(iri!($prefix $local) => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

datatypes! {
    Literal = rdfs:"Literal",
    PlainLiteral = rdf:"PlainLiteral",
    XmlLiteral = rdf:"XMLLiteral",
    Decimal = xsd:"decimal",
    Integer = xsd:"integer",
    NonNegativeInteger = xsd:"nonNegativeInteger",
    NonPositiveInteger = xsd:"nonPositiveInteger",
    PositiveInteger = xsd:"positiveInteger",
    NegativeInteger = xsd:"negativeInteger",
    Long = xsd:"long",
    Int = xsd:"int",
    Short = xsd:"short",
    Byte = xsd:"byte",
    UnsignedLong = xsd:"unsignedLong",
    UnsignedInt = xsd:"unsignedInt",
    UnsignedShort = xsd:"unsignedShort",
    UnsignedByte = xsd:"unsignedByte",
    Float = xsd:"float",
    Double = xsd:"double",
    String = xsd:"string",
    NormalizedString = xsd:"normalizedString",
    Token = xsd:"token",
    Language = xsd:"language",
    Name = xsd:"Name",
    NcName = xsd:"NCName",
    NmToken = xsd:"NMTOKEN",
    Boolean = xsd:"boolean",
    HexBinary = xsd:"hexBinary",
    Base64Binary = xsd:"base64Binary",
    AnyUri = xsd:"anyURI",
    DateTime = xsd:"dateTime",
    DateTimeStamp = xsd:"dateTimeStamp",

    Real = owl:"real",
    Rational = owl:"rational",

    LangString = rdf:"langString",
    Date = xsd:"date",
    Time = xsd:"time",
    GYear = xsd:"gYear",
    GYearMonth = xsd:"gYearMonth",
    GMonth = xsd:"gMonth",
    GMonthDay = xsd:"gMonthDay",
    GDay = xsd:"gDay",
    Duration = xsd:"duration",
    YearMonthDuration = xsd:"yearMonthDuration",
    DayTimeDuration = xsd:"dayTimeDuration",
}

impl Datatype {
    /// Those of OWL 2 RL.
    pub const OF_RL: &[Self] = Self::ALL.split_at(Self::Real as usize).0;
    /// Those of the OWL 2 datatype map.
    pub const OF_OWL_2: &[Self] = Self::ALL.split_at(Self::LangString as usize).0;

    /// Whether OWL 2 RL has this datatype.
    pub fn is_in_rl(self) -> bool {
        (self as usize) < Self::OF_RL.len()
    }

    /// Whether OWL 2 EL and QL, which have the same datatypes, have this one.
    pub fn is_in_el_and_ql(self) -> bool {
        use Datatype::*;
        matches!(self, Literal | PlainLiteral | XmlLiteral | Real | Rational | Decimal | Integer | NonNegativeInteger)
            || matches!(self, String | NormalizedString | Token | Name | NcName | NmToken)
            || matches!(self, HexBinary | Base64Binary | AnyUri | DateTime | DateTimeStamp)
    }

    /// Whether the OWL 2 datatype map has this datatype.
    pub fn is_in_owl_2(self) -> bool {
        (self as usize) < Self::OF_OWL_2.len()
    }
}

/// A set of datatypes, one bit each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct DatatypeSet(u64);

impl DatatypeSet {
    /// Whether `datatype` is a member.
    #[inline]
    pub fn contains(self, datatype: Datatype) -> bool {
        self.0 & Self::of(datatype).0 != 0
    }

    /// The members, in the order of [`Datatype::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Datatype> {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            // With no bit left the index is 64, which is past the end.
            let lowest = *Datatype::ALL.get(bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(lowest)
        })
    }

    pub(crate) fn of(datatype: Datatype) -> Self {
        Self(1 << datatype as u32)
    }

    pub(crate) fn with(self, datatype: Datatype) -> Self {
        self.with_if(datatype, true)
    }

    pub(crate) fn with_if(self, datatype: Datatype, is_member: bool) -> Self {
        Self(self.0 | (u64::from(is_member) << datatype as u32))
    }
}

impl fmt::Debug for DatatypeSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}
