//! `extract` and `materialize`, which work on some terms.

use std::path::PathBuf;

use clap::ValueEnum;
use surnia_robot::{ImportClosure, Individuals, Locality};

use super::common::{Truth, truth};
use super::files::{Input, Outputs};
use super::reasoning::Choice;
use super::{State, Stop};

#[derive(clap::Args)]
struct Terms {
    /// An IRI or a prefixed name
    #[arg(long, short, value_name = "NAME")]
    term: Vec<String>,
    /// A file with one on each line, and comments after #
    #[arg(long, short = 'T', value_name = "FILE")]
    term_file: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub struct Extract {
    #[command(flatten)]
    input: Input,
    /// BOT keeps what is above the terms, TOP what is below them, and STAR what is between them
    #[arg(long, short, value_parser = method, default_value = "STAR")]
    method: Locality,
    #[command(flatten)]
    terms: Terms,
    /// Whether it is no failure that the ontology has none of the terms
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    force: Truth,
    /// Whether the axioms of the imports take part
    #[arg(long, short = 'M', value_name = "WHICH", ignore_case = true, default_value = "include")]
    imports: Imports,
    /// Which individuals the module has: include, minimal, definitions or exclude
    #[arg(long, short = 'n', value_name = "WHICH", value_parser = individuals, default_value = "include")]
    individuals: Individuals,
    /// The module's ontology IRI [default: that of the input]
    #[arg(long, short = 'O', value_name = "IRI")]
    output_iri: Option<String>,
    /// Whether the module gets the ontology annotations of the input
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    copy_ontology_annotations: Truth,
    /// Whether each entity gets rdfs:isDefinedBy with the ontology that its IRI suggests
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    annotate_with_source: Truth,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Imports {
    Include,
    Exclude,
}

#[derive(clap::Args)]
pub struct Materialize {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    terms: Terms,
    /// Whether the result has the new axioms only
    #[arg(long, short = 'n', value_name = "BOOL", value_parser = truth, default_value = "false")]
    pub(super) create_new_ontology: Truth,
    /// Whether they get the annotation is_inferred
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    annotate_inferred_axioms: Truth,
    /// Whether subclass axioms between named classes are removed as in reason
    #[arg(long, short = 's', value_name = "BOOL", value_parser = truth, default_value = "false")]
    remove_redundant_subclass_axioms: Truth,
    #[command(flatten)]
    outputs: Outputs,
}

impl Terms {
    /// None if neither flag is given.
    fn iris(&self, state: &State<'_>) -> Result<Option<Vec<String>>, Stop> {
        let is_given = !self.term.is_empty() || !self.term_file.is_empty();
        is_given.then(|| state.common.terms(&self.term, &self.term_file)).transpose()
    }
}

impl Extract {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let Some(terms) = self.terms.iris(state)?.or(self.force.then(Vec::new)) else {
            return Err(Stop::usage("extract needs --term or --term-file", None));
        };
        let options = surnia_robot::Extract {
            locality: self.method,
            terms,
            is_forced: self.force,
            includes_imports: self.imports == Imports::Include,
            individuals: self.individuals,
            iri: state.common.terms(self.output_iri.as_slice(), &[])?.pop(),
            copies_annotations: self.copy_ontology_annotations,
            marks_sources: self.annotate_with_source,
        };
        state.saving(&self.outputs, |state| {
            let whole = state.input(&self.input)?;
            Ok(state.session.extract(&whole, &options)?)
        })
    }
}

impl Materialize {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let options = surnia_robot::Materialize {
            reasoner: self.choice.reasoner(),
            terms: self.terms.iris(state)?,
            is_new_ontology: self.create_new_ontology,
            marks_inferences: self.annotate_inferred_axioms,
            removes_redundant: self.remove_redundant_subclass_axioms,
        };
        state.changing(&self.input, &self.outputs, |state, closure| Ok(state.session.materialize(closure, &options)?))
    }
}

fn method(word: &str) -> Result<Locality, &'static str> {
    match &*word.trim().to_ascii_uppercase() {
        "BOT" => Ok(Locality::Bottom),
        "TOP" => Ok(Locality::Top),
        "STAR" => Ok(Locality::Star),
        "MIREOT" | "SUBSET" => Err("this method of ROBOT is not supported; BOT, TOP and STAR are"),
        _ => Err("it must be BOT, TOP or STAR"),
    }
}

fn individuals(word: &str) -> Result<Individuals, &'static str> {
    match &*word.to_ascii_lowercase() {
        "include" => Ok(Individuals::Included),
        "minimal" => Ok(Individuals::Minimal),
        "definitions" => Ok(Individuals::InDefinitions),
        "exclude" => Ok(Individuals::Excluded),
        _ => Err("it must be include, minimal, definitions or exclude"),
    }
}
