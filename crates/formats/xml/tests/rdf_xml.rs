//! Reading RDF/XML, and the XML around it.

use surnia_diagnostic::Fault;
use surnia_owl::Notes;
use surnia_xml::rdf::{Error, Sink, read};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

#[derive(Default)]
struct Lines {
    terms: surnia_tables::TermSet,
    triples: Vec<[u32; 3]>,
}

impl Sink for Lines {
    fn term(&mut self, text: &str) -> u32 {
        assert!(surnia_tables::text::iri(text).is_none_or(|iri| oxrdf::NamedNode::new(iri).is_ok()), "{text}");
        self.terms.intern(text)
    }

    fn triple(&mut self, triple: [u32; 3]) {
        self.triples.push(triple);
    }
}

/// The triples in their order, and the number of notes.
fn load(bytes: impl AsRef<[u8]>) -> Result<(Vec<String>, usize), Fault> {
    let mut lines = Lines::default();
    let mut notes = Notes::default();
    if let Err(error) = read(bytes.as_ref(), Some("http://e/d"), &mut notes, &mut lines) {
        let Error::Syntax(error) = error else { panic!("{error}") };
        return Err(error);
    }
    let terms = lines.terms.into_list();
    let line = |triple: &[u32; 3]| triple.map(|term| terms.text(term)).join(" ").replace(RDF, "rdf:");
    Ok((lines.triples.iter().map(line).collect(), notes.0.len()))
}

fn root(nodes: &str) -> String {
    format!("<rdf:RDF xmlns:rdf='{RDF}' xmlns:e='e:'>{nodes}</rdf:RDF>")
}

fn description(properties: &str) -> String {
    root(&format!("<rdf:Description rdf:about='e:s'>{properties}</rdf:Description>"))
}

fn with_entities(declarations: &str, text: &str) -> String {
    format!("<!DOCTYPE d [\n{declarations}]>{}", description(&format!("<e:p>{text}</e:p>")))
}

fn sample() -> String {
    let body = r##"<e:C rdf:ID="s" e:a="1 > 0" xml:lang="FR" rdf:type="&e;D">
        <e:p rdf:ID="t">é &amp; "è"</e:p><e:p><![CDATA[</e:p>]]></e:p><e:p rdf:datatype="#t">1</e:p>
        <rdf:li rdf:nodeID="n"/><rdf:li rdf:resource="../x?a#b" e:q="v"/><e:p/>
        <e:p rdf:parseType="Resource"><e:q><e:C rdf:nodeID="n"/></e:q></e:p><e:p rdf:parseType="Collection"/>
        <e:p xmlns:e="f:" rdf:parseType="Collection"><e:C rdf:about=""/><rdf:Description/></e:p><e:p> </e:p></e:C>"##;
    format!("<?xml version='1.0'?>\n<!-- <a> --><!DOCTYPE d [<!ENTITY e \"e:\">]>\n<?p i?>{}", root(body))
}

#[test]
fn a_valid_document_gives_the_triples_that_oxrdfxml_gives() {
    let unlabelled = |line: String| {
        Vec::from_iter(line.replace(RDF, "rdf:").split(' ').map(|term| if term.starts_with('_') { "_" } else { term }))
            .join(" ")
    };
    let document = sample();
    let parser = oxrdfxml::RdfXmlParser::new().with_base_iri("http://e/d").unwrap();
    let mut theirs = Vec::from_iter(parser.for_slice(&document).map(|triple| unlabelled(triple.unwrap().to_string())));
    let (ours, notes) = load(&document).unwrap();
    let mut ours = Vec::from_iter(ours.into_iter().map(unlabelled));
    ours.sort();
    theirs.sort();
    assert_eq!((ours, notes), (theirs, 0));
}

#[test]
fn a_window_can_end_anywhere() {
    let document = sample().replace("é", "\u{FEFF}é").replace('\n', "\r\n").replace("<?xml", "<?not");
    let expected = load(&document);
    for before in 0..document.len() {
        assert_eq!(load(format!("<!--{}-->{document}", "a".repeat(65536 - 7 - before))), expected, "{before}");
    }
    let error = load(description(&format!("\n{}<x:p/>", "<e:p>é</e:p>".repeat(20_000)))).unwrap_err();
    assert_eq!(error.to_string(), "2:240001: the prefix `x:` is not declared");
}

#[test]
fn a_cut_document_is_an_error_and_a_changed_one_gives_valid_terms_or_a_position() {
    let document = sample().into_bytes();
    for at in 0..document.len() {
        assert!(load(&document[..at]).is_err(), "{at}");
        for byte in *b"<>&\"/=![?-# \xFF" {
            let changed = [&document[..at], &[byte], &document[at + 1..]].concat();
            assert!(load(changed).err().is_none_or(|error| error.line.unwrap() > 0 && error.column.unwrap() > 0));
        }
    }
}

