//! Words, flags, formats and exit codes.

use surnia::oxigraph::io::{RdfFormat, RdfParser};
use surnia::oxigraph::model::graph::CanonicalizationAlgorithm;
use surnia::oxigraph::model::{Graph, Triple};

use super::{importing, with};

const BIRDS: &str =
    "SubClassOf(:Owl :Bird) EquivalentClasses(:Hunter ObjectIntersectionOf(:Bird ObjectSomeValuesFrom(:eats :Vole)))
    SubClassOf(:Owl ObjectSomeValuesFrom(:eats :Vole))";

#[test]
fn each_command_hands_its_ontology_on_and_writes_its_own_output() {
    let sandbox = with(BIRDS);
    sandbox.robot("merge -o merged.ofn reason -T true -o reasoned.ofn relax reduce").exits(0);
    let has = |name: &str, axiom: &str| sandbox.lines(name).contains(axiom);
    assert!(!has("merged.ofn", "SubClassOf(:Owl :Hunter)") && has("reasoned.ofn", "SubClassOf(:Owl :Hunter)"));
    let eating = "SubClassOf(:Owl ObjectSomeValuesFrom(:eats :Vole))";
    assert!(has("reasoned.ofn", eating) && !has("out.ofn", eating));
    assert!(has("out.ofn", "SubClassOf(:Hunter ObjectSomeValuesFrom(:eats :Vole))"));
}

#[test]
fn flags_are_spelled_in_every_way_that_robot_takes() {
    let sandbox = with(BIRDS);
    sandbox.robot("reason --exclude-tautologies structural --reasoner ELK").exits(0);
    let usual = sandbox.read("out.ofn");
    for flags in
        ["-t structural -r hermit", "--exclude-taut=STRUCTURAL -reasoner JFact", "-T TRUE -T TRUE -r whelk -vvv"]
    {
        sandbox.robot(&format!("reason {flags}")).exits(0);
        assert_eq!(sandbox.read("out.ofn"), usual, "{flags}");
    }
    sandbox.run("surnia robot --threads 1 reason -i in.ofn -T true -o one.ofn --report r.json --quiet").exits(0);
    assert_eq!((sandbox.read("one.ofn"), &sandbox.json("r.json")["consistent"]), (usual, &true.into()));
}

#[test]
fn a_value_may_look_like_a_command_or_a_flag() {
    let added = ["Annotation(rdfs:comment \"reason\")", "Annotation(rdfs:label \"--quiet\")"];
    with("").leaves("annotate -a rdfs:comment reason -a rdfs:label --quiet", &added);
}

#[test]
fn what_is_not_supported_is_refused_before_any_work() {
    let sandbox = with(BIRDS);
    for (rest, message) in [
        ("remove --term X:1", "ROBOT's command `remove` is not supported"),
        ("odk:normalize", "`odk:normalize` is not supported"),
        ("convert --xml-entities", "ROBOT's flag --xml-entities is not supported"),
        ("reason --depth 2", "`surnia robot reason` has no flag --depth"),
        ("reasn", "neither a command nor the value of a flag"),
        ("reason -r pellet", "pellet"),
        ("reason -A Subclasses", "the kinds are SubClass, EquivalentClass"),
        ("reason -s maybe", "true or false"),
        ("reason -t all -t false", "multiple times"),
    ] {
        sandbox.robot(&format!("merge -o first.ofn {rest}")).exits(2).says(message);
        assert_eq!(sandbox.files(".").len(), 1, "{rest}");
    }
}

#[test]
fn inputs_and_outputs_that_make_no_sense_are_refused() {
    let sandbox = with(BIRDS);
    sandbox.write("broken.ofn", "Ontology(\nSubClassOf(<urn:a>))");
    for (line, message) in [
        ("reason", "needs --input"),
        ("merge", "needs --input"),
        ("merge -i in.ofn reason -i in.ofn", "takes the ontology of the one before"),
        ("merge -i in.ofn -o out.txt", "names no format"),
        ("merge -i absent.owl", "absent.owl"),
        ("merge -i broken.ofn", "broken.ofn:2"),
        ("merge -I http://example.com/absent", "--fetch-imports"),
        ("convert -i in.ofn", "--output"),
        ("reason -i in.ofn -n true -m true", "cannot both be true"),
        ("--prefix foo annotate -i in.ofn -R", "defines no prefix"),
        ("--catalog in.ofn", "no command"),
    ] {
        sandbox.run(&format!("surnia robot {line}")).exits(2).says(message);
    }
    assert_eq!(sandbox.files(".").len(), 2);
}

#[test]
fn every_format_reads_back_with_the_annotations_of_its_axioms() {
    let axiom = "SubClassOf(Annotation(rdfs:comment \"seen\") :Owl :Bird)";
    let sandbox = with(&format!(":birds {axiom}"));
    for name in ["a.owl", "a.owx", "a.omn", "a.ttl", "a.obo", "a.json", "a.owl.gz"] {
        let prefix = "--add-prefix ': http://example.com/'";
        sandbox
            .run(&format!(
                "surnia robot convert -i in.ofn -o {name} && surnia robot {prefix} convert -i {name} -f ofn -o b"
            ))
            .exits(0);
        assert!(sandbox.lines("b").contains(axiom), "{name}: {}", sandbox.read("b"));
    }
}

