//! What is incremental, and the meaning of each kind of update.

use surnia::{Cancellation, Engine, Error, Input, Kind, Reasoner, Ruleset, Update};

use crate::{PREFIXES, Subject, select};

const BIRDS: &str = ":Owl a owl:Class ; rdfs:subClassOf :Bird . :Bird a owl:Class ; owl:disjointWith :Vole . \
    :Vole a owl:Class . :eats a owl:ObjectProperty . :mass a owl:DatatypeProperty . :hedda a :Owl .";
const HUNTERS: &str = ":Owl rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Vole ] . \
    :Vole rdfs:subClassOf :Mammal . :Hunter a owl:Class . :Mammal a owl:Class . \
    [ a owl:Class ; owl:intersectionOf ( :Wild [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Mammal ] ) ] \
    rdfs:subClassOf :Hunter . :Wild a owl:Class .";

fn subject(parts: &[&str]) -> Subject {
    Subject::new(Reasoner::new(), &parts.concat()).unwrap()
}

fn names(subject: &Subject, pattern: &str) -> String {
    select(&subject.live.snapshot(), &format!("SELECT ?x {{ {pattern} }}")).join(" ").replace("urn:x", "")
}

#[test]
fn a_harmless_existential_is_followed_and_another_is_not() {
    let update = "INSERT DATA { :otto a :Owl, :Wild }";
    for (schema, is_incremental) in [("", true), (":eats a owl:FunctionalProperty .", false)] {
        let subject = subject(&[BIRDS, HUNTERS, schema]);
        let updated = subject.check(update).unwrap();
        assert!(updated.is_incremental == is_incremental && updated.summary.is_complete());
        assert_eq!(names(&subject, "?x a :Hunter"), "<:otto>");
    }
}

#[test]
fn a_nominal_is_followed_until_its_classes_change() {
    let schema = ":Owl rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; owl:hasValue :mouse ] . \
        [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Vole ] rdfs:subClassOf :Hunter . \
        :Hunter a owl:Class . :Food a owl:Class . :eats rdfs:range :Food .";
    let subject = subject(&[BIRDS, schema]);
    assert!(subject.check("INSERT DATA { :otto a :Owl }").unwrap().is_incremental);
    assert!(!subject.check("INSERT DATA { :mouse a :Vole }").unwrap().is_incremental);
    assert_eq!(names(&subject, ":Owl rdfs:subClassOf ?x FILTER isIRI(?x)"), "<:Bird> <:Hunter>");
}

#[test]
fn a_cycle_does_not_keep_itself_alive() {
    let subject = subject(&[BIRDS, ":eats a owl:TransitiveProperty . :a :eats :b . :b :eats :c . :c :eats :a ."]);
    let updated = subject.check("DELETE DATA { :c :eats :a }").unwrap();
    assert_eq!((updated.is_incremental, updated.removed, updated.inferred_removed), (true, 1, 5));
}

#[test]
fn equal_individuals_are_parted_again() {
    let subject = subject(&[BIRDS, ":eats a owl:InverseFunctionalProperty . :hedda :eats :v ."]);
    assert!(subject.check("INSERT DATA { :h :eats :v ; :mass 3 }").unwrap().is_incremental);
    assert_eq!(names(&subject, "?x a :Bird ; :mass 3"), "<:h> <:hedda>");
    assert!(subject.check("DELETE DATA { :hedda :eats :v }").unwrap().is_incremental);
    assert_eq!(names(&subject, "?x a :Bird ; :mass 3"), "");
}

#[test]
fn a_schema_change_and_a_rule_set_take_a_full_run() {
    let plain = subject(&[BIRDS]);
    assert!(!plain.check("INSERT DATA { :Bird rdfs:subClassOf :Animal }").unwrap().is_incremental);
    assert!(plain.check("INSERT DATA { :otto a :Owl }").unwrap().is_incremental);
    let rdfs = Subject::new(Reasoner::new().ruleset(Ruleset::Rdfs), BIRDS).unwrap();
    assert!(!rdfs.check("INSERT DATA { :otto a :Owl }").unwrap().is_incremental);
}

