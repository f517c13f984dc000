//! Writing a release: every annotation gets its usual tag, as in the OWL API, even where reading it back gives a
//! string without its language or datatype. Logical axioms are as exact as ever.

use std::io::{self, BufWriter, Write};

use hashbrown::HashMap;
use surnia_model::TermId;
use surnia_owl::{Factory, Node, Ontology, Tag};

use super::layout::{Layout, Part, repeated};
use super::names::escaped;
use super::{Clauses, Writer};

/// The options for a release.
#[derive(Clone, Copy, Debug, Default)]
pub struct Release<'a> {
    /// A label for each entity that has one, here or in an import. They become comments.
    pub labels: &'a [(TermId, TermId)],
    /// Whether a stanza with two names, definitions or the like is an error.
    pub checks_structure: bool,
    /// Whether there is no `owl-axioms` header.
    pub drops_untranslatable: bool,
}

/// Why a release was not written.
#[derive(Debug)]
pub enum ReleaseError {
    /// Each stanza that has a tag too often, with that tag. Nothing was written.
    Structure(Vec<(String, &'static str)>),
    /// The output failed.
    Io(io::Error),
}

/// Writes a release, and returns what it cannot hold, as [`write`](crate::write) does.
pub fn write_release(
    ontology: &Ontology,
    factory: &Factory,
    options: Release<'_>,
    out: &mut dyn Write,
) -> Result<Vec<String>, ReleaseError> {
    let mut writer = Writer::of(ontology, factory, true);
    if options.drops_untranslatable {
        writer.rest.clear();
    }
    writer.finish_header();
    let mut parts = writer.parts();
    let name = |&(entity, label): &(TermId, TermId)| {
        let label = writer.names.string(Node::leaf(Tag::Literal, label))?;
        Some((writer.names.id(Node::leaf(Tag::Iri, entity))?, label.into_owned()))
    };
    let layout = Layout::new(HashMap::from_iter(options.labels.iter().filter_map(name)));
    parts.iter_mut().for_each(|(part, _, clauses)| layout.arrange(*part, clauses));

    let faults = parts.iter().filter_map(|(_, id, clauses)| Some((id.clone(), repeated(clauses)?)));
    let faults: Vec<_> = faults.filter(|_| options.checks_structure).collect();
    if !faults.is_empty() {
        return Err(ReleaseError::Structure(faults));
    }
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let mut print = |(part, _, clauses): &(Part, String, Clauses)| {
        out.write_all(["", "[Term]\n", "[Typedef]\n"][*part as usize].as_bytes())?;
        clauses.iter().try_for_each(|(tag, value)| writeln!(out, "{tag}: {value}"))?;
        writeln!(out)
    };
    parts.iter().try_for_each(&mut print).and_then(|()| out.flush()).map_err(ReleaseError::Io)?;
    Ok(writer.lost)
}

impl Writer<'_> {
    /// The header and the stanzas in order, each with its id. The default namespace goes without saying.
    fn parts(&mut self) -> Vec<(Part, String, Clauses)> {
        let usual = self.header.iter().find(|clause| clause.0 == "default-namespace").map(|clause| clause.1.clone());
        let mut parts = vec![(Part::Header, "the header".to_owned(), std::mem::take(&mut self.header))];
        for (entity, mut clauses) in std::mem::take(&mut self.stanzas) {
            let Some(id) = self.names.id(entity) else { continue };
            let is_only = clauses.iter().filter(|clause| clause.0 == "namespace").count() == 1;
            clauses.retain(|(tag, value)| !(*tag == "namespace" && is_only && Some(value) == usual.as_ref()));
            clauses.push(("id", escaped(&id, "!")));
            parts.push((if entity.tag() == Tag::Class { Part::Term } else { Part::Typedef }, id, clauses));
        }
        parts.sort_by(|a, b| (a.0 as u8, &a.1, &a.2).cmp(&(b.0 as u8, &b.1, &b.2)));
        parts
    }
}
