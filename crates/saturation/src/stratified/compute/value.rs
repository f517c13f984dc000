//! A value in the middle of an expression.

use bigdecimal::{BigDecimal, ToPrimitive, Zero};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use spareval::ExpressionTerm;
use surnia_datatypes::ranges::Datum;
use surnia_datatypes::{Datatype, Reading, read};
use surnia_tables::values::plain_spelling;

use super::Undefined;
use crate::stratified::growth::MOST_LENGTH;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Term(Term),
    Exact(Exact),
}

/// An integer or a decimal.
#[derive(Clone, Debug)]
pub(crate) struct Exact {
    pub number: BigDecimal,
    /// Whether its datatype is that of an integer.
    pub is_integer: bool,
}

impl From<Literal> for Value {
    fn from(literal: Literal) -> Self {
        Self::Term(literal.into())
    }
}

impl Value {
    pub fn into_term(self) -> Term {
        match self {
            Self::Term(term) => term,
            Self::Exact(Exact { number, is_integer }) => {
                let datatype = if is_integer { xsd::INTEGER } else { xsd::DECIMAL };
                Literal::new_typed_literal(number.normalized().to_plain_string(), datatype).into()
            }
        }
    }

    /// The term, with a token or another kind of string as a plain one.
    pub fn into_plain_term(self) -> Term {
        self.text().map_or_else(|| self.into_term(), Term::from)
    }

    /// The string, with or without a language, if this is one.
    pub fn text(&self) -> Option<Literal> {
        let Self::Term(Term::Literal(literal)) = self else { return None };
        match literal.language() {
            Some(_) => Some(literal.clone()),
            None => match read(literal.value(), literal.datatype().as_str(), None) {
                Reading::Value(value) => plain_spelling(&value).map(Literal::from),
                _ => None,
            },
        }
    }

    pub fn exact(&self) -> Option<Exact> {
        let literal = match self {
            Self::Exact(exact) => return Some(exact.clone()),
            Self::Term(Term::Literal(literal)) => literal,
            Self::Term(_) => return None,
        };
        let Reading::Value(value) = read(literal.value(), literal.datatype().as_str(), literal.language()) else {
            return None;
        };
        if !value.datatypes().contains(Datatype::Decimal) {
            return None;
        }
        Some(Exact { number: literal.value().parse().ok()?, is_integer: literal.datatype() != xsd::DECIMAL })
    }

    /// Any number as a double.
    pub fn double(&self) -> Option<f64> {
        match self {
            Self::Term(Term::Literal(it)) if [xsd::FLOAT, xsd::DOUBLE].contains(&it.datatype()) => {
                if read(it.value(), it.datatype().as_str(), None).is_ill_typed() {
                    None
                } else if it.datatype() == xsd::FLOAT {
                    it.value().parse::<f32>().ok().map(f64::from)
                } else {
                    it.value().parse().ok()
                }
            }
            _ => self.exact()?.number.to_f64(),
        }
    }

    /// SPARQL's effective boolean value.
    pub fn truth(&self) -> Result<bool, Undefined> {
        match self {
            Self::Term(Term::Literal(it)) if it.datatype() == xsd::BOOLEAN => Ok(matches!(it.value(), "true" | "1")),
            Self::Term(Term::Literal(it)) if it.datatype() == xsd::STRING => Ok(!it.value().is_empty()),
            _ => {
                let exact = self.exact().map(|it| !it.number.is_zero());
                exact.or_else(|| self.double().map(|it| it != 0.0 && !it.is_nan())).ok_or(Undefined::Mistyped)
            }
        }
    }

    pub fn within_limit(self) -> Result<Self, Undefined> {
        let length = match &self {
            Self::Exact(Exact { number, .. }) => {
                number.digits().max(number.fractional_digit_count().unsigned_abs()) as usize
            }
            Self::Term(Term::Literal(literal)) => literal.value().len(),
            Self::Term(Term::NamedNode(iri)) => iri.as_str().len(),
            Self::Term(_) => 0,
        };
        if length > MOST_LENGTH { Err(Undefined::TooLong) } else { Ok(self) }
    }
}

pub(super) fn datum(term: &Term) -> Result<Datum, Undefined> {
    let Term::Literal(it) = term else { return Err(Undefined::Mistyped) };
    Datum::read(it.value(), it.datatype().as_str(), it.language()).map_err(|_| Undefined::Mistyped)
}

/// Whether a term is a number of OWL 2 that SPARQL's evaluator takes for no number.
pub(super) fn is_beyond_sparql(term: &Term) -> bool {
    let is_rational =
        matches!(term, Term::Literal(it) if it.datatype().as_str() == "http://www.w3.org/2002/07/owl#rational");
    let is_unread = matches!(ExpressionTerm::from(term.clone()), ExpressionTerm::OtherTypedLiteral { .. });
    is_rational || is_unread && Value::Term(term.clone()).exact().is_some()
}
