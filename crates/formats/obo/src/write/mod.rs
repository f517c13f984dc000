//! Writing. An axiom gets the clauses that the OWL API gives it, unless reading those would say something else.
//! What the clauses do not hold goes into `owl-axioms`.

mod annotations;
mod axioms;
mod clause;
mod facts;
mod header;
mod layout;
mod logic;
mod mergers;
mod names;
mod values;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::sync::LazyLock;

use hashbrown::{HashMap, HashSet};
use surnia_functional::Renderer;
use surnia_owl::{Factory, Node, Ontology, Prefixes, Tag};
use surnia_tables::{TermId, Triple, text};

use self::clause::{Clause, Fit, XREF_ESCAPES};
use self::facts::note_kinds;
use self::layout::{Frame, FrameKind, Stanzas};
use self::mergers::Merger;
use self::names::{Names, Shorthand};
use crate::ids::{Kinds, is_preferred};
use crate::originals::Originals;

/// Writes a document that reads back as the ontology. Returns the axioms and the annotations that do not: those with a
/// carriage return.
pub fn write(ontology: &Ontology, factory: &Factory, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let mut writer = Writer::of(ontology, factory, Style::Exact);
    let mut frames = writer.frames();
    for frame in &mut frames {
        frame.drop_translations();
    }
    print(&frames, HashMap::new(), out)?;
    Ok(writer.lost)
}

/// The options for a release.
#[derive(Clone, Copy, Debug, Default)]
pub struct Release<'a> {
    /// Entities with a label each, for the comments on ids that have no `name` in the document.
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

/// Writes a release, where an annotation gets only its clause, even if that loses its language or datatype.
/// Returns the logical axioms that have a carriage return, and were left out.
pub fn write_release(
    ontology: &Ontology,
    factory: &Factory,
    options: Release<'_>,
    out: &mut dyn Write,
) -> Result<Vec<String>, ReleaseError> {
    let mut writer = Writer::of(ontology, factory, Style::Release);
    if options.drops_untranslatable {
        writer.owl_axioms.clear();
    }
    let frames = writer.frames();
    if options.checks_structure {
        let describe = |frame: &Frame<'_>| {
            if frame.kind == FrameKind::Header { "the header".to_owned() } else { frame.id.clone() }
        };
        let faults: Vec<_> =
            frames.iter().filter_map(|frame| frame.repeated_tag().map(|tag| (describe(frame), tag))).collect();
        if !faults.is_empty() {
            return Err(ReleaseError::Structure(faults));
        }
    }
    let mut names = HashMap::new();
    for &(entity, label) in options.labels {
        let id = writer.names.full_id(Node::leaf(Tag::Iri, entity));
        if let (Some(id), Some(label)) = (id, text::literal(factory.dictionary.text(label))) {
            names.insert(id.into_owned(), label.lexical.into_owned());
        }
    }
    print(&frames, names, out).map_err(ReleaseError::Io)?;
    Ok(writer.lost)
}

/// `names` has names for ids, which those of the frames override.
fn print(frames: &[Frame<'_>], mut names: HashMap<String, String>, out: &mut dyn Write) -> io::Result<()> {
    names.extend(frames.iter().rev().filter_map(|frame| Some((frame.id.clone(), frame.name()?))));
    let mut out = BufWriter::with_capacity(1 << 16, out);
    for frame in frames.iter() {
        frame.print(&names, &mut out)?;
    }
    out.flush()
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Reading gives every axiom back as it was.
    Exact,
    /// The ids and the annotations are as in the releases that the OWL API writes.
    Release,
}

impl Style {
    /// Whether clauses with this fit need no original in `owl-axioms`.
    fn accepts(self, fit: Fit) -> bool {
        match self {
            Self::Exact => fit == Fit::Exact,
            Self::Release => fit != Fit::Partial,
        }
    }
}

struct Writer<'a> {
    ontology: &'a Ontology,
    factory: &'a Factory,
    style: Style,
    names: Names<'a>,
    renderer: Renderer<'a>,
    header: Vec<Clause<'a>>,
    /// The value of each `default-namespace`, as a stanza would have it.
    default_namespaces: Vec<String>,
    stanzas: Stanzas<'a>,
    mergers: HashMap<TermId, Merger>,
    /// The `logical-definition-view-relation`, if it is written.
    view: Option<Node>,
    /// The annotation assertions that come with a clause for another axiom.
    implied: HashSet<Triple>,
    /// The properties whose tags are in use, which a reader declares and labels.
    used_tags: HashSet<TermId>,
    /// The classes that have an `intersection_of` or a `union_of`.
    defined: HashSet<(Node, Tag)>,
    /// What each term is used as in the output.
    mentioned: Vec<Kinds>,
    /// The content of `owl-axioms`, a line for each annotation and axiom.
    owl_axioms: String,
    /// The statements in `owl-axioms`.
    originals: Originals,
    lost: Vec<String>,
}

