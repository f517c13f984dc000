//! The input is tried as a document, and as a line that is typed about a small ontology.
#![no_main]

use surnia_manchester::{Names, parse_axiom, parse_class, read, render_axiom, render_node};
use surnia_owl::{Factory, Notes};

const ONTOLOGY: &str = r#"Prefix: : <e:> Ontology: ObjectProperty: p DataProperty: d Individual: i Datatype: T
    Class: A Class: B Annotations: rdfs:label "hawk owl""#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    surnia_fuzz::check_reader(read, bytes);

    let (line, mut factory) = (String::from_utf8_lossy(bytes), Factory::default());
    let ontology = read(ONTOLOGY, None, &mut factory, &mut Notes::default()).unwrap();
    let names = Names::new(&ontology, &factory);
    if let Ok(axiom) = parse_axiom(&line, &names, &mut factory) {
        assert!(!render_axiom(axiom.open(&factory), &names, &factory).is_empty());
    }
    if let Ok(class) = parse_class(&line, &names, &mut factory) {
        let shown = render_node(class, &names, &factory);
        assert_eq!(parse_class(&shown, &names, &mut factory), Ok(class), "{shown}");
    }
});
