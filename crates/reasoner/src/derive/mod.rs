//! Derivations by the rules, traced on demand.
//!
//! Materialization records no reasons, and drops the facts that are not to be written, such as the members of a
//! restriction. So the rules are run once more when the first derivation is wanted. Each one is then found by matching
//! the rule files backwards against those tables.

mod facts;
mod history;
mod instances;
mod search;

use crate::rules::Checked;
use crate::{Encoding, Goal, Premise, Puns};
use surnia_datalog::Rule;
use surnia_owl::{Factory, Node, Notes};
use surnia_saturation::{Options, saturate};
use surnia_tables::vocabulary::{FIRST, NIL, REST, SAME_AS};
use surnia_tables::{Dictionary, Graph, TermId, Triple, pairs};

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
    encoding: Encoding,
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
    pub fn new(factory: &mut Factory, stated: &Graph, goal: &Goal) -> Self {
        let encoding = match goal.base() {
            Goal::Entailed(_) => {
                let (premise, _) = Premise::of_triples(stated, factory, &mut Notes::default());
                let mut encoding = Encoding::of(&premise, stated, Puns::Apart, factory);
                encoding.decode_expressions(factory);
                encoding
            }
            _ => Encoding::verbatim(stated),
        };
        Self::with_rules(&mut factory.dictionary, stated, encoding, goal, [])
    }

    fn with_rules(
        dictionary: &mut Dictionary,
        stated: &Graph,
        mut encoding: Encoding,
        goal: &Goal,
        more: impl IntoIterator<Item = Rule>,
    ) -> Self {
        let asserted = std::mem::take(&mut encoding.triples);
        let mut program = crate::program(goal);
        program.rules.extend(more);
        let closure = saturate(&program, dictionary, &asserted, Options { max_clashes: Some(1), ..Options::default() });
        let rules = program.rules.iter().map(|rule| rule.map(|variable| variable, |term| dictionary.intern(term)));
        Self {
            goal: goal.clone(),
            rules: rules.collect(),
            datatype_map: program.datatype_map,
            stated: stated.clone(),
            asserted,
            encoding,
            facts: Facts::new(closure, !program.equality_axioms.is_empty()),
        }
    }

    /// Where a triple comes from. Its literals must have been in the dictionary from the start.
    pub fn trace(&self, triple: Triple, dictionary: &Dictionary) -> Trace {
        if self.stated.contains(triple) {
            return Trace::Asserted;
        }
        let encoded = self.encoding.encode(triple);
        if self.asserted.contains(encoded) {
            // The axiom that it stands for is stated in another form.
            return Trace::Untraced;
        }
        if !self.facts.contains(encoded) {
            return Trace::NotDerived;
        }
        match self.search(encoded, dictionary) {
            Ok(Some(steps)) => Trace::Derived(self.decoded(steps)),
            // The rules make only the terms of some triple equal to themselves.
            Ok(None) if triple == [triple[0], SAME_AS, triple[0]] => Trace::NotDerived,
            _ => Trace::Untraced,
        }
    }

    /// Some steps in the user's names, without those that only lead from an alias to its name.
    fn decoded(&self, mut steps: Vec<Step>) -> Vec<Step> {
        for step in &mut steps {
            for triple in step.premises.iter_mut().chain([&mut step.conclusion]) {
                *triple = triple.map(|term| self.encoding.decode(term));
            }
        }
        steps.retain(|step| !step.premises.contains(&step.conclusion));
        steps
    }

    /// The expression that a blank node of a step stands for, if it is one of the schema.
    pub fn expression(&self, term: TermId) -> Option<Node> {
        self.encoding.expressions.get(&term).copied()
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
