//! The router's shortcuts give what asking the tableau about each axiom gives, on seeded random ontologies.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use surnia_owl::task::GapKind;
use surnia_owl::taxonomy::BOTTOM;
use surnia_owl::{Factory, Node, Notes, Ontology, Tag};
use surnia_profile::Profile;
use surnia_reasoner::{Engine, Extent, Goal, Premise, Request, Solver, materialize};
use surnia_tables::vocabulary::{SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE};
use surnia_tables::{Graph, TermId};

/// `C` is a class, `R` an object property, `D` a data property and `I` an individual.
const AXIOMS: &[&str] = &[
    "SubObjectPropertyOf(R R)",
    "SubObjectPropertyOf(R R) SubObjectPropertyOf(R R)",
    "SubObjectPropertyOf(R ObjectInverseOf(R))",
    "SubObjectPropertyOf(ObjectPropertyChain(R R) R)",
    "SubObjectPropertyOf(ObjectPropertyChain(R R ObjectInverseOf(R)) R)",
    "InverseObjectProperties(R R)",
    "SymmetricObjectProperty(R)",
    "TransitiveObjectProperty(R)",
    "ReflexiveObjectProperty(R)",
    "FunctionalObjectProperty(R)",
    "InverseFunctionalObjectProperty(R)",
    "ObjectPropertyDomain(R ObjectSomeValuesFrom(R C))",
    "ObjectPropertyRange(R ObjectSomeValuesFrom(R C))",
    "ObjectPropertyRange(R ObjectSomeValuesFrom(ObjectInverseOf(R) C))",
    "ObjectPropertyDomain(R ObjectHasSelf(R))",
    "ObjectPropertyDomain(R C)",
    "ObjectPropertyRange(R C)",
    "ObjectPropertyRange(R ObjectOneOf(I))",
    "SubClassOf(C ObjectHasValue(R I))",
    "SubClassOf(ObjectHasValue(R I) C)",
    "SubClassOf(ObjectSomeValuesFrom(R C) C)",
    "SubClassOf(C ObjectAllValuesFrom(R C))",
    "SubClassOf(ObjectMinCardinality(2 R) C)",
    "SubClassOf(C ObjectUnionOf(C C))",
    "DisjointClasses(C C)",
    "SubDataPropertyOf(D D)",
    "SubDataPropertyOf(D D) SubDataPropertyOf(D D)",
    "FunctionalDataProperty(D)",
    "DataPropertyRange(D xsd:boolean)",
    "DataPropertyRange(D DataOneOf(\"true\"^^xsd:boolean))",
    "DataPropertyDomain(D DataHasValue(D \"true\"^^xsd:boolean))",
    "DataPropertyDomain(D DataSomeValuesFrom(D rdfs:Literal))",
    "DataPropertyDomain(D DataMinCardinality(2 D xsd:boolean))",
    "DataPropertyDomain(D DataAllValuesFrom(D xsd:boolean))",
    "DataPropertyDomain(D C)",
    "SubClassOf(C C)",
    "SubClassOf(C ObjectSomeValuesFrom(R C))",
    "SubClassOf(ObjectIntersectionOf(C C) C)",
    "SubClassOf(C ObjectMaxCardinality(1 R C))",
];

const FACTS: &[&str] =
    &["DataPropertyAssertion(D I \"true\"^^xsd:boolean)", "ClassAssertion(C I)", "ObjectPropertyAssertion(R I I)"];

fn axiom(template: &'static str) -> impl Strategy<Value = String> {
    prop::collection::vec(0..3u8, 4).prop_map(move |numbers| {
        let mut numbers = numbers.into_iter();
        let mut name = |word: &str| match word.split_at(1) {
            (kind @ ("C" | "R" | "D" | "I"), end @ (" " | ")")) => {
                format!("<e:{kind}{}>{end}", numbers.next().unwrap())
            }
            _ => word.to_owned(),
        };
        template.split_inclusive(['(', ')', ' ']).map(&mut name).collect()
    })
}

/// Whether the tableau alone finds an axiom to be entailed.
fn is_entailed(factory: &mut Factory, premise: &Premise, tag: Tag, arguments: &[Node]) -> bool {
    let axiom = factory.make(tag, arguments).unwrap();
    let mut solver = Solver { engine: Some(Engine::Tableau), ..Solver::new(factory, premise) };
    let is_entailed = solver.entails(&[axiom]).unwrap().failed.is_empty();
    assert_eq!(solver.work.gaps, []);
    is_entailed
}

fn check_hierarchies(factory: &mut Factory, premise: &Premise, materialized: &Graph) {
    let found = Solver::new(factory, premise).classify().unwrap();
    let kinds = [Tag::SubClassOf, Tag::SubObjectPropertyOf, Tag::SubDataPropertyOf];
    for (hierarchy, tag) in [&found.classes].into_iter().chain(&found.properties).zip(kinds) {
        let predicate = if tag == Tag::SubClassOf { SUB_CLASS_OF } else { SUB_PROPERTY_OF };
        let triples = hierarchy.triples(Extent::Indirect);
        for (&sub, &node) in hierarchy.entities.iter().zip(&hierarchy.taxonomy.nodes).skip(2) {
            for &sup in hierarchy.entities[1..].iter().filter(|&&sup| sup != sub) {
                let triple = [sub.term().unwrap(), predicate, sup.term().unwrap()];
                let names = [sub, sup].map(|it| factory.text(it).to_owned());
                let is_entailed = is_entailed(factory, premise, tag, &[sub, sup]);
                assert_eq!(node == BOTTOM || triples.contains(triple), is_entailed, "{names:?}");
                assert!(materialized.contains(triple) == is_entailed || node == BOTTOM, "{names:?}");
            }
        }
    }
}

