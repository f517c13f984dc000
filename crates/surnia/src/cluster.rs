//! One process of a cluster run. It is here for the `surnia` command, and is no part of the library's promise.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Instant;

use surnia_cluster::{Evidence, Net, Omission, Part, Share};
use surnia_datalog::Rule;
use surnia_reasoner::incremental::Retention;
use surnia_reasoner::sketch::{Basis, Shortfall, obstacle_in_cluster};
use surnia_reasoner::{DIFFERENCES_CUT_SHORT, Goal, Outcome};
use surnia_syntax::{Loaded, ReadOptions};
use surnia_tables::{Dataset, Graph};

use crate::findings::Findings;
use crate::{Error, Fault, Gap, GapKind, Input, Kind, Progress, Reasoner, Ruleset, Summary, clash};
use surnia_reasoner::knowledge_base::CLASHES_SHOWN;

/// So many clashes are listed where a single process lists all.
const MOST_CLASHES: usize = 10_000;

const OUTSIDE_RL: &str = "the ontology is outside OWL 2 RL, and a cluster applies only the RL rules to the assertions, \
    so other entailments may be missing; `surnia profile` names the axioms";
const NOMINALS: &str = "the ontology has nominals, and a cluster finds the hierarchies without most assertions, so \
    subclasses and subproperties may be missing";
const ODD_CONCLUSION: &str = "a rule concludes an assertion outside OWL 2 RL, such as with a literal of another datatype, \
    and a cluster applies only the RL rules, so other entailments may be missing";
const SWRL: &str = "a cluster does not apply SWRL rules to the assertions";
const LONG_LIST: &str =
    "a cluster does not check the assertions against a list of over 1,000 disjoint classes or properties";

/// Reads this process's share of the inputs, and infers its share of the triples. The summary is that of the whole run.
/// The prefixes of the input come last.
pub fn materialize(
    reasoner: &Reasoner,
    net: &Net,
    inputs: Vec<Input>,
    keeps_graphs: bool,
) -> Result<(Share, Summary, BTreeMap<String, String>), Error> {
    let (started, goal) = (Instant::now(), reasoner.goal.clone().unwrap_or_default());
    net.agree(&settings(reasoner));
    // Most rules that do not fit can be refused before the input is read.
    own_rules(reasoner, &goal, &Dataset::default())?;
    reasoner.pool()?.run(|| {
        let progress = |bytes, total| reasoner.listener.tell(Progress::Reading { bytes, total });
        let (syntax, base) = (reasoner.syntax, reasoner.base.as_deref());
        let options = ReadOptions {
            syntax,
            encoding: reasoner.encoding,
            base,
            progress: Some(&progress),
            ..ReadOptions::default()
        };
        let read = Part::read(net, inputs, (options, &reasoner.imports), &surnia_reasoner::program(&goal), keeps_graphs);
        let (part, mut loaded, missing) = read.map_err(Error::Input)?;
        let (input_triples, load_time) = (part.count(net), started.elapsed());
        let finished =
            |summary| Summary { input_triples, load_time, reason_time: started.elapsed() - load_time, ..summary };

        // In a plain closure, an equality among the assertions can mend a list that forks. The sketch alone refuses none.
        let is_plain_closure = !matches!(goal, Goal::Entailed(_));
        let lenient = reasoner.clone().allow_broken_lists(reasoner.allows_broken_lists || is_plain_closure);
        let mut findings = Findings::of_reading(&lenient, &loaded.documents, &loaded.warnings, &missing)?;
        findings.sees_all = false;
        let (rules, mut basis) = (own_rules(reasoner, &goal, &loaded.dataset)?, None);
        let of_sketch = lenient.reason_and(&mut loaded, findings, &goal, started, Retention::Triples, |run| {
            basis = Some(Basis::new(run.factory, run.asserted, run.request, run.outcome, rules.clone()));
        });
        let mut summary = match of_sketch {
            Ok((_, summary)) => summary,
            Err(Error::Inconsistent(summary)) if summary.has_gap(GapKind::BrokenList) && !reasoner.allows_broken_lists => {
                let findings = Findings::of_reading(reasoner, &[], &[], &[])?;
                return Err(reasoner
                    .reason(&mut loaded, findings, &goal, started)
                    .err()
                    .unwrap_or(Error::Inconsistent(summary)));
            }
            Err(Error::Inconsistent(summary)) => return Err(Error::Inconsistent(Box::new(finished(*summary)))),
            Err(error) => return Err(error),
        };
        let has_broken_list = is_plain_closure && forget_broken_lists(&mut summary);
        let (sketch, dictionary) = (loaded.dataset.triples.clone(), &mut loaded.dataset.dictionary);
        let basis = basis.unwrap_or_else(|| Basis::of_ruleset(&goal, rules, &sketch));

        let goes_on = reasoner.allows_inconsistency;
        let mut saturated =
            part.saturate(net, &basis, dictionary, (if goes_on { MOST_CLASHES } else { CLASHES_SHOWN }, goes_on));
        if let Some(name) = saturated.confused {
            let cause = format!(
                "{} is a class or a property, and as an individual it is equal to another; a cluster cannot keep the two apart",
                dictionary.text(name)
            );
            return Err(Error::Input(Fault::new("the ontology", cause).with_hint("materialize it without --hosts")));
        }
        note_gaps(&mut summary, &basis, &saturated.omissions);
        let evidence = saturated.evidence(net, dictionary).or_else(|| has_broken_list.then(Evidence::default));
        note_evidence(reasoner, &mut summary, (&basis, &mut loaded), evidence)?;
        if summary.consistent == Some(false) && !goes_on {
            return Err(Error::Inconsistent(Box::new(finished(Summary { inferred_triples: 0, ..summary }))));
        }
        let share = saturated.into_share(net, &basis, &sketch, &loaded.dataset.dictionary);
        summary.inferred_triples = share.count(net);
        Ok((share, finished(summary), loaded.prefixes))
    })
}

