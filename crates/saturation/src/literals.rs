//! The values of a dictionary's literals, as the datatype rules need them.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use oxrdf::LiteralRef;
use rayon::prelude::*;
use roaring::{MultiOps, RoaringBitmap};
use surnia_datatypes::{Datatype, DatatypeMap, Reading, Value};
use surnia_tables::{Dictionary, TermId, text};

/// What is known about the values of literals.
#[derive(Default)]
pub struct LiteralValues {
    /// The literals that have a value.
    pub valued: RoaringBitmap,
    /// The literals that are not in the lexical space of their datatype. The map says whether they have a value.
    pub ill_typed: RoaringBitmap,
    /// For each literal whose value an earlier literal has, the first of those.
    pub first_spelling: HashMap<TermId, TermId>,
    /// The literals in the value space of each datatype, in the order of [`Datatype::ALL`].
    pub(crate) inside: Vec<RoaringBitmap>,
}

/// The findings for a range of ids.
#[derive(Default)]
struct Survey {
    /// Literals by the datatypes that hold their value. Few such sets occur.
    by_datatypes: HashMap<surnia_datatypes::DatatypeSet, Vec<u32>>,
    ill_typed: Vec<u32>,
    /// The hash of the value of each literal that may share it with another.
    hashes: Vec<(u64, TermId)>,
}

/// Calls `look` with the reading of a literal.
pub(crate) fn with_reading<T>(
    map: DatatypeMap,
    dictionary: &Dictionary,
    id: TermId,
    look: impl FnOnce(Reading<'_>) -> T,
) -> T {
    match text::literal(dictionary.text(id)) {
        Some(parts) => look(map.read(&parts.lexical, parts.datatype, parts.language)),
        None => look(Reading::Unknown),
    }
}

impl LiteralValues {
    pub(crate) fn of(dictionary: &Dictionary, map: DatatypeMap) -> Self {
        const RANGE: u32 = 1 << 16;
        let hasher = RandomState::default();
        let survey = |range: u32| {
            let mut survey = Survey::default();
            for id in dictionary.literals().range(range * RANGE..=range * RANGE + (RANGE - 1)).map(TermId) {
                with_reading(map, dictionary, id, |reading| {
                    if reading.is_ill_typed() {
                        survey.ill_typed.push(id.0);
                    }
                    let Reading::Value(value) = reading else { return };
                    survey.by_datatypes.entry(value.datatypes()).or_default().push(id.0);
                    // Two strings without a datatype have the same value only if they are the same term.
                    if text::is_typed_literal(dictionary.text(id)) {
                        let sharing = [id].into_iter().chain(plain_spelling(dictionary, &value));
                        survey.hashes.extend(sharing.map(|id| (hasher.hash_one(&value), id)));
                    }
                });
            }
            let sorted = |ids: Vec<u32>| RoaringBitmap::from_sorted_iter(ids).expect("the ids ascend");
            let sets: Vec<_> =
                survey.by_datatypes.into_iter().map(|(datatypes, ids)| (datatypes, sorted(ids))).collect();
            (sets, (sorted(survey.ill_typed), survey.hashes))
        };
        let ranges = (0..(dictionary.len() as u32).div_ceil(RANGE)).into_par_iter();
        let (sets, (ill_typed, hashes)): (Vec<_>, (Vec<_>, Vec<_>)) = ranges.map(survey).unzip();
        let inside = |datatype: &Datatype| {
            sets.iter().flatten().filter(|(datatypes, _)| datatypes.contains(*datatype)).map(|(_, ids)| ids).union()
        };
        Self {
            valued: sets.iter().flatten().map(|(_, ids)| ids).union(),
            ill_typed: ill_typed.union(),
            first_spelling: first_spellings(map, dictionary, hashes.concat()),
            inside: map.datatypes().par_iter().map(inside).collect(),
        }
    }

    /// The first literal that has the value of this one. Any other term stands for itself.
    pub fn first(&self, term: TermId) -> TermId {
        self.first_spelling.get(&term).copied().unwrap_or(term)
    }
}

/// The literal without a datatype that has this value, if the dictionary holds it.
fn plain_spelling(dictionary: &Dictionary, value: &Value<'_>) -> Option<TermId> {
    dictionary.find(&text::of(match value.as_text()? {
        (string, Some(language)) => LiteralRef::new_language_tagged_literal_unchecked(string, language),
        (string, None) => LiteralRef::new_simple_literal(string),
    }))
}

fn first_spellings(
    map: DatatypeMap,
    dictionary: &Dictionary,
    mut hashes: Vec<(u64, TermId)>,
) -> HashMap<TermId, TermId> {
    hashes.par_sort_unstable();
    hashes.dedup();
    let same_value = |a, b| with_reading(map, dictionary, a, |a| with_reading(map, dictionary, b, |b| a == b));
    let mut first = HashMap::new();
    for group in hashes.chunk_by(|a, b| a.0 == b.0) {
        for (position, &(_, later)) in group.iter().enumerate() {
            let earlier = group[..position].iter().find(|&&(_, earlier)| same_value(earlier, later));
            first.extend(earlier.map(|&(_, earlier)| (later, earlier)));
        }
    }
    first
}
