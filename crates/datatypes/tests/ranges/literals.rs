//! Reading and writing literals.

use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};

use crate::support::*;

/// The literals of a row are identical, and differ from those of every other row.
const ROWS: &[&[&str]] = &[
    &["integer:-0", "decimal:0.0", "rational:0/19", "byte:+00"],
    &["decimal:.50", "rational:1/2", "rational:+50000000000000000000000/0100000000000000000000000"],
    &["decimal:-0.05", "rational:-1/20"],
    &["rational:1/3", "rational:2/6"],
    &["decimal:0.3333333333333333"],
    &["long:-9223372036854775808", "rational:-18446744073709551616/2"],
    &["unsignedLong:18446744073709551615"],
    &["float:0", "float:0.0e5"],
    &["float:-0"],
    &["double:0"],
    &["float:NaN"],
    &["double:-INF"],
    &["float:1.401298464324817e-45", "float:1e-45"],
    &["double:1.7976931348623157E308"],
    &["boolean:1", "boolean:true"],
    &["string:a", "token:a", "PlainLiteral:a@"],
    &["PlainLiteral:a@EN", "PlainLiteral:a@en"],
    &["anyURI:a"],
    &["anyURI::"],
    &["hexBinary:0a", "hexBinary:0A"],
    &["base64Binary:Cg==", "base64Binary:C g = ="],
    &["dateTime:1999-12-31T24:00:00Z", "dateTimeStamp:2000-01-01T00:00:00.0-00:00"],
    &["dateTime:2000-01-01T01:00:00+01:00"],
    &["dateTime:2000-01-01T00:00:00"],
    &["dateTime:-0001-02-28T23:59:59.000000000000000000000001-00:30"],
    &["dateTime:9999999999-12-31T23:59:59.5+14:00"],
    &["date:2000-01-01"],
    &["date:2000-01-01Z", "date:2000-01-01+00:00"],
    &["time:24:00:00", "time:00:00:00.0"],
    &["time:23:10:01.25-14:00"],
    &["gYear:2000"],
    &["gYear:-0044-05:00"],
    &["gYearMonth:2000-01"],
    &["gMonth:--12+14:00"],
    &["gMonthDay:--02-29"],
    &["gDay:---31Z"],
    &["duration:-P0D", "yearMonthDuration:P0Y", "dayTimeDuration:PT0.0S"],
    &["duration:P1Y1M", "yearMonthDuration:P13M"],
    &["duration:-P1DT0.5S", "dayTimeDuration:-PT23H60M0.50S"],
    &["duration:P1MT1M"],
    &["XMLLiteral:<a y='&#9;\"' x='1'/>", "XMLLiteral:<a xmlns:u='u' x=\"1\" y='&#x9;&quot;'></a>"],
    &["XMLLiteral:<a xmlns:p='u'><p:b p:c='' xml:lang='en'/><p:b/></a>"],
    &["XMLLiteral:<a xmlns:p='v'><p:b p:c='' xml:lang='en'/><p:b/></a>"],
    &["XMLLiteral:<a xmlns='u'><b xmlns=''><c xmlns='u'/></b><?p d ?><?q?><!-- c --></a>"],
    &["XMLLiteral:]]&gt;&#13;&amp;", "XMLLiteral:]]<![CDATA[>]]>&#xD;&#38;"],
];

#[test]
fn identity_is_by_value() {
    let literals =
        || ROWS.iter().enumerate().flat_map(|(row, literals)| literals.iter().map(move |one| (row, value(one))));
    let all: Vec<_> = literals().collect();
    for (row, one) in literals() {
        assert_round_trip(&one);
        for (other_row, other) in &all {
            assert_eq!(one == *other, row == *other_row, "{one} and {other}");
            assert_eq!(ValueSet::of(&one).contains(other), row == *other_row);
        }
    }
    for literal in ROWS.concat() {
        assert!(set(literal.split_once(':').unwrap().0).contains(&value(literal)), "{literal}");
    }
}

