//! An axiom or a class expression as a person types it.
//!
//! A line does not say what kind of thing its subject is, and its keywords need no colon. So each form that it may
//! have is tried. If none fits, the error is that of the form that got furthest.

use surnia_diagnostic::Fault;
use surnia_owl::{Axiom, Builder, Factory, Node, Notes, Side, Sort, Tag};

use super::entity::is_name;
use super::expression::is_at_prefix;
use super::{Parsed, Parser};
use crate::Names;
use crate::keyword::{CHARACTERISTICS, FRAMES, Keyword, is_operator, look_up};
use crate::lexer::{Lexer, Token};

/// Parses one axiom about the entities of an ontology, such as `Cow SubClassOf eats only Plant`.
pub fn parse_axiom(text: &str, names: &Names, factory: &mut Factory) -> Result<Axiom, Fault> {
    let mut notes = Notes::default();
    Parser::new(text, Builder::new(text, None, factory, &mut notes), Some(names)).line().map_err(|error| *error)
}

/// Parses a class expression over the entities of an ontology, such as `Animal and eats some Plant`.
pub fn parse_class(text: &str, names: &Names, factory: &mut Factory) -> Result<Node, Fault> {
    let mut notes = Notes::default();
    let mut parser = Parser::new(text, Builder::new(text, None, factory, &mut notes), Some(names));
    let class = parser.expression(Side::Object).map_err(|error| *error)?;
    parser.expect(Token::End, "`and`, `or` or the end").map_err(|error| *error)?;
    Ok(class)
}

/// Parses the name of an object property of an ontology.
pub fn parse_object_property(text: &str, names: &Names, factory: &mut Factory) -> Result<Node, Fault> {
    let mut notes = Notes::default();
    let mut parser = Parser::new(text, Builder::new(text, None, factory, &mut notes), Some(names));
    let property = parser.entity(Tag::ObjectProperty).map_err(|error| *error)?;
    parser.expect(Token::End, "the end").map_err(|error| *error)?;
    Ok(property)
}

#[derive(Clone, Copy)]
enum Form {
    /// As in a document: `DisjointClasses: A, B, C`.
    Frame(Keyword),
    /// `Transitive: p`
    Characteristic(Tag),
    /// `A SubClassOf B`, with a subject of this kind.
    Infix(Tag, Keyword),
    /// `A(?x) -> B(?x)`
    Rule,
    /// `a p b`
    Fact,
    /// `A rdfs:label "x"`
    Annotation,
}

