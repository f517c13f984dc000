//! Where the profile check says that the rules are complete, or the EL engine reports no gap, they give what the
//! tableau gives. The ontologies are drawn from every production of the grammars of OWL 2 RL and EL.
//!
//! `PROPTEST_CASES` makes a longer run.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use surnia_owl::task::datum;
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_reasoner::{Engine, Goal, Premise, Request, Solver, materialize};
use surnia_tables::vocabulary::{SAME_AS, SUB_CLASS_OF, TYPE};
use surnia_tables::{Graph, TermId, Triple};

/// Each nonterminal with its alternatives, of which the first is the simplest. `$` starts a nonterminal.
type Grammar = &'static [(&'static str, &'static str)];

const SHARED: Grammar = &[
    ("Class", "<e:A> | <e:B> | <e:C>"),
    ("Object", "<e:r> | <e:s>"),
    ("Data", "<e:d> | <e:e>"),
    ("Named", "<e:a> | <e:b> | <e:c>"),
    ("Literal", r#"$Value | $Value | $Value | $Value | $Value | $Value | $Value | "n/a"^^xsd:integer"#),
    ("Datatype", "$Known | $Known | $Known | $Known | rdfs:Literal | rdfs:Literal | <e:Defined>"),
    (
        "Fact",
        "ClassAssertion($Class $Individual) | ObjectPropertyAssertion($Role $Individual $Individual) |
        DataPropertyAssertion($Data $Individual $Literal) | DataPropertyAssertion($Data $Individual $Literal)",
    ),
    (
        "Common",
        "SubClassOf($Sub $Super) | SubClassOf($Class $Super) | SubClassOf($Sub $Class) | ClassAssertion($Super $Individual) |
        EquivalentClasses($Equivalent $Equivalent) | EquivalentClasses($Equivalent $Equivalent $Equivalent) |
        DisjointClasses($Sub $Sub) | DisjointClasses($Sub $Sub $Sub) |
        SubObjectPropertyOf($Role $Role) | SubObjectPropertyOf(ObjectPropertyChain($Role $Role) $Role) |
        SubObjectPropertyOf($Role owl:topObjectProperty) | SubDataPropertyOf($Data owl:topDataProperty) |
        EquivalentObjectProperties($Role $Role) | TransitiveObjectProperty($Role) |
        ObjectPropertyDomain($Role $Super) | ObjectPropertyRange($Role $Super) |
        SubDataPropertyOf($Data $Data) | EquivalentDataProperties($Data $Data) | FunctionalDataProperty($Data) |
        DataPropertyDomain($Data $Super) | DataPropertyRange($Data $Range) | DatatypeDefinition(<e:Defined> $Range) |
        HasKey($Sub ($Role) ()) | HasKey($Sub () ($Data)) | HasKey($Sub ($Role) ($Data $Data)) |
        SameIndividual($Named $Named) | SameIndividual($Named $Named $Named) |
        DifferentIndividuals($Named $Named) | DifferentIndividuals(<e:a> <e:b> $Named) |
        NegativeObjectPropertyAssertion($Role $Named $Named) | NegativeDataPropertyAssertion($Data $Named $Literal)",
    ),
];

/// An ontology takes its literals and datatypes from one of these, so that they often meet.
const PALETTES: [Grammar; 4] = [
    &[
        ("Value", r#""1"^^xsd:integer | "01"^^xsd:int | "2/2"^^owl:rational | "0"^^xsd:integer | "1/3"^^owl:rational"#),
        (
            "Known",
            "xsd:integer | xsd:nonNegativeInteger | xsd:nonPositiveInteger | xsd:decimal | owl:rational | owl:real",
        ),
    ],
    &[
        ("Value", r#""a" | "a"^^xsd:token | "a"@en | " b" | ":"^^xsd:anyURI"#),
        ("Known", "xsd:string | xsd:token | rdf:PlainLiteral | rdf:langString | xsd:anyURI"),
    ],
    &[
        (
            "Value",
            r#""2020-01-01Z"^^xsd:date | "2020-01-01+00:00"^^xsd:date | "2021-05-05"^^xsd:date | "n/a"^^xsd:date |
            "P0Y"^^xsd:duration | "PT0S"^^xsd:dayTimeDuration"#,
        ),
        ("Known", "xsd:date | xsd:date | xsd:duration | xsd:dayTimeDuration | xsd:yearMonthDuration"),
    ],
    &[
        (
            "Value",
            r#""true"^^xsd:boolean | "0"^^xsd:boolean | "1e-400"^^xsd:double | "0"^^xsd:double | "x"^^<e:Unknown>"#,
        ),
        ("Known", "xsd:boolean | xsd:double | <e:Unknown>"),
    ],
];

const RL: Grammar = &[
    ("Role", "$Object | $Object | ObjectInverseOf($Object)"),
    ("Individual", "$Named | $Named | $Named | $Named | $Named | _:x"),
    ("Range", "$Datatype | $Datatype | DataIntersectionOf($Range $Range)"),
    ("Limit", "1 | 1 | 0"),
    (
        "Sub",
        "$Class | $Class | $Class | $Class | owl:Nothing | ObjectIntersectionOf($Sub $Sub) | ObjectUnionOf($Sub $Sub) |
        ObjectOneOf($Named) | ObjectOneOf($Named $Named) | ObjectSomeValuesFrom($Role $Sub) |
        ObjectSomeValuesFrom($Role owl:Thing) | ObjectHasValue($Role $Named) | DataSomeValuesFrom($Data $Range) |
        DataHasValue($Data $Literal)",
    ),
    (
        "Super",
        "$Class | $Class | $Class | owl:Nothing | owl:Thing | ObjectIntersectionOf($Super $Super) |
        ObjectComplementOf($Sub) | ObjectAllValuesFrom($Role $Super) | ObjectHasValue($Role $Named) |
        ObjectMaxCardinality($Limit $Role) | ObjectMaxCardinality($Limit $Role $Sub) |
        ObjectMaxCardinality($Limit $Role owl:Thing) | DataAllValuesFrom($Data $Range) | DataHasValue($Data $Literal) |
        DataMaxCardinality($Limit $Data) | DataMaxCardinality($Limit $Data $Range)",
    ),
    (
        "Equivalent",
        "$Class | $Class | $Class | owl:Nothing | ObjectIntersectionOf($Equivalent $Equivalent) |
        ObjectHasValue($Role $Named) | DataHasValue($Data $Literal)",
    ),
    (
        "Own",
        "InverseObjectProperties($Role $Role) | FunctionalObjectProperty($Role) | InverseFunctionalObjectProperty($Role) |
        IrreflexiveObjectProperty($Role) | SymmetricObjectProperty($Role) | AsymmetricObjectProperty($Role) |
        DisjointObjectProperties($Role $Role) | DisjointObjectProperties($Role $Role $Role) |
        DisjointDataProperties($Data $Data) | DisjointDataProperties(<e:f> $Data $Data)",
    ),
    ("Axiom", "$Common | $Common | $Own | SubClassOf($Sub $Super) | ClassAssertion($Super $Named)"),
];

const EL: Grammar = &[
    ("Role", "$Object | $Object | $Object | $Object | $Object | $Object | $Object | $BuiltIn"),
    ("BuiltIn", "owl:topObjectProperty | owl:bottomObjectProperty"),
    ("Individual", "$Named"),
    ("Range", "$Datatype | $Datatype | DataIntersectionOf($Range $Range) | DataOneOf($Literal)"),
    (
        "Sub",
        "$Class | $Class | $Class | $Class | owl:Thing | owl:Nothing | ObjectIntersectionOf($Sub $Sub) |
        ObjectOneOf($Named) | ObjectSomeValuesFrom($Role $Sub) | ObjectSomeValuesFrom($Role $Sub) |
        ObjectHasValue($Role $Named) | ObjectHasSelf($Role) | DataSomeValuesFrom($Data $Range) |
        DataSomeValuesFrom($Data $Range) | DataHasValue($Data $Literal)",
    ),
    ("Super", "$Sub"),
    ("Equivalent", "$Sub"),
    ("Own", "ReflexiveObjectProperty($Role) | SubDataPropertyOf($Data owl:bottomDataProperty)"),
    (
        "Axiom",
        "$Common | $Common | $Common | $Common | $Common | $Own | SubClassOf($Sub $Sub) | ClassAssertion($Sub $Named)",
    ),
];

/// Replaces each nonterminal by the alternative that the next choice picks.
fn derive(grammars: [Grammar; 3], form: &str, choices: &mut impl Iterator<Item = usize>) -> String {
    let mut pieces = form.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_alphabetic).count());
        let (_, alternatives) = grammars.into_iter().flatten().find(|rule| rule.0 == name).unwrap();
        let alternatives: Vec<_> = alternatives.split('|').map(str::trim).collect();
        let choice = choices.next().unwrap_or(0) % alternatives.len();
        text += &derive(grammars, alternatives[choice], choices);
        text += rest;
    }
    text
}

