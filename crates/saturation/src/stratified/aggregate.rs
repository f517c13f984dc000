//! Negations and aggregates. What stands between the braces is matched once for each distinct input.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;
use surnia_datalog::Variable;
use surnia_datalog::{Aggregate, Aggregator, Condition};
use surnia_tables::TermId;
use surnia_tables::join::UNBOUND;

use crate::stratified::Excess;
use crate::stratified::join::{Join, key};
use crate::stratified::plan::{Key, Step};

/// The distinct matches of one group.
#[derive(Default)]
struct Group {
    /// The values of the grouping variables, as the first match spells them.
    values: Key,
    /// The argument of each match, by what tells the match from others.
    arguments: BTreeMap<Key, TermId>,
}

impl Join<'_> {
    /// The rows that pass, with the aggregate's groups and result.
    pub fn aggregate(
        &mut self,
        aggregate: &Aggregate,
        step: &Step<'_>,
        rows: &[TermId],
    ) -> Result<Vec<TermId>, Excess> {
        let inputs = &aggregate.inputs[..];
        let mut outcomes = step.outcomes.borrow_mut();
        let mut seen = HashSet::new();
        let keys = rows.chunks(self.width).map(|row| key(inputs, row));
        let keys: Vec<Key> = keys.filter(|key| !outcomes.contains_key(key) && seen.insert(key.clone())).collect();
        let blank = vec![UNBOUND; self.width];
        let mut starts = Vec::new();
        for key in &keys {
            self.push(&mut starts, &blank, inputs.iter().copied().zip(key.iter().copied()), None);
        }

        if aggregate.aggregator == Aggregator::Not {
            outcomes.extend(keys.into_iter().map(|key| (key, Some(Key::new()))));
            self.run(&step.inner, &starts, &mut |join, matches| {
                outcomes.extend(matches.chunks(join.width).map(|row| (key(inputs, row), None)));
                Ok(())
            })?;
        } else {
            let mut groups = self.groups(aggregate, step, &starts)?;
            for input in keys {
                let mut own = groups.remove(&input).unwrap_or_default();
                if aggregate.groups.is_empty() {
                    own.entry(Key::new()).or_default();
                }
                let mut outcome = Key::new();
                for group in own.into_values() {
                    if let Some(result) = self.result(aggregate, &group)? {
                        outcome.extend(group.values);
                        outcome.push(result);
                    }
                }
                outcomes.insert(input, Some(outcome));
            }
        }

        let outputs: Vec<Variable> = aggregate.groups.iter().copied().chain(aggregate.result).collect();
        let mut kept = Vec::new();
        for row in rows.chunks(self.width) {
            let Some(outcome) = &outcomes[&key(inputs, row)] else { continue };
            let Some(result) = aggregate.result else {
                kept.extend_from_slice(row);
                continue;
            };
            for values in outcome.chunks(outputs.len()) {
                let both = [row[result.index()], values[values.len() - 1]];
                if aggregate.is_compared && !self.calculator.are_equal(both.map(|it| self.dictionary.term(it))) {
                    continue;
                }
                let unbound = if aggregate.is_compared { &aggregate.groups } else { &outputs };
                self.push(&mut kept, row, unbound.iter().copied().zip(values.iter().copied()), None);
            }
        }
        Ok(kept)
    }

    /// The groups of each input. Matches that differ only in the names of individuals or in spellings are one.
    fn groups(
        &mut self,
        aggregate: &Aggregate,
        step: &Step<'_>,
        starts: &[TermId],
    ) -> Result<BTreeMap<Key, BTreeMap<Key, Group>>, Excess> {
        let mut all = BTreeMap::<Key, BTreeMap<Key, Group>>::new();
        // What is computed from the names of an individual must not tell them apart.
        let matched = aggregate.body.iter().flat_map(|condition| match condition {
            Condition::Triple(_) => condition.variables(),
            Condition::Aggregate(inner) => inner.groups.clone(),
            _ => Vec::new(),
        });
        let matched = Vec::from_iter(BTreeSet::from_iter(matched));
        self.run(&step.inner, starts, &mut |join, matches| {
            let same = join.state.values.spellings();
            let identity = |&term: &TermId| join.frozen.representative(same.find(term));
            for row in matches.chunks(join.width) {
                let values = key(&aggregate.groups, row);
                let groups = all.entry(key(&aggregate.inputs, row)).or_default();
                let group = groups.entry(values.iter().map(|&value| same.find(value)).collect());
                let group = group.or_insert_with(|| Group { values, ..Group::default() });
                let argument = aggregate.argument.map(|argument| row[argument.index()]);
                let distinct = match argument {
                    Some(argument) if aggregate.aggregator == Aggregator::Count => {
                        Key::from_slice(&[identity(&argument)])
                    }
                    _ => key(&matched, row).iter().map(identity).collect(),
                };
                let first = group.arguments.entry(distinct).or_insert(UNBOUND);
                *first = argument.unwrap_or(UNBOUND).min(*first);
            }
            Ok(())
        })?;
        Ok(all)
    }

    fn result(&mut self, aggregate: &Aggregate, group: &Group) -> Result<Option<TermId>, Excess> {
        if aggregate.aggregator == Aggregator::Count {
            return self.intern(oxrdf::Literal::from(group.arguments.len() as i64).into()).map(Some);
        }
        // In the order of their texts, so that a sum of doubles is the same in whatever order the input came.
        let mut arguments: Vec<TermId> = group.arguments.values().copied().collect();
        arguments.sort_by_key(|&argument| self.dictionary.text(argument));
        let terms = arguments.iter().map(|&argument| self.dictionary.term(argument));
        match self.calculator.fold(&aggregate.aggregator, terms.collect()) {
            Ok(value) => value.map(|value| self.intern(value)).transpose(),
            Err((position, undefined)) => {
                self.defined(Err(undefined), &aggregate.text, aggregate.argument.as_slice(), &arguments[position..])
            }
        }
    }
}
