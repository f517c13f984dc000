//! Users' rules that run in the engine of the rule files, beside those.
//!
//! That engine has operators for recursion, uses all threads, and needs no round to get from a rule through an axiom to
//! the next. But its tables also hold what a materialization does not show, such as the members of a restriction. So it
//! only gets rules for which that makes no difference, and those on lists, which nothing else can run.

use std::collections::BTreeSet;

use roaring::RoaringBitmap;
use surnia_datalog::user::{Dependencies, Rule};
use surnia_datalog::{Pattern, Term};
use surnia_owl::Factory;
use surnia_saturation::stratified::Tables;
use surnia_tables::vocabulary;
use surnia_tables::{Dictionary, Graph, TermId, text};

use super::{Concluded, Setting};
use crate::closure::select;
use crate::closure::{Addition, by_rules};
use crate::{Clash, Goal, Request};

/// The rules on lists, and the recursions of which every rule fits.
pub(super) fn own_rules(
    rules: &[Rule],
    setting: Setting<'_>,
    dependencies: &Dependencies<'_>,
    dictionary: &Dictionary,
) -> BTreeSet<usize> {
    let all = 0..rules.len();
    let unfit =
        all.clone().filter(|&rule| dependencies.recursion(rule).is_some() && !fits(&rules[rule], setting, dictionary));
    let unfit: BTreeSet<_> = unfit.map(|rule| dependencies.recursion(rule)).chain([None]).collect();
    all.filter(|&rule| {
        rules[rule].is_structural() || !setting.options.keeps_history && !unfit.contains(&dependencies.recursion(rule))
    })
    .collect()
}

/// Whether a rule has only triples, of individuals with the user's own classes and logical properties. Of those, a
/// materialization shows all that the engine has.
pub(super) fn fits(rule: &Rule, setting: Setting<'_>, dictionary: &Dictionary) -> bool {
    let annotations = select::annotation_properties(setting.asserted);
    let is_shown = |pattern: &Pattern<oxrdf::Term>| is_of_users_table(pattern, &annotations, dictionary);
    // The engine would go on from a triple whose subject is a literal. No such triple comes from a known subject.
    let has_subject = |[subject, ..]: &Pattern<oxrdf::Term>| match subject {
        Term::Constant(constant) => !constant.is_literal(),
        variable => rule.patterns().any(|(pattern, _)| pattern[0] == *variable),
    };
    matches!(setting.request.goal, Goal::Entailed(_))
        && !rule.head.is_empty()
        && !rule.body.is_empty()
        && rule.head.iter().all(|head| is_shown(head) && has_subject(head))
        && rule.patterns().all(|(pattern, _)| is_shown(pattern))
        && rule.plain().is_some()
}

/// Whether a pattern has a constant class or logical property of the user's own.
pub(crate) fn is_of_users_table(
    [_, predicate, object]: &Pattern<oxrdf::Term>,
    annotation_properties: &RoaringBitmap,
    dictionary: &Dictionary,
) -> bool {
    let is_type = predicate.constant().is_some_and(|it| it.as_ref() == oxrdf::vocab::rdf::TYPE.into());
    match if is_type { object } else { predicate }.constant() {
        Some(constant @ oxrdf::Term::NamedNode(iri)) => {
            !vocabulary::is_reserved(iri.as_str())
                && dictionary.find(&text::of(constant)).is_none_or(|it| !annotation_properties.contains(it.0))
        }
        _ => false,
    }
}

/// The closure's triples in the tables that some rules write, and the matches of those that conclude false.
///
pub(super) fn run(
    numbers: &[usize],
    so_far: &Concluded<'_>,
    facts: &Graph,
    factory: &mut Factory,
) -> (Graph, Vec<Clash>) {
    let Concluded { evaluator, outcome: last, .. } = so_far;
    let request = Request::new(&so_far.goal);
    let closure = |numbers: &[usize], request: Request<'_>, factory: &mut Factory| {
        let mut heads = Tables::default();
        numbers.iter().flat_map(|&rule| evaluator.head(rule)).for_each(|head: &Pattern<TermId>| heads.add(head));
        let rules = Vec::from_iter(numbers.iter().filter_map(|&rule| so_far.rules[rule].plain()));
        let shown: RoaringBitmap = heads.named().map(|table| table.0).collect();
        let addition = Addition { rules: &rules, facts: Some(facts), shown: Some(&shown), seeds: None };
        let mut outcome = by_rules(factory, facts, request, addition);
        outcome.clashes.retain(|clash| rules.iter().any(|rule| rule.head.is_empty() && rule.name == clash.rule));
        (heads.of(&outcome.inferred), outcome.clashes)
    };
    let Some(premise) = &last.premise else { return closure(numbers, request, factory) };

    let (on_lists, recursive): (Vec<usize>, Vec<usize>) =
        numbers.iter().partition(|&&rule| so_far.rules[rule].is_structural());
    let (mut concluded, mut clashes) = (Graph::default(), Vec::new());
    if !on_lists.is_empty() {
        // These read the input's own lists and restrictions. What the built-in rules alone make of those is not theirs.
        (concluded, clashes) = closure(&on_lists, request, factory);
        concluded = concluded.without(&by_rules(factory, facts, request, Addition::default()).inferred);
    }
    if !recursive.is_empty() {
        concluded.add(&closure(&recursive, Request { premise: Some(premise), ..request }, factory).0);
    }
    (concluded, clashes)
}
