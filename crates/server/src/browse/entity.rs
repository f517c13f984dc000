//! The triples about one term.

use serde_json::{Value, json};
use surnia::Snapshot;
use surnia_sparql::MemoryDataset;
use surnia_tables::{Pattern, TermId, Triple};

use super::names;
use crate::refusal::Refusal;
use crate::request::Call;

/// So many triples are listed for each predicate.
const MOST_LISTED: usize = 100;

pub(super) fn describe(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let (content, term) = (snapshot.content(), super::term(call, snapshot, "term")?);
    let mut page = names::shown(content, term);
    page["outgoing"] = groups(content, [Some(term), None, None], 2);
    page["incoming"] = groups(content, [None, None, Some(term)], 0);
    page["uses"] = content.all.matching([None, Some(term), None]).count().into();
    Ok(page)
}

/// The matches by predicate, each as its term in one place.
fn groups(content: &MemoryDataset, pattern: Pattern, place: usize) -> Value {
    let mut groups: Vec<(TermId, usize, Vec<Triple>)> = Vec::new();
    for triple in content.all.matching(pattern) {
        if groups.last().is_none_or(|group| group.0 != triple[1]) {
            groups.push((triple[1], 0, Vec::new()));
        }
        if let Some((_, count, listed)) = groups.last_mut() {
            *count += 1;
            listed.extend((listed.len() < MOST_LISTED).then_some(triple));
        }
    }
    let group = |(predicate, count, mut listed): (TermId, usize, Vec<Triple>)| {
        listed
            .sort_by_cached_key(|&it| (content.inferred.contains(it), names::name(content, it[place]).to_lowercase()));
        let value = |triple: Triple| {
            let mut value = names::shown(content, triple[place]);
            value["inferred"] = content.inferred.contains(triple).into();
            value
        };
        let values = Vec::from_iter(listed.into_iter().map(value));
        json!({ "predicate": names::shown(content, predicate), "total": count, "values": values })
    };
    groups.into_iter().map(group).collect()
}
