//! The words of the syntax, and the axioms that they stand for. Case does not matter in any of them.

use surnia_owl::Tag;

macro_rules! keywords {
    ($($keyword:ident)*) => {
        /// A word before a colon. Those from `Annotations` on open a section, and are written in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Keyword { $($keyword,)* }

        const KEYWORDS: &[(&str, Keyword)] = &[$((stringify!($keyword), Keyword::$keyword),)*];
    };
}

keywords! {
    Prefix Ontology Import
    AnnotationProperty Datatype ObjectProperty DataProperty Class Individual
    EquivalentClasses DisjointClasses EquivalentProperties DisjointProperties SameIndividual DifferentIndividuals Rule
    // The OWL API reads no `DisjointUnionOf:` after the other axioms of a class.
    Annotations DisjointUnionOf EquivalentTo SubClassOf SuperClassOf SubPropertyOf SuperPropertyOf SubPropertyChain
    InverseOf DisjointWith HasKey Characteristics Domain Range Types Facts SameAs DifferentFrom
}

impl Keyword {
    pub fn name(self) -> &'static str {
        KEYWORDS[self as usize].0
    }

    /// The keyword with this name, which has no colon.
    pub fn from_name(name: &str) -> Option<Self> {
        look_up(KEYWORDS, name).or_else(|| look_up(&[("Type", Self::Types), ("Inverses", Self::InverseOf)], name))
    }

    /// The keyword that a word may be a misspelling of.
    pub fn nearest(word: &str) -> Option<Self> {
        let word = word.split(':').next().filter(|word| (4..30).contains(&word.len()))?;
        if let Some(keyword) = look_up(KEYWORDS, word) {
            return Some(keyword);
        }
        let word = word.to_ascii_lowercase();
        let distance = |name: &str| strsim::osa_distance(&word, &name.to_ascii_lowercase());
        let near = KEYWORDS.iter().map(|&(name, keyword)| (distance(name), keyword));
        near.min().filter(|&(distance, _)| distance <= word.len() / 4).map(|(_, keyword)| keyword)
    }

    pub fn is_section(self) -> bool {
        self >= Self::Annotations
    }

    /// The kind of entity whose frame it opens.
    pub fn frame(self) -> Option<Tag> {
        FRAMES.into_iter().find(|&(keyword, _)| keyword == self).map(|(_, tag)| tag)
    }

    /// The frame for a subject with this tag.
    pub fn of_subject(tag: Tag) -> Self {
        match tag {
            Tag::ObjectInverseOf => Self::ObjectProperty,
            Tag::AnonymousIndividual => Self::Individual,
            _ => FRAMES.into_iter().find(|&(_, own)| own == tag).map_or(Self::Class, |(keyword, _)| keyword),
        }
    }

    /// Whether a kind of frame has this section.
    pub fn is_section_of(self, frame: Tag) -> bool {
        match self {
            Self::Annotations => true,
            Self::DisjointUnionOf | Self::HasKey => frame == Tag::Class,
            Self::SubPropertyChain => frame == Tag::ObjectProperty,
            Self::Characteristics => matches!(frame, Tag::ObjectProperty | Tag::DataProperty),
            Self::Facts => frame == Tag::NamedIndividual,
            _ => self.binary(frame).is_some(),
        }
    }

    /// The axiom that each item of this section makes with the subject, and the subject's position in it.
    pub fn binary(self, frame: Tag) -> Option<(Tag, usize)> {
        BINARY.iter().find(|row| (row.0, row.1) == (frame, self)).map(|row| (row.2, row.3))
    }
}

pub(crate) const FRAMES: [(Keyword, Tag); 6] = [
    (Keyword::Class, Tag::Class),
    (Keyword::ObjectProperty, Tag::ObjectProperty),
    (Keyword::DataProperty, Tag::DataProperty),
    (Keyword::AnnotationProperty, Tag::AnnotationProperty),
    (Keyword::Datatype, Tag::Datatype),
    (Keyword::Individual, Tag::NamedIndividual),
];

