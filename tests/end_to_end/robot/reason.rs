//! `reason`.

use super::{importing, with};

const OWN: &str =
    "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:D)) AnnotationAssertion(rdfs:label :A \"a\")
    SubClassOf(:A :B) SubClassOf(:A ObjectSomeValuesFrom(:r :I))
    EquivalentClasses(:D ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :J)))";
const IMPORTED: &str = "SubClassOf(:I :J)";
const NEW: [&str; 2] = ["SubClassOf(:A :D)", "SubClassOf(:D :B)"];
const OLD: [&str; 1] = ["SubClassOf(:A :B)"];

#[test]
fn direct_superclasses_are_added_and_indirect_ones_removed() {
    let (sandbox, [a, d], import) = (importing(OWN, IMPORTED), NEW, "SubClassOf(:I :J)");
    sandbox.changes("reason", &[a, d, import, "SubClassOf(:B owl:Thing)", "SubClassOf(:J owl:Thing)"], &OLD);
    for flag in ["--exclude-owl-thing true", "--exclude-tautologies structural", "--exclude-tautologies all"] {
        sandbox.changes(&format!("reason {flag}"), &[a, d, import], &OLD);
    }
    sandbox.changes("reason --exclude-duplicate-axioms true", &NEW, &OLD);
    sandbox.changes("reason --exclude-external-entities true", &[a, d, "SubClassOf(:B owl:Thing)"], &OLD);
    sandbox.changes("reason -x true --remove-redundant-subclass-axioms false", &NEW, &[]);
}

#[test]
fn inferences_can_be_marked_or_stand_alone() {
    let (sandbox, [a, d]) = (importing(OWN, IMPORTED), NEW);
    let marked =
        ["SubClassOf(Annotation(is_inferred \"true\") :A :D)", "SubClassOf(Annotation(is_inferred \"true\") :D :B)"];
    sandbox.changes("reason -x true --annotate-inferred-axioms true", &marked, &OLD);
    sandbox.leaves("reason -X true -T true --create-new-ontology true", &NEW);
    sandbox.leaves("reason -X true -T true -m true", &[a, d, "AnnotationAssertion(rdfs:label :A \"a\")"]);
}

#[test]
fn indirect_superclasses_stay_only_if_redundant_ones_do() {
    let sandbox = with("SubClassOf(:A :B) SubClassOf(:B :C)");
    sandbox.changes("reason -T true --include-indirect true -s false", &["SubClassOf(:A :C)"], &[]);
    sandbox
        .changes("reason -T true --include-indirect true", &[], &[])
        .says("--remove-redundant-subclass-axioms false");
}

#[test]
fn an_axiom_with_annotations_stays() {
    with("SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(Annotation(rdfs:comment \"x\") :A :C)").changes(
        "reason -T true",
        &[],
        &[],
    );
}

#[test]
fn unlike_in_robot_nothing_that_was_said_is_lost() {
    with("SubClassOf(:A :B) SubClassOf(:B :A)").changes("reason -T true", &[], &[]);
    // Only the axiom that looks redundant makes A a D.
    with(OWN.replace(":I", ":J").as_str()).changes("reason -A EquivalentClass", &[], &[]).says("only look redundant");
}

#[test]
fn an_incoherent_ontology_fails_and_gives_no_file() {
    let clash =
        "DisjointClasses(:A :B) SubClassOf(:C :A) SubClassOf(:C :B) AnnotationAssertion(rdfs:label :C \"chimera\")";
    for (axioms, message) in [
        (
            format!("{clash} SubClassOf(:D :C)"),
            "unsatisfiable: <http://example.com/C> 'chimera' (root)\nunsatisfiable: <http://example.com/D> D\n",
        ),
        (format!("{clash} ClassAssertion(:C :c)"), "the ontology is inconsistent"),
        (
            "DisjointClasses(:A :B) ObjectPropertyDomain(:r :A) ObjectPropertyDomain(:r :B)".into(),
            "1 unsatisfiable property",
        ),
    ] {
        let sandbox = with(&axioms);
        let ran = sandbox.robot("reason").exits(1).says(message);
        assert!(!ran.err.contains("ELK") && sandbox.files(".").len() == 1, "{}", ran.err);
    }
}

