//! Booleans, binary data, URIs, and the list of datatypes itself.

use surnia_datatypes::Datatype::{self, *};
use surnia_datatypes::{DatatypeMap, DatatypeSet, Reading, read};

use crate::{assert_groups, assert_ill_typed, datatypes, value};

#[test]
fn datatypes_are_found_by_index_and_by_iri() {
    for (index, datatype) in Datatype::ALL.into_iter().enumerate() {
        assert_eq!(datatype as usize, index);
        assert_eq!(Datatype::from_iri(datatype.iri()), Some(datatype));
    }
    assert_eq!(NmToken.iri(), "http://www.w3.org/2001/XMLSchema#NMTOKEN");
    assert_eq!(XmlLiteral.iri(), "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral");
    assert_eq!(DatatypeSet::default().iter().next(), None);
}

#[test]
fn datatypes_without_a_known_lexical_space_are_unknown() {
    for iri in ["", "http://www.w3.org/2001/XMLSchema#QName", "http://www.w3.org/2000/01/rdf-schema#Literal"] {
        assert_eq!(read("1", iri, None), Reading::Unknown);
    }
}

#[test]
fn each_boolean_has_two_spellings() {
    assert_groups(Boolean, &[&["true", "1"], &["false", "0"]]);
    assert_ill_typed(Boolean, &["", "True", "01", "true "]);
    assert_eq!(datatypes("1", Boolean), [Literal, Boolean]);
}

#[test]
fn binary_values_are_their_bytes() {
    assert_groups(HexBinary, &[&[""], &["c0de", "C0dE"], &["00c0de"]]);
    assert_ill_typed(HexBinary, &["c0d", "0g", "c0 de", "é"]);
    assert_groups(Base64Binary, &[&[""], &["b3ds", "b 3 d s"], &["bw==", "bw = ="], &["b3c="]]);
    assert_ill_typed(Base64Binary, &["bw", "bw=", "bx==", "bw==bw==", " b3ds", "b3ds ", "b3  ds", "b3\nds", "b3d-"]);
}

#[test]
fn the_two_binary_datatypes_are_disjoint() {
    assert_ne!(value("6f776c", HexBinary), value("b3ds", Base64Binary));
    assert_eq!(datatypes("", HexBinary), [Literal, HexBinary]);
    assert_eq!(datatypes("", Base64Binary), [Literal, Base64Binary]);
}

#[test]
fn every_string_is_a_uri() {
    for uri in ["", "two words", "git+ssh://x/a b", "./1:2", "?1:2", "#1:2", "a:", "%zz", ":", "1:2"] {
        assert_eq!(datatypes(uri, AnyUri), [Literal, AnyUri]);
    }
    assert_groups(AnyUri, &[&["http://x/a"], &["HTTP://x/a"], &["http://x/%61"]]);
    assert_ne!(value("a:b", AnyUri), value("a:b", String));
}

#[test]
fn an_ill_typed_literal_is_a_value_of_its_own_in_no_datatype() {
    let Reading::Value(value) = read("n/a", Integer.iri(), None) else { panic!() };
    assert_eq!(Vec::from_iter(value.datatypes().iter()), [Literal]);
    for (lexical, datatype) in [("n/a", Integer), ("n/a", Int), ("n/a", String), ("N/A", Integer)] {
        let is_same = read(lexical, datatype.iri(), None) == Reading::Value(value.clone());
        assert_eq!(is_same, (lexical, datatype) == ("n/a", Integer));
    }
    assert_ill_typed(LangString, &["owl", "owl@en"]);
    assert_ill_typed(Real, &["1"]);
}

#[test]
fn the_plain_closure_has_the_datatypes_of_rl_and_the_lexical_spaces_of_xsd_1_0() {
    let read = |lexical, datatype: Datatype| DatatypeMap::Owl2Rl.read(lexical, datatype.iri(), None);
    assert_eq!(DatatypeMap::Owl2Rl.datatypes().len(), 32);
    assert_eq!([read("2020-01-01", Date), read("1/2", Rational)], [Reading::Unknown, Reading::Unknown]);
    for (lexical, datatype) in [("n/a", Int), ("3.5e38", Float), ("2e-324", Double), (":", AnyUri), ("1:2", AnyUri)] {
        assert_eq!(read(lexical, datatype), Reading::NoValue, "{lexical}");
    }
    for (lexical, datatype) in [("-INF", Float), ("0e-999", Double), ("./1:2", AnyUri), ("git+ssh://x/a b", AnyUri)] {
        assert_eq!(read(lexical, datatype), Reading::Value(value(lexical, datatype)));
    }
}
