//! Runs a plan as index nested loops. Rows pass from step to step in batches, which bounds the memory and lets
//! expressions share work.
//!
//! The other joins match terms by their ids. This one matches literals by value, keeps their spellings, and adds the
//! terms that it computes to the dictionary while it runs.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use rayon::prelude::*;
use surnia_datalog::Expression;
use surnia_datalog::{Pattern, Variable};
use surnia_tables::Cancellation;
use surnia_tables::join::{self, UNBOUND};
use surnia_tables::values::ValueIndex;
use surnia_tables::{Dictionary, TermId};

use crate::stratified::compute::{Calculator, Undefined, Value};
use crate::stratified::growth::Growth;
use crate::stratified::parts::Part;
use crate::stratified::plan::{Key, Step};
use crate::stratified::{Checked, Excess, Facts};

const BATCH: usize = 1 << 14;
/// With fewer expressions to compute, threads do not pay.
const PER_THREAD: usize = 256;

/// Is shown each batch of matches.
pub(crate) type Sink<'s, 'a> = &'s mut dyn FnMut(&mut Join<'a>, &[TermId]) -> Result<(), Excess>;

/// A condition that had no value for some match.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Failure {
    /// The position of its rule among all.
    pub rule: usize,
    text: String,
    /// Whether a value may exist that cannot be computed.
    pub is_uncomputable: bool,
}

/// What outlasts a join.
#[derive(Clone, Default)]
pub(crate) struct State {
    pub values: ValueIndex,
    pub growth: Growth,
    /// The first match for each.
    pub failures: BTreeMap<Failure, Checked>,
}

pub(crate) struct Join<'a> {
    pub state: &'a mut State,
    pub dictionary: &'a mut Dictionary,
    pub calculator: &'a Calculator,
    pub frozen: &'a Facts,
    pub cancellation: &'a Cancellation,
    pub rule: usize,
    pub names: &'a [String],
    pub width: usize,
}

impl<'a> Join<'a> {
    pub fn run(&mut self, steps: &[Step<'_>], rows: &[TermId], sink: Sink<'_, 'a>) -> Result<(), Excess> {
        if rows.is_empty() {
            return Ok(());
        }
        if self.cancellation.is_cancelled() {
            return Err(Excess::GivenUp);
        }
        let Some((step, rest)) = steps.split_first() else { return sink(self, rows) };
        let rows = match step.part {
            Part::Triple { pattern, .. } => return self.extend(pattern, step, rows, rest, sink),
            Part::Compute { expression, inputs, result, text } => {
                self.compute(expression, inputs, *result, text, rows)?
            }
            Part::Aggregate(aggregate, _) => self.aggregate(aggregate, step, rows)?,
        };
        rows.chunks(BATCH * self.width).try_for_each(|batch| self.run(rest, batch, sink))
    }

    fn extend(
        &mut self,
        pattern: &Pattern<TermId>,
        step: &Step<'_>,
        rows: &[TermId],
        rest: &[Step<'_>],
        sink: Sink<'_, 'a>,
    ) -> Result<(), Excess> {
        let mut longer = Vec::new();
        let mut found = Vec::new();
        for row in rows.chunks(self.width) {
            step.facts.collect(join::pattern(pattern, row), self.state.values.spellings(), &mut found);
            for triple in found.drain(..) {
                let variables = pattern.iter().zip(triple).filter_map(|(term, value)| Some((term.variable()?, value)));
                self.push(&mut longer, row, variables, step.part.spells());
                if longer.len() >= BATCH * self.width {
                    self.run(rest, &longer, sink)?;
                    longer.clear();
                }
            }
        }
        self.run(rest, &longer, sink)
    }

    /// Adds a row with further values, unless it has others for those variables. Of two spellings, `spelled` takes the new.
    pub fn push(
        &self,
        rows: &mut Vec<TermId>,
        row: &[TermId],
        values: impl Iterator<Item = (Variable, TermId)>,
        spelled: Option<Variable>,
    ) {
        let start = rows.len();
        let same = self.state.values.spellings();
        rows.extend_from_slice(row);
        for (variable, value) in values {
            match &mut rows[start + variable.index()] {
                free @ &mut UNBOUND => *free = value,
                &mut known if known == value => {}
                known if same.find(*known) == same.find(value) => {
                    if spelled == Some(variable) {
                        *known = value;
                    }
                }
                _ => return rows.truncate(start),
            }
        }
    }

    fn compute(
        &mut self,
        expression: &Expression,
        inputs: &[Variable],
        result: Option<Variable>,
        text: &str,
        rows: &[TermId],
    ) -> Result<Vec<TermId>, Excess> {
        // The expression is evaluated once for each distinct input.
        let mut positions = HashMap::new();
        let mut keys = Vec::new();
        let position = |row| {
            *positions.entry(key(inputs, row)).or_insert_with_key(|key| {
                keys.push(key.clone());
                keys.len() - 1
            })
        };
        let positions: Vec<usize> = rows.chunks(self.width).map(position).collect();
        let mut outcomes = Vec::with_capacity(keys.len());
        // Few values are held at a time, because each may be long.
        for keys in keys.chunks(4 * PER_THREAD) {
            let dictionary = &*self.dictionary;
            let calculator = self.calculator;
            let compute = |key: &Key| {
                let term = |variable| dictionary.term(key[inputs.partition_point(|&input| input < variable)]);
                let value = calculator.evaluate(expression, &term)?;
                if result.is_some() || value.truth()? { Ok(Some(value)) } else { Ok(None) }
            };
            let values: Vec<_> = keys.par_iter().with_min_len(PER_THREAD).map(compute).collect();
            for (key, value) in keys.iter().zip(values) {
                outcomes.push(match self.defined(value, text, inputs, key)?.flatten() {
                    Some(value) if result.is_some() => Some(self.intern(value)?),
                    holds => holds.map(|_| UNBOUND),
                });
            }
        }
        let mut kept = Vec::new();
        for (row, position) in rows.chunks(self.width).zip(positions) {
            if let Some(value) = outcomes[position] {
                self.push(&mut kept, row, result.map(|variable| (variable, value)).into_iter(), result);
            }
        }
        Ok(kept)
    }

    /// The value, if it is defined. Otherwise the failure is recorded.
    pub fn defined<T>(
        &mut self,
        value: Result<T, Undefined>,
        text: &str,
        inputs: &[Variable],
        key: &[TermId],
    ) -> Result<Option<T>, Excess> {
        let is_uncomputable = match value {
            Ok(value) => return Ok(Some(value)),
            Err(Undefined::TooLong) => return Err(Excess::Length),
            Err(undefined) => undefined == Undefined::Unsupported,
        };
        let values = inputs.iter().map(|input| self.names[input.index()].clone()).zip(key.iter().copied());
        self.state
            .failures
            .entry(Failure { rule: self.rule, text: text.to_owned(), is_uncomputable })
            .or_insert_with(|| Checked { text: text.to_owned(), values: values.collect() });
        Ok(None)
    }

    pub fn intern(&mut self, value: Value) -> Result<TermId, Excess> {
        let before = self.dictionary.len();
        let id = self.dictionary.intern(&value.into_term());
        if self.dictionary.len() > before {
            self.state.growth.note_value(self.dictionary.text(id).len())?;
        }
        self.state.values.add(id, self.dictionary);
        Ok(id)
    }
}

pub(crate) fn key(variables: &[Variable], row: &[TermId]) -> Key {
    variables.iter().map(|variable| row[variable.index()]).collect()
}