fn ontologies(grammar: Grammar) -> impl Strategy<Value = Vec<String>> {
    let choices = || prop::collection::vec(0..10_000_usize, 16);
    let axioms = prop::collection::vec(choices(), 1..6);
    let facts = prop::collection::vec(choices(), 0..9);
    (0..PALETTES.len(), axioms, facts).prop_map(move |(palette, axioms, facts)| {
        let grammars = [grammar, SHARED, PALETTES[palette]];
        let one = |start, choices: Vec<usize>| derive(grammars, start, &mut choices.into_iter());
        let axioms = axioms.into_iter().map(|choices| one("$Axiom", choices));
        axioms.chain(facts.into_iter().map(|choices| one("$Fact", choices))).collect()
    })
}

fn read(axioms: &[String], factory: &mut Factory) -> Ontology {
    let text = format!("Ontology({})", axioms.join(" "));
    surnia_functional::read(&text, None, factory, &mut Notes::default()).unwrap()
}

/// The assertions over the signature and the literals, each with its triple.
fn assertions(premise: &Premise, factory: &mut Factory) -> Vec<(Node, Triple)> {
    let signature = &premise.signature;
    let leaves =
        |tag, terms: &roaring::RoaringBitmap| Vec::from_iter(terms.iter().map(|it| Node::leaf(tag, TermId(it))));
    let individuals = leaves(Tag::NamedIndividual, &(&signature.individuals - factory.dictionary.blanks()));
    let literals = leaves(Tag::Literal, factory.dictionary.literals());
    let term = |node: Node| node.term().unwrap();
    let mut all = Vec::new();
    let mut add = |tag, arguments: &[Node], triple| all.push((factory.make(tag, arguments).unwrap(), triple));
    for &a in &individuals {
        for class in leaves(Tag::Class, &signature.classes) {
            add(Tag::ClassAssertion, &[class, a], [term(a), TYPE, term(class)]);
        }
        for &b in individuals.iter().filter(|&&b| b != a) {
            add(Tag::SameIndividual, &[a, b], [term(a), SAME_AS, term(b)]);
        }
        for (tag, properties, objects) in [
            (Tag::ObjectPropertyAssertion, leaves(Tag::ObjectProperty, &signature.object_properties), &individuals),
            (Tag::DataPropertyAssertion, leaves(Tag::DataProperty, &signature.data_properties), &literals),
        ] {
            for property in properties {
                objects.iter().for_each(|&object| add(tag, &[property, a, object], [a, property, object].map(term)));
            }
        }
    }
    all
}

