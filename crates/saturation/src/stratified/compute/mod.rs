//! The values of expressions.
//!
//! Integers and decimals are exact at any size, because the fixed width of SPARQL's evaluator would silently lose a
//! match. Regular expressions are compiled once. Everything else is left to that evaluator.

mod numbers;
mod strings;
mod value;

use oxrdf::{Literal, Term};
use spareval::QueryEvaluator;
use sparopt::algebra::{Expression as Sparql, Function as Call};
use surnia_datalog::Variable;
use surnia_datalog::{Aggregator, Expression, Function};
pub(crate) use value::Value;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    /// The arguments do not fit the function.
    Mistyped,
    /// There may be one, but it cannot be computed here.
    Unsupported,
    /// The value would be past the limit on length.
    TooLong,
}

type Computed = Result<Value, Undefined>;

#[derive(Default)]
pub(crate) struct Calculator {
    sparql: QueryEvaluator,
    patterns: strings::Patterns,
}

impl Calculator {
    pub fn evaluate(&self, expression: &Expression, term: &dyn Fn(Variable) -> Term) -> Computed {
        let (function, arguments) = match expression {
            Expression::Term(surnia_datalog::Term::Variable(variable)) => return Ok(Value::Term(term(*variable))),
            Expression::Term(surnia_datalog::Term::Constant(constant)) => return Ok(Value::Term(constant.clone())),
            Expression::Call(function, arguments) => (function, arguments),
        };
        let mut values = arguments.iter().map(|argument| self.evaluate(argument, term));
        match function {
            Function::If => {
                let holds = self.evaluate(&arguments[0], term)?.truth()?;
                self.evaluate(&arguments[if holds { 1 } else { 2 }], term)
            }
            Function::Coalesce => {
                values.find(|it| !matches!(it, Err(Undefined::Mistyped))).unwrap_or(Err(Undefined::Mistyped))
            }
            Function::Or | Function::And => {
                // A decisive operand makes up for one without a value.
                let decisive = matches!(function, Function::Or);
                let mut outcome = Ok(!decisive);
                for truth in values.map(|value| value?.truth()) {
                    match truth {
                        Ok(truth) if truth == decisive => return Ok(Literal::from(decisive).into()),
                        Ok(_) => {}
                        Err(_) if outcome.is_err_and(|it| it != Undefined::Mistyped) => {}
                        undefined => outcome = undefined,
                    }
                }
                outcome.map(|truth| Literal::from(truth).into())
            }
            _ => self.apply(function, values.collect::<Result<_, _>>()?),
        }
    }

    fn apply(&self, function: &Function, mut arguments: Vec<Value>) -> Computed {
        let value = match function {
            Function::Not => Literal::from(!arguments[0].truth()?).into(),
            Function::Unequal => Literal::from(!self.apply(&Function::Equal, arguments)?.truth()?).into(),
            Function::Predicate(test) => {
                Literal::from(test.0(&Vec::from_iter(arguments.into_iter().map(Value::into_term)))).into()
            }
            _ => match numbers::apply(function, &mut arguments).or_else(|| self.patterns.apply(function, &arguments)) {
                Some(value) => value?,
                None => self.by_sparql(function, arguments)?,
            },
        };
        value.within_limit()
    }

