//! XML 1.0 with namespaces, as both syntaxes need it. `quick-xml` finds the markup; this layer adds the DOCTYPE and
//! its entities, namespaces, `xml:base`, `xml:lang`, and the normalization of line ends and attribute values.
//!
//! A [`Handler`] sees only balanced elements, and text without references. Nothing outside the document is read.

mod doctype;
mod element;
mod entities;
mod parser;
mod scope;
mod stream;

use std::fmt;

pub(crate) use element::{Element, declared_prefix};
pub(crate) use parser::Parser;
pub(crate) use scope::{Namespaces, Scope};
pub(crate) use stream::{parse_stream, with_line_feeds};
use surnia_diagnostic::{Fault, line_and_column};
use surnia_owl::{Notes, Resolved};

pub(crate) use crate::characters::*;

/// What a syntax makes of the parts of a document.
pub(crate) trait Handler {
    /// An element starts. What it declares is in the scope already.
    fn start(&mut self, element: &Element<'_>, scope: &Scope, location: &Location<'_>) -> Result<(), Unlocated>;

    /// An element ends. What it declares is in the scope still.
    fn end(&mut self, name: &str, scope: &Scope, location: &Location<'_>) -> Result<(), Unlocated>;

    /// A piece of an element's text.
    fn text(&mut self, text: &str) -> Result<(), Unlocated>;

    fn comment(&mut self, _comment: &str) -> Result<(), Unlocated> {
        Ok(())
    }

    fn instruction(&mut self, _content: &str) -> Result<(), Unlocated> {
        Ok(())
    }

    /// Whether the markup that comes next is only data, so that its `xml:base` and `xml:lang` mean nothing.
    fn is_quoting(&self) -> bool;

    fn notes(&mut self) -> &mut Notes;
}

/// A location in the part of the document that is in memory. Lines are counted only for a message.
#[derive(Clone, Copy, Default)]
pub(crate) struct Location<'a> {
    pub window: &'a str,
    pub offset: usize,
    /// The line ends before the window.
    lines: u64,
    /// The characters between the last of them and the window.
    columns: u64,
}

impl Location<'_> {
    pub fn repair(&self, notes: &mut Notes, kind: &'static str, example: impl fmt::Display) {
        notes.repair(kind, || (Some(self.line_and_column().0), example.to_string()));
    }

    pub fn loss(&self, notes: &mut Notes, kind: &'static str, example: impl fmt::Display) {
        notes.loss(kind, || (Some(self.line_and_column().0), example.to_string()));
    }

    /// The absolute, valid IRI for a reference.
    pub fn resolve<'r>(
        &self,
        notes: &mut Notes,
        reference: &'r str,
        base: Option<&str>,
    ) -> Result<Resolved<'r>, Unlocated> {
        let resolved = surnia_owl::resolve(reference, base).map_err(|cause| match base {
            None if cause.contains("No scheme") => {
                Unlocated::new(cause).with_hint("a relative IRI needs xml:base or --base")
            }
            _ => Unlocated::new(cause),
        })?;
        if resolved.is_repaired {
            self.repair(notes, Resolved::REPAIR, format_args!("<{reference}>"));
        }
        Ok(resolved)
    }

    fn line_and_column(&self) -> (u64, u64) {
        let (line, column) = line_and_column(self.window, self.offset);
        let columns_before = if line == 1 { self.columns } else { 0 };
        (self.lines + line, columns_before + column)
    }

    fn error(&self, Unlocated(boxed): Unlocated) -> Fault {
        let (fault, skipped) = *boxed;
        if fault.line.is_some() {
            return fault;
        }
        let (line, column) = Self { offset: self.offset + skipped, ..*self }.line_and_column();
        fault.at(line, column)
    }
}

/// A fault with its offset in the current token. The parser gives it a line and a column, unless it has them.
/// It is boxed, to keep the results of the handlers small.
#[derive(Clone)]
pub(crate) struct Unlocated(Box<(Fault, usize)>);

impl Unlocated {
    #[cold]
    pub fn new(cause: impl fmt::Display) -> Self {
        Fault::new("", cause).into()
    }

    pub fn with_hint(mut self, hint: &str) -> Self {
        self.0.0.hint = Some(hint.to_owned());
        self
    }

    fn after(mut self, skipped: usize) -> Self {
        self.0.1 = skipped;
        self
    }

    fn cut_short(whereabouts: impl fmt::Display) -> Self {
        Self::new(format_args!("the document ends {whereabouts}"))
            .with_hint("the file is cut short; fetch or save it again")
    }
}

impl From<Fault> for Unlocated {
    fn from(error: Fault) -> Self {
        Self(Box::new((error, 0)))
    }
}
