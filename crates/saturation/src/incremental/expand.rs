//! From a saturation's facts, which have one name for each individual and value, to those that are maintained.

use std::collections::BTreeMap;
use std::sync::Arc;

use surnia_tables::vocabulary::{SAME_AS, THING, abbreviate};
use surnia_tables::{Dictionary, Graph, Pair, Partition, TermId, bitmap, pairs};

use super::Fallback;
use super::rules::Rules;
use crate::Closure;

/// The facts with every name of each individual. `spellings` has the literals with one value.
pub(super) fn facts(
    closure: &Closure,
    premises: &Graph,
    dictionary: &Dictionary,
    rules: &Rules,
    spellings: &Partition,
) -> Result<Graph, Fallback> {
    let equal = equal_individuals(closure, dictionary, rules)?;
    let mut facts = closure.facts.clone();
    // Nothing depends on these, and every literal is in several.
    for unread in rules.datatypes().iter().chain(&[THING]).filter(|&&class| !rules.reads_class(class)) {
        facts.classes.remove(unread);
    }
    facts.properties.remove(&SAME_AS);
    if equal.is_empty() && spellings.is_empty() {
        return Ok(facts);
    }

    let representatives = bitmap(equal.keys().map(|term| term.0).collect());
    let names = |term: TermId| equal.get(&term).map_or_else(|| vec![term], |all| all.to_vec());
    let mut facts = facts.map_tables(
        |_, members| {
            let others = (&**members & &representatives).into_iter().flat_map(|member| names(TermId(member)));
            Arc::new(bitmap(others.map(|name| name.0).collect()) | &**members)
        },
        |property, table| {
            let has_spellings = |&(_, object): &Pair| !spellings.is_alone(object);
            let mut all = Vec::from_iter(premises.pairs(property).iter().copied().filter(has_spellings));
            for &pair @ (subject, object) in table.iter() {
                if representatives.contains(subject.0) || representatives.contains(object.0) {
                    for subject in names(subject) {
                        all.extend(names(object).into_iter().map(|object| (subject, object)));
                    }
                } else if !has_spellings(&pair) || rules.compares_values_of(property) {
                    // Where no rule looks at the value, only the asserted spelling stands, so that it can be removed.
                    all.push(pair);
                }
            }
            Arc::new(pairs::sorted(all))
        },
    );
    let equations = equal.values().flat_map(|all| all.iter().flat_map(move |&a| all.iter().map(move |&b| (a, b))));
    facts.add_pairs(SAME_AS, Arc::new(pairs::sorted(equations.filter(|(a, b)| a != b).collect())));
    Ok(facts)
}

/// The names of each individual that has several. All other equal terms must be spellings of one value.
fn equal_individuals<'a>(
    closure: &'a Closure,
    dictionary: &Dictionary,
    rules: &Rules,
) -> Result<BTreeMap<TermId, &'a [TermId]>, Fallback> {
    let is_literal = |term: TermId| dictionary.literals().contains(term.0);
    let is_individual = |term: TermId| {
        let has_facts = closure.facts.classes.contains_key(&term) || closure.facts.properties.contains_key(&term);
        !is_literal(term) && !has_facts && !rules.has_table(term)
    };
    let mut equal = BTreeMap::new();
    for (&first, all) in &closure.equal {
        if all.iter().all(|&term| is_literal(term) && closure.values.first(term) == first) {
            continue;
        }
        if let Some(&term) = all.iter().find(|&&term| !is_individual(term)) {
            return Err(Fallback::EqualNonIndividual(abbreviate(dictionary.text(term))));
        }
        equal.insert(first, &all[..]);
    }
    Ok(equal)
}
