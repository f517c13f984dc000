//! The members of `owl:Thing`, which a materialization leaves out but a rule may ask for.

use std::sync::Arc;

use roaring::RoaringBitmap;
use surnia_datalog::Rule;
use surnia_tables::vocabulary::{DIFFERENT_FROM, NAMED_INDIVIDUAL, SAME_AS, THING};
use surnia_tables::{Dictionary, Graph, TermId, bitmap, text};

use crate::closure::select::{Filter, Selection, Visibility};
use crate::{Goal, Kind};

/// Makes each term that the facts use as an individual a member, if a rule names the class.
pub(super) fn add_things(facts: &mut Graph, rules: &[Rule], goal: &Goal, dictionary: &Dictionary) {
    let mut objects = rules.iter().flat_map(Rule::patterns).filter_map(|pattern| pattern[2].constant());
    if !matches!(goal, Goal::Entailed(_)) || !objects.any(|it| text::of(it) == dictionary.text(THING)) {
        return;
    }
    let kinds = &[Kind::Types, Kind::Relations, Kind::Values].into();
    let visibility = Visibility::of_declarations(facts);
    let selection = Selection::new(kinds, dictionary, &visibility);
    let is_of_individuals = |class: TermId| {
        class == NAMED_INDIVIDUAL || selection.takes_class(class) || dictionary.blanks().contains(class.0)
    };
    let is_swrl = |term: TermId| dictionary.text(term).starts_with("<http://www.w3.org/2003/11/swrl#");
    let mut things = RoaringBitmap::new();
    for (&class, members) in &facts.classes {
        if is_of_individuals(class) && !is_swrl(class) {
            things |= &**members;
        }
    }
    for (&property, pairs) in &facts.properties {
        if [SAME_AS, DIFFERENT_FROM].contains(&property)
            || selection.filter(property) == Some(Filter::All) && !is_swrl(property)
        {
            things |= bitmap(pairs.iter().flat_map(|&(subject, object)| [subject.0, object.0]).collect());
        }
    }
    facts.add_members(THING, Arc::new(things - dictionary.literals()));
}
