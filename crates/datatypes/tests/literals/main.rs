//! Literals read through the public API, one module for each family of datatypes.

mod date_times;
mod numbers;
mod other_datatypes;
mod properties;
mod strings;
mod xml;

use surnia_datatypes::{Datatype, Reading, Value, read};

#[track_caller]
fn value(lexical: &str, datatype: Datatype) -> Value<'_> {
    match read(lexical, datatype.iri(), None) {
        reading if reading.is_ill_typed() => panic!("{lexical:?} as {datatype:?} is ill-typed"),
        Reading::Value(value) => value,
        other => panic!("{lexical:?} as {datatype:?} is {other:?}"),
    }
}

#[track_caller]
fn datatypes(lexical: &str, datatype: Datatype) -> Vec<Datatype> {
    value(lexical, datatype).datatypes().iter().collect()
}

#[track_caller]
fn assert_ill_typed(datatype: Datatype, forms: &[&str]) {
    for lexical in forms {
        assert!(read(lexical, datatype.iri(), None).is_ill_typed(), "{lexical:?} as {datatype:?}");
    }
}

/// The forms in one group denote one value, and no two groups denote the same.
#[track_caller]
fn assert_groups(datatype: Datatype, groups: &[&[&str]]) {
    let forms = || groups.iter().enumerate().flat_map(|(index, group)| group.iter().map(move |form| (index, form)));
    for (left_group, left) in forms() {
        for (right_group, right) in forms() {
            let identical = value(left, datatype) == value(right, datatype);
            assert_eq!(identical, left_group == right_group, "{left:?} and {right:?} as {datatype:?}");
        }
    }
}
