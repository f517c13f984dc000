//! The conditions of OWL 2 DL.

use surnia_profile::Profile;

use crate::{assert_dl, assert_profiles, report};

#[test]
fn the_reserved_vocabulary_has_only_its_built_in_uses() {
    assert_dl(
        r#"
                 | AnnotationAssertion(rdfs:seeAlso owl:Class rdf:type) AnnotationPropertyRange(:note xsd:date)
                 | Declaration(Class(owl:Thing)) Declaration(DataProperty(owl:topDataProperty))
        reserved | <http://www.w3.org/2002/07/owl#>
        reserved | <e:o> <http://www.w3.org/2002/07/owl#v>
        reserved | SubClassOf(:A rdfs:Class)
        reserved | Declaration(NamedIndividual(owl:Thing)) Declaration(NamedIndividual(:a))
        reserved | ClassAssertion(:A rdf:nil) ClassAssertion(:A :a)
        reserved | ClassAssertion(rdf:List :a)
        reserved | ObjectPropertyAssertion(:p :a owl:Thing)
        reserved | ObjectPropertyAssertion(rdf:type :a :b)
        reserved | DataPropertyAssertion(rdfs:label :a "x")
        reserved | AnnotationAssertion(rdf:value :a "x")
        reserved | AnnotationAssertion(rdf:type :a :b)
        superproperty | DataPropertyAssertion(owl:topDataProperty :a "x")
        superproperty | SubDataPropertyOf(owl:topDataProperty :d)
        "#,
    );
}

#[test]
fn an_entity_is_declared_and_has_one_kind_among_its_rivals() {
    assert_dl(
        r#"
                           | Declaration(Class(:p)) ClassAssertion(:p :p) ObjectPropertyAssertion(:p :A :d)
        class is not       | SubClassOf(:X :A) SubClassOf(:X :B) ClassAssertion(:X :a)
        object property is | ObjectPropertyAssertion(:A :a :b) ObjectPropertyAssertion(:A :a :c)
        data property is   | DataPropertyAssertion(:x :a "x")
        annotation         | SubClassOf(Annotation(:x "x") :A :B) AnnotationAssertion(:x :a :b)
        datatype is not    | DatatypeDefinition(:T xsd:string)
        kind of property   | Declaration(DataProperty(:p)) Declaration(AnnotationProperty(:p))
        class and a        | Declaration(Datatype(:A)) DatatypeDefinition(:A xsd:string)
        needs a property   | HasKey(:A () ())
        "#,
    );
}

#[test]
fn literals_and_facets_fit_their_datatypes() {
    assert_dl(
        r#"
        lexical form | DataPropertyAssertion(:d :a "128"^^xsd:byte) DataPropertyAssertion(:d :a "127"^^xsd:byte)
        lexical form | SubClassOf(:A DataHasValue(:d "1/0"^^owl:rational))
        lexical form | DataPropertyAssertion(:d :a "1"^^owl:real)
        lexical form | DataPropertyAssertion(:d :a "1"^^rdfs:Literal)
        datatype map | DataPropertyAssertion(:d :a "2000-01-01"^^xsd:date)
        datatype map | DataPropertyRange(:d xsd:date)
        datatype map | Declaration(Datatype(:T)) DatatypeDefinition(:T xsd:string) DataPropertyAssertion(:d :a "x"^^:T)
                     | DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:minInclusive "1.5"^^xsd:decimal))
                     | DataPropertyRange(:d DatatypeRestriction(owl:real xsd:maxExclusive "1/3"^^owl:rational))
                     | DataPropertyRange(:d DatatypeRestriction(rdf:PlainLiteral rdf:langRange "en" xsd:pattern "a*"))
        this facet   | DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:pattern "1"))
        this facet   | DataPropertyRange(:d DatatypeRestriction(xsd:string rdf:langRange "en"))
        this value   | DataPropertyRange(:d DatatypeRestriction(xsd:float xsd:minInclusive "1"^^xsd:integer))
        this value   | DataPropertyRange(:d DatatypeRestriction(xsd:hexBinary xsd:length "-1"^^xsd:integer))
        "#,
    );
}

