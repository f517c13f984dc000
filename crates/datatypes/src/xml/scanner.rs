//! Splits XML content into tokens, checking each against the grammar of XML 1.0.
//!
//! Streaming XML libraries let through much that is not well-formed, and here that is the very question. Content has no
//! document type declaration, so the only entities are the five predefined ones and no text grows by expansion.

use super::characters::{is_char, is_name_char, is_name_start, is_space};

/// A name as written. `prefix` is empty if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct QName<'a> {
    pub prefix: &'a str,
    pub local: &'a str,
}

/// A piece of content, with its references resolved and its line ends normalized.
pub(super) enum Token<'a> {
    StartTag { name: QName<'a>, attributes: Vec<(QName<'a>, String)>, is_empty: bool },
    EndTag(QName<'a>),
    Text(String),
    Comment(String),
    Instruction { target: &'a str, data: String },
}

/// Throughout, `None` means that the content is not well-formed.
pub(super) struct Scanner<'a> {
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(content: &'a str) -> Option<Self> {
        content.chars().all(is_char).then_some(Self { rest: content })
    }

    pub(super) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn token(&mut self) -> Option<Token<'a>> {
        if self.eat("<!--") {
            let comment = self.until("--")?;
            self.eat(">").then(|| Token::Comment(normalize_line_ends(comment)))
        } else if self.eat("<![CDATA[") {
            Some(Token::Text(normalize_line_ends(self.until("]]>")?)))
        } else if self.eat("<?") {
            self.instruction()
        } else if self.eat("</") {
            let name = self.qname()?;
            self.eat_spaces();
            self.eat(">").then_some(Token::EndTag(name))
        } else if self.eat("<") {
            self.start_tag()
        } else if self.eat("&") {
            Some(Token::Text(self.reference()?.into()))
        } else {
            let text = self.take_while(|c| c != '<' && c != '&');
            (!text.contains("]]>")).then(|| Token::Text(normalize_line_ends(text)))
        }
    }

    fn instruction(&mut self) -> Option<Token<'a>> {
        let target = self.ncname().filter(|target| !target.eq_ignore_ascii_case("xml"))?;
        let is_spaced = self.eat_spaces();
        let data = self.until("?>")?;
        (is_spaced || data.is_empty()).then(|| Token::Instruction { target, data: normalize_line_ends(data) })
    }

    fn start_tag(&mut self) -> Option<Token<'a>> {
        let name = self.qname()?;
        let mut attributes = Vec::new();
        while self.eat_spaces() && !self.rest.starts_with(['/', '>']) {
            let attribute = self.qname()?;
            self.eat_spaces();
            if !self.eat("=") {
                return None;
            }
            self.eat_spaces();
            attributes.push((attribute, self.attribute_value()?));
        }
        let is_empty = self.eat("/");
        self.eat(">").then_some(Token::StartTag { name, attributes, is_empty })
    }

    /// Whitespace that is written out becomes a space. Whitespace that is written as a reference stays.
    fn attribute_value(&mut self) -> Option<String> {
        let quote = ["\"", "'"].into_iter().find(|quote| self.eat(quote))?;
        let mut value = String::new();
        loop {
            let text = self.take_while(|c| c != '<' && c != '&' && !quote.starts_with(c));
            value.push_str(&normalize_line_ends(text).replace(is_space, " "));
            if !self.eat("&") {
                return self.eat(quote).then_some(value);
            }
            value.push(self.reference()?);
        }
    }

    fn reference(&mut self) -> Option<char> {
        let (digits, radix) = match self.until(";")? {
            "lt" => return Some('<'),
            "gt" => return Some('>'),
            "amp" => return Some('&'),
            "apos" => return Some('\''),
            "quot" => return Some('"'),
            other => match other.strip_prefix("#x") {
                Some(digits) => (digits, 16),
                None => (other.strip_prefix('#')?, 10),
            },
        };
        // Rust allows a plus sign, and XML does not.
        if digits.starts_with('+') {
            return None;
        }
        let code = u32::from_str_radix(digits, radix).ok()?;
        char::from_u32(code).filter(|&c| is_char(c))
    }

    fn qname(&mut self) -> Option<QName<'a>> {
        let first = self.ncname()?;
        let (prefix, local) = if self.eat(":") { (first, self.ncname()?) } else { ("", first) };
        Some(QName { prefix, local })
    }

    fn ncname(&mut self) -> Option<&'a str> {
        Some(self.take_while(|c| c != ':' && is_name_char(c))).filter(|name| name.starts_with(is_name_start))
    }

    fn eat(&mut self, expected: &str) -> bool {
        let Some(after) = self.rest.strip_prefix(expected) else { return false };
        self.rest = after;
        true
    }

    fn eat_spaces(&mut self) -> bool {
        !self.take_while(is_space).is_empty()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, after) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = after;
        taken
    }

    /// Takes the text before `delimiter`, and skips the delimiter.
    fn until(&mut self, delimiter: &str) -> Option<&'a str> {
        let (taken, after) = self.rest.split_once(delimiter)?;
        self.rest = after;
        Some(taken)
    }
}

fn normalize_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
