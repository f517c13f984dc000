//! SWRL rules, as in `Person(?x), age(?x, ?y), swrlb:greaterThan(?y, 17) -> Adult(?x)`.

use surnia_owl::{Node, Side, Sort, Tag};

use super::entity::{is_literal, is_name};
use super::expression::is_at_inverse;
use super::{Nodes, Parsed, Parser};
use crate::kinds::{SWRLB, VARIABLES};
use crate::lexer::{Lexer, Token};

/// The built-ins that Protégé writes without their prefix.
const BUILT_INS: &str = "equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual add subtract multiply \
    divide integerDivide mod pow unaryPlus unaryMinus abs ceiling floor round roundHalfToEven sin cos tan booleanNot \
    stringEqualIgnoreCase stringConcat substring stringLength normalizeSpace upperCase lowerCase translate contains \
    containsIgnoreCase startsWith endsWith substringBefore substringAfter matches replace tokenize yearMonthDuration \
    dayTimeDuration dateTime date time subtractDates subtractTimes resolveURI anyURI";

/// What the arguments of an atom show.
#[derive(Default)]
struct Shape {
    count: usize,
    starts_with_literal: bool,
    /// The side of the last, unless it is a variable.
    last_side: Option<Side>,
}

impl Shape {
    /// The shape of the arguments after the `(` at a position.
    fn at(mut at: Lexer<'_>) -> Self {
        let mut shape = Self::default();
        loop {
            let starts_argument = matches!(at.token, Token::Mark(b'(' | b','));
            at.advance();
            match at.token {
                Token::Mark(b')' | b'(') | Token::Keyword(_) | Token::End | Token::Unclosed => return shape,
                token if starts_argument => {
                    shape.count += 1;
                    shape.starts_with_literal |= shape.count == 1 && is_literal(token);
                    shape.last_side =
                        if token == Token::Mark(b'?') { None } else { Some(Side::data_if(is_literal(token))) };
                }
                _ => {}
            }
        }
    }
}

impl Parser<'_> {
    pub(super) fn rule(&mut self, annotations: &[Node]) -> Parsed<()> {
        let body = self.atoms(Tag::Body)?;
        self.expect(Token::Arrow, "`,` or `->`")?;
        let head = self.atoms(Tag::Head)?;
        self.add(Tag::DLSafeRule, &[body, head], annotations)
    }

    fn atoms(&mut self, tag: Tag) -> Parsed<Node> {
        let mut atoms = Nodes::new();
        if !matches!(self.lexer.token, Token::Arrow | Token::Keyword(_) | Token::End) {
            while atoms.is_empty() || self.accept(Token::Mark(b',')) || self.accept(Token::Mark(b'^')) {
                atoms.push(self.atom()?);
            }
        }
        self.make(tag, &atoms)
    }

    fn atom(&mut self) -> Parsed<Node> {
        let token = self.lexer.token;
        let next = self.lexer.following();
        if is_at_inverse(self.lexer) {
            let property = self.object_property()?;
            return self.arguments(Tag::ObjectPropertyAtom, Some(property));
        }
        if !is_name(token) || next.token != Token::Mark(b'(') {
            let side = self.side_of_primary(self.lexer);
            return self.on_side(side, Self::unary_atom);
        }
        let kinds = self.kinds(token);
        let shape = Shape::at(next);
        let written = self.lexer.written();
        let is_unary = shape.count == 1 && (kinds.has(Tag::Class) || kinds.has(Tag::Datatype));
        let is_binary = shape.count == 2 && (kinds.has(Tag::ObjectProperty) || kinds.has(Tag::DataProperty));
        if !is_unary && !is_binary {
            for (word, tag) in [("SameAs", Tag::SameIndividualAtom), ("DifferentFrom", Tag::DifferentIndividualsAtom)] {
                if self.accept_word(word) {
                    return self.arguments(tag, None);
                }
            }
            if self.advance_if(BUILT_INS.split(' ').any(|name| name == written)) {
                let built_in = Node::leaf(Tag::Iri, self.builder.factory.iri(&[SWRLB, written].concat()));
                return self.arguments(Tag::BuiltInAtom, Some(built_in));
            }
            if self.is_built_in(&shape) {
                let built_in = self.entity(Tag::Iri)?;
                return self.arguments(Tag::BuiltInAtom, Some(built_in));
            }
        }
        if shape.count == 1 {
            let side = kinds.side(Tag::Class, Tag::Datatype).or(shape.last_side);
            return self.on_side(side, Self::unary_atom);
        }
        let side = kinds.side(Tag::ObjectProperty, Tag::DataProperty).or(shape.last_side);
        self.on_side(side, |parser, side| {
            let property = parser.property(side)?;
            parser.arguments(side.choose(Tag::ObjectPropertyAtom, Tag::DataPropertyAtom), Some(property))
        })
    }

    /// Whether the next name, which is no known class or property, is that of a built-in.
    fn is_built_in(&mut self, shape: &Shape) -> bool {
        let written = self.lexer.written();
        let prefix = written.split_once(':').map_or("", |(prefix, _)| prefix);
        let iri = self.builder.ontology.prefixes.get(prefix).map_or(written.trim_start_matches('<'), String::as_str);
        let is_certain = !(1..=2).contains(&shape.count)
            || shape.starts_with_literal
            || prefix == "swrlb"
            || iri.starts_with(SWRLB)
            || iri.contains("/built-ins/");
        // Tools write a frame for every entity, and the full IRI of a built-in. People leave frames to an import.
        let is_likely = written.starts_with('<') && !self.lacks_frames;
        let may_be_imported = !self.builder.ontology.header.imports.is_empty();
        if is_likely && !is_certain && (may_be_imported || self.kinds.is_empty()) {
            self.guesses += 1;
            self.builder.offset = self.lexer.start;
            self.builder.repair("the predicate of an atom has no frame, and was read as a built-in", written);
        }
        is_certain || is_likely
    }

    fn unary_atom(&mut self, side: Side) -> Parsed<Node> {
        let predicate = self.primary(side)?;
        self.arguments(side.choose(Tag::ClassAtom, Tag::DataRangeAtom), Some(predicate))
    }

    /// The arguments in parentheses, which complete an atom.
    fn arguments(&mut self, tag: Tag, predicate: Option<Node>) -> Parsed<Node> {
        let mut arguments = Nodes::from_iter(predicate);
        self.expect(Token::Mark(b'('), "`(`")?;
        while let Some(sort) = tag.signature().sort_at(arguments.len()) {
            if tag == Tag::BuiltInAtom && self.lexer.token == Token::Mark(b')') {
                break;
            }
            if arguments.len() > usize::from(predicate.is_some()) {
                self.expect(Token::Mark(b','), "`,`")?;
            }
            arguments.push(match sort {
                _ if self.accept(Token::Mark(b'?')) => self.variable()?,
                Sort::DataArgument => self.literal(None)?,
                _ => self.node(Sort::Individual)?,
            });
        }
        self.expect(Token::Mark(b')'), "`)`")?;
        self.make(tag, &arguments)
    }

    fn variable(&mut self) -> Parsed<Node> {
        let term = match self.lexer.token {
            Token::Word(name) if !name.contains(':') => {
                self.builder.offset = self.lexer.start;
                self.lexer.advance();
                match self.names.and_then(|names| names.variable(name)) {
                    Some(known) => known,
                    None => self.builder.iri(&[VARIABLES, name].concat())?,
                }
            }
            _ => self.entity(Tag::Iri)?.term().expect("an IRI is a term"),
        };
        Ok(Node::leaf(Tag::Variable, term))
    }
}