impl Parser<'_> {
    fn line(&mut self) -> Parsed<Axiom> {
        let start = self.lexer;
        let mut furthest = None::<Box<Fault>>;
        let mut found: Option<(Tag, Axiom)> = None;
        for form in self.forms() {
            self.lexer = start;
            self.depth = 0;
            match (form, found) {
                (Form::Infix(..), _) | (_, None) => {}
                (_, Some(_)) => break,
            }
            match (self.attempt(form), form, found) {
                (Ok(_), Form::Infix(frame, _), Some((other, _))) => {
                    let [one, other] = [other.min(frame), other.max(frame)].map(|tag| Keyword::of_subject(tag).name());
                    self.lexer = start;
                    let hint = format!("start with `{one}:` or `{other}:`");
                    return Err(self.error_with_hint("the names fit more than one kind of entity", Some(hint)));
                }
                (Ok(axiom), Form::Infix(frame, _), None) => found = Some((frame, axiom)),
                (Ok(axiom), ..) => return Ok(axiom),
                (Err(error), ..) => {
                    if furthest.as_ref().is_none_or(|known| (known.line, known.column) < (error.line, error.column)) {
                        furthest = Some(error);
                    }
                }
            }
        }
        found.map(|(_, axiom)| axiom).ok_or_else(|| furthest.unwrap_or_else(|| self.no_axiom(start)))
    }

    fn forms(&mut self) -> Vec<Form> {
        let first = self.lexer;
        let second = self.lexer.following();
        let is_frame = |keyword: &Keyword| (Keyword::AnnotationProperty..=Keyword::Rule).contains(keyword);
        let mut forms = Vec::from_iter(self.keyword().filter(is_frame).map(Form::Frame));
        forms.extend(look_up(CHARACTERISTICS, first.written().trim_end_matches(':')).map(Form::Characteristic));
        let infix = infix(first);
        if let Some(section) = infix.and_then(|at| Keyword::from_name(at.written().trim_end_matches(':'))) {
            let frames = FRAMES.map(|(_, frame)| frame).into_iter().filter(|&frame| section.is_section_of(frame));
            let mut frames = Vec::from_iter(frames);
            // The most helpful error is that of a form which fits the kind of the subject.
            let kinds = self.kinds(first.token);
            frames.sort_by_key(|&frame| !kinds.has(frame));
            frames.truncate(if section == Keyword::Annotations { 1 } else { frames.len() });
            forms.extend(frames.into_iter().map(|frame| Form::Infix(frame, section)));
        }
        if tokens(first).any(|at| at.token == Token::Arrow) {
            forms.push(Form::Rule);
        }
        let is_triple = |second: Lexer<'_>| is_name(second.token) && second.following().token != Token::End;
        let is_expression = is_operator(second.written()) && self.kinds(second.token).count() == 0;
        if is_at_prefix(first, "not")
            || ["not", "inverse"].iter().any(|operator| is_at_prefix(second, operator))
            || is_name(first.token) && is_triple(second) && !is_expression
        {
            let is_annotation = self.kinds(second.token).has(Tag::AnnotationProperty);
            let is_slip = self.kinds(second.token).count() == 0 && Keyword::nearest(second.written()).is_some();
            if is_annotation && self.side_of_name(second.token).is_none() {
                forms.push(Form::Annotation);
            } else if !is_slip {
                forms.push(Form::Fact);
                if is_annotation {
                    forms.push(Form::Annotation);
                }
            }
        }
        forms
    }

    fn no_axiom(&mut self, start: Lexer<'_>) -> Box<Fault> {
        let mut later = tokens(self.lexer).skip(1);
        let slip = later.find(|at| matches!(at.token, Token::Word(word) if Keyword::nearest(word).is_some()));
        if let Some(at) = tokens(self.lexer).find(|at| at.token == Token::Unclosed).or(slip) {
            self.lexer = at;
            return self.expected("a keyword such as `SubClassOf`");
        }
        let hint = "an axiom looks like `A SubClassOf p some B`, `p SubPropertyOf q`, `a Type A` or `a p b`";
        let cause = if start.token == Token::End { "the text is empty" } else { "the text is no axiom" };
        self.error_with_hint(cause, Some(hint.to_owned()))
    }

    fn attempt(&mut self, form: Form) -> Parsed<Axiom> {
        self.axioms.clear();
        match form {
            Form::Frame(keyword) => {
                self.lexer.advance();
                self.frame(keyword)?;
            }
            Form::Characteristic(tag) => {
                self.lexer.advance();
                let side = match tag {
                    Tag::FunctionalObjectProperty => self.side_of_property(self.lexer).unwrap_or(Side::Object),
                    _ => Side::Object,
                };
                let property = self.property(side)?;
                self.add(side.choose(tag, Tag::FunctionalDataProperty), &[property], &[])?;
            }
            Form::Infix(frame, section) => {
                let subject = match (frame, section) {
                    (_, Keyword::Annotations) => self.node(Sort::AnnotationSubject)?,
                    (Tag::ObjectProperty, Keyword::SubPropertyOf) => self.chain()?,
                    _ => self.subject(frame)?,
                };
                if !self.advance_if(self.keyword() == Some(section)) {
                    return Err(self.expected(&format!("`{}`", section.name())));
                }
                self.section(frame, subject, section)?;
            }
            Form::Rule => self.rule(&[])?,
            Form::Fact => {
                let is_negative = self.accept_word("not");
                let subject = self.node(Sort::Individual)?;
                let is_negative = is_negative || self.advance_if(is_at_prefix(self.lexer, "not"));
                let (tag, arguments) = self.fact(subject, is_negative)?;
                self.add(tag, &arguments, &[])?;
            }
            Form::Annotation => {
                let subject = self.node(Sort::AnnotationSubject)?;
                self.section(Tag::Class, subject, Keyword::Annotations)?;
            }
        }
        self.expect(Token::End, "the end of the axiom")?;
        if self.axioms.len() > 1 {
            self.axioms.retain(|axiom| axiom.body.tag() != Tag::Declaration);
        }
        match self.axioms[..] {
            [axiom] => Ok(axiom),
            [] => Err(self.expected("a keyword such as `SubClassOf`")),
            _ => {
                let hint = "give one at a time, or join class expressions with `and`".to_owned();
                Err(self.error_with_hint(format_args!("these are {} axioms, not one", self.axioms.len()), Some(hint)))
            }
        }
    }
}

/// The lexer at each token from one on, up to the end or to a quote that is never closed.
fn tokens(from: Lexer<'_>) -> impl Iterator<Item = Lexer<'_>> {
    std::iter::successors(Some(from), |at| (!matches!(at.token, Token::End | Token::Unclosed)).then(|| at.following()))
}

/// The first keyword of a section that stands after a whole subject.
fn infix(from: Lexer<'_>) -> Option<Lexer<'_>> {
    let is_section = |at: &Lexer<'_>| match at.token {
        Token::Keyword(keyword) => keyword.is_section(),
        Token::Word(word) => Keyword::from_name(word).is_some_and(Keyword::is_section),
        _ => false,
    };
    let ends_subject = |at: &Lexer<'_>| match at.token {
        Token::Word(word) => !is_operator(word) || at.token.is_word("Self") || at.start == from.start,
        token => {
            is_name(token) || matches!(token, Token::String(_) | Token::Language(_) | Token::Mark(b')' | b']' | b'}'))
        }
    };
    tokens(from).filter(ends_subject).map(Lexer::following).find(is_section)
}
