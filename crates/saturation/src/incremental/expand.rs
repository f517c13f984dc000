//! From a saturation's facts, which have one name for each individual and value, to those that are maintained.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_tables::vocabulary::{SAME_AS, THING};
use surnia_tables::{Dictionary, Graph, Pair, TermId, bitmap, pairs};

use super::rules::Rules;
use super::values::Values;
use crate::Closure;

/// The facts with every name of each individual. None if classes, properties or different values are equal.
pub(super) fn facts(
    Closure { mut facts, mut equal, values: spelled, .. }: Closure,
    premises: &Graph,
    dictionary: &Dictionary,
    rules: &Rules,
    values: &Values,
) -> Option<Graph> {
    let is_literal = |term: &TermId| dictionary.literals().contains(term.0);
    equal.retain(|first, all| !all.iter().all(|term| is_literal(term) && spelled.first(*term) == *first));
    let is_individual = |term: &TermId| {
        let has_facts = facts.classes.contains_key(term) || facts.properties.contains_key(term);
        !is_literal(term) && !has_facts && !rules.has_table(*term)
    };
    equal.values().flatten().all(is_individual).then_some(())?;

    // Nothing depends on these, and every literal is in several.
    for unread in rules.datatypes().iter().chain(&[THING]).filter(|&&class| !rules.reads_class(class)) {
        facts.classes.remove(unread);
    }
    facts.properties.remove(&SAME_AS);
    let representatives = bitmap(equal.keys().map(|term| term.0).collect());
    let varied = dictionary.literals().iter().filter(|&id| values.is_varied(dictionary.text(TermId(id))));
    let varied: RoaringBitmap = if values.has_varied() { varied.collect() } else { RoaringBitmap::new() };
    if equal.is_empty() && varied.is_empty() {
        return Some(facts);
    }

    let names = |term: TermId| equal.get(&term).cloned().unwrap_or_else(|| vec![term]);
    let mut facts = facts.map_tables(
        |_, members| {
            let others = (&**members & &representatives).into_iter().flat_map(|member| names(TermId(member)));
            Arc::new(bitmap(others.map(|name| name.0).collect()) | &**members)
        },
        |property, table| {
            // Where no rule looks at the value, only the asserted spelling stands, so that it can be removed.
            let is_respelled = |&(s, o): &Pair| {
                varied.contains(o.0) && !rules.compares_values_of(property) && !representatives.contains(s.0)
            };
            let mut all = Vec::from_iter(premises.pairs(property).iter().copied().filter(|it| varied.contains(it.1.0)));
            for &pair @ (s, o) in table.iter().filter(|pair| !is_respelled(pair)) {
                match representatives.contains(s.0) || representatives.contains(o.0) {
                    true => all.extend(names(s).into_iter().flat_map(|s| names(o).into_iter().map(move |o| (s, o)))),
                    false => all.push(pair),
                }
            }
            Arc::new(pairs::sorted(all))
        },
    );
    let equations = equal.values().flat_map(|all| all.iter().flat_map(move |&a| all.iter().map(move |&b| (a, b))));
    facts.add_pairs(SAME_AS, Arc::new(pairs::sorted(equations.filter(|(a, b)| a != b).collect())));
    Some(facts)
}
