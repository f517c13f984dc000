//! Leaves: names, with what they stand for, and literals.

use surnia_owl::{Node, Side, Tag, resolve};
use surnia_tables::TermId;

use super::{Parsed, Parser};
use crate::keyword::{Keyword, RESERVED};
use crate::kinds::{Kinds, XSD, describe, unprefixed, usual_namespace};
use crate::lexer::{Layout, Token, unescaped};
use crate::literal::bare;
use crate::names::Found;

pub(super) fn is_name(token: Token<'_>) -> bool {
    match token {
        Token::Word(word) => !RESERVED.contains(&word),
        _ => matches!(token, Token::Iri(_) | Token::Quoted(_)),
    }
}

pub(super) fn is_literal(token: Token<'_>) -> bool {
    match token {
        Token::Word(word) => bare(word, None).is_some(),
        _ => matches!(token, Token::String(_)),
    }
}

impl Parser<'_> {
    /// A name as an entity of a kind, or as a [`Tag::Iri`].
    pub(super) fn entity(&mut self, tag: Tag) -> Parsed<Node> {
        let token = self.lexer.token;
        if !is_name(token) || self.lexer.written().starts_with("_:") {
            return Err(self.expected(describe(tag)));
        }
        let built_in = unprefixed(self.lexer.written()).filter(|&(own, _)| own == tag);
        let term = match (self.names, built_in) {
            (_, Some((_, namespace))) if !self.own_kinds(token).has(tag) => {
                self.builder.factory.iri(&[namespace, self.lexer.written()].concat())
            }
            (Some(names), _) => match names.find(token, tag, self.builder.factory) {
                Ok(Found::Term(term)) => term,
                Ok(Found::Iri(iri)) => {
                    self.builder.offset = self.lexer.start;
                    self.builder.iri(&iri)?
                }
                Err(miss) => return Err(self.error_with_hint(miss.cause, miss.hint)),
            },
            (None, _) => {
                let term = self.term()?;
                if tag.is_entity() && !self.kinds.get(term.index()).is_some_and(|kinds| kinds.has(tag)) {
                    self.lacks_frames |= !Kinds::built_in(&self.scratch, Some(term)).has(tag);
                    self.learn(term, tag);
                }
                return Ok(Node::leaf(tag, term));
            }
        };
        self.lexer.advance();
        Ok(Node::leaf(tag, term))
    }

    /// An individual, or with [`Tag::Iri`] the subject or value of an annotation.
    pub(super) fn entity_or_blank(&mut self, tag: Tag) -> Parsed<Node> {
        let label = self.lexer.written();
        if !label.starts_with("_:") {
            return self.entity(tag);
        }
        self.lexer.advance();
        Ok(match self.names.and_then(|_| self.builder.factory.dictionary.find(label)) {
            Some(known) => Node::leaf(Tag::AnonymousIndividual, known),
            None => self.builder.anonymous(label),
        })
    }

    /// The IRI that the next token spells.
    pub(super) fn term(&mut self) -> Parsed<TermId> {
        let token = self.lexer.token;
        self.builder.offset = self.lexer.start;
        if !is_name(token) {
            return Err(self.expected("an IRI or a name"));
        }
        let Some(is_repaired) = self.expand(token) else { return Err(self.undeclared_prefix()) };
        if is_repaired {
            let kind = "the empty prefix is not declared, and was taken from the ontology's IRI or the base";
            self.builder.repair(kind, self.lexer.written());
        }
        let term = self.builder.iri(&self.scratch)?;
        self.lexer.advance();
        Ok(term)
    }

    /// Puts a name's IRI into `scratch`, and tells whether its namespace had to be made up.
    fn expand(&mut self, token: Token<'_>) -> Option<bool> {
        self.scratch.clear();
        let quoted;
        let (prefix, local) = match token {
            Token::Iri(iri) => {
                self.scratch.push_str(iri);
                return Some(false);
            }
            Token::Word(word) => word.split_once(':').unwrap_or(("", word)),
            Token::Quoted(text) => {
                quoted = unescaped(text, Layout::Document);
                ("", &*quoted)
            }
            _ => return None,
        };
        let ontology = &self.builder.ontology;
        if let Some(namespace) = ontology.prefixes.get(prefix).map(String::as_str).or_else(|| usual_namespace(prefix)) {
            self.scratch.extend([namespace, local]);
            return Some(false);
        }
        let own = ontology.header.iri.and_then(|iri| self.builder.factory.iri_of(Node::leaf(Tag::Iri, iri)));
        if !prefix.is_empty() {
            return None;
        }
        let stem = own.or(self.builder.base.as_deref())?;
        self.scratch.extend([stem, if stem.ends_with(['#', '/']) { "" } else { "#" }, local]);
        Some(true)
    }

    fn undeclared_prefix(&mut self) -> Box<surnia_diagnostic::Fault> {
        let shown = self.shown();
        let prefix = shown.split_once(':').map_or("", |(prefix, _)| prefix);
        let hint = match Keyword::from_name(prefix) {
            Some(_) => format!("put a space after `{prefix}:`"),
            None => format!("put `Prefix: {prefix}: <IRI>` before `Ontology:`"),
        };
        self.error_with_hint(format_args!("the prefix `{prefix}:` is not declared"), Some(hint))
    }

    pub(super) fn learn(&mut self, term: TermId, tag: Tag) {
        if !self.is_guessing {
            if self.kinds.len() <= term.index() {
                self.kinds.resize(term.index() + 1, Kinds::default());
            }
            self.kinds[term.index()] = self.kinds[term.index()].with(Kinds::of(tag));
        }
    }

    /// What a name is known to be.
    pub(super) fn kinds(&mut self, token: Token<'_>) -> Kinds {
        match (self.own_kinds(token), token) {
            (own, Token::Word(word)) if own.count() == 0 => unprefixed(word).map_or(own, |(tag, _)| Kinds::of(tag)),
            (own, _) => own,
        }
    }

    fn own_kinds(&mut self, token: Token<'_>) -> Kinds {
        if let Some(names) = self.names {
            return names.kinds(token, self.builder.factory);
        }
        if self.expand(token).is_none() {
            return Kinds::default();
        }
        let term = self.builder.factory.find_iri(&self.scratch).or_else(|| {
            let resolved = resolve(&self.scratch, self.builder.base.as_deref()).ok()?;
            self.builder.factory.find_iri(&resolved.iri)
        });
        let learnt = term.and_then(|term| self.kinds.get(term.index()).copied());
        let own = Kinds::built_in(&self.scratch, term).with(learnt.unwrap_or_default());
        let elsewhere = self.elsewhere.and_then(|declarations| {
            let resolved = || resolve(&self.scratch, self.builder.base.as_deref()).ok();
            declarations.get(&self.scratch).or_else(|| declarations.get(&resolved()?.iri))
        });
        own.or(elsewhere.unwrap_or_default())
    }

    /// Whether a name is an object or a data property, if that is known.
    pub(super) fn side_of_name(&mut self, token: Token<'_>) -> Option<Side> {
        self.kinds(token).side(Tag::ObjectProperty, Tag::DataProperty)
    }

    /// Runs `parse` on the side that is known, or else guesses the object side and notes that.
    pub(super) fn on_side<T>(
        &mut self,
        side: Option<Side>,
        parse: impl FnOnce(&mut Self, Side) -> Parsed<T>,
    ) -> Parsed<T> {
        let was_guessing = self.is_guessing;
        if side.is_none() {
            self.note_guess();
        }
        let parsed = parse(self, side.unwrap_or(Side::Object));
        self.is_guessing = was_guessing;
        parsed
    }

    fn note_guess(&mut self) {
        self.is_guessing = true;
        self.guesses += 1;
        self.builder.offset = self.lexer.start;
        let kind = "no frame or use tells what a name is, and it was read as an object property or a class";
        self.builder.repair(kind, self.lexer.written());
    }

    /// A literal. `restricted` is the datatype that it bounds, if any.
    pub(super) fn literal(&mut self, restricted: Option<Node>) -> Parsed<Node> {
        self.builder.offset = self.lexer.start;
        let escaped = match self.lexer.token {
            Token::String(escaped) => escaped,
            token => {
                let restricted = restricted.and_then(|datatype| self.builder.factory.iri_of(datatype));
                let parts = if let Token::Word(word) = token { bare(word, restricted) } else { None };
                let (lexical, datatype) = parts.ok_or_else(|| self.expected("a literal"))?;
                self.lexer.advance();
                self.scratch.clear();
                self.scratch.extend([XSD, datatype]);
                let datatype = self.builder.factory.iri(&self.scratch);
                return Ok(self.builder.typed(lexical, datatype)?);
            }
        };
        let lexical = unescaped(escaped, Layout::of(self.names));
        self.lexer.advance();
        if self.accept(Token::Carets) {
            // A literal's datatype is no entity of the ontology, so a line may spell out any.
            let is_spelt_out = self.names.is_some() && self.lexer.written().contains(':');
            let datatype = self.entity(if is_spelt_out { Tag::Iri } else { Tag::Datatype })?;
            return Ok(self.builder.typed(&lexical, datatype.term().expect("an entity is a term"))?);
        }
        let Token::Language(language) = self.lexer.token else { return Ok(self.builder.string(&lexical, "")?) };
        self.lexer.advance();
        Ok(self.builder.string(&lexical, language)?)
    }
}
