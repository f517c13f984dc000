//! The user's own rules.

use std::path::Path;
use std::str::FromStr;

use surnia_datalog::{MOST_BYTES, Source};

use crate::{Encoding, Error, Reasoner};

/// Datalog rules over triples, to run together with OWL reasoning. The default has none.
///
/// ```
/// use surnia::{Input, Reasoner};
///
/// let rules = "?x a <urn:Adult> :- ?x <urn:age> ?age, ?age >= 18 .".parse()?;
/// let people = Input::text("<urn:ada> <urn:age> 36 . <urn:tom> <urn:age> 9 .");
/// let result = Reasoner::new().rules(rules).materialize([people])?;
/// assert_eq!(result.inferred().count(), 1);
/// # Ok::<(), surnia::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Rules(pub(crate) surnia_datalog::Rules);

impl Rules {
    /// Reads some rule files as one program. A rule that is unsafe, or negates its own consequences, is an error.
    pub fn read(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Self::read_with_encoding(paths, Encoding::default())
    }

    /// As [`read`](Self::read), where a file without a byte order mark is in this encoding.
    pub fn read_with_encoding(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        encoding: Encoding,
    ) -> Result<Self, Error> {
        Self::of(paths.into_iter().map(|path| source(path.as_ref(), encoding)).collect::<Result<_, _>>()?)
    }

    fn of(sources: Vec<Source>) -> Result<Self, Error> {
        surnia_datalog::Rules::parse(sources).map(Self).map_err(Error::Input)
    }
}

impl FromStr for Rules {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::of(vec![Source { name: "rules".to_owned(), text: text.to_owned() }])
    }
}

impl Reasoner {
    /// Applies these rules together with the axioms. A store remembers them, until it is given others or the default.
    pub fn rules(self, rules: Rules) -> Self {
        Self { rules: Some(rules.0), ..self }
    }
}

fn source(path: &Path, encoding: Encoding) -> Result<Source, Error> {
    let text = surnia_syntax::read_text_file(path, encoding, MOST_BYTES as u64).map_err(Error::Input)?;
    Ok(Source { name: path.display().to_string(), text })
}