#[test]
fn values_are_normalized_and_repaired() {
    for (property, object, notes) in [
        ("<e:p> <![CDATA[<&]]>b<!-- c -->d<?e?>&#102;\r\n\r&#13;</e:p>", r#"" <&bdf\n\n\r""#, 0),
        ("<e:p xml:lang=''>a</e:p>", "\"a\"", 0),
        ("<e:p xml:base='a/b' rdf:resource='c'/>", "<http://e/a/c>", 0),
        ("<e:p xml:lang='en_US'>a</e:p>", "\"a\"@en-us", 1),
        ("<e:p xml:lang='?'>a</e:p>", "\"a\"", 1),
        (&*format!("<e:p rdf:datatype='{RDF}XMLLiteral'>a<b/></e:p>"), "\"a<b></b>\"^^<rdf:XMLLiteral>", 1),
        ("<e:p resource='e:o'/>", "<e:o>", 1),
        ("<e:p parseType='Collection'/>", "<rdf:nil>", 1),
        ("<e:p rdf:resource='http://e/a b#c#d'/>", "<http://e/a%20b#c%23d>", 1),
        ("<e:p><rdf:Description rdf:ID='1'/></e:p>", "<http://e/d#1>", 1),
        ("<e:p><rdf:RDF><rdf:Description rdf:about='e:o'/></rdf:RDF></e:p>", "<e:o>", 1),
        (
            "<e:p rdf:parseType='Literal'><e:b z='' a='&lt;'/><!--c--></e:p>",
            r#""<e:b xmlns:e=\"e:\" a=\"&lt;\" z=\"\"></e:b><!--c-->"^^<rdf:XMLLiteral>"#,
            0,
        ),
    ] {
        assert_eq!(load(description(property)), Ok((vec![format!("<e:s> <e:p> {object}")], notes)), "{property}");
    }
    assert_eq!(load(root("<rdf:Description e:q='a\r\n\tb&#10;'/>")).unwrap().0, [r#"_:b0 <e:q> "a  b\n""#]);
    assert_eq!(load(root("<e:C rdf:ID='a'/><e:D rdf:ID='a'/>")).unwrap().1, 1);
    assert_eq!(load(format!("\n<!-- a -->{}", sample())).unwrap(), (load(sample()).unwrap().0, 1));
}

#[test]
fn entities_can_be_nested_in_any_order_and_the_first_declaration_counts() {
    let declarations = r#"<!ENTITY b '&a;&#38;#38;'> <!ENTITY a '"1>'> <!ENTITY a "2"> <!ENTITY % b "3"> %b;
        <!-- isn't <!ENTITY c "4"> --> <!ELEMENT d ANY> <!ENTITY unused "<a/>">"#;
    assert_eq!(load(with_entities(declarations, "&b;")), Ok((vec![r#"<e:s> <e:p> "\"1>&""#.to_owned()], 0)));
}

#[test]
fn errors_have_line_and_cause() {
    let levels = |line: fn(u32) -> String, count| (0..count).map(line).collect::<String>();
    let laughs = levels(|n| format!("<!ENTITY e{} '{}'>\n", n + 1, format!("&e{n};").repeat(10)), 6);
    let chain = levels(|n| format!("<!ENTITY e{n} '&e{};'>", n + 1), 10_000);
    let large = format!("<!ENTITY e '{}'>", "a".repeat(16_000));
    for (document, line, cause) in [
        (with_entities(&format!("<!ENTITY e0 'ha'>\n{laughs}"), ""), 6, "`e4` expands past the limit of 16 KiB"),
        (with_entities(&chain, ""), 2, "nested past the limit"),
        (with_entities(&large, &"&e;".repeat(5_000)), 2, "entities expand past"),
        (with_entities("<!ENTITY e '&e;'>", "&e;"), 2, "refers to itself"),
        (with_entities("<!ENTITY e SYSTEM 'other.txt'>", "&e;"), 2, "in another file"),
        (with_entities("", "\r\r\n&what;"), 4, "no entity"),
        (description("\n<e:p></e:q>"), 2, "expected `</e:p>`"),
        (description("\ntext"), 2, "value of no property"),
        (description("<e:p>a<e:C/></e:p>"), 1, "both text and"),
        (description("<e:p e:a='' e:a=''/>"), 1, "given twice"),
        (description("<e:p rdf:parseType='Literal'><x:b/></e:p>"), 1, "no namespace"),
        (description("<e:p rdf:parseType='Literal'><?xml a?></e:p>"), 1, "processing instruction"),
        (root("<e:C rdf:about='a' rdf:ID='a'/>"), 1, "only one of"),
    ] {
        let error = load(document).unwrap_err();
        assert!(error.line.unwrap() == line && error.cause.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn any_depth_is_read() {
    const DEEP: usize = 20_000;
    for (open, close, triples) in [
        ("<e:p xmlns:f='f:' xml:lang='en'><e:C>", "</e:C></e:p>", 2 * DEEP),
        ("<e:p rdf:parseType='Resource'>", "</e:p>", DEEP),
        ("<e:p rdf:parseType='Literal'>", "</e:p>", 1),
    ] {
        assert_eq!(load(description(&(open.repeat(DEEP) + &close.repeat(DEEP)))).unwrap().0.len(), triples);
    }
}
