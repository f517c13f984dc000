//! `--rules`: the language, its errors and limits, and the rules in stores, servers and explanations.

use crate::sandbox::{Ran, Sandbox};

const LINE: &str = "surnia materialize in.ttl --rules my.rules --inferred-only --require-complete";

fn with(data: &str, rules: &str) -> Sandbox {
    Sandbox::with(&[("in.ttl", data), ("my.rules", rules)])
}

fn run(data: &str, rules: &str) -> Ran {
    with(data, rules).run(LINE)
}

#[test]
fn rules_and_axioms_feed_each_other() {
    let axioms = ":mother rdfs:subPropertyOf :parent . :uncle rdfs:range :Man . :a :mother :b . :b :brother :c .";
    let rules = "?x :uncle ?z :- ?x :parent ?y, ?y :brother ?z . ?x rdfs:label \"he\"@en :- ?x a :Man .";
    run(axioms, rules).exits(0).gives(":a :parent :b ; :uncle :c . :c a :Man ; rdfs:label 'he'@en .");
    let by_cases = ":a a [ owl:unionOf (:B :C) ] . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .";
    run(by_cases, "?x a :E :- ?x a :D . ?x a :F :- ?x a :B .").exits(0).gives(":a a :D, :E .");
    run(":a a :A .", ":A rdfs:subClassOf :B . ?x :in ?c :- ?x a ?c, ?x a owl:Thing, ?c = :B .")
        .exits(0)
        .gives(":A rdfs:subClassOf :B . :a a :B ; :in :B .");
}

#[test]
fn a_long_way_back_and_forth_needs_few_rounds() {
    let links = String::from_iter((0..3000).map(|node| format!(":n{node} :next :n{} .\n", node + 1)));
    let sandbox = with(
        &format!("{links} :n0 a :Seen . :Found rdfs:subClassOf :Seen ."),
        "?y a :Found :- ?x a :Seen, ?x :next ?y .",
    );
    assert_eq!(sandbox.run(LINE).exits(0).out.lines().count(), 6000);
}

#[test]
fn expressions_have_the_values_of_sparql_and_exact_numbers() {
    for (expression, value) in [
        ("1 + 2 * 3 - -4", "11"),
        ("(1 + 2) * 3-1", "8"),
        ("7 / 2", "3.5"),
        ("0 * 1.5", "'0'^^xsd:decimal"),
        ("(1 / 3) * 0.5", "0.1666666666666666665"),
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("pow(2, 70) > 1e20 && mod(-7, 2) = -1 && idiv(7.5, 2) = 3", "true"),
        ("round(-2.5) + ceil(1.2) + floor(-1.2) + abs(-3) + roundHalfToEven(2.5)", "'3'^^xsd:decimal"),
        ("1.5 * 2e0", "'3'^^xsd:double"),
        ("mod(\"2.5\"^^xsd:float, 2)", "'0.5'^^xsd:float"),
        ("substr(\"hello\", 6 / 4, 2.4)", "'el'"),
        ("replace(\"a&b\", \"[a-z&&-[a]]\", \"\")", "'a'"),
        ("sqrt(16)", "'4'^^xsd:double"),
        ("xsd:integer(\"12\") + xsd:integer(2.9)", "14"),
        ("concat(ucase(\"ug\"), substr(\"bugle\", 4), str(07))", "'UGle07'"),
        ("strlen(\"a b\"^^xsd:token)", "3"),
        ("replace(\"Hawk Owl\"@en, \"(\\\\w+) (\\\\w+)\", \"$2s, $1\")", "'Owls, Hawk'@en"),
        ("regex(\"Ugle\", \"^u\", \"i\") && !contains(\"a\", \"b\")", "true"),
        ("translate(normalizeSpace(\" a  b \"), \"ab \", \"xy\")", "'xy'"),
        ("if(1 < 2 || 1 / 0, \"yes\", 1 / 0)", "'yes'"),
        ("coalesce(1 / 0, 2)", "2"),
        ("iri(concat(str(:a), \"b\"))", ":ab"),
        ("year(\"2026-01-31\"^^xsd:date + \"P11M\"^^xsd:yearMonthDuration)", "2026"),
        ("datatype(\"1\"^^xsd:byte)", "xsd:byte"),
    ] {
        let ran = with(":a a :A .", &format!(":a :is ?v :- ?v = ({expression}) ."))
            .run(&LINE.replace("--require-complete", ""));
        ran.exits(0).gives(&format!(":a :is {value} ."));
    }
}

