//! `merge` and `annotate`.

use std::path::PathBuf;

use surnia_robot::{ImportClosure, Provenance, Source, Value};

use super::common::{Truth, truth};
use super::files::{Input, Outputs};
use super::{State, Stop};

#[derive(clap::Args)]
pub struct Merge {
    /// An ontology to merge. The first gives the result its IRIs, unless a command before this one does
    #[arg(long, short, value_name = "FILE")]
    input: Vec<PathBuf>,
    /// One that a catalog has for this IRI, or with --fetch-imports the network
    #[arg(long, short = 'I', value_name = "IRI")]
    input_iri: Vec<String>,
    /// All files that match a pattern, such as 'imports/*.owl'
    #[arg(long, short = 'p', value_name = "PATTERN")]
    inputs: Vec<String>,
    /// Whether the axioms of the imports take the place of their declarations
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "true")]
    collapse_import_closure: Truth,
    /// Whether the ontology annotations of all inputs are kept, and not only those of the first
    #[arg(long, short = 'a', value_name = "BOOL", value_parser = truth, default_value = "false")]
    include_annotations: Truth,
    #[command(flatten)]
    marks: Marks,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
struct Marks {
    /// Whether each entity gets rdfs:isDefinedBy with the IRI of its ontology
    #[arg(long, short = 'd', value_name = "BOOL", value_parser = truth, default_value = "false")]
    annotate_defined_by: Truth,
    /// Whether each axiom gets prov:wasDerivedFrom with the version IRI of its ontology
    #[arg(long, short = 'f', value_name = "BOOL", value_parser = truth, default_value = "false")]
    annotate_derived_from: Truth,
}

#[derive(clap::Args)]
pub struct Annotate {
    #[command(flatten)]
    input: Input,
    /// Sets the ontology IRI
    #[arg(long, short = 'O', value_name = "IRI")]
    ontology_iri: Option<String>,
    /// Sets the version IRI
    #[arg(long, short = 'V', value_name = "IRI")]
    version_iri: Option<String>,
    /// Annotates the ontology with a string
    #[arg(long, short, num_args = 2, value_names = ["PROPERTY", "TEXT"])]
    annotation: Vec<String>,
    /// Annotates it with an IRI
    #[arg(long, short = 'k', num_args = 2, value_names = ["PROPERTY", "IRI"])]
    link_annotation: Vec<String>,
    /// Annotates it with a string in a language
    #[arg(long, short, num_args = 3, value_names = ["PROPERTY", "TEXT", "LANGUAGE"])]
    language_annotation: Vec<String>,
    /// Annotates it with a typed literal
    #[arg(long, short, num_args = 3, value_names = ["PROPERTY", "TEXT", "DATATYPE"])]
    typed_annotation: Vec<String>,
    /// Adds the ontology annotations and the axioms of a file
    #[arg(long, short = 'A', value_name = "FILE")]
    annotation_file: Vec<PathBuf>,
    /// Removes the ontology annotations that were there
    #[arg(long, short = 'R')]
    remove_annotations: bool,
    /// Whether %{ontology_iri} and %{version_iri} in values stand for the IRIs from before this command
    #[arg(long, short = 'e', value_name = "BOOL", value_parser = truth, default_value = "false")]
    interpolate: Truth,
    #[command(flatten)]
    marks: Marks,
    #[command(flatten)]
    outputs: Outputs,
}

impl Marks {
    fn provenance(&self) -> Provenance {
        Provenance { of_entities: self.annotate_defined_by, of_axioms: self.annotate_derived_from }
    }
}

impl Merge {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let mut sources = state.sources(&self.input, &self.input_iri)?;
        for pattern in &self.inputs {
            sources.extend(matching(pattern)?.into_iter().map(Source::File));
        }
        state.saving(&self.outputs, |state| {
            let mut all = Vec::from_iter(state.chained.take());
            for source in &sources {
                all.push(state.load(source)?);
            }
            if all.is_empty() {
                return Err(Stop::usage("merge needs --input, --inputs or --input-iri", None));
            }
            let mut merged = all.remove(0);
            let provenance = self.marks.provenance();
            let collapses_imports = self.collapse_import_closure;
            let includes_annotations = self.include_annotations;
            let options = surnia_robot::Merge { collapses_imports, includes_annotations, provenance };
            state.session.merge(&mut merged, all, options);
            Ok(merged)
        })
    }
}

/// The files that match a pattern, in alphabetical order.
fn matching(pattern: &str) -> Result<Vec<PathBuf>, Stop> {
    let refused = |cause: &dyn std::fmt::Display| Stop::usage(format_args!("--inputs {pattern}: {cause}"), None);
    // A pattern must not find this command's unfinished output.
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(pattern, options).map_err(|error| refused(&error))?;
    let mut paths: Vec<_> = paths.collect::<Result<_, _>>().map_err(|error| refused(&error))?;
    paths.retain(|path| path.is_file());
    if paths.is_empty() { Err(refused(&"no file matches")) } else { Ok(paths) }
}

impl Annotate {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        state.changing(&self.input, &self.outputs, |state, closure| {
            let options = self.options(state, closure)?;
            let Provenance { of_entities, of_axioms } = options.provenance;
            let is_idle = options.annotations.is_empty() && options.files.is_empty() && !options.removes_annotations;
            if is_idle && options.iri.is_none() && options.version.is_none() && !of_entities && !of_axioms {
                return Err(Stop::usage("annotate has nothing to do", Some("give it an annotation or an IRI")));
            }
            Ok(state.session.annotate(closure, &options)?)
        })
    }

    fn options(&self, state: &mut State<'_>, closure: &ImportClosure) -> Result<surnia_robot::Annotate, Stop> {
        let curies = state.common.curies()?;
        let text =
            |text: &String| if self.interpolate { state.session.interpolated(closure, text) } else { text.clone() };
        let mut values = Vec::new();
        values.extend(self.annotation.chunks(2).map(|it| (&it[0], Value::Text(text(&it[1])))));
        for it in self.link_annotation.chunks(2) {
            values.push((&it[0], Value::Link(curies.expand(&text(&it[1]))?)));
        }
        let in_language = self.language_annotation.chunks(3);
        values.extend(in_language.map(|it| (&it[0], Value::InLanguage(text(&it[1]), it[2].clone()))));
        for it in self.typed_annotation.chunks(3) {
            values.push((&it[0], Value::Typed(text(&it[1]), curies.expand(&it[2])?)));
        }
        let annotations = values.into_iter().map(|(property, value)| curies.expand(property).map(|iri| (iri, value)));
        let iri = |name: &Option<String>| name.as_ref().map(|name| curies.expand(&text(name))).transpose();
        let (annotations, iri, version) =
            (annotations.collect::<Result<_, _>>()?, iri(&self.ontology_iri)?, iri(&self.version_iri)?);
        let files = self.annotation_file.iter().map(|path| state.load(&Source::File(path.clone())));
        Ok(surnia_robot::Annotate {
            removes_annotations: self.remove_annotations,
            annotations,
            files: files.collect::<Result<_, _>>()?,
            iri,
            version,
            provenance: self.marks.provenance(),
        })
    }
}
