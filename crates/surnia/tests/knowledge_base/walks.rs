//! Walking the hierarchies, and looking individuals up.

use surnia::Extent;

use crate::{iri, load, short};

const ZOO: &str = "EquivalentClasses(:Predator :Hunter ObjectSomeValuesFrom(:eats :Animal)) SubClassOf(:Owl :Bird) \
    SubClassOf(:Bird :Animal) SubClassOf(:Vole :Animal) SubClassOf(:Owl ObjectSomeValuesFrom(:hunts :Vole)) \
    SubObjectPropertyOf(:hunts :eats) DisjointClasses(:Bird :Vole) SubClassOf(:Griffin :Bird) SubClassOf(:Griffin :Vole) \
    SubDataPropertyOf(:span :size) ClassAssertion(:Owl :hedda) SameIndividual(:hedda :hedwig) \
    ObjectPropertyAssertion(:hunts :hedda :max) ObjectPropertyAssertion(:hunts :hedda _:some) \
    DataPropertyAssertion(:span :hedwig \"90\"^^xsd:integer)";

#[test]
fn a_taxonomy_has_parents_children_and_equivalents() {
    let taxonomy = load(ZOO).taxonomy().unwrap();
    let classes = taxonomy.classes();
    assert_eq!(short(classes.children(classes.top()).unwrap()), "Animal Hunter Predator");
    assert_eq!(short(classes.parents(iri("e:Owl")).unwrap()), "Bird Hunter Predator");
    assert_eq!(short(classes.ancestors(iri("e:Bird")).unwrap()), "Animal Thing");
    assert_eq!(short(classes.descendants(iri("e:Animal")).unwrap()), "Bird Owl Vole");
    assert_eq!(short(classes.equivalents(iri("e:Hunter")).unwrap()), "Predator");
    assert_eq!(short(classes.unsatisfiable()), "Griffin");
    assert_eq!(short(classes.parents(classes.bottom()).unwrap()), "Owl Vole");
    assert_eq!(classes.entities().len(), 7);
    assert_eq!(classes.parents(iri("e:eats")), None);
    assert_eq!(classes.parents(iri("e:Unknown")), None);
    assert_eq!(short(taxonomy.object_properties().parents(iri("e:hunts")).unwrap()), "eats");
    assert_eq!(short(taxonomy.data_properties().children(iri("e:size")).unwrap()), "span");
}

#[test]
fn individuals_have_types_values_and_other_names() {
    let individuals = load(ZOO).individuals().unwrap();
    assert!(individuals.summary().is_complete());
    assert_eq!(short(individuals.all()), "hedda hedwig max");
    assert_eq!(short(individuals.instances(iri("e:Hunter"), Extent::Indirect).unwrap()), "hedda hedwig");
    assert_eq!(short(individuals.instances(iri("e:Hunter"), Extent::Direct).unwrap()), "");
    let thing = iri("http://www.w3.org/2002/07/owl#Thing");
    assert_eq!(short(individuals.instances(thing, Extent::Direct).unwrap()), "max");
    assert_eq!(short(individuals.types(iri("e:hedwig"), Extent::Direct).unwrap()), "Owl");
    assert_eq!(short(individuals.types(iri("e:max"), Extent::Direct).unwrap()), "Thing");
    assert_eq!(short(individuals.same_as(iri("e:hedda")).unwrap()), "hedwig");
    assert_eq!(individuals.values(iri("e:hedwig"), iri("e:eats")).unwrap(), [iri("e:max").into()]);
    assert!(individuals.values(iri("e:hedda"), iri("e:size")).unwrap()[0].to_string().starts_with("\"90\""));
    assert_eq!(individuals.values(iri("e:hedda"), iri("e:Owl")), None);
    assert_eq!(individuals.types(iri("e:Owl"), Extent::Direct), None);
}
