//! Decimals, integers and floating-point numbers.

use surnia_datatypes::Datatype::*;

use crate::{assert_groups, assert_ill_typed, datatypes, value};

#[test]
fn integers_and_decimals_share_a_value_space() {
    assert_eq!(value("70", Byte), value("+070", Integer));
    assert_eq!(value("70", Byte), value("70.0", Decimal));
    assert_eq!(value("-0", NonNegativeInteger), value("+0", NonPositiveInteger));
    assert_eq!(
        datatypes("-200.0", Decimal),
        [Literal, Decimal, Integer, NonPositiveInteger, NegativeInteger, Long, Int, Short, Real, Rational]
    );
    assert_eq!(datatypes("0.5", Decimal), [Literal, Decimal, Real, Rational]);
}

#[test]
fn only_significant_digits_tell_decimals_apart() {
    assert_groups(Decimal, &[&["0", "-0", "-.0", "+00."], &[".5", "0.50"], &["-.5"], &[".05"], &["5", "5."], &["50"]]);
    let long = format!("1.{}1", "0".repeat(99));
    let longer = format!("1.{}1", "0".repeat(100));
    assert_groups(Decimal, &[&["1"], &[&long], &[&longer]]);
}

#[test]
fn malformed_numerals_are_ill_typed() {
    for datatype in [Decimal, Integer, Long, Float, Double] {
        assert_ill_typed(datatype, &["", "+", "-", ".", "-.", "+-1", "1.2.3", " 1", "1 ", "1_0", "0x1", "٣", "1.-2"]);
    }
    assert_ill_typed(Decimal, &["1e3", "INF", "NaN"]);
    assert_ill_typed(Integer, &["1.", "1.0"]);
}

#[test]
fn bounded_integers_end_at_their_bounds() {
    for (signed, unsigned, bits) in
        [(Byte, UnsignedByte, 8), (Short, UnsignedShort, 16), (Int, UnsignedInt, 32), (Long, UnsignedLong, 64)]
    {
        let half = 1_i128 << (bits - 1);
        for (datatype, least, greatest) in [(signed, -half, half - 1), (unsigned, 0, 2 * half - 1)] {
            assert_groups(datatype, &[&[&least.to_string()], &[&greatest.to_string()]]);
            assert_ill_typed(datatype, &[&(least - 1).to_string(), &(greatest + 1).to_string()]);
        }
    }
    assert_ill_typed(PositiveInteger, &["0", "-1"]);
    assert_ill_typed(NegativeInteger, &["-0", "1"]);
}

#[test]
fn huge_integers_belong_only_to_the_unbounded_datatypes() {
    let huge = format!("1{}", "0".repeat(200));
    assert_eq!(
        datatypes(&huge, Integer),
        [Literal, Decimal, Integer, NonNegativeInteger, PositiveInteger, Real, Rational]
    );
    assert_eq!(
        datatypes(&format!("-{huge}"), Integer),
        [Literal, Decimal, Integer, NonPositiveInteger, NegativeInteger, Real, Rational]
    );
}

#[test]
fn floats_doubles_and_decimals_are_disjoint() {
    assert_ne!(value("1", Float), value("1", Double));
    assert_ne!(value("0", Float), value("0", Double));
    assert_ne!(value("1", Double), value("1", Decimal));
    assert_eq!(datatypes("1", Float), [Literal, Float]);
    assert_eq!(datatypes("1", Double), [Literal, Double]);
}

#[test]
fn floating_point_values_compare_by_identity() {
    for datatype in [Float, Double] {
        assert_groups(
            datatype,
            &[
                &["0", "+0.0", "0e999"],
                &["-0", "-0e-999"],
                &["NaN"],
                &["INF", "+INF"],
                &["-INF"],
                &["25", ".25E2", "25.e+0"],
            ],
        );
        assert_ill_typed(
            datatype,
            &["inf", "Infinity", "nan", "-NaN", "+NaN", "e1", "1e", "1e+", "1e1.0", "1e1e1", "1f"],
        );
    }
}

#[test]
fn numerals_round_once_to_their_own_precision() {
    assert_groups(Float, &[&["16777216", "16777217"], &["16777218", "16777217.00000000000000001"]]);
    assert_groups(Double, &[&["16777216"], &["16777217", "16777217.00000000000000001"]]);
}

#[test]
fn numerals_out_of_range_round_to_zero_or_to_infinity() {
    assert_groups(Float, &[&["3.4028235e38"], &["3.5e38", "INF"], &["-3.5e38", "-INF"]]);
    assert_groups(Float, &[&["1.4e-45"], &["7e-46", "0"], &["-7e-46", "-0"]]);
    assert_groups(Double, &[&["1.7976931348623157e308"], &["1.8e308", "1e99999999999999999999999", "INF"]]);
    assert_groups(Double, &[&["4.9e-324"], &["2e-324", "0"]]);
}

#[test]
fn rationals_include_the_decimals() {
    assert_groups(Rational, &[&["1/3", "+2/06"], &["-1/3"], &["0/7", "-0/1"], &["1/2", "4/8"]]);
    for (rational, decimal) in [("-1/20", "-0.05"), ("1/1024", "0.0009765625"), ("300/3", "100"), ("-0/7", "0")] {
        assert_eq!(value(rational, Rational), value(decimal, Decimal));
    }
    assert_eq!(datatypes("1/3", Rational), [Literal, Real, Rational]);
    assert_ill_typed(Rational, &["1", "1/0", "1/-2", "1/+2", "1.5/2", "/", "/2", "1/2/3"]);
}
