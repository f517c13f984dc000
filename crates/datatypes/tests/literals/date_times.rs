//! Dates with times.

use surnia_datatypes::Datatype::*;

use crate::{assert_groups, assert_ill_typed, datatypes, value};

#[test]
fn the_offset_is_part_of_identity() {
    assert_groups(
        DateTime,
        &[
            &["2020-06-01T12:00:00Z", "2020-06-01T12:00:00+00:00", "2020-06-01T12:00:00.000-00:00"],
            &["2020-06-01T12:00:00"],
            &["2020-06-01T13:00:00+01:00"],
            &["2020-06-01T12:00:00+14:00"],
            &["2020-06-01T12:00:00-14:00"],
            &["2020-06-01T12:00:00.0000000000000000000000000000000000000000001Z"],
        ],
    );
}

#[test]
fn a_time_stamp_is_a_time_with_an_offset() {
    assert_eq!(datatypes("2020-06-01T12:00:00Z", DateTime), [Literal, DateTime, DateTimeStamp]);
    assert_eq!(datatypes("2020-06-01T12:00:00", DateTime), [Literal, DateTime]);
    assert_eq!(value("2020-06-01T12:00:00Z", DateTimeStamp), value("2020-06-01T12:00:00Z", DateTime));
    assert_ill_typed(DateTimeStamp, &["2020-06-01T12:00:00"]);
}

#[test]
fn the_end_of_a_day_is_the_start_of_the_next() {
    let nines = "9".repeat(9);
    let last = format!("{nines}-12-31");
    let first = format!("1{}-01-01", "0".repeat(9));
    for (day, next) in [
        ("2020-02-28", "2020-02-29"),
        ("2021-02-28", "2021-03-01"),
        ("2021-11-30", "2021-12-01"),
        ("1999-12-31", "2000-01-01"),
        ("0000-12-31", "0001-01-01"),
        ("-0001-12-31", "0000-01-01"),
        ("-0001-12-31", "-0000-01-01"),
        ("-10000-12-31", "-9999-01-01"),
        (&last, &first),
    ] {
        assert_groups(
            DateTime,
            &[&[&format!("{day}T24:00:00.0"), &format!("{next}T00:00:00")], &[&format!("{day}T00:00:00")]],
        );
    }
}

#[test]
fn leap_days_follow_the_gregorian_rule() {
    for year in ["2024", "2000", "0000", "-0004", "1234562400"] {
        assert_eq!(datatypes(&format!("{year}-02-29T00:00:00"), DateTime), [Literal, DateTime]);
    }
    for year in ["2023", "1900", "-0001", "1234562500"] {
        assert_ill_typed(DateTime, &[&format!("{year}-02-29T00:00:00")]);
    }
}

#[test]
fn impossible_or_malformed_fields_are_ill_typed() {
    for date in [
        "",
        "202-01-01",
        "02020-01-01",
        "+2020-01-01",
        "2020-00-01",
        "2020-13-01",
        "2020-1-01",
        "2020-01-00",
        "2020-04-31",
    ] {
        assert_ill_typed(DateTime, &[&format!("{date}T00:00:00")]);
    }
    for time in [
        "",
        "12:00",
        "25:00:00",
        "24:01:00",
        "24:00:01",
        "24:00:00.1",
        "12:60:00",
        "23:59:60",
        "12:00:00.",
        "12:00:000",
    ] {
        assert_ill_typed(DateTime, &[&format!("2020-01-01T{time}")]);
    }
    for zone in ["z", "Z ", "+14:01", "-15:00", "+01:60", "+01", "+0100", "+01:00Z", "é"] {
        assert_ill_typed(DateTime, &[&format!("2020-01-01T00:00:00{zone}")]);
    }
}

#[test]
fn dates_and_times_compare_by_value() {
    assert_groups(
        Date,
        &[&["2020-01-01"], &["2020-01-01Z", "2020-01-01-00:00"], &["2020-01-01+01:00"], &["2021-05-05"]],
    );
    assert_groups(Time, &[&["24:00:00", "00:00:00.0"], &["00:00:00.5"], &["00:00:00Z"]]);
    assert_groups(GYear, &[&["2020"], &["2020-05:00"], &["-2020"]]);
    assert_eq!(datatypes("--02-29", GMonthDay), [Literal, GMonthDay]);
    assert_ne!(value("2020-01", GYearMonth), value("2020-01-01", Date));
    assert_ill_typed(Date, &["2021-02-29", "2020-00-10", "2020-13-01", "2020-1-1", "2020-01-01T00:00:00"]);
}

#[test]
fn a_duration_is_months_and_seconds() {
    assert_groups(Duration, &[&["P1Y", "P12M"], &["-P1Y"], &["P1D", "PT23H60M0.0S"], &["P0Y", "-PT0S"], &["PT0.5S"]]);
    assert_eq!(datatypes("P1Y", Duration), [Literal, Duration, YearMonthDuration]);
    assert_eq!(datatypes("PT0.5S", Duration), [Literal, Duration, DayTimeDuration]);
    assert_eq!(datatypes("P0M", YearMonthDuration), [Literal, Duration, YearMonthDuration, DayTimeDuration]);
}
