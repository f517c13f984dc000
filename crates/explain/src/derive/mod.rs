//! Derivations by the rules, traced on demand.
//!
//! Materialization records no reasons, and drops the facts that are not to be written, such as the members of a
//! restriction. So the rules are run once more when the first derivation is wanted. Each one is then found by matching
//! the rule files backwards against those tables.

mod facts;
mod history;
mod instances;
mod search;

use surnia_datalog::Rule;
use surnia_model::vocabulary::{FIRST, NIL, REST, SAME_AS};
use surnia_model::{Dictionary, Graph, TermId, Triple, pairs};
use surnia_router::Goal;
use surnia_router::conclude::Checked;
use surnia_saturation::{Options, saturate};

use self::facts::Facts;
pub use self::history::History;

/// The closure of some triples, in which derivations are sought.
pub struct Tracer {
    /// What the rules were chosen for.
    pub goal: Goal,
    rules: Vec<Rule<TermId>>,
    datatype_map: surnia_datalog::DatatypeMap,
    stated: Graph,
    /// The stated triples as the rules got them.
    asserted: Graph,
    facts: Facts,
}

/// Where a triple comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trace {
    /// It is stated.
    Asserted,
    /// These steps derive it. Each premise is asserted, or is the conclusion of an earlier step.
    Derived(Vec<Step>),
    /// The rules derive it, but the search for the steps was given up.
    Untraced,
    /// The rules do not derive it.
    NotDerived,
}

/// One application of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// What it concludes.
    pub conclusion: Triple,
    /// The rule's name. Without one, an engine for axioms takes the step.
    pub rule: Option<String>,
    /// The triples that the rule's body matched, without the cells of lists.
    pub premises: Vec<Triple>,
    /// The other conditions of a user's rule.
    pub conditions: Vec<Checked>,
}

/// A search has used up its budget.
struct TooLarge;

impl Tracer {
    /// Runs the rules that materialize a goal. Their constants are added to the dictionary.
    pub fn new(dictionary: &mut Dictionary, stated: &Graph, goal: &Goal) -> Self {
        Self::with_rules(dictionary, stated, goal, [])
    }

    fn with_rules(
        dictionary: &mut Dictionary,
        stated: &Graph,
        goal: &Goal,
        more: impl IntoIterator<Item = Rule>,
    ) -> Self {
        let (mut program, asserted) = (surnia_router::program(goal), surnia_router::premises(goal, stated, dictionary));
        program.rules.extend(more);
        let closure = saturate(&program, dictionary, &asserted, Options { max_clashes: Some(1), ..Options::default() });
        let rules = program.rules.iter().map(|rule| rule.map(|variable| variable, |term| dictionary.intern(term)));
        Self {
            goal: goal.clone(),
            rules: rules.collect(),
            datatype_map: program.datatype_map,
            stated: stated.clone(),
            asserted,
            facts: Facts::new(closure, !program.equality_axioms.is_empty()),
        }
    }

    /// Where a triple comes from. Its literals must have been in the dictionary from the start.
    pub fn trace(&self, triple: Triple, dictionary: &Dictionary) -> Trace {
        match triple {
            _ if self.stated.contains(triple) || self.asserted.contains(triple) => Trace::Asserted,
            _ if !self.facts.contains(triple) => Trace::NotDerived,
            _ => match self.search(triple, dictionary) {
                Ok(Some(steps)) => Trace::Derived(steps),
                // The rules make only the terms of some triple equal to themselves.
                Ok(None) if triple == [triple[0], SAME_AS, triple[0]] => Trace::NotDerived,
                _ => Trace::Untraced,
            },
        }
    }

    /// The elements of an asserted list that is whole and not empty.
    pub fn list(&self, mut cell: TermId) -> Option<Vec<TermId>> {
        let only = |predicate, cell| match pairs::starting_with(self.asserted.pairs(predicate), cell) {
            &[(_, value)] => Some(value),
            _ => None,
        };
        let mut elements = Vec::new();
        while elements.len() < self.asserted.pairs(FIRST).len() {
            elements.push(only(FIRST, cell)?);
            cell = only(REST, cell)?;
            if cell == NIL {
                return Some(elements);
            }
        }
        None
    }
}
