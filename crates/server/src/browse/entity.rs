//! The triples about one term.

use serde_json::{Value, json};
use surnia::{InternedTerm, Scope, Snapshot};

use super::names::Names;
use crate::refusal::Refusal;
use crate::request::Call;

/// So many triples are listed for each predicate.
const MAX_LISTED: usize = 100;
const SUBJECT: usize = 0;
const OBJECT: usize = 2;

pub(super) fn describe(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let term = super::term(call, snapshot, "term")?;
    let mut page = Names::new(snapshot).to_json(term);
    page["outgoing"] = groups(snapshot, [Some(term), None, None], OBJECT);
    page["incoming"] = groups(snapshot, [None, None, Some(term)], SUBJECT);
    page["uses"] = snapshot.triples([None, Some(term), None], Scope::All).count().into();
    Ok(page)
}

/// The matches of a pattern by predicate, each as its term at one position. Asserted ones go first.
fn groups<'a>(snapshot: &'a Snapshot, pattern: [Option<InternedTerm<'a>>; 3], position: usize) -> Value {
    let names = Names::new(snapshot);
    let is_inferred =
        |triple: [InternedTerm<'_>; 3]| snapshot.triples(triple.map(Some), Scope::Inferred).next().is_some();
    let mut triples = snapshot.triples(pattern, Scope::All).peekable();
    let mut groups = Vec::new();
    while let Some(&[_, predicate, _]) = triples.peek() {
        let mut group = std::iter::from_fn(|| triples.next_if(|triple| triple[1] == predicate));
        let mut listed: Vec<_> = group.by_ref().take(MAX_LISTED).collect();
        let total = listed.len() + group.count();
        listed.sort_by_cached_key(|&triple| (is_inferred(triple), names.name(triple[position]).to_lowercase()));
        let mut values = Vec::new();
        for triple in listed {
            let mut value = names.to_json(triple[position]);
            value["inferred"] = is_inferred(triple).into();
            values.push(value);
        }
        groups.push(json!({ "predicate": names.to_json(predicate), "total": total, "values": values }));
    }
    groups.into()
}
