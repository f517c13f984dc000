//! Applies the user's rules to some triples, and puts what happened into words.

use std::collections::HashMap;
use std::sync::Arc;

use surnia_datalog::user::Rules;
use surnia_owl::Factory;
use surnia_reasoner::rules::{Checked, Concluded, Excess, Setting, Unordered, conclude, kinds_for};
use surnia_reasoner::{Goal, Outcome, Request, materialize};
use surnia_tables::vocabulary::SAME_AS;
use surnia_tables::{Dictionary, Graph, TermId, bitmap, pairs, vocabulary};

use crate::{Engine, Error, Fault, Gap, GapKind, Reasoner, gaps, rules};

const WITHHELD: &str = "rules that negate or aggregate were not applied, nor those that depend on them, because what they \
    would take to be absent may be entailed; `materialize --engine rl` applies them to what the RL rules derive";
const ON_TRUST: &str = "rules that negate or aggregate have read a result that may be incomplete, so their conclusions \
    hold only of that";

/// What the user is to know about a run of the rules.
#[derive(Clone, Default)]
pub(crate) struct Remarks {
    pub gaps: Vec<Gap>,
    pub warnings: Vec<String>,
    pub open_questions: Vec<String>,
    /// Whether a rule that negates or aggregates was applied.
    has_negation: bool,
}

impl Remarks {
    /// The further gap of a result that has others.
    pub fn doubt(&self) -> Option<Gap> {
        self.has_negation.then(|| Gap::new(GapKind::UserRules, ON_TRUST))
    }

    pub fn add_gap(&mut self, text: impl Into<String>) {
        self.gaps.push(Gap::new(GapKind::UserRules, text));
    }
}

/// What is inferred for the rules to read, and for the user.
pub(crate) fn goal_with(rules: &Rules, goal: &Goal) -> Goal {
    match goal.base() {
        Goal::Entailed(kinds) => Goal::Entailed(kinds | &kinds_for(rules.all())),
        other => other.clone(),
    }
}

/// What a run of the rules is for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// A materialization.
    Triples,
    /// Questions, whose yes must not rest on a gap.
    Questions { is_input_whole: bool },
}

impl Reasoner {
    /// What a goal asks for and all that the rules conclude. `first` is the outcome of the request without the rules.
    pub(crate) fn with_rules(
        &self,
        rules: &Rules,
        (factory, asserted): (&mut Factory, &Graph),
        goal: &Goal,
        request: Request<'_>,
        first: Outcome,
    ) -> Result<(Outcome, Remarks), Error> {
        let (concluded, remarks) =
            self.conclude(rules, (factory, asserted), request, Some(first), (Purpose::Triples, false))?;
        let Concluded { triples, mut outcome, violations, stop, .. } = concluded;
        if request.goal != goal {
            let mut all = asserted.clone();
            all.add(&triples);
            let engine = if stop.is_some() { Some(Engine::Rl) } else { request.engine };
            let wanted = materialize(factory, &all, Request { goal, engine, ..request });
            outcome.inferred = wanted.inferred;
        }
        outcome.inferred.add(&triples);
        match goal {
            Goal::Closure(_) => {
                outcome.inferred = in_own_spellings(&outcome.inferred, [asserted, &triples], &factory.dictionary);
            }
            _ => {
                let reflexive = triples.pairs(SAME_AS).iter().filter(|(a, b)| a == b).map(|&(a, b)| [a, SAME_AS, b]);
                outcome.inferred = outcome.inferred.without(&reflexive.collect());
            }
        }
        outcome.clashes.extend(violations);
        Ok((outcome, remarks))
    }

    /// `first` is the outcome of the request on the asserted triples, if that is at hand.
    pub(crate) fn conclude<'a>(
        &self,
        rules: &'a Rules,
        (factory, asserted): (&mut Factory, &'a Graph),
        request: Request<'a>,
        mut first: Option<Outcome>,
        (purpose, keeps_history): (Purpose, bool),
    ) -> Result<(Concluded<'a>, Remarks), Error> {
        let is_grave: Option<fn(&surnia_owl::task::Gap) -> bool> = match purpose {
            Purpose::Triples if self.engine.is_some() => Some(|_| false),
            Purpose::Triples => {
                Some(|gap| matches!(gap.kind, GapKind::Axiom | GapKind::GivenUp | GapKind::TooManyAssertions))
            }
            Purpose::Questions { is_input_whole } => is_input_whole.then_some(|_| true),
        };
        let setting = Setting {
            rules: rules.all(),
            goal: request.goal,
            asserted,
            hidden: None,
            allows_clashes: request.enough_clashes.is_none(),
            is_grave,
            keeps_history,
            cancellation: request.cancellation,
        };
        let oracle = &mut |factory: &mut Factory, triples: &Graph| {
            first.take().unwrap_or_else(|| materialize(factory, triples, request))
        };
        match conclude(setting, factory, oracle) {
            Ok(concluded) => {
                let remarks = remarks(rules, &concluded, &factory.dictionary);
                Ok((concluded, remarks))
            }
            Err(unordered) => Err(Error::Input(cycle(rules, &unordered, &factory.dictionary))),
        }
    }
}