#[test]
fn a_full_run_says_why() {
    let otto = ":otto a :Owl";
    let inverse_functional = ":eats a owl:InverseFunctionalProperty . :hedda :eats :v .";
    let nominal = ":Owl rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; owl:hasValue :mouse ] .";
    let steps = Reasoner::new().thresholds(surnia::Thresholds::all(0));
    let chain: String = (0..40).map(|n| format!(":n{n} :eats :n{} . ", n + 1)).collect();
    for (reasoner, schema, triples, reason) in [
        (Reasoner::new().ruleset(Ruleset::Rdfs), "", otto, "a rule set"),
        (Reasoner::new().engine(Engine::Tableau), "", otto, "the engine rl"),
        (Reasoner::new().infer([Kind::DifferentFrom]), "", otto, "owl:differentFrom"),
        (Reasoner::new().allow_inconsistency(true), ":hedda a :Vole .", otto, "was inconsistent"),
        (Reasoner::new().allow_inconsistency(true), "", ":hedda a :Vole", "leads to a clash"),
        (
            Reasoner::new(),
            ":Bird rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Owl :Hawk ) ] .",
            otto,
            "outside OWL 2 RL",
        ),
        (
            Reasoner::new(),
            ":Owl :eats :v . :hedda :eats :v . :eats a owl:InverseFunctionalProperty .",
            otto,
            "with the name of a class",
        ),
        (Reasoner::new(), inverse_functional, ":Owl :eats :v", "<urn:x:Owl> is equal to another term"),
        (Reasoner::new(), nominal, ":mouse a :Vole", "may change the hierarchies"),
        (Reasoner::new(), "", ":Bird rdfs:subClassOf :Animal", "rdfs:subClassOf <urn:x:Animal> is no plain assertion"),
        (Reasoner::new(), "", ":otto a :Hawk", "<urn:x:Hawk> has a class or a property that is new"),
        (Reasoner::new(), "", ":otto :mass 'x'^^xsd:int", "ill-typed"),
        (Reasoner::new(), ":mass a owl:FunctionalProperty . :hedda :mass 7 .", ":otto :mass 7.0", "several spellings"),
        (steps, ":eats a owl:TransitiveProperty .", &chain, "a full run is quicker"),
    ] {
        let subject = Subject::new(reasoner, &[BIRDS, schema].concat()).unwrap();
        let updated = subject.update(&format!("INSERT DATA {{ {triples} }}")).unwrap();
        let given = updated.full_run_reason.unwrap_or_default();
        assert!(!updated.is_incremental && given.contains(reason), "{triples}: {given}");
    }
    assert_eq!(subject(&[BIRDS]).check("INSERT DATA { :otto a :Owl }").unwrap().full_run_reason, None);
}

#[test]
fn a_cancelled_update_changes_nothing() {
    let token = Cancellation::new();
    let subject = Subject::new(Reasoner::new().cancellation(token.clone()), BIRDS).unwrap();
    let before = crate::quads(&subject.store);
    token.cancel();
    assert!(matches!(subject.update("INSERT DATA { :otto a :Owl }"), Err(Error::Cancelled)));
    assert_eq!(crate::quads(&subject.store), before);
    assert_eq!(subject.live.snapshot().summary().inferred_triples, 1);
}

#[test]
fn harmless_existentials_are_followed_without_individuals_and_beside_an_unsatisfiable_class() {
    let without_individuals = BIRDS.replace(":hedda a :Owl .", "");
    for schema in [&*without_individuals, &[BIRDS, ":Chimera rdfs:subClassOf :Owl, :Vole, :Wild ."].concat()] {
        let subject = subject(&[schema, HUNTERS]);
        assert!(subject.check("INSERT DATA { :otto a :Owl, :Wild }").unwrap().is_incremental);
        assert_eq!(names(&subject, "?x a :Hunter"), "<:otto>");
    }
}

#[test]
fn an_inconsistent_update_is_refused_whole_with_its_clash() {
    let subject = subject(&[BIRDS]);
    let Err(Error::Inconsistent(summary)) =
        subject.update("INSERT DATA { :otto a :Owl } ; INSERT DATA { :hedda a :Vole }")
    else {
        panic!("the update was taken");
    };
    assert_eq!((&*summary.clashes[0].rule, &*names(&subject, "?x a :Bird")), ("cax-dw", "<:hedda>"));
    subject.update("INSERT DATA { :hedda a :Vole } ; DELETE { ?x a :Owl } WHERE { ?x a :Vole, :Bird }").unwrap();
    assert_eq!(names(&subject, "?x a :Bird"), "");
}

#[test]
fn only_the_last_state_must_have_whole_lists() {
    let subject = subject(&[BIRDS, ":Prey owl:unionOf :list . :list rdf:first :Vole ; rdf:rest rdf:nil ."]);
    let cut = "DELETE WHERE { :list rdf:first ?x }";
    for update in [cut, &format!("{cut} ; DELETE WHERE {{ :nobody a ?x }}")] {
        assert!(subject.update(update).unwrap_err().to_string().contains("is broken"));
    }
    subject.update(&format!("{cut} ; INSERT {{ :list rdf:first ?x }} WHERE {{ ?x rdfs:subClassOf :Bird }}")).unwrap();
    assert_eq!(names(&subject, "?x a :Prey"), "<:hedda>");
}

#[test]
fn a_broken_list_that_was_allowed_in_does_not_stop_updates() {
    let broken = ":Prey owl:unionOf :list . :list rdf:first :Vole .";
    let store = Subject::new(Reasoner::new().allow_broken_lists(true), &[BIRDS, broken].concat()).unwrap().store;
    let live = Reasoner::new().live_store(&store).unwrap();
    let updated = live.update(Update::new().sparql("INSERT DATA { <urn:x:Bird> rdfs:subClassOf <urn:x:A> }").unwrap());
    assert!(!updated.unwrap().summary.is_complete());
}

