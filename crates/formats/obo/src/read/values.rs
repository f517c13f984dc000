//! The values of clauses. Their xref lists and qualifiers become the annotations of the clause.

use std::borrow::Cow;

use surnia_diagnostic::Fault;
use surnia_owl::{Node, Tag};
use surnia_tables::text;

use super::scan::{Cursor, trimmed, unescaped};
use super::{Parsed, Reader};
use crate::vocabulary::{MODIFIERS, SCOPES};

impl<'a> Reader<'a> {
    /// Starts a clause, and takes its tag.
    pub(super) fn begin(&mut self, line: &mut Cursor<'a>) -> Parsed<&'a str> {
        self.builder.offset = line.offset();
        self.annotations.clear();
        self.modifiers.clear();
        line.tag().ok_or_else(|| {
            self.expected("`tag: value` or a stanza such as `[Term]`", line)
                .with_hint("a line break in a value is written `\\n`, and a comment starts with `!`")
        })
    }

    /// Takes the qualifiers and the comment, which must be all that is left.
    pub(super) fn end(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        while line.peek() == Some(b'{') {
            self.qualifiers(line)?;
        }
        if line.is_done() {
            Ok(())
        } else {
            Err(self.expected("the end of the line", line).with_hint("a comment starts with `!`"))
        }
    }

    fn qualifiers(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        for (name, value) in line.qualifiers().ok_or_else(|| self.expected("`{name=\"value\", ...}`", line))? {
            if MODIFIERS.contains(&&*name) {
                self.modifiers.push((name, value));
            } else {
                let value = self.string(&value)?;
                self.annotate(&name, value)?;
            }
        }
        Ok(())
    }

    /// Gives the clause an annotation.
    pub(super) fn annotate(&mut self, tag: &str, value: Node) -> Parsed<()> {
        let property = self.tag(tag)?;
        let annotation = self.builder.make(Tag::Annotation, &[property, value, Node::UNANNOTATED])?;
        self.annotations.push(annotation);
        Ok(())
    }

    pub(super) fn expected(&mut self, what: &str, line: &Cursor<'_>) -> Fault {
        self.builder.offset = line.offset();
        let found: String = line.rest.chars().take(40).collect();
        match found.trim_end() {
            "" => self.builder.error(format_args!("expected {what}, but the line ends")),
            found => self.builder.error(format_args!("expected {what}, found `{found}`")),
        }
    }

    pub(super) fn string(&mut self, lexical: &str) -> Parsed<Node> {
        // Strings are most of a document, and a test without an early exit is vectorised.
        if lexical.bytes().fold(false, |any, byte| any | text::may_need_escape(byte)) {
            return self.builder.string(lexical, "");
        }
        self.scratch.clear();
        self.scratch.extend(["\"", lexical, "\""]);
        Ok(Node::leaf(Tag::Literal, self.builder.factory.dictionary.intern_text(&self.scratch)))
    }

    pub(super) fn boolean(&mut self, value: bool) -> Node {
        let text = if value {
            "\"true\"^^<http://www.w3.org/2001/XMLSchema#boolean>"
        } else {
            "\"false\"^^<http://www.w3.org/2001/XMLSchema#boolean>"
        };
        Node::leaf(Tag::Literal, self.builder.factory.dictionary.intern_text(text))
    }

    pub(super) fn id(&mut self, line: &mut Cursor<'a>) -> Parsed<Cow<'a, str>> {
        Some(line.word()).filter(|id| !id.is_empty()).ok_or_else(|| self.expected("an id", line))
    }

    /// Takes an id and the rest of the line.
    pub(super) fn last_id(&mut self, line: &mut Cursor<'a>) -> Parsed<Cow<'a, str>> {
        let id = self.id(line)?;
        self.end(line).map(|()| id)
    }

    pub(super) fn flag(&mut self, line: &mut Cursor<'a>) -> Parsed<bool> {
        let start = *line;
        let word = line.word();
        let value = word.to_ascii_lowercase().parse().map_err(|_| self.expected("`true` or `false`", &start))?;
        if word.bytes().any(|byte| byte.is_ascii_uppercase()) {
            self.builder.repair("a keyword is in the wrong case, and was corrected", word);
        }
        Ok(value)
    }

    pub(super) fn text(&mut self, line: &mut Cursor<'a>) -> Cow<'a, str> {
        let (text, has_brace) = line.text();
        if has_brace {
            self.builder.repair("a `{` is not escaped and opens no qualifiers, and was read as text", &text);
        }
        text
    }

    /// Takes a string in quotes. A quote after which the rest does not fit is part of it, if a later one ends it.
    pub(super) fn quoted(&mut self, line: &mut Cursor<'a>, fits: fn(Cursor<'_>) -> bool) -> Parsed<Cow<'a, str>> {
        let mut start = *line;
        let Some(mut string) = line.quoted(|_| true) else {
            if line.peek() != Some(b'"') {
                return Err(self.expected("a string in double quotes", line));
            }
            self.builder.offset = line.offset();
            return Err(self
                .builder
                .error("this `\"` is never closed")
                .with_hint("a line break in a value is written `\\n`"));
        };
        if !fits(*line)
            && let Some(longer) = start.quoted(fits)
        {
            let example: String = line.rest.chars().take(40).collect();
            self.builder.repair("a `\"` in a string is not escaped, and was read as text", format_args!("\"{example}"));
            (*line, string) = (start, longer);
        }
        Ok(unescaped(string))
    }

    /// Takes a string and its xrefs.
    pub(super) fn definition(&mut self, line: &mut Cursor<'a>) -> Parsed<Node> {
        let text = self.quoted(line, is_at_xrefs)?;
        self.xrefs(line)?;
        self.string(&text)
    }

    fn xrefs(&mut self, line: &mut Cursor<'a>) -> Parsed<()> {
        if !line.accept(b'[') {
            return Ok(());
        }
        while !line.accept(b']') {
            // URLs have bare commas, so only one before a space separates.
            let id = line.until(|byte, next| matches!(byte, b'"' | b']' | b'{') || byte == b',' && next == Some(&b' '));
            let mut description = Cow::Borrowed("");
            if line.peek() == Some(b'"') {
                description = self.quoted(line, |after| matches!(after.peek(), Some(b',' | b']' | b'{')))?;
            }
            if !id.is_empty() {
                self.listed_xref(&trimmed(id), &description)?;
            }
            if line.peek() == Some(b'{') {
                self.qualifiers(line)?;
            }
            if !line.accept(b',') && line.peek() != Some(b']') {
                return Err(self.expected("`,` or the `]` that closes the xrefs", line));
            }
        }
        Ok(())
    }

    /// Gives the clause an xref, with its description as a label.
    fn listed_xref(&mut self, id: &str, description: &str) -> Parsed<()> {
        let mut inner = Node::UNANNOTATED;
        if !description.is_empty() {
            let label = [self.tag("name")?, self.string(description)?, Node::UNANNOTATED];
            let label = self.builder.make(Tag::Annotation, &label)?;
            inner = self.builder.make(Tag::Annotations, &[label])?;
        }
        let xref = [self.tag("xref")?, self.string(id)?, inner];
        let xref = self.builder.make(Tag::Annotation, &xref)?;
        self.annotations.push(xref);
        Ok(())
    }

    /// Takes the value of an `xref` clause.
    pub(super) fn xref(&mut self, line: &mut Cursor<'a>) -> Parsed<Node> {
        let id = line.xref();
        if line.peek() == Some(b'"') {
            let description = self.quoted(line, |after| after.is_past_value())?;
            let description = self.string(&description)?;
            self.annotate("name", description)?;
        }
        self.string(&id)
    }

    /// Takes a synonym, and gives the property of its scope and its text.
    pub(super) fn synonym(&mut self, line: &mut Cursor<'a>, scope: &str) -> Parsed<(Node, Node)> {
        let fits = |after: Cursor<'_>| is_at_xrefs(after) || SCOPES.iter().any(|scope| after.rest.starts_with(scope));
        let text = self.quoted(line, fits)?;
        let mut word = || unescaped(line.until(|byte, _| matches!(byte, b' ' | b'\t' | b'[' | b'!' | b'{')));
        let written = word();
        let kind = word();
        let property = match SCOPES.iter().find(|scope| scope.eq_ignore_ascii_case(&written)) {
            _ if written.is_empty() => self.tag(scope)?,
            Some(&scope) => {
                if scope != written {
                    self.builder.repair("a keyword is in the wrong case, and was corrected", written);
                }
                self.tag(scope)?
            }
            None => self.entity(Tag::AnnotationProperty, &written)?,
        };
        if !kind.is_empty() {
            let kind = self.relation(&kind)?;
            self.annotate("has_synonym_type", Node::leaf(Tag::Iri, kind))?;
        }
        self.xrefs(line)?;
        Ok((property, self.string(&text)?))
    }

    /// Takes a `property_value`, and gives the id of its property and its value.
    pub(super) fn property_value(&mut self, line: &mut Cursor<'a>) -> Parsed<(Cow<'a, str>, Node)> {
        let mut part = |line: &mut Cursor<'a>, fits| match line.peek() {
            Some(b'"') => self.quoted(line, fits),
            _ => self.id(line),
        };
        let property = part(line, |_| true)?;
        let is_typed = |after: Cursor<'_>| ["xsd:", "\"xsd:", "http"].iter().any(|start| after.rest.starts_with(start));
        let value = match line.peek() {
            Some(b'"') if !ends_at_first_quote(*line) => part(line, is_typed)?,
            _ => part(line, |_| true)?,
        };
        let value = if !line.is_past_value() {
            let datatype = part(line, |_| true)?;
            let datatype = self.term(&datatype)?;
            self.used(Tag::Datatype, datatype);
            self.builder.typed(&value, datatype)?
        } else if value.is_empty() || value.contains(char::is_whitespace) {
            self.builder.repair("a property value has no datatype and is no id, and was read as a string", &value);
            self.string(&value)?
        } else {
            Node::leaf(Tag::Iri, self.relation(&value)?)
        };
        Ok((property, value))
    }
}

fn is_at_xrefs(line: Cursor<'_>) -> bool {
    line.is_past_value() || line.peek() == Some(b'[')
}

/// Whether the value ends well at its first closing quote, with one word after it or none.
fn ends_at_first_quote(mut line: Cursor<'_>) -> bool {
    line.quoted(|_| true).is_some() && !line.word().contains('"') && line.is_past_value()
}
