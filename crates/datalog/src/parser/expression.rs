//! From tokens to an expression, with SPARQL's operators and their precedence.

use super::{Parsed, Parser, Token};
use crate::{Aggregator, Expression, Function, Term};

/// Brackets, braces and chains of operators nest no deeper, so that whatever recurses over a rule has room.
const MOST_DEPTH: usize = 64;
/// The operators between two operands, with the loosest first.
const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], &["=", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/"]];
const COMPARISONS: usize = 2;

impl Parser<'_> {
    pub(super) fn expression(&mut self, depth: usize) -> Parsed<Expression> {
        self.operation(0, depth)
    }

    pub(super) fn deeper(&self, depth: usize) -> Parsed<usize> {
        if depth >= MOST_DEPTH {
            let cause = format!("the rule is nested more than {MOST_DEPTH} levels deep; take it apart with variables");
            return Err(self.fault(self.span().start, cause));
        }
        Ok(depth + 1)
    }

    fn operation(&mut self, level: usize, mut depth: usize) -> Parsed<Expression> {
        let Some(operators) = LEVELS.get(level) else { return self.operand(depth) };
        let mut left = self.operation(level + 1, depth)?;
        while let Some(operator) = self.accept_if(Token::Operator, |found| operators.contains(&found)) {
            depth = self.deeper(depth)?;
            left = operation(operator, vec![left, self.operation(level + 1, depth)?]);
            if level == COMPARISONS {
                break;
            }
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Parsed<Expression> {
        let is_call = matches!(self.peek(1), Some((Some(Token::OpenParenthesis), _)));
        let is_number = matches!(self.peek(1), Some((Some(Token::Number), _)));
        match self.peek(0) {
            Some((Some(Token::Operator), sign @ ("!" | "-" | "+"))) if sign == "!" || !is_number => {
                self.next += 1;
                let operand = self.operand(self.deeper(depth)?)?;
                if sign == "!" {
                    return Ok(operation("!", vec![operand]));
                }
                let factor = oxrdf::Literal::from(if sign == "-" { -1 } else { 1 });
                Ok(operation("*", vec![Expression::Term(Term::Constant(factor.into())), operand]))
            }
            Some((Some(Token::OpenParenthesis), _)) => {
                self.next += 1;
                let inner = self.expression(self.deeper(depth)?)?;
                self.expect(Token::CloseParenthesis, "an operator or `)`")?;
                Ok(inner)
            }
            Some((Some(Token::Word | Token::PrefixedName | Token::Iri), name)) if is_call => self.call(name, depth),
            _ => self.term().map(Expression::Term),
        }
    }

    fn call(&mut self, name: &str, depth: usize) -> Parsed<Expression> {
        let start = self.span().start;
        let depth = self.deeper(depth)?;
        let function = match self.iri()? {
            Some(datatype) => Function::cast(datatype).map(|cast| (cast, 1..=1)),
            None => self.accept(Token::Word).and_then(Function::from_name),
        };
        let (function, count) = function.ok_or_else(|| self.fault(start, unknown(name)))?;
        self.expect(Token::OpenParenthesis, "`(`")?;
        let is_empty = matches!(self.peek(0), Some((_, ")")));
        let arguments = if is_empty { Vec::new() } else { self.separated(|parser| parser.expression(depth))? };
        self.expect(Token::CloseParenthesis, "`,` or `)`")?;
        if !count.contains(&arguments.len()) {
            return Err(self.fault(start, format!("`{name}` does not take {} argument(s)", arguments.len())));
        }
        Ok(Expression::Call(function, arguments))
    }
}

fn operation(operator: &str, operands: Vec<Expression>) -> Expression {
    Expression::Call(Function::from_name(operator).expect("each operator is in the table").0, operands)
}

fn unknown(name: &str) -> String {
    let advice = match &*name.to_ascii_lowercase() {
        "filter" => ": a condition stands by itself, as in `?age >= 18`",
        "bind" => ": write `?sum = ?a + ?b`",
        "now" | "rand" | "uuid" | "struuid" | "bnode" => ": a rule must give the same result each time",
        _ if Aggregator::from_name(name).is_some() => " here: an aggregate stands alone, as in `?n = sum(?v) { … }`",
        _ => "",
    };
    format!("there is no function `{name}`{advice}")
}
