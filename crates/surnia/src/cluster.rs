//! One process of a cluster run. It is here for the `surnia` command, and is no part of the library's promise.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Instant;

use surnia_cluster::{Checked, Graphs, MOST_CLASHES, Net, Part, Share, admit_rules};
use surnia_datalog::Rules;
use surnia_reasoner::Goal;
use surnia_reasoner::incremental::Retention;
use surnia_reasoner::knowledge_base::CLASHES_SHOWN;
use surnia_reasoner::sketch::Basis;
use surnia_syntax::{Import, Loaded, ReadOptions};
use surnia_tables::Dataset;

use crate::findings::Findings;
use crate::{Error, Gap, GapKind, Input, Progress, Reasoner, Ruleset, Summary, clash};

/// Reads this process's share of the inputs, and infers its share of the triples. The summary is that of the whole run.
/// The prefixes of the input come last.
pub fn materialize(
    reasoner: &Reasoner,
    net: &Net,
    inputs: Vec<Input>,
    graphs: Graphs,
) -> Result<(Share, Summary, BTreeMap<String, String>), Error> {
    let started = Instant::now();
    let goal = &reasoner.goal.clone().unwrap_or_default();
    let rules = &reasoner.rules.clone().unwrap_or_default();
    net.agree(&settings(reasoner));
    admit_rules(rules, goal, &Dataset::default()).map_err(Error::Input)?;
    reasoner.pool()?.run(|| {
        let progress = |bytes, total| reasoner.listener.tell(Progress::Reading { bytes, total });
        let options = ReadOptions {
            syntax: reasoner.syntax,
            encoding: reasoner.encoding,
            base: reasoner.base.as_deref(),
            progress: Some(&progress),
            ..ReadOptions::default()
        };
        let program = &surnia_reasoner::program(goal);
        let (part, mut sketch, missing) =
            Part::read(net, inputs, options, &reasoner.imports, program, graphs).map_err(Error::Input)?;
        let input_triples = part.count(net);
        let load_time = started.elapsed();
        let finished =
            |summary| Summary { input_triples, load_time, reason_time: started.elapsed() - load_time, ..summary };

        let (mut summary, basis) = match reason_on_sketch(reasoner, goal, rules, &mut sketch, &missing) {
            Err(Error::Inconsistent(summary)) => return Err(Error::Inconsistent(Box::new(finished(*summary)))),
            other => other?,
        };
        let has_broken_list = matches!(goal, Goal::Closure(_) | Goal::Nothing) && forget_broken_lists(&mut summary);
        let enough_clashes = if reasoner.allows_inconsistency { None } else { Some(CLASHES_SHOWN) };
        let mut saturated =
            part.saturate(net, &basis, &mut sketch.dataset.dictionary, enough_clashes).map_err(Error::Input)?;
        for gap in &saturated.gaps {
            add_gap(&mut summary, Gap::new(gap.kind, gap.reason));
        }
        // The sketch has only some of the individuals.
        for settled in &mut summary.settled {
            settled.individuals = 0;
        }
        summary.settled.retain(|settled| settled.classes + settled.questions > 0);
        if has_broken_list || saturated.needs_check() {
            let checked = saturated.check(net, &basis, &mut sketch.dataset);
            add_checked(reasoner, &mut summary, &checked, saturated.clash_count(), &sketch)?;
        }
        if summary.consistent == Some(false) && !reasoner.allows_inconsistency {
            return Err(Error::Inconsistent(Box::new(finished(Summary { inferred_triples: 0, ..summary }))));
        }
        let share = saturated.into_share(net, &basis, &sketch.dataset.triples, &sketch.dataset.dictionary);
        summary.inferred_triples = share.count(net);
        Ok((share, finished(summary), sketch.prefixes))
    })
}

