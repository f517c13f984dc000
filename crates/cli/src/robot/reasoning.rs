//! `reason`, `relax` and `reduce`.

use std::path::PathBuf;

use clap::ValueEnum;
use surnia::Extent;
use surnia_robot::{Destination, Equivalences, Generator, ImportClosure, Obo, Reasoner, Tautologies};

use super::common::{Truth, truth};
use super::files::{Input, Outputs};
use super::{State, Stop};
use crate::overwrite::Holds;

#[derive(clap::Args)]
pub struct Choice {
    /// structural takes told axioms only. Every other name gives Surnia's complete answer
    #[arg(long = "reasoner", short = 'r', value_name = "NAME", ignore_case = true, default_value = "elk")]
    name: Name,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    Elk,
    Hermit,
    Jfact,
    Whelk,
    Emr,
    Structural,
}

#[derive(clap::Args)]
pub struct Reason {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    choice: Choice,
    /// The kinds of axiom to infer, with spaces between them
    #[arg(long, short = 'A', value_name = "KINDS", value_parser = generators, default_value = "SubClass")]
    axiom_generators: Vec<Generators>,
    /// Whether indirect superclasses, types and object superproperties are inferred too
    #[arg(long, short = 'd', value_name = "BOOL", value_parser = truth, default_value = "false")]
    include_indirect: Truth,
    /// Which equivalences between named classes are no failure: all, asserted-only or none
    #[arg(long, short, value_name = "WHICH", value_parser = equivalences, default_value = "all")]
    equivalent_classes_allowed: Equivalences,
    /// Which tautologies are left out: false, structural or all
    #[arg(long, short = 't', value_name = "WHICH", value_parser = tautologies, default_value = "false")]
    exclude_tautologies: Tautologies,
    /// Whether subclass axioms without annotations are removed if they are not direct
    #[arg(long, short = 's', value_name = "BOOL", value_parser = truth, default_value = "true")]
    remove_redundant_subclass_axioms: Truth,
    /// Axioms with annotations stay whatever this says, as in ROBOT
    #[arg(long, short, value_name = "BOOL", value_parser = truth)]
    preserve_annotated_axioms: Option<Truth>,
    /// Whether the result has the inferred axioms only
    #[arg(long, short = 'n', value_name = "BOOL", value_parser = truth, default_value = "false")]
    create_new_ontology: Truth,
    /// Whether it has only those and the annotation assertions
    #[arg(long, short = 'm', value_name = "BOOL", value_parser = truth, default_value = "false")]
    create_new_ontology_with_annotations: Truth,
    /// Whether inferred axioms get the annotation is_inferred
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    annotate_inferred_axioms: Truth,
    /// Whether what the ontology or an import has already is left out, and what mentions owl:Thing
    #[arg(long, short = 'x', value_name = "BOOL", value_parser = truth, default_value = "false")]
    exclude_duplicate_axioms: Truth,
    /// Whether an axiom is left out if the ontology itself declares none of its classes
    #[arg(long, short = 'X', value_name = "BOOL", value_parser = truth, default_value = "false")]
    exclude_external_entities: Truth,
    /// Whether what mentions owl:Thing is left out
    #[arg(long, short = 'T', value_name = "BOOL", value_parser = truth, default_value = "false")]
    exclude_owl_thing: Truth,
    /// Writes a module for the unsatisfiable classes and properties, if there are any
    #[arg(long, short = 'D', value_name = "FILE")]
    dump_unsatisfiable: Option<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
pub struct Relax {
    #[command(flatten)]
    input: Input,
    /// Whether only restrictions of a named property to a named class are added
    #[arg(long, value_name = "BOOL", value_parser = truth, default_value = "false")]
    enforce_obo_format: Truth,
    /// Whether equivalences between named classes are left alone
    #[arg(long, value_name = "BOOL", value_parser = truth, default_value = "true")]
    exclude_named_classes: Truth,
    /// Whether the superclasses of subclass axioms are taken apart too
    #[arg(long, short = 's', value_name = "BOOL", value_parser = truth, default_value = "false")]
    include_subclass_of: Truth,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
pub struct Reduce {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    choice: Choice,
    /// Whether axioms with annotations stay
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "false")]
    preserve_annotated_axioms: Truth,
    /// Whether only axioms between named classes are removed
    #[arg(long, short = 'c', value_name = "BOOL", value_parser = truth, default_value = "false")]
    named_classes_only: Truth,
    /// Whether subproperties and chains can make an axiom redundant
    #[arg(long, short = 's', value_name = "BOOL", value_parser = truth, default_value = "false")]
    include_subproperties: Truth,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(Clone)]