fn subsumptions(premise: &Premise, factory: &mut Factory) -> Vec<(Node, Triple)> {
    let classes: Vec<_> = premise.signature.classes.iter().map(TermId).collect();
    let pairs = classes.iter().flat_map(|&sub| classes.iter().map(move |&sup| [sub, sup]));
    let with_triple = |[sub, sup]: [TermId; 2]| {
        let axiom = factory.make(Tag::SubClassOf, &[sub, sup].map(|class| Node::leaf(Tag::Class, class)));
        (axiom.unwrap(), [sub, SUB_CLASS_OF, sup])
    };
    pairs.map(with_triple).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Inconsistent,
    Entailed,
    NotEntailed,
    Unknown,
}

fn verdict(engine: Engine, premise: &Premise, axiom: Node, factory: &mut Factory) -> Verdict {
    let mut solver = Solver { engine: Some(engine), ..Solver::new(factory, premise) };
    match solver.entails(&[axiom]) {
        Err(_) => Verdict::Inconsistent,
        Ok(_) if !solver.work.gaps.is_empty() || solver.work.leaves_consistency_open => Verdict::Unknown,
        Ok(entailment) if entailment.failed.is_empty() => Verdict::Entailed,
        Ok(_) => Verdict::NotEntailed,
    }
}