#[test]
fn literals_match_by_value_and_keep_their_spelling() {
    let data = ":a :n '07'^^xsd:int . :b :n 7.0 . :c :n 7e0 . :d :n 8 . :a :m 7 .";
    let rules = "?x :like ?y :- ?x :n ?v, ?y :n ?v, ?x != ?y . ?x :m ?v :- ?x :n ?v, ?v < 8 .
        ?x :before ?y :- ?x :m ?v, ?w = ?v + 1, ?y :n ?w . ?x a :Seven :- ?x :n 7 .";
    let all = ":a :like :b ; :before :d ; a :Seven . :b :like :a ; :m 7.0 ; :before :d ; a :Seven . :c :m 7e0 .";
    run(data, rules).exits(0).gives(all);
}

#[test]
fn aggregates_count_each_individual_and_each_value_once() {
    let data = ":a :in :x ; :pay 10 . :b :in :x ; :pay 10, 10.0 . :c :in :x ; :pay 25 ; owl:sameAs :d . :x a :Team . :y a :Team .";
    for (rule, conclusions) in [
        ("?t :is ?n :- ?t a :Team, ?n = count { ?p :in ?t }", ":x :is 3 . :y :is 0 ."),
        ("?t :is ?n :- ?n = count(*) { ?p :in ?t }", ":x :is 3 ."),
        ("?t :is ?n :- ?n = count(?v) { ?p :in ?t, ?p :pay ?v }", ":x :is 2 ."),
        ("?t :is ?n :- ?t a :Team, ?n = sum(?v * 2) { ?p :in ?t, ?p :pay ?v }, ?n > 0", ":x :is 90 ."),
        ("?t :is ?n :- ?t a :Team, ?n = avg(?v) { ?p :in ?t, ?p :pay ?v }", ":x :is '15'^^xsd:decimal ."),
        ("?p :is ?top :- ?p :pay ?top, ?top = max(?v) { ?q :pay ?v }", ":c :is 25 . :d :is 25 ."),
        (":x :is ?n :- ?n = min(?v) { ?q :pay ?v, not ?q :pay 10 }", ":x :is 25 ."),
        (":x :is ?n :- ?n = group_concat(?v, \"; \") { ?q :pay ?v }", ":x :is '10; 10; 25' ."),
        ("?t :is :full :- ?t a :Team, not { ?p :in ?t, not { ?p :pay ?v, ?v > 20 } }", ":y :is :full ."),
    ] {
        let ran = with(data, &format!("{rule} .")).run(&format!("{LINE} --infer classes"));
        ran.exits(0).gives(conclusions);
    }
}

#[test]
fn a_negation_waits_for_what_the_axioms_make_of_other_rules() {
    let data = ":child rdfs:domain :Parent . :Lone rdfs:subClassOf :Person ; owl:disjointWith :Parent .
        :a a :Person ; :raises :k . :b a :Person .";
    let rules = ["?x a :Lone :- ?x a :Person, not ?x a :Parent .", "?x :child ?y :- ?x :raises ?y, not ?y a :Pet ."];
    for order in [[0, 1], [1, 0]] {
        run(data, &order.map(|it| rules[it]).concat()).exits(0).gives(":a :child :k ; a :Parent . :b a :Lone .");
    }
    // Only the tableau gets from the one rule to what the other negates.
    let by_cases = data.replace(
        "domain :Parent",
        "domain [ owl:unionOf (:M :F) ] . :M rdfs:subClassOf :Parent . :F rdfs:subClassOf :Parent",
    );
    run(&by_cases, &rules.concat()).exits(0).gives(":a :child :k ; a :Parent . :b a :Lone .");
    let ran = run(":B rdfs:subClassOf :C . :a a :A .", "[odd] ?x a :B :- ?x a :A, not ?x a :C .").exits(2);
    ran.says("my.rules:2:1").says("cycle through the axioms").says("`not ?x a :C, where ?x = <http://example.com/a>`");
}

#[test]
fn nothing_is_negated_that_a_skipped_axiom_may_entail() {
    let data = ":a a :A . :A rdfs:subClassOf [ owl:unionOf (:B :C) ] . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .";
    let rules = "?x a :Plain :- ?x a :A, not ?x a :D . ?x a :Seen :- ?x a :A .";
    let sandbox = with(data, rules);
    sandbox.run(&format!("{LINE} --infer types")).exits(0).gives(":a a :D, :Seen .");
    sandbox.run(&format!("{LINE} --engine rl")).exits(3).says("hold only of that").gives(":a a :Plain, :Seen .");
    sandbox.write("rule.ofn", crate::sandbox::functional("DLSafeRule(Body(BuiltInAtom(:odd Variable(:x))) Head())"));
    sandbox
        .run(&format!("{LINE} rule.ofn --infer types"))
        .exits(3)
        .says("negate or aggregate were not applied")
        .gives(":a a :D, :Seen .");
}

