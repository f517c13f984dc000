//! Counting problems that would take a factorial number of steps if every order were tried.

use surnia_tableau::Settings;

use crate::problem::Problem;

fn holds(axioms: &str, fact: &str) -> bool {
    Problem::new(axioms).facts(&Settings::default()).contains(fact)
}

#[test]
fn the_parts_add_up() {
    let parts = |bound: u32| {
        format!(
            "SubClassOf(:H ObjectExactCardinality(8 :r :A)) SubClassOf(:H ObjectExactCardinality(8 :r :B))
             SubClassOf(:H ObjectAllValuesFrom(:r ObjectUnionOf(:A :B))) DisjointClasses(:A :B)
             EquivalentClasses(:K ObjectMaxCardinality({bound} :r))"
        )
    };
    assert!(holds(&parts(16), "H < K"));
    assert!(!holds(&parts(15), "H < K"));
}

#[test]
fn a_week_has_seven_days() {
    let days = |bound: u32| {
        format!(
            "ObjectPropertyRange(:r ObjectOneOf(:a :b :c :d :e :f :g)) EquivalentClasses(:K ObjectMaxCardinality({bound} :r))"
        )
    };
    assert!(holds(&days(7), "Thing < K"));
    assert!(!holds(&days(6), "Thing < K"));
}

#[test]
fn hundreds_of_successors_are_counted() {
    let sum = |bound: u32| {
        format!(
            "SubClassOf(:H ObjectMinCardinality(200 :r :A)) SubClassOf(:H ObjectMinCardinality(300 :r :B))
             DisjointClasses(:A :B) SubClassOf(:H ObjectMaxCardinality({bound} :r))"
        )
    };
    assert!(holds(&sum(499), "H < Nothing"));
    assert!(!holds(&sum(500), "H < Nothing"));
}

#[test]
fn a_key_gives_each_individual_a_value_of_its_own() {
    let names: Vec<String> = (0..200).map(|number| format!(":i{number}")).collect();
    let members: String = names.iter().map(|name| format!("ClassAssertion(:P {name})")).collect();
    let key = "HasKey(:P () (:id)) SubClassOf(:P DataSomeValuesFrom(:id xsd:unsignedByte))";
    assert!(holds(&format!("{key} {members} DifferentIndividuals({})", names.join(" ")), "i7 : P"));
}

#[test]
fn more_individuals_than_key_values_take_few_tests() {
    let members: String = (0..60).map(|number| format!("ClassAssertion(:P :i{number})")).collect();
    let range = "DatatypeRestriction(xsd:unsignedByte xsd:maxExclusive \"16\"^^xsd:integer)";
    let problem =
        Problem::new(&format!("HasKey(:P () (:id)) SubClassOf(:P DataSomeValuesFrom(:id {range})) {members}"));
    let answer = problem.answer_on_one_thread(&Settings::default());
    assert!(answer.equal.sets().is_empty() && answer.tests < 20, "{} tests", answer.tests);
}