/// Whether a graph has a triple, with any spelling of its object.
fn has(triples: &Graph, [subject, predicate, object]: Triple, factory: &Factory) -> bool {
    let value = |term: TermId| {
        let is_literal = factory.dictionary.literals().contains(term.0);
        if is_literal { datum(Node::leaf(Tag::Literal, term), factory).ok() } else { None }
    };
    let is_respelled = |&(own, other): &(TermId, TermId)| own == subject && value(other) == value(object);
    triples.contains([subject, predicate, object])
        || value(object).is_some() && triples.pairs(predicate).iter().any(is_respelled)
}

/// Materializes with one engine. Unless that leaves a gap, the assertions must be those that the tableau entails.
fn check_assertions(engine: Engine, ontology: &Ontology, factory: &mut Factory) -> Result<(), TestCaseError> {
    let premise = &Premise::of([ontology], factory);
    let assertions = assertions(premise, factory);
    let (mut triples, _) = surnia_rdf_mapping::to_rdf(ontology, factory);
    let goal = Goal::default();
    let outcome =
        materialize(factory, &triples, Request { premise: Some(premise), engine: Some(engine), ..Request::new(&goal) });
    let is_complete = engine == Engine::Rl || outcome.gaps.is_empty();
    let is_inconsistent = !outcome.clashes.is_empty() || outcome.conflict.is_some();
    triples.add(&outcome.inferred);
    for (axiom, triple) in assertions {
        let found = if is_inconsistent {
            Verdict::Inconsistent
        } else if has(&triples, triple, factory) {
            Verdict::Entailed
        } else {
            Verdict::NotEntailed
        };
        let expected = verdict(Engine::Tableau, premise, axiom, factory);
        if expected != Verdict::Unknown && (is_complete || is_inconsistent) {
            prop_assert_eq!(found, expected, "{:?}", triple.map(|term| factory.dictionary.text(term)));
        }
        if is_inconsistent {
            break;
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_global_rejects: u32::MAX,
        ..Default::default()
    })]

    #[test]
    fn the_rules_are_complete_where_the_profile_check_says_so(axioms in ontologies(RL)) {
        let factory = &mut Factory::default();
        let ontology = read(&axioms, factory);
        prop_assume!(surnia_profile::check(&ontology, factory, 0).rules_are_complete());
        check_assertions(Engine::Rl, &ontology, factory)?;
    }

    #[test]
    fn the_el_engine_is_complete_where_it_reports_no_gap(axioms in ontologies(EL)) {
        let factory = &mut Factory::default();
        let ontology = read(&axioms, factory);
        let report = surnia_profile::check(&ontology, factory, 0);
        prop_assume!(report.engines_apply());
        let premise = &Premise::of([&ontology], factory);
        for (axiom, triple) in subsumptions(premise, factory) {
            let [found, expected] = [Engine::El, Engine::Tableau].map(|engine| verdict(engine, premise, axiom, factory));
            let names = triple.map(|term| factory.dictionary.text(term));
            prop_assert!(found != Verdict::Unknown || !report.is_logically_in(surnia_profile::Profile::El));
            prop_assert!(found == expected || [found, expected].contains(&Verdict::Unknown), "{:?}: {:?}", names, found);
        }
        check_assertions(Engine::El, &ontology, factory)?;
    }
}
