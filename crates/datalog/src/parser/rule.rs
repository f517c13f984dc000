//! From tokens to a rule and its conditions.

use super::{Parsed, Parser, Token};
use crate::{Aggregate, Aggregator, Condition, Expression, Function, Rule, Term, Unsafe, Variable, resolve_bindings};

/// The most tokens in one rule. The checks and the join order take more than linear time in them.
const MOST_TOKENS: usize = 2000;
const STRUCTURAL: [&str; 9] = [
    "member",
    "pair",
    "path",
    "every",
    "numberedProperty",
    "inValueSpace",
    "outsideValueSpace",
    "sameValue",
    "differentValue",
];

impl Parser<'_> {
    /// The rule at the mark.
    pub(super) fn rule(&mut self) -> Parsed<Rule> {
        let (start, position) = self.mark;
        if (0..=MOST_TOKENS).all(|ahead| self.peek(ahead).is_some_and(|(token, _)| token != Some(Token::Dot))) {
            return Err(self.fault(start, format!("this rule has no `.` within {MOST_TOKENS} tokens")));
        }
        let bracketed = self.accept(Token::RuleName);
        let name = match bracketed {
            Some(name) => name[1..name.len() - 1].to_owned(),
            None => format!("{}:{}", self.name.rsplit(['/', '\\']).next().unwrap_or_default(), position.line),
        };
        let head = if self.accept_word("false") { Vec::new() } else { self.separated(Self::pattern)? };
        let has_body = self.accept(Token::If).is_some();
        let body = if has_body { self.separated(|parser| parser.condition(0))? } else { Vec::new() };
        self.expect(Token::Dot, if has_body { "`,` or `.`" } else { "`,`, `:-` or `.`" })?;

        let (variables, offsets): (Vec<String>, Vec<usize>) = self.variables.drain(..).unzip();
        let mut rule = Rule { name, is_named: bracketed.is_some(), position, head, body, variables };
        if let Err(Unsafe { variable, needed_in }) = resolve_bindings(&mut rule) {
            let name = &rule.variables[variable.index()];
            let cause =
                format!("?{name} is in {needed_in}, but no triple or assignment outside `not` gives it a value");
            return Err(self.fault(offsets[variable.index()], rule.in_this(&cause)));
        }
        Ok(rule)
    }

    fn condition(&mut self, depth: usize) -> Parsed<Condition> {
        let start = self.span().start;
        let ahead: [_; 5] = std::array::from_fn(|ahead| self.peek(ahead).map_or("", |(_, text)| text));
        if self.accept_word("not") {
            let body = if ahead[1] == "{" { self.braces(depth)? } else { vec![self.condition(self.deeper(depth)?)?] };
            return Ok(Condition::Aggregate(self.aggregate(Aggregator::Not, body, start)));
        }
        // The function of that name gives an IRI, which is no condition by itself.
        let is_datatype = ahead[0] == "datatype" && matches!(ahead[4], "," | "." | "}");
        if is_datatype || STRUCTURAL.contains(&ahead[0]) {
            if depth > 0 {
                return Err(self.fault(start, format!("`{}` cannot stand between braces", ahead[0])));
            }
            return self.structural_condition();
        }
        if ahead[1] == "="
            && let Some(aggregator) = Aggregator::from_name(ahead[2])
        {
            return self.aggregation(aggregator, depth, start);
        }
        let first = self.next;
        let expression = self.expression(depth)?;
        let is_whole = matches!(self.peek(0), None | Some((_, "," | "." | "}")));
        let text = self.written_since(start);
        Ok(match expression {
            Expression::Term(_) if !is_whole || !text.starts_with(['?', '(']) => {
                self.next = first;
                Condition::Triple(self.pattern()?)
            }
            Expression::Call(Function::Equal, mut sides) => match sides[0] {
                Expression::Term(Term::Variable(variable)) => Condition::Assign(variable, sides.remove(1), text),
                _ => Condition::Test(Expression::Call(Function::Equal, sides), text),
            },
            expression => Condition::Test(expression, text),
        })
    }

    /// A condition on a list or a datatype.
    fn structural_condition(&mut self) -> Parsed<Condition> {
        let start = self.span().start;
        let condition = self.expect(Token::Word, "the name of a condition")?;
        self.expect(Token::OpenParenthesis, "`(`")?;
        let arguments = self.separated(|parser| parser.variable().ok_or_else(|| parser.expected("a variable")))?;
        self.expect(Token::CloseParenthesis, "`,` or `)`")?;
        Ok(match (condition, &arguments[..]) {
            ("member", &[list, element]) => Condition::Member { list, element },
            ("pair", &[list, first, second]) => Condition::Pair { list, first, second },
            ("path", &[list, from, to]) => Condition::Path { list, from, to },
            ("every", &[list, element]) => {
                self.expect(Token::OpenBrace, "`{`")?;
                let body = self.separated(Self::pattern)?;
                self.expect(Token::CloseBrace, "`,` or `}`")?;
                Condition::Every { list, element, body }
            }
            ("datatype", &[datatype]) => Condition::Datatype(datatype),
            ("numberedProperty", &[property]) => Condition::NumberedProperty(property),
            ("inValueSpace", &[literal, datatype]) => Condition::InValueSpace { literal, datatype },
            ("outsideValueSpace", &[literal, datatype]) => Condition::OutsideValueSpace { literal, datatype },
            ("sameValue", &[a, b]) => Condition::SameValue(a, b),
            ("differentValue", &[a, b]) => Condition::DifferentValue(a, b),
            _ => {
                let cause = format!("there is no condition `{condition}` with {} argument(s)", arguments.len());
                return Err(self.fault(start, cause));
            }
        })
    }

    /// `?result = name(argument, separator) { conditions }`
    fn aggregation(&mut self, mut aggregator: Aggregator, depth: usize, start: usize) -> Parsed<Condition> {
        let result = self.variable().ok_or_else(|| self.expected("a variable for the aggregate's result"))?;
        self.next += 2;
        let mut argument = None;
        if aggregator != Aggregator::Count || matches!(self.peek(0), Some((_, "("))) {
            self.expect(Token::OpenParenthesis, "`(`")?;
            let from = self.span().start;
            if aggregator != Aggregator::Count || self.accept_if(Token::Operator, |it| it == "*").is_none() {
                argument = Some((self.expression(self.deeper(depth)?)?, from, self.written_since(from)));
            }
            if matches!(aggregator, Aggregator::Concat(_)) && self.accept(Token::Comma).is_some() {
                let fault = self.expected("a string to stand between the values");
                let Term::Constant(oxrdf::Term::Literal(separator)) = self.term()? else { return Err(fault) };
                aggregator = Aggregator::Concat(separator.value().to_owned());
            }
            self.expect(Token::CloseParenthesis, "`)`")?;
        }
        let mut body = self.braces(depth)?;
        let argument = argument.map(|(expression, from, text)| match expression {
            Expression::Term(Term::Variable(variable)) => variable,
            expression => {
                let hidden = Variable(self.variables.len() as u32);
                self.variables.push((format!("({text})"), from));
                body.push(Condition::Assign(hidden, expression, text));
                hidden
            }
        });
        Ok(Condition::Aggregate(Aggregate {
            result: Some(result),
            argument,
            ..self.aggregate(aggregator, body, start)
        }))
    }

    fn braces(&mut self, depth: usize) -> Parsed<Vec<Condition>> {
        let depth = self.deeper(depth)?;
        self.expect(Token::OpenBrace, "`{`")?;
        let body = self.separated(|parser| parser.condition(depth))?;
        self.expect(Token::CloseBrace, "`,` or `}`")?;
        Ok(body)
    }

    /// The aggregate that was read since an offset, before its variables are resolved.
    fn aggregate(&self, aggregator: Aggregator, body: Vec<Condition>, start: usize) -> Aggregate {
        Aggregate {
            aggregator,
            result: None,
            is_compared: false,
            argument: None,
            body,
            inputs: Vec::new(),
            groups: Vec::new(),
            text: self.written_since(start),
        }
    }

    /// The text that was read since an offset, on one line.
    fn written_since(&self, start: usize) -> String {
        Vec::from_iter(self.text[start..self.end()].split(['\r', '\n']).map(str::trim).filter(|it| !it.is_empty()))
            .join(" ")
    }
}
