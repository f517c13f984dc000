//! Lengths, patterns, language ranges and the subtypes of `xsd:string`.

use std::collections::BTreeSet;

use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet, can_differ};

use crate::support::*;

#[test]
fn sizes() {
    for (text, size) in [
        ("string; length integer:0", 1),
        ("anyURI; maxLength integer:1", 1 + 1_112_064),
        ("string; maxLength integer:100000", MANY),
        ("PlainLiteral; length integer:0", MANY),
        ("language; maxLength integer:2", 52 + 52 * 52),
        ("NCName; length integer:0", 0),
        ("token; minLength integer:1000; maxLength integer:100000", MANY),
        ("string; pattern string:a(b|c)", 2),
        ("string; pattern string:[\\s\\S]", 1_112_064),
        ("string; pattern string:[a-[a]]", 0),
        ("string; pattern string:a*b*", MANY),
        ("string; pattern string:a*b*; maxLength integer:1000", 1001 * 1002 / 2),
        ("string; pattern string:(aaa)*; maxLength integer:3000000000000", 1_000_000_000_001),
        ("string; pattern string:(aa)*; length integer:1000000000001", 0),
        ("anyURI; pattern string:[0-9]{3}-[A-C]; pattern string:.*0.*", 271 * 3),
        ("PlainLiteral; langRange string:en; langRange string:de", 0),
        ("PlainLiteral; langRange string:*-CH; langRange string:de; pattern string:a", MANY),
    ] {
        assert_size(&set(text), size);
    }
    let long = set("string; pattern string:(ab)*; length integer:1000000000000");
    assert_eq!((long.count(9), long.sample(9)), (Some(1), Vec::new()));
}

#[test]
fn patterns_are_those_of_xsd() {
    for (source, yes, no) in [
        ("^a$", "^a$", "a"),
        ("", "", "a"),
        ("a|", "", "aa"),
        (".", "\u{10FFFF}", "\r"),
        ("[a-z-[aeiou-[e]]]+", "be", "ba"),
        ("[^a-c-[x]]", "d", "x"),
        ("[-a][a-][a--[a]][+\\--/]", "---.", "--a."),
        ("[a^]", "^", "b"),
        ("\\i\\c*", "é-1", "1"),
        ("\\I\\C", "1 ", "11"),
        ("\\d", "٣", "Ⅷ"),
        ("\\w", "+", "_"),
        ("\\s", "\t", "\u{A0}"),
        ("\\p{Lu}\\P{L}", "É1", "ÉÉ"),
        ("\\p{Zl}\\p{Cn}\\p{C}", "\u{2028}\u{FFFF}\u{FFFF}", "\u{2029}\u{FFFF}\u{FFFF}"),
        ("\\p{IsBasicLatin}\\p{IsLatin-1Supplement}\\p{IsGreek}", "aéα", "aaα"),
        ("\\p{IsPrivateUse}\\p{IsCombiningMarksforSymbols}", "\u{F0000}\u{20D0}", "a\u{20D0}"),
        ("(a?){2,3}b{2,}", "bbb", "aaaabb"),
    ] {
        assert!(pattern(source).contains(&string(yes)) && !pattern(source).contains(&string(no)), "{source}");
    }
    for source in
        r"( ) [ ] [] [^] a** a*? {1} a{,1} a{2,1} \ \1 \$ [b-a] [a-\d] [--a] (?:a) \p{X} \p{IsX} \p{Cs}".split(' ')
    {
        assert!(matches!(try_set(&format!("string; pattern string:{source}")), Err(Unsupported::Facet(_))), "{source}");
    }
}

#[test]
fn limits_give_no_answer() {
    for source in ["((a{999}){999}){999}".into(), "(){99999999999}".into(), "(".repeat(9999), "[a-".repeat(9999)] {
        assert_eq!(try_set(&format!("string; pattern string:{source}")).err(), Some(Unsupported::TooLarge));
    }
    assert_size(&pattern(&format!("{}a{}", "(".repeat(100), ")?".repeat(100))), 2);
    let hard = pattern("[ab]*a[ab]{20}");
    assert!(hard.contains(&string(&"a".repeat(21))) && !hard.contains(&string(&"b".repeat(21))));
    assert_eq!((hard.is_empty(), can_differ(&[&hard], &[])), (None, None));
    assert_eq!(hard.or(&set("boolean")).count(2), Some(2));
    let one = ValueSet::of(&string("a"));
    assert_eq!(can_differ(&[&hard, &one, &one], &[vec![0, 1, 2]]), Some(false));
}

