//! An edited ontology is the one that a document with the same edits would give.

use std::collections::BTreeSet;

use surnia::oxigraph::model::Triple;
use surnia::{Axiom, Error, Extent, Input, Ontology, Question, Reasoner, Syntax};

use crate::generator::{Dice, setting};
use crate::random::{self, DECLARATIONS};
use crate::{axiom, iri, load, short};

const PREFIXES: &str = "@prefix : <e:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .";

fn text(ontology: &mut Ontology, syntax: Syntax) -> String {
    let mut out = Vec::new();
    assert_eq!(ontology.write(&mut out, syntax).unwrap(), [""; 0]);
    String::from_utf8(out).unwrap()
}

fn reloaded(ontology: &mut Ontology, syntax: Syntax) -> Ontology {
    Reasoner::new().syntax(syntax).load([Input::text(text(ontology, syntax))]).unwrap()
}

fn turtle(triples: &str) -> Ontology {
    Reasoner::new().load([Input::text(format!("{PREFIXES} {triples}"))]).unwrap()
}

/// The hierarchies and the types, unless it is inconsistent.
fn inferences(ontology: &mut Ontology) -> Option<BTreeSet<String>> {
    let classification = ontology.classify(Extent::Indirect).ok()?;
    let types = ontology.realize(Extent::Indirect).unwrap();
    assert!(types.summary().is_complete(), "{:?}", types.summary().gaps);
    Some(classification.inferences().triples().chain(types.triples()).map(|triple| triple.to_string()).collect())
}

fn has_body_of(one: &Axiom, other: &Axiom) -> bool {
    one.constructor() == other.constructor() && one.arguments() == other.arguments()
}

#[test]
fn edits_give_what_a_fresh_load_gives() {
    for case in 0..setting("CASES", 40) {
        let dice = &mut Dice::for_case(case);
        let syntax = [Syntax::Functional, Syntax::NTriples][dice.below(2)];
        let mut stated = BTreeSet::from_iter((0..6).map(|_| axiom(&random::axiom(dice, case))));
        let document = |stated: &BTreeSet<Axiom>| {
            load(&format!("{DECLARATIONS} {}", Vec::from_iter(stated.iter().map(Axiom::to_string)).join(" ")))
        };
        let mut ontology = reloaded(&mut document(&stated), syntax);
        println!("== case {case} in {syntax}: {stated:?}");
        for _ in 0..6 {
            let mut edited = axiom(&random::axiom(dice, case));
            if dice.below(3) == 0 && !stated.iter().any(|other| has_body_of(other, &edited)) {
                println!("add {edited}");
                ontology.add([&edited]);
                stated.insert(edited);
            } else {
                edited = stated.iter().nth(dice.below(stated.len() + 1)).cloned().unwrap_or(edited);
                println!("remove {edited}");
                let removed = stated.extract_if(.., |other| has_body_of(other, &edited)).count();
                assert_eq!(ontology.remove([&edited]), removed.min(1));
            }
            let mut fresh = document(&stated);
            assert_eq!(inferences(&mut ontology), inferences(&mut fresh));
            let wanted = BTreeSet::from_iter(fresh.axioms());
            assert_eq!(BTreeSet::from_iter(ontology.axioms()), wanted);
            assert_eq!(BTreeSet::from_iter(reloaded(&mut ontology, syntax).axioms()), wanted);
            let [own, other] = [&mut ontology, &mut fresh].map(|it| text(it, Syntax::NTriples));
            assert_eq!(own.lines().count(), other.lines().count(), "triples are left over: {own}");
        }
    }
}

#[test]
fn rdf_loses_only_the_triples_of_a_removed_axiom() {
    let kept = ":eats a rdf:Property ; rdfs:domain :Animal . :odd owl:onProperty :eats .
        :Cat rdfs:subClassOf _:shared . _:shared a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Vole .";
    let mut ontology = turtle(&format!("{kept} :Owl rdfs:subClassOf _:shared ."));
    assert_eq!(ontology.remove([&axiom("SubClassOf(:Owl ObjectSomeValuesFrom(:eats :Vole))")]), 1);
    assert_eq!(text(&mut ontology, Syntax::NTriples).lines().count(), 7);
    assert_eq!(ontology.entails("Cat SubClassOf Animal").unwrap().answer, Some(true));
    assert_eq!(ontology.remove([&axiom("SubClassOf(:Cat ObjectSomeValuesFrom(:eats :Vole))")]), 1);
    assert_eq!(text(&mut ontology, Syntax::NTriples).lines().count(), 3);
}