#[test]
fn a_datatype_has_one_definition_without_a_cycle() {
    let defined = "Declaration(Datatype(:T)) DatatypeDefinition(:T xsd:string) Declaration(Datatype(:U))";
    assert_dl(&format!(
        "           | {defined} DatatypeDefinition(:U :T) DatatypeDefinition(Annotation(:note :a) :U :T)
        nor defined | {defined}
        another     | {defined} DatatypeDefinition(:U :T) DatatypeDefinition(:U xsd:token)
        itself      | {defined} DatatypeDefinition(:U DataUnionOf(:T DataComplementOf(:U)))
        this facet  | {defined} DatatypeDefinition(:U DatatypeRestriction(:T xsd:pattern \"a\"))
        built-in    | DatatypeDefinition(xsd:token xsd:string)"
    ));
}

#[test]
fn counting_and_negation_need_simple_properties() {
    let uses = [
        "SubClassOf(:A ObjectAllValuesFrom(:s ObjectMaxCardinality(1 ObjectInverseOf(:p))))",
        "SubClassOf(:A ObjectHasSelf(:p))",
        "FunctionalObjectProperty(:p)",
        "InverseFunctionalObjectProperty(:p)",
        "IrreflexiveObjectProperty(:p)",
        "AsymmetricObjectProperty(:p)",
        "DisjointObjectProperties(:s :p)",
    ];
    for axiom in uses {
        assert_dl(&format!(
            "      | {axiom} TransitiveObjectProperty(:q) SubObjectPropertyOf(:p :q)
            simple | {axiom} TransitiveObjectProperty(:q) SubObjectPropertyOf(ObjectInverseOf(:q) :p)
            simple | {axiom} TransitiveObjectProperty(:q) InverseObjectProperties(:p :q)
            simple | {axiom} SubObjectPropertyOf(ObjectPropertyChain(:r :r) :q) EquivalentObjectProperties(:p :q)
            simple | {axiom} SubObjectPropertyOf(owl:bottomObjectProperty :p)"
        ));
    }
}

#[test]
fn chains_are_regular() {
    let chain = |links: &str, sup: &str| format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {sup})");
    let plain = chain(":p :q", ":r");
    let cases = [
        (0, [chain(":r :r", ":r"), chain(":r :p :q", ":r"), chain(":p :q :r", ":r")].concat()),
        (0, chain(":p owl:topObjectProperty :q", "owl:topObjectProperty")),
        (0, format!("{plain} SubObjectPropertyOf(:p :r) SubObjectPropertyOf(:r :s)")),
        (1, chain(":r :r :r", ":r")),
        (1, chain(":p :r :q", ":r")),
        (1, chain(":r :p :r", ":r")),
        (1, chain("ObjectInverseOf(:r) :p", ":r")),
        (1, format!("{plain} SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:s :q)")),
        (1, format!("{plain} InverseObjectProperties(:r :p)")),
        (2, format!("{plain} {}", chain(":s :r", ":q"))),
        (2, format!("{plain} SubObjectPropertyOf(:r :s) {}", chain(":s :s", ":p"))),
    ];
    for (count, axioms) in cases {
        assert_eq!(report(&axioms).count(Profile::Dl), count, "{axioms}");
    }
}

#[test]
fn a_deep_hierarchy_needs_no_stack() {
    let link = |n: u32| format!("Declaration(ObjectProperty(:p{n})) SubObjectPropertyOf(:p{n} :p{})", n + 1);
    let hierarchy: String = (0..30_000).map(link).collect();
    let ends = "Declaration(ObjectProperty(:p30000)) FunctionalObjectProperty(:p30000)
                SubObjectPropertyOf(ObjectPropertyChain(:p :p30000) :p0)";
    assert_eq!(report(&(hierarchy + ends)).count(Profile::Dl), 2);
}

#[test]
fn anonymous_individuals_form_trees_and_are_never_compared() {
    let link = |property: &str, ends: &str| format!("ObjectPropertyAssertion({property} {ends})");
    let tree = link(":p", "_:x _:y") + &link(":p", "_:z _:y");
    let fan = link(":p", ":a _:x") + &link(":q", "_:x :b");
    assert_dl(&format!(
        "           | {tree} {fan} DataPropertyAssertion(:d _:x \"x\")
                    | {tree} ObjectPropertyAssertion(Annotation(:note :a) :p _:x _:y)
        form a tree | {tree} ObjectPropertyAssertion(ObjectInverseOf(:p) _:x _:z)
        form a tree | {tree} ObjectPropertyAssertion(:q _:x _:y)
        form a tree | ObjectPropertyAssertion(:p _:x _:x)
        stand here  | SameIndividual(:a _:x)
        stand here  | DifferentIndividuals(:a _:x)
        stand here  | NegativeObjectPropertyAssertion(:p :a _:x)
        stand here  | NegativeDataPropertyAssertion(:d _:x \"x\")
        stand here  | SubClassOf(ObjectOneOf(_:x) :A)
        stand here  | SubClassOf(ObjectHasValue(:p _:x) :A)"
    ));
    assert_profiles(&format!("rl dl | {fan}"));
}
