//! Shapes that must neither overflow the stack nor give an answer of quadratic size.

use surnia_owl::task::Facts;

use crate::problem::Problem;

const SIZE: usize = 100_000;

fn repeated(axiom: impl Fn(usize, usize) -> String) -> String {
    (0..SIZE).map(|number| axiom(number, number + 1)).collect()
}

fn edges(axioms: &str) -> usize {
    let answer = Problem::new(axioms, &[]).answer(Facts::Consistency);
    answer.superclasses.iter().map(|(_, above)| above.len()).sum()
}

#[test]
fn a_deep_hierarchy_gives_its_own_edges() {
    let count = edges(&repeated(|sub, sup| format!("SubClassOf(:C{sub} :C{sup})")));
    assert!((SIZE..SIZE + 3).contains(&count), "{count}");
}

#[test]
fn a_restriction_on_each_class_of_a_deep_hierarchy_reaches_all_below() {
    let level = |sup, sub| format!("SubClassOf(:C{sub} :C{sup}) SubClassOf(:C{sup} ObjectSomeValuesFrom(:r :F{sup}))");
    let condition = "SubClassOf(ObjectIntersectionOf(ObjectSomeValuesFrom(:r :F5) ObjectSomeValuesFrom(:r :F9000)) :X)";
    let questions = ["SubClassOf(:C8999 :X)", "SubClassOf(:C9000 :X)", "SubClassOf(:C99999 :X)"];
    assert_eq!(
        Problem::new(&(repeated(level) + condition), &questions).answer(Facts::Consistent).holds,
        [false, true, true]
    );
}

#[test]
fn a_wide_hierarchy_of_disjoint_classes_gives_its_own_edges() {
    let told = repeated(|sub, _| format!("SubClassOf(:C{sub} :Top)"));
    let all = repeated(|it, _| format!(" :C{it}"));
    let count = edges(&format!("{told} DisjointClasses({all})"));
    assert!((SIZE..SIZE + 3).contains(&count), "{count}");
}

#[test]
fn a_class_passes_along_a_long_transitive_path_of_individuals() {
    let path = repeated(|from, to| format!("ObjectPropertyAssertion(:r :a{from} :a{to})"));
    let rest = format!(
        "TransitiveObjectProperty(:r) SubClassOf(ObjectSomeValuesFrom(:r :End) :Before) ClassAssertion(:End :a{SIZE})"
    );
    let problem = Problem::new(&(path + &rest), &[]);
    let lines = problem.lines(&problem.answer(Facts::Types));
    assert_eq!(lines.iter().filter(|line| line.ends_with("a :Before")).count(), SIZE);
}

#[test]
fn individuals_of_one_shape_share_a_group() {
    let owners = repeated(|it, _| format!("ObjectPropertyAssertion(:owns :a{it} :b{it}) ClassAssertion(:Dog :b{it})"));
    let problem = Problem::new(&(owners + "SubClassOf(ObjectSomeValuesFrom(:owns :Dog) :Owner)"), &[]);
    let answer = problem.answer(Facts::Types);
    let groups = answer.groups.iter().map(|it| (Vec::from_iter(problem.above(&answer, &it.types)), it.members.len()));
    let mut groups: Vec<_> = groups.collect();
    groups.sort();
    assert_eq!(groups, [(vec![":Dog".to_owned()], SIZE), (vec![":Owner".to_owned()], SIZE)]);
}
