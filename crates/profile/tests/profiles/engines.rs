//! Which engines apply, beside membership in the profiles.

use surnia_owl::{Factory, Notes};
use surnia_profile::{Profile, Report, check};

fn report(axioms: &str) -> Report {
    let mut factory = Factory::default();
    let text = format!("Prefix(:=<e:>) Ontology({axioms})");
    let ontology = surnia_functional::read(&text, None, &mut factory, &mut Notes::default()).unwrap();
    check(&ontology, &factory, 0)
}

#[test]
fn datatypes_and_literals_outside_the_profile_are_no_obstacle() {
    for axioms in [
        r#"FunctionalDataProperty(:d) DataPropertyAssertion(:d :a "2020-01-01"^^xsd:date)"#,
        r#"DataPropertyRange(:d rdf:langString) DataPropertyAssertion(:d :a "n/a"^^xsd:integer)"#,
        r#"SubClassOf(DataSomeValuesFrom(:d owl:real) DataHasValue(:d "1/3"^^owl:rational))"#,
        r#"DataPropertyRange(:d :Shape) DataPropertyAssertion(:d :a "o"^^:Shape) HasKey(:C () (:d))"#,
    ] {
        let report = report(axioms);
        assert!(report.rules_are_complete() && report.el_applies() && !report.is_logically_in(Profile::Rl), "{axioms}");
    }
}

#[test]
fn the_rules_are_not_complete_where_an_axiom_depends_on_an_unknown_datatype() {
    let value = r#"DataPropertyAssertion(:d :a "o"^^:Shape) SubDataPropertyOf(:d :e)"#;
    for axioms in [
        "SubClassOf(DataSomeValuesFrom(:d :Shape) :C)".to_owned(),
        "DatatypeDefinition(:Figure :Shape)".to_owned(),
        format!("{value} FunctionalDataProperty(:e)"),
        format!("{value} SubClassOf(:C DataAllValuesFrom(:e xsd:boolean))"),
        format!("{value} SubClassOf(DataSomeValuesFrom(:e rdfs:Literal) :C)"),
        r#"DataPropertyAssertion(:d :a "123456789012"^^xsd:gYear)"#.to_owned(),
    ] {
        let report = report(&axioms);
        assert!(report.engines_apply() && !report.rules_are_complete(), "{axioms}");
    }
}

#[test]
fn a_datatype_hides_no_other_fault_of_its_axiom() {
    let axioms = "TransitiveObjectProperty(:r)
        SubClassOf(DataSomeValuesFrom(:d xsd:date) ObjectMaxCardinality(1 :r))";
    assert!(!report(axioms).engines_apply());
    assert!(!report("DatatypeDefinition(xsd:date xsd:string)").engines_apply());
}
