//! Strings, with and without language tags.

use surnia_datatypes::Datatype::*;
use surnia_datatypes::{Reading, read};

use crate::{assert_groups, assert_ill_typed, datatypes, value};

const LANG_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

#[test]
fn subtypes_hold_a_string_by_its_value() {
    let cases: &[(&[&str], &[_])] = &[
        (&["a\tb", "\n", "a\r"], &[]),
        (&[" ", " a", "a ", "a  b"], &[NormalizedString]),
        (&["", "a b", "a/b", "a×b", "\u{A0}", "\0"], &[NormalizedString, Token]),
        (&["1a", "-", "·a"], &[NormalizedString, Token, NmToken]),
        (&[":", "a:b", "é:b"], &[NormalizedString, Token, Name, NmToken]),
        (
            &["_", "a1", "fi-", "fi--a", "abcdefghi", "fi-123456789", "pöllö", "梟"],
            &[NormalizedString, Token, Name, NcName, NmToken],
        ),
        (&["fi", "de-CH-1996", "abcdefgh-12345678"], &[NormalizedString, Token, Language, Name, NcName, NmToken]),
    ];
    for (texts, subtypes) in cases {
        for text in *texts {
            assert_eq!(datatypes(text, String), [&[Literal, PlainLiteral, String], *subtypes].concat(), "{text:?}");
        }
    }
}

#[test]
fn a_subtype_reads_its_members_and_trims_nothing() {
    assert_eq!(value("fi", Language), value("fi", String));
    assert_ill_typed(Token, &[" fi"]);
    assert_ill_typed(NormalizedString, &["fi\n"]);
    assert_ill_typed(NcName, &["a:b", ""]);
}

#[test]
fn plain_literals_are_strings_with_or_without_a_tag() {
    assert_eq!(Reading::Value(value("Eule@de", PlainLiteral)), read("Eule", LANG_STRING, Some("DE")));
    assert_eq!(value("Eule@", PlainLiteral), value("Eule", String));
    assert_eq!(datatypes("Eule@de", PlainLiteral), [Literal, PlainLiteral, LangString]);
    assert_groups(PlainLiteral, &[&["a@de", "a@De"], &["A@de"], &["a@de-AT"], &["a@"], &["a@de@"], &["@"]]);
    assert_ill_typed(PlainLiteral, &["", "Eule", "Eule@7", "Eule@de-", "Eule@de "]);
}

#[test]
fn text_comes_back_with_its_tag_in_lower_case() {
    assert_eq!(value("a@b@en-GB", PlainLiteral).as_text(), Some(("a@b", Some("en-gb"))));
    assert_eq!(value("a", Token).as_text(), Some(("a", None)));
    assert_eq!(value("a", AnyUri).as_text(), None);
    for length in 1..40 {
        let upper = "X".repeat(length);
        let lower = "x".repeat(length);
        let Reading::Value(tagged) = read("a", LANG_STRING, Some(&upper)) else { panic!("{upper} was refused") };
        assert_eq!(tagged.as_text(), Some(("a", Some(lower.as_str()))));
    }
}

#[test]
fn an_empty_tag_is_no_tag() {
    assert_eq!(read("a", LANG_STRING, Some("")), Reading::Value(value("a", String)));
}
