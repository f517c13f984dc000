//! Names that are both annotation properties and logical ones. OWL 2 DL forbids them, but imports bring them about.
//!
//! A document of axioms says of each statement which of the two it means, and its triples do not. Read back, an
//! annotation with an IRI would be an object property assertion, and could clash.

use std::collections::BTreeMap;

use surnia_rdf_mapping::ONLY_ANNOTATES;
use surnia_tables::vocabulary::{ANNOTATION_PROPERTIES, ANNOTATION_PROPERTY, DATATYPE_PROPERTY, OBJECT_PROPERTY, TYPE};
use surnia_tables::{Graph, Pair, TermId, Triple, pairs};

use super::Closure;

const BLURRED: &str = "a name is an annotation property and a logical one, and triples cannot keep its two uses apart";

impl Closure {
    /// Marks each object property that a document of axioms annotates with, and notes a loss where that is not enough.
    pub(super) fn keep_annotations_apart(&mut self, present: &Graph) {
        let graphs = [present, &self.inputs.triples, &self.imports.triples];
        let is_a = |name: TermId, class: TermId| graphs.iter().any(|graph| graph.contains([name, TYPE, class]));
        let dictionary = &self.factory.dictionary;

        let mut links = BTreeMap::<TermId, Vec<Pair>>::new();
        for &[subject, property, object] in self.documents.iter().flat_map(|document| &document.uses.links) {
            links.entry(property).or_default().push((subject, object));
        }
        links.retain(|&property, _| is_a(property, OBJECT_PROPERTY));
        let marked = Vec::from_iter(links.keys().copied());
        let mut mixed = Vec::new();
        for (property, annotations) in links {
            let annotations = pairs::sorted(annotations);
            let is_assertion =
                |pair: &Pair| !dictionary.literals().contains(pair.1.0) && !pairs::contains(&annotations, *pair);
            if graphs.iter().any(|graph| graph.pairs(property).iter().any(is_assertion)) {
                mixed.push(property);
            }
        }

        let is_pun = |name: &TermId| {
            let annotates = is_a(*name, ANNOTATION_PROPERTY) || ANNOTATION_PROPERTIES.contains(name);
            annotates && (is_a(*name, OBJECT_PROPERTY) || is_a(*name, DATATYPE_PROPERTY))
        };
        for document in &mut self.documents {
            let uses = std::mem::take(&mut document.uses);
            let annotating = mixed.iter().filter(|&&name| uses.links.iter().any(|link| link[1] == name));
            for &name in annotating.chain(uses.others.iter().filter(|name| is_pun(name))) {
                document.notes.loss(BLURRED, || (None, dictionary.text(name).to_owned()));
            }
        }
        if marked.is_empty() {
            return;
        }
        let [predicate, object] = ONLY_ANNOTATES.map(|iri| self.factory.iri(iri));
        let marks: Graph = marked.into_iter().map(|name| -> Triple { [name, predicate, object] }).collect();
        self.inputs.triples.add(&marks);
        self.inputs.placement.default.add(&marks);
    }
}
