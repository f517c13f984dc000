//! The constructors of OWL 2, and what each takes.

/// What may stand in an argument position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "most are named after the grammar of functional syntax")]
pub enum Sort {
    Iri,
    Literal,
    Number,
    Class,
    Datatype,
    ObjectProperty,
    DataProperty,
    AnnotationProperty,
    Individual,
    Variable,
    Entity,
    ClassExpression,
    DataRange,
    Facet,
    ObjectPropertyExpression,
    Chain,
    /// An object property expression or a chain.
    SubPropertyExpression,
    /// An object property expression or a data property.
    KeyProperty,
    AnnotationSubject,
    AnnotationValue,
    Annotation,
    Annotations,
    IndividualArgument,
    DataArgument,
    Atom,
    Body,
    Head,
    Axiom,
}

impl Sort {
    /// Whether a node with this tag may stand here.
    pub fn admits(self, tag: Tag) -> bool {
        let own = tag.signature().sort;
        let is_property = matches!(own, Self::ObjectProperty | Self::ObjectPropertyExpression);
        own == self
            || match self {
                Self::Entity => tag.is_entity(),
                Self::ClassExpression => tag == Tag::Class,
                Self::DataRange => tag == Tag::Datatype,
                Self::ObjectPropertyExpression => is_property,
                Self::SubPropertyExpression => is_property || own == Self::Chain,
                Self::KeyProperty => is_property || tag == Tag::DataProperty,
                Self::AnnotationSubject => matches!(tag, Tag::Iri | Tag::AnonymousIndividual),
                Self::AnnotationValue => matches!(tag, Tag::Iri | Tag::AnonymousIndividual | Tag::Literal),
                Self::IndividualArgument => matches!(own, Self::Individual | Self::Variable),
                Self::DataArgument => matches!(own, Self::Literal | Self::Variable),
                _ => false,
            }
    }

    /// What a bare IRI is in this position, if the sort decides that.
    pub fn tag_of_iri(self) -> Option<Tag> {
        Some(match self {
            Self::Iri | Self::AnnotationSubject | Self::AnnotationValue => Tag::Iri,
            Self::Class | Self::ClassExpression => Tag::Class,
            Self::Datatype | Self::DataRange => Tag::Datatype,
            Self::ObjectProperty | Self::ObjectPropertyExpression | Self::SubPropertyExpression => Tag::ObjectProperty,
            Self::DataProperty => Tag::DataProperty,
            Self::AnnotationProperty => Tag::AnnotationProperty,
            Self::Individual | Self::IndividualArgument => Tag::NamedIndividual,
            _ => return None,
        })
    }
}

/// How the arguments after the fixed ones repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    /// None or one.
    Optional,
    /// At least this many, in an order that matters.
    List(usize),
    /// At least this many. They are kept sorted, and with their repeats, because `DisjointClasses(A A)` says something.
    Set(usize),
}

/// What a constructor makes and takes.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// What it makes.
    pub sort: Sort,
    /// Its first arguments.
    pub fixed: &'static [Sort],
    /// The further ones.
    pub rest: Option<(Sort, Repeat)>,
}

impl Signature {
    /// What may stand in a position, from 0.
    pub fn sort_at(&self, position: usize) -> Option<Sort> {
        let rest = self.rest.filter(|&(_, repeat)| repeat != Repeat::Optional || position == self.fixed.len());
        self.fixed.get(position).copied().or(rest.map(|(sort, _)| sort))
    }

    /// The fewest arguments.
    pub fn fewest(&self) -> usize {
        self.fixed.len()
            + if let Some((_, Repeat::List(fewest) | Repeat::Set(fewest))) = self.rest { fewest } else { 0 }
    }
}

macro_rules! rest {
    () => {
        None
    };
    ($sort:ident $repeat:expr) => {
        Some((Sort::$sort, $repeat))
    };
}

