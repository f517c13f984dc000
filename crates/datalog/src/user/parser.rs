//! From the text of a user's file to safe rules.

use surnia_tables::vocabulary::PREFIXES;

use super::{Aggregate, Aggregator, Condition, Expression, Function, MOST_BYTES, Place, Rule, Source, Unsafe};
use crate::error::line_ends;
use crate::lexer::Token;
use crate::parser::{Parsed, Parser};
use crate::{Atom, RuleError, Term, Variable, check};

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

pub(super) fn rules(Source { name, text }: &Source, file: usize) -> Parsed<Vec<Rule>> {
    if text.len() > MOST_BYTES {
        return Err(RuleError::new(text, 0, format!("a rule file can have at most {} MiB", MOST_BYTES >> 20)));
    }
    let mut parser = Parser::new(text);
    let known = ["rdf:", "rdfs:", "owl:", "xsd:"].into_iter().zip(PREFIXES);
    parser.prefixes.extend(known.map(|(prefix, (_, namespace))| (prefix, namespace.to_owned())));
    let short_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let (mut rules, mut last, mut place) = (Vec::new(), 0, Place { file, line: 1, column: 1 });
    while let Some(start) = parser.next_rule()? {
        let between = RuleError::new(&text[last..], start - last, String::new());
        place.column = between.column + if between.line == 1 { place.column - 1 } else { 0 };
        (place.line, last) = (place.line + line_ends(&text[last..start]), start);
        if (0..=MOST_TOKENS).all(|ahead| parser.peek(ahead).is_some_and(|(token, _)| token != Some(Token::Dot))) {
            return Err(RuleError::new(text, start, format!("this rule has no `.` within {MOST_TOKENS} tokens")));
        }
        let name = parser.accept(Token::RuleName).map(|name| name[1..name.len() - 1].to_owned());
        let (is_named, name) = (name.is_some(), name.unwrap_or_else(|| format!("{short_name}:{}", place.line)));
        rules.push(parser.user_rule(Rule { name, is_named, place, ..Rule::default() }, start)?);
    }
    Ok(rules)
}

impl Parser<'_> {
    fn user_rule(&mut self, mut rule: Rule, start: usize) -> Parsed<Rule> {
        rule.head = self.head()?;
        if self.accept(Token::If).is_some() {
            rule.body = self.separated(|parser| parser.condition(0))?;
        }
        self.expect(Token::Dot, if rule.body.is_empty() { "`,`, `:-` or `.`" } else { "`,` or `.`" })?;
        let offsets: Vec<usize>;
        (rule.variables, offsets) = self.variables.drain(..).unzip();
        let fault = match super::settle(&mut rule) {
            Err(Unsafe { variable, cause }) => Some((offsets[variable.index()], cause)),
            Ok(()) if rule.is_structural() => structural_fault(&rule).map(|cause| (start, cause)),
            Ok(()) => None,
        };
        match fault {
            Some((offset, cause)) if rule.is_named => {
                Err(RuleError::new(self.text, offset, format!("in [{}], {cause}", rule.name)))
            }
            Some((offset, cause)) => Err(RuleError::new(self.text, offset, cause)),
            None => Ok(rule),
        }
    }

    fn condition(&mut self, depth: usize) -> Parsed<Condition> {
        let start = self.span().start;
        let ahead: [_; 5] = std::array::from_fn(|ahead| self.peek(ahead).map_or("", |(_, text)| text));
        if self.accept_word("not") {
            let body = if ahead[1] == "{" { self.braces(depth)? } else { vec![self.condition(self.deeper(depth)?)?] };
            return Ok(self.aggregate(Aggregator::Not, (None, None), body, start));
        }
        // The function of that name gives an IRI, which is no condition by itself.
        let is_datatype = ahead[0] == "datatype" && matches!(ahead[4], "," | "." | "}");
        if is_datatype || STRUCTURAL.contains(&ahead[0]) {
            if depth > 0 {
                return Err(RuleError::new(self.text, start, format!("`{}` cannot stand between braces", ahead[0])));
            }
            return self.atom().map(Condition::Structural);
        }
        if let Some(aggregator) = Aggregator::from_name(ahead[2]).filter(|_| ahead[1] == "=") {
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
        Ok(self.aggregate(aggregator, (Some(result), argument), body, start))
    }

    fn braces(&mut self, depth: usize) -> Parsed<Vec<Condition>> {
        let depth = self.deeper(depth)?;
        self.expect(Token::OpenBrace, "`{`")?;
        let body = self.separated(|parser| parser.condition(depth))?;
        self.expect(Token::CloseBrace, "`,` or `}`").map(|_| body)
    }

    fn aggregate(
        &self,
        aggregator: Aggregator,
        (result, argument): (Option<Variable>, Option<Variable>),
        body: Vec<Condition>,
        start: usize,
    ) -> Condition {
        let (inputs, groups, text) = (Vec::new(), Vec::new(), self.written_since(start));
        Condition::Aggregate(Aggregate { aggregator, result, is_compared: false, argument, body, inputs, groups, text })
    }

    /// The text that was read since an offset, on one line.
    fn written_since(&self, start: usize) -> String {
        Vec::from_iter(self.text[start..self.end()].split(['\r', '\n']).map(str::trim).filter(|it| !it.is_empty()))
            .join(" ")
    }
}

/// Only the engine for the rule files reads lists, so such a rule must keep to their language.
fn structural_fault(rule: &Rule) -> Option<String> {
    let Some(plain) = rule.as_atoms() else {
        let cause =
            "a condition on lists or datatypes goes with triples only; conclude a triple, and go on in a second rule";
        return Some(cause.to_owned());
    };
    if plain.body.iter().any(|atom| matches!(atom, Atom::SameValue(..) | Atom::DifferentValue(..))) {
        return Some("sameValue and differentValue are for the built-in rules; compare with `=` and `!=`".to_owned());
    }
    check::rule(&plain, true).err()
}