/// A frame, a section, its axiom of two arguments, and the subject's position. An axiom's first row is its usual form.
pub(crate) const BINARY: &[(Tag, Keyword, Tag, usize)] = &[
    (Tag::NamedIndividual, Keyword::Types, Tag::ClassAssertion, 1),
    (Tag::NamedIndividual, Keyword::SameAs, Tag::SameIndividual, 0),
    (Tag::NamedIndividual, Keyword::DifferentFrom, Tag::DifferentIndividuals, 0),
    (Tag::Class, Keyword::SubClassOf, Tag::SubClassOf, 0),
    (Tag::Class, Keyword::SuperClassOf, Tag::SubClassOf, 1),
    (Tag::Class, Keyword::EquivalentTo, Tag::EquivalentClasses, 0),
    (Tag::Class, Keyword::DisjointWith, Tag::DisjointClasses, 0),
    (Tag::ObjectProperty, Keyword::SubPropertyOf, Tag::SubObjectPropertyOf, 0),
    (Tag::ObjectProperty, Keyword::SuperPropertyOf, Tag::SubObjectPropertyOf, 1),
    (Tag::ObjectProperty, Keyword::EquivalentTo, Tag::EquivalentObjectProperties, 0),
    (Tag::ObjectProperty, Keyword::DisjointWith, Tag::DisjointObjectProperties, 0),
    (Tag::ObjectProperty, Keyword::InverseOf, Tag::InverseObjectProperties, 0),
    (Tag::ObjectProperty, Keyword::Domain, Tag::ObjectPropertyDomain, 0),
    (Tag::ObjectProperty, Keyword::Range, Tag::ObjectPropertyRange, 0),
    (Tag::DataProperty, Keyword::SubPropertyOf, Tag::SubDataPropertyOf, 0),
    (Tag::DataProperty, Keyword::SuperPropertyOf, Tag::SubDataPropertyOf, 1),
    (Tag::DataProperty, Keyword::EquivalentTo, Tag::EquivalentDataProperties, 0),
    (Tag::DataProperty, Keyword::DisjointWith, Tag::DisjointDataProperties, 0),
    (Tag::DataProperty, Keyword::Domain, Tag::DataPropertyDomain, 0),
    (Tag::DataProperty, Keyword::Range, Tag::DataPropertyRange, 0),
    (Tag::AnnotationProperty, Keyword::SubPropertyOf, Tag::SubAnnotationPropertyOf, 0),
    (Tag::AnnotationProperty, Keyword::Domain, Tag::AnnotationPropertyDomain, 0),
    (Tag::AnnotationProperty, Keyword::Range, Tag::AnnotationPropertyRange, 0),
    (Tag::Datatype, Keyword::EquivalentTo, Tag::DatatypeDefinition, 0),
];

/// The axioms that stand outside the frames, as a list.
pub(crate) const LISTS: &[(Keyword, Tag)] = &[
    (Keyword::EquivalentClasses, Tag::EquivalentClasses),
    (Keyword::DisjointClasses, Tag::DisjointClasses),
    (Keyword::EquivalentProperties, Tag::EquivalentObjectProperties),
    (Keyword::EquivalentProperties, Tag::EquivalentDataProperties),
    (Keyword::DisjointProperties, Tag::DisjointObjectProperties),
    (Keyword::DisjointProperties, Tag::DisjointDataProperties),
    (Keyword::SameIndividual, Tag::SameIndividual),
    (Keyword::DifferentIndividuals, Tag::DifferentIndividuals),
];

pub(crate) const CHARACTERISTICS: &[(&str, Tag)] = &[
    ("Functional", Tag::FunctionalObjectProperty),
    ("Functional", Tag::FunctionalDataProperty),
    ("InverseFunctional", Tag::InverseFunctionalObjectProperty),
    ("Reflexive", Tag::ReflexiveObjectProperty),
    ("Irreflexive", Tag::IrreflexiveObjectProperty),
    ("Symmetric", Tag::SymmetricObjectProperty),
    ("Asymmetric", Tag::AsymmetricObjectProperty),
    ("AntiSymmetric", Tag::AsymmetricObjectProperty),
    ("Transitive", Tag::TransitiveObjectProperty),
];

/// The word after a property, with the restriction on an object property and that on a data property.
pub(crate) const RESTRICTIONS: &[(&str, [Tag; 2])] = &[
    ("some", [Tag::ObjectSomeValuesFrom, Tag::DataSomeValuesFrom]),
    ("only", [Tag::ObjectAllValuesFrom, Tag::DataAllValuesFrom]),
    ("value", [Tag::ObjectHasValue, Tag::DataHasValue]),
    ("min", [Tag::ObjectMinCardinality, Tag::DataMinCardinality]),
    ("max", [Tag::ObjectMaxCardinality, Tag::DataMaxCardinality]),
    ("exactly", [Tag::ObjectExactCardinality, Tag::DataExactCardinality]),
    ("Self", [Tag::ObjectHasSelf; 2]),
];

pub(crate) const FACETS: &[(&str, &str)] = &[
    (">=", "http://www.w3.org/2001/XMLSchema#minInclusive"),
    (">", "http://www.w3.org/2001/XMLSchema#minExclusive"),
    ("<=", "http://www.w3.org/2001/XMLSchema#maxInclusive"),
    ("<", "http://www.w3.org/2001/XMLSchema#maxExclusive"),
    ("length", "http://www.w3.org/2001/XMLSchema#length"),
    ("minLength", "http://www.w3.org/2001/XMLSchema#minLength"),
    ("maxLength", "http://www.w3.org/2001/XMLSchema#maxLength"),
    ("pattern", "http://www.w3.org/2001/XMLSchema#pattern"),
    ("totalDigits", "http://www.w3.org/2001/XMLSchema#totalDigits"),
    ("fractionDigits", "http://www.w3.org/2001/XMLSchema#fractionDigits"),
    ("langRange", "http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange"),
    ("langPattern", "http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange"),
];

/// The words that are never a name.
pub(crate) const RESERVED: [&str; 6] = ["and", "or", "not", "that", "some", "only"];

pub(crate) fn look_up<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, value)| value)
}

/// Whether a word joins or makes expressions.
pub(crate) fn is_operator(word: &str) -> bool {
    look_up(RESTRICTIONS, word).is_some()
        || RESERVED.iter().chain(&["inverse", "inv", "o"]).any(|operator| operator.eq_ignore_ascii_case(word))
}