#[test]
fn a_rule_that_concludes_false_is_a_clash() {
    let sandbox = with(
        ":a :age 200 . :b a :Person .",
        "[too-old] false :- ?x :age ?n, ?n > 150 . false :- ?x a :Person, not ?x :age ?n .",
    );
    sandbox.run(LINE).exits(1).says("clash by rule too-old").says("clash by rule my.rules:2").gives("");
    assert!(
        sandbox.run("surnia check in.ttl --rules my.rules").exits(1).says("too-old").out.starts_with("inconsistent")
    );
    assert!(
        sandbox
            .run("surnia explain in.ttl --rules my.rules --inconsistency")
            .exits(0)
            .out
            .contains("by rule `too-old`")
    );
}

#[test]
fn conditions_on_lists_work_as_in_the_rule_files() {
    let data = ":route :stops (:a :b) . :a a :Open . :b a :Open .";
    let rules = "?r :visits ?s :- ?r :stops ?l, member(?l, ?s) . ?r :length ?n :- ?n = count { ?r :visits ?s } .
        ?r a :Open :- ?r :stops ?l, every(?l, ?s) { ?s a :Open } .";
    let sandbox = with(data, rules);
    sandbox
        .run(&LINE.replace("--require-complete", ""))
        .exits(0)
        .gives(":route :visits :a, :b ; :length 2 ; a :Open .");
    assert!(
        sandbox
            .run("surnia explain in.ttl --rules my.rules --triple ':route a :Open'")
            .exits(0)
            .out
            .contains("my.rules:3")
    );
}

#[test]
fn faults_are_placed_and_change_nothing() {
    for (rules, message) in [
        ("?x :p ?y :- ?x a :A .", "my.rules:2:7: ?y is in the head, but no triple or assignment"),
        ("[r] ?x a :B :- ?x a :A,\n  ?n > 3 .", "my.rules:3:3: in [r], ?n is in `?n > 3`"),
        ("?x a :B :- not ?x a :A .", "my.rules:2:1: ?x is in `not ?x a :A`"),
        ("?x :p ?n :- ?x a :A, ?n = sum(?v) { ?x :q ?w } .", "my.rules:2:31: ?v is in `?n = sum(?v)"),
        ("?x :p ?a :- ?x a :A, ?a = ?b + 1, ?b = ?a - 1 .", "?b is in `?a = ?b + 1`"),
        (
            "[one] ?x a :B :- ?x a :A, not ?x a :C .\n[two] ?x a :C :- ?x a :B .",
            "my.rules:2:1: the rules have no order, because of a cycle: [one] negates or aggregates `?x rdf:type \
             <http://example.com/C>`, which [two] concludes, and that reads `?x rdf:type <http://example.com/B>`, which [one]",
        ),
        ("?x :n ?n :- ?x a :A, ?n = count { ?x ?p ?o } .", "because of a cycle"),
        (
            "?x a :B :- ?x :n ?n, FILTER(?n > 1) .",
            "my.rules:2:22: there is no function `FILTER`: a condition stands by itself",
        ),
        ("?x :at ?t :- ?x a :A, ?t = now() .", "the same result each time"),
        ("?x :n ?n :- ?x a :A, ?n = strlen() .", "`strlen` does not take 0 argument(s)"),
        ("?x a :B :- ?x a ex:A .", "my.rules:2:17: the prefix `ex:` is not declared"),
        ("?x a :B :- ?x a :A", "expected `,` or `.`, found the end of the file"),
        ("?x a :B :- ?x :l ?l, member(?l, ?e), ?e > 1 .", "goes with triples only"),
        ("[r] :a :p :b . [r] :a :p :c .", "there is a rule [r] already"),
        (&format!("?x :n ?n :- ?x a :A, ?n = {}1 .", "(".repeat(500)), "nested more than 64 levels"),
        (&format!("?x a :B :- {}?x a :A .", "not ".repeat(500)), "nested more than 64 levels"),
        (&format!("?x a :B :- {}?x a :A .", "?x a :A, ".repeat(9000)), "no `.` within 2000 tokens"),
    ] {
        let sandbox = with(":a a :A .", rules);
        sandbox.run(&format!("{LINE} -o out.nt")).exits(2).says(message);
        assert!(!sandbox.path("out.nt").exists());
    }
    with("", "").run("surnia materialize in.ttl --rules absent.rules").exits(2).says("absent.rules: cannot be read");
}

