//! `extract`, `materialize`, `explain`, and the module of `reason --dump-unsatisfiable`.

use super::{importing, with};

const SOME: &str = "SubClassOf(:B ObjectSomeValuesFrom(:r :D))";

#[test]
fn each_method_extracts_its_module_with_annotations() {
    let (below, label) =
        ("SubClassOf(Annotation(rdfs:comment \"x\") :A :B)", "AnnotationAssertion(rdfs:label :B \"b\")");
    let above = "SubClassOf(:B :C)";
    let sandbox = importing(&format!("{below} {label} {SOME} AnnotationAssertion(rdfs:label :E \"e\")"), above);
    sandbox.write("terms.txt", "\u{FEFF}# seeds\r\n\r\nex:B # b\r\n<http://example.com/absent>");
    let extract = |flags: &str| format!("extract -p 'ex: http://example.com/' --term-file terms.txt {flags}");
    sandbox.leaves(&extract("--method BOT"), &[above, SOME, label]).says("lacks 1 of the terms");
    assert!(sandbox.read("out.ofn").contains("Ontology(<http://example.com/own>\n"));
    sandbox.leaves(&extract("-m BOT --imports exclude"), &[SOME, label]);
    sandbox.leaves(&extract("-m top"), &[below, label]);
    sandbox.leaves(&extract("-m STAR -t ex:C -O ex:module"), &[above, label]);
    assert!(sandbox.read("out.ofn").contains("Ontology(<http://example.com/module>\n"));
}

#[test]
fn extract_fails_without_terms_unless_it_is_forced() {
    let sandbox = with("Annotation(rdfs:label \"o\") Declaration(Class(<http://purl.obolibrary.org/obo/GO_1>))");
    sandbox.robot("extract -m BOT -t GO:2").exits(1).says("none of the terms");
    sandbox.leaves("extract -m BOT -t GO:2 --force true -c true", &["Annotation(rdfs:label \"o\")"]);
    sandbox.robot("extract -m BOT -t GO:1 --annotate-with-source true").exits(0);
    assert!(sandbox.read("out.ofn").contains("GO_1> <http://purl.obolibrary.org/obo/go.owl>)"));
    sandbox.write("terms.txt", "GO:1\nowl");
    sandbox.robot("extract -m BOT -T terms.txt").exits(2).says("terms.txt:2");
    sandbox.robot("extract -m MIREOT -t GO:1").exits(2).says("not supported");
}

#[test]
fn a_module_has_the_individuals_that_are_asked_for() {
    let defining = "SubClassOf(:A ObjectHasValue(:r :b))";
    let [own, further, named] = ["ClassAssertion(:A :a)", "ClassAssertion(:Z :a)", "ClassAssertion(:A :b)"];
    let all = [defining, own, further, named, "ClassAssertion(:C :c)"];
    let (sandbox, extract) = (with(&all.join(" ")), "extract -m BOT -t http://example.com/A --individuals");
    sandbox.leaves(&format!("{extract} include"), &all);
    sandbox.leaves(&format!("{extract} minimal"), &[defining, own, further, named]);
    sandbox.leaves(&format!("{extract} definitions"), &[defining, named]);
    sandbox.leaves(&format!("{extract} exclude"), &[defining]);
}

