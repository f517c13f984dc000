//! Inputs on which a quadratic method would run out of memory.

use surnia_tableau::{Settings, TOO_LARGE};

use crate::problem::Problem;

#[test]
fn a_deep_hierarchy_with_one_union_has_a_linear_answer() {
    let chain: String = (0..20_000).map(|number| format!("SubClassOf(:C{number} :C{})", number + 1)).collect();
    let problem = Problem::new(&format!("{chain} SubClassOf(:C0 ObjectUnionOf(:A :B))"));
    let answer = problem.answer(&Settings::default());
    assert_eq!(answer.superclasses.iter().map(|list| list.1.len()).sum::<usize>(), 20_000 + 19_999);
}

#[test]
fn a_case_split_across_an_edge_is_made_once_for_each_shape() {
    let people: String = (0..5000)
        .map(|n| format!("ClassAssertion(:P :p{n}) ObjectPropertyAssertion(:r :s{n} :p{n}) ObjectPropertyAssertion(:in :p{n} :hub)"))
        .collect();
    let cases = "SubClassOf(:P ObjectUnionOf(:J :S)) SubClassOf(ObjectSomeValuesFrom(:r :J) :T) SubClassOf(ObjectSomeValuesFrom(:r :S) :T)
        SubClassOf(ObjectSomeValuesFrom(:in :Hub) :Member) ClassAssertion(:Hub :hub)";
    let problem = Problem::new(&format!("{cases} {people}"));
    let answer = problem.answer_on_one_thread(&Settings { largest_graph: 20, ..Settings::default() });
    assert_eq!(answer.gaps, []);
    assert!(answer.tests < 100, "{} tests", answer.tests);
    assert_eq!(problem.lines(&answer).iter().filter(|line| line.ends_with(" : T")).count(), 5000);
}

#[test]
fn a_key_with_distinct_values_leaves_the_individuals_in_groups() {
    let people: String = (0..600).map(|n| format!("DataPropertyAssertion(:id :p{n} \"{n}\"^^xsd:integer)")).collect();
    let key = format!("HasKey(owl:Thing () (:id)) SubDataPropertyOf(:old :id) {people}");
    let problem = Problem::new(&key);
    assert_eq!(problem.answer(&Settings { largest_graph: 20, ..Settings::default() }).gaps, []);
    for twin in
        ["DataPropertyAssertion(:old :q \"07\"^^xsd:int)", "ClassAssertion(DataHasValue(:old \"7\"^^xsd:int) :q)"]
    {
        assert!(Problem::new(&format!("{key} {twin}")).facts(&Settings::default()).contains("q = p7"));
    }
}

#[test]
fn individuals_that_need_not_be_merged_stay_apart() {
    let others: String = (0..2000).map(|n| format!("ClassAssertion(owl:Thing :n{n})")).collect();
    let choice =
        "SubClassOf(owl:Thing ObjectUnionOf(:Few :Many)) SubClassOf(:Few :Named) SubClassOf(:Named ObjectOneOf(:a :b))";
    let problem = Problem::new(&format!("{choice} ObjectPropertyAssertion(:r :a :a) {others}"));
    let answer = problem.answer_on_one_thread(&Settings::default());
    assert!(answer.relations.len() <= 1 && answer.tests < 20, "{} tests", answer.tests);
}

#[test]
fn a_graph_past_the_limit_is_a_gap() {
    let links: String = (0..30).map(|n| format!("ObjectPropertyAssertion(:r :n{n} :n{})", n + 1)).collect();
    let problem = Problem::new(&format!("SubClassOf(:E ObjectOneOf(:a :b)) {links}"));
    assert_eq!(problem.answer(&Settings { largest_graph: 20, ..Settings::default() }).gaps, [TOO_LARGE]);
}

#[test]
fn individuals_that_look_alike_share_their_tests() {
    let people: String = (0..5000)
        .map(|number| format!("ClassAssertion(:P :p{number}) ObjectPropertyAssertion(:r :s{number} :p{number})"))
        .collect();
    let cases = "SubClassOf(:P ObjectUnionOf(:J :S)) SubClassOf(ObjectSomeValuesFrom(:r :J) :R) SubClassOf(ObjectSomeValuesFrom(:r :S) :X)
        SubClassOf(:J :K) SubClassOf(:S :K) SubClassOf(ObjectSomeValuesFrom(:r :K) :T)";
    let problem = Problem::new(&format!("{cases} {people}"));
    let answer = problem.answer_on_one_thread(&Settings::default());
    let names = |types: &[u32]| {
        let mut names: Vec<String> =
            types.iter().map(|&index| problem.short(problem.classes[index as usize].term().unwrap())).collect();
        names.sort();
        names.join(" ")
    };
    let mut groups: Vec<(String, usize)> =
        answer.groups.iter().map(|group| (names(&group.types), group.members.len())).collect();
    groups.sort();
    assert_eq!(groups, [("K P Thing".to_owned(), 5000), ("T Thing".to_owned(), 5000)]);
    assert!(answer.tests < 100, "{} tests", answer.tests);
}