fn check_facts(factory: &mut Factory, premise: &Premise, materialized: &Graph) {
    let signature = &premise.signature;
    let individual = |term| Node::leaf(Tag::NamedIndividual, term);
    for a in signature.individuals.iter().map(TermId) {
        for class in signature.classes.iter().map(TermId) {
            let holds =
                is_entailed(factory, premise, Tag::ClassAssertion, &[Node::leaf(Tag::Class, class), individual(a)]);
            assert_eq!(
                materialized.contains([a, TYPE, class]),
                holds,
                "{:?}",
                [a, class].map(|it| factory.dictionary.text(it))
            );
        }
        for (property, b) in signature
            .object_properties
            .iter()
            .flat_map(|p| signature.individuals.iter().map(move |b| (TermId(p), TermId(b))))
        {
            let arguments = [Node::leaf(Tag::ObjectProperty, property), individual(a), individual(b)];
            let holds = is_entailed(factory, premise, Tag::ObjectPropertyAssertion, &arguments);
            assert_eq!(materialized.contains([a, property, b]), holds, "{:?}", arguments.map(|it| factory.text(it)));
        }
    }
}

/// With `padding`, a thousand individuals that no axiom is about take the ontology past every threshold of size.
fn read(axioms: &[String], padding: bool, factory: &mut Factory) -> Ontology {
    let others = (0..if padding { 1000 } else { 0 }).map(|number| format!("ClassAssertion(<e:Other> <e:o{number}>)"));
    let text = format!("Ontology({} {})", axioms.join(" "), others.collect::<String>());
    surnia_functional::read(&text, None, factory, &mut Notes::default()).unwrap()
}

/// None if the ontology is inconsistent.
fn materialized(ontology: &Ontology, factory: &mut Factory) -> Option<Graph> {
    let ((mut triples, _), goal) = (surnia_rdf_mapping::to_rdf(ontology, factory), Goal::default());
    let outcome = materialize(factory, &triples, Request::new(&goal));
    (outcome.clashes.is_empty() && outcome.conflict.is_none()).then(|| {
        assert_eq!(outcome.gaps, []);
        triples.add(&outcome.inferred);
        triples
    })
}

#[test]
fn assertions_past_the_limit_of_one_graph_are_left_to_the_rules() {
    let axioms = "SubClassOf(<e:A> ObjectUnionOf(<e:B> <e:C>)) SubClassOf(<e:B> <e:D>) SubClassOf(<e:C> <e:D>)
        SubClassOf(<e:E> ObjectOneOf(<e:a> <e:b>)) ClassAssertion(<e:A> <e:a>)";
    let (factory, goal) = (&mut Factory::default(), &Goal::default());
    let ontology = read(&[axioms.to_owned()], true, factory);
    let (triples, _) = surnia_rdf_mapping::to_rdf(&ontology, factory);
    let [a, lower, upper] = ["e:a", "e:A", "e:D"].map(|iri| factory.iri(iri));
    for (engine, gaps) in [(None, vec![GapKind::TooManyAssertions]), (Some(Engine::Tableau), vec![])] {
        let outcome = materialize(factory, &triples, Request { engine, largest_graph: 999, ..Request::new(goal) });
        assert!(outcome.gaps.iter().map(|gap| gap.kind).eq(gaps.iter().copied()));
        assert_eq!(outcome.inferred.contains([a, TYPE, upper]), gaps.is_empty());
        assert!(outcome.inferred.contains([lower, SUB_CLASS_OF, upper]));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn classifying_and_materializing_agree_with_each_entailment(
        axioms in prop::collection::vec(select(AXIOMS).prop_flat_map(axiom), 2..9),
        facts in prop::collection::vec(select(FACTS).prop_flat_map(axiom), 0..5),
        padding: bool,
    ) {
        let (axioms, factory) = ([axioms, facts].concat(), &mut Factory::default());
        let [plain, padded] = [false, padding].map(|padding| read(&axioms, padding, factory));
        if surnia_profile::check(&plain, factory, 0).is_logically_in(Profile::Dl) {
            let [premise, large] = &[&plain, &padded].map(|ontology| Premise::of([ontology], factory));
            let expected = Solver { engine: Some(Engine::Tableau), ..Solver::new(factory, premise) }.realize(Extent::Indirect);
            let (types, triples) = (Solver::new(factory, large).realize(Extent::Indirect), materialized(&padded, factory));
            prop_assert_eq!([types.is_ok(), triples.is_some()], [expected.is_ok(); 2]);
            if let (Ok(expected), Ok(types), Some(triples)) = (expected, types, triples) {
                let is_own = |&[one, _, class]: &[TermId; 3]| {
                    premise.signature.individuals.contains(one.0) && premise.signature.classes.contains(class.0)
                };
                prop_assert!(types.triples().filter(is_own).eq(expected.triples()));
                check_hierarchies(factory, premise, &triples);
                check_facts(factory, premise, &triples);
            }
        }
    }
}
