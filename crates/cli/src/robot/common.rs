//! The flags that every command takes. Before the first command they hold for the whole chain.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use surnia::{Encoding, Syntax};
use surnia_robot::{Curies, Error};

use super::Stop;
use super::files::format;
use crate::failure::Failure;
use crate::options::{self, EngineChoice};
use crate::overwrite;

/// The size of a term file, a query or a context.
const MOST_TEXT_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
#[command(next_help_heading = "Flags of all commands")]
pub struct Common {
    /// An XML catalog that maps imports to files. A catalog-v001.xml beside an input is used unasked
    #[arg(long, value_name = "FILE")]
    pub catalog: Vec<PathBuf>,
    /// Fetches --input-iri and the imports that no file meets from the network
    #[arg(long)]
    pub fetch_imports: bool,
    /// The format of the input, in place of detection
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub input_format: Option<Syntax>,
    /// The encoding of the files that have no byte order mark or XML declaration, such as windows-1252 or utf-16le
    #[arg(long, value_name = "LABEL", default_value = "UTF-8", value_parser = options::encoding)]
    pub encoding: Encoding,
    /// Refuses input that maps to no axiom
    #[arg(long)]
    pub strict: bool,
    /// Defines a prefix for the command line and for term files, as in 'foo: http://example.com/foo#'
    #[arg(long, short, value_name = "PREFIX")]
    prefix: Vec<String>,
    /// Takes the prefixes from a JSON-LD context, in place of the default ones
    #[arg(long, short = 'P', value_name = "FILE")]
    prefixes: Vec<PathBuf>,
    /// As --prefix, and writes it to the output too
    #[arg(long, value_name = "PREFIX")]
    add_prefix: Vec<String>,
    /// Adds the prefixes of a JSON-LD context, and writes them to the output too
    #[arg(long, value_name = "FILE")]
    add_prefixes: Vec<PathBuf>,
    /// Leaves the default prefixes out
    #[arg(long)]
    noprefixes: bool,
    #[command(flatten)]
    pub choice: EngineChoice,
}

impl Common {
    /// The prefixes for names on the command line.
    pub fn curies(&self) -> Result<Curies, Stop> {
        let usual = !self.noprefixes && self.prefixes.is_empty();
        let mut curies =
            self.extended(if usual { Curies::usual() } else { Curies::default() }, &self.prefixes, &self.prefix)?;
        curies.namespaces.extend(self.written_prefixes()?);
        Ok(curies)
    }

    /// The prefixes for the output.
    pub fn written_prefixes(&self) -> Result<BTreeMap<String, String>, Stop> {
        Ok(self.extended(Curies::default(), &self.add_prefixes, &self.add_prefix)?.namespaces)
    }

    /// The IRIs of some names, and of those in some term files.
    pub fn terms(&self, names: &[String], files: &[PathBuf]) -> Result<Vec<String>, Stop> {
        let curies = self.curies()?;
        let mut iris = names.iter().map(|name| curies.expand(name)).collect::<Result<Vec<_>, _>>()?;
        for file in files {
            for (line, iri) in curies.expand_lines(&self.text_of(file)?) {
                iris.push(iri.map_err(|error| placed(error, file, line))?);
            }
        }
        Ok(iris)
    }

    /// The text of a file that is no ontology, with each line end as LF.
    pub fn text_of(&self, path: &Path) -> Result<String, Failure> {
        overwrite::note_other(path)?;
        let text = surnia_syntax::read_text_file(path, self.encoding, MOST_TEXT_BYTES)?;
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    fn extended(&self, mut curies: Curies, contexts: &[PathBuf], definitions: &[String]) -> Result<Curies, Stop> {
        for path in contexts {
            curies.add_context(&path.display().to_string(), &self.text_of(path)?)?;
        }
        definitions.iter().try_for_each(|definition| curies.add(definition))?;
        Ok(curies)
    }
}

fn placed(mut error: Error, file: &Path, line: usize) -> Error {
    let (Error::Refused { message, .. } | Error::Failed { message, .. }) = &mut error;
    message.insert_str(0, &format!("{}:{line}: ", file.display()));
    error
}

/// The value of a flag that is `true` or `false`.
pub fn truth(word: &str) -> Result<bool, &'static str> {
    match &*word.trim().to_ascii_lowercase() {
        "true" | "yes" => Ok(true),
        "false" | "no" => Ok(false),
        _ => Err("it must be true or false"),
    }
}

/// A flag's value that is `true` or `false`. Under this name clap does not take the flag for a switch.
pub type Truth = std::primitive::bool;
