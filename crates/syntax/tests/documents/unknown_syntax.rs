//! Syntax that is not read gives no triple that the document does not state, and is not passed over in silence.

use crate::{RDF, description, error, lines, load, quads};

const ITS: &str = "xmlns:its='http://www.w3.org/2005/11/its'";

#[test]
fn unknown_syntax_is_refused_with_its_line_and_cause() {
    let in_root = |attributes: &str| format!("\n<rdf:RDF xmlns:rdf='{RDF}' {attributes}/>");
    let in_node = |properties: &str| description(&format!("\n{properties}"));
    let in_owl = |literal: &str| {
        let assertion = format!("<AnnotationAssertion><AnnotationProperty IRI='e:p'/><IRI>e:s</IRI>\n{literal}");
        format!("<Ontology xmlns='http://www.w3.org/2002/07/owl#'>{assertion}</AnnotationAssertion></Ontology>")
    };
    for (document, words) in [
        (in_node("<e:p rdf:resource='e:o' rdf:annotation='e:r'/>"), "RDF 1.2"),
        (in_node("<e:p rdf:annotationNodeID='r'>text</e:p>"), "RDF 1.2"),
        (in_node("<e:p rdf:parseType='Triple'><e:C/></e:p>"), "RDF 1.2"),
        (in_node("<e:p><e:C rdf:version='1.2'/></e:p>"), "RDF 1.2"),
        (in_node(&format!("<e:p {ITS} its:dir='rtl'>text</e:p>")), "RDF 1.2"),
        (in_root(&format!("{ITS} its:version='2.0' its:dir='rtl'")), "RDF 1.2"),
        (in_node("<e:p rdf:parseType='daml:collection'><e:C/></e:p>"), "parse type"),
        (in_node("<e:p rdf:resouce='e:o'/>"), "no attribute `rdf:resouce`"),
        (in_node("<e:p><e:C rdf:About='e:o'/></e:p>"), "write it as rdf:about"),
        (in_owl("<Literal datatype='e:t'>1</Literal>"), "no attribute `datatype`"),
        (in_owl("<x:Literal xmlns:x='e:'>1</x:Literal>"), "cannot be here"),
        ("\n<e:s> <e:p> <e:o> {| <e:q> 1 |} .".to_owned(), "RDF 1.2"),
        ("<e:s> <e:p> <e:o> .\n<e:s> <e:p> <<( <e:s> <e:p> <e:o> )>> .".to_owned(), "RDF 1.2"),
        ("\n<e:s> <e:p> 'text'@ar--rtl .".to_owned(), "RDF 1.2"),
        ("{\"e:p\": {\"@id\": \"e:o\",\n\"@annotation\": {\"e:q\": 1}}}".to_owned(), "RDF 1.2"),
    ] {
        let error = error(&document);
        assert_eq!(error.line.unwrap(), 2, "{document}: {error}");
        assert!(format!("{error} {:?}", error.hint).contains(words), "{document}: {error:?}");
    }
}

#[test]
fn what_rdf_1_1_defines_is_still_read() {
    let node = "<rdf:Description rdf:about='e:s' rdf:value='a' rdf:_1='b' rdf:other='c'/>";
    let expected =
        [("_1", "b"), ("other", "c"), ("value", "a")].map(|(name, text)| format!("<e:s> <{RDF}{name}> \"{text}\""));
    assert_eq!(quads(format!("<rdf:RDF xmlns:rdf='{RDF}' rdf:version='1.2'>{node}</rdf:RDF>")), expected);
}

#[test]
fn what_json_ld_drops_is_noted_as_a_loss() {
    for (value, kept) in [
        (r#"{"@id": "e:a b"}"#, 0),
        (r#"{"@id": "relative"}"#, 0),
        (r#"{"@value": "x", "@language": "en_US"}"#, 0),
        (r#"{"@value": "x", "@language": "ar", "@direction": "rtl"}"#, 1),
    ] {
        let loaded = load(format!(r#"{{"@id": "e:s", "e:p": {value}}}"#)).unwrap();
        assert_eq!(lines(&loaded).len(), kept, "{value}");
        assert!(matches!(&loaded.documents[0].notes.0[..], [note] if note.is_loss), "{value}");
    }
    assert_eq!(quads(r#"{"@id": "e:s", "e:p": {"@value": "x", "@language": "en-GB"}}"#), ["<e:s> <e:p> \"x\"@en-gb"]);
}