#[test]
fn subtypes_hold_what_their_literals_spell() {
    let chain = ["language", "NCName", "Name", "NMTOKEN", "token", "normalizedString", "string", "PlainLiteral"];
    for pair in chain.map(set).windows(2) {
        assert_eq!((pair[0].is_subset(&pair[1]), pair[1].is_subset(&pair[0])), (Some(true), Some(false)));
    }
    let singles = (0..0x3100).chain([0xD7FF, 0xF8FF, 0xF900, 0xFDD0, 0xFFFD, 0xFFFE, 0xEFFFF, 0xF0000]);
    let texts: Vec<_> = singles.filter_map(char::from_u32).map(String::from).chain(words("a1-: \n", 4)).collect();
    for name in &chain[..6] {
        let set = set(name);
        let iri = iri(name);
        for text in &texts {
            assert_eq!(
                set.contains(&string(text)),
                Datum::read(text, &iri, None) == Ok(string(text)),
                "{name} {text:?}"
            );
        }
    }
}

#[test]
fn language_ranges_filter_in_the_extended_way() {
    let range = |range: &str| set(&format!("PlainLiteral; langRange string:{range}"));
    let has = |set: &ValueSet, tag: &str| set.contains(&Datum::read("a", "", Some(tag)).unwrap());
    for german in [range("de-*-DE"), range("de-DE")] {
        assert!(["de-DE", "de-Latn-DE", "de-DE-x-goethe", "de-Latn-DE-1996"].iter().all(|tag| has(&german, tag)));
        assert!(!["", "de", "de-x-DE", "de-Deva"].iter().any(|tag| has(&german, tag)));
    }
    assert_eq!(range("en-GB").is_subset(&range("en")), Some(true));
    assert_eq!(range("en").is_subset(&range("en-GB")), Some(false));
    assert_eq!(set("PlainLiteral").is_subset(&range("*").or(&set("string"))), Some(true));
}

/// A random pattern, and its strings of up to five letters.
fn random_pattern(random: &mut Random, depth: usize) -> (String, BTreeSet<String>) {
    let join = |left: &BTreeSet<String>, right: &BTreeSet<String>| -> BTreeSet<String> {
        left.iter()
            .flat_map(|l| right.iter().filter(|r| l.len() + r.len() <= 5).map(move |r| format!("{l}{r}")))
            .collect()
    };
    if depth == 0 {
        let atoms: [(_, &[_]); 4] = [("a", &["a"]), ("[a-b-[a]]", &["b"]), ("[ab]", &["a", "b"]), ("", &[""])];
        let (source, strings) = *random.pick(&atoms);
        return (source.into(), strings.iter().map(|&text| text.into()).collect());
    }
    let ((one, left), (other, right)) = (random_pattern(random, depth - 1), random_pattern(random, depth - 1));
    match random.below(3) {
        0 => (format!("({one}|{other})"), &left | &right),
        1 => (one + &other, join(&left, &right)),
        _ => {
            let (sign, least, most) =
                *random.pick(&[("*", 0, 5), ("+", 1, 5), ("?", 0, 1), ("{2}", 2, 2), ("{1,3}", 1, 3)]);
            let powers = std::iter::successors(Some([String::new()].into()), |power| Some(join(power, &left)));
            (format!("({one}){sign}"), powers.take(most + 1).skip(least).flatten().collect())
        }
    }
}

#[test]
fn patterns_agree_with_their_strings() {
    let random = &mut Random(2);
    let short = set("string; maxLength integer:5");
    let probes = words("ab", 5);
    for _ in 0..300 {
        let ((one, left), (other, right)) = (random_pattern(random, 3), random_pattern(random, 2));
        let difference = pattern(&one).and(&pattern(&other).not());
        let expected = &left - &right;
        assert!(
            probes.iter().all(|text| difference.contains(&string(text)) == expected.contains(text)),
            "{one} {other}"
        );
        assert_size(&difference.and(&short), expected.len() as u64);
    }
}

#[test]
fn periodic_counts_agree_with_arithmetic() {
    let random = &mut Random(3);
    for _ in 0..200 {
        let [start, one, other, least, most] = [9, 6, 6, 200, 400].map(|bound| 1 + random.below(bound));
        let source = format!("x{{{start}}}((a{{{one}}})+|[bc](d{{{other}}})*)");
        let of_length = |length: usize| match length.checked_sub(start + 1) {
            Some(rest) => u64::from((rest + 1) % one == 0) + 2 * u64::from(rest % other == 0),
            None => 0,
        };
        let set = set(&format!("string; pattern string:{source}; minLength int:{least}; maxLength int:{most}"));
        assert_eq!(set.count(MANY), Some((least..=most).map(of_length).sum()), "{set:?}");
    }
}

#[test]
fn random_text_is_a_pattern_or_is_refused() {
    let (random, pieces) = (&mut Random(4), Vec::from_iter(r"a é ( ) [ ] ^ - \ | * ? { } 2 , . \s \p{".split(' ')));
    for _ in 0..5000 {
        let source: String = (0..random.below(8)).map(|_| *random.pick(&pieces)).collect();
        if let Ok(set) = try_set(&format!("string; pattern string:{source}")) {
            assert_eq!(set.count(3), Some(checked_sample(&set, 3).len() as u64), "{source}");
        }
    }
}
