//! Single lines, rendered for people and typed by them.

use surnia_manchester::{Names, parse_axiom, parse_class, read, render_axiom, render_node};
use surnia_owl::testing::random;
use surnia_owl::{Factory, Notes, Ontology};

fn zoo() -> (Ontology, Factory) {
    let text = r#"Prefix: : <urn:zoo#> Prefix: x: <urn:other#> Ontology:
        ObjectProperty: eats ObjectProperty: hunts DataProperty: age DataProperty: type
        Class: Cow Class: Plant Class: Vole Class: x:Vole Class: Range Class: Both ObjectProperty: Both
        Class: GO_17 Annotations: rdfs:label "Sperbereule"@de, Annotations: rdfs:comment "c" rdfs:label "hawk owl"@en
        Class: C2 Annotations: rdfs:label "Crohn's disease"
        Class: C3 Annotations: rdfs:label "twin" Class: C4 Annotations: rdfs:label "twin"
        Individual: daisy Facts: eats clover"#;
    let mut factory = Factory::default();
    (read(text, None, &mut factory, &mut Notes::default()).unwrap(), factory)
}

#[test]
fn every_kind_of_axiom_is_one_line_that_parses_back() {
    for seed in 0..600 {
        let mut factory = Factory::default();
        let ontology = random(seed, &mut factory);
        let names = Names::new(&ontology, &factory);
        let mut lines = Vec::new();
        ontology.for_each(&factory, |axiom| {
            lines.push((render_axiom(axiom, &names, &factory), axiom.tag, axiom.arguments.to_vec()));
        });
        for (line, tag, arguments) in lines {
            assert!(!line.contains(char::is_control), "{line}");
            let parsed = parse_axiom(&line, &names, &mut factory).map(|axiom| axiom.body);
            assert_eq!(parsed, Ok(factory.make(tag, &arguments).unwrap()), "{line}");
            let cut = line.get(..seed as usize % line.len()).unwrap_or_default();
            assert!(parse_axiom(cut, &names, &mut factory).err().is_none_or(|error| error.line.unwrap() == 1));
        }
    }
}

#[test]
fn typed_axioms_are_shown_with_their_best_names() {
    let (ontology, mut factory) = zoo();
    let names = Names::new(&ontology, &factory);
    for (typed, shown) in [
        (":Cow subClassOf: <urn:zoo#eats> only Plant", "Cow SubClassOf eats only Plant"),
        ("GO:17 SubClassOf hunts some x:Vole", "'hawk owl' SubClassOf hunts some x:Vole"),
        ("'Sperbereule' SubClassOf 'Crohn's disease'", r"'hawk owl' SubClassOf 'Crohn\'s disease'"),
        ("eats min 1 SubClassOf Range and C3", "eats min 1 SubClassOf :Range and C3"),
        ("Range SubClassOf age some int[> 3]", ":Range SubClassOf age some xsd:int[> 3]"),
        ("daisy Types: not Nothing", "daisy Type not owl:Nothing"),
        ("not daisy eats clover", "daisy not eats clover"),
        ("daisy type 3", "daisy :type 3"),
        ("hunts o eats SubPropertyOf eats", "hunts o eats SubPropertyOf eats"),
        ("age Characteristics Functional", "Functional: age"),
        ("Class: Both EquivalentTo: Both", "Class: Both EquivalentTo Both"),
        ("Cow(?x) ^ eats(?x, ?y) -> Plant(?y)", "Rule: Cow(?x), eats(?x, ?y) -> Plant(?y)"),
    ] {
        let axiom = parse_axiom(typed, &names, &mut factory).unwrap_or_else(|error| panic!("{typed}: {error}"));
        assert_eq!(render_axiom(axiom.open(&factory), &names, &factory), shown);
        assert_eq!(parse_axiom(shown, &names, &mut factory), Ok(axiom));
    }
    let class = parse_class("Cow that eats value clover", &names, &mut factory).unwrap();
    assert_eq!(render_node(class, &names, &factory), "Cow and (eats value clover)");
}

#[test]
fn unknown_and_ambiguous_names_are_errors_with_the_near_matches() {
    let (ontology, mut factory) = zoo();
    let names = Names::new(&ontology, &factory);
    for (typed, cause, hint) in [
        ("Cow SubClassOf eat some Plant", "1:16: the ontology has nothing named `eat`", "near matches: eats"),
        ("'Hawkowl' SubClassOf Cow", "1:1: the ontology has nothing named `'Hawkowl'`", "near matches: 'hawk owl'"),
        ("daisy eats clovr", "1:12: the ontology has nothing named `clovr`", "near matches: clover"),
        ("Cow SubClassOf Vole", "1:16: `Vole` is ambiguous", "write one of :Vole, x:Vole"),
        ("'twin' SubClassOf Cow", "1:1: `'twin'` is ambiguous", "write one of :C3, :C4"),
        ("Cow SubClassOf daisy", "1:16: `daisy` is an individual, not a class", ""),
        (
            "Both EquivalentTo Both",
            "1:1: the names fit more than one kind of entity",
            "start with `Class:` or `ObjectProperty:`",
        ),
        ("Cow SubClassOf", "1:15: expected a class expression, but the text ends", ""),
    ] {
        let error = parse_axiom(typed, &names, &mut factory).unwrap_err();
        assert_eq!((&*error.to_string(), error.hint.as_deref().unwrap_or_default()), (cause, hint));
    }
}
