//! Explanations as JSON.

use serde_json::{Value, json};
use surnia::{Citation, Explanation, Explanations, Justification, Statement, Step};

pub fn document(found: &Explanations<'_>, verdict: &str) -> Value {
    let entities = found.entities().iter().map(|entity| json!({ "name": entity.name, "iri": entity.iri.as_str() }));
    json!({
        "verdict": verdict,
        "gaps": found.summary().gaps,
        "explanations": each(found.all(), explanation),
        "entities": Value::from_iter(entities),
    })
}

fn each<T>(all: &[T], value: fn(&T) -> Value) -> Value {
    all.iter().map(value).collect()
}

fn explanation(it: &Explanation) -> Value {
    json!({
        "claim": it.claim,
        "holds": it.holds,
        "needs": it.needs,
        "justifications": each(&it.justifications, justification),
        "all_found": it.are_all,
        "triple": it.triple.as_ref().map(statement),
        "steps": each(&it.steps, step),
    })
}

fn justification(it: &Justification) -> Value {
    json!({ "axioms": each(&it.axioms, citation), "minimal": it.is_minimal, "inconsistent": it.is_inconsistent })
}

fn citation(it: &Citation) -> Value {
    json!({ "text": it.text, "functional": it.functional, "depth": it.depth, "sources": it.sources })
}

fn step(it: &Step) -> Value {
    json!({
        "conclusion": statement(&it.conclusion),
        "engine": it.engine.name(),
        "rule": it.rule,
        "premises": each(&it.premises, statement),
        "conditions": it.conditions,
    })
}

fn statement(it: &Statement) -> Value {
    let terms = it.terms.each_ref().map(ToString::to_string);
    json!({ "text": it.text, "terms": terms, "asserted": it.is_asserted, "sources": it.sources })
}
