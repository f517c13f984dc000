//! Documents that are read for an update, without their imports.

use std::fmt;
use std::io::Cursor;

use surnia_sparql::MemoryDataset;
use surnia_syntax::{Loaded, OpenKinds, ReadOptions, declarations_in};
use surnia_tables::{Dataset, Dictionary};

use crate::{Error, Fault, FaultKind, Input, Reasoner, Snapshot, Syntax};

/// The triples of one document, for [`Update::insert_document`](crate::Update::insert_document).
#[derive(Default)]
pub struct Document(pub(super) Box<Dataset>);

impl Document {
    /// Whether it has a triple outside its default graph.
    pub fn has_named_graphs(&self) -> bool {
        !self.0.placement.named.is_empty()
    }
}

impl Reasoner {
    /// Reads a document from anyone, with this reasoner's syntax, encoding and base. Messages call it `name`.
    ///
    /// It touches no file and no network, since imports are not followed. A compressed document is an error, and so
    /// is one that cannot be read in full. Manchester syntax takes the kinds of its entities from `context`.
    ///
    /// ```
    /// use surnia::oxigraph::model::NamedNode;
    /// use surnia::{Input, Reasoner, Syntax, Update};
    ///
    /// let live = Reasoner::new().live([Input::text("<urn:a> <urn:p> <urn:b> .")])?;
    /// let reader = Reasoner::new().syntax(Syntax::Turtle);
    /// let document = reader.read_document("the body", "<urn:c> <urn:p> 1, 2 .", &live.snapshot())?;
    ///
    /// let graph = NamedNode::new_unchecked("urn:graph");
    /// let replacement = Update::new().clear(graph.clone()).insert_document(document, graph);
    /// assert_eq!(live.update(replacement)?.added, 2);
    /// # Ok::<(), surnia::Error>(())
    /// ```
    pub fn read_document(
        &self,
        name: &str,
        bytes: impl AsRef<[u8]> + Send + 'static,
        context: &Snapshot,
    ) -> Result<Document, Error> {
        self.pool()?.run(|| self.read_bytes(name, bytes, context.dataset())).map_err(Error::Input)
    }

    pub(super) fn read_bytes(
        &self,
        name: &str,
        bytes: impl AsRef<[u8]> + Send + 'static,
        context: &MemoryDataset,
    ) -> Result<Document, Fault> {
        // The reader would unpack gzip and Zstandard, far past any limit on the bytes.
        if let [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] = bytes.as_ref() {
            return Err(Fault::new("", format_args!("{name} is compressed")).of_kind(FaultKind::Compressed));
        }
        if bytes.as_ref().trim_ascii().is_empty() {
            return Ok(Document::default());
        }
        let loaded = self.read_without_imports(vec![Input::reader(name, Cursor::new(bytes))], context)?;
        let mut notes = loaded.documents.iter().flat_map(|document| &document.notes.0);
        if let Some(loss) = notes.find(|note| note.is_loss) {
            return Err(Fault::new("", format_args!("{name} cannot be read in full: {}: {}", loss.kind, loss.example)));
        }
        Ok(Document(Box::new(loaded.dataset)))
    }

    /// Reads inputs with the literals and the blank nodes that they have in a store.
    pub(super) fn read_without_imports(&self, inputs: Vec<Input>, context: &MemoryDataset) -> Result<Loaded, Fault> {
        let declarations = match self.syntax {
            None | Some(Syntax::Manchester) => declarations_in(|class| context.asserted_members(class)),
            Some(_) => Default::default(),
        };
        let options = ReadOptions {
            syntax: self.syntax,
            encoding: self.encoding,
            base: self.base.as_deref(),
            open_kinds: OpenKinds::LookUp(&declarations),
            lasting_labels: true,
            respell: Some(surnia_store::respell),
            ..ReadOptions::default()
        };
        surnia_syntax::read(inputs, Dictionary::default(), options)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("triples", &self.0.triples.len()).finish_non_exhaustive()
    }
}
