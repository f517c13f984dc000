//! The flags that commands share.

use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgAction, Args, ValueEnum};
use surnia::{Encoding, Input, Kind, Ontology, Reasoner, Rules, Ruleset, Summary, Syntax};

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// Files, folders, or - for standard input, read as one ontology. gzip and zstd are unpacked
    #[arg(value_name = "INPUT", help_heading = None, required_unless_present = "store")]
    pub inputs: Vec<PathBuf>,
    /// The folder of an oxigraph store
    #[arg(long, value_name = "DIR")]
    pub store: Option<PathBuf>,
    /// The syntax of every input, in place of detection: nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo or json
    #[arg(long, value_name = "SYNTAX", value_parser = syntax)]
    from: Option<Syntax>,
    /// The encoding of the files that have no byte order mark or XML declaration, such as windows-1252 or utf-16le
    #[arg(long, value_name = "LABEL", default_value = "UTF-8", value_parser = encoding)]
    pub encoding: Encoding,
    /// The base for relative IRIs, in place of each file's URL
    #[arg(long, value_name = "IRI", value_parser = base)]
    pub base: Option<String>,
    /// An XML catalog that maps imports to files. A catalog-v001.xml beside an input is used unasked
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// Fetches the imports that no file meets from the network
    #[arg(long)]
    fetch_imports: bool,
    /// Refuses input that would be repaired, and content that would be left out
    #[arg(long)]
    strict: bool,
    /// What to do about an owl:imports that nothing meets
    #[arg(long, value_name = "ACTION", default_value = "error")]
    missing_imports: Action,
    /// What to do about an axiom whose RDF list is cyclic or broken
    #[arg(long, value_name = "ACTION", default_value = "error")]
    broken_lists: Action,
}

#[derive(Args)]
#[command(next_help_heading = "Reasoning")]
pub struct Reasoning {
    /// The kinds of triple to infer, with commas: types, relations, values, same-as, classes, properties,
    /// annotations, different-from; or default (all but the last), or all. A store remembers the choice
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = kinds)]
    infer: Vec<Kinds>,
    /// Infers the plain closure under a W3C rule set: owl2-rl or rdfs. A store remembers the choice
    #[arg(long, value_name = "NAME", value_parser = ruleset, conflicts_with = "infer")]
    ruleset: Option<Ruleset>,
    /// Whether to go on with what the rules derive from an inconsistent ontology. The exit code is 1 in any case
    #[arg(long, value_name = "ACTION", default_value = "stop")]
    on_inconsistency: OnInconsistency,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
#[command(next_help_heading = "Reasoning")]
pub struct Choice {
    /// A file of Datalog rules, to be applied together with the axioms. It can be given again. A store remembers its rules
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Leaves out the rules that a store remembers. A command that writes to the store removes them
    #[arg(long, conflicts_with = "rules")]
    no_rules: bool,
    #[command(flatten)]
    pub engine: EngineChoice,
}

