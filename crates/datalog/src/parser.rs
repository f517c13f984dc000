//! From the text of a rule file to rules.

use std::collections::HashMap;
use std::ops::Range;

use logos::Logos;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode};

use crate::lexer::Token;
use crate::{Atom, Pattern, Rule, RuleError, Term, Variable};

pub(crate) type Parsed<T> = Result<T, RuleError>;

/// Each rule, with the offset at which it starts.
pub(crate) fn rules(text: &str) -> Parsed<Vec<(Rule, usize)>> {
    let (mut parser, mut rules) = (Parser::new(text), Vec::<(Rule, usize)>::new());
    while let Some(start) = parser.next_rule()? {
        let rule = parser.rule()?;
        if rules.iter().any(|(earlier, _)| earlier.name == rule.name) {
            return Err(RuleError::new(text, start, format!("there is a rule [{}] already", rule.name)));
        }
        rules.push((rule, start));
    }
    Ok(rules)
}

pub(crate) struct Parser<'a> {
    pub text: &'a str,
    /// `None` stands for text that is no token.
    tokens: Vec<(Option<Token>, Range<usize>)>,
    pub next: usize,
    pub prefixes: HashMap<&'a str, String>,
    /// The variables of the current rule, each with the offset of its first use.
    pub variables: Vec<(String, usize)>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        let tokens = Token::lexer(text).spanned().map(|(token, span)| (token.ok(), span)).collect();
        Self { text, tokens, next: 0, prefixes: HashMap::new(), variables: Vec::new() }
    }

    /// Reads prefixes, and gives the offset of the rule after them.
    pub fn next_rule(&mut self) -> Parsed<Option<usize>> {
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

    fn rule(&mut self) -> Parsed<Rule> {
        let name = self.expect(Token::RuleName, "a rule's name in brackets, or `@prefix`")?;
        let head = self.head()?;
        let body = if self.accept(Token::If).is_some() { self.separated(Self::atom)? } else { Vec::new() };
        self.expect(Token::Dot, if body.is_empty() { "`,`, `:-` or `.`" } else { "`,` or `.`" })?;
        Ok(Rule {
            name: name[1..name.len() - 1].to_owned(),
            head,
            body,
            variables: self.variables.drain(..).map(|(name, _)| name).collect(),
        })
    }

    pub fn head(&mut self) -> Parsed<Vec<Pattern<oxrdf::Term>>> {
        if self.accept_word("false") { Ok(Vec::new()) } else { self.separated(Self::pattern) }
    }

    pub fn atom(&mut self) -> Parsed<Atom<oxrdf::Term>> {
        let start = self.span().start;
        let Some(condition) = self.accept(Token::Word) else { return self.pattern().map(Atom::Triple) };
        self.expect(Token::OpenParenthesis, "`(`")?;
        let arguments = self.separated(|parser| parser.variable().ok_or_else(|| parser.expected("a variable")))?;
        self.expect(Token::CloseParenthesis, "`,` or `)`")?;
        Ok(match (condition, &arguments[..]) {
            ("member", &[list, element]) => Atom::Member { list, element },
            ("pair", &[list, first, second]) => Atom::Pair { list, first, second },
            ("path", &[list, from, to]) => Atom::Path { list, from, to },
            ("every", &[list, element]) => {
                self.expect(Token::OpenBrace, "`{`")?;
                let body = self.separated(Self::pattern)?;
                self.expect(Token::CloseBrace, "`,` or `}`")?;
                Atom::Every { list, element, body }
            }
            ("datatype", &[datatype]) => Atom::Datatype(datatype),
            ("numberedProperty", &[property]) => Atom::NumberedProperty(property),
            ("inValueSpace", &[literal, datatype]) => Atom::InValueSpace { literal, datatype },
            ("outsideValueSpace", &[literal, datatype]) => Atom::OutsideValueSpace { literal, datatype },
            ("sameValue", &[a, b]) => Atom::SameValue(a, b),
            ("differentValue", &[a, b]) => Atom::DifferentValue(a, b),
            _ => {
                let cause = format!("there is no condition `{condition}` with {} argument(s)", arguments.len());
                return Err(RuleError::new(self.text, start, cause));
            }
        })
    }

    pub fn pattern(&mut self) -> Parsed<Pattern<oxrdf::Term>> {
        let subject = self.term()?;
        let is_type = self.accept_if(Token::Word, |word| word == "a").is_some();
        let predicate = if is_type { Term::Constant(rdf::TYPE.into()) } else { self.term()? };
        Ok([subject, predicate, self.term()?])
    }

    pub fn term(&mut self) -> Parsed<Term<oxrdf::Term>> {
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
        let literal =
            literal.parse::<Literal>().map_err(|error| RuleError::new(self.text, start, error.to_string()))?;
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

    pub fn variable(&mut self) -> Option<Variable> {
        let start = self.span().start;
        let name = &self.accept(Token::Variable)?[1..];
        let position = self.variables.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.variables.push((name.to_owned(), start));
            self.variables.len() - 1
        });
        Some(Variable(position as u32))
    }

    pub fn iri(&mut self) -> Parsed<Option<NamedNode>> {
        let (text, start) = (self.text, self.span().start);
        let error = |cause| RuleError::new(text, start, cause);
        let iri = if let Some(bracketed) = self.accept(Token::Iri) {
            bracketed[1..bracketed.len() - 1].to_owned()
        } else if let Some(name) = self.accept(Token::PrefixedName) {
            let (prefix, local) = name.split_at(name.find(':').map_or(0, |colon| colon + 1));
            self.prefixes.get(prefix).ok_or_else(|| error(format!("the prefix `{prefix}` is not declared")))?.clone()
                + local
        } else {
            return Ok(None);
        };
        NamedNode::new(&iri).map(Some).map_err(|cause| error(format!("<{iri}> is not an absolute IRI: {cause}")))
    }

    pub fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(Token::Comma).is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn span(&self) -> Range<usize> {
        self.tokens.get(self.next).map_or(self.text.len()..self.text.len(), |(_, span)| span.clone())
    }

    /// The token so many places ahead, with its text.
    pub fn peek(&self, ahead: usize) -> Option<(Option<Token>, &'a str)> {
        self.tokens.get(self.next + ahead).map(|(token, span)| (*token, &self.text[span.clone()]))
    }

    /// The offset after the last token that was read.
    pub fn end(&self) -> usize {
        self.tokens[self.next - 1].1.end
    }

    pub fn accept_word(&mut self, keyword: &str) -> bool {
        self.accept_if(Token::Word, |word| word.eq_ignore_ascii_case(keyword)).is_some()
    }

    pub fn accept_if(&mut self, token: Token, fits: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        let (_, span) = self.tokens.get(self.next).filter(|(found, _)| *found == Some(token))?;
        let text = Some(&self.text[span.clone()]).filter(|text| fits(text))?;
        self.next += 1;
        Some(text)
    }

    pub fn accept(&mut self, token: Token) -> Option<&'a str> {
        self.accept_if(token, |_| true)
    }

    pub fn expect(&mut self, token: Token, what: &str) -> Parsed<&'a str> {
        self.accept(token).ok_or_else(|| self.expected(what))
    }

    pub fn expected(&self, what: &str) -> RuleError {
        let found = match &self.text[self.span()] {
            "" => "the end of the file".to_owned(),
            found => format!("`{}`", found.chars().take(80).flat_map(shown).collect::<String>()),
        };
        RuleError {
            is_syntactic: true,
            ..RuleError::new(self.text, self.span().start, format!("expected {what}, found {found}"))
        }
    }
}

fn shown(character: char) -> Vec<char> {
    if character.is_control() { character.escape_default().collect() } else { vec![character] }
}
