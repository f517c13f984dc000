//! Users' rules together with the axioms.
//!
//! The rules match what the ontology entails, and what they conclude is added to it as if it were asserted. That goes
//! on in rounds until no rule concludes anything new. If the last round's materialization is complete, so is the
//! result, by this very definition. A round resumes the last one's closure wherever that gives the same result.
//! Negations and aggregates need an order of the rules, which is searched for.
//!
//! [`materialize`] gives the triples of a goal with rules. [`conclude`] gives the rules' conclusions by themselves.

mod admission;
mod bulk;
mod individuals;
mod materializer;
mod rounds;
mod strata;

use std::collections::BTreeSet;

pub use bulk::{Obstacle, obstacle};
use surnia_datalog::Rule;
use surnia_owl::Factory;
use surnia_owl::task::{Gap, GapKind};
use surnia_saturation::stratified::Evaluator;
pub use surnia_saturation::stratified::{Checked, Excess, Stop};
use surnia_tables::vocabulary::*;
use surnia_tables::{Dictionary, Graph, Triple, bitmap, text};

pub(crate) use self::strata::fixpoint;
use crate::closure::select::Selection;
use crate::{Clash, Engine, Goal, Kind, Outcome, Premise, Request};

/// What a run of the rules is for. It decides which gaps keep the rules from negating and aggregating.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// A materialization, which may be incomplete and says so.
    Triples,
    /// Questions, whose yes must not rest on any gap.
    Questions {
        /// Whether the input was read without a gap.
        is_input_whole: bool,
    },
}

/// How to [`conclude`].
#[derive(Clone, Copy)]
pub struct Options {
    /// What the conclusions are for.
    pub purpose: Purpose,
    /// Whether to keep the reason of each conclusion, and the [`Round`]s.
    pub keeps_history: bool,
}

/// What the user is to know about a run of the rules. A rule is given by its position among all.
#[derive(Clone, Debug)]
pub enum Remark {
    /// A condition of this rule may have a value that cannot be computed. This is a gap.
    Uncomputable(usize, Checked),
    /// Matches of this rule were passed over, because a condition has no value for them.
    Undefined(usize, Checked),
    /// This rule concluded a triple that RDF cannot state, which was left out.
    IllegalTriple(usize, Triple),
    /// The rules that negate or aggregate were not applied, because what they read has gaps. This is a gap.
    NegationWithheld,
    /// Rules that negate or aggregate were applied. If the result has gaps, their conclusions hold only of it.
    NegationApplied,
    /// The rules did not reach their fixpoint. This is a gap, and an open question.
    Stopped(Stop),
}

/// What the rules came to.
#[derive(Clone)]
pub struct Concluded<'a> {
    /// What they concluded, and the axioms had not entailed by then.
    pub triples: Graph,
    /// What was inferred in each round: all that was asked for, and all that the rules read.
    pub goal: Goal,
    /// The last materialization. It was of the asserted triples and all of `triples`, unless there was a stop.
    pub outcome: Outcome,
    /// The matches of the rules that conclude false.
    pub violations: Vec<Clash>,
    /// Has all the facts, and what went wrong with single matches.
    pub evaluator: Evaluator<'a>,
    /// The rounds, if history is kept.
    pub history: Vec<Round>,
    /// Why the rules did not reach their fixpoint.
    pub(crate) stop: Option<Stop>,
    rules: &'a [Rule],
    is_negation_withheld: bool,
}

impl Concluded<'_> {
    /// What the user is to know.
    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for (failure, condition) in self.evaluator.failures() {
            let remark = if failure.is_uncomputable { Remark::Uncomputable } else { Remark::Undefined };
            remarks.push(remark(failure.rule, condition.clone()));
        }
        remarks.extend(self.evaluator.illegal.iter().map(|(&rule, &triple)| Remark::IllegalTriple(rule, triple)));
        if self.is_negation_withheld {
            remarks.push(Remark::NegationWithheld);
        } else if self.stop.is_none() && !self.rules.iter().all(Rule::is_monotone) {
            remarks.push(Remark::NegationApplied);
        }
        remarks.extend(self.stop.map(Remark::Stopped));
        remarks
    }
}

/// One materialization, and what the rules then concluded.
#[derive(Clone)]
pub struct Round {
    /// What was inferred, and had not been before.
    pub inferred: Graph,
    /// What was concluded.
    pub concluded: Graph,
}

/// Through the axioms, a rule's own conclusions change what it negates or aggregates.
#[derive(Clone, Debug)]
pub struct Unordered {
    /// The rule's position among all.
    pub rule: usize,
    /// Its negations and aggregates, in a match that would change.
    pub conditions: Vec<Checked>,
}

/// What the rules are applied to, and how.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    /// What is inferred for the rules to read. Without a limit on clashes, they go on from an inconsistent result.
    pub request: Request<'a>,
    pub asserted: &'a Graph,
    /// The meaning of `asserted`, if conclusions are to be added to it as assertions and not mapped from RDF.
    pub axioms: Option<&'a Premise>,
    /// Further facts that only the rules see.
    pub hidden: Option<&'a Graph>,
    pub options: Options,
}

