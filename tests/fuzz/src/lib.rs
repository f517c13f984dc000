//! What must hold for whatever a reader accepts.

use std::io::{self, Write};
use std::sync::LazyLock;

use surnia_diagnostic::{Fault};
use surnia_tables::{Dictionary, TermId};
use surnia_owl::testing::comparable;
use surnia_owl::{Factory, Notes, Ontology};

pub const BASE: Option<&str> = Some("http://example.com/base");

/// The number of terms that every dictionary starts with.
static VOCABULARY: LazyLock<usize> = LazyLock::new(|| Dictionary::default().len());

type Reader = fn(&str, Option<&str>, &mut Factory, &mut Notes) -> Result<Ontology, Fault>;
/// Returns the axioms that it left out.
type Writer = fn(&Ontology, &Factory, &mut dyn Write) -> io::Result<Vec<String>>;

/// Each syntax, and whether it gives back the very axioms. The others add declarations.
const SYNTAXES: [(Writer, Reader, bool); 5] = [
    (write_functional, surnia_functional::read, true),
    (surnia_xml::owl::write, surnia_xml::owl::read, true),
    (surnia_manchester::write, surnia_manchester::read, false),
    (surnia_obo::write, surnia_obo::read, false),
    (surnia_obo_graphs::write, surnia_obo_graphs::read, false),
];

fn write_functional(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<Vec<String>> {
    surnia_functional::write(ontology, factory, out).map(|()| Vec::new())
}

/// A text is an error with a position, or an ontology that passes [`check_ontology`].
pub fn check_reader(read: Reader, bytes: &[u8]) {
    let (text, mut factory) = (String::from_utf8_lossy(bytes), Factory::default());
    match read(&text, BASE, &mut factory, &mut Notes::default()) {
        Ok(ontology) => check_ontology(&ontology, &mut factory),
        Err(error) => assert!(error.line.unwrap() > 0 && error.column.unwrap() > 0, "{error}"),
    }
}

/// An ontology has a profile and valid terms, and what each writer makes of it can be read.
pub fn check_ontology(ontology: &Ontology, factory: &mut Factory) {
    surnia_profile::check(ontology, factory, 1);
    let axioms = comparable(ontology, factory);
    for (write, read, is_exact) in SYNTAXES {
        let (mut bytes, mut other) = (Vec::new(), Factory::default());
        let left_out = write(ontology, factory, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let back = read(&text, BASE, &mut other, &mut Notes::default());
        let back = back.unwrap_or_else(|error| panic!("{error} in\n{text}"));
        if is_exact && left_out.is_empty() {
            assert_eq!(comparable(&back, &other), axioms, "{text}");
        }
    }
    surnia_rdf_mapping::to_rdf(ontology, factory);
    let ids = *VOCABULARY..factory.dictionary.len();
    ids.for_each(|id| check_term(factory.dictionary.text(TermId(id as u32))));
}

/// A term is in canonical N-Triples form.
pub fn check_term(text: &str) {
    let line = format!("<e:s> <e:p> {text} .");
    let mut triples = oxttl::NTriplesParser::new().for_slice(&line);
    let triple = triples.next().unwrap().unwrap_or_else(|error| panic!("{error} in {text}"));
    assert_eq!(triple.object.to_string(), text);
}