#[test]
fn a_rule_file_is_read_as_editors_save_it() {
    let text = "PREFIX fugl: <http://example.com/>\n# Ærfugl\n?x a fugl:Ærfugl.2:-?x fugl:n ?n,?n<5,?n>=1.";
    let wide = |text: &str| Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let sandbox = with(":a :n 3 . :b :n 7 .", "");
    for bytes in [
        text.into(),
        text.replace('\n', "\r").into(),
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        wide(text),
    ] {
        sandbox.write("my.rules", bytes);
        sandbox.run(LINE).exits(0).gives(":a a :Ærfugl.2 .");
    }
    sandbox.write("my.rules", b"# one\n# \xC6rfugl\n");
    sandbox.run(LINE).exits(2).says("a byte is not valid UTF-8").says("my.rules:2:").says("--encoding");
}

#[test]
fn a_match_without_a_value_or_a_legal_conclusion_is_said_aloud() {
    let ran = run(
        ":a :age 'ten' . :b :age 20 .",
        "?x a :Adult :- ?x :age ?n, ?n >= 18 . ?n :of ?x :- ?x :age ?n, ?x a :Adult .",
    );
    ran.exits(0).says("?n >= 18, where ?n = \"ten\"").says("that RDF cannot state").gives(":b a :Adult .");
}

#[test]
fn a_rule_that_computes_for_ever_is_stopped() {
    let line = "surnia materialize in.ttl --rules my.rules --inferred-only";
    for (rule, cause) in [
        ("?x :n ?m :- ?x :n ?n, ?m = ?n + 1 .", "still computed new values after 100000 steps"),
        ("?x :n ?m :- ?x :n ?n, ?m = concat(str(?n), str(?n)) .", "computed a value of over 256 KiB"),
        ("?x :n ?m :- ?x :n ?n, ?m = pow(?n, ?n) .", "computed a value of over 256 KiB"),
    ] {
        let ran = with(":a :n 2 .", &format!("{rule} ?x a :Last :- ?x :n 2, not ?x :n 0 .")).run(line);
        let out = ran.exits(3).says("my.rules:2:1: this rule").says(cause).out;
        assert!(out.lines().count() > 1 && !out.contains("Last"));
    }
    let sandbox = with(":a :n 2 . :m rdfs:subPropertyOf :n .", "?x :m ?m :- ?x :n ?n, ?m = ?n + 1 .");
    sandbox.run(&format!("{line} --timeout 0.3")).exits(3).says("unknown");
}

