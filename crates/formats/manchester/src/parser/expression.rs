//! Class expressions, data ranges and property expressions. The first two share their connectives.

use surnia_owl::{Node, Side, Sort, Tag};

use super::entity::{is_literal, is_name};
use super::{Nodes, Parsed, Parser};
use crate::keyword::{FACETS, Keyword, RESTRICTIONS, is_operator, look_up};
use crate::lexer::{Lexer, Token};

/// How many tokens of an expression are searched for whether it is a class or a data range. The limit keeps the time linear.
const LOOKAHEAD: usize = 64;

fn restriction_of(token: Token<'_>) -> Option<[Tag; 2]> {
    if let Token::Word(word) = token { look_up(RESTRICTIONS, word) } else { None }
}

/// Whether an operand starts with a token. A word such as `value` may be an operator here and a name elsewhere.
fn starts_operand(token: Token<'_>) -> bool {
    match token {
        Token::Word(word) => !["and", "or", "that"].iter().any(|operator| operator.eq_ignore_ascii_case(word)),
        _ => is_name(token) || matches!(token, Token::Mark(b'(' | b'{')),
    }
}

/// Whether the next token is an operator before its operand, and no name that looks like it.
pub(super) fn is_at_prefix(at: Lexer<'_>, operator: &str) -> bool {
    at.token.is_word(operator) && {
        let after = at.following();
        let is_property = || restriction_of(after.token).is_some() && restriction_of(after.following().token).is_none();
        at.written() == "not" || starts_operand(after.token) && !is_property()
    }
}

pub(super) fn is_at_inverse(at: Lexer<'_>) -> bool {
    is_at_prefix(at, "inverse") || at.token == Token::Word("inv") && at.following().token == Token::Mark(b'(')
}