macro_rules! tags {
    ($($tag:ident: $sort:ident = [$($fixed:ident),*] $(+ $rest:ident $repeat:expr)?;)*) => {
        /// A kind of leaf, or a constructor under its name in functional syntax.
        ///
        /// Four have no keyword there, or another form. `FacetRestriction` is a facet with its value. `Annotations` is
        /// a set of them. An `Annotation` has its own annotations last. `HasKey` has all its properties in one set.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[expect(missing_docs, reason = "the names are those of the specification")]
        pub enum Tag { $($tag,)* }

        impl Tag {
            /// All, with the leaves first.
            pub const ALL: &[Self] = &[$(Self::$tag,)*];

            /// Its name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$tag => stringify!($tag),)* }
            }

            /// The tag with this name.
            pub fn from_name(name: &str) -> Option<Self> {
                match name { $(stringify!($tag) => Some(Self::$tag),)* _ => None }
            }

            /// What it makes and takes.
            pub fn signature(self) -> &'static Signature {
                use Repeat::*;
                const ALL: &[Signature] =
                    &[$(Signature { sort: Sort::$sort, fixed: &[$(Sort::$fixed),*], rest: rest!($($rest $repeat)?) },)*];
                &ALL[self as usize]
            }
        }
    };
}

tags! {
    Iri: Iri = [];
    Literal: Literal = [];
    Number: Number = [];
    Class: Class = [];
    Datatype: Datatype = [];
    ObjectProperty: ObjectProperty = [];
    DataProperty: DataProperty = [];
    AnnotationProperty: AnnotationProperty = [];
    NamedIndividual: Individual = [];
    AnonymousIndividual: Individual = [];
    Variable: Variable = [];
    ObjectInverseOf: ObjectPropertyExpression = [ObjectProperty];
    ObjectPropertyChain: Chain = [] + ObjectPropertyExpression List(2);
    DataIntersectionOf: DataRange = [] + DataRange Set(2);
    DataUnionOf: DataRange = [] + DataRange Set(2);
    DataComplementOf: DataRange = [DataRange];
    DataOneOf: DataRange = [] + Literal Set(1);
    DatatypeRestriction: DataRange = [Datatype] + Facet Set(1);
    FacetRestriction: Facet = [Iri, Literal];
    ObjectIntersectionOf: ClassExpression = [] + ClassExpression Set(2);
    ObjectUnionOf: ClassExpression = [] + ClassExpression Set(2);
    ObjectComplementOf: ClassExpression = [ClassExpression];
    ObjectOneOf: ClassExpression = [] + Individual Set(1);
    ObjectSomeValuesFrom: ClassExpression = [ObjectPropertyExpression, ClassExpression];
    ObjectAllValuesFrom: ClassExpression = [ObjectPropertyExpression, ClassExpression];
    ObjectHasValue: ClassExpression = [ObjectPropertyExpression, Individual];
    ObjectHasSelf: ClassExpression = [ObjectPropertyExpression];
    ObjectMinCardinality: ClassExpression = [Number, ObjectPropertyExpression] + ClassExpression Optional;
    ObjectMaxCardinality: ClassExpression = [Number, ObjectPropertyExpression] + ClassExpression Optional;
    ObjectExactCardinality: ClassExpression = [Number, ObjectPropertyExpression] + ClassExpression Optional;
    DataSomeValuesFrom: ClassExpression = [DataProperty, DataRange];
    DataAllValuesFrom: ClassExpression = [DataProperty, DataRange];
    DataHasValue: ClassExpression = [DataProperty, Literal];
    DataMinCardinality: ClassExpression = [Number, DataProperty] + DataRange Optional;
    DataMaxCardinality: ClassExpression = [Number, DataProperty] + DataRange Optional;
    DataExactCardinality: ClassExpression = [Number, DataProperty] + DataRange Optional;
    Annotation: Annotation = [AnnotationProperty, AnnotationValue, Annotations];
    Annotations: Annotations = [] + Annotation Set(0);
    ClassAtom: Atom = [ClassExpression, IndividualArgument];
    DataRangeAtom: Atom = [DataRange, DataArgument];
    ObjectPropertyAtom: Atom = [ObjectPropertyExpression, IndividualArgument, IndividualArgument];
    DataPropertyAtom: Atom = [DataProperty, IndividualArgument, DataArgument];
    BuiltInAtom: Atom = [Iri] + DataArgument List(0);
    SameIndividualAtom: Atom = [IndividualArgument, IndividualArgument];
    DifferentIndividualsAtom: Atom = [IndividualArgument, IndividualArgument];
    Body: Body = [] + Atom List(0);
    Head: Head = [] + Atom List(0);
    Declaration: Axiom = [Entity];
    SubClassOf: Axiom = [ClassExpression, ClassExpression];
    EquivalentClasses: Axiom = [] + ClassExpression Set(2);
    DisjointClasses: Axiom = [] + ClassExpression Set(2);
    DisjointUnion: Axiom = [Class] + ClassExpression Set(2);
    SubObjectPropertyOf: Axiom = [SubPropertyExpression, ObjectPropertyExpression];
    EquivalentObjectProperties: Axiom = [] + ObjectPropertyExpression Set(2);
    DisjointObjectProperties: Axiom = [] + ObjectPropertyExpression Set(2);
    InverseObjectProperties: Axiom = [ObjectPropertyExpression, ObjectPropertyExpression];
    ObjectPropertyDomain: Axiom = [ObjectPropertyExpression, ClassExpression];
    ObjectPropertyRange: Axiom = [ObjectPropertyExpression, ClassExpression];
    FunctionalObjectProperty: Axiom = [ObjectPropertyExpression];
    InverseFunctionalObjectProperty: Axiom = [ObjectPropertyExpression];
    ReflexiveObjectProperty: Axiom = [ObjectPropertyExpression];
    IrreflexiveObjectProperty: Axiom = [ObjectPropertyExpression];
    SymmetricObjectProperty: Axiom = [ObjectPropertyExpression];
    AsymmetricObjectProperty: Axiom = [ObjectPropertyExpression];
    TransitiveObjectProperty: Axiom = [ObjectPropertyExpression];
    SubDataPropertyOf: Axiom = [DataProperty, DataProperty];
    EquivalentDataProperties: Axiom = [] + DataProperty Set(2);
    DisjointDataProperties: Axiom = [] + DataProperty Set(2);
    DataPropertyDomain: Axiom = [DataProperty, ClassExpression];
    DataPropertyRange: Axiom = [DataProperty, DataRange];
    FunctionalDataProperty: Axiom = [DataProperty];
    DatatypeDefinition: Axiom = [Datatype, DataRange];
    HasKey: Axiom = [ClassExpression] + KeyProperty Set(0);
    SameIndividual: Axiom = [] + Individual Set(2);
    DifferentIndividuals: Axiom = [] + Individual Set(2);
    ClassAssertion: Axiom = [ClassExpression, Individual];
    ObjectPropertyAssertion: Axiom = [ObjectPropertyExpression, Individual, Individual];
    NegativeObjectPropertyAssertion: Axiom = [ObjectPropertyExpression, Individual, Individual];
    DataPropertyAssertion: Axiom = [DataProperty, Individual, Literal];
    NegativeDataPropertyAssertion: Axiom = [DataProperty, Individual, Literal];
    DLSafeRule: Axiom = [Body, Head];
    AnnotationAssertion: Axiom = [AnnotationProperty, AnnotationSubject, AnnotationValue];
    SubAnnotationPropertyOf: Axiom = [AnnotationProperty, AnnotationProperty];
    AnnotationPropertyDomain: Axiom = [AnnotationProperty, Iri];
    AnnotationPropertyRange: Axiom = [AnnotationProperty, Iri];
}

