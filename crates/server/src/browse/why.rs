//! Why a triple is inferred.

use serde_json::{Value, json};
use surnia::{Explanation, Explanations, Question, Scope, Snapshot, Statement, Step};

use crate::graphs;
use crate::refusal::Refusal;
use crate::request::Call;

pub(super) fn explain(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let terms =
        [super::term(call, snapshot, "s")?, super::term(call, snapshot, "p")?, super::term(call, snapshot, "o")?];
    if snapshot.triples(terms.map(Some), Scope::All).next().is_none() {
        return Err(Refusal::bad("that triple is neither asserted nor inferred"));
    }
    let triple = graphs::triple(terms);
    call.ask_ontology(snapshot, |ontology| Ok(to_json(&ontology.explain(Question::Triple(triple.as_ref()), 1)?)))
}

fn to_json(found: &Explanations<'_>) -> Value {
    let Some(Explanation { justifications, steps, .. }) = found.all().first() else { return Value::Null };
    let axioms = justifications.first().into_iter().flat_map(|justification| &justification.axioms);
    let statement = |premise: &Statement| json!({ "text": premise.text, "asserted": premise.is_asserted });
    let step = |step: &Step| {
        json!({
            "conclusion": step.conclusion.text,
            "engine": step.engine.name(),
            "rule": step.rule,
            "premises": Vec::from_iter(step.premises.iter().map(statement)),
            "conditions": step.conditions,
        })
    };
    json!({
        "axioms": Vec::from_iter(axioms.map(|axiom| json!({ "text": axiom.text, "depth": axiom.depth }))),
        "steps": Vec::from_iter(steps.iter().map(step)),
        "gaps": found.summary().gaps,
    })
}