#[test]
fn materialize_adds_the_nearest_restrictions() {
    let sandbox = with(&format!("{SOME} SubClassOf(:A :B) SubClassOf(:D :E) SubObjectPropertyOf(:r :s)"));
    let general = "SubClassOf(:B ObjectSomeValuesFrom(:s :D))";
    sandbox.changes("materialize --term http://example.com/s", &[general], &[]);
    sandbox.leaves("materialize -t http://example.com/s --create-new-ontology true", &[general]);
    sandbox.changes("materialize", &[], &[]);
    let defined = with("EquivalentClasses(:B ObjectIntersectionOf(:C ObjectSomeValuesFrom(:r :D)))");
    for chain in ["materialize", "materialize -r structural", "reason -r EMR -T true"] {
        defined.changes(chain, &[SOME, "SubClassOf(:B :C)"], &[]);
    }
    let equal = with("EquivalentClasses(:B ObjectSomeValuesFrom(:r :D)) SubObjectPropertyOf(:r :s)");
    equal.changes("materialize", &[general], &[]);
    importing("SubClassOf(:A :B)", "EquivalentClasses(:B ObjectIntersectionOf(:C :D))").changes(
        "materialize",
        &[],
        &[],
    );
    with("SubClassOf(:A owl:Nothing)").robot("materialize").exits(1).says("unsatisfiable");
}

const CLASH: &str = "SubClassOf(:A :B) SubClassOf(:A :C) SubClassOf(:D :A) SubClassOf(:E :B) AnnotationAssertion(rdfs:label :A \"[a]\")";

#[test]
fn unsatisfiable_classes_are_dumped_with_the_source_of_each_axiom() {
    let sandbox = importing(CLASH, "DisjointClasses(:B :C)");
    sandbox.robot("reason --dump-unsatisfiable debug.ofn").exits(1);
    let module = sandbox.read("debug.ofn");
    assert!(module.contains("DisjointClasses(Annotation(rdfs:isDefinedBy :import) :B :C)") && !module.contains(":E"));
    sandbox.run("surnia robot reason -i debug.ofn").exits(1).says("2 unsatisfiable class");
    let coherent = with(CLASH);
    coherent.robot("reason -D debug.ofn").exits(0);
    assert_eq!(coherent.files(".").len(), 2);
}

#[test]
fn explain_gives_markdown_and_an_ontology() {
    let sandbox = with(&format!(":own {CLASH}"));
    let axioms = ["SubClassOf(:A :B)", "SubClassOf(:D :A)", "AnnotationAssertion(rdfs:label :A \"[a]\")"];
    sandbox.leaves("explain --axiom 'D SubClassOf B' --explanation why.md", &axioms);
    let [a, b, d] = [r"[\[a\]](http://example.com/A)", "[B](http://example.com/B)", "[D](http://example.com/D)"];
    let start =
        format!("## {d} SubClassOf {b} ##\n\n  - {d} SubClassOf {a}\n    - {a} SubClassOf {b}\n\n# Axiom Impact\n");
    assert!(sandbox.read("why.md").starts_with(&start), "{}", sandbox.read("why.md"));
    assert!(sandbox.read("why.md").ends_with("- own (http://example.com/own)\n"));
    sandbox.leaves("explain -a 'B SubClassOf D' -e why.md", &[]);
    assert_eq!(sandbox.read("why.md"), "No explanations found.\n");
    sandbox.robot("explain -a 'Z SubClassOf D'").exits(2).says("--axiom:1:1");
}

#[test]
fn explain_picks_among_the_unsatisfiable_classes_or_takes_an_inconsistency() {
    let sandbox = importing(CLASH, "DisjointClasses(:B :C)");
    let explain = |flags: &str| sandbox.run(&format!("surnia robot explain -i in.ofn {flags}")).exits(0).out;
    for (which, count) in [("all", 2), ("root", 1), ("most_general", 1), ("random:1", 1)] {
        assert_eq!(explain(&format!("-M unsatisfiability -u {which}")).matches(" ##\n").count(), count, "{which}");
    }
    assert_eq!(explain("-M unsatisfiability -u list"), "http://example.com/A\nhttp://example.com/D\n");
    assert_eq!(explain("--mode inconsistency"), "No explanations found.\n");
    sandbox.write(
        "imports/import.ofn",
        crate::sandbox::functional("DisjointClasses(:B :C) ClassAssertion(:D :d) ClassAssertion(:A :a)"),
    );
    assert_eq!(explain("--mode inconsistency --max 5").matches("## Thing SubClassOf Nothing ##").count(), 2);
}
