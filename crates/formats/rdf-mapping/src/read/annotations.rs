//! The header, annotations, and the reified triples that carry them.

use hashbrown::HashSet;
use surnia_owl::{MAX_DEPTH, Node, Sort, Tag};
use surnia_tables::{Graph, GraphBuilder, TermId, Triple};

use super::{Reader, remarks};
use crate::words::Word;

const PARTS: [Word; 3] = [Word::AnnotatedSource, Word::AnnotatedProperty, Word::AnnotatedTarget];

impl Reader<'_> {
    /// The nodes of type `owl:Ontology`, and those that import without that type, in order.
    fn headers(&self) -> Vec<TermId> {
        let importers = self.pairs(Word::Imports).iter().map(|pair| pair.0);
        let mut headers: Vec<TermId> = self.members(Word::Ontology).chain(importers).collect();
        headers.retain(|&header| !self.literals.contains(header));
        headers.sort_unstable();
        headers.dedup();
        headers
    }

    fn reifiers(&self) -> Vec<TermId> {
        self.pairs(Word::AnnotatedSource).chunk_by(|a, b| a.0 == b.0).map(|group| group[0].0).collect()
    }

    fn reified(&self, node: TermId) -> Option<Triple> {
        let [source, property, target] = PARTS.map(|word| self.value(node, word));
        Some([source?, property?, target?])
    }

    /// Whether a triple is an annotation of a holder, and no axiom. A holder with an IRI may be an individual too.
    pub(super) fn is_held(&self, triple @ [subject, predicate, _]: Triple) -> bool {
        self.holders.contains(subject)
            && self.is_ordinary_property(predicate)
            && (self.is_blank(subject) || self.assertion_tag(triple) == Tag::AnnotationAssertion)
    }

    pub(super) fn find_holders(&mut self) {
        use Word::*;
        let classes = [AllDifferent, AllDisjointClasses, AllDisjointProperties, NegativePropertyAssertion, Imp];
        let nodes = classes.map(|class| self.members(class)).into_iter().flatten();
        let holders: Vec<TermId> = nodes.chain(self.headers()).chain(self.reifiers()).collect();
        for &holder in holders.iter() {
            self.holders.insert(holder);
        }
        for (&predicate, pairs) in &self.graph.properties {
            if self.words.predicate(predicate).is_some() {
                continue;
            }
            // With an ABox there are few holders, and a search for each spares the scan.
            let found: Vec<_> = if holders.len() < pairs.len() / 64 {
                holders.iter().flat_map(|&holder| surnia_tables::pairs::starting_with(pairs, holder)).collect()
            } else {
                pairs.iter().filter(|pair| self.holders.contains(pair.0)).collect()
            };
            for triple in found.into_iter().map(|&(subject, object)| [subject, predicate, object]) {
                if self.is_held(triple) {
                    self.held.push(triple);
                }
            }
        }
        self.held.sort_unstable();
        self.held.dedup();
        for node in self.reifiers() {
            if let Some(triple) = self.reified(node).filter(|&triple| self.is_held(triple)) {
                self.nested.entry(triple).or_default().push(node);
            }
        }
    }

    /// Takes the annotations of a holder, with theirs.
    pub(super) fn annotations(&mut self, holder: TermId) -> Vec<Node> {
        let mut annotations = Vec::new();
        let mut position = self.held.partition_point(|triple| triple[0] < holder);
        while let Some(&triple) = self.held.get(position).filter(|triple| triple[0] == holder) {
            position += 1;
            let before = annotations.len();
            // Each reifier is removed as it is read, so a cycle ends.
            for node in self.nested.remove(&triple).unwrap_or_default() {
                annotations.extend(self.attempt(|reader| {
                    // An annotation takes two levels, and what holds the outermost takes some.
                    if 2 * reader.depth + 6 > MAX_DEPTH {
                        return reader.lose(remarks::TOO_DEEP, node);
                    }
                    reader.take_reifier(node, Word::Annotation);
                    reader.depth += 1;
                    let inner = reader.annotations(node);
                    reader.depth -= 1;
                    reader.annotation(triple, &inner)
                }));
            }
            if annotations.len() == before {
                annotations.extend(self.annotation(triple, &[]));
            }
        }
        annotations
    }

    fn annotation(&mut self, triple @ [holder, property, value]: Triple, inner: &[Node]) -> Option<Node> {
        let inner = if inner.is_empty() { Node::UNANNOTATED } else { self.make(Tag::Annotations, inner, holder)? };
        let parts = [self.node(Sort::AnnotationProperty, property)?, self.node(Sort::AnnotationValue, value)?, inner];
        self.make(Tag::Annotation, &parts, holder).inspect(|_| self.trail.push(triple))
    }

    fn take_reifier(&mut self, node: TermId, class: Word) {
        for word in PARTS {
            self.take(node, word);
        }
        if !self.take_type(node, class) {
            self.take_type(node, if class == Word::Axiom { Word::Annotation } else { Word::Axiom });
            self.repair(remarks::WRONG_TYPE, node);
        }
        if !self.is_blank(node) {
            self.repair(remarks::NAMED_NODE, node);
        }
    }

    /// Reads the annotated axioms that have a main triple, and gives those triples.
    pub(super) fn reifications(&mut self) -> Graph {
        let mut main = GraphBuilder::default();
        for node in self.reifiers() {
            let Some(triple) = self.reified(node).filter(|&triple| !self.is_held(triple)) else { continue };
            self.statement(Some(triple), Some(node), |reader| {
                reader.take_reifier(node, Word::Axiom);
                let annotations = reader.annotations(node);
                reader.axiom(triple, &annotations)?;
                main.push(triple);
                // The OWL API reifies a copy of an expression or a list, and not the node in the main triple.
                if !reader.graph.contains(triple) && !reader.is_blank(triple[0]) && !reader.is_blank(triple[2]) {
                    reader.repair(remarks::NOT_ASSERTED, triple[0]);
                }
                Some(())
            });
        }
        // A triple with a copied expression brings the same body again. An annotation assertion has no expression.
        let bodies = self.builder.ontology.axioms.iter().map(|axiom| axiom.body);
        self.annotated = bodies.filter(|body| body.tag() != Tag::AnnotationAssertion).collect();
        main.finish()
    }

    /// Reads the first header that no other imports or mentions. The others belong to merged documents.
    pub(super) fn header(&mut self) {
        let headers = self.headers();
        let imports = self.pairs(Word::Imports);
        let versions = self.pairs(Word::VersionIri);
        let others = |pairs: &mut dyn Iterator<Item = (TermId, TermId)>| -> HashSet<TermId> {
            pairs.filter(|pair| pair.0 != pair.1).map(|pair| pair.1).collect()
        };
        let mut imported = others(&mut imports.iter().copied());
        imported.extend(Vec::from_iter(versions.iter().filter(|pair| imported.contains(&pair.1)).map(|pair| pair.0)));
        let of_headers = self.held.iter().filter(|triple| headers.binary_search(&triple[0]).is_ok());
        let mentioned = others(&mut of_headers.map(|triple| (triple[0], triple[2])));
        let main = headers.iter().copied().min_by_key(|node| (imported.contains(node), mentioned.contains(node)));
        for &node in &headers {
            self.attempt(|reader| {
                if !reader.take_type(node, Word::Ontology) {
                    reader.repair(remarks::WRONG_TYPE, node);
                }
                let iri = reader.is_iri(node).then_some(node);
                let version = reader.value(node, Word::VersionIri).filter(|&version| reader.is_iri(version));
                let version = iri.and(version).and_then(|_| reader.take(node, Word::VersionIri));
                let annotations = reader.annotations(node);
                if Some(node) == main {
                    let header = &mut reader.builder.ontology.header;
                    header.iri = iri;
                    header.version = version;
                    header.annotations = annotations;
                }
                Some(())
            });
        }
        if let Some(search) = &mut self.search {
            search.taken.clear();
        }
        let mut seen = HashSet::new();
        for &(node, import) in imports {
            if self.is_iri(import) {
                self.used.push([node, self.words.term(Word::Imports), import]);
                if seen.insert(import) {
                    self.builder.ontology.header.imports.push(import);
                }
            }
        }
    }
}
