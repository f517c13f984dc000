//! The classes and predicates that spell out OWL and SWRL in RDF, and the constructors that they stand for.

use hashbrown::HashMap;
use surnia_owl::Tag;
use surnia_tables::TermId;
use surnia_tables::vocabulary::PREFIXES;

pub(crate) const RDF: &str = PREFIXES[0].1;
pub(crate) const RDFS: &str = PREFIXES[1].1;
pub(crate) const OWL: &str = PREFIXES[2].1;
pub(crate) const XSD: &str = PREFIXES[3].1;
const SWRL: &str = "http://www.w3.org/2003/11/swrl#";

macro_rules! words {
    ($($namespace:ident: $($word:ident $local:literal),*;)*) => {
        /// The classes come first, and the predicates from `Type` on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Word { $($($word,)*)* }

        const ALL: &[(Word, &str, &str)] = &[$($((Word::$word, $namespace, $local),)*)*];
    };
}

words! {
    OWL: Class "Class", ObjectProperty "ObjectProperty", DatatypeProperty "DatatypeProperty",
        AnnotationProperty "AnnotationProperty", NamedIndividual "NamedIndividual", Ontology "Ontology",
        Restriction "Restriction", Axiom "Axiom", Annotation "Annotation", AllDifferent "AllDifferent",
        AllDisjointClasses "AllDisjointClasses", AllDisjointProperties "AllDisjointProperties",
        NegativePropertyAssertion "NegativePropertyAssertion", FunctionalProperty "FunctionalProperty",
        InverseFunctionalProperty "InverseFunctionalProperty", ReflexiveProperty "ReflexiveProperty",
        IrreflexiveProperty "IrreflexiveProperty", SymmetricProperty "SymmetricProperty",
        AsymmetricProperty "AsymmetricProperty", TransitiveProperty "TransitiveProperty", DataRange "DataRange",
        DeprecatedClass "DeprecatedClass", DeprecatedProperty "DeprecatedProperty",
        OntologyProperty "OntologyProperty";
    RDFS: Datatype "Datatype", RdfsClass "Class";
    RDF: Property "Property", List "List";
    SWRL: Imp "Imp", Variable "Variable", Builtin "Builtin", AtomList "AtomList", ClassAtom "ClassAtom",
        DataRangeAtom "DataRangeAtom", IndividualPropertyAtom "IndividualPropertyAtom",
        DatavaluedPropertyAtom "DatavaluedPropertyAtom", BuiltinAtom "BuiltinAtom",
        SameIndividualAtom "SameIndividualAtom", DifferentIndividualsAtom "DifferentIndividualsAtom";

    RDF: Type "type", First "first", Rest "rest", LangRange "langRange";
    RDFS: SubClassOf "subClassOf", SubPropertyOf "subPropertyOf", Domain "domain", Range "range";
    OWL: Imports "imports", VersionIri "versionIRI", EquivalentClass "equivalentClass", DisjointWith "disjointWith",
        DisjointUnionOf "disjointUnionOf", EquivalentProperty "equivalentProperty",
        PropertyDisjointWith "propertyDisjointWith", InverseOf "inverseOf", PropertyChainAxiom "propertyChainAxiom",
        HasKey "hasKey", SameAs "sameAs", DifferentFrom "differentFrom", Members "members",
        DistinctMembers "distinctMembers", IntersectionOf "intersectionOf", UnionOf "unionOf",
        ComplementOf "complementOf", OneOf "oneOf", DatatypeComplementOf "datatypeComplementOf",
        OnDatatype "onDatatype", WithRestrictions "withRestrictions", OnProperty "onProperty",
        OnProperties "onProperties", OnClass "onClass", OnDataRange "onDataRange", SomeValuesFrom "someValuesFrom",
        AllValuesFrom "allValuesFrom", HasValue "hasValue", HasSelf "hasSelf", MinCardinality "minCardinality",
        MaxCardinality "maxCardinality", Cardinality "cardinality", MinQualifiedCardinality "minQualifiedCardinality",
        MaxQualifiedCardinality "maxQualifiedCardinality", QualifiedCardinality "qualifiedCardinality",
        SourceIndividual "sourceIndividual", AssertionProperty "assertionProperty",
        TargetIndividual "targetIndividual", TargetValue "targetValue", AnnotatedSource "annotatedSource",
        AnnotatedProperty "annotatedProperty", AnnotatedTarget "annotatedTarget";
    XSD: MinInclusive "minInclusive", MaxInclusive "maxInclusive", MinExclusive "minExclusive",
        MaxExclusive "maxExclusive", Length "length", MinLength "minLength", MaxLength "maxLength", Pattern "pattern",
        TotalDigits "totalDigits", FractionDigits "fractionDigits";
    SWRL: Body "body", Head "head", ClassPredicate "classPredicate", RangePredicate "dataRange",
        PropertyPredicate "propertyPredicate", BuiltinPredicate "builtin", Argument1 "argument1",
        Argument2 "argument2", Arguments "arguments";
}

