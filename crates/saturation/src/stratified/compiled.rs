//! A rule with ids for its constants.

use surnia_datalog::{Aggregate, Condition, Expression, Rule};
use surnia_datalog::{Pattern, Term, Variable};
use surnia_tables::TermId;

#[derive(Clone)]
pub(crate) struct Compiled<'a> {
    pub rule: &'a Rule,
    pub head: Vec<Pattern<TermId>>,
    pub body: Vec<Part<'a>>,
}

#[derive(Clone)]
pub(crate) enum Part<'a> {
    /// With whether its object is a variable that takes its spelling from this triple, as from the first that has it.
    Triple(Pattern<TermId>, bool),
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

impl<'a> Compiled<'a> {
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
    /// The variable whose spelling it settles. What reads that variable must wait for it.
    pub fn spells(&self) -> Option<Variable> {
        match *self {
            Self::Triple([_, _, object], true) => object.variable(),
            Self::Compute { result, .. } => result,
            _ => None,
        }
    }

    /// The patterns in it, at any depth.
    pub fn patterns(&self) -> Vec<&Pattern<TermId>> {
        match self {
            Self::Triple(pattern, _) => vec![pattern],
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
    let (mut all, mut spelled) = (Vec::new(), Vec::from_iter(assigned.chain(inputs.iter().copied())));
    for condition in body {
        match condition {
            Condition::Triple(triple) => {
                all.push(Part::Triple(
                    pattern(triple, intern),
                    triple[2].variable().is_some_and(|it| !spelled.contains(&it)),
                ));
                spelled.extend(condition.variables());
            }
            Condition::Test(expression, text) => all.push(compute(expression, None, text)),
            Condition::Assign(variable, expression, text) => all.push(compute(expression, Some(*variable), text)),
            Condition::Aggregate(aggregate) => {
                all.push(Part::Aggregate(aggregate, parts(&aggregate.body, &aggregate.inputs, intern)));
            }
            _ => all.extend(condition.patterns().into_iter().map(|it| Part::Triple(pattern(it, intern), false))),
        }
    }
    all
}
