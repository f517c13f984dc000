//! Takes a document apart, a window at a time, and checks that it is balanced and whole.

use memchr::{memchr, memchr2};
use quick_xml::Reader;
use quick_xml::errors::{Error, SyntaxError as Unclosed};
use quick_xml::events::Event;
use surnia_diagnostic::Fault;

use super::entities::{Entities, Within};
use super::{Element, Handler, Location, Scope, Unlocated, doctype, excerpt, is_space};

pub(crate) struct Parser {
    scope: Scope,
    entities: Entities,
    /// Whether anything has been read.
    has_begun: bool,
    has_root: bool,
    expanded: String,
}

impl Parser {
    pub fn new(base: Option<&str>) -> Self {
        let scope = Scope::new(base);
        let entities = Entities::new();
        Self { scope, entities, has_begun: false, has_root: false, expanded: String::new() }
    }

    /// Parses a whole document, whose lines end in LF.
    pub fn parse(mut self, text: &str, handler: &mut impl Handler) -> Result<(), Fault> {
        let mut location = Location { window: text, ..Location::default() };
        self.feed(&mut location, true, handler).map_err(|fault| location.error(fault))
    }

    /// Parses the whole tokens of a window, and leaves the location after them, or at the one that has a fault.
    pub(super) fn feed(
        &mut self,
        location: &mut Location<'_>,
        is_last: bool,
        handler: &mut impl Handler,
    ) -> Result<(), Unlocated> {
        while self.tokens(location, is_last, handler)? {
            let Some(length) = doctype::parse(location, &mut self.entities, handler.notes())? else { break };
            location.offset += length;
            self.has_begun = true;
        }
        match self.scope.innermost() {
            _ if !is_last => Ok(()),
            _ if location.offset < location.window.len() => {
                Err(Unlocated::cut_short("inside the markup that starts on this line"))
            }
            Some(name) => Err(Unlocated::cut_short(format_args!("inside an element, `{}`", excerpt(name)))),
            None if self.has_root => Ok(()),
            None => Err(Unlocated::cut_short("before its root element")),
        }
    }

    /// Parses up to a DOCTYPE or an incomplete token, and says whether it is a DOCTYPE. `quick-xml` cannot find the
    /// end of one that has `<` or `>` in quotes.
    fn tokens(
        &mut self,
        location: &mut Location<'_>,
        is_last: bool,
        handler: &mut impl Handler,
    ) -> Result<bool, Unlocated> {
        let window = location.window;
        let mut reader = Reader::from_str("");
        let mut element = Element::default();
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        loop {
            // Text is cut here, in the pass that also looks for references, and the reader gets only markup.
            let (length, has_reference) = measure_text(&window.as_bytes()[location.offset..]);
            let start = location.offset + length;
            if start == window.len() && (length == 0 || !is_last) {
                return Ok(false);
            }
            if length > 0 {
                self.text(&window[location.offset..start], has_reference, handler)?;
                location.offset = start;
                self.has_begun = true;
            }
            let rest = &window.as_bytes()[start..];
            if self.scope.depth() == 0 && rest.get(..9).is_some_and(|word| word.eq_ignore_ascii_case(b"<!DOCTYPE")) {
                return Ok(true);
            }
            *reader.get_mut() = rest;
            let event = reader.read_event();
            let end = window.len() - reader.get_ref().len();
            let inner = |opening: usize, closing: usize| window.get(start + opening..end - closing).unwrap_or("");
            match event {
                Ok(Event::Start(tag)) => {
                    element.parse(inner(1, 1), tag.name().0.len(), &mut self.entities)?;
                    self.start(&element, location, handler)?;
                }
                Ok(Event::Empty(tag)) => {
                    element.parse(inner(1, 2), tag.name().0.len(), &mut self.entities)?;
                    self.start(&element, location, handler)?;
                    handler.end(element.name, &self.scope, location)?;
                    self.scope.close();
                }
                Ok(Event::End(_)) => self.end(inner(2, 1).trim_ascii_end(), location, handler)?,
                Ok(Event::CData(_)) => self.characters(inner(9, 3), handler)?,
                Ok(Event::Comment(_)) => handler.comment(inner(4, 3))?,
                Ok(Event::Decl(_)) if !handler.is_quoting() => {
                    if self.has_begun {
                        let kind = "the XML declaration is not at the start of the file, and was passed over";
                        location.repair(handler.notes(), kind, excerpt(inner(0, 0)));
                    }
                }
                Ok(Event::Decl(_) | Event::PI(_)) => handler.instruction(inner(2, 2))?,
                Ok(Event::Eof) => return Ok(false),
                Err(Error::Syntax(error)) if error != Unclosed::InvalidBangMarkup || rest.len() < 3 => {
                    return Ok(false);
                }
                Ok(Event::DocType(_) | Event::Text(_)) | Err(_) => {
                    return Err(Unlocated::new("`<!` starts no comment and no CDATA, and no declaration may be here"));
                }
            }
            location.offset = end;
            self.has_begun = true;
        }
    }

    fn start(
        &mut self,
        element: &Element<'_>,
        location: &Location<'_>,
        handler: &mut impl Handler,
    ) -> Result<(), Unlocated> {
        if self.scope.depth() == 0 && std::mem::replace(&mut self.has_root, true) {
            location.repair(
                handler.notes(),
                "the file has more than one root element, and all were read",
                element.name,
            );
        }
        self.scope.open(element.name);
        if element.attributes.iter().any(|(name, _)| name.starts_with("xml")) {
            self.scope.bind_namespaces(element);
            if !handler.is_quoting() {
                self.scope.set_base_and_language(element, location, handler.notes())?;
            }
        }
        handler.start(element, &self.scope, location)
    }

    fn end(&mut self, name: &str, location: &Location<'_>, handler: &mut impl Handler) -> Result<(), Unlocated> {
        match self.scope.innermost() {
            Some(open) if open == name => handler.end(name, &self.scope, location)?,
            Some(open) => {
                let open = excerpt(open);
                let name = excerpt(name);
                return Err(Unlocated::new(format_args!("expected `</{open}>`, but `</{name}>` was found")));
            }
            None => return Err(Unlocated::new(format_args!("`</{}>` closes no element", excerpt(name)))),
        }
        self.scope.close();
        Ok(())
    }

    fn text(&mut self, text: &str, has_reference: bool, handler: &mut impl Handler) -> Result<(), Unlocated> {
        if self.scope.depth() == 0 || !has_reference {
            return self.characters(text, handler);
        }
        self.expanded.clear();
        self.entities.expand(text, Within::Text, &mut self.expanded)?;
        handler.text(&self.expanded)
    }

    fn characters(&mut self, text: &str, handler: &mut impl Handler) -> Result<(), Unlocated> {
        let outcome = match self.scope.depth() {
            0 if is_space(text) => Ok(()),
            0 => Err(Unlocated::new(format_args!("the text `{}` is outside the root element", excerpt(text)))),
            _ => handler.text(text),
        };
        outcome.map_err(|fault| fault.after(text.len() - text.trim_ascii_start().len()))
    }
}

/// The length of the text before the next markup, and whether it has a reference.
#[inline]
fn measure_text(rest: &[u8]) -> (usize, bool) {
    if rest.first() == Some(&b'<') {
        return (0, false);
    }
    match memchr2(b'<', b'&', rest) {
        Some(at) if rest[at] == b'<' => (at, false),
        Some(_) => (memchr(b'<', rest).unwrap_or(rest.len()), true),
        None => (rest.len(), false),
    }
}
