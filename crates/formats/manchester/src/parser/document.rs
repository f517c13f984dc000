//! A document: its prefixes, its header and its frames.

use surnia_owl::Tag;
use surnia_tables::TermId;

use super::entity::is_name;
use super::{Parsed, Parser};
use crate::keyword::Keyword;
use crate::kinds::unprefixed;
use crate::lexer::{Lexer, Token};

impl Parser<'_> {
    /// Reads the header, and learns the kind of each entity that has a frame.
    pub(super) fn survey(&mut self) -> Parsed<()> {
        loop {
            let token = self.lexer.token;
            self.lexer.advance();
            match token {
                Token::End | Token::Unclosed => return Ok(()),
                Token::Keyword(Keyword::Prefix) => self.prefix()?,
                Token::Keyword(Keyword::Ontology) => self.ontology_iris()?,
                Token::Keyword(Keyword::Import) => self.import()?,
                Token::Keyword(keyword) if keyword.frame().is_some() => {
                    self.annotations()?;
                    if let Some(tag) = keyword.frame().filter(|&tag| is_plain_subject(self.lexer, tag)) {
                        let term = self.term()?;
                        self.learn(term, tag);
                    }
                }
                _ => {}
            }
        }
    }

    pub(super) fn document(&mut self) -> Parsed<()> {
        while self.accept(Token::Keyword(Keyword::Prefix)) {
            self.prefix()?;
        }
        if self.accept(Token::Keyword(Keyword::Ontology)) {
            self.ontology_iris()?;
        } else if matches!(self.lexer.token, Token::Keyword(keyword) if !keyword.is_section()) {
            self.builder.offset = self.lexer.start;
            self.builder.repair("`Ontology:` is missing, and the ontology has no IRI", self.lexer.written());
        } else {
            return Err(self.expected("`Prefix:` or `Ontology:`"));
        }
        let mut is_in_header = true;
        loop {
            match self.lexer.token {
                Token::End => return Ok(()),
                Token::Keyword(Keyword::Prefix) => {
                    self.lexer.advance();
                    self.prefix()?;
                }
                Token::Keyword(Keyword::Import) => {
                    self.lexer.advance();
                    self.import()?;
                }
                Token::Keyword(Keyword::Annotations) if is_in_header => {
                    let annotations = self.annotations()?;
                    self.builder.ontology.header.annotations.extend(annotations);
                }
                Token::Keyword(keyword) if !keyword.is_section() && keyword != Keyword::Ontology => {
                    self.lexer.advance();
                    self.frame(keyword)?;
                    is_in_header = false;
                }
                _ if is_in_header => return Err(self.expected("a frame such as `Class:`")),
                _ => return Err(self.expected("`,`, a section or a frame")),
            }
        }
    }

    fn prefix(&mut self) -> Parsed<()> {
        let name = match self.lexer.token {
            Token::Word(_) | Token::Keyword(_) => self.lexer.written().strip_suffix(':'),
            _ => None,
        };
        let name = name.ok_or_else(|| self.expected("a prefix such as `owl:`"))?;
        self.lexer.advance();
        // Early versions of the OWL API wrote one.
        self.accept(Token::Mark(b'='));
        let Token::Iri(namespace) = self.lexer.token else { return Err(self.expected("an IRI in `<` and `>`")) };
        self.builder.ontology.prefixes.insert(name.to_owned(), namespace.to_owned());
        self.lexer.advance();
        Ok(())
    }

    fn import(&mut self) -> Parsed<()> {
        let import = self.term()?;
        self.builder.ontology.header.imports.push(import);
        Ok(())
    }

    fn ontology_iris(&mut self) -> Parsed<()> {
        self.builder.ontology.header.iri = self.optional_iri()?;
        self.builder.ontology.header.version = self.optional_iri()?;
        Ok(())
    }

    fn optional_iri(&mut self) -> Parsed<Option<TermId>> {
        match self.lexer.token {
            Token::Word(word) if word.contains(':') && !word.ends_with(':') => self.term().map(Some),
            Token::Iri(_) => self.term().map(Some),
            _ => Ok(None),
        }
    }
}

/// Whether the subject of a frame is just a name, and a new entity's.
fn is_plain_subject(at: Lexer<'_>, tag: Tag) -> bool {
    let is_built_in = tag == Tag::Class && unprefixed(at.written()).is_some_and(|(own, _)| own == tag);
    is_name(at.token)
        && !is_built_in
        && !at.written().starts_with("_:")
        && matches!(at.following().token, Token::Keyword(_) | Token::End)
}
