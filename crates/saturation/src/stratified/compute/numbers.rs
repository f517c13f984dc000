//! Exact arithmetic on integers and decimals, and the functions on doubles that SPARQL lacks.

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, FromPrimitive, RoundingMode, Signed, ToPrimitive, Zero};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use surnia_datalog::Function::{self, *};

use super::value::Exact;
use super::{Computed, Undefined, Value};
use crate::stratified::growth::MOST_LENGTH;

/// A quotient is cut off after this many decimal places, as oxigraph's is.
const PLACES: i64 = 18;

#[derive(Clone, Copy)]
enum Precision {
    Float,
    Double,
}

impl Precision {
    fn value(self, number: f64) -> Value {
        match self {
            Self::Float => Literal::from(number as f32).into(),
            Self::Double => Literal::from(number).into(),
        }
    }
}

/// None leaves the call to SPARQL. An exact argument beside a floating-point one has then been promoted to its type.
pub(super) fn apply(function: &Function, arguments: &mut [Value]) -> Option<Computed> {
    let is_operator =
        matches!(function, Equal | Less | AtMost | Greater | AtLeast | Add | Subtract | Multiply | Divide);
    let is_own = matches!(function, IntegerDivide | Mod | Pow | RoundHalfToEven | Sqrt | Exp | Log | Sin | Cos | Tan);
    let is_cast = matches!(function, Cast(to) if *to == xsd::INTEGER || *to == xsd::DECIMAL);
    if !(is_operator || is_own || is_cast || matches!(function, Abs | Ceil | Floor | Round | IsNumeric)) {
        return None;
    }
    let exact: Option<Vec<Exact>> = arguments.iter().map(Value::exact).collect();
    if let Some(value) = exact.and_then(|numbers| exactly(function, &numbers)) {
        return Some(value);
    }
    let doubles: Option<Vec<f64>> = arguments.iter().map(Value::double).collect();
    let has =
        |datatype| arguments.iter().any(|it| matches!(it, Value::Term(Term::Literal(it)) if it.datatype() == datatype));
    let has_float = has(xsd::FLOAT) && !has(xsd::DOUBLE);
    let precision = if has_float { Precision::Float } else { Precision::Double };
    if is_own {
        return Some(doubles.and_then(|numbers| in_doubles(function, &numbers, precision)).ok_or(Undefined::Mistyped));
    }
    for (argument, double) in arguments.iter_mut().zip(doubles?).filter(|(it, _)| it.exact().is_some()) {
        *argument = precision.value(double);
    }
    None
}

fn exactly(function: &Function, numbers: &[Exact]) -> Option<Computed> {
    let is_integer = numbers.iter().all(|it| it.is_integer);
    let a = &numbers[0].number;
    let b = &numbers[numbers.len() - 1].number;
    let truth = |holds: bool| Some(Ok(Literal::from(holds).into()));
    let (number, is_integer) = match function {
        IsNumeric => return truth(true),
        Equal => return truth(a == b),
        Less => return truth(a < b),
        AtMost => return truth(a <= b),
        Greater => return truth(a > b),
        AtLeast => return truth(a >= b),
        Divide | IntegerDivide | Mod if b.is_zero() => return Some(Err(Undefined::Mistyped)),
        Add => (a + b, is_integer),
        Subtract => (a - b, is_integer),
        Multiply => (a * b, is_integer),
        Divide => (quotient(a, b, PLACES), false),
        IntegerDivide => (quotient(a, b, 0), true),
        Mod => (a - quotient(a, b, 0) * b, is_integer),
        Abs => (a.abs(), is_integer),
        Ceil => (a.with_scale_round(0, RoundingMode::Ceiling), is_integer),
        Floor => (a.with_scale_round(0, RoundingMode::Floor), is_integer),
        Round => ((a + BigDecimal::new(5.into(), 1)).with_scale_round(0, RoundingMode::Floor), is_integer),
        RoundHalfToEven => {
            let places = if numbers.len() == 1 {
                0
            } else if b.is_integer() {
                b.to_i16()?
            } else {
                return None;
            };
            (a.with_scale_round(places.into(), RoundingMode::HalfEven), numbers[0].is_integer)
        }
        Cast(to) if *to == xsd::INTEGER => (a.with_scale_round(0, RoundingMode::Down), true),
        Cast(_) => (a.clone(), false),
        Pow if numbers[1].is_integer && !b.is_negative() => {
            let (digits, places) = a.normalized().into_bigint_and_scale();
            let bits = (digits.bits().saturating_sub(1) + places.unsigned_abs()).max(1);
            let Some(times) = b.to_u32().filter(|&it| u64::from(it) * bits <= 4 * MOST_LENGTH as u64) else {
                return Some(Err(Undefined::TooLong));
            };
            (BigDecimal::new(digits.pow(times), places * i64::from(times)), is_integer)
        }
        _ => return None,
    };
    Some(Ok(Value::Exact(Exact { number, is_integer })))
}

/// Cut off towards zero, after some decimal places.
fn quotient(a: &BigDecimal, b: &BigDecimal, places: i64) -> BigDecimal {
    let scale = a.fractional_digit_count().max(b.fractional_digit_count());
    let digits = |number: &BigDecimal, scale| -> BigInt { number.with_scale(scale).into_bigint_and_scale().0 };
    BigDecimal::new(digits(a, scale + places) / digits(b, scale), places)
}

fn in_doubles(function: &Function, numbers: &[f64], precision: Precision) -> Option<Value> {
    let a = numbers[0];
    let b = numbers[numbers.len() - 1];
    let double = match function {
        IntegerDivide => {
            return Some(Value::Exact(Exact { number: BigDecimal::from_f64((a / b).trunc())?, is_integer: true }));
        }
        RoundHalfToEven if !a.is_finite() => a,
        RoundHalfToEven => {
            let places = if numbers.len() == 1 {
                0
            } else if b.fract() == 0.0 {
                b.to_i16()?
            } else {
                return None;
            };
            BigDecimal::from_f64(a)?.with_scale_round(places.into(), RoundingMode::HalfEven).to_string().parse().ok()?
        }
        Mod => a % b,
        Pow => a.powf(b),
        Sqrt => a.sqrt(),
        Exp => a.exp(),
        Log => a.ln(),
        Sin => a.sin(),
        Cos => a.cos(),
        Tan => a.tan(),
        _ => return None,
    };
    let keeps_precision = matches!(function, Mod | Pow | RoundHalfToEven);
    Some(if keeps_precision { precision } else { Precision::Double }.value(double))
}
