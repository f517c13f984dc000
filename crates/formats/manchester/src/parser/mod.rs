//! One recursive-descent parser, for documents and for single lines. They differ in how a name finds its entity.

mod document;
mod entity;
mod expression;
mod frame;
mod line;
mod passes;
mod rule;

use std::fmt;

use hashbrown::HashSet;
use smallvec::SmallVec;
use surnia_diagnostic::Fault;
use surnia_owl::{Axiom, Builder, MAX_DEPTH, Malformed, Node, Tag};

pub use line::{parse_axiom, parse_class, parse_object_property};
pub use passes::{Survey, read, read_alone, read_with, survey};

use crate::Names;
use crate::keyword::Keyword;
use crate::kinds::{Declarations, Kinds};
use crate::lexer::{Lexer, Token};

/// The error is boxed to keep the frames of a deep recursion small.
type Parsed<T> = Result<T, Box<Fault>>;
type Nodes = SmallVec<[Node; 4]>;

struct Parser<'a> {
    lexer: Lexer<'a>,
    builder: Builder<'a>,
    /// The entities that a line can name. A document has none: it makes its own.
    names: Option<&'a Names>,
    /// The axioms of a line. Those of a document go to the builder.
    axioms: Vec<Axiom>,
    /// What a document has shown each term to be, by the term's index.
    kinds: Vec<Kinds>,
    /// What other documents have shown, if that is known.
    elsewhere: Option<&'a Declarations>,
    /// Whether an entity was used that has no frame.
    lacks_frames: bool,
    /// How often a kind was guessed.
    guesses: usize,
    /// Whether the text being read rests on a guess, so that it shows no kinds.
    is_guessing: bool,
    /// The properties and the annotations of each `InverseOf:`.
    inverses: HashSet<(Node, Node, Nodes)>,
    depth: usize,
    scratch: String,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, builder: Builder<'a>, names: Option<&'a Names>) -> Self {
        Self {
            lexer: Lexer::new(text),
            builder,
            names,
            axioms: Vec::new(),
            kinds: Vec::new(),
            elsewhere: None,
            lacks_frames: false,
            guesses: 0,
            is_guessing: false,
            inverses: HashSet::new(),
            depth: 0,
            scratch: String::new(),
        }
    }

    fn add(&mut self, tag: Tag, arguments: &[Node], annotations: &[Node]) -> Parsed<()> {
        if self.names.is_none() {
            return Ok(self.builder.add(tag, arguments, annotations)?);
        }
        let axiom = Axiom { body: self.make(tag, arguments)?, annotations: self.make(Tag::Annotations, annotations)? };
        self.axioms.push(axiom);
        Ok(())
    }

    fn make(&mut self, tag: Tag, arguments: &[Node]) -> Parsed<Node> {
        Ok(self.builder.make(tag, arguments)?)
    }

    /// Goes a level down. A node may take two, one for itself and one for its parentheses.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > 2 * MAX_DEPTH + 2 { Err(self.error(Malformed::TooDeep)) } else { Ok(()) }
    }

    /// One or more, with commas between them.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<Node>) -> Parsed<Nodes> {
        let mut items = Nodes::new();
        loop {
            items.push(item(self)?);
            if !self.accept(Token::Mark(b',')) {
                return Ok(items);
            }
        }
    }

    fn accept(&mut self, token: Token<'_>) -> bool {
        self.advance_if(self.lexer.token == token)
    }

    fn accept_word(&mut self, word: &str) -> bool {
        self.advance_if(self.lexer.token.is_word(word))
    }

    fn advance_if(&mut self, is_wanted: bool) -> bool {
        if is_wanted {
            self.lexer.advance();
        }
        is_wanted
    }

    fn expect(&mut self, token: Token<'_>, what: &str) -> Parsed<()> {
        if self.accept(token) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// An error at the next token.
    fn error(&mut self, cause: impl fmt::Display) -> Box<Fault> {
        self.builder.offset = self.lexer.start;
        Box::new(self.builder.error(cause))
    }

    fn error_with_hint(&mut self, cause: impl fmt::Display, hint: Option<String>) -> Box<Fault> {
        let mut fault = self.error(cause);
        fault.hint = hint;
        fault
    }

    /// The next token for a message: its start, on one line.
    fn shown(&self) -> String {
        self.lexer.written().chars().take(120).map(|char| if char.is_control() { ' ' } else { char }).collect()
    }

    fn expected(&mut self, what: &str) -> Box<Fault> {
        let shown = self.shown();
        let is_line = self.names.is_some();
        match self.lexer.token {
            Token::End if is_line => self.error(format_args!("expected {what}, but the text ends")),
            Token::End => self.error_with_hint(
                format_args!("expected {what}, but the document ends"),
                Some("the file may be cut short".to_owned()),
            ),
            Token::Unclosed => self.error(format_args!("this `{shown}` is never closed")),
            token => {
                let meant = if let Token::Word(word) = token { Keyword::nearest(word) } else { None };
                let hint = meant.map(|keyword| format!("the keyword is `{}:`, with a space after it", keyword.name()));
                self.error_with_hint(format_args!("expected {what}, found `{shown}`"), hint)
            }
        }
    }
}
