//! A rule's body as the parts that a plan orders, with ids for constants.

use surnia_datalog::{Aggregate, Condition, Expression, Rule};
use surnia_datalog::{Pattern, Term, Variable};
use surnia_tables::TermId;

#[derive(Clone)]
pub(crate) struct RuleParts<'a> {
    pub rule: &'a Rule,
    pub head: Vec<Pattern<TermId>>,
    pub body: Vec<Part<'a>>,
}

#[derive(Clone)]
pub(crate) enum Part<'a> {
    Triple {
        pattern: Pattern<TermId>,
        /// Whether this is the first triple with the variable that is its object. Of the literals with one value, that
        /// variable then gets the one that this triple matches.
        fixes_spelling: bool,
    },
    /// Without a variable for its result, it is a test.
    Compute {
        expression: &'a Expression,
        inputs: Vec<Variable>,
        result: Option<Variable>,
        text: &'a str,
    },
    Aggregate(&'a Aggregate, Vec<Self>),
}

type Intern<'i> = &'i mut dyn FnMut(&oxrdf::Term) -> TermId;

impl<'a> RuleParts<'a> {
    pub fn new(rule: &'a Rule, intern: Intern<'_>) -> Self {
        Self {
            rule,
            head: rule.head.iter().map(|it| pattern(it, intern)).collect(),
            body: parts(&rule.body, &[], intern),
        }
    }

    /// The length of a row of values. It is at least one, so that rows can be counted.
    pub fn width(&self) -> usize {
        self.rule.variables.len().max(1)
    }
}

impl Part<'_> {
    /// The variable whose spelling it fixes. What reads that variable must wait for it.
    pub fn spells(&self) -> Option<Variable> {
        match *self {
            Self::Triple { pattern: [_, _, object], fixes_spelling: true } => object.variable(),
            Self::Compute { result, .. } => result,
            _ => None,
        }
    }

    /// The patterns in it, at any depth.
    pub fn patterns(&self) -> Vec<&Pattern<TermId>> {
        match self {
            Self::Triple { pattern, .. } => vec![pattern],
            Self::Compute { .. } => Vec::new(),
            Self::Aggregate(_, body) => body.iter().flat_map(Self::patterns).collect(),
        }
    }
}

fn pattern(pattern: &Pattern<oxrdf::Term>, intern: Intern<'_>) -> Pattern<TermId> {
    pattern.each_ref().map(|term| match term {
        Term::Variable(variable) => Term::Variable(*variable),
        Term::Constant(constant) => Term::Constant(intern(constant)),
    })
}

/// A rule with a structural condition is never run here, so that condition only needs its tables named.
fn parts<'a>(body: &'a [Condition], inputs: &[Variable], intern: Intern<'_>) -> Vec<Part<'a>> {
    let compute = |expression: &'a Expression, result, text: &'a String| {
        let mut inputs = expression.variables();
        inputs.sort_unstable();
        inputs.dedup();
        Part::Compute { expression, inputs, result, text }
    };
    let assigned =
        body.iter().filter_map(|it| if let Condition::Assign(variable, ..) = it { Some(*variable) } else { None });
    let mut spelled = Vec::from_iter(assigned.chain(inputs.iter().copied()));
    let mut all = Vec::new();
    for condition in body {
        match condition {
            Condition::Triple(triple) => {
                let fixes_spelling = triple[2].variable().is_some_and(|it| !spelled.contains(&it));
                all.push(Part::Triple { pattern: pattern(triple, intern), fixes_spelling });
                spelled.extend(condition.variables());
            }
            Condition::Test(expression, text) => all.push(compute(expression, None, text)),
            Condition::Assign(variable, expression, text) => all.push(compute(expression, Some(*variable), text)),
            Condition::Aggregate(aggregate) => {
                all.push(Part::Aggregate(aggregate, parts(&aggregate.body, &aggregate.inputs, intern)));
            }
            _ => all.extend(
                condition
                    .patterns()
                    .into_iter()
                    .map(|it| Part::Triple { pattern: pattern(it, intern), fixes_spelling: false }),
            ),
        }
    }
    all
}
