//! Frames, their sections, and the axioms outside them.

use surnia_owl::{Node, Side, Sort, Tag};

use super::entity::{is_literal, is_name};
use super::expression::is_at_prefix;
use super::{Nodes, Parsed, Parser};
use crate::keyword::{CHARACTERISTICS, Keyword, LISTS, look_up};
use crate::kinds::describe;
use crate::lexer::Token;

impl Parser<'_> {
    /// What follows a keyword that is no section's and not the header's.
    pub(super) fn frame(&mut self, keyword: Keyword) -> Parsed<()> {
        let annotations = self.annotations()?;
        let Some(frame) = keyword.frame() else {
            return if keyword == Keyword::Rule { self.rule(&annotations) } else { self.listed(keyword, &annotations) };
        };
        let subject = self.subject(frame)?;
        if subject.tag().is_entity() {
            self.add(Tag::Declaration, &[subject], &annotations)?;
        } else if !annotations.is_empty() {
            self.builder.loss("a frame that declares nothing has annotations, which were left out", keyword.name());
        }
        while let Some(section) = self.keyword().filter(|keyword| keyword.is_section()) {
            if !section.is_section_of(frame) {
                return Err(self.error(format_args!("{} has no `{}:`", describe(frame), section.name())));
            }
            self.builder.offset = self.lexer.start;
            self.lexer.advance();
            match self.lexer.token {
                Token::Keyword(next) if next != Keyword::Annotations && self.names.is_none() => {
                    self.builder.repair("a section is empty, and was left out", section.name());
                }
                _ => self.section(frame, subject, section)?,
            }
        }
        Ok(())
    }

    /// The keyword that is next. In a line it needs no colon.
    pub(super) fn keyword(&self) -> Option<Keyword> {
        match self.lexer.token {
            Token::Keyword(keyword) => Some(keyword),
            Token::Word(word) if self.names.is_some() => Keyword::from_name(word),
            _ => None,
        }
    }

    pub(super) fn subject(&mut self, frame: Tag) -> Parsed<Node> {
        match frame {
            Tag::Class => self.expression(Side::Object),
            Tag::ObjectProperty => self.object_property(),
            Tag::NamedIndividual => self.node(Sort::Individual),
            _ => self.entity(frame),
        }
    }

    /// The items of a section that this kind of frame has.
    pub(super) fn section(&mut self, frame: Tag, subject: Node, section: Keyword) -> Parsed<()> {
        loop {
            let annotations = self.annotations()?;
            let (tag, arguments) = self.item(frame, subject, section)?;
            // The OWL API writes an inverse in the frames of both properties.
            let is_repeat = tag == Tag::InverseObjectProperties && {
                self.inverses.insert((arguments[0], arguments[1], annotations.clone()));
                arguments[0] != arguments[1]
                    && self.inverses.contains(&(arguments[1], arguments[0], annotations.clone()))
            };
            if !is_repeat || self.names.is_some() {
                self.add(tag, &arguments, &annotations)?;
            }
            if !self.accept(Token::Mark(b',')) {
                return Ok(());
            }
        }
    }

    fn item(&mut self, frame: Tag, subject: Node, section: Keyword) -> Parsed<(Tag, Nodes)> {
        let axiom = |tag, arguments: &[Node]| Ok((tag, Nodes::from_slice(arguments)));
        match section {
            Keyword::Annotations => {
                let subject = match subject.term() {
                    Some(_) if subject.tag() == Tag::AnonymousIndividual => subject,
                    Some(term) => Node::leaf(Tag::Iri, term),
                    None => return Err(self.error("an expression cannot be the subject of an annotation")),
                };
                let property = self.entity(Tag::AnnotationProperty)?;
                axiom(Tag::AnnotationAssertion, &[property, subject, self.node(Sort::AnnotationValue)?])
            }
            Keyword::Characteristics => axiom(self.characteristic(frame)?, &[subject]),
            Keyword::SubPropertyChain => axiom(Tag::SubObjectPropertyOf, &[self.chain()?, subject]),
            Keyword::Facts => {
                let is_negative = self.advance_if(is_at_prefix(self.lexer, "not"));
                self.fact(subject, is_negative)
            }
            Keyword::DisjointUnionOf => {
                let mut arguments = self.list(|parser| parser.expression(Side::Object))?;
                arguments.insert(0, subject);
                if arguments.len() == 2 {
                    self.builder.repair("a disjoint union has one operand, and was read as that", section.name());
                    return Ok((Tag::EquivalentClasses, arguments));
                }
                Ok((Tag::DisjointUnion, arguments))
            }
            Keyword::HasKey => {
                let mut arguments = Nodes::from_slice(&[subject]);
                // The W3C note puts spaces between the properties, and the OWL API commas.
                while arguments.len() == 1 || self.accept(Token::Mark(b',')) || is_name(self.lexer.token) {
                    let side = self.side_of_property(self.lexer);
                    arguments.push(self.on_side(side, Self::property)?);
                }
                Ok((Tag::HasKey, arguments))
            }
            _ => {
                let (tag, position) = section.binary(frame).expect("the frame has the section");
                let mut arguments = [subject; 2];
                arguments[1 - position] =
                    self.node(tag.signature().sort_at(1 - position).expect("the axiom takes two"))?;
                axiom(tag, &arguments)
            }
        }
    }

    fn characteristic(&mut self, frame: Tag) -> Parsed<Tag> {
        let tag = match (look_up(CHARACTERISTICS, self.lexer.written()), frame) {
            (Some(tag), Tag::ObjectProperty) => tag,
            (Some(Tag::FunctionalObjectProperty), _) => Tag::FunctionalDataProperty,
            (_, Tag::ObjectProperty) => return Err(self.expected("a characteristic such as `Transitive`")),
            _ => return Err(self.expected("`Functional`, the one characteristic of a data property")),
        };
        self.lexer.advance();
        Ok(tag)
    }

    /// A property and its value.
    pub(super) fn fact(&mut self, subject: Node, is_negative: bool) -> Parsed<(Tag, Nodes)> {
        let side = match self.lexer.following().token {
            Token::String(_) if self.names.is_none() => Side::Data,
            value => self.side_of_property(self.lexer).unwrap_or_else(|| Side::data_if(is_literal(value))),
        };
        let property = self.property(side)?;
        let value = self.node(side.choose(Sort::Individual, Sort::Literal))?;
        let tag = match (side, is_negative) {
            (Side::Object, false) => Tag::ObjectPropertyAssertion,
            (Side::Object, true) => Tag::NegativeObjectPropertyAssertion,
            (Side::Data, false) => Tag::DataPropertyAssertion,
            (Side::Data, true) => Tag::NegativeDataPropertyAssertion,
        };
        Ok((tag, Nodes::from_slice(&[property, subject, value])))
    }

    /// An axiom such as `DisjointClasses:`.
    fn listed(&mut self, keyword: Keyword, annotations: &[Node]) -> Parsed<()> {
        let is_about_properties = matches!(keyword, Keyword::EquivalentProperties | Keyword::DisjointProperties);
        let side = if is_about_properties { self.side_of_properties() } else { Some(Side::Object) };
        self.on_side(side, |parser, side| {
            let row = LISTS.iter().filter(|row| row.0 == keyword).nth(side as usize);
            let &(_, tag) = row.ok_or_else(|| parser.expected("an axiom"))?;
            let sort = tag.signature().sort_at(0).expect("the axiom takes a list");
            let members = parser.list(|parser| parser.node(sort))?;
            parser.add(tag, &members, annotations)
        })
    }

    /// The side of the list of properties ahead, by the first member whose kind is known.
    fn side_of_properties(&mut self) -> Option<Side> {
        let mut at = self.lexer;
        loop {
            let side = self.side_of_property(at);
            let next = at.following();
            if side.is_some() || next.token != Token::Mark(b',') {
                return side;
            }
            at = next.following();
        }
    }

    /// The annotations that are next, if any.
    pub(super) fn annotations(&mut self) -> Parsed<Nodes> {
        if !self.accept(Token::Keyword(Keyword::Annotations)) {
            return Ok(Nodes::new());
        }
        self.descend()?;
        let annotations = self.list(|parser| {
            let own = parser.annotations()?;
            parser.annotation(&own)
        });
        self.depth -= 1;
        annotations
    }

    fn annotation(&mut self, own: &[Node]) -> Parsed<Node> {
        let property = self.entity(Tag::AnnotationProperty)?;
        let value = self.node(Sort::AnnotationValue)?;
        let own = self.make(Tag::Annotations, own)?;
        self.make(Tag::Annotation, &[property, value, own])
    }
}
