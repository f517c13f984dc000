//! Users' rules that run in the bulk engine, beside the built-in rules.
//!
//! That engine has operators for recursion, uses all threads, and needs no round to get from a rule through an axiom to
//! the next. But its tables also hold what a materialization does not show, such as the members of a restriction. So it
//! only gets rules for which that makes no difference, and those on lists, which nothing else can run.

use std::collections::BTreeSet;

use oxrdf::vocab::rdf;
use roaring::RoaringBitmap;
use surnia_datalog::{Dependencies, Pattern, Rule, Term};
use surnia_owl::Factory;
use surnia_saturation::stratified::Tables;
use surnia_tables::vocabulary::{self, SAME_AS};
use surnia_tables::{Cancellation, Dictionary, Graph, text};

use super::materializer::Materializer;
use super::{Concluded, Setting};
use crate::closure::{Addition, by_rules, select};
use crate::{Clash, Goal, Request};

/// Why an engine for specialised rules may give a user's rule another meaning than it has. The gravest come first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// Its body has more than triples.
    MoreThanTriples,
    /// It reads or writes a table of which a materialization does not show all that the engine has.
    HiddenTable,
    /// It concludes `owl:sameAs` or false, or it is a fact.
    SpecialHead,
    /// The subject of a conclusion may be a literal. RDF cannot state that, but the engine would go on from it.
    LiteralSubject,
}

/// The gravest obstacle that a rule has.
pub fn obstacle(rule: &Rule, asserted: &Graph, dictionary: &Dictionary) -> Option<Obstacle> {
    if !rule.body.iter().all(|condition| condition.triple().is_some()) {
        return Some(Obstacle::MoreThanTriples);
    }
    let annotation_properties = select::annotation_properties(asserted);
    let is_shown = |pattern: &Pattern| is_of_users_table(pattern, &annotation_properties, dictionary);
    let is_equation = |head: &Pattern| head[1].constant().is_some_and(|it| text::of(it) == dictionary.text(SAME_AS));
    if !rule.patterns().all(is_shown) || !rule.head.iter().all(|head| is_shown(head) || is_equation(head)) {
        return Some(Obstacle::HiddenTable);
    }
    if rule.head.is_empty() || rule.body.is_empty() || rule.head.iter().any(is_equation) {
        return Some(Obstacle::SpecialHead);
    }
    let may_be_literal = |subject: &Term<oxrdf::Term>| match subject {
        Term::Constant(constant) => constant.is_literal(),
        variable => !rule.patterns().any(|pattern| pattern[0] == *variable),
    };
    if rule.head.iter().any(|head| may_be_literal(&head[0])) {
        return Some(Obstacle::LiteralSubject);
    }
    None
}

/// Whether a pattern has a constant class or logical property of the user's own.
fn is_of_users_table(
    [_, predicate, object]: &Pattern,
    annotation_properties: &RoaringBitmap,
    dictionary: &Dictionary,
) -> bool {
    let is_type = predicate.constant().is_some_and(|it| it.as_ref() == rdf::TYPE.into());
    let table = if is_type { object } else { predicate };
    let Some(constant @ oxrdf::Term::NamedNode(iri)) = table.constant() else { return false };
    !vocabulary::is_reserved(iri.as_str())
        && dictionary.find(&text::of(constant)).is_none_or(|it| !annotation_properties.contains(it.0))
}

/// Whether a rule means the same in the bulk engine as in the evaluator of users' rules.
pub(super) fn fits(rule: &Rule, setting: Setting<'_>, dictionary: &Dictionary) -> bool {
    // That engine keeps no reasons.
    !setting.options.keeps_history
        && matches!(setting.request.goal, Goal::Entailed(_))
        && obstacle(rule, setting.asserted, dictionary).is_none()
}

/// The rules that only the bulk engine runs: those on lists, and the recursions of which every rule fits.
pub(super) fn own_rules(
    rules: &[Rule],
    setting: Setting<'_>,
    dependencies: &Dependencies<'_>,
    dictionary: &Dictionary,
) -> BTreeSet<usize> {
    let mut unfit_recursions = BTreeSet::new();
    for (number, rule) in rules.iter().enumerate() {
        if let Some(recursion) = dependencies.recursion(number)
            && !fits(rule, setting, dictionary)
        {
            unfit_recursions.insert(recursion);
        }
    }
    let is_in_fit_recursion = |rule| dependencies.recursion(rule).is_some_and(|it| !unfit_recursions.contains(&it));
    (0..rules.len()).filter(|&rule| rules[rule].is_structural() || is_in_fit_recursion(rule)).collect()
}

/// What some rules come to in the bulk engine.
#[derive(Default)]
pub(super) struct Found {
    /// The closure's new triples in the tables that the rules write.
    pub triples: Graph,
    /// The matches of the rules that conclude false.
    pub clashes: Vec<Clash>,
    pub is_cancelled: bool,
}

/// Runs some rules beside the built-in ones. `facts` are all that the rules have seen `so_far`.
pub(super) fn run(
    numbers: &[usize],
    so_far: &Concluded<'_>,
    facts: &Graph,
    materializer: &Materializer<'_>,
    cancellation: &Cancellation,
    factory: &mut Factory,
) -> Found {
    let request = Request { cancellation, ..Request::new(&so_far.goal) };
    let closure = |numbers: &[usize], request: Request<'_>, factory: &mut Factory| {
        let mut heads = Tables::default();
        for head in numbers.iter().flat_map(|&rule| so_far.evaluator.head(rule)) {
            heads.add(head);
        }
        let rules = Vec::from_iter(numbers.iter().map(|&rule| so_far.rules[rule].clone()));
        let shown: RoaringBitmap = heads.named().map(|table| table.0).collect();
        let mut outcome = materializer.with_rules(&rules, facts, &shown, request, factory);
        outcome.clashes.retain(|clash| rules.iter().any(|rule| rule.head.is_empty() && rule.name == clash.rule));
        Found { triples: heads.of(&outcome.inferred), clashes: outcome.clashes, is_cancelled: !outcome.open.is_empty() }
    };
    let Some(premise) = &so_far.outcome.premise else { return closure(numbers, request, factory) };

    let (on_lists, recursive): (Vec<usize>, Vec<usize>) =
        numbers.iter().partition(|&&rule| so_far.rules[rule].is_structural());
    let mut found = Found::default();
    if !on_lists.is_empty() {
        // These read the input's own lists and restrictions. What the built-in rules alone make of those is not theirs.
        found = closure(&on_lists, request, factory);
        let built_in = by_rules(factory, facts, request, Addition::default());
        if !built_in.open.is_empty() {
            return Found { triples: Graph::default(), is_cancelled: true, ..found };
        }
        found.triples = found.triples.without(&built_in.inferred);
    }
    if !recursive.is_empty() {
        let more = closure(&recursive, Request { premise: Some(premise), ..request }, factory);
        found.triples.add(&more.triples);
        found.is_cancelled |= more.is_cancelled;
    }
    found
}