/// The part of the Structural Specification, or of SWRL, that a [`Tag`] belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// What can be declared.
    Entity,
    /// An IRI, a literal, a number, an anonymous individual or a variable.
    OtherLeaf,
    /// An inverse or a chain.
    PropertyExpression,
    /// A constructor of data ranges, or a facet.
    DataRange,
    /// An intersection, a union, a complement or an enumeration of individuals.
    Connective,
    /// A restriction on an object property.
    ObjectRestriction,
    /// A restriction on a data property.
    DataRestriction,
    /// An annotation, or a set of them.
    Annotation,
    /// An atom of a rule.
    Atom,
    /// The body or the head of a rule.
    Atoms,
    /// A declaration.
    Declaration,
    /// An inclusion, an equivalence or a disjointness of classes.
    ClassAxiom,
    /// An axiom that relates an object property to other properties or to a class.
    ObjectPropertyAxiom,
    /// An axiom that makes an object property functional, transitive or the like.
    ObjectPropertyCharacteristic,
    /// An axiom about data properties.
    DataPropertyAxiom,
    /// A datatype definition.
    DatatypeDefinition,
    /// A key.
    Key,
    /// An axiom about individuals.
    Assertion,
    /// A SWRL rule.
    Rule,
    /// An annotation assertion, or an axiom about annotation properties.
    AnnotationAxiom,
}

