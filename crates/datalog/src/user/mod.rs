//! Users' rules: the language of the rule files, with negation, expressions and aggregates.
//!
//! ```
//! use surnia_datalog::user::{Rules, Source};
//!
//! let text = "?x a <urn:Adult> :- ?x <urn:age> ?age, ?age >= 18, not ?x a <urn:Ward> .";
//! let rules = Rules::parse(vec![Source { name: "adults.rules".into(), text: text.into() }])?;
//! assert!(!rules.all()[0].is_monotone());
//! # Ok::<(), surnia_datalog::user::Refusal>(())
//! ```

mod expression;
mod function;
mod parser;
mod rule;
mod safety;
mod strata;

use std::collections::HashSet;
use std::sync::Arc;

pub use function::{Aggregator, Function};
pub use rule::{Aggregate, Condition, Expression, Place, Rule};
pub use safety::{Unsafe, settle};
pub use strata::Dependencies;

use crate::RuleError;

/// The most bytes in one rule file.
pub const MOST_BYTES: usize = 16 << 20;

/// A rule file.
#[derive(Clone, Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Its content.
    pub text: String,
}

/// A fault in one of several rule files.
#[derive(Debug, thiserror::Error)]
#[error("{file}:{error}")]
pub struct Refusal {
    /// The file's name.
    pub file: String,
    /// What is wrong, and where.
    pub error: RuleError,
}

/// Safe and stratified rules with their files. A clone is cheap, and the same texts give equal rules.
#[derive(Clone, Debug, Default)]
pub struct Rules(Arc<(Vec<Source>, Vec<Rule>)>);

impl Rules {
    /// Parses and checks some files as one program. Each has its own prefixes.
    pub fn parse(sources: Vec<Source>) -> Result<Self, Refusal> {
        let mut rules = Vec::new();
        for (file, source) in sources.iter().enumerate() {
            rules.extend(parser::rules(source, file).map_err(|error| Refusal { file: source.name.clone(), error })?);
        }
        let rules = Self(Arc::new((sources, rules)));
        let mut names = HashSet::new();
        if let Some(again) = rules.all().iter().find(|rule| rule.is_named && !names.insert(&rule.name)) {
            return Err(rules.refusal(again, format!("there is a rule [{}] already", again.name)));
        }
        match Dependencies::new(rules.all()).cycle() {
            Some((rule, cycle)) => Err(rules.refusal(rule, cycle)),
            None => Ok(rules),
        }
    }

    /// The files.
    pub fn sources(&self) -> &[Source] {
        &self.0.0
    }

    /// The rules, in the order of the files.
    pub fn all(&self) -> &[Rule] {
        &self.0.1
    }

    /// A fault of one of these rules.
    pub fn refusal(&self, rule: &Rule, cause: String) -> Refusal {
        let Place { file, line, column } = rule.place;
        Refusal {
            file: self.sources()[file].name.clone(),
            error: RuleError { line, column, cause, is_syntactic: false },
        }
    }
}

impl PartialEq for Rules {
    fn eq(&self, other: &Self) -> bool {
        self.sources().iter().map(|it| &it.text).eq(other.sources().iter().map(|it| &it.text))
    }
}

impl Eq for Rules {}
