//! Proofs by the rules, traced on demand.
//!
//! The bulk engine records no reasons. A proof is found afterwards, by backward chaining over the rules as they are
//! written, where only instances whose premises are all in the closure count.

mod facts;
mod instances;
mod search;

use facts::Facts;
use surnia_datalog::{DatatypeMap, Program, Rule};
use surnia_tables::vocabulary::NIL;
use surnia_tables::{Dictionary, Graph, TermId, Triple, pairs, read_list};

use crate::stratified::Checked;
use crate::{Options, saturate};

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

/// The closure of some triples, in which proofs are sought.
pub struct Prover {
    rules: Vec<Rule<TermId>>,
    datatype_map: DatatypeMap,
    asserted: Graph,
    facts: Facts,
}

impl Prover {
    /// Saturates the triples. The program's constants are added to the dictionary.
    pub fn new(program: &Program, dictionary: &mut Dictionary, asserted: Graph) -> Self {
        let closure = saturate(program, dictionary, &asserted, Options { max_clashes: Some(1), ..Options::default() });
        Self {
            rules: crate::plain::intern(&program.rules, dictionary),
            datatype_map: program.datatype_map,
            asserted,
            facts: Facts::new(closure, program),
        }
    }

    /// Whether a triple is one of those that proofs start from.
    pub fn is_asserted(&self, triple: Triple) -> bool {
        self.asserted.contains(triple)
    }

    /// Whether the closure has a triple. Its literals must have been in the dictionary from the start.
    pub fn contains(&self, triple: Triple) -> bool {
        self.facts.contains(triple)
    }

    /// The elements of an asserted list that is whole and not empty.
    pub fn list(&self, head: TermId) -> Option<Vec<TermId>> {
        let objects =
            |cell, predicate| pairs::starting_with(self.asserted.pairs(predicate), cell).iter().map(|it| it.1);
        let cells = read_list([head; 3], NIL, objects).ok()?;
        if cells.is_empty() {
            return None;
        }
        Some(cells.into_iter().map(|(_, element)| element).collect())
    }
}
