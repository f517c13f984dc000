//! `rdf:parseType="Literal"`, which must give exclusive canonical XML. Ill-formed XML would be an ill-typed literal,
//! and so make the ontology inconsistent.

use surnia_tables::text;

use crate::{RDF, description, error, quads};

#[track_caller]
fn lexical(document: &str) -> String {
    let [line] = &quads(document)[..] else { panic!("not one triple in {document}") };
    let literal = text::literal(line.strip_prefix("<e:s> <e:p> ").unwrap()).unwrap();
    assert_eq!(literal.datatype, format!("{RDF}XMLLiteral"));
    literal.lexical.into_owned()
}

fn holding(content: &str) -> String {
    let property = format!("<e:p xmlns:h='&h;' rdf:parseType='Literal'>{content}</e:p>");
    format!("<!DOCTYPE d [<!ENTITY h \"h:\">]>\n{}", description(&property))
}

#[test]
fn a_namespace_is_declared_once_where_it_is_first_used() {
    for (content, expected) in [
        ("<b xmlns='x:'>a</b>", r#"<b xmlns="x:">a</b>"#),
        ("<e:b xmlns:e='e:'/>", r#"<e:b xmlns:e="e:"></e:b>"#),
        ("<e:b xmlns:e='x:'/><e:b/>", r#"<e:b xmlns:e="x:"></e:b><e:b xmlns:e="e:"></e:b>"#),
        ("<b><h:i><h:u/></h:i></b>", r#"<b><h:i xmlns:h="h:"><h:u></h:u></h:i></b>"#),
        ("<b xmlns='x:'><i xmlns=''/></b>", r#"<b xmlns="x:"><i xmlns=""></i></b>"#),
        ("<b xml:lang='fi' h:a='' z=''/>", r#"<b xmlns:h="h:" z="" h:a="" xml:lang="fi"></b>"#),
    ] {
        assert_eq!(lexical(&holding(content)), expected);
    }
}

#[test]
fn references_and_quotes_are_rewritten_to_stand_alone() {
    for (content, expected) in [
        ("<a href='&h;x' title='\"&lt;&#10;'/>", r#"<a href="h:x" title="&quot;&lt;&#xA;"></a>"#),
        ("&h; \"it's\" &#13;<![CDATA[<&>]]>", "h: \"it's\" &#xD;&lt;&amp;&gt;"),
        (" <!-- a & b --><?c  d?>\n", " <!-- a & b --><?c d?>\n"),
        ("", ""),
    ] {
        assert_eq!(lexical(&holding(content)), expected);
    }
}

#[test]
fn the_parse_type_is_known_by_its_namespace_and_any_unknown_one_is_literal() {
    assert_eq!(lexical(&description(&format!("<e:p r:parseType='Literal' xmlns:r='{RDF}'/>"))), "");
    assert_eq!(lexical(&description("<e:p rdf:parseType='literal'><b/></e:p>")), "<b></b>");
    assert_eq!(quads(description("<e:p e:parseType='Literal'/>"))[1], "_:b0 <e:parseType> \"Literal\"");
}

#[test]
fn a_literal_that_is_given_as_text_keeps_its_spelling() {
    let property = format!("<e:p rdf:datatype='{RDF}XMLLiteral'>&lt;b xmlns='x:' xmlns='x:'/></e:p>");
    assert_eq!(lexical(&description(&property)), "<b xmlns='x:' xmlns='x:'/>");
}

#[test]
fn content_that_is_not_well_formed_is_an_error() {
    for content in
        ["<b>", "<b></i>", "<x:b/>", "<b a='' a=''/>", "<b a/>", "<1/>", "&x;", "&#1;", "<!-- -- -->", "<?xml a?>"]
    {
        assert_eq!(error(holding(content)).line.unwrap(), 2, "{content}");
    }
}
