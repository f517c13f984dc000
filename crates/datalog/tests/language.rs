//! The rule language, and the rule files written in it.

use surnia_datalog::{Condition, Term, parse};

fn names(text: &str) -> String {
    parse(text).unwrap().rules.iter().map(|rule| &*rule.name).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_rl_file_has_the_78_w3c_rules_by_name() {
    let expected = "eq-ref eq-sym eq-trans eq-rep-s eq-rep-p eq-rep-o eq-diff1 eq-diff2 eq-diff3 \
        prp-ap prp-dom prp-rng prp-fp prp-ifp prp-irp prp-symp prp-asyp prp-trp prp-spo1 prp-spo2 prp-eqp1 prp-eqp2 \
        prp-pdw prp-adp prp-inv1 prp-inv2 prp-key prp-npa1 prp-npa2 \
        cls-thing cls-nothing1 cls-nothing2 cls-int1 cls-int2 cls-uni cls-com cls-svf1 cls-svf2 cls-avf cls-hv1 cls-hv2 \
        cls-maxc1 cls-maxc2 cls-maxqc1 cls-maxqc2 cls-maxqc3 cls-maxqc4 cls-oo \
        cax-sco cax-eqc1 cax-eqc2 cax-dw cax-adc dt-type1 dt-type2 dt-eq dt-diff dt-not-type \
        scm-cls scm-sco scm-eqc1 scm-eqc2 scm-op scm-dp scm-spo scm-eqp1 scm-eqp2 scm-dom1 scm-dom2 scm-rng1 scm-rng2 \
        scm-hv scm-svf1 scm-svf2 scm-avf1 scm-avf2 scm-int scm-uni";
    assert_eq!(expected.split(' ').count(), 78);
    assert_eq!(names(surnia_rules::OWL2_RL), expected);
}

#[test]
fn equality_is_recognised_only_when_all_its_rules_are_there() {
    assert_eq!(parse(surnia_rules::OWL2_RL).unwrap().equality_axioms, [0, 1, 2, 3, 4, 5]);
    assert!(parse(surnia_rules::RDFS).unwrap().equality_axioms.is_empty());
    let without_one = surnia_rules::OWL2_RL.replace("[eq-rep-p]", "#").replace("[dt-eq]", "#");
    assert!(parse(&without_one).unwrap().equality_axioms.is_empty());
}

#[test]
fn literals_have_escapes_datatypes_and_languages() {
    let program = parse("@prefix : <urn:> .\r\n[r] false :- \"a\\\"#\"@EN :p \"1\"^^:int.").unwrap();
    let [Condition::Triple(triple)] = &program.rules[0].body[..] else { panic!("one triple") };
    let terms: Vec<_> = triple.iter().filter_map(Term::constant).map(ToString::to_string).collect();
    assert_eq!(terms, [r##""a\"#"@en"##, "<urn:p>", r#""1"^^<urn:int>"#].map(String::from));
}

#[test]
fn faults_are_placed_and_named() {
    for (rule, expected) in [
        ("[r] ?x :p ?y :- ?x :q ?z .", "2:11: in [r], ?y is in the head, but no triple or assignment"),
        ("[r] ?x :p ?y :- ?x :q ?y", "2:25: expected `,` or `.`, found the end of the file"),
        ("[r] ?x é ?y .", "2:8: expected a variable, an IRI or a literal, found `é`"),
        ("[r] ?x ex:p ?y .", "2:8: the prefix `ex:` is not declared"),
        ("[r] :a :p :b . [r] :a :p :c .", "2:16: there is a rule [r] already"),
        ("[r] false :- member(?l) .", "2:14: there is no condition `member` with 1 argument(s)"),
        ("[r] false :- member(?l, ?x) .", "2:1: in [r], the list ?l must stand in a triple"),
        ("[r] ?x :p ?e :- ?x :q ?l, every(?l, ?e) { ?x a ?e } .", "2:1: in [r], the element ?e cannot be used outside"),
        ("[r] ?x :p 1 :- ?x :q ?n, ?n > 1 .", "2:1: in [r], expressions, negations and aggregates are for users"),
        ("[r] ?s ?o ?p :- ?s ?p ?o .", "2:1: in [r], ?o is a predicate in the head"),
        ("[r] ?a :p ?b :- differentValue(?a, ?b) .", "2:1: in [r], differentValue can only be used as"),
    ] {
        let error = parse(&format!("@prefix : <urn:> .\n{rule}")).unwrap_err().to_string();
        assert!(error.starts_with(&format!("rules:{expected}")), "{rule}: {error}");
    }
}
