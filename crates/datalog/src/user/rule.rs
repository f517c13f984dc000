//! What a user's rule is made of.

use std::collections::BTreeSet;

use super::{Aggregator, Function};
use crate::{Atom, Pattern, Term, Variable};

/// A rule: wherever all of the body holds, all of the head does.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The name that messages give it. Without one in the file, it is the file's name and the line.
    pub name: String,
    /// Whether the file names it.
    pub is_named: bool,
    /// Where it starts.
    pub place: Place,
    /// What it concludes. A rule without a head concludes false.
    pub head: Vec<Pattern<oxrdf::Term>>,
    /// Its conditions.
    pub body: Vec<Condition>,
    /// The names of its variables.
    pub variables: Vec<String>,
}

/// A place in one of a program's files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// The file, from 0.
    pub file: usize,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

/// A part of a body.
#[derive(Clone, Debug)]
pub enum Condition {
    /// The triple is a fact.
    Triple(Pattern<oxrdf::Term>),
    /// The expression is true. The text is what the user wrote.
    Test(Expression, String),
    /// The variable has the expression's value.
    Assign(Variable, Expression, String),
    /// What the conditions between the braces give.
    Aggregate(Aggregate),
    /// A condition on a list or a datatype, as the rule files have them.
    Structural(Atom<oxrdf::Term>),
}

/// A condition on all matches of some others. A negation is one that wants none.
#[derive(Clone, Debug)]
pub struct Aggregate {
    /// What is made of the matches.
    pub aggregator: Aggregator,
    /// The variable that has the result. A negation has none.
    pub result: Option<Variable>,
    /// Whether that variable has a value before, with which the result is compared.
    pub is_compared: bool,
    /// The variable between the braces whose values are taken.
    pub argument: Option<Variable>,
    /// The conditions between the braces.
    pub body: Vec<Condition>,
    /// Their variables that have a value before.
    pub inputs: Vec<Variable>,
    /// Those that are used outside and have none. Each combination of their values gives a result.
    pub groups: Vec<Variable>,
    /// What the user wrote.
    pub text: String,
}

/// A value that is computed from others.
#[derive(Clone, Debug)]
pub enum Expression {
    /// A variable or a constant.
    Term(Term<oxrdf::Term>),
    /// An operator or a function with its arguments.
    Call(Function, Vec<Self>),
}

impl Expression {
    /// The variables in it, with repeats.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Term(term) => Vec::from_iter(term.variable()),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::variables).collect(),
        }
    }
}

impl Condition {
    /// The variables outside its braces.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Triple(pattern) => pattern.iter().filter_map(Term::variable).collect(),
            Self::Test(expression, _) => expression.variables(),
            Self::Assign(variable, expression, _) => [vec![*variable], expression.variables()].concat(),
            Self::Aggregate(aggregate) => Vec::from_iter(aggregate.result),
            Self::Structural(atom) => atom.variables(),
        }
    }

    /// Each triple pattern in it, with whether it stands in a negation or an aggregate.
    pub fn patterns(&self) -> Vec<(&Pattern<oxrdf::Term>, bool)> {
        match self {
            Self::Triple(pattern) => vec![(pattern, false)],
            Self::Aggregate(it) => it.body.iter().flat_map(Self::patterns).map(|(inner, _)| (inner, true)).collect(),
            Self::Structural(atom) => atom.patterns().iter().map(|pattern| (pattern, false)).collect(),
            Self::Test(..) | Self::Assign(..) => Vec::new(),
        }
    }
}

impl Aggregate {
    /// The variables between its braces, at any depth.
    pub(super) fn inner_variables(&self) -> BTreeSet<Variable> {
        let of = |condition: &Condition| match condition {
            Condition::Aggregate(inner) => inner.inner_variables().into_iter().chain(inner.result).collect(),
            other => other.variables(),
        };
        self.body.iter().flat_map(of).chain(self.argument).collect()
    }
}

impl Rule {
    /// Whether further facts leave its conclusions standing: it has no negation and no aggregate.
    pub fn is_monotone(&self) -> bool {
        !self.body.iter().any(|condition| matches!(condition, Condition::Aggregate(_)))
    }

    /// Whether it has a condition on a list or a datatype.
    pub fn is_structural(&self) -> bool {
        self.body.iter().any(|condition| matches!(condition, Condition::Structural(_)))
    }

    /// Each triple pattern of the body, with whether it stands in a negation or an aggregate.
    pub fn patterns(&self) -> impl Iterator<Item = (&Pattern<oxrdf::Term>, bool)> {
        self.body.iter().flat_map(Condition::patterns)
    }

    /// The same rule for the engines that run the rule files, if it keeps to their language.
    pub fn plain(&self) -> Option<crate::Rule> {
        self.as_atoms().filter(|rule| crate::check::rule(rule, true).is_ok())
    }

    pub(super) fn as_atoms(&self) -> Option<crate::Rule> {
        let atom = |condition: &Condition| match condition {
            Condition::Triple(pattern) => Some(Atom::Triple(pattern.clone())),
            Condition::Structural(atom) => Some(atom.clone()),
            _ => None,
        };
        let body = self.body.iter().map(atom).collect::<Option<_>>()?;
        Some(crate::Rule { name: self.name.clone(), head: self.head.clone(), body, variables: self.variables.clone() })
    }
}
