//! What is listed and what is counted.

use surnia_owl::{Axiom, Factory, Node, Ontology, Tag, testing};
use surnia_profile::{Profile, check};

use crate::read;

#[test]
fn a_violation_has_its_axiom_and_its_culprit() {
    let (ontology, factory) = read("SubClassOf(:A ObjectSomeValuesFrom(:p ObjectUnionOf(:B :C)))");
    let report = check(&ontology, &factory, 10);
    let found = report.violations.iter().map(|violation| (violation.profile, violation.culprit.unwrap().tag()));
    let expected = [
        (Profile::El, Tag::ObjectUnionOf),
        (Profile::Ql, Tag::ObjectUnionOf),
        (Profile::Rl, Tag::ObjectSomeValuesFrom),
    ];
    assert_eq!(Vec::from_iter(found), expected);
    let arguments = factory.arguments(ontology.axioms[0].body).to_vec();
    assert_eq!(report.violations[0].axiom, Some((Tag::SubClassOf, arguments)));
}

#[test]
fn formal_violations_do_not_crowd_out_the_others() {
    let (ontology, factory) = read("SubClassOf(:X :Y) SubClassOf(:Z :X) DataPropertyRange(:d xsd:date)");
    let report = check(&ontology, &factory, 2);
    assert_eq!(Vec::from_iter(report.violations.iter().map(|violation| violation.is_formal)), [false, true]);
    assert_eq!((report.count(Profile::Dl), report.count_formal(Profile::Dl), report.count(Profile::El)), (4, 3, 0));
}

#[test]
fn a_large_table_is_counted_in_full_and_listed_in_part() {
    let rows: String =
        (0..70_000).map(|n| format!("DataPropertyAssertion(:d :a \"{n}\"^^xsd:unsignedShort)")).collect();
    let (ontology, factory) = read(&rows);
    let report = check(&ontology, &factory, 3);
    assert_eq!(Profile::ALL.map(|profile| report.count(profile)), [65_536, 65_536, 0, 70_000 - 65_536]);
    assert_eq!(report.violations.len(), 9);
}

#[test]
fn a_shared_expression_is_checked_once() {
    let (mut ontology, mut factory) = read("");
    let mut class = factory.make(Tag::ObjectComplementOf, &[Node::NOTHING]).unwrap();
    for _ in 0..21 {
        class = factory.make(Tag::ObjectIntersectionOf, &[class, class]).unwrap();
    }
    for n in 0..5_000 {
        let member = Node::leaf(Tag::NamedIndividual, factory.iri(&format!("e:{n}")));
        let body = factory.make(Tag::ClassAssertion, &[class, member]).unwrap();
        ontology.axioms.insert(Axiom { body, annotations: Node::UNANNOTATED });
    }
    let report = check(&ontology, &factory, 0);
    assert_eq!(Profile::ALL.map(|profile| report.count(profile)), [5_000, 5_000, 0, 0]);
}

/// The same axioms with none in a table, so that each is checked by itself.
fn without_tables(ontology: &Ontology, factory: &mut Factory) -> Ontology {
    let mut axioms = Vec::new();
    ontology.for_each(factory, |axiom| axioms.push((axiom.tag, axiom.arguments.to_vec(), axiom.annotations)));
    let axioms = axioms
        .into_iter()
        .map(|(tag, arguments, annotations)| Axiom { body: factory.make(tag, &arguments).unwrap(), annotations });
    Ontology { header: ontology.header.clone(), axioms: axioms.collect(), ..Ontology::default() }
}

#[test]
fn checking_tables_by_groups_equals_checking_each_row() {
    for seed in 0..300 {
        let mut factory = Factory::default();
        let mut ontology = Ontology::default();
        (0..=seed % 30).for_each(|part| ontology.merge(&testing::random(seed * 30 + part, &mut factory)));
        let plain = without_tables(&ontology, &mut factory);
        let [grouped, single] = [(&ontology, seed as usize % 3), (&plain, usize::MAX)]
            .map(|(ontology, most_listed)| check(ontology, &factory, most_listed));
        assert_eq!(grouped.logic, single.logic, "seed {seed}");
        for profile in Profile::ALL {
            let listed = single.violations.iter().filter(|violation| violation.profile == profile);
            assert_eq!(grouped.count(profile), listed.count() as u64, "seed {seed}");
            assert_eq!(grouped.count_formal(profile), single.count_formal(profile), "seed {seed}");
        }
    }
}
