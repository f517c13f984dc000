//! The input and the output of a command, and `convert`, which has nothing else.

use std::path::{Path, PathBuf};

use surnia::Syntax;
use surnia_robot::{ImportClosure, Loading, Obo, Source};
use surnia_syntax::FileCheck;

use super::common::{Truth, truth};
use super::{State, Stop};
use crate::output::{self, Output};
use crate::overwrite::{self, Holds};

const FORMATS: &str = "the formats are owl, obo, ofn, omn, owx, ttl and json";

#[derive(clap::Args)]
pub struct Input {
    /// The ontology, unless a command before this one gives it
    #[arg(long, short, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The ontology that a catalog has for this IRI, or with --fetch-imports the network
    #[arg(long, short = 'I', value_name = "IRI", conflicts_with = "input")]
    input_iri: Option<String>,
}

#[derive(clap::Args)]
pub struct Outputs {
    /// Writes the resulting ontology, in the format of the extension. A further .gz compresses
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub struct Convert {
    #[command(flatten)]
    input: Input,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// owl, obo, ofn, omn, owx, ttl or json [default: that of the extension]
    #[arg(long, short, value_parser = format)]
    format: Option<Syntax>,
    /// Whether OBO with two names, definitions or comments in a stanza is refused
    #[arg(long, short, value_name = "BOOL", value_parser = truth, default_value = "true")]
    check: Truth,
    /// What to drop from OBO, with spaces between: drop-extra-labels, drop-extra-definitions, drop-extra-comments,
    /// merge-comments, drop-untranslatable-axioms, drop-gci-axioms, strict (the first three) or simple (all that drop)
    #[arg(long, value_name = "WORDS", value_parser = cleaning, default_value = "false")]
    clean_obo: Obo,
}

impl Convert {
    pub(super) fn run(&self, state: &mut State<'_>) -> Result<ImportClosure, Stop> {
        let target = state.open(&self.output, self.format, state.holds)?;
        let mut closure = state.input(&self.input)?;
        state.save(&mut closure, target, Obo { is_unchecked: !self.check, ..self.clean_obo })?;
        Ok(closure)
    }
}

fn cleaning(words: &str) -> Result<Obo, String> {
    let mut obo = Obo::default();
    for word in words.to_ascii_lowercase().split_whitespace() {
        let is = |own: &str, sets: &[&str]| word == own || sets.contains(&word);
        let strict = &["strict", "true", "simple"][..];
        let simple = &["simple"][..];
        let flags = [
            (&mut obo.drops_extra_labels, is("drop-extra-labels", strict)),
            (&mut obo.drops_extra_definitions, is("drop-extra-definitions", strict)),
            (&mut obo.drops_extra_comments, is("drop-extra-comments", strict)),
            (&mut obo.merges_comments, is("merge-comments", &[])),
            (&mut obo.drops_untranslatable, is("drop-untranslatable-axioms", simple)),
            (&mut obo.drops_general_axioms, is("drop-gci-axioms", simple)),
        ];
        if word != "false" && !flags.iter().any(|flag| flag.1) {
            return Err(format!("`{word}` is none of the words that --help lists"));
        }
        for (flag, is_named) in flags {
            *flag |= is_named;
        }
    }
    Ok(obo)
}

/// A file for an ontology. It is opened before the work, so that a wrong path costs no time.
pub(super) type Target = (Output, Syntax);

impl State<'_> {
    /// The ontology of the chain, or else that of the flags.
    pub fn input(&mut self, Input { input, input_iri }: &Input) -> Result<ImportClosure, Stop> {
        match (self.chained.take(), self.sources(input.as_slice(), input_iri.as_slice())?.pop()) {
            (Some(closure), None) => Ok(closure),
            (None, Some(source)) => self.load(&source),
            (None, None) => Err(Stop::usage("the first command needs --input or --input-iri", None)),
            (Some(_), Some(_)) => Err(Stop::usage(
                "a command after the first takes the ontology of the one before, and no --input",
                Some("`merge --input FILE` adds a further ontology to a chain"),
            )),
        }
    }

    pub fn sources(&self, files: &[PathBuf], iris: &[String]) -> Result<Vec<Source>, Stop> {
        let iris = self.common.terms(iris, &[])?.into_iter().map(Source::Iri);
        Ok(files.iter().cloned().map(Source::File).chain(iris).collect())
    }

    pub fn load(&mut self, source: &Source) -> Result<ImportClosure, Stop> {
        if let Source::File(path) = source {
            overwrite::note_input(path)?;
        }
        let common = self.common;
        let (catalogs, missing): (Vec<_>, Vec<_>) = common.catalog.iter().cloned().partition(|path| path.exists());
        for path in missing {
            self.session.log.warn(format!("the catalog {} does not exist, and was passed over", path.display()));
        }
        let syntax = common.input_format;
        let fetches = common.fetch_imports;
        let is_strict = common.strict;
        let check = Some(FileCheck::new(overwrite::note_read));
        Ok(self
            .session
            .load(source, &Loading { catalogs, syntax, encoding: common.encoding, fetches, is_strict, check })?)
    }

    pub fn open(&self, path: &Path, named: Option<Syntax>, holds: Holds) -> Result<Target, Stop> {
        let Some(syntax) = named.or_else(|| format(&output::extension(path)?).ok()) else {
            return Err(Stop::usage(format_args!("{}: its extension names no format", path.display()), Some(FORMATS)));
        };
        Ok((self.run.output_holding(Some(path), holds)?, syntax))
    }

    pub fn save(&mut self, closure: &mut ImportClosure, (mut output, syntax): Target, obo: Obo) -> Result<(), Stop> {
        let prefixes = self.common.written_prefixes()?;
        let earlier_gaps = self.session.log.gaps.len();
        output
            .write(|out| self.session.write(closure, syntax, obo, &prefixes, out).map_err(surnia::Error::Output))??;
        if self.session.log.gaps.len() > earlier_gaps {
            overwrite::refuse_in_place(&output)?;
        }
        Ok(output.commit()?)
    }

    /// Writes the ontology that `make` gives to each output.
    pub fn saving(
        &mut self,
        outputs: &Outputs,
        make: impl FnOnce(&mut Self) -> Result<ImportClosure, Stop>,
    ) -> Result<ImportClosure, Stop> {
        let targets =
            outputs.paths.iter().map(|path| self.open(path, None, self.holds)).collect::<Result<Vec<_>, _>>()?;
        let mut closure = make(self)?;
        targets.into_iter().try_for_each(|target| self.save(&mut closure, target, Obo::default()))?;
        Ok(closure)
    }

    /// Reads the input, lets `change` work on it, and writes the outputs.
    pub fn changing(
        &mut self,
        input: &Input,
        outputs: &Outputs,
        change: impl FnOnce(&mut Self, &mut ImportClosure) -> Result<(), Stop>,
    ) -> Result<ImportClosure, Stop> {
        self.saving(outputs, |state| {
            let mut closure = state.input(input)?;
            change(state, &mut closure).map(|()| closure)
        })
    }
}

/// Writes all of an output, and puts it in place.
pub(super) fn put(mut output: Output, bytes: &[u8]) -> Result<(), Stop> {
    output.write(|out| out.write_all(bytes).map_err(surnia::Error::Output))?;
    Ok(output.commit()?)
}

pub fn format(name: &str) -> Result<Syntax, &'static str> {
    Syntax::from_name(name.trim()).ok_or(FORMATS)
}
