//! From the text of a rule file to safe rules, by recursive descent. This file has the tokens and the terms.

mod expression;
mod lexer;
mod rule;

use std::collections::HashMap;
use std::ops::Range;

use logos::Logos;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode};
use surnia_diagnostic::{Fault, line_and_column};
use surnia_tables::vocabulary::PREFIXES;

use self::lexer::Token;
use crate::{MOST_BYTES, Pattern, Position, Rule, Source, Term, Variable};

const SYNTAX_HINT: &str = "a rule is made of triples, as in `?x a :Adult :- ?x :age ?age, ?age >= 18 .`";

type Parsed<T> = Result<T, Fault>;

/// The rules of a source, which is a program's `file`-th.
pub(crate) fn rules(source: &Source, file: usize) -> Parsed<Vec<Rule>> {
    if source.text.len() > MOST_BYTES {
        let cause = format!("a rule file can have at most {} MiB", MOST_BYTES >> 20);
        return Err(Fault::new(&source.name, cause).at(1, 1));
    }
    let mut parser = Parser::new(source, file);
    let mut rules = Vec::new();
    while let Some(start) = parser.next_rule()? {
        parser.mark = (start, parser.position(start));
        rules.push(parser.rule()?);
    }
    Ok(rules)
}

struct Parser<'a> {
    name: &'a str,
    text: &'a str,
    /// `None` stands for text that is no token.
    tokens: Vec<(Option<Token>, Range<usize>)>,
    next: usize,
    /// The offset and the position of the current rule. Later positions are counted from there.
    mark: (usize, Position),
    prefixes: HashMap<&'a str, String>,
    /// The variables of the current rule, each with the offset of its first use.
    variables: Vec<(String, usize)>,
}

impl<'a> Parser<'a> {
    fn new(Source { name, text }: &'a Source, file: usize) -> Self {
        let built_in = ["rdf:", "rdfs:", "owl:", "xsd:"].into_iter().zip(PREFIXES);
        Self {
            name,
            text,
            tokens: Token::lexer(text).spanned().map(|(token, span)| (token.ok(), span)).collect(),
            next: 0,
            mark: (0, Position { file, line: 1, column: 1 }),
            prefixes: built_in.map(|(prefix, (_, namespace))| (prefix, namespace.to_owned())).collect(),
            variables: Vec::new(),
        }
    }

    /// The position of an offset at or after the mark.
    fn position(&self, offset: usize) -> Position {
        let (start, marked) = self.mark;
        let (line, column) = line_and_column(&self.text[start..], offset - start);
        let first_column = if line == 1 { marked.column } else { 1 };
        Position { file: marked.file, line: marked.line + line - 1, column: first_column + column - 1 }
    }

    fn fault(&self, offset: usize, cause: impl std::fmt::Display) -> Fault {
        let position = self.position(offset);
        Fault::new(self.name, cause).at(position.line, position.column)
    }

    /// Reads prefixes, and gives the offset of the rule after them.
    fn next_rule(&mut self) -> Parsed<Option<usize>> {
        loop {
            if self.accept(Token::Prefix).is_some() {
                self.prefix()?;
                self.expect(Token::Dot, "`.`")?;
            } else if self.accept_word("prefix") {
                self.prefix()?;
                self.accept(Token::Dot);
            } else {
                return Ok(self.peek(0).map(|_| self.span().start));
            }
        }
    }

    fn prefix(&mut self) -> Parsed<()> {
        let name = self.accept_if(Token::PrefixedName, |name| name.ends_with(':'));
        let name = name.ok_or_else(|| self.expected("a prefix such as `owl:`"))?;
        let namespace = self.iri()?.ok_or_else(|| self.expected("an IRI"))?;
        self.prefixes.insert(name, namespace.into_string());
        Ok(())
    }

    fn pattern(&mut self) -> Parsed<Pattern<oxrdf::Term>> {
        let subject = self.term()?;
        let is_type = self.accept_if(Token::Word, |word| word == "a").is_some();
        let predicate = if is_type { Term::Constant(rdf::TYPE.into()) } else { self.term()? };
        Ok([subject, predicate, self.term()?])
    }

