//! `el-functional`: restrictions whose data properties have a functional one above them speak of one value.
//!
//! Disjoint data properties, which are outside EL, clash only on a value that they must share. One that is only known
//! to be in a range of EL can be chosen apart from all others, since these ranges are infinite.

use crate::ids::{BOTTOM, Concept, DataRole, Set};
use crate::index::{Data, Values};

/// One data value of the instances of a context.
#[derive(Clone)]
pub(crate) struct Value {
    /// The properties that have it, with those above them.
    pub roles: Set<DataRole>,
    pub candidates: Values,
}

/// Adds a restriction to the values of a context, and shows `conclude` what follows.
pub(super) fn merge(known: &mut Vec<Value>, restriction: u32, data: &Data, mut conclude: impl FnMut(Concept)) {
    let (role, values) = &data.restrictions[restriction as usize];
    let mut new = Value { roles: data.hierarchy.above(*role).clone(), candidates: values.clone() };
    let functional = &new.roles & &data.functional;
    let count = known.len();
    for same in known.extract_if(.., |other| other.roles.intersects(&functional)) {
        let Some(candidates) = new.candidates.and(&same.candidates) else { return conclude(BOTTOM) };
        new.candidates = candidates;
        new.roles |= same.roles;
    }
    if known.len() < count {
        for role in new.roles.iter() {
            data.conditions(role, &new.candidates, &mut conclude);
        }
    }
    if breaks_disjointness(known, &new, data) {
        conclude(BOTTOM);
    }
    known.push(new);
}

/// Whether two disjoint properties have a new value.
fn breaks_disjointness(known: &[Value], new: &Value, data: &Data) -> bool {
    let is_same = |other: &&Value| match (&new.candidates, &other.candidates) {
        (Values::One(a, _), Values::One(b, _)) => a == b,
        _ => false,
    };
    let has_it = |role| known.iter().filter(is_same).chain([new]).any(|value| value.roles.contains(role));
    data.disjoint.iter().any(|set| set.iter().filter(|&&role| has_it(role)).count() > 1)
}
