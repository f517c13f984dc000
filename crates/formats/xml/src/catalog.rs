//! The entries of an OASIS XML catalog that concern URIs. Looking a URI up is left to the caller.

use surnia_diagnostic::Fault;
use surnia_owl::Notes;

use crate::xml::{Element, Handler, Location, Parser, Scope, Unlocated, excerpt, with_line_feeds};

/// The kinds of entry, named after their elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The key is a whole URI.
    Uri,
    /// The key is the start of a URI, which the reference replaces.
    RewriteUri,
    /// The key is the end of a URI.
    UriSuffix,
    /// The key is the start of a URI, and the reference is a catalog.
    DelegateUri,
    /// The key is empty, and the reference is a catalog.
    NextCatalog,
}

/// An entry, as it is written.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its element.
    pub kind: Kind,
    /// What it matches.
    pub key: String,
    /// Where it leads.
    pub reference: String,
    /// The `xml:base` values that hold for it, from the outermost.
    pub bases: Vec<String>,
}

/// The entries in the order of the document. One that lacks an attribute is left out.
pub fn read(text: &str) -> Result<Vec<Entry>, Fault> {
    let mut reader = Reader::default();
    Parser::new(None).parse(&with_line_feeds(text), &mut reader)?;
    Ok(reader.entries)
}

/// How deep groups may nest. The standard has one level.
const MAX_DEPTH: usize = 16;

#[derive(Default)]
struct Reader {
    entries: Vec<Entry>,
    /// That of the root. People leave the standard's out.
    namespace: String,
    /// The `xml:base` of each open element.
    bases: Vec<Option<String>>,
    /// The open elements that are of another namespace or inside one. The standard has them ignored.
    skipped: usize,
    notes: Notes,
}

impl Handler for Reader {
    fn start(&mut self, element: &Element<'_>, scope: &Scope, _: &Location<'_>) -> Result<(), Unlocated> {
        let (prefix, local) = element.name.split_once(':').unwrap_or(("", element.name));
        let namespace = scope.namespaces.namespace(prefix);
        if self.bases.is_empty() {
            if local != "catalog" {
                return Err(Unlocated::new(format_args!("its root is `{}`, and not `catalog`", excerpt(element.name))));
            }
            namespace.clone_into(&mut self.namespace);
        }
        // A script that adds an entry often gives it no namespace.
        if self.skipped > 0 || !namespace.is_empty() && namespace != self.namespace {
            self.skipped += 1;
            return Ok(());
        }
        if self.bases.len() == MAX_DEPTH {
            return Err(Unlocated::new(format_args!("it is nested past the limit of {MAX_DEPTH} levels")));
        }
        let value = |wanted: &str| {
            element.attributes.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value.trim().to_owned())
        };
        self.bases.push(value("xml:base"));
        let (kind, key, reference) = match local {
            "uri" => (Kind::Uri, value("name"), value("uri")),
            "rewriteURI" => (Kind::RewriteUri, value("uriStartString"), value("rewritePrefix")),
            "uriSuffix" => (Kind::UriSuffix, value("uriSuffix"), value("uri")),
            "delegateURI" => (Kind::DelegateUri, value("uriStartString"), value("catalog")),
            "nextCatalog" => (Kind::NextCatalog, Some(String::new()), value("catalog")),
            _ => return Ok(()),
        };
        if let (Some(key), Some(reference)) = (key, reference) {
            self.entries.push(Entry { kind, key, reference, bases: self.bases.iter().flatten().cloned().collect() });
        }
        Ok(())
    }

    fn end(&mut self, _: &str, _: &Scope, _: &Location<'_>) -> Result<(), Unlocated> {
        if self.skipped > 0 {
            self.skipped -= 1;
        } else {
            self.bases.pop();
        }
        Ok(())
    }

    fn text(&mut self, _: &str) -> Result<(), Unlocated> {
        Ok(())
    }

    /// A base here is as often a path as an IRI, so the XML layer must not judge it.
    fn is_quoting(&self) -> bool {
        true
    }

    fn notes(&mut self) -> &mut Notes {
        &mut self.notes
    }
}