/// Runs the ordinary engines on the sketch.
fn reason_on_sketch(
    reasoner: &Reasoner,
    goal: &Goal,
    rules: &Rules,
    sketch: &mut Loaded,
    missing: &[Import],
) -> Result<(Summary, Basis), Error> {
    let started = Instant::now();
    // In a plain closure, an equality among the assertions can mend a list that forks. The sketch alone refuses none.
    let is_plain_closure = !matches!(goal, Goal::Entailed(_));
    let lenient = reasoner.clone().allow_broken_lists(reasoner.allows_broken_lists || is_plain_closure);
    let mut findings = Findings::of_reading(&lenient, &sketch.documents, &sketch.warnings, missing)?;
    findings.sees_all = false;
    admit_rules(rules, goal, &sketch.dataset).map_err(Error::Input)?;
    let mut basis = None;
    let result = lenient.reason_and(sketch, findings, goal, started, Retention::Triples, |run| {
        basis = Some(Basis::new(run.factory, run.asserted, run.request, run.outcome, rules.all().to_vec()));
    });
    if let Err(Error::Inconsistent(summary)) = &result
        && summary.has_gap(GapKind::BrokenList)
        && !reasoner.allows_broken_lists
    {
        // The run ends here, so nothing will mend the list, which is the first thing to report.
        reasoner.reason(sketch, Findings::of_reading(reasoner, &[], &[], &[])?, goal, started)?;
    }
    let (_, summary) = result?;
    Ok((summary, basis.unwrap_or_else(|| Basis::of_ruleset(goal, rules.all().to_vec(), &sketch.dataset.triples))))
}

/// The options that change the result or the steps that lead to it.
fn settings(reasoner: &Reasoner) -> Vec<(String, String)> {
    let or_none = |value: Option<String>| value.map_or("not given".to_owned(), |value| format!("`{value}`"));
    let switch = |is_on: bool, on: &str| or_none(is_on.then(|| on.to_owned()));
    let texts = reasoner.rules.iter().flat_map(|rules| rules.sources()).map(|source| &source.text);
    let rules = BuildHasherDefault::<DefaultHasher>::default().hash_one(Vec::from_iter(texts));
    let settings = [
        ("the checksum of --rules", format!("{rules:016x}")),
        ("what to infer", or_none(Some(reasoner.goal.clone().unwrap_or_default().to_string()))),
        ("--engine", or_none(reasoner.engine.map(|engine| engine.name().to_owned()))),
        ("--from", or_none(reasoner.syntax.map(|syntax| syntax.to_string()))),
        ("--encoding", reasoner.encoding.to_string()),
        ("--base", or_none(reasoner.base.clone())),
        ("--strict", switch(reasoner.is_strict, "on")),
        ("--missing-imports", switch(reasoner.allows_missing_imports, "warn")),
        ("--broken-lists", switch(reasoner.allows_broken_lists, "warn")),
        ("--on-inconsistency", switch(reasoner.allows_inconsistency, "continue")),
    ];
    settings.map(|(what, value)| (what.to_owned(), value)).into()
}

/// Takes the broken lists out of the summary of the sketch, and tells whether there were any.
fn forget_broken_lists(summary: &mut Summary) -> bool {
    let lists = Vec::from_iter(summary.typed_gaps().iter().filter(|gap| gap.kind == GapKind::BrokenList).cloned());
    summary.warnings.retain(|text| !lists.iter().any(|gap| gap.text == *text));
    summary.retain_gaps(|gap| gap.kind != GapKind::BrokenList);
    if summary.is_complete() && summary.ruleset == Some(Ruleset::Owl2Rl) {
        summary.consistent.get_or_insert(true);
    }
    !lists.is_empty()
}

fn add_gap(summary: &mut Summary, gap: Gap) {
    if gap.kind.may_hide_a_clash() && summary.consistent == Some(true) {
        summary.consistent = None;
    }
    summary.add_gap(gap);
}

/// Adds the clashes, and the faults of what the assertions added to the schema.
fn add_checked(
    reasoner: &Reasoner,
    summary: &mut Summary,
    Checked { outcome, asserted }: &Checked,
    clash_count: usize,
    sketch: &Loaded,
) -> Result<(), Error> {
    let dictionary = &sketch.dataset.dictionary;
    if !outcome.clashes.is_empty() {
        summary.clashes = clash::of_rules(&outcome.clashes, dictionary, [asserted, &outcome.stated]);
    }
    if clash_count > 0 || !summary.clashes.is_empty() {
        summary.consistent = Some(false);
    }
    if clash_count == MOST_CLASHES {
        summary.warnings.push(format!("only {MOST_CLASHES} clashes were looked at"));
    }
    let mut findings = Findings::of_reading(reasoner, &[], &[], &[])?;
    findings.note_outcome(outcome, dictionary, &sketch.documents)?;
    for gap in findings.gaps.into_iter().chain(outcome.gaps.iter().map(|gap| Gap::new(gap.kind, gap.reason))) {
        add_gap(summary, gap);
    }
    Ok(())
}