impl Setting<'_> {
    fn allows_clashes(&self) -> bool {
        self.request.enough_clashes.is_none()
    }

    /// Whether a fact that is absent from an outcome may be entailed, so that no rule must negate or aggregate.
    fn forbids_negation(&self, outcome: &Outcome) -> bool {
        let loses_facts =
            |gap: &Gap| matches!(gap.kind, GapKind::Axiom | GapKind::GivenUp | GapKind::TooManyAssertions);
        match self.options.purpose {
            Purpose::Questions { is_input_whole: false } => true,
            _ if outcome.is_inconsistent() => false,
            Purpose::Questions { .. } => !outcome.gaps.is_empty(),
            // A user who forces an engine asks for negation over what that engine finds.
            Purpose::Triples => self.request.engine.is_none() && outcome.gaps.iter().any(loses_facts),
        }
    }
}

/// Infers the triples of a goal, and adds all that its rules conclude. A goal without rules has no remarks.
pub fn materialize(
    factory: &mut Factory,
    asserted: &Graph,
    request: Request<'_>,
) -> Result<(Outcome, Vec<Remark>), Unordered> {
    if request.goal.rules().is_none() {
        return Ok((crate::materialize(factory, asserted, request), Vec::new()));
    }
    let concluded = conclude(factory, asserted, request, Options { purpose: Purpose::Triples, keeps_history: false })?;
    let remarks = concluded.remarks();
    let Concluded { triples, goal, mut outcome, violations, stop, .. } = concluded;
    let wanted = request.goal.base();
    if let Goal::Entailed(kinds) = wanted
        && goal != *wanted
    {
        outcome.inferred = Selection::new(kinds, &factory.dictionary, &outcome.visibility).narrow(&outcome.inferred);
        if stop.is_some() && outcome.open.is_empty() {
            // The last conclusions came after the last materialization.
            let mut all = asserted.clone();
            all.add(&triples);
            let request =
                Request { engine: Some(Engine::Rl), enough_clashes: request.enough_clashes, ..Request::new(wanted) };
            outcome.inferred.add(&crate::materialize(factory, &all, request).inferred);
        }
    }
    outcome.inferred.add(&triples);
    if let Goal::Closure(_) = wanted {
        outcome.inferred = without_unused_spellings(&outcome.inferred, [asserted, &triples], &factory.dictionary);
    } else {
        let reflexive = triples.pairs(SAME_AS).iter().filter(|(a, b)| a == b).map(|&(a, b)| [a, SAME_AS, b]);
        outcome.inferred = outcome.inferred.without(&reflexive.collect());
    }
    outcome.clashes.extend(violations);
    Ok((outcome, remarks))
}

/// Applies the rules of a request's goal to their fixpoint. Its premise, if it has one, is that of `asserted`.
pub fn conclude<'a>(
    factory: &mut Factory,
    asserted: &Graph,
    request: Request<'a>,
    options: Options,
) -> Result<Concluded<'a>, Unordered> {
    let rules = request.goal.rules().map_or(&[][..], |rules| rules.all());
    let goal = &match request.goal.base() {
        Goal::Entailed(kinds) => Goal::Entailed(kinds | &kinds_for(rules)),
        other => other.clone(),
    };
    let setting = Setting { request: Request { goal, ..request }, asserted, axioms: None, hidden: None, options };
    fixpoint(rules, setting, factory)
}

/// The kinds that must be inferred for some rules to see all that they read.
pub(crate) fn kinds_for(rules: &[Rule]) -> BTreeSet<Kind> {
    let mut kinds = BTreeSet::from([Kind::Types, Kind::Relations, Kind::Values, Kind::SameAs, Kind::Annotations]);
    let vocabulary = Dictionary::default();
    for [_, predicate, _] in rules.iter().flat_map(Rule::patterns) {
        kinds.extend(match predicate.constant().map(|it| vocabulary.find(&text::of(it))) {
            None => &[Kind::Classes, Kind::Properties][..],
            Some(Some(SUB_CLASS_OF | EQUIVALENT_CLASS)) => &[Kind::Classes],
            Some(Some(SUB_PROPERTY_OF | EQUIVALENT_PROPERTY)) => &[Kind::Properties],
            Some(Some(DIFFERENT_FROM)) => &[Kind::DifferentFrom],
            Some(_) => &[],
        });
    }
    kinds
}

/// A plain closure has a value in each spelling that the dictionary has, which includes the constants of all rules.
/// This keeps only the literals that one of the `users` has.
fn without_unused_spellings(closure: &Graph, users: [&Graph; 2], dictionary: &Dictionary) -> Graph {
    let objects = users.iter().flat_map(|graph| graph.triples()).map(|triple| triple[2].0);
    let unused = dictionary.literals() - bitmap(objects.collect());
    closure.without(&closure.triples().filter(|triple| unused.contains(triple[2].0)).collect())
}
