//! Numbers, times and binary data under their facets.

use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};

use crate::support::*;

#[test]
fn sizes() {
    for (text, size) in [
        ("Literal", MANY),
        ("boolean", 2),
        ("byte", 256),
        ("unsignedInt", 1 << 32),
        ("long; minExclusive long:0", (1 << 63) - 1),
        ("integer; minInclusive rational:-7/3; maxExclusive decimal:2.0", 4),
        ("integer; minExclusive integer:1; maxExclusive integer:2", 0),
        ("decimal; minExclusive integer:1; maxExclusive decimal:1.00000000000000000000000001", MANY),
        ("decimal; minInclusive rational:1/3; maxInclusive rational:1/3", 0),
        ("real; minInclusive rational:1/3; maxInclusive rational:1/3", 1),
        ("real; minInclusive integer:2; maxInclusive integer:1", 0),
        ("float", (1 << 32) - (1 << 24) + 3),
        ("double", u64::MAX - (1 << 53) + 4),
        ("float; minExclusive float:0.0; maxExclusive float:1.401298464324817e-45", 0),
        ("float; minInclusive float:0; maxInclusive float:-0", 2),
        ("double; minExclusive double:-0; maxInclusive double:0", 0),
        ("double; minInclusive double:INF", 1),
        ("double; maxExclusive double:-INF", 0),
        ("float; maxInclusive float:NaN", 0),
        ("hexBinary; maxLength integer:1", 257),
        ("base64Binary; length integer:7", 1 << 56),
        ("base64Binary; minLength integer:100", MANY),
        ("dateTime; minInclusive dateTime:2000-01-01T00:00:00Z; maxInclusive dateTime:2000-01-01T01:00:00+01:00", 1681),
        ("dateTime; minInclusive dateTime:2000-01-01T00:00:00.5; maxInclusive dateTime:2000-01-01T00:00:00.5", 1),
        ("dateTimeStamp; minInclusive dateTime:2000-01-01T00:00:00; maxInclusive dateTime:2000-01-02T04:00:00", 0),
        ("dateTimeStamp; minInclusive dateTime:2000-01-01T00:00:00; maxInclusive dateTime:2000-01-02T04:00:01", MANY),
        ("date; minInclusive date:2000-02-28; maxInclusive date:2000-02-29", 2),
        // One instant starts a day in two zones.
        ("date; minInclusive date:2000-01-01+12:00; maxInclusive date:2000-01-01+12:00", 2),
        ("gYear; minInclusive gYear:2000; maxInclusive gYear:2002", 3 + 1681),
        ("gYearMonth; minExclusive gYearMonth:-0001-12; maxInclusive gYearMonth:0000-01", 1),
        ("date; maxExclusive date:-0500-01-01Z", MANY),
        ("time; minInclusive time:09:00:00; maxExclusive time:17:00:00", MANY),
        ("time; minInclusive time:09:00:00.5; maxInclusive time:09:00:00.5", 1),
        // At midnight in UTC, the zones behind it are still in the day before.
        ("time; minInclusive time:00:00:00Z; maxInclusive time:00:00:00Z", 841),
        ("time; maxExclusive time:00:00:00+14:00", 0),
        ("gMonth; minInclusive gMonth:--12; maxInclusive gMonth:--12", 1),
        ("gDay; minExclusive gDay:---31", 0),
        ("gMonthDay; minInclusive gMonthDay:--02-29; maxInclusive gMonthDay:--03-01", 2),
        ("yearMonthDuration; minInclusive duration:-P1M; maxExclusive duration:P1Y", 13),
        ("dayTimeDuration; minInclusive duration:PT0S; maxInclusive duration:P0Y", 1),
        ("dayTimeDuration; minExclusive duration:PT0S; maxExclusive duration:PT1S", MANY),
    ] {
        assert_size(&set(text), size);
    }
}

#[test]
fn the_number_line_has_strata() {
    let chain = ["byte", "short", "int", "long", "integer", "decimal", "rational", "real", "Literal"].map(set);
    for pair in chain.windows(2) {
        assert_eq!((pair[0].is_subset(&pair[1]), pair[1].is_subset(&pair[0])), (Some(true), Some(false)));
    }
    let irrational = set("real").and(&set("rational").not());
    assert_eq!((irrational.count(9), irrational.sample(9)), (Some(9), Vec::new()));
    assert_size(&set("rational; minInclusive integer:0; maxInclusive integer:1").and(&set("decimal").not()), MANY);
    assert_size(&set("real").and(&set("double").or(&set("float"))), 0);
}

#[test]
fn nan_is_within_no_bound() {
    let ordered = set("float; minInclusive float:0").or(&set("float; maxExclusive float:0"));
    assert_eq!(set("float").and(&ordered.not()).sample(9), [value("float:NaN")]);
}

#[test]
fn a_time_without_a_zone_is_fourteen_hours_wide() {
    let later = set("dateTime; minInclusive dateTime:2000-01-01T00:00:00Z");
    let earlier = set("dateTime; maxInclusive dateTime:2000-01-01T00:00:00Z");
    for (time, is_later, is_earlier) in [
        ("2000-01-01T14:00:00.1", true, false),
        ("2000-01-01T14:00:00", false, false),
        ("1999-12-31T10:00:00", false, false),
        ("1999-12-31T09:59:59", false, true),
        ("1999-12-31T10:00:00-14:00", true, true),
    ] {
        let time = value(&format!("dateTime:{time}"));
        assert_eq!((later.contains(&time), earlier.contains(&time)), (is_later, is_earlier), "{time}");
    }
}

#[test]
fn facets_must_fit() {
    for text in [
        "Literal; length integer:1",
        "boolean; pattern string:a",
        "integer; pattern string:1",
        "integer; totalDigits integer:1",
        "integer; minInclusive double:1",
        "double; minInclusive float:1",
        "dateTime; minInclusive date:2000-01-01",
        "duration; minInclusive duration:P1D",
        "dayTimeDuration; minInclusive duration:P1M",
        "integer; minInclusive integer:many",
        "string; length integer:-1",
        "string; length decimal:1.5",
        "string; minInclusive string:a",
        "string; langRange string:en",
        "PlainLiteral; langRange string:d*",
        "hexBinary; pattern string:00",
    ] {
        assert!(matches!(try_set(text), Err(Unsupported::Facet(_))), "{text}");
    }
    assert_eq!(try_set("string; length integer:18446744073709551616").err(), Some(Unsupported::TooLarge));
}

#[test]
fn large_enumerations() {
    let values: Vec<Datum> = (0..30_000).map(|number| value(&format!("int:{number}"))).collect();
    let listed = ValueSet::of_all(&values);
    assert_size(&listed.and(&set("byte")), 128);
    assert_size(&set("short").and(&listed.not()), 65_536 - 30_000);
    assert_eq!(set("nonNegativeInteger; maxExclusive int:30000").is_subset(&listed), Some(true));
    assert_eq!(set("nonNegativeInteger; maxInclusive int:30000").is_subset(&listed), Some(false));
}
