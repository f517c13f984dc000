//! The user's own rules.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use surnia_datalog::user::{self, MOST_BYTES, Refusal, Source};

use crate::{Error, Fault, Reasoner};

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
pub struct Rules(pub(crate) user::Rules);

impl Rules {
    /// Reads some rule files as one program. A rule that is unsafe, or negates its own consequences, is an error.
    pub fn read(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        Self::of(paths.into_iter().map(|path| source(path.as_ref())).collect::<Result<_, _>>()?)
    }

    fn of(sources: Vec<Source>) -> Result<Self, Error> {
        user::Rules::parse(sources).map(Self).map_err(|refusal| Error::Input(fault(refusal)))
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

fn source(path: &Path) -> Result<Source, Error> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| Error::Input(Fault::new(&name, format_args!("cannot be read: {error}"), None)))?;
    if bytes.len() > MOST_BYTES {
        let cause = format_args!("a rule file can have at most {} MiB", MOST_BYTES >> 20);
        return Err(Error::Input(Fault::new(&name, cause, Some("give facts as an input, and not as rules"))));
    }
    match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => Ok(Source { name, text: text.into_owned() }),
        (text, encoding, true) => {
            let line = text.split('\u{FFFD}').next().map(|before| before.matches('\n').count() as u64 + 1);
            let cause = format_args!("it is not valid {}", encoding.name());
            Err(Error::Input(Fault { line, ..Fault::new(name, cause, Some("save it as UTF-8")) }))
        }
    }
}

pub(crate) fn fault(Refusal { file, error }: Refusal) -> Fault {
    let hint =
        error.is_syntactic.then_some("a rule is made of triples, as in `?x a :Adult :- ?x :age ?age, ?age >= 18 .`");
    Fault { line: Some(error.line as u64), column: Some(error.column as u64), ..Fault::new(file, error.cause, hint) }
}
