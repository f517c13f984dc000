//! Parses the regular expressions of XSD 1.1, appendix G. They match whole strings, and `^` and `$` are plain.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::chars::Chars;
use crate::limits::{self, Budget};
use crate::ranges::Unsupported;

pub(super) enum Expression {
    /// One character of the set with this index.
    Set(usize),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    /// At least so many times, and at most.
    Repeat(Box<Expression>, u64, Option<u64>),
}

/// The expression, and the sets that it refers to.
pub(super) fn parse(source: &str) -> Result<(Expression, Vec<Chars>), Unsupported> {
    let mut parser = Parser { source, rest: source, sets: IndexSet::default(), budget: Budget(limits::PATTERN_WORK) };
    parser.spend(source.len())?;
    let expression = parser.choice(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.fault("a parenthesis that closes nothing"));
    }
    Ok((expression, parser.sets.into_iter().collect()))
}

/// A character, or an escape that stands for several.
enum Item {
    One(char),
    Many(Chars),
}

struct Parser<'a> {
    source: &'a str,
    rest: &'a str,
    sets: IndexSet<Chars, RandomState>,
    budget: Budget,
}

impl Parser<'_> {
    fn fault(&self, what: &str) -> Unsupported {
        Unsupported::Facet(format!("the pattern \"{}\" has {what}", self.source))
    }

    fn spend(&mut self, steps: usize) -> Result<(), Unsupported> {
        self.budget.spend(steps).ok_or(Unsupported::TooLarge)
    }

    fn eat(&mut self, text: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(text) else { return false };
        self.rest = rest;
        true
    }

    fn expect(&mut self, text: &str) -> Result<(), Unsupported> {
        if self.eat(text) { Ok(()) } else { Err(self.fault(&format!("a missing \"{text}\""))) }
    }

    fn take(&mut self) -> Result<char, Unsupported> {
        let c = self.rest.chars().next().ok_or_else(|| self.fault("an unfinished class or escape"))?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    fn choice(&mut self, depth: usize) -> Result<Expression, Unsupported> {
        if depth > limits::PATTERN_DEPTH {
            return Err(Unsupported::TooLarge);
        }
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom(depth)?;
                pieces.push(match self.quantifier()? {
                    Some((least, most)) => Expression::Repeat(Box::new(atom), least, most),
                    None => atom,
                });
            }
            branches.push(Expression::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Expression::Choice(branches));
            }
        }
    }

    fn atom(&mut self, depth: usize) -> Result<Expression, Unsupported> {
        let chars = match self.take()? {
            '(' => {
                let group = self.choice(depth + 1)?;
                return self.expect(")").map(|()| group);
            }
            '[' => self.class(depth + 1)?,
            '.' => Chars::of("\n\r").not(),
            '\\' => match self.escape()? {
                Item::One(c) => Chars::spanning([(c, c)]),
                Item::Many(chars) => chars,
            },
            c @ ('?' | '*' | '+' | '{' | '}' | ']') => return Err(self.fault(&format!("a stray \"{c}\""))),
            c => Chars::spanning([(c, c)]),
        };
        Ok(Expression::Set(self.sets.insert_full(chars).0))
    }

    fn quantifier(&mut self) -> Result<Option<(u64, Option<u64>)>, Unsupported> {
        for (sign, least, most) in [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)] {
            if self.eat(sign) {
                return Ok(Some((least, most)));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let least = self.quantity()?.ok_or_else(|| self.fault("a repeat with no least count"))?;
        let most = if self.eat(",") { self.quantity()? } else { Some(least) };
        self.expect("}")?;
        if most.is_some_and(|most| most < least) {
            return Err(self.fault("a repeat whose counts are out of order"));
        }
        Ok(Some((least, most)))
    }

    fn quantity(&mut self) -> Result<Option<u64>, Unsupported> {
        let digits;
        (digits, self.rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        if digits.is_empty() {
            return Ok(None);
        }
        digits.parse().map(Some).map_err(|_| Unsupported::TooLarge)
    }

    /// Reads what follows a backslash.
    fn escape(&mut self) -> Result<Item, Unsupported> {
        let chars = match self.take()? {
            'n' => return Ok(Item::One('\n')),
            'r' => return Ok(Item::One('\r')),
            't' => return Ok(Item::One('\t')),
            c if r"\|.?*+(){}-[]^".contains(c) => return Ok(Item::One(c)),
            letter @ ('p' | 'P') => {
                self.expect("{")?;
                let name;
                (name, self.rest) = self.rest.split_once('}').ok_or_else(|| self.fault("a missing \"}\""))?;
                let chars =
                    Chars::of_property(name).ok_or_else(|| self.fault(&format!("the unknown property {name}")))?;
                if letter == 'P' { chars.not() } else { chars }
            }
            c => Chars::of_escape(c).ok_or_else(|| self.fault(&format!("the unknown escape \\{c}")))?,
        };
        self.spend(chars.ranges().len())?;
        Ok(Item::Many(chars))
    }

    /// Reads what follows an opening bracket.
    fn class(&mut self, depth: usize) -> Result<Chars, Unsupported> {
        if depth > limits::PATTERN_DEPTH {
            return Err(Unsupported::TooLarge);
        }
        let negated = self.eat("^");
        let mut ranges = self.class_part()?.ranges().to_vec();
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            ranges.extend_from_slice(self.class_part()?.ranges());
        }
        let mut chars = if negated { Chars::new(ranges).not() } else { Chars::new(ranges) };
        if self.eat("-[") {
            chars = chars.minus(&self.class(depth + 1)?);
        }
        self.expect("]").map(|()| chars)
    }

    fn class_part(&mut self) -> Result<Chars, Unsupported> {
        let starts_with_hyphen = self.rest.starts_with('-');
        let first = match self.class_item()? {
            Item::One(c) => c,
            Item::Many(chars) => return Ok(chars),
        };
        // A hyphen makes a range unless it ends the group or starts a subtraction.
        if ["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end)) || !self.eat("-") {
            return Ok(Chars::spanning([(first, first)]));
        }
        let has_bare_hyphen = starts_with_hyphen || self.rest.starts_with('-');
        match self.class_item()? {
            Item::One(last) if first <= last && !has_bare_hyphen => Ok(Chars::spanning([(first, last)])),
            _ => Err(self.fault("a malformed range of characters")),
        }
    }

    fn class_item(&mut self) -> Result<Item, Unsupported> {
        match self.take()? {
            '\\' => self.escape(),
            c @ ('[' | ']') => Err(self.fault(&format!("a stray \"{c}\""))),
            c => Ok(Item::One(c)),
        }
    }
}
