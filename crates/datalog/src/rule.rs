//! Rules over triples. `C` is the type of the constants in triples: RDF terms as parsed, or an engine's ids.

use std::collections::BTreeSet;

use crate::{Aggregator, Function, Term, Variable};

/// Subject, predicate and object.
pub type Pattern<C = oxrdf::Term> = [Term<C>; 3];

/// A rule: wherever all of the body holds, all of the head does.
#[derive(Clone, Debug)]
pub struct Rule<C = oxrdf::Term> {
    /// The name that messages give it. Without one in the file, it is the file's name and the line.
    pub name: String,
    /// Whether the file names it.
    pub is_named: bool,
    /// Where it starts.
    pub position: Position,
    /// What it concludes. A rule without a head concludes false.
    pub head: Vec<Pattern<C>>,
    /// Its conditions.
    pub body: Vec<Condition<C>>,
    /// The names of its variables, by first appearance.
    pub variables: Vec<String>,
}

/// A position in one of a program's files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    /// The file, from 0.
    pub file: usize,
    /// The line, from 1.
    pub line: u64,
    /// The character in the line, from 1.
    pub column: u64,
}

/// A part of a body. The conditions on lists hold only for an RDF list that ends in `rdf:nil` and is not empty.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant's comment describes its fields")]
pub enum Condition<C = oxrdf::Term> {
    /// The triple is a fact.
    Triple(Pattern<C>),
    /// `element` is in `list`.
    Member { list: Variable, element: Variable },
    /// `first` stands before `second` in `list`.
    Pair { list: Variable, first: Variable, second: Variable },
    /// `body` holds for each `element` of `list`. Variables that stand nowhere else may differ between elements.
    Every { list: Variable, element: Variable, body: Vec<Pattern<C>> },
    /// The properties in `list`, one after the other, lead `from` one term `to` another.
    Path { list: Variable, from: Variable, to: Variable },
    /// The term is a datatype of the program's map.
    Datatype(Variable),
    /// The term is `rdf:_1`, `rdf:_2` or a later one, and stands in the input.
    NumberedProperty(Variable),
    /// The value of `literal` is in the value space of `datatype`.
    InValueSpace { literal: Variable, datatype: Variable },
    /// `literal` has no value, or its value is outside the value space of `datatype`.
    OutsideValueSpace { literal: Variable, datatype: Variable },
    /// The literals have the same value.
    SameValue(Variable, Variable),
    /// The literals have different values.
    DifferentValue(Variable, Variable),
    /// The expression is true. The text is what the user wrote.
    Test(Expression, String),
    /// The variable has the expression's value.
    Assign(Variable, Expression, String),
    /// A negation or an aggregate.
    Aggregate(Aggregate<C>),
}

/// A condition on all matches of some others. A negation is one that wants none.
#[derive(Clone, Debug)]
pub struct Aggregate<C = oxrdf::Term> {
    /// What is made of the matches.
    pub aggregator: Aggregator,
    /// The variable that has the result. A negation has none.
    pub result: Option<Variable>,
    /// Whether that variable is bound before, so that the result is compared with it.
    pub is_compared: bool,
    /// The variable between the braces whose values are taken.
    pub argument: Option<Variable>,
    /// The conditions between the braces.
    pub body: Vec<Condition<C>>,
    /// Their variables that are bound before.
    pub inputs: Vec<Variable>,
    /// Those that are used outside and are not bound before. Each combination of their values gives a result.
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

type Rename<'a> = &'a dyn Fn(Variable) -> Variable;

impl Expression {
    /// The variables in it, with repeats.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Term(term) => Vec::from_iter(term.variable()),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::variables).collect(),
        }
    }

    fn renamed(&self, rename: Rename<'_>) -> Self {
        match self {
            Self::Term(Term::Variable(variable)) => Self::Term(Term::Variable(rename(*variable))),
            Self::Term(constant) => Self::Term(constant.clone()),
            Self::Call(function, arguments) => {
                Self::Call(function.clone(), arguments.iter().map(|it| it.renamed(rename)).collect())
            }
        }
    }
}

impl<C> Condition<C> {
    /// The pattern, if the condition is a triple.
    pub fn triple(&self) -> Option<&Pattern<C>> {
        if let Self::Triple(pattern) = self { Some(pattern) } else { None }
    }

    /// The triple patterns in it, at any depth.
    pub fn patterns(&self) -> Vec<&Pattern<C>> {
        match self {
            Self::Triple(pattern) => vec![pattern],
            Self::Every { body, .. } => body.iter().collect(),
            Self::Aggregate(aggregate) => aggregate.body.iter().flat_map(Self::patterns).collect(),
            _ => Vec::new(),
        }
    }

    /// The list that it reads.
    pub fn list(&self) -> Option<Variable> {
        match *self {
            Self::Member { list, .. }
            | Self::Pair { list, .. }
            | Self::Every { list, .. }
            | Self::Path { list, .. } => Some(list),
            _ => None,
        }
    }

    /// Whether it is an expression, a negation or an aggregate, which can only be evaluated once others have matched.
    pub fn is_computed(&self) -> bool {
        matches!(self, Self::Test(..) | Self::Assign(..) | Self::Aggregate(_))
    }

