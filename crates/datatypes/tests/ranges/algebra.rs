//! Random combinations of sets, against the membership of probe values in their operands.

use surnia_datatypes::ranges::{Datum, ValueSet};

use crate::support::*;

struct Family {
    operands: &'static [&'static str],
    /// A finite set. Its members are the probes.
    window: &'static [&'static str],
}

const FAMILIES: [Family; 4] = [
    Family {
        operands: &[
            "real; minExclusive rational:1/3",
            "real; maxInclusive rational:1/3",
            "rational; minInclusive rational:1/3; maxInclusive integer:2",
            "decimal; minInclusive decimal:1.5",
            "decimal; maxInclusive decimal:1.5",
            "integer; maxExclusive integer:2",
            "byte",
            "nonNegativeInteger",
            "string",
        ],
        window: &[
            "integer; minInclusive integer:-3; maxInclusive integer:4",
            "integer; minInclusive integer:126; maxInclusive integer:129",
            "real; minInclusive rational:1/3; maxInclusive rational:1/3",
            "real; minInclusive decimal:1.5; maxInclusive decimal:1.5",
        ],
    },
    Family {
        operands: &[
            "float",
            "float; minInclusive float:0",
            "float; minExclusive float:-0",
            "float; maxExclusive float:3e-45",
            "double; maxInclusive double:-0",
            "boolean",
            "hexBinary; minLength integer:1",
            "Literal",
        ],
        window: &[
            "float; minInclusive float:-5e-45; maxInclusive float:5e-45",
            "double; minInclusive double:0; maxInclusive double:1e-323",
            "boolean",
            "hexBinary; length integer:0",
        ],
    },
    Family {
        operands: &[
            "string; maxLength integer:2",
            "PlainLiteral; minLength integer:2",
            "PlainLiteral; pattern string:a*",
            "PlainLiteral; langRange string:en",
            "PlainLiteral; langRange string:*-gb; length integer:1",
            "string; pattern string:(a.)*",
            "anyURI; pattern string:.*1",
            "token",
            "NCName",
        ],
        window: &["string; pattern string:[a1 ]{0,3}", "anyURI; pattern string:[a1]{0,2}"],
    },
    Family {
        operands: &[
            "dateTimeStamp",
            "dateTime; minInclusive dateTime:2000-01-01T00:00:00",
            "dateTime; maxInclusive dateTime:2000-01-01T00:00:00",
            "dateTime; maxExclusive dateTime:2000-01-01T14:00:01Z",
            "date; minExclusive date:2000-01-01",
            "date; maxInclusive date:2000-01-02+13:00",
            "dayTimeDuration",
            "yearMonthDuration",
        ],
        window: &[
            "dateTime; minInclusive dateTime:2000-01-01T00:00:00; maxInclusive dateTime:2000-01-01T00:00:00",
            "date; minInclusive date:2000-01-01; maxInclusive date:2000-01-02",
            "date; minInclusive date:2000-01-02+13:10; maxInclusive date:2000-01-02+12:50",
        ],
    },
];

/// A random set, and whether each probe should be in it.
fn random_set(random: &mut Random, operands: &[ValueSet], probes: &[Datum], depth: usize) -> (ValueSet, Vec<bool>) {
    if depth == 0 && random.below(4) == 0 {
        let values: Vec<_> = (0..random.below(5)).map(|_| random.pick(probes).clone()).collect();
        return (ValueSet::of_all(&values), probes.iter().map(|probe| values.contains(probe)).collect());
    }
    if depth == 0 {
        let set = random.pick(operands);
        return (set.clone(), probes.iter().map(|probe| set.contains(probe)).collect());
    }
    let (one, left) = random_set(random, operands, probes, depth - 1);
    let other_depth = random.below(depth);
    let (other, right) = random_set(random, operands, probes, other_depth);
    let both = |operator: fn(bool, bool) -> bool| left.iter().zip(&right).map(|(&l, &r)| operator(l, r)).collect();
    match random.below(5) {
        0 => (one.not(), both(|l, _| !l)),
        1 => (one.or(&other), both(|l, r| l || r)),
        2 => (one.or(&other.not()), both(|l, r| l || !r)),
        3 => (one.and(&other.not()), both(|l, r| l && !r)),
        _ => (one.and(&other), both(|l, r| l && r)),
    }
}

#[test]
fn operations_agree_with_membership() {
    let random = &mut Random(5);
    for family in FAMILIES {
        let operands: Vec<_> = family.operands.iter().map(|text| set(text)).collect();
        let window = family.window.iter().fold(ValueSet::empty(), |window, text| window.or(&set(text)));
        let mut probes = checked_sample(&window, 1000);
        let in_window = probes.len();
        assert_size(&window, in_window as u64);
        probes.extend(["float:NaN", "PlainLiteral:a@en-gb", "PlainLiteral:aa@de", "duration:P0D"].map(value));

        for _ in 0..250 {
            let (set, expected) = random_set(random, &operands, &probes, 3);
            assert_eq!(Vec::from_iter(probes.iter().map(|probe| set.contains(probe))), expected, "{set:?}");
            let size = expected[..in_window].iter().filter(|&&is_member| is_member).count();
            assert_size(&set.and(&window), size as u64);
            assert_eq!(window.is_subset(&set), Some(size == in_window));
            assert_eq!(set.and(&set.not()).is_empty(), Some(true));
            assert_eq!(ValueSet::all().is_subset(&set.not().not().or(&set.not())), Some(true));

            let count = set.count(20).unwrap();
            let sample = checked_sample(&set, 20);
            // Only irrationals, and values of no known datatype, have no literals.
            let spelled = set.and(&self::set("real").and(&self::set("rational").not()).not());
            assert_eq!(spelled.count(20), Some(sample.len() as u64), "{set:?}");
            if count < 20 {
                assert!(probes.iter().zip(expected).all(|(probe, is_member)| sample.contains(probe) == is_member));
            }
        }
    }
}

#[test]
fn deep_combinations_do_not_recurse() {
    let some = pattern("a+");
    let short = set("string; maxLength integer:3");
    let deep = (0..300).fold(some.clone(), |deep, _| deep.and(&short).or(&deep.and(&short.not())));
    assert_eq!((deep.is_subset(&some), some.is_subset(&deep)), (Some(true), Some(true)));
}