impl Parser<'_> {
    /// Parses an argument of this sort.
    pub(super) fn node(&mut self, sort: Sort) -> Parsed<Node> {
        match sort {
            Sort::ClassExpression => self.expression(Side::Object),
            Sort::DataRange => self.expression(Side::Data),
            Sort::ObjectPropertyExpression | Sort::SubPropertyExpression => self.object_property(),
            Sort::Individual => self.entity_or_blank(Tag::NamedIndividual),
            Sort::Literal => self.literal(None),
            Sort::AnnotationValue if is_literal(self.lexer.token) => self.literal(None),
            Sort::AnnotationValue | Sort::AnnotationSubject => self.entity_or_blank(Tag::Iri),
            _ => self.entity(sort.tag_of_iri().unwrap_or(Tag::Iri)),
        }
    }

    /// A data range or a class expression. `and` binds more tightly than `or`.
    pub(super) fn expression(&mut self, side: Side) -> Parsed<Node> {
        let mut disjuncts = Nodes::new();
        let mut conjuncts = Nodes::new();
        loop {
            conjuncts.push(self.primary(side)?);
            if self.accept_word("and") || self.accept_word("that") {
                continue;
            }
            let and = side.choose(Tag::ObjectIntersectionOf, Tag::DataIntersectionOf);
            disjuncts.push(self.joined(and, &conjuncts)?);
            conjuncts.clear();
            if !self.accept_word("or") {
                return self.joined(side.choose(Tag::ObjectUnionOf, Tag::DataUnionOf), &disjuncts);
            }
        }
    }

    fn joined(&mut self, tag: Tag, operands: &[Node]) -> Parsed<Node> {
        if let &[only] = operands { Ok(only) } else { self.make(tag, operands) }
    }

    pub(super) fn primary(&mut self, side: Side) -> Parsed<Node> {
        self.descend()?;
        let node = if is_at_prefix(self.lexer, "not") {
            self.lexer.advance();
            let operand = self.primary(side)?;
            self.make(side.choose(Tag::ObjectComplementOf, Tag::DataComplementOf), &[operand])
        } else if side == Side::Object && self.is_at_restriction() {
            self.restriction()
        } else if self.accept(Token::Mark(b'(')) {
            let inner = self.expression(side)?;
            self.expect(Token::Mark(b')'), "`)`").map(|()| inner)
        } else {
            self.atomic(side)
        };
        self.depth -= 1;
        node
    }

    fn atomic(&mut self, side: Side) -> Parsed<Node> {
        if self.accept(Token::Mark(b'{')) {
            let members = self.list(|parser| parser.node(side.choose(Sort::Individual, Sort::Literal)))?;
            self.expect(Token::Mark(b'}'), "`,` or `}`")?;
            return self.make(side.choose(Tag::ObjectOneOf, Tag::DataOneOf), &members);
        }
        if !is_name(self.lexer.token) {
            return Err(self.expected(side.choose("a class expression", "a data range")));
        }
        let entity = self.entity(side.choose(Tag::Class, Tag::Datatype))?;
        if side == Side::Object || !self.accept(Token::Mark(b'[')) {
            return Ok(entity);
        }
        let mut arguments = self.list(|parser| parser.facet(entity))?;
        self.expect(Token::Mark(b']'), "`,` or `]`")?;
        arguments.insert(0, entity);
        self.make(Tag::DatatypeRestriction, &arguments)
    }

    fn facet(&mut self, datatype: Node) -> Parsed<Node> {
        let written = self.lexer.written();
        let is_bound = matches!(self.lexer.token, Token::Comparison(_));
        let facet = match look_up(FACETS, written) {
            Some(iri) => {
                self.lexer.advance();
                Node::leaf(Tag::Iri, self.builder.factory.iri(iri))
            }
            None if written.contains(':') => self.entity(Tag::Iri)?,
            None => return Err(self.expected("a facet such as `>=` or `pattern`")),
        };
        let value = self.literal(is_bound.then_some(datatype))?;
        self.make(Tag::FacetRestriction, &[facet, value])
    }

    fn is_at_restriction(&self) -> bool {
        let mut at = self.lexer;
        if at.token == Token::Mark(b'(') && is_at_inverse(at.following()) {
            // `(inverse p) some C` has the property in parentheses, and `(inverse p some C)` the restriction.
            at = at.following().following();
            let length = if at.token == Token::Mark(b'(') { 3 } else { 1 };
            for _ in 0..length {
                at.advance();
            }
            return at.token == Token::Mark(b')');
        }
        is_at_inverse(at) || is_name(at.token) && restriction_of(at.following().token).is_some()
    }

    fn restriction(&mut self) -> Parsed<Node> {
        let side = self.side_of_restriction();
        self.on_side(side, |parser, side| {
            let (tag, mut arguments) = parser.restriction_start(side)?;
            match tag {
                Tag::ObjectHasSelf => {}
                Tag::ObjectHasValue => arguments.push(parser.node(Sort::Individual)?),
                Tag::DataHasValue => arguments.push(parser.literal(None)?),
                _ if arguments.len() == 2 && !parser.has_qualifier(parser.lexer) => {}
                _ => arguments.push(parser.primary(side)?),
            }
            parser.make(tag, &arguments)
        })
    }

    /// The constructor of a restriction, and the arguments before its filler.
    fn restriction_start(&mut self, side: Side) -> Parsed<(Tag, Nodes)> {
        let property = if side == Side::Data { self.entity(Tag::DataProperty)? } else { self.object_property()? };
        let tags = restriction_of(self.lexer.token);
        let tags = tags.ok_or_else(|| self.expected("`some`, `only`, `value`, `min`, `max`, `exactly` or `Self`"))?;
        let tag = tags[side as usize];
        let mut arguments = Nodes::from_slice(&[property]);
        self.lexer.advance();
        // Protégé 4 wrote `p some Self`.
        if tag == Tag::ObjectSomeValuesFrom
            && self.lexer.token == Token::Word("Self")
            && self.kinds(self.lexer.token).count() == 0
        {
            self.lexer.advance();
            return Ok((Tag::ObjectHasSelf, arguments));
        }
        if tag.signature().fixed[0] == Sort::Number {
            let number = self.lexer.written().parse();
            let number = number.map_err(|_| self.expected("a cardinality from 0 to 4294967295"))?;
            arguments.insert(0, Node::number(number));
            self.lexer.advance();
        }
        Ok((tag, arguments))
    }

    /// Whether a filler follows a cardinality. In a line, a keyword without its colon may follow instead.
    fn has_qualifier(&self, at: Lexer<'_>) -> bool {
        let is_keyword = self.names.is_some() && Keyword::from_name(at.written()).is_some_and(Keyword::is_section) && {
            let after = at.following();
            starts_operand(after.token) && restriction_of(after.token).is_none()
        };
        starts_operand(at.token) && !is_keyword
    }

    /// The side of the restriction ahead, by its property or else by its filler.
    fn side_of_restriction(&mut self) -> Option<Side> {
        if !is_name(self.lexer.token) || is_at_inverse(self.lexer) {
            return Some(Side::Object);
        }
        let operator = self.lexer.following();
        let [tag, _] = restriction_of(operator.token)?;
        match tag {
            Tag::ObjectHasSelf => Some(Side::Object),
            _ => self.side_of_name(self.lexer.token).or_else(|| {
                let filler = operator.following();
                match tag {
                    Tag::ObjectHasValue => Some(Side::data_if(is_literal(filler.token))),
                    Tag::ObjectSomeValuesFrom | Tag::ObjectAllValuesFrom => self.side_of_primary(filler),
                    _ if self.has_qualifier(filler.following()) => self.side_of_primary(filler.following()),
                    _ => None,
                }
            }),
        }
    }

    /// The side of the primary at a position, if one of its first tokens shows it.
    pub(super) fn side_of_primary(&mut self, mut at: Lexer<'_>) -> Option<Side> {
        let mut open = 0usize;
        for _ in 0..LOOKAHEAD {
            let next = at.following();
            match at.token {
                Token::Mark(b'(') => open += 1,
                Token::Mark(b')') if open > 1 => open -= 1,
                Token::Mark(b'{') => return Some(Side::data_if(is_literal(next.token))),
                _ if is_at_inverse(at) || is_name(at.token) && restriction_of(next.token).is_some() => {
                    return Some(Side::Object);
                }
                Token::Word(word) if is_operator(word) && (open > 0 || at.token.is_word("not")) => {}
                token if !is_name(token) => return None,
                _ if next.token == Token::Mark(b'[') => return Some(Side::Data),
                token => match self.kinds(token).side(Tag::Class, Tag::Datatype) {
                    None if open > 0 => {}
                    side => return side,
                },
            }
            at = next;
        }
        None
    }

    pub(super) fn object_property(&mut self) -> Parsed<Node> {
        let mut is_inverse = false;
        let mut open = 0usize;
        loop {
            if self.advance_if(is_at_inverse(self.lexer)) {
                is_inverse = !is_inverse;
            } else if self.accept(Token::Mark(b'(')) {
                open += 1;
            } else {
                break;
            }
        }
        let property = self.entity(Tag::ObjectProperty)?;
        for _ in 0..open {
            self.expect(Token::Mark(b')'), "`)`")?;
        }
        if is_inverse { self.make(Tag::ObjectInverseOf, &[property]) } else { Ok(property) }
    }

    /// An object property expression, or a chain of them.
    pub(super) fn chain(&mut self) -> Parsed<Node> {
        let mut links = Nodes::new();
        while links.is_empty() || self.accept_word("o") {
            links.push(self.object_property()?);
        }
        self.joined(Tag::ObjectPropertyChain, &links)
    }

    /// The side of the property expression at a position, if that is known.
    pub(super) fn side_of_property(&mut self, at: Lexer<'_>) -> Option<Side> {
        if is_at_inverse(at) || at.token == Token::Mark(b'(') {
            Some(Side::Object)
        } else {
            self.side_of_name(at.token)
        }
    }

    pub(super) fn property(&mut self, side: Side) -> Parsed<Node> {
        if side == Side::Data { self.entity(Tag::DataProperty) } else { self.object_property() }
    }
}