    /// The variables in it, with repeats. Those between the braces of a negation or an aggregate do not count.
    pub fn variables(&self) -> Vec<Variable> {
        match *self {
            Self::Triple(ref pattern) => pattern.iter().filter_map(Term::variable).collect(),
            Self::Every { list, element, ref body } => {
                [list, element].into_iter().chain(body.iter().flatten().filter_map(Term::variable)).collect()
            }
            Self::Datatype(a) | Self::NumberedProperty(a) => vec![a],
            Self::Member { list: a, element: b }
            | Self::InValueSpace { literal: a, datatype: b }
            | Self::OutsideValueSpace { literal: a, datatype: b }
            | Self::SameValue(a, b)
            | Self::DifferentValue(a, b) => vec![a, b],
            Self::Pair { list, first: a, second: b } | Self::Path { list, from: a, to: b } => vec![list, a, b],
            Self::Test(ref expression, _) => expression.variables(),
            Self::Assign(variable, ref expression, _) => [vec![variable], expression.variables()].concat(),
            Self::Aggregate(ref aggregate) => Vec::from_iter(aggregate.result),
        }
    }

    fn map<D>(&self, rename: Rename<'_>, constant: &mut dyn FnMut(&C) -> D) -> Condition<D> {
        use Condition::*;
        match *self {
            Triple(ref triple) => Triple(map_pattern(triple, rename, constant)),
            Member { list, element } => Member { list: rename(list), element: rename(element) },
            Pair { list, first, second } => Pair { list: rename(list), first: rename(first), second: rename(second) },
            Every { list, element, ref body } => Every {
                list: rename(list),
                element: rename(element),
                body: body.iter().map(|triple| map_pattern(triple, rename, constant)).collect(),
            },
            Path { list, from, to } => Path { list: rename(list), from: rename(from), to: rename(to) },
            Datatype(datatype) => Datatype(rename(datatype)),
            NumberedProperty(property) => NumberedProperty(rename(property)),
            InValueSpace { literal, datatype } => InValueSpace { literal: rename(literal), datatype: rename(datatype) },
            OutsideValueSpace { literal, datatype } => {
                OutsideValueSpace { literal: rename(literal), datatype: rename(datatype) }
            }
            SameValue(a, b) => SameValue(rename(a), rename(b)),
            DifferentValue(a, b) => DifferentValue(rename(a), rename(b)),
            Test(ref expression, ref text) => Test(expression.renamed(rename), text.clone()),
            Assign(result, ref expression, ref text) => {
                Assign(rename(result), expression.renamed(rename), text.clone())
            }
            Aggregate(ref aggregate) => Aggregate(aggregate.map(rename, constant)),
        }
    }
}

fn map_pattern<C, D>(pattern: &Pattern<C>, rename: Rename<'_>, constant: &mut dyn FnMut(&C) -> D) -> Pattern<D> {
    pattern.each_ref().map(|term| match term {
        Term::Variable(variable) => Term::Variable(rename(*variable)),
        Term::Constant(old) => Term::Constant(constant(old)),
    })
}

impl<C> Aggregate<C> {
    /// The variables between its braces, at any depth.
    pub(crate) fn inner_variables(&self) -> BTreeSet<Variable> {
        let variables_of = |condition: &Condition<C>| match condition {
            Condition::Aggregate(inner) => inner.inner_variables().into_iter().chain(inner.result).collect(),
            other => other.variables(),
        };
        self.body.iter().flat_map(variables_of).chain(self.argument).collect()
    }

    fn map<D>(&self, rename: Rename<'_>, constant: &mut dyn FnMut(&C) -> D) -> Aggregate<D> {
        Aggregate {
            aggregator: self.aggregator.clone(),
            result: self.result.map(rename),
            is_compared: self.is_compared,
            argument: self.argument.map(rename),
            body: self.body.iter().map(|condition| condition.map(rename, constant)).collect(),
            inputs: self.inputs.iter().copied().map(rename).collect(),
            groups: self.groups.iter().copied().map(rename).collect(),
            text: self.text.clone(),
        }
    }
}

impl<C> Rule<C> {
    /// A rule that is in no file.
    pub fn new(head: Vec<Pattern<C>>, body: Vec<Condition<C>>, variables: Vec<String>) -> Self {
        Self { name: String::new(), is_named: false, position: Position::default(), head, body, variables }
    }

    /// Whether further facts leave its conclusions standing: it has no negation and no aggregate.
    pub fn is_monotone(&self) -> bool {
        !self.body.iter().any(|condition| matches!(condition, Condition::Aggregate(_)))
    }

    /// Whether it has a condition on a list or a datatype.
    pub fn is_structural(&self) -> bool {
        self.body.iter().any(|condition| condition.triple().is_none() && !condition.is_computed())
    }

    /// The triple patterns of the body, at any depth.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern<C>> {
        self.body.iter().flat_map(Condition::patterns)
    }

    /// Whether a variable stands anywhere but in the body's condition at `position`.
    pub fn uses_outside(&self, position: usize, variable: Variable) -> bool {
        let mut others = self.body.iter().enumerate().filter(|&(other, _)| other != position);
        self.head.iter().flatten().any(|term| term.variable() == Some(variable))
            || others.any(|(_, condition)| condition.variables().contains(&variable))
    }

    /// The same rule with other variables, and with other constants in its triples.
    pub fn map<D>(&self, rename: impl Fn(Variable) -> Variable, mut constant: impl FnMut(&C) -> D) -> Rule<D> {
        Rule {
            name: self.name.clone(),
            is_named: self.is_named,
            position: self.position,
            head: self.head.iter().map(|triple| map_pattern(triple, &rename, &mut constant)).collect(),
            body: self.body.iter().map(|condition| condition.map(&rename, &mut constant)).collect(),
            variables: self.variables.clone(),
        }
    }

    /// The cause of a fault in this rule, with the rule's name if the file gives it one.
    pub(crate) fn in_this(&self, cause: &str) -> String {
        if self.is_named { format!("in [{}], {cause}", self.name) } else { cause.to_owned() }
    }
}
