//! Why a triple is inferred.

use std::sync::{Mutex, TryLockError};

use serde_json::{Value, json};
use surnia::oxigraph::model::Triple;
use surnia::{Explanation, Question, Snapshot, Statement, Step};

use crate::refusal::Refusal;
use crate::request::Call;

/// An explanation reasons over all asserted triples and only the tableau can be interrupted, so there is one at a time.
#[derive(Default)]
pub(crate) struct Explainer(Mutex<()>);

pub(super) fn explain(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let ids = [super::term(call, snapshot, "s")?, super::term(call, snapshot, "p")?, super::term(call, snapshot, "o")?];
    if !snapshot.content().all.contains(ids) {
        return Err(Refusal::bad("that triple is neither asserted nor inferred"));
    }
    let triple = Triple::from(snapshot.content().quad(None, ids));
    let turn = call.app.explainer.0.try_lock();
    if matches!(turn, Err(TryLockError::WouldBlock)) {
        return Err(Refusal::unavailable("another explanation is under way; ask again when it is done"));
    }
    let mut ontology = snapshot.ontology()?;
    let found = ontology.explain(Question::Triple(triple.as_ref()), 1)?;
    let Some(Explanation { justifications, steps, .. }) = found.all().first() else { return Ok(Value::Null) };
    let axioms = justifications.first().into_iter().flat_map(|justification| &justification.axioms);
    let statement = |it: &Statement| json!({ "text": it.text, "asserted": it.is_asserted });
    let step = |it: &Step| {
        json!({
            "conclusion": it.conclusion.text,
            "engine": it.engine.name(),
            "rule": it.rule,
            "premises": Vec::from_iter(it.premises.iter().map(statement)),
        })
    };
    Ok(json!({
        "axioms": Vec::from_iter(axioms.map(|axiom| json!({ "text": axiom.text, "depth": axiom.depth }))),
        "steps": Vec::from_iter(steps.iter().map(step)),
        "gaps": found.summary().gaps,
    }))
}