#[test]
fn a_derivation_shows_the_rules_with_their_conditions() {
    let data = ":Adult rdfs:subClassOf :Voter . :years rdfs:subPropertyOf :age . :a a :Person ; :years 20 .";
    let sandbox = with(data, "[adult] ?x a :Adult :- ?x :age ?n, ?n >= 18, not ?x a :Ward .");
    for subject in ["--triple ':a a :Voter'", "--triple ':a a :Adult'", "--axiom 'a Type Voter'"] {
        let out = sandbox.run(&format!("surnia explain in.ttl --rules my.rules {subject} --to text")).exits(0).out;
        for part in ["by rule prp-spo1", "by rule adult", "?n >= 18, where ?n = 20", "not ?x a :Ward, where ?x = a"] {
            assert!(out.contains(part), "{part} is not in {out}");
        }
    }
    sandbox.run("surnia explain in.ttl --rules my.rules --triple ':a a :Ward'").exits(1);
    sandbox.run("surnia entails in.ttl --rules my.rules --axiom 'a Type Voter'").exits(0);
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_store_remembers_its_rules_and_keeps_their_conclusions_current() {
    let rules = "[lone] ?x a :Lone :- ?x a :Owl, not ?x :mate ?y . ?x :rank \"01\"^^xsd:int :- ?x a :Lone .";
    let sandbox = with(":a a :Owl . :b a :Owl . :mate a owl:SymmetricProperty .", rules);
    let inferred =
        "surnia query --store db --sparql 'CONSTRUCT { ?s ?p ?o } { GRAPH <urn:surnia:inferred> { ?s ?p ?o } }'";
    sandbox.run("surnia materialize in.ttl --store db --rules my.rules && rm my.rules").exits(0);
    sandbox.run(inferred).exits(0).gives(":a a :Lone ; :rank 1 . :b a :Lone ; :rank 1 .");
    assert!(
        sandbox
            .run("surnia explain --store db --triple '<http://example.com/a> a <http://example.com/Lone>'")
            .exits(0)
            .out
            .contains("lone")
    );
    sandbox
        .run("surnia update --store db --sparql 'PREFIX : <http://example.com/> INSERT DATA { :a :mate :c }'")
        .exits(0);
    sandbox.run(inferred).exits(0).gives(":c :mate :a . :b a :Lone ; :rank 1 .");
    sandbox.run("surnia materialize --store db --infer types").exits(0);
    sandbox.run(inferred).exits(0).gives(":b a :Lone ; :rank 1 .");
    sandbox.run(&format!("{inferred} --no-rules")).exits(0).gives("");
    sandbox.run("surnia materialize --store db --no-rules").exits(0);
    sandbox.run(inferred).exits(0).gives("");
}

#[test]
fn the_order_of_joins_and_of_comparisons_changes_nothing() {
    let rules = "?x :s ?s :- ?x :n ?v, ?y :m ?v, ?s = str(?v) . ?y :s ?s :- ?y :m ?v, ?x :n ?v, ?s = str(?v) .";
    for more in ["", ":c :n 1, 2, 3 .", ":c :m 1, 2, 3 ."] {
        run(&format!(":a :n 7 . :b :m '07'^^xsd:int . {more}"), rules).exits(0).gives(":a :s '7' . :b :s '07' .");
    }
    for body in [
        "?s = sum(?v) { ?x :n ?v }, ?s = 2",
        "?s = 2, ?s = sum(?v) { ?x :n ?v }",
        ":b :m ?s, ?s = sum(?v) { ?x :n ?v }",
    ] {
        run(":a :n 2e0 . :b :m 2 .", &format!(":a a :Two :- {body} .")).exits(0).gives(":a a :Two .");
    }
    let names = ":is :n ?n :- ?n = count { ?x a :A, ?t = str(?x) } .";
    with(":a a :A ; owl:sameAs :b .", names).run(&format!("{LINE} --infer classes")).exits(0).gives(":is :n 1 .");
}

#[test]
fn many_rules_find_their_order_and_two_that_undo_each_other_have_none() {
    let readers = String::from_iter((0..150).map(|it| format!("?x a :N{it} :- ?x a :A, not ?x a :Q .\n")));
    run(":P rdfs:subClassOf :Q . :a a :A .", &(readers + "?x a :P :- ?x a :A, not ?x a :Z ."))
        .exits(0)
        .gives(":a a :P, :Q .");
    let rivals = "?x a :P :- ?x a :A, not ?x a :Q2 . ?x a :Q :- ?x a :A, not ?x a :P2 .";
    run(":P rdfs:subClassOf :P2 . :Q rdfs:subClassOf :Q2 . :a a :A .", rivals)
        .exits(2)
        .says("cycle through the axioms");
}

#[test]
fn a_question_never_rests_on_a_negation_of_what_was_missed() {
    let data = ":C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :D ] . :r a owl:ObjectProperty ; rdfs:domain :A .
        :B owl:disjointWith :A . :born a owl:DatatypeProperty ; rdfs:range xsd:date . :a a :C .";
    let sandbox = with(data, "?x a :B :- ?x a :C, not ?x a :A .");
    sandbox.run("surnia check in.ttl --rules my.rules --require-complete").exits(0);
    sandbox.run("surnia check in.ttl --rules my.rules --engine rl").exits(3).says("were not applied");
}

#[test]
fn a_question_sees_all_that_is_concluded() {
    let data = ":r a owl:ObjectProperty ; rdfs:domain :D . :b a :B .
        :A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :C ] .";
    let sandbox = with(data, ":B rdfs:subClassOf ?c :- :A rdfs:subClassOf ?c, isBlank(?c) . ?x a :New :- ?x a :D .");
    sandbox.run("surnia entails in.ttl --rules my.rules --axiom 'b Type New and r some C'").exits(0);
}

#[test]
fn what_cannot_be_computed_is_a_gap() {
    for test in [r#"regex("aa", "(a)\\1")"#, r#""1/2"^^owl:rational < 1"#] {
        run(":a a :A .", &format!("?x a :B :- ?x a :A, {test} .")).exits(3).says("this cannot be computed").gives("");
    }
    run(":a a :A .", r#"?x :p ?v :- ?x a :A, ?v = strDt("x", rdf:langString) ."#)
        .exits(0)
        .says("has no value")
        .gives("");
}

#[test]
fn a_step_visits_only_the_rules_that_read_its_news() {
    let rules =
        String::from_iter((0..20_000).map(|it| format!("?x a :C{} :- ?x a :C{it}, ?x :n ?v, ?v > 1 .\n", it + 1)));
    assert_eq!(run(":a a :C0 ; :n 2 .", &rules).exits(0).out.lines().count(), 20_000);
}
