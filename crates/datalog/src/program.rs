//! The rules of whole files, checked.

use std::collections::HashSet;
use std::sync::Arc;

use surnia_diagnostic::Fault;

use crate::{Condition, DatatypeMap, Dependencies, Rule, equality, parser, specialisable};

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

/// Rules that can be specialised to a schema.
#[derive(Clone, Debug)]
pub struct Program {
    /// The rules, in the order of their file.
    pub rules: Vec<Rule>,
    /// The positions of the rules that together make `owl:sameAs` equality, if all of them are there.
    /// An engine may replace those rules by rewriting.
    pub equality_axioms: Vec<usize>,
    /// What the conditions on datatypes and literals mean.
    pub datatype_map: DatatypeMap,
}

/// Parses and checks the text of built-in rules. The program gets the full datatype map.
///
/// ```
/// let program = surnia_datalog::parse("[swap] ?y <urn:p> ?x :- ?x <urn:p> ?y .")?;
/// assert_eq!(program.rules[0].name, "swap");
/// # Ok::<(), surnia_diagnostic::Fault>(())
/// ```
pub fn parse(text: &str) -> Result<Program, Fault> {
    let rules = Rules::read(vec![Source { name: "rules".to_owned(), text: text.to_owned() }])?;
    let equality_axioms = equality::axioms_among(rules.all());
    for rule in rules.all() {
        let is_same_value = |condition: &Condition| matches!(condition, Condition::SameValue(..));
        if equality_axioms.is_empty() && rule.body.iter().any(is_same_value) {
            return Err(rules.fault(rule, rule.in_this("sameValue needs the rules of equality")));
        }
        specialisable::check(rule).map_err(|cause| rules.fault(rule, rule.in_this(&cause)))?;
    }
    Ok(Program { rules: Arc::unwrap_or_clone(rules.rules), equality_axioms, datatype_map: DatatypeMap::Full })
}

/// Users' rules with their files, safe and stratified. A clone is cheap, and the same texts give equal rules.
///
/// ```
/// use surnia_datalog::{Rules, Source};
///
/// let text = "?x a <urn:Adult> :- ?x <urn:age> ?age, ?age >= 18, not ?x a <urn:Ward> .";
/// let rules = Rules::parse(vec![Source { name: "adults.rules".into(), text: text.into() }])?;
/// assert!(!rules.all()[0].is_monotone());
/// # Ok::<(), surnia_diagnostic::Fault>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Rules {
    sources: Arc<Vec<Source>>,
    rules: Arc<Vec<Rule>>,
}

impl Rules {
    /// Parses and checks some files as one program. Each has its own prefixes.
    pub fn parse(sources: Vec<Source>) -> Result<Self, Fault> {
        let rules = Self::read(sources)?;
        for rule in rules.all().iter().filter(|rule| rule.is_structural()) {
            check_structural(rule).map_err(|cause| rules.fault(rule, rule.in_this(&cause)))?;
        }
        match Dependencies::new(rules.all()).cycle() {
            Some((rule, cycle)) => Err(rules.fault(rule, cycle)),
            None => Ok(rules),
        }
    }

    /// Safe rules with distinct names.
    fn read(sources: Vec<Source>) -> Result<Self, Fault> {
        let mut rules = Vec::new();
        for (file, source) in sources.iter().enumerate() {
            rules.extend(parser::rules(source, file)?);
        }
        let rules = Self { sources: Arc::new(sources), rules: Arc::new(rules) };
        let mut names = HashSet::new();
        if let Some(again) = rules.all().iter().find(|rule| rule.is_named && !names.insert(&rule.name)) {
            return Err(rules.fault(again, format!("there is a rule [{}] already", again.name)));
        }
        Ok(rules)
    }

    /// The files.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The rules, in the order of the files.
    pub fn all(&self) -> &[Rule] {
        &self.rules
    }

    /// A fault at the start of one of these rules.
    pub fn fault(&self, rule: &Rule, cause: String) -> Fault {
        Fault::new(&self.sources[rule.position.file].name, cause).at(rule.position.line, rule.position.column)
    }
}

impl PartialEq for Rules {
    fn eq(&self, other: &Self) -> bool {
        self.sources().iter().map(|it| &it.text).eq(other.sources().iter().map(|it| &it.text))
    }
}

impl Eq for Rules {}

/// Only the bulk engine reads lists, so a user's rule on them must be specialisable.
fn check_structural(rule: &Rule) -> Result<(), String> {
    if rule.body.iter().any(Condition::is_computed) {
        let cause =
            "a condition on lists or datatypes goes with triples only; conclude a triple, and go on in a second rule";
        return Err(cause.to_owned());
    }
    if rule.body.iter().any(|condition| matches!(condition, Condition::SameValue(..) | Condition::DifferentValue(..))) {
        return Err("sameValue and differentValue are for the built-in rules; compare with `=` and `!=`".to_owned());
    }
    specialisable::check(rule)
}
