//! What comes before and after every command: budgets, the report, the summary and the exit code.

use std::mem::ManuallyDrop;
use std::path::Path;

use surnia::{Gap, GapKind, Ontology, Reasoner, Summary};

use crate::failure::{Exit, Failure};
use crate::options::{Choice, Reading, Reasoning, Running};
use crate::output::Output;
use crate::overwrite::{self, Holds};
use crate::question::Answered;
use crate::watchdog::{self, Budgets};
use crate::{console, report};

pub struct Run {
    options: Running,
    report: Option<Output>,
    /// What the report has besides the summary.
    additions: Vec<(&'static str, serde_json::Value)>,
}

/// What a command has done. Its file, if it writes one, is not in place yet.
pub type Outcome = Result<(Summary, Option<Output>), Failure>;

impl Run {
    pub fn start(options: Running) -> Result<Self, Failure> {
        let path = options.report.clone();
        if let Some(path) = &path {
            overwrite::note_output(path, Holds::Nothing)?;
        }
        let report_overrun = move |overrun: &str| {
            let mut summary = Summary::default();
            summary.add_gap(Gap::new(GapKind::GivenUp, overrun));
            // Standard output may be in the middle of the result.
            if let Some(Ok(mut output)) =
                path.filter(|path| path != Path::new("-")).map(|path| Output::open(Some(&path)))
            {
                let _ = report::write(&mut output, &summary, &[]).and_then(|()| output.commit());
            }
        };
        watchdog::start(Budgets { time: options.timeout, memory: options.max_memory }, report_overrun)
            .map_err(|error| Failure::new(format_args!("the threads cannot be started: {error}"), None))?;
        let report = options.report.as_deref().map(|path| Output::open(Some(path))).transpose()?;
        Ok(Self { options, report, additions: Vec::new() })
    }

    pub fn options(&self) -> &Running {
        &self.options
    }

    /// A reasoner that only knows its threads, and the files that it must not read.
    pub fn bare_reader(&self) -> Reasoner {
        Reasoner::new().threads(self.threads()).check_files(overwrite::note_read)
    }

    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.options.threads.map_or_else(cores, usize::from)
    }

    #[cfg(feature = "cluster")]
    pub fn add_to_report(&mut self, key: &'static str, value: serde_json::Value) {
        self.additions.push((key, value));
    }

    /// A reasoner with the options for reading.
    pub fn reader(&self, reading: &Reading) -> Reasoner {
        let mut reasoner = self.bare_reader();
        if self.options.timeout.is_some() || self.options.max_memory.is_some() {
            reasoner = reasoner.give_up_when(watchdog::is_over);
        }
        if !self.options.quiet
            && let Some(bar) = console::progress_bar()
        {
            reasoner = reasoner.on_progress(bar);
        }
        reading.configure(reasoner)
    }

    pub fn reasoner(&self, reading: &Reading, reasoning: &Reasoning) -> Result<Reasoner, Failure> {
        reasoning.configure(self.reader(reading), reading)
    }

    /// The input as axioms. The process ends soon after, which frees the memory faster than dropping them.
    pub fn ontology(&self, reading: &Reading, choice: &Choice) -> Result<ManuallyDrop<Ontology>, Failure> {
        reading.load(&choice.configure(self.reader(reading), reading)?).map(ManuallyDrop::new)
    }

    /// Opens the output for a result that must not replace an input.
    pub fn output(&self, path: Option<&Path>) -> Result<Output, Failure> {
        self.output_holding(path, Holds::Nothing)
    }

    pub fn output_holding(&self, path: Option<&Path>, holds: Holds) -> Result<Output, Failure> {
        if path.is_some() && path == self.options.report.as_deref() && path != Some(Path::new("/dev/null")) {
            return Err(Failure::new("-o and --report name the same file", None));
        }
        if let Some(path) = path {
            overwrite::note_output(path, holds)?;
        }
        Output::open(path)
    }

    pub fn finish(mut self, outcome: Outcome) -> Result<Exit, Failure> {
        watchdog::dismiss();
        let (summary, output) = match outcome {
            Err(Failure::Inconsistent(summary)) => {
                self.conclude(&summary, None)?;
                return Err(Failure::Inconsistent(summary));
            }
            outcome => outcome?,
        };
        self.conclude(&summary, output)?;
        self.sum_up(&summary);
        if summary.consistent == Some(false) {
            console::say("error", "the ontology is inconsistent; the result is what the rules derive from it");
            console::clashes(&summary);
            return Ok(Exit::No);
        }
        if !summary.open_questions.is_empty() {
            console::open_questions(&summary);
            return Ok(Exit::Unknown);
        }
        if self.options.require_complete && !summary.is_complete() {
            console::say(
                "unknown",
                &format!("the result is sound, but may be incomplete: {}", summary.gaps.join("; ")),
            );
            return Ok(Exit::Unknown);
        }
        Ok(Exit::Done)
    }

    /// Ends a command that answers yes, no or neither.
    pub fn answer(mut self, outcome: Answered<impl Into<Option<Output>>>) -> Result<Exit, Failure> {
        watchdog::dismiss();
        let (answer, summary, output) = outcome?;
        self.conclude(&summary, output.into())?;
        self.sum_up(&summary);
        if !summary.clashes.is_empty() {
            console::clashes(&summary);
        }
        let is_cut_short = !summary.open_questions.is_empty() && !summary.is_complete();
        if is_cut_short {
            console::open_questions(&summary);
        }
        Ok(match answer {
            Some(true) if is_cut_short => Exit::Unknown,
            Some(true) if self.options.require_complete && !summary.is_complete() => Exit::Unknown,
            Some(true) => Exit::Done,
            Some(false) => Exit::No,
            None => Exit::Unknown,
        })
    }

    /// Even a quiet run says that its result may be incomplete.
    fn sum_up(&self, summary: &Summary) {
        if self.options.quiet {
            console::incompleteness(summary);
        } else {
            console::summary(summary);
        }
    }

    /// Puts the files in place, once all are written.
    fn conclude(&mut self, summary: &Summary, output: Option<Output>) -> Result<(), Failure> {
        console::end_progress();
        let is_shown = |warning: &&String| !self.options.quiet || summary.gaps.contains(warning);
        for warning in summary.warnings.iter().filter(is_shown) {
            console::say("warning", warning);
        }
        if let Some(output) = &mut self.report {
            report::write(output, summary, &self.additions)?;
        }
        output.into_iter().chain(self.report.take()).try_for_each(Output::commit)
    }
}