    fn term(&mut self) -> Parsed<Term<oxrdf::Term>> {
        if let Some(variable) = self.variable() {
            return Ok(Term::Variable(variable));
        }
        if let Some(iri) = self.iri()? {
            return Ok(Term::Constant(iri.into()));
        }
        if let Some(literal) = self.number().or_else(|| self.boolean()) {
            return Ok(Term::Constant(literal.into()));
        }
        let start = self.span().start;
        let quoted = self.expect(Token::String, "a variable, an IRI or a literal")?;
        let literal = match self.accept(Token::Carets) {
            Some(_) => format!("{quoted}^^{}", self.iri()?.ok_or_else(|| self.expected("a datatype"))?),
            None => format!("{quoted}{}", self.accept(Token::Language).unwrap_or_default()),
        };
        let literal = literal.parse::<Literal>().map_err(|error| self.fault(start, error))?;
        Ok(Term::Constant(literal.into()))
    }

    fn number(&mut self) -> Option<Literal> {
        let is_signed = matches!(self.peek(0), Some((_, "-" | "+")));
        let (_, digits) = self.peek(usize::from(is_signed)).filter(|&(token, _)| token == Some(Token::Number))?;
        let sign = self.accept(Token::Operator).filter(|&sign| sign == "-").unwrap_or_default();
        self.next += 1;
        let datatype = match digits {
            _ if digits.contains(['e', 'E']) => xsd::DOUBLE,
            _ if digits.contains('.') => xsd::DECIMAL,
            _ => xsd::INTEGER,
        };
        Some(Literal::new_typed_literal([sign, digits].concat(), datatype))
    }

    fn boolean(&mut self) -> Option<Literal> {
        self.accept_if(Token::Word, |word| matches!(word, "true" | "false")).map(|word| (word == "true").into())
    }

    fn variable(&mut self) -> Option<Variable> {
        let start = self.span().start;
        let name = &self.accept(Token::Variable)?[1..];
        let position = self.variables.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.variables.push((name.to_owned(), start));
            self.variables.len() - 1
        });
        Some(Variable(position as u32))
    }

    fn iri(&mut self) -> Parsed<Option<NamedNode>> {
        let start = self.span().start;
        let iri = if let Some(bracketed) = self.accept(Token::Iri) {
            bracketed[1..bracketed.len() - 1].to_owned()
        } else if let Some(name) = self.accept(Token::PrefixedName) {
            let (prefix, local) = name.split_at(name.find(':').map_or(0, |colon| colon + 1));
            let Some(namespace) = self.prefixes.get(prefix) else {
                return Err(self.fault(start, format!("the prefix `{prefix}` is not declared")));
            };
            format!("{namespace}{local}")
        } else {
            return Ok(None);
        };
        NamedNode::new(&iri)
            .map(Some)
            .map_err(|cause| self.fault(start, format!("<{iri}> is not an absolute IRI: {cause}")))
    }

    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(Token::Comma).is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn span(&self) -> Range<usize> {
        self.tokens.get(self.next).map_or(self.text.len()..self.text.len(), |(_, span)| span.clone())
    }

    /// The token so many ahead, with its text.
    fn peek(&self, ahead: usize) -> Option<(Option<Token>, &'a str)> {
        self.tokens.get(self.next + ahead).map(|(token, span)| (*token, &self.text[span.clone()]))
    }

    /// The offset after the last token that was read.
    fn end(&self) -> usize {
        self.tokens[self.next - 1].1.end
    }

    fn accept_word(&mut self, keyword: &str) -> bool {
        self.accept_if(Token::Word, |word| word.eq_ignore_ascii_case(keyword)).is_some()
    }

    fn accept_if(&mut self, token: Token, fits: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        let (found, text) = self.peek(0)?;
        if found != Some(token) || !fits(text) {
            return None;
        }
        self.next += 1;
        Some(text)
    }

    fn accept(&mut self, token: Token) -> Option<&'a str> {
        self.accept_if(token, |_| true)
    }

    fn expect(&mut self, token: Token, what: &str) -> Parsed<&'a str> {
        self.accept(token).ok_or_else(|| self.expected(what))
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match &self.text[self.span()] {
            "" => "the end of the file".to_owned(),
            found => format!("`{}`", found.chars().take(80).flat_map(escaped).collect::<String>()),
        };
        self.fault(self.span().start, format!("expected {what}, found {found}")).with_hint(SYNTAX_HINT)
    }
}

fn escaped(character: char) -> Vec<char> {
    if character.is_control() { character.escape_default().collect() } else { vec![character] }
}