struct Generators(Vec<Generator>);

impl Choice {
    pub fn reasoner(&self) -> Reasoner {
        if self.name == Name::Structural { Reasoner::Structural } else { Reasoner::Complete }
    }
}

impl Reason {
    pub(super) fn creates_ontology(&self) -> bool {
        self.create_new_ontology || self.create_new_ontology_with_annotations
    }

    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let destination = match (self.create_new_ontology, self.create_new_ontology_with_annotations) {
            (false, false) => Destination::Ontology,
            (true, false) => Destination::Header,
            (false, true) => Destination::Annotations,
            (true, true) => {
                let message = "--create-new-ontology and --create-new-ontology-with-annotations cannot both be true";
                return Err(Stop::usage(message, None));
            }
        };
        if self.preserve_annotated_axioms == Some(false) {
            state
                .session
                .log
                .notes
                .push("reason keeps axioms with annotations in any case; reduce does not".to_owned());
        }
        let mut generators: Vec<_> = self.axiom_generators.iter().flat_map(|it| it.0.clone()).collect();
        generators.sort_unstable();
        generators.dedup();
        let options = surnia_robot::Reason {
            reasoner: self.choice.reasoner(),
            generators,
            infers_restrictions: self.choice.name == Name::Emr,
            extent: if self.include_indirect { Extent::Indirect } else { Extent::Direct },
            equivalences: self.equivalent_classes_allowed,
            tautologies: self.exclude_tautologies,
            destination,
            marks_inferences: self.annotate_inferred_axioms,
            excludes_duplicates: self.exclude_duplicate_axioms,
            excludes_external: self.exclude_external_entities,
            excludes_thing: self.exclude_owl_thing,
            removes_redundant: self.remove_redundant_subclass_axioms,
        };
        let dump = self.dump_unsatisfiable.as_ref().map(|path| state.open(path, None, Holds::Nothing)).transpose()?;
        state.changing(&self.input, &self.outputs, |state, closure| {
            let outcome = state.session.reason(closure, &options);
            if let Some(target) = dump
                && let Some(mut module) = state.session.unsatisfiable_module(closure)
            {
                state.save(&mut module, target, Obo { is_unchecked: true, ..Obo::default() })?;
            }
            Ok(outcome?)
        })
    }
}

impl Relax {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let options = surnia_robot::Relax {
            is_for_obo: self.enforce_obo_format,
            excludes_named_classes: self.exclude_named_classes,
            includes_subclass_axioms: self.include_subclass_of,
        };
        state.changing(&self.input, &self.outputs, |state, closure| Ok(state.session.relax(closure, options)?))
    }
}

impl Reduce {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let options = surnia_robot::Reduce {
            reasoner: self.choice.reasoner(),
            preserves_annotated: self.preserve_annotated_axioms,
            is_for_named_classes: self.named_classes_only,
            includes_subproperties: self.include_subproperties,
        };
        state.changing(&self.input, &self.outputs, |state, closure| Ok(state.session.reduce(closure, options)?))
    }
}

fn generators(words: &str) -> Result<Generators, String> {
    let names = Generator::ALL.map(|generator| format!("{generator:?}"));
    let find = |word: &str| Some(Generator::ALL[names.iter().position(|name| name.eq_ignore_ascii_case(word))?]);
    let found: Option<Vec<_>> = words.split_whitespace().map(find).collect();
    found.filter(|all| !all.is_empty()).map(Generators).ok_or_else(|| format!("the kinds are {}", names.join(", ")))
}

fn equivalences(word: &str) -> Result<Equivalences, &'static str> {
    match &*word.to_ascii_lowercase() {
        "all" | "true" => Ok(Equivalences::All),
        "asserted-only" => Ok(Equivalences::Asserted),
        "none" | "false" => Ok(Equivalences::None),
        _ => Err("it must be all, asserted-only or none"),
    }
}

fn tautologies(word: &str) -> Result<Tautologies, &'static str> {
    match &*word.to_ascii_lowercase() {
        "false" => Ok(Tautologies::Kept),
        "structural" => Ok(Tautologies::Structural),
        "all" | "true" => Ok(Tautologies::All),
        _ => Err("it must be false, structural or all"),
    }
}
