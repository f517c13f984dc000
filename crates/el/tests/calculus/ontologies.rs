//! Random ontologies over few names, so that their axioms meet. Most are in OWL 2 EL.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;
use proptest::test_runner::{RngSeed, TestRunner};

/// Each letter after `$` is replaced by a random name or expression of its kind.
type Patterns = &'static [&'static str];

/// Some constructs that go together.
#[derive(Clone, Copy)]
pub struct Theme {
    expressions: Patterns,
    axioms: Patterns,
}

pub const DECLARATIONS: &str = "
    Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) Declaration(Class(:D))
    Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s)) Declaration(ObjectProperty(:t))
    Declaration(DataProperty(:p)) Declaration(DataProperty(:q)) Declaration(DataProperty(:u))
    Declaration(NamedIndividual(:a)) Declaration(NamedIndividual(:b)) Declaration(NamedIndividual(:c))";

pub const CLASSES: Theme = Theme {
    expressions: &["$A", "$A", "ObjectIntersectionOf($C $C)", "ObjectSomeValuesFrom($r $C)"],
    axioms: &[
        "SubClassOf($A $C)",
        "SubClassOf($A $C)",
        "SubClassOf($C $A)",
        "SubClassOf($C $C)",
        "EquivalentClasses($A $C)",
        "ClassAssertion($C $a)",
        "ObjectPropertyAssertion($r $a $a)",
    ],
};

pub const DISJOINTNESS: Theme =
    Theme { expressions: &[], axioms: &["DisjointClasses($A $C)", "DisjointClasses($C $C $C)"] };

pub const PROPERTIES: Theme = Theme {
    expressions: &["ObjectSomeValuesFrom($r $C)"],
    axioms: &[
        "SubObjectPropertyOf($r $r)",
        "SubObjectPropertyOf(ObjectPropertyChain($r $r) :t)",
        "SubObjectPropertyOf(ObjectPropertyChain($r $r) $r)",
        "SubObjectPropertyOf(ObjectPropertyChain($r $r $r) :t)",
        "TransitiveObjectProperty($r)",
        "ObjectPropertyDomain($r $C)",
        "ObjectPropertyRange($r $C)",
    ],
};

pub const LOOPS: Theme = Theme {
    expressions: &["ObjectHasSelf(:r)", "ObjectHasSelf($r)"],
    axioms: &["ReflexiveObjectProperty($r)", "SubObjectPropertyOf($r $r)", "ObjectPropertyRange($r $A)"],
};

pub const NOMINALS: Theme = Theme {
    expressions: &["ObjectOneOf($a)", "ObjectHasValue($r $a)"],
    axioms: &["SubClassOf($A ObjectOneOf($a))", "SubClassOf($A ObjectSomeValuesFrom($r $A))"],
};

pub const INDIVIDUALS: Theme = Theme {
    expressions: &[],
    axioms: &[
        "SameIndividual($a $a)",
        "DifferentIndividuals(:a :b)",
        "NegativeObjectPropertyAssertion($r $a $a)",
        "ObjectPropertyAssertion($r $a $a)",
        "HasKey($C ($r) ())",
        "HasKey($A ($r $r) ())",
    ],
};

pub const EXTREMES: Theme = Theme {
    expressions: &["owl:Thing", "ObjectSomeValuesFrom(owl:topObjectProperty $C)"],
    axioms: &[
        "SubClassOf($C owl:Nothing)",
        "SubObjectPropertyOf(owl:topObjectProperty $r)",
        "SubObjectPropertyOf(ObjectPropertyChain($r owl:topObjectProperty) :t)",
        "SubObjectPropertyOf(ObjectPropertyChain(owl:topObjectProperty $r) :t)",
        "SubObjectPropertyOf(ObjectPropertyChain(:r owl:topObjectProperty :s) :t)",
        "SubObjectPropertyOf(ObjectPropertyChain($r $r) owl:bottomObjectProperty)",
        "ObjectPropertyRange(owl:topObjectProperty $A)",
    ],
};