impl<'a> Writer<'a> {
    /// A writer that has the clauses for the axioms and the annotations of an ontology.
    fn of(ontology: &'a Ontology, factory: &'a Factory, style: Style) -> Self {
        static PREFIXES: LazyLock<Prefixes> = LazyLock::new(|| Prefixes::new(&BTreeMap::new()));
        let mut writer = Writer {
            ontology,
            factory,
            style,
            names: Names::new(ontology, factory, style),
            renderer: Renderer { factory, prefixes: &PREFIXES },
            header: Vec::new(),
            default_namespaces: Vec::new(),
            stanzas: Stanzas::default(),
            mergers: HashMap::new(),
            view: None,
            implied: HashSet::new(),
            used_tags: HashSet::new(),
            defined: HashSet::new(),
            mentioned: vec![Kinds::default(); factory.dictionary.len()],
            owl_axioms: String::new(),
            originals: Originals::default(),
            lost: Vec::new(),
        };
        writer.view = writer.find_view();
        writer.find_mergers();
        writer.ontology_annotations();
        writer.axioms();
        writer
    }

    fn mention(&mut self, node: Node) {
        note_kinds(&mut self.mentioned, node, self.factory);
    }

    /// Records that annotations were written, each by its tag if it has one.
    fn use_tags(&mut self, annotations: &[Node]) {
        for &annotation in annotations {
            let property = self.factory.arguments(annotation)[0];
            if self.names.facts.tag(property).is_some() {
                self.used_tags.extend(property.term());
            }
        }
    }

    /// The clauses of an entity, if it can have a stanza. It has one from now on.
    fn stanza(&mut self, entity: Node) -> Option<&mut Vec<Clause<'a>>> {
        if !self.names.has_stanza(entity) {
            return None;
        }
        Some(self.stanzas.of(entity.tag(), &self.names.id(entity)?))
    }

    /// The finished header and stanzas. A shorthand gets the xref that names it, ahead of other xrefs that would.
    fn frames(&mut self) -> Vec<Frame<'a>> {
        self.finish_header();
        let mut own_xrefs = HashMap::new();
        for Shorthand { id, xref } in self.names.shorthands.values() {
            let own = self.xref(xref, XREF_ESCAPES, &mut Vec::new());
            let clauses = self.stanzas.of(Tag::ObjectProperty, id);
            if !clauses.iter().any(|clause| clause.is_xref(xref)) {
                clauses.extend(own);
            }
            own_xrefs.insert(id, xref);
        }
        let mut frames = std::mem::take(&mut self.stanzas).into_frames(std::mem::take(&mut self.header));
        for frame in &mut frames {
            if let [namespace] = &self.default_namespaces[..] {
                frame.drop_namespace(namespace);
            }
            if frame.kind == FrameKind::Typedef
                && let Some(id) = own_xrefs.get(&frame.id).filter(|id| !is_preferred(id))
            {
                frame.lead_with_xref(id);
            }
        }
        frames
    }
}