#[test]
fn an_ill_typed_literal_is_the_same_in_memory_and_in_the_store() {
    for reasoner in [Reasoner::new(), Reasoner::new().without_inference()] {
        let subject = Subject::new(reasoner, ":hedda :note 300 .").unwrap();
        let updated =
            subject.check("INSERT DATA { :hedda :note '300'^^xsd:byte . GRAPH :g { :a :note 'inf'^^xsd:double } }");
        assert!(updated.unwrap().summary.warnings.iter().any(|warning| warning.contains("are stored by value")));
        assert_eq!(subject.check("DELETE DATA { :hedda :note '300'^^xsd:byte }").unwrap().removed, 1);
    }
    let ranged = subject(&[BIRDS, ":mass rdfs:range xsd:nonNegativeInteger ."]);
    assert!(matches!(
        ranged.update("INSERT DATA { :a :mass '-1'^^xsd:nonNegativeInteger }"),
        Err(Error::Inconsistent(_))
    ));
}

#[test]
fn a_pattern_sees_what_the_earlier_operations_entail() {
    let subject = subject(&[BIRDS]);
    subject.update("INSERT DATA { :otto a :Owl } ; INSERT { ?x :mass 1 } WHERE { ?x a :Bird }").unwrap();
    assert_eq!(names(&subject, "?x :mass '01'^^xsd:int"), "<:hedda> <:otto>");
}

#[test]
fn graphs_are_managed_with_their_asserted_triples() {
    let subject = subject(&[BIRDS, ":g { :otto a :Owl }"]);
    for update in ["COPY DEFAULT TO :h", "ADD :g TO :h", "MOVE :h TO :g", "DROP GRAPH :g", "CLEAR DEFAULT"] {
        subject.check(update).unwrap();
    }
    subject.update("INSERT DATA { GRAPH :g { :a :p :b } :c :p :d } ; DELETE WHERE { GRAPH ?g { ?s ?p ?o } }").unwrap();
    assert_eq!(names(&subject, "?x ?p ?o"), "<:c>");
    subject.update("DROP ALL").unwrap();
    assert_eq!(subject.live.snapshot().summary().input_triples, 0);
}

#[test]
fn derived_graphs_and_the_network_are_refused() {
    let subject = subject(&[BIRDS]);
    for (update, cause) in [
        ("INSERT DATA { GRAPH <urn:surnia:inferred> { :a :p :b } }", "is derived"),
        ("DELETE WHERE { GRAPH <urn:surnia:meta> { ?s ?p ?o } }", "is derived"),
        ("CLEAR GRAPH <urn:surnia:inferred>", "is derived"),
        ("INSERT DATA { :otto a :Owl } ; LOAD <urn:x:document>", "is not allowed"),
        ("INSERT DATA { :otto a }", "the update:2:"),
    ] {
        let error = subject.update(update).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(names(&subject, "?x a :Bird"), "<:hedda>");
}

#[test]
fn each_operation_may_declare_prefixes_and_a_base() {
    let subject = subject(&[BIRDS]);
    subject.update("CLEAR DEFAULT ; BASE <urn:x:a/> PREFIX b: <b/> INSERT DATA { b:1 :p ';' } ; # ;\n INSERT DATA { b:2 :p 1 . <c> :p 1 } ;").unwrap();
    assert_eq!(names(&subject, "?x :p ?o"), "<:a/b/1> <:a/b/2> <:a/c>");
    assert!(subject.update("CLEAR ALL ;\nCLEAR ALL ; CLEAR :g").unwrap_err().to_string().starts_with("the update:3:"));
}

#[test]
fn each_update_brings_its_own_blank_nodes() {
    let subject = subject(&[BIRDS]);
    for _ in 0..2 {
        assert!(subject.update("INSERT DATA { _:x a :Owl ; :eats [ a :Vole ] }").unwrap().is_incremental);
    }
    assert_eq!(select(&subject.live.snapshot(), "SELECT ?x { ?x a :Bird ; :eats ?y }").len(), 2);
    // OWL 2 DL forbids a cycle of blank nodes, but each engine can take them as individuals.
    let updated = subject.update("INSERT { ?y :eats ?x } WHERE { ?x :eats ?y }").unwrap();
    assert!(updated.is_incremental && updated.summary.is_complete());
}

#[test]
fn a_change_past_one_transaction_arrives_whole() {
    let links: String = (0..480).map(|n| format!(":n{n} :eats :n{} . ", n + 1)).collect();
    let subject = subject(&[BIRDS, ":eats a owl:TransitiveProperty ."]);
    let input = || [Input::text([PREFIXES, &links].concat())];
    let before = subject.store.len().unwrap();
    subject.live.update(Update::new().insert(input())).unwrap();
    assert_eq!(subject.store.len().unwrap(), before + 480 * 481 / 2);
    subject.live.update(Update::new().remove(input())).unwrap();
    assert_eq!(subject.store.len().unwrap(), before);
}