/// The terms of the words in one dictionary.
pub(crate) struct Words {
    terms: Vec<TermId>,
    words: HashMap<TermId, Word>,
}

impl Words {
    /// A word for whose IRI `term` has nothing gets an id that no graph holds.
    pub fn new(mut term: impl FnMut(&str) -> Option<TermId>) -> Self {
        let terms = ALL.iter().map(|(_, namespace, local)| term(&[*namespace, *local].concat()));
        let terms: Vec<TermId> = terms.map(|term| term.unwrap_or(TermId(u32::MAX))).collect();
        Self { words: terms.iter().zip(ALL).map(|(&term, &(word, ..))| (term, word)).collect(), terms }
    }

    pub fn term(&self, word: Word) -> TermId {
        self.terms[word as usize]
    }

    pub fn class(&self, term: TermId) -> Option<Word> {
        self.words.get(&term).copied().filter(|&word| word < Word::Type)
    }

    pub fn predicate(&self, term: TermId) -> Option<Word> {
        self.words.get(&term).copied().filter(|&word| word >= Word::Type)
    }
}

/// Whether an IRI has the local name of a word, in any namespace and any case.
pub(crate) fn resembles_a_word(iri: &str) -> bool {
    let name = iri.rsplit('#').next().unwrap_or_default();
    ALL.iter().any(|(.., local)| local.eq_ignore_ascii_case(name))
}

/// The characteristics of object properties.
pub(crate) const CHARACTERISTICS: [(Word, Tag); 7] = [
    (Word::FunctionalProperty, Tag::FunctionalObjectProperty),
    (Word::InverseFunctionalProperty, Tag::InverseFunctionalObjectProperty),
    (Word::ReflexiveProperty, Tag::ReflexiveObjectProperty),
    (Word::IrreflexiveProperty, Tag::IrreflexiveObjectProperty),
    (Word::SymmetricProperty, Tag::SymmetricObjectProperty),
    (Word::AsymmetricProperty, Tag::AsymmetricObjectProperty),
    (Word::TransitiveProperty, Tag::TransitiveObjectProperty),
];

/// The predicate of each cardinality without and with a filler, and its constructors for object and data properties.
pub(crate) const CARDINALITIES: [([Word; 2], [Tag; 2]); 3] = [
    ([Word::MinCardinality, Word::MinQualifiedCardinality], [Tag::ObjectMinCardinality, Tag::DataMinCardinality]),
    ([Word::MaxCardinality, Word::MaxQualifiedCardinality], [Tag::ObjectMaxCardinality, Tag::DataMaxCardinality]),
    ([Word::Cardinality, Word::QualifiedCardinality], [Tag::ObjectExactCardinality, Tag::DataExactCardinality]),
];

/// The class of each atom, and the predicate of each of its arguments. Built-in atoms have a list instead.
pub(crate) const ATOMS: [(Word, Tag, &[Word]); 6] = {
    use Word::*;
    [
        (ClassAtom, Tag::ClassAtom, &[ClassPredicate, Argument1]),
        (DataRangeAtom, Tag::DataRangeAtom, &[RangePredicate, Argument1]),
        (IndividualPropertyAtom, Tag::ObjectPropertyAtom, &[PropertyPredicate, Argument1, Argument2]),
        (DatavaluedPropertyAtom, Tag::DataPropertyAtom, &[PropertyPredicate, Argument1, Argument2]),
        (SameIndividualAtom, Tag::SameIndividualAtom, &[Argument1, Argument2]),
        (DifferentIndividualsAtom, Tag::DifferentIndividualsAtom, &[Argument1, Argument2]),
    ]
};

/// The facets of datatype restrictions.
pub(crate) const FACETS: [Word; 11] = {
    use Word::*;
    [
        MinInclusive,
        MaxInclusive,
        MinExclusive,
        MaxExclusive,
        Length,
        MinLength,
        MaxLength,
        Pattern,
        LangRange,
        TotalDigits,
        FractionDigits,
    ]
};