/// The user's rules, if a cluster can run them all.
fn own_rules(reasoner: &Reasoner, goal: &Goal, sketch: &Dataset) -> Result<Vec<Rule>, Error> {
    let Some(rules) = &reasoner.rules else { return Ok(Vec::new()) };
    let hindrance = match goal {
        Goal::Entailed(kinds)
            if !kinds.is_superset(&[Kind::Types, Kind::Relations, Kind::Values, Kind::SameAs].into()) =>
        {
            Some("--infer lacks one of types, relations, values and same-as")
        }
        Goal::Closure(Ruleset::Rdfs) => Some("with --ruleset rdfs, it would not match literals by value"),
        _ => None,
    };
    for rule in rules.all() {
        let obstacle =
            obstacle_in_cluster(rule, &sketch.triples, &sketch.dictionary).map(|cause| format!("it {cause}"));
        if let Some(cause) = obstacle.as_deref().or(hindrance) {
            let hint =
                "a cluster runs rules of triples over your own classes and properties; run others without --hosts";
            return Err(Error::Input(
                rules.fault(rule, format!("a cluster cannot run this rule: {cause}")).with_hint(hint),
            ));
        }
    }
    Ok(rules.all().to_vec())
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

/// Makes the summary of the sketch speak of all assertions.
fn note_gaps(summary: &mut Summary, basis: &Basis, omissions: &[Omission]) {
    let of_basis = basis.shortfall.map(|shortfall| match shortfall {
        Shortfall::OutsideRl => Gap::new(GapKind::RulesOnly, OUTSIDE_RL),
        Shortfall::Nominals => Gap::new(GapKind::Hierarchies, NOMINALS),
        Shortfall::Swrl => Gap::new(GapKind::Axiom, SWRL),
    });
    let of_run = omissions.iter().map(|omission| match omission {
        Omission::Nominals => Gap::new(GapKind::Hierarchies, NOMINALS),
        Omission::LongList => Gap::new(GapKind::Axiom, LONG_LIST),
        Omission::OddConclusion => Gap::new(GapKind::RulesOnly, ODD_CONCLUSION),
        Omission::Differences => Gap::new(DIFFERENCES_CUT_SHORT.kind, DIFFERENCES_CUT_SHORT.reason),
    });
    of_basis.into_iter().chain(of_run).for_each(|gap| add_gap(summary, gap));
    summary.settled.iter_mut().for_each(|settled| settled.individuals = 0);
    summary.settled.retain(|settled| settled.classes + settled.questions > 0);
}

fn add_gap(summary: &mut Summary, gap: Gap) {
    if gap.kind.may_hide_a_clash() && summary.consistent == Some(true) {
        summary.consistent = None;
    }
    summary.add_gap(gap);
}

/// Lets the ordinary rule engine find the clashes again, and the faults of what the assertions added to the schema.
fn note_evidence(
    reasoner: &Reasoner,
    summary: &mut Summary,
    (basis, loaded): (&Basis, &mut Loaded),
    evidence: Option<Evidence>,
) -> Result<(), Error> {
    let mut outcome = Outcome::default();
    if let Some(Evidence { clashes, mut asserted, entailed }) = evidence {
        let (dictionary, goes_on) = (&mut loaded.dataset.dictionary, reasoner.allows_inconsistency);
        asserted.add(&loaded.dataset.triples);
        let mut check = |entailed| basis.check(dictionary, [&asserted, entailed], (!goes_on).then_some(CLASHES_SHOWN));
        // Asserted triples alone give the better story, if they are enough.
        let (nothing, all) = (Graph::default(), check(&entailed));
        let told = (clashes > 0).then(|| check(&nothing));
        let is_enough = |told: &Outcome| told.clashes.len() >= if goes_on { all.clashes.len() } else { 1 };
        let told = told.filter(is_enough);
        outcome = all;
        if let Some(told) = told {
            (outcome.clashes, outcome.stated) = (told.clashes, told.stated);
        }
        if !outcome.clashes.is_empty() {
            summary.clashes = clash::of_rules(&outcome.clashes, dictionary, [&asserted, &outcome.stated]);
        }
        if clashes > 0 || !summary.clashes.is_empty() {
            summary.consistent = Some(false);
        }
        summary
            .warnings
            .extend((clashes == MOST_CLASHES).then(|| format!("only {MOST_CLASHES} clashes were looked at")));
    }
    let mut findings = Findings::of_reading(reasoner, &[], &[], &[])?;
    findings.note_outcome(&outcome, &loaded.dataset.dictionary, &loaded.documents)?;
    findings.gaps.extend(outcome.gaps.iter().map(|gap| Gap::new(gap.kind, gap.reason)));
    findings.gaps.into_iter().for_each(|gap| add_gap(summary, gap));
    Ok(())
}
