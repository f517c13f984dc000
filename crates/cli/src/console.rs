//! Standard error: progress, warnings and the summary. A failure to write there changes nothing.

use std::io::{self, IsTerminal, Write};
use std::mem::{Discriminant, discriminant};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use surnia::{Engine, Progress, Settled, Summary};

use crate::watchdog;

/// So many open questions are shown.
const SHOWN: usize = 5;

static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

/// A text with its control characters escaped, so that input cannot steer the terminal.
pub fn harmless(text: &str) -> String {
    let is_steering =
        |char: char| char.is_control() || matches!(char, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for char in text.chars() {
        if is_steering(char) { shown.extend(char.escape_default()) } else { shown.push(char) }
    }
    shown
}

fn line(text: &str) {
    end_progress();
    log(text);
}

/// Writes a line above the progress bar, which stays.
pub fn log(text: &str) {
    let line = harmless(text) + "\n";
    let _ = BAR.suspend(|| io::stderr().write_all(line.as_bytes()));
}

pub fn say(label: &str, text: &str) {
    line(&format!("{label}: {text}"));
}

pub fn clashes(summary: &Summary) {
    for clash in &summary.clashes {
        format!("clash by {clash}").lines().for_each(line);
    }
    if summary.clashes.is_empty() && summary.ruleset.is_some() {
        say("note", "the store is marked inconsistent; `surnia materialize --store DIR` shows the clashes");
    }
}

pub fn summary(summary: &Summary) {
    let asserted = HumanCount(summary.input_triples);
    let inferred = HumanCount(summary.inferred_triples);
    let [load, reason, write] =
        [summary.load_time, summary.reason_time, summary.write_time].map(|time| time.as_secs_f64());
    let times = format!("(load {load:.2} s, reason {reason:.2} s, write {write:.2} s)");
    match summary.ruleset {
        Some(_) => line(&format!("{asserted} triples asserted, {inferred} inferred {times}")),
        None => line(&format!("done {times}")),
    }
    if summary.is_complete() && !summary.engines.is_empty() {
        let source = match (summary.ruleset, &summary.engines[..]) {
            (Some(rules), [Engine::Rl]) => format!("the {} rules give", rules.name()),
            (_, [only]) => format!("the engine {} gives", only.name()),
            (_, all) => format!("the engines {} give", Vec::from_iter(all.iter().map(|it| it.name())).join(", ")),
        };
        say("complete", &format!("{source} all that was asked for"));
    }
    incompleteness(summary);
    if summary.settled.len() > 1 || summary.settled.iter().any(|share| share.engine == Engine::Tableau) {
        say("settled", &Vec::from_iter(summary.settled.iter().map(share)).join("; "));
    }
}

/// Says why the result may be incomplete, if it may. The warnings have been shown.
pub fn incompleteness(summary: &Summary) {
    if summary.is_complete() {
        return;
    }
    let (warned, others): (Vec<&str>, Vec<&str>) =
        summary.gaps.iter().map(String::as_str).partition(|gap| summary.warnings.iter().any(|warning| warning == gap));
    let reference = if warned.is_empty() { &[][..] } else { &["see the warnings"] };
    say("may be incomplete", &[&others, reference].concat().join("; "));
}

fn counted(count: u64, [one, many]: [&str; 2]) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { many })
}

fn share(Settled { engine, method, classes, individuals, questions, .. }: &Settled) -> String {
    let nouns = [["class", "classes"], ["individual", "individuals"], ["question", "questions"]];
    let counts = [*classes, *individuals, *questions].into_iter().zip(nouns).filter(|(count, _)| *count > 0);
    let counts: Vec<String> = counts.map(|(count, noun)| counted(count, noun)).collect();
    format!("{} by {} {method}", counts.join(" and "), engine.name())
}

pub fn open_questions(summary: &Summary) {
    let cause = watchdog::overrun().unwrap_or("a budget ran out");
    let open = &summary.open_questions;
    let count = counted(open.len() as u64, ["question is", "questions are"]);
    say("unknown", &format!("{cause}. The result is sound, but {count} open"));
    for question in open.iter().take(SHOWN) {
        line(&format!("  {question}"));
    }
    if open.len() > SHOWN {
        line(&format!("  and {} more; --report lists them", HumanCount((open.len() - SHOWN) as u64)));
    }
}

/// A listener that draws a progress bar, if standard error is a terminal.
pub fn progress_bar() -> Option<impl Fn(Progress) + Send + Sync> {
    if !io::stderr().is_terminal() {
        return None;
    }
    BAR.set_draw_target(ProgressDrawTarget::stderr());
    let phase = Mutex::<Option<Discriminant<Progress>>>::default();
    Some(move |progress: Progress| {
        let (template, done, total) = match progress {
            Progress::Reading { bytes, total: total @ Some(_), .. } => {
                ("reading   {wide_bar} {bytes} of {total_bytes}", bytes, total)
            }
            Progress::Reading { bytes, .. } => ("reading   {spinner} {bytes}", bytes, None),
            Progress::Reasoning { facts, .. } => ("reasoning {spinner} {human_pos} facts", facts, None),
            Progress::Classifying { done, total, .. } => {
                BAR.set_message(HumanCount(total.saturating_sub(done)).to_string());
                ("reasoning {wide_bar} {msg} steps left", done, Some(total))
            }
            Progress::Writing { triples, total, .. } => {
                ("writing   {wide_bar} {human_pos} of {human_len} triples", triples, Some(total))
            }
            _ => return,
        };
        let mut phase = phase.lock().unwrap_or_else(PoisonError::into_inner);
        if phase.replace(discriminant(&progress)) != Some(discriminant(&progress)) && !BAR.is_finished() {
            BAR.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
            BAR.enable_steady_tick(Duration::from_millis(100));
        }
        BAR.set_length(total.unwrap_or(u64::MAX));
        BAR.set_position(done);
    })
}

/// Removes the progress bar for good.
pub fn end_progress() {
    if !BAR.is_finished() {
        BAR.finish_and_clear();
    }
}
