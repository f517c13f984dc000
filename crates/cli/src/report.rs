//! The summary as JSON. Programs read it, so a key may be added but never changed.

use serde_json::{Value, json};
use surnia::{Clash, Fact, Ruleset, Settled, Summary};

use crate::failure::Failure;
use crate::output::Output;

pub fn write(output: &mut Output, summary: &Summary, additions: &[(&str, Value)]) -> Result<(), Failure> {
    let mut report = json!({
        "complete": summary.is_complete(),
        "consistent": summary.consistent,
        "gaps": summary.gaps,
        "gap_codes": summary.typed_gaps().iter().map(|gap| gap.kind.code()).collect::<Vec<_>>(),
        "ruleset": summary.ruleset.map(Ruleset::name),
        "engines": summary.engines.iter().map(|engine| engine.name()).collect::<Vec<_>>(),
        "tableau_tests": summary.tableau_tests,
        "settled": summary.settled.iter().map(settled).collect::<Vec<_>>(),
        "open_questions": summary.open_questions,
        "input_triples": summary.input_triples,
        "inferred_triples": summary.inferred_triples,
        "seconds": {
            "load": summary.load_time.as_secs_f64(),
            "reason": summary.reason_time.as_secs_f64(),
            "write": summary.write_time.as_secs_f64(),
        },
        "warnings": summary.warnings,
        "left_out": summary.left_out,
        "clashes": summary.clashes.iter().map(clash).collect::<Vec<_>>(),
    });
    for (key, value) in additions.iter() {
        report[key] = value.clone();
    }
    output.write(|out| out.write_all(format!("{report:#}\n").as_bytes()).map_err(surnia::Error::Output))
}

fn settled(Settled { engine, method, classes, individuals, questions, .. }: &Settled) -> Value {
    json!({ "engine": engine.name(), "method": method, "classes": classes, "individuals": individuals, "questions": questions })
}

fn clash(clash: &Clash) -> Value {
    let triples = |facts: &[Fact]| -> Vec<_> {
        facts.iter().map(|fact| fact.terms.each_ref().map(ToString::to_string)).collect()
    };
    let equations = clash.equations.iter().map(|equation| {
        let terms = equation.terms.each_ref().map(ToString::to_string);
        json!({ "terms": terms, "rule": equation.rule, "triples": triples(&equation.facts) })
    });
    json!({ "rule": clash.rule, "triples": triples(&clash.facts), "equations": equations.collect::<Vec<_>>() })
}