#[test]
fn rdf_xml_is_nested_and_reads_back_whatever_its_blank_nodes_do() {
    let deep = format!("SubClassOf(:B {}:A{})", "ObjectComplementOf(".repeat(60), ")".repeat(60));
    let sandbox = with(&format!(
        ":o {deep} EquivalentClasses(:A ObjectIntersectionOf(:B ObjectHasSelf(:r))) DataPropertyRange(:d DataOneOf(\"<\"))
        SubClassOf(Annotation(Annotation(rdfs:label \"y\") rdfs:comment \"x\") ObjectHasSelf(:r) ObjectUnionOf(:A :B))
        ObjectPropertyAssertion(:r _:x _:x) ObjectPropertyAssertion(:r _:y _:z) SubObjectPropertyOf(ObjectPropertyChain(:r :r) :s)"
    ));
    sandbox.run("surnia robot convert -i in.ofn -o o.owl convert -o o.nt && surnia convert o.owl -o back.nt").exits(0);
    assert!(sandbox.read("o.owl").contains(
        "<owl:Class rdf:about=\"http://example.com/A\">
        <owl:equivalentClass>
            <owl:Class>
                <owl:intersectionOf rdf:parseType=\"Collection\">
                    <rdf:Description rdf:about=\"http://example.com/B\"/>"
    ));
    let [flat, back] = ["o.nt", "back.nt"].map(|name| {
        let text = sandbox.read(name);
        let mut graph: Graph = RdfParser::from_format(RdfFormat::NTriples)
            .for_slice(&text)
            .map(|quad| Triple::from(quad.unwrap()))
            .collect();
        graph.canonicalize(CanonicalizationAlgorithm::Unstable);
        graph
    });
    assert_eq!(flat, back);
}

#[test]
fn a_catalog_meets_imports_and_input_iris() {
    let sandbox = importing("", "SubClassOf(:Owl :Bird)");
    sandbox.run("mv catalog-v001.xml other.xml").exits(0);
    sandbox.robot("merge").exits(2).says("it imports <http://example.com/import>");
    sandbox.leaves("merge --catalog other.xml --catalog absent.xml", &["SubClassOf(:Owl :Bird)"]).says("absent.xml");
    sandbox.run("surnia robot --catalog other.xml convert -I http://example.com/import -o by-iri.ofn").exits(0);
    assert!(sandbox.read("by-iri.ofn").contains("Ontology(<http://example.com/import>\n"));
    assert_eq!(sandbox.lines("by-iri.ofn"), sandbox.lines("out.ofn"));
}

#[test]
fn triples_that_map_to_no_axiom_are_a_gap_or_with_strict_an_error() {
    let sandbox =
        crate::sandbox::Sandbox::with(&[("in.ttl", ":A a owl:Class ; rdfs:subClassOf [ owl:onProperty :p ] .")]);
    sandbox.run("surnia robot convert -i in.ttl -o out.ofn").exits(0).says("warning: in.ttl");
    sandbox.run("surnia robot convert -i in.ttl -o out.ofn --require-complete").exits(3);
    sandbox.run("surnia robot --strict convert -i in.ttl -o out.ofn").exits(2).says("--strict");
}

#[test]
fn validate_profile_looks_at_the_imports_and_wants_declarations() {
    let declarations = "Declaration(Class(:A)) Declaration(ObjectProperty(:r))";
    let sandbox = importing(declarations, "SubClassOf(:A ObjectAllValuesFrom(:r :A))");
    let ran = sandbox.run("surnia robot validate-profile -i in.ofn -p DL validate-profile -p full").exits(0);
    assert!(ran.out.starts_with("OWL 2 DL Profile Report: [Ontology and imports closure in profile]\nOWL 2 Full"));
    sandbox.run("surnia robot validate-profile -i in.ofn --profile EL -o report.txt").exits(1).says("not in OWL 2 EL");
    assert!(sandbox.read("report.txt").contains("ObjectAllValuesFrom(<http://example.com/r>"));
    let rule = "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:A Variable(:x))))";
    let dated =
        format!("{rule} Declaration(Datatype(xsd:date)) AnnotationAssertion(rdfs:comment :A \"2026-01-15\"^^xsd:date)");
    importing(declarations, &dated).run("surnia robot validate-profile -i in.ofn -p DL").exits(0).says("3 departure");
    importing(declarations, rule).run("surnia robot validate-profile -i in.ofn -p EL").exits(1);
    let ran = with("SubClassOf(:A :B)").run("surnia robot validate-profile -i in.ofn -p DL").exits(1);
    assert!(ran.out.contains("the class is not declared: <http://example.com/B>"), "{}", ran.out);
}

#[test]
fn each_flag_is_documented() {
    let page = std::fs::read_to_string(crate::sandbox::project().join("docs/reference/robot.md")).unwrap();
    let commands =
        "merge convert reason relax reduce materialize explain extract annotate validate-profile query verify";
    let help = with("").run(&format!("for command in {commands}; do surnia robot help $command; done")).exits(0).out;
    for flag in help.split_whitespace().filter(|word| word.starts_with("--")) {
        let flag = flag.trim_end_matches([',', '`']);
        assert!(page.contains(flag), "{flag}");
    }
}
