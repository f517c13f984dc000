//! `surnia robot`: a chain of ROBOT's commands, each of which hands its ontology to the next.

mod chain;
mod common;
mod editing;
mod explain;
mod files;
mod reasoning;
mod sparql;
mod terms;
mod validate;

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::time::Instant;

use clap::Subcommand;
use surnia::{Query, Summary};
use surnia_robot::{Error, ImportClosure, Log, Session};

use self::chain::Chain;
pub use self::chain::with_steps;
use self::common::Common;
use crate::console;
use crate::failure::{Exit, Failure};
use crate::overwrite::{self, Holds};
use crate::run::Run;

#[derive(clap::Args)]
#[command(after_help = chain::overview(), arg_required_else_help = true)]
pub struct Arguments {
    /// Flags for all commands, and then each command with its own flags
    #[arg(value_name = "COMMAND", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

#[derive(Subcommand)]
enum Step {
    /// Merges ontologies and their imports into one
    Merge(editing::Merge),
    /// Writes the ontology in another format
    Convert(files::Convert),
    /// Checks the ontology, and asserts what it entails
    Reason(reasoning::Reason),
    /// Adds the subclass axioms that definitions imply
    Relax(reasoning::Relax),
    /// Removes redundant subclass axioms
    Reduce(reasoning::Reduce),
    /// Asserts the existential restrictions that classes are directly below
    Materialize(terms::Materialize),
    /// Shows why an axiom is entailed, a class is unsatisfiable or the ontology is inconsistent
    Explain(explain::Explain),
    /// Keeps the module for some terms
    Extract(terms::Extract),
    /// Sets the IRIs and the annotations of the ontology
    Annotate(editing::Annotate),
    /// Checks that the ontology is in a profile of OWL 2
    ValidateProfile(validate::ValidateProfile),
    /// Runs SPARQL queries or updates on the asserted triples
    Query(sparql::Query),
    /// Fails if a SPARQL query finds anything
    Verify(sparql::Verify),
}

/// Why a chain ends early.
enum Stop {
    Refused(Failure),
    /// The ontology fails a check, and the lines say how.
    Failed(Vec<(&'static str, String)>),
}

/// What a command works with.
struct State<'a> {
    session: &'a mut Session,
    /// What the command before it left.
    chained: &'a mut Option<ImportClosure>,
    common: &'a Common,
    run: &'a Run,
    /// What its ontology holds of the inputs.
    holds: Holds,
}

impl Arguments {
    /// Puts the flags of every Surnia command in front of a whole command line, and reads `help` as `--help`.
    pub fn rearrange(&self, line: &mut Vec<OsString>) {
        if self.words.first().is_some_and(|word| word == "help") {
            line.remove(line.len() - self.words.len());
            line.push("--help".into());
        }
        line.splice(1..1, Chain::split(&self.words).map(|chain| chain.running).unwrap_or_default());
    }
}

pub fn run(arguments: &Arguments, run: Run) -> Result<Exit, Failure> {
    let chain = Chain::split(&arguments.words)?;
    chain.inputs().into_iter().try_for_each(overwrite::note_planned)?;
    let steps = chain.parse();
    let started = Instant::now();
    let threads = run.options().threads.map_or(0, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    pool.map_err(|error| surnia::Error::Threads(error.to_string()))?;
    // The process ends soon after, which frees the memory faster than dropping these.
    let mut session = ManuallyDrop::new(Session::default());
    let mut chained = ManuallyDrop::new(None);
    let mut work = || {
        steps.iter().try_for_each(|(name, step, common)| {
            let _span = tracing::info_span!("step", name).entered();
            session.set_engine(common.choice.forced());
            let holds = step.holds();
            let done = step.run(&mut State { session: &mut session, chained: &mut chained, common, run: &run, holds });
            overwrite::end_step(holds, run.options().report.as_deref());
            for note in session.log.notes.drain(..) {
                if !run.options().quiet {
                    console::say("note", &note);
                }
            }
            done
        })
    };
    let has_queries = steps.iter().any(|(_, step, _)| matches!(step, Step::Query(_) | Step::Verify(_)));
    let outcome = if has_queries {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(Query::STACK_BYTES).spawn_scoped(scope, work);
            let thread = thread.map_err(|error| Failure::from(surnia::Error::Threads(error.to_string())))?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    } else {
        work()
    };
    let summary = summary(std::mem::take(&mut session.log), started);
    match outcome {
        Ok(()) => run.finish(Ok((summary, None))),
        Err(Stop::Refused(failure)) => Err(failure),
        Err(Stop::Failed(lines)) => {
            let output = run.output(None)?;
            let exit = run.answer(Ok((Some(false), summary, output)));
            for (label, text) in &lines {
                console::say(label, text);
            }
            exit
        }
    }
}

fn summary(log: Log, started: Instant) -> Summary {
    let mut summary = Summary::default();
    summary.warnings = log.warnings;
    summary.consistent = log.is_consistent;
    for (kind, text) in log.gaps {
        summary.add_gap(surnia::Gap::new(kind, text));
    }
    summary.engines = log.engines.into_iter().collect();
    summary.tableau_tests = log.tests;
    summary.load_time = log.load_time;
    summary.reason_time = log.reason_time;
    summary.write_time = started.elapsed().saturating_sub(log.load_time + log.reason_time);
    summary
}

impl Step {
    fn holds(&self) -> Holds {
        match self {
            Self::Explain(_) | Self::Extract(_) => Holds::Excerpt,
            Self::Reason(step) if step.creates_ontology() => Holds::Excerpt,
            Self::Materialize(step) if step.create_new_ontology => Holds::Excerpt,
            _ => Holds::Edit,
        }
    }

    fn run(&self, state: &mut State<'_>) -> Result<(), Stop> {
        let closure = match self {
            Self::Merge(step) => step.run(state),
            Self::Convert(step) => step.run(state),
            Self::Reason(step) => step.run(state),
            Self::Relax(step) => step.run(state),
            Self::Reduce(step) => step.run(state),
            Self::Materialize(step) => step.run(state),
            Self::Explain(step) => step.run(state),
            Self::Extract(step) => step.run(state),
            Self::Annotate(step) => step.run(state),
            Self::ValidateProfile(step) => step.run(state),
            Self::Query(step) => step.run(state),
            Self::Verify(step) => step.run(state),
        };
        *state.chained = Some(closure?);
        Ok(())
    }
}

impl Stop {
    fn usage(message: impl std::fmt::Display, hint: Option<&str>) -> Self {
        Self::Refused(Failure::new(message, hint))
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Refused(failure)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused { message, hint } => Self::usage(message, hint.as_deref()),
            Error::Failed { message, culprits, hint } => {
                let hint = hint.map(|hint| ("hint", hint.to_owned()));
                Self::Failed([("error", message)].into_iter().chain(culprits).chain(hint).collect())
            }
        }
    }
}
