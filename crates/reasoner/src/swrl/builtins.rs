//! The built-ins of SWRL, as expressions. In those that compute something, the first argument is the result.

use surnia_datalog::Function::{self, *};
use surnia_datalog::Term;
use surnia_datalog::{Condition, Expression};

use super::translate::Reason;

const NAMESPACE: &str = "http://www.w3.org/2003/11/swrlb#";
const UNKNOWN: Reason = "it uses a built-in that is not supported, or one with a wrong number of arguments";

fn call<const N: usize>(function: Function, arguments: [&Expression; N]) -> Expression {
    Expression::Call(function, arguments.into_iter().cloned().collect())
}

fn number(value: i32) -> Expression {
    Expression::Term(Term::Constant(oxrdf::Literal::from(value).into()))
}

/// The condition that a result has a value. If the result is bound, safety analysis makes it a comparison.
fn gives(result: &Expression, value: Expression) -> Condition {
    match result {
        Expression::Term(Term::Variable(variable)) => Condition::Assign(*variable, value, String::new()),
        _ => Condition::Test(call(Equal, [result, &value]), String::new()),
    }
}

pub(super) fn conditions(iri: &str, arguments: Vec<Expression>) -> Result<Vec<Condition>, Reason> {
    let name = iri.strip_prefix(NAMESPACE).ok_or(UNKNOWN)?;
    let (result, rest) = arguments.split_first().ok_or(UNKNOWN)?;
    if let Some(test) = test(name, &arguments) {
        return Ok(vec![Condition::Test(test, String::new())]);
    }
    let fields = match name {
        "dateTime" => &[Year, Month, Day, Hours, Minutes, Seconds, Tz][..],
        "date" => &[Year, Month, Day, Tz],
        "time" => &[Hours, Minutes, Seconds, Tz],
        _ => return Ok(vec![gives(result, value(name, rest).ok_or(UNKNOWN)?)]),
    };
    // These take a given value apart. The time zone may be left out.
    if !(fields.len() - 1..=fields.len()).contains(&rest.len()) {
        return Err(UNKNOWN);
    }
    Ok(rest.iter().zip(fields).map(|(part, field)| gives(part, call(field.clone(), [result]))).collect())
}

fn test(name: &str, arguments: &[Expression]) -> Option<Expression> {
    let lower = |text| call(LCase, [&call(Str, [text])]);
    Some(match (name, arguments) {
        ("equal", [a @ Expression::Term(Term::Constant(_)), b]) => call(Equal, [a, b]),
        ("notEqual", [a, b]) => call(Unequal, [a, b]),
        ("lessThan", [a, b]) => call(Less, [a, b]),
        ("lessThanOrEqual", [a, b]) => call(AtMost, [a, b]),
        ("greaterThan", [a, b]) => call(Greater, [a, b]),
        ("greaterThanOrEqual", [a, b]) => call(AtLeast, [a, b]),
        ("stringEqualIgnoreCase", [a, b]) => call(Equal, [&lower(a), &lower(b)]),
        ("containsIgnoreCase", [a, b]) => call(Contains, [&lower(a), &lower(b)]),
        ("contains", [a, b]) => call(Contains, [&call(Str, [a]), &call(Str, [b])]),
        ("startsWith", [a, b]) => call(StrStarts, [&call(Str, [a]), &call(Str, [b])]),
        ("endsWith", [a, b]) => call(StrEnds, [&call(Str, [a]), &call(Str, [b])]),
        ("matches", [text, pattern]) => call(Regex, [&call(Str, [text]), pattern]),
        ("matches", [text, pattern, flags]) => call(Regex, [&call(Str, [text]), pattern, flags]),
        _ => return None,
    })
}

fn value(name: &str, operands: &[Expression]) -> Option<Expression> {
    let function = match name {
        "integerDivide" => "idiv",
        "ceiling" => "ceil",
        "booleanNot" => "!",
        "subtract" => "-",
        "divide" => "/",
        "stringLength" => "strLen",
        "upperCase" => "uCase",
        "lowerCase" => "lCase",
        "substring" => "subStr",
        "substringBefore" => "strBefore",
        "substringAfter" => "strAfter",
        "mod" | "pow" | "abs" | "floor" | "round" | "roundHalfToEven" | "sin" | "cos" | "tan" => name,
        "normalizeSpace" | "translate" | "replace" => name,
        "subtractYearMonthDurations" | "subtractDayTimeDurations" | "subtractDates" | "subtractTimes" => "-",
        "subtractDateTimesYieldingDayTimeDuration" | "subtractDayTimeDurationFromTime" => "-",
        "subtractYearMonthDurationFromDateTime" | "subtractDayTimeDurationFromDateTime" => "-",
        "subtractYearMonthDurationFromDate" | "subtractDayTimeDurationFromDate" => "-",
        "addYearMonthDurationToDateTime" | "addDayTimeDurationToDateTime" | "addDayTimeDurationToTime" => "+",
        "addYearMonthDurationToDate" | "addDayTimeDurationToDate" => "+",
        _ => return variadic(name, operands),
    };
    let (function, count) = Function::from_name(function)?;
    if !count.contains(&operands.len()) {
        return None;
    }
    let mut operands = operands.to_vec();
    if matches!(function, StrLen | UCase | LCase | SubStr | StrBefore | StrAfter | NormalizeSpace | Translate | Replace)
    {
        operands[0] = call(Str, [&operands[0]]);
    }
    Some(Expression::Call(function, operands))
}

fn variadic(name: &str, operands: &[Expression]) -> Option<Expression> {
    let fold = |function: Function| {
        operands.iter().cloned().reduce(|all, next| Expression::Call(function.clone(), vec![all, next]))
    };
    match (name, operands) {
        ("equal", [other]) => Some(other.clone()),
        ("unaryPlus", [only]) => Some(call(Multiply, [&number(1), only])),
        ("unaryMinus", [only]) => Some(call(Multiply, [&number(-1), only])),
        ("add" | "addYearMonthDurations" | "addDayTimeDurations", _) => fold(Add),
        ("multiply", _) => fold(Multiply),
        ("stringConcat", _) => Some(Expression::Call(Concat, operands.iter().map(|it| call(Str, [it])).collect())),
        _ => None,
    }
}