#[test]
fn ill_typed_literals_are_outside_every_datatype() {
    let literals = "rational:2/0 rational:1/-2 rational:1/+2 rational:1.5/2 rational:1 rational:/ real:1 byte:128 \
        date:2001-02-29 date:2000-01-01T00:00:00 date:2000-01-01+15:00 gYear:200 gYear:2000-01 gMonth:01 gMonth:--13 \
        gDay:--01 gMonthDay:--02-30 time:24:00:01 time: duration:P duration:PT duration:P1S duration:P1M1Y \
        duration:P1.5D duration:P-1D duration:PT1_0S duration:P1DT yearMonthDuration:P1D dayTimeDuration:P1M";
    for literal in literals.split(' ') {
        let own = value(literal);
        let datatype = set(literal.split_once(':').unwrap().0);
        assert!(datatype.not().contains(&own) && set("Literal").contains(&own), "{literal}");
        assert_round_trip(&own);
    }
}

#[test]
fn huge_literals_are_refused() {
    let digits = "7".repeat(4097);
    for literal in ["integer:#", "decimal:.#", "rational:1/#", "gYear:#", "time:00:00:00.#", "duration:P#D"] {
        assert_eq!(read(&literal.replace('#', &digits)), Err(Unsupported::TooLarge), "{literal}");
    }
    assert_round_trip(&value(&format!("decimal:-.{}", &digits[1..])));
    let repeats = format!("XMLLiteral:<a xmlns:p='{}'>{}</a>", "u".repeat(10_000), "<p:b/>".repeat(1000));
    assert_eq!(read(&repeats), Err(Unsupported::TooLarge));
}

#[test]
fn damaged_literals_are_refused_or_read_back() {
    let literals = ROWS.concat();
    let random = &mut Random(1);
    let pieces: Vec<_> = "019-+.:/TZPSé<>&'".chars().collect();
    for _ in 0..20_000 {
        let (datatype, lexical) = random.pick(&literals).split_once(':').unwrap();
        let mut chars: Vec<_> = lexical.chars().collect();
        let start = random.below(chars.len() + 1);
        let end = chars.len().min(start + random.below(3));
        chars.splice(start..end, (random.below(3) > 0).then(|| *random.pick(&pieces)));
        if let Ok(value) = Datum::read(&String::from_iter(chars), &iri(datatype), None) {
            assert_round_trip(&value);
        }
    }
}

#[test]
fn values_display_as_turtle() {
    assert_eq!(string("a\"\\\n\u{1}é'").to_string(), r#""a\"\\\n\u0001é'""#);
    assert_eq!(Datum::read("a", &iri("langString"), Some("en-GB")).unwrap().to_string(), r#""a"@en-gb"#);
    assert_eq!(value("rational:4/2").to_string(), format!("\"2\"^^<{}>", iri("integer")));
}

#[test]
fn datatypes_outside_the_map_are_told_apart() {
    assert_eq!(read("QName:a"), Err(Unsupported::UnknownDatatype));
    assert_eq!(try_set("QName").err(), Some(Unsupported::UnknownDatatype));
    assert_size(&set("date").and(&set("dateTime")), 0);
    assert_size(&set("yearMonthDuration").and(&set("dayTimeDuration")), 1);
    assert_eq!(set("dayTimeDuration").is_subset(&set("duration")), Some(true));
    for name in ["date", "time", "gYear", "gYearMonth", "duration", "langString", "XMLLiteral"] {
        assert_size(&set(name), MANY);
    }
    // Each has 1,681 time zones, or none.
    for (name, periods) in [("gMonthDay", 366), ("gDay", 31), ("gMonth", 12)] {
        assert_eq!(set(name).count(u64::MAX), Some(periods * 1682));
    }
    assert_size(&set("PlainLiteral").and(&set("string").or(&set("langString")).not()), 0);
}
