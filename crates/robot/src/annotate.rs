//! `annotate`: the IRIs and the annotations of an ontology.

use oxilangtag::LanguageTag;
use oxrdf::{LiteralRef, NamedNodeRef};
use surnia_owl::{Node, Ontology, Tag};
use surnia_tables::text;

use crate::merge::add_annotations;
use crate::{Error, ImportClosure, Provenance, Session, axioms};

/// The value of an annotation. Its IRIs are valid.
#[derive(Clone, Debug)]
pub enum Value {
    /// A string.
    Text(String),
    /// An IRI.
    Link(String),
    /// A string with its language tag.
    InLanguage(String, String),
    /// A lexical form with the IRI of its datatype.
    Typed(String, String),
}

/// The options of `annotate`. Its IRIs are valid.
#[derive(Default)]
pub struct Annotate {
    /// Whether the old ontology annotations go first.
    pub removes_annotations: bool,
    /// The property and the value of each new one.
    pub annotations: Vec<(String, Value)>,
    /// Ontologies whose annotations and axioms are added.
    pub files: Vec<ImportClosure>,
    /// The new ontology IRI.
    pub iri: Option<String>,
    /// The new version IRI.
    pub version: Option<String>,
    /// What to mark with its source.
    pub provenance: Provenance,
}

impl Session {
    /// A text with `%{ontology_iri}` and `%{version_iri}` filled in, where the ontology has them.
    pub fn interpolated(&self, closure: &ImportClosure, value: &str) -> String {
        let header = &closure.root.header;
        let fields = [("%{ontology_iri}", header.iri), ("%{version_iri}", header.version)].into_iter();
        let fields = fields.filter_map(|(field, iri)| Some((field, text::iri(self.factory().dictionary.text(iri?))?)));
        fields.fold(value.to_owned(), |value, (field, iri)| value.replace(field, iri))
    }

    /// Changes the header of an ontology.
    pub fn annotate(&mut self, closure: &mut ImportClosure, options: &Annotate) -> Result<(), Error> {
        let root = &mut closure.root;
        let mut new = Ontology::default();
        if options.removes_annotations {
            root.header.annotations.clear();
        }
        for (property, value) in &options.annotations {
            let value = self.value(value)?;
            new.header.annotations.push(axioms::annotation(property, value, self.factory_mut()));
        }
        for other in [&new].into_iter().chain(options.files.iter().map(|file| &file.root)) {
            add_annotations(root, other);
            root.merge(other);
        }
        let [iri, version] = [&options.iri, &options.version].map(|iri| Some(self.factory_mut().iri(iri.as_ref()?)));
        root.header.iri = iri.or(root.header.iri);
        root.header.version = version.or(root.header.version);
        let Provenance { of_entities, of_axioms } = options.provenance;
        if root.header.iri.is_none() && (version.is_some() || of_entities || of_axioms) {
            return Err(Error::refused("the ontology has no IRI", Some("give it one with --ontology-iri")));
        }
        options.provenance.mark(vec![root], self.factory_mut());
        Ok(())
    }

    fn value(&mut self, value: &Value) -> Result<Node, Error> {
        Ok(match value {
            Value::Text(text) => self.factory_mut().literal(LiteralRef::new_simple_literal(text)),
            Value::Link(iri) => Node::leaf(Tag::Iri, self.factory_mut().iri(iri)),
            Value::InLanguage(text, language) => {
                let tag = LanguageTag::parse(language.to_ascii_lowercase())
                    .map_err(|error| Error::refused(format_args!("`{language}` is no language tag: {error}"), None))?;
                self.factory_mut().literal(LiteralRef::new_language_tagged_literal_unchecked(text, &tag))
            }
            Value::Typed(text, datatype) => {
                self.factory_mut().literal(LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype)))
            }
        })
    }
}