#[test]
fn a_listed_axiom_can_be_removed_though_reasoning_reads_it_otherwise() {
    let mut ontology =
        turtle(":eats a rdf:Property ; rdfs:domain :Animal . :hedda :eats :max ; rdfs:label \"Hedda\" .");
    let all = ontology.axioms();
    assert_eq!(ontology.remove(&all), all.len());
    assert_eq!(text(&mut ontology, Syntax::NTriples), "");
}

#[test]
fn triples_edit_any_syntax() {
    let stated = "SubClassOf(:Owl :Bird) SubClassOf(:Bird :Animal) ObjectPropertyRange(:eats :Prey)";
    for syntax in [Syntax::Functional, Syntax::Turtle] {
        let mut ontology = reloaded(&mut load(stated), syntax);
        let triples: Vec<Triple> =
            ["<e:hedda> <e:eats> <e:max>", "<e:hedda> a <e:Owl>", "<e:Bird> rdfs:subClassOf <e:Animal>"]
                .map(|text| ontology.parse_triple(text).unwrap())
                .into();
        ontology.add_triples(&triples[..2]);
        assert_eq!(ontology.entails("max Type Prey").unwrap().answer, Some(true));
        let why = ontology.explain(Question::Axiom("hedda Type Animal"), 1).unwrap();
        assert_eq!(why.all()[0].justifications[0].axioms[0].sources, ["an edit"]);
        assert_eq!(ontology.remove_triples(&triples[2..]), 1);
        assert_eq!(ontology.remove_triples(&triples[2..]), 0);
        let individuals = reloaded(&mut ontology, syntax).individuals().unwrap();
        assert_eq!(short(individuals.types(iri("e:hedda"), Extent::Indirect).unwrap()), "Bird Owl Thing");
    }
}

#[test]
fn an_import_is_not_edited() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("main.ofn");
    std::fs::write(&path, "Ontology(<http://example.com/main> Import(<http://example.com/birds.ofn>))").unwrap();
    let birds = "Ontology(<http://example.com/birds.ofn> SubClassOf(<e:Owl> <e:Bird>))";
    std::fs::write(folder.path().join("birds.ofn"), birds).unwrap();
    let mut ontology = Reasoner::new().load([path]).unwrap();
    assert_eq!(ontology.remove([&axiom("SubClassOf(:Owl :Bird)")]), 0);
    assert_eq!(ontology.entails("Owl SubClassOf Bird").unwrap().answer, Some(true));
    assert_eq!(ontology.axioms(), []);
}

#[test]
fn an_edit_can_break_and_mend_consistency_and_change_the_profile() {
    let mut ontology = load("DisjointClasses(:Bird :Mammal) ClassAssertion(:Bird :bat)");
    let mistake = axiom("ClassAssertion(ObjectUnionOf(:Mammal owl:Nothing) :bat)");
    assert!(ontology.check_consistency().consistent == Some(true) && ontology.profile(0).el);
    ontology.add([&mistake]);
    assert!(!ontology.profile(0).el);
    assert!(matches!(ontology.taxonomy(), Err(Error::Inconsistent(_))));
    assert_eq!(ontology.axioms_about(iri("e:bat")).len(), 2);
    ontology.remove([&mistake]);
    assert_eq!(ontology.axioms_about(iri("e:bat")), [axiom("ClassAssertion(:Bird :bat)")]);
    assert_eq!(ontology.check_consistency().consistent, Some(true));
}

#[test]
fn an_axiom_is_a_value() {
    let one = axiom("DisjointClasses(Annotation(rdfs:label \"a \\\"b\\\"\"@en) :B ObjectMinCardinality(2 :r) :A)");
    assert_eq!(one, one.to_string().parse().unwrap());
    assert_eq!(one.arguments(), axiom("DisjointClasses(:A :B ObjectMinCardinality(2 :r))").arguments());
    assert_eq!(one.arguments()[2].arguments()[0].number(), Some(2));
    assert!(one.is_logical() && one.annotations().len() == 1 && !axiom("Declaration(Class(:A))").is_logical());
    assert_eq!(load("SubClassOf(:A owl:Nothing)").entails_axioms([&axiom("SubClassOf(:A :New)")]).answer, Some(true));
    let cause = |text: &str| text.parse::<Axiom>().unwrap_err().to_string();
    assert!(cause("SubClassOf(<e:A>\n  <e:B> 3)").starts_with("the axiom:2:"));
    for text in ["", "Declaration(Class(<e:A>)) Declaration(Class(<e:B>))", "<e:name> Declaration(Class(<e:A>))"] {
        assert_eq!(cause(text), "the axiom: it is not just one axiom");
    }
    assert!(cause("ClassAssertion(<e:A> _:x)").contains("anonymous"));
}
