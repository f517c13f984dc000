//! Makes the canonical texts of terms, and has the sink number them.

use std::fmt::Write;

use hashbrown::{HashMap, HashSet};
use oxrdf::LiteralRef;
use oxrdf::vocab::xsd;
use surnia_owl::{Notes, is_plain_fragment, is_plain_web_address};
use surnia_tables::text;

use super::Sink;
use crate::xml::{Location, RDF_NAMESPACE, Scope, Unlocated, is_name};

/// A term of the RDF vocabulary that the grammar itself puts into triples.
#[derive(Clone, Copy)]
pub(super) enum Rdf {
    Type,
    First,
    Rest,
    Nil,
    Statement,
    Subject,
    Predicate,
    Object,
}

const LOCAL_NAMES: [&str; 8] = ["type", "first", "rest", "nil", "Statement", "subject", "predicate", "object"];

pub(super) struct Terms<'a, S> {
    pub sink: &'a mut S,
    pub notes: &'a mut Notes,
    /// Each is numbered when it is first needed, so that the sink gets no term that is in no triple.
    vocabulary: [Option<u32>; LOCAL_NAMES.len()],
    /// The blank node of each `rdf:nodeID`.
    labelled: HashMap<String, u32>,
    blanks: u64,
    /// The IRIs that an `rdf:ID` has made.
    identified: HashSet<u32>,
    scratch: String,
}

impl<'a, S: Sink> Terms<'a, S> {
    pub fn new(sink: &'a mut S, notes: &'a mut Notes) -> Self {
        Self {
            sink,
            notes,
            vocabulary: [None; LOCAL_NAMES.len()],
            labelled: HashMap::new(),
            blanks: 0,
            identified: HashSet::new(),
            scratch: String::new(),
        }
    }

    pub fn rdf(&mut self, term: Rdf) -> u32 {
        *self.vocabulary[term as usize]
            .get_or_insert_with(|| self.sink.term(&format!("<{RDF_NAMESPACE}{}>", LOCAL_NAMES[term as usize])))
    }

    /// The property that `rdf:li` stands for in a position, from 1.
    pub fn member(&mut self, position: u64) -> u32 {
        self.sink.term(&format!("<{RDF_NAMESPACE}_{position}>"))
    }

    pub fn blank(&mut self) -> u32 {
        self.scratch.clear();
        write!(self.scratch, "_:b{}", self.blanks).expect("a String accepts every write");
        self.blanks += 1;
        self.sink.term(&self.scratch)
    }

    /// The term for the value of an `rdf:nodeID`.
    pub fn labelled(&mut self, label: &str, location: &Location<'_>) -> u32 {
        if let Some(&blank) = self.labelled.get(label) {
            return blank;
        }
        if !is_name(label) {
            location.repair(self.notes, "an rdf:nodeID is not an XML name, and was taken as it is", label);
        }
        let blank = self.blank();
        self.labelled.insert(label.to_owned(), blank);
        blank
    }

    /// The term for the value of an `rdf:ID`.
    pub fn identified(&mut self, id: &str, scope: &Scope, location: &Location<'_>) -> Result<u32, Unlocated> {
        if !is_name(id) {
            location.repair(self.notes, "an rdf:ID is not an XML name, and was taken as it is", id);
        }
        let term = self.iri(&["#", id].concat(), scope, location)?;
        if !self.identified.insert(term) {
            location.repair(self.notes, "an rdf:ID is given more than once, and was read as one resource", id);
        }
        Ok(term)
    }

    pub fn iri(&mut self, reference: &str, scope: &Scope, location: &Location<'_>) -> Result<u32, Unlocated> {
        self.scratch.clear();
        self.scratch.push('<');
        push_iri(&mut self.scratch, reference, scope, location, self.notes)?;
        self.scratch.push('>');
        Ok(self.sink.term(&self.scratch))
    }

    /// The datatype is a valid IRI or empty. The language counts only if there is no datatype.
    pub fn literal(&mut self, lexical: &str, datatype: &str, language: &str) -> u32 {
        let out = &mut self.scratch;
        out.clear();
        // Unlike `any`, a fold is compiled to vector instructions.
        if lexical.bytes().fold(false, |found, byte| found | text::may_need_escape(byte)) {
            text::push(out, LiteralRef::new_simple_literal(lexical).into());
        } else {
            out.push('"');
            out.push_str(lexical);
            out.push('"');
        }
        match (datatype, language) {
            ("", "") => {}
            ("", _) => out.extend(["@", language]),
            _ if datatype == xsd::STRING.as_str() => {}
            _ => out.extend(["^^<", datatype, ">"]),
        }
        self.sink.term(out)
    }
}

/// Appends the absolute, valid IRI for a reference.
pub(super) fn push_iri(
    out: &mut String,
    reference: &str,
    scope: &Scope,
    location: &Location<'_>,
    notes: &mut Notes,
) -> Result<(), Unlocated> {
    if is_plain_web_address(reference) {
        out.push_str(reference);
    } else if let (Some(fragment), Some(base)) = (reference.strip_prefix('#'), scope.base())
        && is_plain_fragment(fragment)
    {
        out.extend([base.split_once('#').map_or(base, |(document, _)| document), reference]);
    } else {
        out.push_str(&location.resolve(notes, reference, scope.base())?.iri);
    }
    Ok(())
}
