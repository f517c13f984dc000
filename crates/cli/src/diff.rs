//! `surnia diff`.

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::{Value, json};
use surnia::{Changes, Diff, Entity, Error, Extent, Summary, Unsatisfiable};

use crate::failure::{Exit, Failure};
use crate::markdown::{code, link};
use crate::options::{self, Choice, Reading};
use crate::question::{self, Answered};
use crate::run::Run;
use crate::{output, watchdog};

#[derive(clap::Args)]
#[command(override_usage = "surnia diff [OPTIONS] <OLD> <NEW>")]
#[command(mut_arg("inputs", |it| it.value_name("OLD NEW").help("Two files or folders, each read with its imports. One may be -")))]
#[command(mut_arg("store", |it| it.hide(true)))]
pub struct Arguments {
    /// Lists every subsumption that changed, and not only those from which the others follow
    #[arg(long)]
    indirect: bool,
    /// The most lines in each list of the Markdown, or all
    #[arg(long, value_name = "N", default_value = "50", value_parser = options::most)]
    max: NonZeroUsize,
    /// Ends with exit code 1 if the change made a class or a property unsatisfiable
    #[arg(long)]
    coherent: bool,
    /// The file for the result [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form of the result [default: json for a file that ends in .json, else markdown]
    #[arg(long, value_name = "FORM")]
    to: Option<Form>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    choice: Choice,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    #[value(alias = "md")]
    Markdown,
    Json,
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let outcome = compare(arguments, &run);
    run.answer(outcome)
}

fn compare(arguments: &Arguments, run: &Run) -> Answered {
    let Arguments { reading, choice, .. } = arguments;

    let hint = "give the old and the new ontology, each as one file or folder, and standard input once at most";
    let [old, new] = match <[_; 2]>::try_from(reading.inputs()) {
        Ok(inputs) if reading.store.is_none() && reading.inputs.len() == 2 => inputs,
        _ => return Err(Failure::new("diff compares two inputs", Some(hint))),
    };
    let mut output = run.output(arguments.output.as_deref())?;
    let reasoner = choice.configure(run.reader(reading), reading)?;
    let mut old = ManuallyDrop::new(reasoner.load([old])?);
    let mut new = ManuallyDrop::new(reasoner.load([new])?);
    let diff = old.diff(&mut new, if arguments.indirect { Extent::Indirect } else { Extent::Direct });

    let extension = arguments.output.as_deref().and_then(output::extension);
    if arguments.to.map_or(extension.as_deref() == Some("json"), |form| form == Form::Json) {
        watchdog::dismiss();
        output.write(|out| writeln!(out, "{:#}", json(&diff)).map_err(Error::Output))?;
    } else {
        question::write(markdown(&diff, arguments.max.get()), &mut output)?;
    }
    let is_refused = diff.new.consistent == Some(false) || arguments.coherent && !diff.unsatisfiable.is_empty();
    let is_open = arguments.coherent && !if is_refused { diff.old.is_complete() } else { diff.new.is_complete() };
    let answer = if is_open && diff.new.consistent != Some(false) { None } else { Some(!is_refused) };
    Ok((answer, joined(diff.old, diff.new), output))
}

/// The summary of the new ontology, with the work on the old one.
fn joined(old: Summary, mut new: Summary) -> Summary {
    let marked = |texts: Vec<String>| texts.into_iter().map(|text| format!("in the old ontology: {text}"));
    let gaps = old.typed_gaps().to_vec();
    new.warnings.extend(marked(old.warnings));
    for gap in gaps {
        new.add_gap(surnia::Gap::new(gap.kind, format!("in the old ontology: {gap}")));
    }
    new.open_questions.extend(marked(old.open_questions));
    new.engines = Vec::from_iter(std::collections::BTreeSet::from_iter(new.engines.into_iter().chain(old.engines)));
    new.tableau_tests += old.tableau_tests;
    new.load_time += old.load_time;
    new.reason_time += old.reason_time;
    new
}

