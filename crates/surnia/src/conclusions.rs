//! Puts into words what happened in a run of the user's rules.

use std::collections::HashMap;
use std::sync::Arc;

use surnia_datalog::Rules;
use surnia_reasoner::rules::{Checked, Excess, Remark, Unordered};
use surnia_tables::{Dictionary, Graph, TermId, bitmap, pairs, vocabulary};

use crate::{Error, Gap, GapKind, gaps};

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
    pub fn new(rules: &Rules, typed: &[Remark], dictionary: &Dictionary) -> Self {
        let located = |rule: usize, cause: String| rules.fault(&rules.all()[rule], cause).to_string();
        let render = |condition| render_condition(condition, |term| name(term, dictionary));
        let mut remarks = Self::default();
        for remark in typed {
            match remark {
                Remark::Uncomputable(rule, condition) => {
                    remarks.add_gap(located(*rule, format!("this cannot be computed: {}", render(condition))));
                }
                Remark::Undefined(rule, condition) => {
                    let cause = format!("matches were passed over for which this has no value: {}", render(condition));
                    remarks.warnings.push(located(*rule, cause));
                }
                Remark::IllegalTriple(rule, triple) => {
                    let triple = triple.map(|term| name(term, dictionary)).join(" ");
                    let cause = format!("conclusions were left out that RDF cannot state, such as {triple}");
                    remarks.warnings.push(located(*rule, cause));
                }
                Remark::NegationWithheld => remarks.add_gap(WITHHELD),
                Remark::NegationApplied => remarks.has_negation = true,
                Remark::Stopped(stop) => {
                    remarks.open_questions.push("what else the rules conclude".to_owned());
                    remarks.add_gap(match stop.excess {
                        Excess::GivenUp => "the rules were given up before they had concluded everything".to_owned(),
                        excess => located(
                            stop.rule,
                            format!("this rule {excess}, and was stopped; bound it with a comparison"),
                        ),
                    });
                }
            }
        }
        remarks
    }

    /// The further gap of a result that has others.
    pub fn gap_under_negation(&self) -> Option<Gap> {
        self.has_negation.then(|| Gap::new(GapKind::UserRules, ON_TRUST))
    }

    pub fn add_gap(&mut self, text: impl Into<String>) {
        self.gaps.push(Gap::new(GapKind::UserRules, text));
    }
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
pub(crate) fn render_condition(Checked { text, values }: &Checked, mut name: impl FnMut(TermId) -> String) -> String {
    let values = Vec::from_iter(values.iter().map(|(variable, value)| format!("?{variable} = {}", name(*value))));
    if values.is_empty() { text.clone() } else { format!("{text}, where {}", values.join(" and ")) }
}

/// The error of rules that have no order.
pub(crate) fn unordered(rules: &Rules, Unordered { rule, conditions }: &Unordered, dictionary: &Dictionary) -> Error {
    let conditions = Vec::from_iter(
        conditions.iter().map(|it| format!("`{}`", render_condition(it, |term| name(term, dictionary)))),
    );
    let cause = format!(
        "the rules have no order, because of a cycle through the axioms: what [{}] concludes leads to a change in {}",
        rules.all()[*rule].name,
        conditions.join(" or "),
    );
    let hint = "conclude a class or a property from which the axioms infer nothing that the rule negates or aggregates";
    Error::Input(rules.fault(&rules.all()[*rule], cause).with_hint(hint))
}