    fn by_sparql(&self, function: &Function, arguments: Vec<Value>) -> Computed {
        let sees_spelling = matches!(function, Function::Str | Function::Datatype | Function::SameTerm);
        let terms = arguments.into_iter().map(|it| if sees_spelling { it.into_term() } else { it.into_plain_term() });
        let terms: Vec<Term> = terms.collect();
        match (function, &terms[..]) {
            // The evaluator would first bring a number into its own form.
            (Function::Str, [Term::Literal(it)]) => return Ok(Literal::from(it.value()).into()),
            (Function::Datatype, [Term::Literal(it)]) => return Ok(Value::Term(it.datatype().into())),
            (Function::StrDt, [_, Term::NamedNode(it)]) if *it == oxrdf::vocab::rdf::LANG_STRING => {
                return Err(Undefined::Mistyped);
            }
            (Function::SameTerm, [a, b]) => return Ok(Literal::from(a == b).into()),
            _ => {}
        }
        let variables: Vec<_> =
            (0..terms.len()).map(|position| oxrdf::Variable::new_unchecked(position.to_string())).collect();
        let expression = in_sparql(function, variables.iter().cloned().map(Sparql::Variable).collect());
        let value = self
            .sparql
            .evaluate_expression(&expression.ok_or(Undefined::Mistyped)?, variables.iter().zip(terms.clone()));
        match (value, function) {
            (Some(value), _) => Ok(Value::Term(value)),
            // OWL 2 knows more datatypes than SPARQL does.
            (None, Function::Equal) => Ok(Literal::from(value::datum(&terms[0])? == value::datum(&terms[1])?).into()),
            (None, _) if terms.iter().any(value::is_beyond_sparql) => Err(Undefined::Unsupported),
            (None, _) => Err(Undefined::Mistyped),
        }
    }

    pub fn are_equal(&self, terms: [Term; 2]) -> bool {
        self.apply(&Function::Equal, terms.map(Value::Term).into()).and_then(|it| it.truth()) == Ok(true)
    }

    /// An aggregate of some terms, if they have one. An error has the position of the term that causes it.
    pub fn fold(&self, aggregator: &Aggregator, terms: Vec<Term>) -> Result<Option<Value>, (usize, Undefined)> {
        let count = Literal::from(terms.len() as i64);
        let first = match aggregator {
            Aggregator::Concat(separator) => return strings::joined(&terms, separator).map(Some),
            Aggregator::Min | Aggregator::Max | Aggregator::Avg if terms.is_empty() => return Ok(None),
            Aggregator::Min | Aggregator::Max => Value::Term(terms[0].clone()),
            _ => Literal::from(0).into(),
        };
        let step = |all: Value, term: Term| {
            let (next, beats) = match aggregator {
                Aggregator::Min => (Value::Term(term), Function::Less),
                Aggregator::Max => (Value::Term(term), Function::Greater),
                _ => return self.apply(&Function::Add, vec![all, Value::Term(term)]),
            };
            Ok(if self.apply(&beats, vec![next.clone(), all.clone()])?.truth()? { next } else { all })
        };
        let all = terms
            .into_iter()
            .enumerate()
            .try_fold(first, |all, (position, term)| step(all, term).map_err(|it| (position, it)))?;
        match aggregator {
            Aggregator::Avg => self.apply(&Function::Divide, vec![all, count.into()]).map(Some).map_err(|it| (0, it)),
            _ => Ok(Some(all)),
        }
    }
}

fn in_sparql(function: &Function, mut arguments: Vec<Sparql>) -> Option<Sparql> {
    macro_rules! translate {
        ($($operator:ident = $variant:ident),*; $($call:ident),*) => {
            match function {
                $(Function::$operator => {
                    let right = arguments.pop()?;
                    let left = arguments.pop()?;
                    Sparql::$variant(left.into(), right.into())
                })*
                $(Function::$call => Sparql::FunctionCall(Call::$call, arguments),)*
                Function::Cast(datatype) => Sparql::FunctionCall(Call::Custom(datatype.clone()), arguments),
                _ => return None,
            }
        };
    }
    Some(translate!(
        Equal = Equal, Less = Less, AtMost = LessOrEqual, Greater = Greater, AtLeast = GreaterOrEqual,
        Add = Add, Subtract = Subtract, Multiply = Multiply, Divide = Divide;
        Abs, Ceil, Floor, Round, IsIri, IsBlank, IsLiteral, IsNumeric, Str, Lang, LangMatches, Datatype, Iri, StrLang,
        StrDt, Concat, StrLen, UCase, LCase, Contains, StrStarts, StrEnds, StrBefore, StrAfter, EncodeForUri,
        Year, Month, Day, Hours, Minutes, Seconds, Timezone, Tz, Md5, Sha1, Sha256, Sha384, Sha512
    ))
}