fn markdown(diff: &Diff, most: usize) -> Vec<String> {
    let Diff { classes, properties, unsatisfiable, old, new, .. } = diff;
    let mut lines = vec!["## Changes in what is entailed".to_owned()];
    let mut say = |text: String| lines.extend([String::new(), text]);
    let caveats = [("old", old, "new may have held before"), ("new", new, "gone may still hold")];
    for (name, summary, caveat) in caveats.into_iter().filter(|it| !it.1.is_complete()) {
        let gap = code(&summary.gaps[0]);
        say(format!("**The result for the {name} ontology may be incomplete**, so what is listed as {caveat}: {gap}"));
    }
    let why = "`surnia explain --inconsistency` tells why";
    match [old, new].map(|summary| summary.consistent == Some(false)) {
        [true, true] => say(format!("**Both ontologies are inconsistent.** {why}.")),
        [false, true] => say(format!("**The new ontology is inconsistent.** {why}.")),
        [true, false] => {
            say("**The old ontology is inconsistent**, so there is nothing to compare the new one with.".into());
        }
        [false, false] => {
            let empty = |it: &Unsatisfiable| {
                let cause = it.needs.as_ref().map_or("root".to_owned(), |other| format!("needs {}", code(other)));
                format!("{} {} ({cause})", code(&it.name), link(it.iri.as_str()))
            };
            let mut lists = vec![("Made unsatisfiable".to_owned(), Vec::from_iter(unsatisfiable.iter().map(empty)))];
            lists.extend(lists_of(classes, ["Classes", "Subsumptions", "SubClassOf"]));
            lists.extend(lists_of(properties, ["Properties", "Subproperties", "SubPropertyOf"]));
            lists.retain(|(_, items)| !items.is_empty());
            if lists.is_empty() {
                say("No change was found in the hierarchies.".to_owned());
            }
            for (title, items) in lists {
                lines.extend([String::new(), format!("### {title} ({})", items.len()), String::new()]);
                lines.extend(items.iter().take(most).map(|item| format!("- {item}")));
                if items.len() > most {
                    lines.push(format!("- and {} more", items.len() - most));
                }
            }
        }
    }
    lines
}

fn lists_of(changes: &Changes, [entities, inclusions, keyword]: [&str; 3]) -> [(String, Vec<String>); 5] {
    let named = |all: &[Entity]| all.iter().map(|it| format!("{} {}", code(&it.name), link(it.iri.as_str()))).collect();
    let pairs = |all: &[[Entity; 2]]| {
        all.iter().map(|[a, b]| format!("{} {keyword} {}", code(&a.name), code(&b.name))).collect()
    };
    [
        (format!("{entities} made satisfiable"), named(&changes.mended)),
        (format!("{inclusions} lost"), pairs(&changes.lost)),
        (format!("{inclusions} gained"), pairs(&changes.gained)),
        (format!("{entities} removed"), named(&changes.removed)),
        (format!("{entities} added"), named(&changes.added)),
    ]
}

fn json(Diff { classes, properties, unsatisfiable, old, new, .. }: &Diff) -> Value {
    let entity = |it: &Entity| json!({ "name": it.name, "iri": it.iri.as_str() });
    let named = |all: &[Entity]| Value::from_iter(all.iter().map(entity));
    let pairs = |all: &[[Entity; 2]]| {
        Value::from_iter(all.iter().map(|[a, b]| json!({ "sub": entity(a), "super": entity(b) })))
    };
    let changes = |Changes { gained, lost, mended, added, removed, .. }: &Changes| json!({ "gained": pairs(gained), "lost": pairs(lost), "mended": named(mended), "added": named(added), "removed": named(removed) });
    let empty =
        |it: &Unsatisfiable| json!({ "name": it.name, "iri": it.iri.as_str(), "kind": it.kind, "needs": it.needs });
    let state = |summary: &Summary| json!({ "consistent": summary.consistent, "gaps": summary.gaps });
    json!({
        "old": state(old),
        "new": state(new),
        "unsatisfiable": Value::from_iter(unsatisfiable.iter().map(empty)),
        "classes": changes(classes),
        "properties": changes(properties),
    })
}
