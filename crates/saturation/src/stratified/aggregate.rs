//! Negations and aggregates. What stands between the braces is matched once for each distinct input.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use surnia_datalog::Variable;
use surnia_datalog::{Aggregate, Aggregator, Condition};
use surnia_tables::TermId;

use crate::stratified::Excess;
use crate::stratified::join::{Join, UNBOUND, key};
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
        let (inputs, mut outcomes) = (&aggregate.inputs[..], step.outcomes.borrow_mut());
        let mut seen = HashSet::new();
        let keys = rows.chunks(self.width).map(|row| key(inputs, row));
        let keys: Vec<Key> = keys.filter(|key| !outcomes.contains_key(key) && seen.insert(key.clone())).collect();
        let (mut starts, blank) = (Vec::new(), vec![UNBOUND; self.width]);
        keys.iter()
            .for_each(|key| self.push(&mut starts, &blank, inputs.iter().copied().zip(key.iter().copied()), None));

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
                    let result = self.result(aggregate, &group)?;
                    outcome.extend(result.into_iter().flat_map(|result| group.values.iter().copied().chain([result])));
                }
                outcomes.insert(input, Some(outcome));
            }
        }

        let outputs: Vec<Variable> = aggregate.groups.iter().copied().chain(aggregate.result).collect();
        let mut kept = Vec::new();
        for row in rows.chunks(self.width) {
            match &outcomes[&key(inputs, row)] {
                None => {}
                Some(_) if outputs.is_empty() => kept.extend_from_slice(row),
                Some(all) => {
                    for values in all.chunks(outputs.len()) {
                        let (given, result) = (row[outputs[values.len() - 1].index()], values[values.len() - 1]);
                        if !aggregate.is_compared
                            || self.calculator.are_equal([given, result].map(|it| self.dictionary.term(it)))
                        {
                            let new = outputs.iter().copied().zip(values.iter().copied());
                            self.push(
                                &mut kept,
                                row,
                                new.take(values.len() - usize::from(aggregate.is_compared)),
                                None,
                            );
                        }
                    }
                }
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
        let matched = Vec::from_iter(std::collections::BTreeSet::from_iter(matched));
        self.run(&step.inner, starts, &mut |join, matches| {
            let same = join.state.values.spellings();
            let identity = |&term: &TermId| join.frozen.representative(same.find(term));
            for row in matches.chunks(join.width) {
                let values = key(&aggregate.groups, row);
                let groups = all.entry(key(&aggregate.inputs, row)).or_default();
                let group = groups.entry(values.iter().map(|&value| same.find(value)).collect());
                let group = group.or_insert_with(|| Group { values, ..Group::default() });
                let argument = aggregate.argument.map(|argument| row[argument.index()]);
                let distinct = match argument.filter(|_| aggregate.aggregator == Aggregator::Count) {
                    Some(argument) => Key::from_slice(&[identity(&argument)]),
                    None => key(&matched, row).iter().map(identity).collect(),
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
            Err((place, undefined)) => {
                self.defined(Err(undefined), &aggregate.text, aggregate.argument.as_slice(), &arguments[place..])
            }
        }
    }
}
