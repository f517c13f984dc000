//! `surnia explain`.

use serde_json::{Value, json};

use crate::sandbox::{BIRDS, CLASH, Sandbox, functional};

/// The first explanation, as JSON.
fn first(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.run(&format!("surnia explain {arguments} -o why.json")).exits(0);
    sandbox.json("why.json")["explanations"][0].take()
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn each_axiom_names_the_documents_that_state_it() {
    let sandbox = Sandbox::with(&[
        ("a.ttl", ":o a owl:Ontology ; owl:imports :part . :hedda a :Owl . :Bird a owl:Class ."),
        ("part.ttl", ":part a owl:Ontology . :Owl rdfs:subClassOf [ owl:intersectionOf (:Bird :Hunter) ] ."),
        ("twice.ttl", ":hedda a :Owl ."),
    ]);
    sandbox.write("b.ofn", functional("SubClassOf(Annotation(rdfs:comment \"why\") :Bird :Animal)"));
    let found = first(&sandbox, "a.ttl b.ofn twice.ttl --axiom 'hedda Type Animal' --max all");
    assert_eq!((found["justifications"].as_array().unwrap().len(), &found["all_found"]), (1, &json!(true)));
    let sources = each(&found["justifications"][0]["axioms"], "sources");
    assert_eq!((&sources[0], &sources[2]), (&json!(["a.ttl", "twice.ttl"]), &json!(["b.ofn"])));
    assert!(sources[1][0].as_str().unwrap().ends_with("part.ttl"), "{sources}");
}

#[test]
fn the_exit_code_tells_yes_from_no_and_from_unknown() {
    let sandbox = Sandbox::with_axioms("SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)");
    for (arguments, code, verdict) in [
        ("--axiom 'A SubClassOf D'", 0, "entailed"),
        ("--axiom 'A SubClassOf B'", 1, "not entailed"),
        ("--axiom 'A SubClassOf D' --engine el", 3, "unknown"),
        ("--axiom 'B SubClassOf D' --engine el", 0, "entailed"),
        ("--axiom 'B SubClassOf D' --engine rl", 0, "entailed"),
        ("--inconsistency", 1, "consistent"),
        ("--unsatisfiable all", 0, "coherent"),
        ("--unsatisfiable all --engine el", 3, "unknown"),
    ] {
        let out = sandbox.run(&format!("surnia explain o.ofn {arguments}")).exits(code).out;
        assert_eq!(out.lines().next(), Some(verdict), "{arguments}");
    }
    sandbox.run("surnia explain o.ofn --axiom 'A SubClassOf B' -o why.ofn").exits(1).says("nothing was written");
    assert!(!sandbox.path("why.ofn").exists());
    sandbox.run("surnia explain o.ofn --axiom 'A SubClassOf Z'").exits(2).says("--axiom");
    sandbox.run("surnia explain o.ofn --inconsistency --max 0").exits(2);
    sandbox.run("surnia explain o.ofn").exits(2);
}

#[test]
fn a_missing_import_spoils_a_no_but_not_a_yes() {
    let sandbox = Sandbox::with_axioms("Import(<http://example.com/gone>) SubClassOf(:A :B)");
    sandbox.run("surnia explain o.ofn --missing-imports warn --require-complete --axiom 'A SubClassOf B'").exits(0);
    sandbox.run("surnia explain o.ofn --missing-imports warn --axiom 'B SubClassOf A'").exits(3);
    assert_eq!(first(&sandbox, "o.ofn --missing-imports warn --axiom 'A SubClassOf B' --max 2")["all_found"], false);
}

#[test]
fn roots_come_first_and_properties_are_explained_too() {
    let sandbox = Sandbox::with_axioms(
        "SubClassOf(:Derived :Root) SubClassOf(:Root :A) SubClassOf(:Root :B) DisjointClasses(:A :B)
         ObjectPropertyDomain(:p :Derived)",
    );
    let claims = |which| {
        sandbox.run(&format!("surnia explain o.ofn --unsatisfiable {which} -o why.json")).exits(0);
        each(&sandbox.json("why.json")["explanations"], "claim")
    };
    assert_eq!(claims("root"), json!(["Root SubClassOf owl:Nothing"]));
    let all =
        ["Root SubClassOf owl:Nothing", "Derived SubClassOf owl:Nothing", "p SubPropertyOf owl:bottomObjectProperty"];
    assert_eq!(claims("all"), json!(all));
    sandbox.run("surnia check o.ofn").says("surnia explain");
}

#[test]
fn an_inconsistent_ontology_is_explained_as_that() {
    let sandbox = Sandbox::with(&[("o.ttl", &[BIRDS, CLASH, ":Lark a owl:Class ."].concat())]);
    assert_eq!(first(&sandbox, "o.ttl --inconsistency")["justifications"][0]["axioms"].as_array().unwrap().len(), 4);
    assert_eq!(first(&sandbox, "o.ttl --axiom 'Lark SubClassOf Vole'")["justifications"][0]["inconsistent"], true);
    let out = sandbox.run("surnia explain o.ttl --unsatisfiable root").exits(1).says("entails everything").out;
    assert!(out.starts_with("inconsistent\n") && out.contains("`Bird DisjointWith Vole`"), "{out}");
    sandbox.run("surnia check o.ttl").exits(1).says("--inconsistency");
}

#[test]
fn the_ontology_keeps_annotations_and_labels_and_is_minimal_for_a_whole_conclusion() {
    let sandbox = Sandbox::with_axioms(
        "SubClassOf(:A :C) SubClassOf(Annotation(rdfs:comment \"why\") :A :B) SubClassOf(:B :C) SubClassOf(:C :D)
         AnnotationAssertion(rdfs:label :B \"bee\") AnnotationAssertion(rdfs:label :D \"dee\")",
    );
    sandbox.write("c.ofn", functional("SubClassOf(:A :C) SubClassOf(:A :B) SubClassOf(:B :C)"));
    sandbox
        .run("surnia explain o.ofn --conclusion c.ofn -o why.ofn && surnia entails why.ofn --conclusion c.ofn")
        .exits(0);
    let text = sandbox.read("why.ofn");
    assert_eq!(text.matches("SubClassOf").count(), 2, "{text}");
    assert!(text.contains("\"why\"") && text.contains("\"bee\"") && !text.contains("dee"), "{text}");
}

#[test]
fn a_label_stays_text_in_markdown() {
    let sandbox =
        Sandbox::with_axioms("SubClassOf(:A :B) AnnotationAssertion(rdfs:label :A \"` <b>@all</b>\n# x\u{1b}\")");
    let out = sandbox.run("surnia explain o.ofn --axiom 'A SubClassOf B'").exits(0).out;
    assert!(out.contains("\n- ``'` <b>@all</b>\\n# x\\u001B' SubClassOf B``\n"), "{out}");
}

#[test]
fn each_inferred_triple_can_be_asked_as_it_was_written() {
    let sandbox = Sandbox::with(&[(
        "o.ttl",
        "[ a :Owl ; :ring \"07\"^^xsd:int ; :hunts [ a :Vole ] ] . :ring rdfs:subPropertyOf :mark .
         :Owl rdfs:subClassOf [ owl:unionOf (:Day :Night) ] . :Day rdfs:subClassOf :Bird . :Night rdfs:subClassOf :Bird .
         :hunts owl:inverseOf :fleesFrom . :ring a owl:DatatypeProperty . :mark a owl:DatatypeProperty .",
    )]);
    sandbox.run("surnia convert o.ttl -o o.ofn").exits(0);
    for file in ["o.ttl", "o.ofn"] {
        let inferred = sandbox.run(&format!("surnia materialize {file} --inferred-only")).exits(0).out;
        let last_step = |line: &str| {
            let mut found = first(&sandbox, &format!("{file} --triple '{line}'"));
            assert_eq!(found["justifications"][0]["minimal"], true, "{line}");
            let step = found["steps"].as_array_mut().unwrap().pop().unwrap();
            step["rule"].as_str().or(step["engine"].as_str()).unwrap().to_owned()
        };
        let mut steps: Vec<_> = inferred.lines().map(last_step).collect();
        steps.sort();
        assert_eq!(steps, ["prp-inv1", "prp-spo1", "tableau", "tableau"], "{inferred}");
    }
}

#[test]
fn a_blank_node_is_the_one_that_the_input_has() {
    let sandbox = Sandbox::with(&[("o.ttl", "_:x a :Owl . _:y a :Vole . :Owl rdfs:subClassOf :Bird .")]);
    sandbox.run("surnia explain o.ttl --triple '_:b0 a :Bird'").exits(0);
    sandbox.run("surnia explain o.ttl --triple '_:b1 a :Bird'").exits(1);
    sandbox.run("surnia explain o.ttl --triple '_:z a :Bird'").exits(2).says("no blank node _:z");
    sandbox.run("surnia explain o.ttl --triple ':a :b'").exits(2).says("--triple:1:");
    sandbox.run("surnia explain o.ttl --triple ':a :b :c, :d'").exits(2).says("2 triples");
}

#[test]
fn a_triple_is_traced_under_a_rule_set_and_under_another_spelling() {
    let sandbox = Sandbox::with(&[("o.ttl", &[BIRDS, ":hedda :age 07 ."].concat())]);
    assert_eq!(
        each(&first(&sandbox, "o.ttl --ruleset rdfs --triple ':hedda a :Bird'")["steps"], "rule"),
        json!(["rdfs9"])
    );
    sandbox.run("surnia explain o.ttl --ruleset rdfs --triple ':hedda a :Vole'").exits(1);
    assert_eq!(
        each(&first(&sandbox, "o.ttl --triple ':hedda :age 7.0'")["steps"], "rule"),
        json!(["dt-eq", "eq-rep-o"])
    );
    assert_eq!(first(&sandbox, "o.ttl --triple ':hedda a :Owl'")["triple"]["sources"], json!(["o.ttl"]));
}

#[test]
fn a_triple_that_the_rules_do_not_get_is_asserted_all_the_same() {
    let sandbox = Sandbox::with(&[("o.ttl", ":note a owl:AnnotationProperty ; rdfs:domain :Owl . :hedda :note 1 .")]);
    assert_eq!(first(&sandbox, "o.ttl --triple ':note rdfs:domain :Owl'")["triple"]["asserted"], true);
    sandbox.run("surnia explain o.ttl --triple ':hedda a :Owl'").exits(1);
}