/// A closure has a value in each spelling that the dictionary has, and from the second round on that has the constants of
/// all rules. Only the literals that some triples use are kept.
fn in_own_spellings(closure: &Graph, users: [&Graph; 2], dictionary: &Dictionary) -> Graph {
    let objects = users.iter().flat_map(|graph| graph.triples()).map(|triple| triple[2].0);
    let unused = dictionary.literals() - bitmap(objects.collect());
    closure.without(&closure.triples().filter(|triple| unused.contains(triple[2].0)).collect())
}

/// The same triples, with the constants of the rules spelled as a store does.
pub(crate) fn respelled(triples: &Graph, dictionary: &mut Dictionary) -> Graph {
    let mut result = triples.clone();
    for pairs in result.properties.values_mut() {
        let literals = bitmap(pairs.iter().map(|pair| pair.1.0).collect()) & dictionary.literals();
        let respell = |literal: TermId| {
            Some((literal, dictionary.intern_text(&surnia_store::respell(dictionary.text(literal))?)))
        };
        let others: HashMap<_, _> = literals.into_iter().map(TermId).filter_map(respell).collect();
        if !others.is_empty() {
            *pairs = Arc::new(pairs::sorted(
                pairs.iter().map(|&(s, o)| (s, others.get(&o).copied().unwrap_or(o))).collect(),
            ));
        }
    }
    result
}

fn name(term: TermId, dictionary: &Dictionary) -> String {
    gaps::shortened(vocabulary::abbreviate(dictionary.text(term)))
}

/// A condition with the values of its variables.
pub(crate) fn told(Checked { text, values }: &Checked, mut name: impl FnMut(TermId) -> String) -> String {
    let values = Vec::from_iter(values.iter().map(|(variable, value)| format!("?{variable} = {}", name(*value))));
    if values.is_empty() { text.clone() } else { format!("{text}, where {}", values.join(" and ")) }
}

fn remarks(rules: &Rules, concluded: &Concluded<'_>, dictionary: &Dictionary) -> Remarks {
    let placed = |rule: usize, cause: String| rules::fault(rules.refusal(&rules.all()[rule], cause)).to_string();
    let has_negation = concluded.is_whole() && rules.all().iter().any(|rule| !rule.is_monotone());
    let mut remarks = Remarks { has_negation, ..Remarks::default() };
    for ((rule, _, is_unsupported), failure) in concluded.evaluator.failures() {
        let condition = told(failure, |term| name(term, dictionary));
        match is_unsupported {
            true => remarks.add_gap(placed(*rule, format!("this cannot be computed: {condition}"))),
            false => remarks
                .warnings
                .push(placed(*rule, format!("matches were passed over for which this has no value: {condition}"))),
        }
    }
    for (&rule, triple) in &concluded.evaluator.illegal {
        let triple = triple.map(|term| name(term, dictionary)).join(" ");
        remarks
            .warnings
            .push(placed(rule, format!("conclusions were left out that RDF cannot state, such as {triple}")));
    }
    if concluded.is_withheld {
        remarks.add_gap(WITHHELD);
    }
    if let Some(stop) = concluded.stop {
        remarks.open_questions.push("what else the rules conclude".to_owned());
        remarks.add_gap(match stop.excess {
            Excess::GivenUp => "the rules were given up before they had concluded everything".to_owned(),
            excess => placed(stop.rule, format!("this rule {excess}, and was stopped; bound it with a comparison")),
        });
    }
    remarks
}

fn cycle(rules: &Rules, Unordered { rule, conditions }: &Unordered, dictionary: &Dictionary) -> Fault {
    let conditions =
        Vec::from_iter(conditions.iter().map(|it| format!("`{}`", told(it, |term| name(term, dictionary)))));
    let cause = format!(
        "the rules have no order, because of a cycle through the axioms: what [{}] concludes leads to a change in {}",
        rules.all()[*rule].name,
        conditions.join(" or "),
    );
    let hint = "conclude a class or a property from which the axioms infer nothing that the rule negates or aggregates";
    rules::fault(rules.refusal(&rules.all()[*rule], cause)).with_hint(hint)
}