#[test]
fn equivalences_fail_where_they_are_forbidden() {
    let (stated, inferred) = (with("EquivalentClasses(:A :B :C)"), with("SubClassOf(:A :B) SubClassOf(:B :A)"));
    for (allowed, codes) in [("all", [0, 0]), ("asserted-only", [0, 1]), ("none", [1, 1])] {
        stated.robot(&format!("reason --equivalent-classes-allowed {allowed}")).exits(codes[0]);
        inferred.robot(&format!("reason -e {allowed}")).exits(codes[1]);
    }
    inferred.robot("reason -e none").says("equivalence: <http://example.com/A> A == <http://example.com/B> B");
}

#[test]
fn what_elk_would_miss_is_found_and_noted() {
    let inverse =
        "InverseObjectProperties(:r :s) SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyRange(:s :C)";
    with(inverse)
        .changes("reason -T true", &["SubClassOf(:A :C)"], &[])
        .says("ELK would have missed 1 of the inferred");
    with(&format!("{inverse} DisjointClasses(:A :C)")).robot("reason").exits(1).says("ELK would have missed");
    let inconsistent = with(&format!("{inverse} DisjointClasses(:A :C) ClassAssertion(:A :a)"));
    inconsistent.robot("reason").exits(1).says("ELK would have missed the inconsistency");
    let quiet =
        with("InverseObjectProperties(:r :s) EquivalentClasses(:A ObjectIntersectionOf(:B :C))").robot("reason");
    assert!(!quiet.exits(0).err.contains("ELK"));
}

#[test]
fn a_rule_that_is_not_applied_is_said_aloud() {
    let sandbox = with("DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:y))))");
    sandbox.robot("reason --require-complete").exits(3).says("gets no value from its body");
}

#[test]
fn structural_takes_told_axioms_only() {
    let sandbox = importing(&format!("{OWN} SubClassOf(:A :E) SubClassOf(:E :B) DisjointClasses(:A :B)"), IMPORTED);
    sandbox.changes("reason -x true --reasoner structural", &["SubClassOf(:D :B)"], &[]);
}

#[test]
fn each_generator_gives_its_kind_of_axiom() {
    let sandbox = with(
        "SubClassOf(:A :B) SubClassOf(:B :A) DisjointClasses(:B :C) SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:s :u)
        SubObjectPropertyOf(:u :s) InverseObjectProperties(:s :t) FunctionalObjectProperty(:s) ObjectPropertyDomain(:s :C)
        SubDataPropertyOf(:d :e) SubDataPropertyOf(:e :f) SubDataPropertyOf(:f :e) FunctionalDataProperty(:e)
        ObjectPropertyAssertion(:r :x :y) DataPropertyAssertion(:d :x \"1\")",
    );
    let links =
        ["ObjectPropertyAssertion(:s :x :y)", "ObjectPropertyAssertion(:u :x :y)", "ObjectPropertyAssertion(:t :y :x)"];
    let values = ["DataPropertyAssertion(:e :x \"1\")", "DataPropertyAssertion(:f :x \"1\")"];
    let characteristics =
        ["FunctionalObjectProperty(:r)", "FunctionalObjectProperty(:u)", "InverseFunctionalObjectProperty(:t)"];
    let expected: [(&str, &[&str]); 13] = [
        ("EquivalentClass", &["EquivalentClasses(:A :B)"]),
        ("DisjointClasses", &["DisjointClasses(:A :C)"]),
        ("ClassAssertion", &["ClassAssertion(:C :x)"]),
        ("PropertyAssertion", &[&links[..], &values].concat()),
        ("SubObjectProperty", &["SubObjectPropertyOf(:r :u)"]),
        ("EquivalentObjectProperty", &["EquivalentObjectProperties(:s :u)"]),
        ("InverseObjectProperties", &["InverseObjectProperties(:u :t)"]),
        ("ObjectPropertyCharacteristic", &characteristics),
        ("ObjectPropertyDomain", &["ObjectPropertyDomain(:r :C)", "ObjectPropertyDomain(:u :C)"]),
        ("ObjectPropertyRange", &["ObjectPropertyRange(:t :C)"]),
        ("SubDataProperty", &["SubDataPropertyOf(:d :f)"]),
        ("EquivalentDataProperties", &["EquivalentDataProperties(:e :f)"]),
        ("DataPropertyCharacteristic", &["FunctionalDataProperty(:d)", "FunctionalDataProperty(:f)"]),
    ];
    for (generator, added) in expected {
        sandbox.changes(&format!("reason -t all --axiom-generators {generator}"), added, &[]);
    }
}