#[derive(Args)]
#[command(next_help_heading = "Reasoning")]
pub struct EngineChoice {
    /// The engine to use. One that is forced is sound, and says when it may be incomplete
    #[arg(long, default_value = "auto")]
    engine: Engine,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct Running {
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Ends with exit code 3 after this time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Ends with exit code 3 when the process holds more memory than this, such as 500M or 8GiB
    #[arg(long, global = true, value_name = "SIZE")]
    pub max_memory: Option<bytesize::ByteSize>,
    /// Ends with exit code 3 if the result may be incomplete
    #[arg(long, global = true)]
    pub require_complete: bool,
    /// Writes the summary to a file, as JSON
    #[arg(long, global = true, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Shows no progress and no summary. Errors stay, and so do warnings of a gap in the result
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Logs the phases with their times, the engines chosen and each fall-back. -vv adds detail
    #[arg(long, short, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Action {
    Error,
    Warn,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum OnInconsistency {
    Stop,
    Continue,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Engine {
    Auto,
    Rl,
    El,
    Tableau,
}

#[derive(Clone)]
struct Kinds(Vec<Kind>);

impl Reading {
    pub fn inputs(&self) -> Vec<Input> {
        let mut stdin = Some(io::stdin());
        let input = |path: &PathBuf| match path.to_str() {
            Some("-") => stdin.take().map(|stdin| Input::reader("standard input", stdin)),
            _ => Some(Input::path(path)),
        };
        self.inputs.iter().filter_map(input).collect()
    }

    /// The store, for a command that reads either that or inputs.
    pub fn sole_store(&self) -> Result<Option<&PathBuf>, Failure> {
        if self.store.is_some() && !self.inputs.is_empty() {
            let hint = "add the input to the store first, with `surnia materialize INPUT --store DIR`";
            return Err(Failure::new("this command reads inputs or a store, not both", Some(hint)));
        }
        Ok(self.store.as_ref())
    }

    pub fn load(&self, reasoner: &Reasoner) -> Result<Ontology, Failure> {
        match self.sole_store()? {
            None => Ok(reasoner.load(self.inputs())?),
            #[cfg(feature = "rocksdb")]
            Some(store) => Ok(reasoner.load_directory(store)?),
            #[cfg(not(feature = "rocksdb"))]
            Some(_) => Err(no_store_on_disk()),
        }
    }

    /// A further ontology, which is read as the inputs are, but for `--from`.
    pub fn load_other(&self, path: &Path, reasoner: Reasoner) -> Result<Ontology, Failure> {
        let input = match path.to_str() {
            Some("-") if self.inputs.iter().any(|input| input == path) => {
                return Err(Failure::new("standard input cannot be both the conclusion and an input", None));
            }
            Some("-") => Input::reader("standard input", io::stdin()),
            _ => Input::path(path),
        };
        // Whether it is refused for a missing declaration depends on the inputs, which may have that.
        Ok(self.configure_any(reasoner).load([input])?)
    }

    /// Makes what a syntax could not hold a gap in the result, or with `--strict` an error.
    pub fn note_left_out(&self, left_out: &[String], syntax: Syntax, summary: &mut Summary) -> Result<(), Failure> {
        const SHOWN: usize = 20;
        let Some(first) = left_out.first() else { return Ok(()) };
        let gap = format!("{syntax} cannot hold {} axiom(s) or triple(s)", left_out.len());
        if self.strict {
            return Err(Failure::new(
                format_args!("{gap}, first: {first}"),
                Some("choose another syntax, or leave out --strict"),
            ));
        }
        let more = if left_out.len() > SHOWN { "; --report lists them all" } else { "" };
        summary.add_gap(surnia::Gap::new(surnia::GapKind::LeftOut, format!("{gap}, which were left out{more}")));
        summary.warnings.extend(left_out.iter().take(SHOWN).map(|lost| format!("left out: {lost}")));
        summary.left_out = left_out.to_vec();
        Ok(())
    }

    pub fn configure(&self, reasoner: Reasoner) -> Reasoner {
        let mut reasoner = self.configure_any(reasoner);
        if let Some(syntax) = self.from {
            reasoner = reasoner.syntax(syntax);
        }
        reasoner.strict(self.strict)
    }

    fn configure_any(&self, mut reasoner: Reasoner) -> Reasoner {
        if let Some(base) = &self.base {
            reasoner = reasoner.base(base);
        }
        for catalog in &self.catalog {
            reasoner = reasoner.catalog(catalog);
        }
        reasoner
            .encoding(self.encoding)
            .fetch_imports(self.fetch_imports)
            .allow_missing_imports(self.missing_imports == Action::Warn)
            .allow_broken_lists(self.broken_lists == Action::Warn)
    }
}

impl Reasoning {
    pub fn configure(&self, mut reasoner: Reasoner, reading: &Reading) -> Result<Reasoner, Failure> {
        if !self.infer.is_empty() {
            reasoner = reasoner.infer(self.infer.iter().flat_map(|kinds| kinds.0.clone()));
        }
        if let Some(ruleset) = self.ruleset {
            reasoner = reasoner.ruleset(ruleset);
        }
        self.choice.configure(reasoner.allow_inconsistency(self.on_inconsistency == OnInconsistency::Continue), reading)
    }
}

impl Choice {
    pub fn configure(&self, mut reasoner: Reasoner, reading: &Reading) -> Result<Reasoner, Failure> {
        if let Some(engine) = self.engine.forced() {
            reasoner = reasoner.engine(engine);
        }
        // Without either flag, a store keeps its own rules.
        if self.rules.is_empty() && !self.no_rules {
            return Ok(reasoner);
        }
        Ok(reasoner.rules(Rules::read_with_encoding(&self.rules, reading.encoding)?))
    }
}

impl EngineChoice {
    pub fn forced(&self) -> Option<surnia::Engine> {
        match self.engine {
            Engine::Auto => None,
            Engine::Rl => Some(surnia::Engine::Rl),
            Engine::El => Some(surnia::Engine::El),
            Engine::Tableau => Some(surnia::Engine::Tableau),
        }
    }
}

#[cfg(not(feature = "rocksdb"))]
pub fn no_store_on_disk() -> Failure {
    Failure::new(
        "this build has no store on disk",
        Some("build Surnia with its default features, as `make build` does"),
    )
}

pub fn syntax(name: &str) -> Result<Syntax, &'static str> {
    Syntax::from_name(name).ok_or("the syntaxes are nt, nq, ttl, trig, rdf, jsonld, ofn, owx, omn, obo and json")
}

pub fn encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::from_label(label)
        .ok_or("the labels are those of the web, such as utf-8, utf-16le, latin1, windows-1251 or shift_jis")
}

fn base(iri: &str) -> Result<String, String> {
    let iri =
        surnia::oxigraph::model::NamedNode::new(iri).map_err(|error| format!("it is no absolute IRI: {error}"))?;
    Ok(iri.into_string())
}

pub fn ruleset(name: &str) -> Result<Ruleset, &'static str> {
    Ruleset::from_name(name).ok_or("the rule sets are owl2-rl and rdfs")
}

fn kinds(name: &str) -> Result<Kinds, &'static str> {
    match name.trim() {
        "default" => Ok(Kinds(Kind::DEFAULT.to_vec())),
        "all" => Ok(Kinds([Kind::DEFAULT, &[Kind::DifferentFrom]].concat())),
        name => Kind::from_name(name).map(|kind| Kinds(vec![kind])).ok_or(
            "the kinds are types, relations, values, same-as, classes, properties, annotations and different-from",
        ),
    }
}

pub fn most(text: &str) -> Result<NonZeroUsize, &'static str> {
    if text == "all" { Ok(NonZeroUsize::MAX) } else { text.parse().map_err(|_| "it must be a number from 1, or all") }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it must be a number of seconds above 0")
}