pub const DATA: Theme = Theme {
    expressions: &["DataSomeValuesFrom($p $D)", "DataSomeValuesFrom($p $d)", "DataHasValue($p $v)"],
    axioms: &[
        "SubDataPropertyOf($p $p)",
        "FunctionalDataProperty($p)",
        "DataPropertyDomain($p $A)",
        "DataPropertyRange($p $D)",
        "DataPropertyAssertion($p $a $v)",
        "NegativeDataPropertyAssertion($p $a $v)",
        "HasKey($A () ($p))",
    ],
};

pub const OUTSIDE_EL: Theme = Theme {
    expressions: &[
        "$A",
        "ObjectUnionOf($C $C)",
        "ObjectComplementOf($C)",
        "ObjectAllValuesFrom($r $A)",
        "ObjectMinCardinality(2 $r $C)",
        "ObjectSomeValuesFrom(ObjectInverseOf($r) $A)",
    ],
    axioms: &[],
};

/// Names that no axiom has.
pub const FRESH: Theme = Theme { expressions: &[":X", "ObjectSomeValuesFrom(:fresh $C)"], axioms: &[] };

/// Axioms of some themes, and a `SubClassOf` axiom to ask about.
pub fn ontology(themes: &[Theme]) -> impl Strategy<Value = (Vec<String>, String)> + use<> {
    let axiom = one_of(themes.iter().flat_map(|theme| theme.axioms).copied(), &class(themes));
    (prop::collection::vec(axiom, 3..12), inclusion(themes))
}

/// A `SubClassOf` axiom.
pub fn inclusion(themes: &[Theme]) -> BoxedStrategy<String> {
    filled("SubClassOf($C $C)", &class(themes))
}

/// Runs a seeded test. `CASES` and `SEED` in the environment make a longer or another run.
pub fn run<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> Result<(), TestCaseError>) {
    let setting = |name: &str, default: u32| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut config = ProptestConfig::with_cases(setting("CASES", cases));
    config.rng_seed = RngSeed::Fixed(setting("SEED", 1).into());
    config.failure_persistence = None;
    config.max_global_rejects = u32::MAX;
    TestRunner::new(config).run(&strategy, test).unwrap_or_else(|failure| panic!("{failure}"));
}

fn class(themes: &[Theme]) -> BoxedStrategy<String> {
    let expressions = || themes.iter().flat_map(|theme| theme.expressions).copied();
    (0..2).fold(names('A'), |inner, _| one_of(expressions(), &inner))
}

fn one_of(patterns: impl Iterator<Item = &'static str>, class: &BoxedStrategy<String>) -> BoxedStrategy<String> {
    Union::new(patterns.map(|pattern| filled(pattern, class))).boxed()
}

fn filled(pattern: &'static str, class: &BoxedStrategy<String>) -> BoxedStrategy<String> {
    let pieces: Vec<_> = pattern.split('$').collect();
    let hole = |piece: &&str| match piece.chars().next().unwrap() {
        'C' => class.clone(),
        'D' => one_of(["$d", "$d", "DataOneOf($v)", "DataIntersectionOf($d $d)"].into_iter(), class),
        kind => names(kind),
    };
    let holes: Vec<_> = pieces[1..].iter().map(hole).collect();
    let join = move |fillers: Vec<String>| {
        fillers.iter().zip(&pieces[1..]).fold(pieces[0].to_owned(), |text, (it, piece)| text + it + &piece[1..])
    };
    holes.prop_map(join).boxed()
}

fn names(kind: char) -> BoxedStrategy<String> {
    let names: Patterns = match kind {
        'A' => &[":A", ":B", ":C", ":D"],
        'r' => &[":r", ":s", ":t"],
        'p' => &[":p", ":q", ":u"],
        'a' => &[":a", ":b", ":c"],
        'd' => &["rdfs:Literal", "owl:real", "xsd:decimal", "xsd:integer", "xsd:nonNegativeInteger", "xsd:string"],
        'v' => &["\"1\"^^xsd:integer", "\"1.0\"^^xsd:decimal", "\"-1\"^^xsd:integer", "\"0.5\"^^xsd:decimal", "\"1\""],
        _ => unreachable!("no pattern has the hole {kind}"),
    };
    select(names).prop_map(str::to_owned).boxed()
}