impl Tag {
    /// What kind of thing it makes. The order of the tags sorts nodes, and means nothing else.
    #[inline]
    pub const fn category(self) -> Category {
        use Tag::*;
        match self {
            Class | Datatype | ObjectProperty | DataProperty | AnnotationProperty | NamedIndividual => Category::Entity,
            Iri | Literal | Number | AnonymousIndividual | Variable => Category::OtherLeaf,
            ObjectInverseOf | ObjectPropertyChain => Category::PropertyExpression,
            DataIntersectionOf | DataUnionOf | DataComplementOf | DataOneOf => Category::DataRange,
            DatatypeRestriction | FacetRestriction => Category::DataRange,
            ObjectIntersectionOf | ObjectUnionOf | ObjectComplementOf | ObjectOneOf => Category::Connective,
            ObjectSomeValuesFrom | ObjectAllValuesFrom | ObjectHasValue | ObjectHasSelf => Category::ObjectRestriction,
            ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality => Category::ObjectRestriction,
            DataSomeValuesFrom | DataAllValuesFrom | DataHasValue => Category::DataRestriction,
            DataMinCardinality | DataMaxCardinality | DataExactCardinality => Category::DataRestriction,
            Annotation | Annotations => Category::Annotation,
            ClassAtom | DataRangeAtom | ObjectPropertyAtom | DataPropertyAtom | BuiltInAtom => Category::Atom,
            SameIndividualAtom | DifferentIndividualsAtom => Category::Atom,
            Body | Head => Category::Atoms,
            Declaration => Category::Declaration,
            SubClassOf | EquivalentClasses | DisjointClasses | DisjointUnion => Category::ClassAxiom,
            SubObjectPropertyOf | EquivalentObjectProperties | DisjointObjectProperties => {
                Category::ObjectPropertyAxiom
            }
            InverseObjectProperties | ObjectPropertyDomain | ObjectPropertyRange => Category::ObjectPropertyAxiom,
            FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty
            | TransitiveObjectProperty => Category::ObjectPropertyCharacteristic,
            SubDataPropertyOf | EquivalentDataProperties | DisjointDataProperties => Category::DataPropertyAxiom,
            DataPropertyDomain | DataPropertyRange | FunctionalDataProperty => Category::DataPropertyAxiom,
            DatatypeDefinition => Category::DatatypeDefinition,
            HasKey => Category::Key,
            SameIndividual | DifferentIndividuals | ClassAssertion => Category::Assertion,
            ObjectPropertyAssertion | NegativeObjectPropertyAssertion => Category::Assertion,
            DataPropertyAssertion | NegativeDataPropertyAssertion => Category::Assertion,
            DLSafeRule => Category::Rule,
            AnnotationAssertion | SubAnnotationPropertyOf => Category::AnnotationAxiom,
            AnnotationPropertyDomain | AnnotationPropertyRange => Category::AnnotationAxiom,
        }
    }

    /// Whether its nodes are a term or a number, without arguments.
    #[inline]
    pub fn is_leaf(self) -> bool {
        matches!(self.category(), Category::Entity | Category::OtherLeaf)
    }

    /// Whether its nodes can be declared.
    #[inline]
    pub fn is_entity(self) -> bool {
        self.category() == Category::Entity
    }

    /// Whether it is an axiom about individuals.
    #[inline]
    pub fn is_assertion(self) -> bool {
        self.category() == Category::Assertion
    }

    /// Whether it is an axiom about object properties, as in section 9.2 of the Structural Specification.
    #[inline]
    pub fn is_object_property_axiom(self) -> bool {
        matches!(self.category(), Category::ObjectPropertyAxiom | Category::ObjectPropertyCharacteristic)
    }

    /// Whether it is an axiom that the Direct Semantics gives a meaning: no declaration, rule or annotation axiom.
    #[inline]
    pub fn is_logical_axiom(self) -> bool {
        use Category::*;
        match self.category() {
            ClassAxiom | ObjectPropertyAxiom | ObjectPropertyCharacteristic | DataPropertyAxiom => true,
            DatatypeDefinition | Key | Assertion => true,
            Declaration | Rule | AnnotationAxiom => false,
            Entity | OtherLeaf | PropertyExpression | DataRange | Connective | ObjectRestriction => false,
            DataRestriction | Annotation | Atom | Atoms => false,
        }
    }
}
