//! The rule language: its parser, its checks and its one representation. Internal: use the `surnia` crate.
//!
//! It knows nothing of storage. `docs/reference/rules.md` describes the language.

mod check;
mod equality;
mod error;
mod lexer;
mod parser;
mod rule;
pub mod user;

pub use error::RuleError;
pub use rule::{Atom, Pattern, Program, Rule, Term, Variable};
pub use surnia_datatypes::DatatypeMap;

/// Parses and checks the text of a rule file. The program gets the full datatype map.
///
/// ```
/// let program = surnia_datalog::parse("[swap] ?y <urn:p> ?x :- ?x <urn:p> ?y .")?;
/// assert_eq!(program.rules[0].name, "swap");
/// # Ok::<(), surnia_datalog::RuleError>(())
/// ```
pub fn parse(text: &str) -> Result<Program, RuleError> {
    let located = parser::rules(text)?;
    let (rules, offsets): (Vec<_>, Vec<_>) = located.into_iter().unzip();
    let equality_axioms = equality::axioms_among(&rules);
    for (rule, offset) in rules.iter().zip(offsets) {
        check::rule(rule, !equality_axioms.is_empty())
            .map_err(|cause| RuleError::new(text, offset, format!("in [{}], {cause}", rule.name)))?;
    }
    Ok(Program { rules, equality_axioms, datatype_map: DatatypeMap::Full })
}
