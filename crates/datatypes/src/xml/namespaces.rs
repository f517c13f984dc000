//! The prefixes in scope at a point in XML content, under the rules of Namespaces in XML 1.0.

use std::collections::HashMap;
use std::rc::Rc;

const XML: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

/// A namespace, numbered in order of first use by a name. Declarations do not count as uses, so neither their order
/// nor their position shows in the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NamespaceId(pub usize);

struct Binding {
    iri: Rc<str>,
    /// Set on first use, so that a long IRI is hashed once and not once for each name.
    id: Option<NamespaceId>,
}

/// The empty prefix stands for the default namespace, and the empty IRI for no namespace.
pub(super) struct Namespaces<'a> {
    /// The bindings of each prefix, innermost last.
    bindings: HashMap<&'a str, Vec<Binding>>,
    ids: HashMap<Rc<str>, NamespaceId>,
    used: Vec<Rc<str>>,
}

impl<'a> Namespaces<'a> {
    pub(super) fn new() -> Self {
        let built_in =
            [("", ""), ("xml", XML)].map(|(prefix, iri)| (prefix, vec![Binding { iri: iri.into(), id: None }]));
        Self { bindings: built_in.into(), ids: HashMap::new(), used: Vec::new() }
    }

    /// Fails on a misuse of the reserved prefixes and namespaces, and on an attempt to unbind a prefix.
    pub(super) fn bind(&mut self, prefix: &'a str, iri: &str) -> Option<()> {
        let misuses_reserved = prefix == "xmlns" || iri == XMLNS || (prefix == "xml") != (iri == XML);
        if misuses_reserved || (iri.is_empty() && !prefix.is_empty()) {
            return None;
        }
        self.bindings.entry(prefix).or_default().push(Binding { iri: iri.into(), id: None });
        Some(())
    }

    /// Ends the scope of the innermost binding of `prefix`.
    pub(super) fn unbind(&mut self, prefix: &str) {
        self.bindings.get_mut(prefix).and_then(Vec::pop);
    }

    pub(super) fn resolve(&mut self, prefix: &str) -> Option<NamespaceId> {
        let Binding { iri, id } = self.bindings.get_mut(prefix)?.last_mut()?;
        Some(*id.get_or_insert_with(|| {
            *self.ids.entry(Rc::clone(iri)).or_insert_with(|| {
                self.used.push(Rc::clone(iri));
                NamespaceId(self.used.len() - 1)
            })
        }))
    }

    /// The IRI of each [`NamespaceId`], in order.
    pub(super) fn into_used(self) -> Box<[Box<str>]> {
        self.used.iter().map(|iri| Box::from(&**iri)).collect()
    }
}
