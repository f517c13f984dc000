//! Why a triple is inferred.

use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use surnia::oxigraph::model::Triple;
use surnia::{Explanation, Ontology, Question, Snapshot, Statement, Step};
use surnia_sparql::heed_interruption;

use crate::App;
use crate::refusal::Refusal;
use crate::request::Call;
use crate::watch::LOOK;

/// How long the work for one explanation is kept for the next.
const KEPT: Duration = Duration::from_secs(300);

/// An explanation reasons over all asserted triples and only the tableau can be interrupted, so they take turns.
#[derive(Default)]
pub(crate) struct Explainer(Mutex<Option<Prepared>>);

/// A snapshot as axioms, with the closure that its first explanation has left there.
struct Prepared {
    snapshot: Snapshot,
    ontology: Ontology,
    used: Instant,
}

impl Explainer {
    fn turn(&self) -> Option<MutexGuard<'_, Option<Prepared>>> {
        match self.0.try_lock() {
            Ok(turn) => Some(turn),
            // What was in use then had been taken out.
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

async fn forget_later(app: Arc<App>) {
    tokio::time::sleep(KEPT).await;
    let unused = app.explainer.turn().and_then(|mut turn| turn.take_if(|it| it.used.elapsed() >= KEPT));
    tokio::task::spawn_blocking(move || drop(unused));
}

pub(super) fn explain(call: &Call, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let ids = [super::term(call, snapshot, "s")?, super::term(call, snapshot, "p")?, super::term(call, snapshot, "o")?];
    if !snapshot.content().all.contains(ids) {
        return Err(Refusal::bad("that triple is neither asserted nor inferred"));
    }
    let triple = Triple::from(snapshot.content().quad(None, ids));
    let mut turn = loop {
        heed_interruption();
        match call.app.explainer.turn() {
            Some(turn) => break turn,
            None => std::thread::sleep(LOOK),
        }
    };
    let kept = turn.take().filter(|kept| kept.snapshot.is(snapshot));
    let mut ontology = kept.map_or_else(|| snapshot.ontology(), |kept| Ok(kept.ontology))?;
    ontology.heed_this_thread();
    let told = told(&mut ontology, &triple);
    *turn = Some(Prepared { snapshot: snapshot.clone(), ontology, used: Instant::now() });
    tokio::spawn(forget_later(call.app.clone()));
    told
}

fn told(ontology: &mut Ontology, triple: &Triple) -> Result<Value, Refusal> {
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
            "conditions": it.conditions,
        })
    };
    Ok(json!({
        "axioms": Vec::from_iter(axioms.map(|axiom| json!({ "text": axiom.text, "depth": axiom.depth }))),
        "steps": Vec::from_iter(steps.iter().map(step)),
        "gaps": found.summary().gaps,
    }))
}
