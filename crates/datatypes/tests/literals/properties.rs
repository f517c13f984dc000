//! Generated literals, checked against a plain second method where there is one.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use surnia_datatypes::{Datatype, Reading, read};

use crate::value;

/// Pieces of every lexical space, so that a short random sequence often gets deep into some parser.
const PIECES: &[&str] = &[
    "0",
    "1",
    "99",
    "-",
    "+",
    ".",
    "e",
    "INF",
    "@",
    "en",
    ":",
    " ",
    "=",
    "é",
    "𝄞",
    "\0",
    "2020-12-31T",
    "24:00:00",
    "Z",
    "+01:00",
    "<a",
    "</a>",
    ">",
    "/>",
    " x='",
    "'",
    "&#",
    ";",
    "<!--",
    "-->",
    "<![CDATA[",
    "]]>",
    "<?",
    "?>",
];

fn year(number: i32) -> String {
    format!("{}{:04}", if number < 0 { "-" } else { "" }, number.abs())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(32),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_ill_typed_or_a_member_of_its_datatype(pieces in prop::collection::vec(select(PIECES), 0..7)) {
        let lexical = pieces.concat();
        for datatype in Datatype::ALL {
            match read(&lexical, datatype.iri(), None) {
                reading if reading.is_ill_typed() => prop_assert_ne!(datatype, Datatype::String),
                Reading::Value(value) => prop_assert!(value.datatypes().contains(datatype)),
                // Any other is a year that is too large.
                _ => prop_assert!(datatype == Datatype::Literal || lexical.len() > 10),
            }
        }
    }

    #[test]
    fn integer_ranges_agree_with_machine_integers(bits: i128, shift in 0..128_u32, padding in 0..45_usize) {
        let number = bits >> shift;
        let plain = number.to_string();
        let padded = format!("{number:+0padding$}.00");
        prop_assert_eq!(value(&plain, Datatype::Integer), value(&padded, Datatype::Decimal));
        let datatypes = value(&padded, Datatype::Decimal).datatypes();
        for (datatype, expected) in [
            (Datatype::NonNegativeInteger, number >= 0),
            (Datatype::NonPositiveInteger, number <= 0),
            (Datatype::PositiveInteger, number > 0),
            (Datatype::NegativeInteger, number < 0),
            (Datatype::Long, i64::try_from(number).is_ok()),
            (Datatype::Int, i32::try_from(number).is_ok()),
            (Datatype::Short, i16::try_from(number).is_ok()),
            (Datatype::Byte, i8::try_from(number).is_ok()),
            (Datatype::UnsignedLong, u64::try_from(number).is_ok()),
            (Datatype::UnsignedInt, u32::try_from(number).is_ok()),
            (Datatype::UnsignedShort, u16::try_from(number).is_ok()),
            (Datatype::UnsignedByte, u8::try_from(number).is_ok()),
        ] {
            prop_assert_eq!(datatypes.contains(datatype), expected, "{:?}", datatype);
        }
    }

    #[test]
    fn the_byte_table_agrees_with_the_definitions(text in "[abZ1 ._:\t/é·×-]{0,5}") {
        let normalized = !text.contains('\t');
        let collapsed = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let name_token = !text.is_empty() && !text.contains([' ', '\t', '/', '×']);
        let name = name_token && !text.starts_with(['1', '.', '-', '·']);
        let language = text.split('-').all(|part| !part.is_empty() && part.chars().all(|c| "abZ1".contains(c)))
            && !text.split('-').take(1).any(|first| first.contains('1'));
        let datatypes = value(&text, Datatype::String).datatypes();
        for (datatype, expected) in [
            (Datatype::NormalizedString, normalized),
            (Datatype::Token, collapsed == text),
            (Datatype::NmToken, name_token),
            (Datatype::Name, name),
            (Datatype::NcName, name && !text.contains(':')),
            (Datatype::Language, language),
        ] {
            prop_assert_eq!(datatypes.contains(datatype), expected, "{:?}", datatype);
        }
    }

    #[test]
    fn years_roll_over_as_integers_do(number in -12_000..12_000_i32) {
        let end = format!("{}-12-31T24:00:00Z", year(number));
        let start = format!("{}-01-01T00:00:00Z", year(number + 1));
        prop_assert_eq!(value(&end, Datatype::DateTime), value(&start, Datatype::DateTime));
    }
}
