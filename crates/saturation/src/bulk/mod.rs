//! The bulk engine: semi-naive evaluation on whole tables, on all cores.
//!
//! Its outer loop specialises the rules, runs them, rewrites by equality, and starts over until nothing changes.

pub(crate) mod clashes;
pub(crate) mod database;
mod engine;
pub(crate) mod equality;
pub(crate) mod operators;
mod schedule;
pub(crate) mod views;

use std::collections::BTreeSet;

use surnia_datalog::{Program, Rule};
use surnia_tables::{Dictionary, Graph, TermId, bitmap};
use tracing::{debug, info, info_span};

use self::clashes::Namer;
use self::engine::{Engine, MAX_EXPLAINED};
use crate::compiled::Compiled;
use crate::{Closure, Options, plain};

/// The closure of `asserted` under `program`. The program's constants are added to the dictionary.
pub fn saturate(program: &Program, dictionary: &mut Dictionary, asserted: &Graph, options: Options<'_>) -> Closure {
    let _span = info_span!("rule closure").entered();
    let program = Compiled::new(program, dictionary);
    let mut engine = Engine::new(program.clone());
    engine.load(asserted, dictionary);
    let mut closure = engine.run(options);
    let is_resumable = options.is_resumable && !closure.is_cancelled;

    // Equations are traced on demand, in a second run, so that a consistent input pays nothing for them.
    let in_clashes = closure.clashes.iter().take(MAX_EXPLAINED).flat_map(|clash| clash.triples.iter().flatten());
    let involved: BTreeSet<&TermId> = in_clashes.collect();
    let names = involved.into_iter().filter_map(|term| closure.equal.get(term)).flatten();
    let traced = bitmap(names.map(|term| term.0).collect());
    if !traced.is_empty() && !closure.is_cancelled {
        info!(reason = "a clash depends on equations", "running the rules again to trace them");
        engine = Engine::new(program);
        engine.traced = traced;
        engine.load(asserted, dictionary);
        // A clash is certain by now, and the facts must be those of the first run.
        engine.run(Options { cancellation: None, ..options });
    }
    let namer = Namer { asserted, equal: &closure.equal, values: &closure.values, merges: &engine.merges };
    for clash in closure.clashes.iter_mut().take(MAX_EXPLAINED) {
        namer.restore_names(clash);
    }

    if is_resumable {
        closure.facts = engine.facts(dictionary, options);
        closure.saturation = Some(Box::new(Saturation(engine)));
    } else {
        closure.facts = engine.into_facts(dictionary, options);
    }
    debug!(facts = closure.facts.len(), clashes = closure.clashes.len(), "the rules have ended");
    closure
}

/// The state of the bulk engine at a fixpoint. A clone shares the tables.
#[derive(Clone)]
pub struct Saturation(Engine);

impl Saturation {
    /// The closure with further facts and rules, at the cost of their consequences and of one check for clashes.
    ///
    /// The rules are monotone, so this is the closure that a fresh run gives. Only its clashes are in terms of
    /// representatives, without their equations. Once one closure is cancelled, all later ones are.
    pub fn resume(
        &mut self,
        facts: &Graph,
        rules: &[Rule],
        dictionary: &mut Dictionary,
        options: Options<'_>,
    ) -> Closure {
        let engine = &mut self.0;
        for rule in plain::intern(rules, dictionary) {
            engine.add_rule(rule);
        }
        engine.load(facts, dictionary);
        let closure = engine.run(options);
        Closure { facts: engine.facts(dictionary, options), ..closure }
    }
}
