//! The XML around RDF/XML.

use crate::{RDF, description, error, load, quads};

fn document() -> String {
    format!(
        r#"<?xml version="1.0"?>
<!-- A comment with <markup> -->
<!DOCTYPE rdf:RDF [
  <!ENTITY e "e:">
]>
<?style sheet?>
<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="&e;">
  <e:C rdf:about="&e;s" e:a='1 > 0'>
    <e:p xml:lang="fr">é &amp; è</e:p>
    <e:p><![CDATA[</e:p>]]></e:p>
    <e:p rdf:parseType="Literal"><b>bold</b></e:p>
    <e:p rdf:parseType="Collection"><rdf:Description rdf:about="e:o"/></e:p>
  </e:C>
  <e:C rdf:about="e:t"/>
</rdf:RDF>"#
    )
}

#[test]
fn a_document_cut_at_any_byte_is_an_error() {
    let document = document();
    for start in ["<?xml", "<!--", "<!DOCTYPE"] {
        let document = &document.as_bytes()[document.find(start).unwrap()..];
        assert_eq!(quads(document).len(), 9);
        for length in 1..document.len() {
            let error = load(&document[..length]).err();
            assert!(error.is_some_and(|error| error.line.is_some()), "{}", document[..length].escape_ascii());
        }
    }
}

#[test]
fn a_document_with_any_byte_changed_gives_triples_or_an_error_with_a_line() {
    let document = document().into_bytes();
    for (at, &byte) in (0..document.len()).flat_map(|at| b"<>&\"/=\xFF".iter().map(move |byte| (at, byte))) {
        let mut changed = document.clone();
        changed[at] = byte;
        match load(&changed) {
            Ok(loaded) => assert_eq!(loaded.warnings, [""; 0], "{}", changed.escape_ascii()),
            Err(error) => assert!(error.line.is_some(), "{error}"),
        }
    }
}

#[test]
fn a_fault_has_its_line_whatever_ends_the_lines() {
    for end in ["\n", "\r\n", "\r"] {
        for (right, wrong, line) in [("\"e:t\"", "e:t", 14), ("&amp;", "&what;", 9), ("</b>", "</i>", 11)] {
            let error = error(document().replace(right, wrong).replace('\n', end));
            assert_eq!(error.line.unwrap(), line, "{error}");
        }
    }
}

#[test]
fn text_is_joined_across_comments_and_cdata() {
    let property = "<e:p> <![CDATA[<a> &]]> b<!-- c\n -->d<?e?>&#102; </e:p>";
    assert_eq!(quads(description(property)), [r#"<e:s> <e:p> " <a> & bdf ""#]);
}

#[test]
fn line_ends_and_attribute_values_are_normalized() {
    assert_eq!(quads(description("<e:p>a\r\nb\rc&#13;</e:p>")), [r#"<e:s> <e:p> "a\nb\nc\r""#]);
    assert_eq!(quads(description("<e:p rdf:resource='e:o' e:q='a\r\n\tb&#10;\"'/>"))[0], r#"<e:o> <e:q> "a  b\n\"""#);

    let long = quads(description(&format!("<e:p>{}</e:p>", "a\r\n".repeat(100_000))));
    assert!(long == [format!("<e:s> <e:p> \"{}\"", r"a\n".repeat(100_000))]);
}

#[test]
fn the_first_declaration_of_an_entity_counts_and_comments_declare_nothing() {
    let doctype = r#"<!DOCTYPE d SYSTEM "a[.dtd" [ <!ENTITY a '"1>'> <!ENTITY a "2"> <!ENTITY % b "3">
        <!-- isn't <!ENTITY b "4"> --> <!ELEMENT d ANY> <!ENTITY b "&a;&#35;"> ] >"#;
    assert_eq!(quads(format!("{doctype}{}", description("<e:p>&b;</e:p>"))), [r#"<e:s> <e:p> "\"1>#""#]);
}

#[test]
fn the_prefixes_of_the_root_are_kept() {
    let prefixes = load(document()).unwrap().prefixes;
    assert_eq!(Vec::from_iter(prefixes), [("e".into(), "e:".into()), ("rdf".into(), RDF.into())]);
}
