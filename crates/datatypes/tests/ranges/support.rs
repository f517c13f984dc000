//! Short ways to write values and sets, and seeded random choices.

use std::collections::HashSet;

use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};

pub fn iri(name: &str) -> String {
    let namespace = match name {
        "real" | "rational" => "2002/07/owl",
        "PlainLiteral" | "XMLLiteral" | "langRange" | "langString" => "1999/02/22-rdf-syntax-ns",
        "Literal" => "2000/01/rdf-schema",
        _ => "2001/XMLSchema",
    };
    format!("http://www.w3.org/{namespace}#{name}")
}

/// Reads `datatype:lexical`.
pub fn read(literal: &str) -> Result<Datum, Unsupported> {
    let (datatype, lexical) = literal.split_once(':').unwrap();
    Datum::read(lexical, &iri(datatype), None)
}

pub fn value(literal: &str) -> Datum {
    read(literal).unwrap_or_else(|error| panic!("{literal}: {error}"))
}

pub fn string(text: &str) -> Datum {
    value(&format!("string:{text}"))
}

/// Reads `datatype; facet literal; facet literal`.
pub fn try_set(text: &str) -> Result<ValueSet, Unsupported> {
    let mut parts = text.split("; ");
    let datatype = iri(parts.next().unwrap());
    let facets: Vec<_> = parts.map(|part| part.split_once(' ').unwrap()).map(|(f, v)| (iri(f), value(v))).collect();
    ValueSet::restricted(&datatype, &facets.iter().map(|(f, v)| (f.as_str(), v.clone())).collect::<Vec<_>>())
}

pub fn set(text: &str) -> ValueSet {
    try_set(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn pattern(source: &str) -> ValueSet {
    set(&format!("string; pattern string:{source}"))
}

pub const MANY: u64 = u64::MAX;

#[track_caller]
pub fn assert_size(set: &ValueSet, size: u64) {
    assert_eq!(set.count(MANY), Some(size), "{set:?}");
    let sample = checked_sample(set, 50);
    assert_eq!(sample.len() as u64, size.min(50), "{set:?}");
}

#[track_caller]
pub fn assert_round_trip(value: &Datum) {
    let (lexical, datatype, language) = value.to_literal();
    assert_eq!(Datum::read(&lexical, datatype, language.as_deref()).as_ref(), Ok(value));
}

/// A sample, checked to hold distinct members that literals spell.
#[track_caller]
pub fn checked_sample(set: &ValueSet, limit: usize) -> Vec<Datum> {
    let sample = set.sample(limit);
    assert_eq!(sample.iter().collect::<HashSet<_>>().len(), sample.len(), "{set:?}");
    for member in &sample {
        assert!(set.contains(member), "{member} of {set:?}");
        assert_round_trip(member);
    }
    sample
}

/// Every string of these characters up to a length.
pub fn words(alphabet: &str, length: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    if length > 0 {
        let shorter = self::words(alphabet, length - 1);
        words.extend(alphabet.chars().flat_map(|c| shorter.iter().map(move |word| format!("{c}{word}"))));
    }
    words
}

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}
