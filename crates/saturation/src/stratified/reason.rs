//! Why a rule concluded a triple.

use surnia_tables::join::value;
use surnia_tables::{TermId, Triple};

use crate::stratified::Evaluator;
use crate::stratified::parts::Part;

/// The first match that concluded a triple. Its premises were there before the triple was.
pub struct Reason<'a> {
    /// The rule's name.
    pub rule: &'a str,
    /// The triples that its body matched.
    pub premises: Vec<Triple>,
    /// Its other conditions.
    pub conditions: Vec<Checked>,
}

/// A condition that is no triple, in one match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checked {
    /// What the user wrote.
    pub text: String,
    /// The values of its variables, by their names.
    pub values: Vec<(String, TermId)>,
}

impl<'a> Evaluator<'a> {
    /// Why a triple was concluded, if it was while reasons were kept.
    pub fn reason(&self, triple: Triple) -> Option<Reason<'a>> {
        let (rule, row) = self.reasons.as_ref()?.get(&triple)?;
        Some(self.reason_of(*rule, row))
    }

    /// What a match of a rule consists of.
    pub fn reason_of(&self, rule: usize, row: &[TermId]) -> Reason<'a> {
        let rule = &self.rules[rule];
        let mut reason = Reason { rule: &rule.rule.name, premises: Vec::new(), conditions: Vec::new() };
        for part in &rule.body {
            let (text, variables) = match *part {
                Part::Triple { pattern, .. } => {
                    let triple = pattern.map(|term| value(term, row));
                    reason.premises.push(self.facts.find(triple, self.state.values.spellings()).unwrap_or(triple));
                    continue;
                }
                Part::Compute { ref inputs, result, text, .. } => (text, [inputs, result.as_slice()].concat()),
                Part::Aggregate(it, _) => (&*it.text, [&it.inputs, &it.groups, it.result.as_slice()].concat()),
            };
            let named = variables.into_iter().map(|it| (rule.rule.variables[it.index()].clone(), row[it.index()]));
            reason.conditions.push(Checked { text: text.to_owned(), values: named.collect() });
        }
        reason
    }
}
