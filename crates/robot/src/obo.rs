//! Writing OBO as releases have it, and the ways to clean it first.

use std::collections::BTreeMap;
use std::io::Write;

use oxrdf::LiteralRef;
use surnia_obo::{Release, ReleaseError};
use surnia_owl::{Axiom, Ontology, Tag};
use surnia_reasoner::Expressions;
use surnia_tables::vocabulary::LABEL;
use surnia_tables::{TermId, text};

use crate::{Error, ImportClosure, Session};

const COMMENT: &str = "http://www.w3.org/2000/01/rdf-schema#comment";
const DEFINITION: &str = "http://purl.obolibrary.org/obo/IAO_0000115";

/// How to write OBO. Where all but one are dropped, the first in alphabetical order stays.
#[derive(Clone, Copy, Debug, Default)]
pub struct Obo {
    /// Whether a stanza may have two names, definitions or the like.
    pub is_unchecked: bool,
    /// Whether an entity keeps one label only.
    pub drops_extra_labels: bool,
    /// Whether it keeps one definition only.
    pub drops_extra_definitions: bool,
    /// Whether it keeps one comment only.
    pub drops_extra_comments: bool,
    /// Whether its comments become one.
    pub merges_comments: bool,
    /// Whether there is no `owl-axioms` header.
    pub drops_untranslatable: bool,
    /// Whether class axioms about no named class are dropped.
    pub drops_general_axioms: bool,
}

impl Session {
    /// The outer error is that of the output.
    pub(crate) fn write_obo(
        &mut self,
        closure: &ImportClosure,
        options: Obo,
        out: &mut dyn Write,
    ) -> std::io::Result<Result<Vec<String>, Error>> {
        let mut ontology = closure.root.clone();
        self.clean(&mut ontology, options);
        let mut labels = BTreeMap::new();
        for import in &closure.imports {
            labels.extend(self.labels(import));
        }
        let labels = &Vec::from_iter(labels);
        let drops_untranslatable = options.drops_untranslatable;
        let release = Release { labels, checks_structure: !options.is_unchecked, drops_untranslatable };
        match surnia_obo::write_release(&ontology, self.factory(), release, out) {
            Ok(lost) => Ok(Ok(lost)),
            Err(ReleaseError::Io(error)) => Err(error),
            Err(ReleaseError::Structure(faults)) => Ok(Err(Error::Failed {
                message: format!("the ontology breaks the structure of OBO in {} place(s)", faults.len()),
                culprits: faults.into_iter().map(|(id, tag)| ("repeated", format!("{tag} in {id}"))).collect(),
                hint: Some("`convert --check false` writes it as it is, and `convert --clean-obo strict` drops extras"),
            })),
        }
    }

    /// The first label of each entity that has one.
    pub(crate) fn labels(&mut self, ontology: &Ontology) -> BTreeMap<TermId, TermId> {
        let all = self.values(ontology, LABEL).into_iter();
        all.filter_map(|(entity, all)| Some((entity, self.factory().arguments(all[0].body)[2].term()?))).collect()
    }

    /// The assertions of an annotation property with literals, by subject and in alphabetical order.
    fn values(&mut self, ontology: &Ontology, property: TermId) -> BTreeMap<TermId, Vec<Axiom>> {
        let mut part = Ontology::default();
        let table = ontology.annotation_assertions.properties.get(&property);
        part.annotation_assertions.properties.extend(table.map(|pairs| (property, pairs.clone())));
        part.axioms.extend(ontology.axioms.iter().filter(|axiom| {
            axiom.body.tag() == Tag::AnnotationAssertion
                && self.factory().arguments(axiom.body)[0].term() == Some(property)
        }));
        let mut values = BTreeMap::<_, Vec<_>>::new();
        for axiom in part.all_axioms(self.factory_mut()) {
            if let &[_, subject, value] = self.factory().arguments(axiom.body)
                && value.tag() == Tag::Literal
            {
                values.entry(subject.term().unwrap_or_default()).or_default().push(axiom);
            }
        }
        for all in values.values_mut() {
            all.sort_by_key(|&axiom| self.lexical(axiom));
        }
        values
    }

    fn lexical(&self, assertion: Axiom) -> String {
        let value = self.factory().text(self.factory().arguments(assertion.body)[2]);
        text::literal(value).map(|parts| parts.lexical.into_owned()).unwrap_or_default()
    }

    fn clean(&mut self, ontology: &mut Ontology, options: Obo) {
        let mut dropped = Vec::new();
        let mut added = Vec::new();
        let [comment, definition] = [COMMENT, DEFINITION].map(|iri| self.factory_mut().iri(iri));
        let singles = [
            (LABEL, options.drops_extra_labels),
            (definition, options.drops_extra_definitions),
            (comment, options.drops_extra_comments || options.merges_comments),
        ];
        for (property, _) in singles.into_iter().filter(|single| single.1) {
            for all in self.values(ontology, property).into_values().filter(|all| all.len() > 1) {
                if property == comment && options.merges_comments {
                    added.push(self.joined(&all));
                    dropped.extend(all);
                } else {
                    dropped.extend(&all[1..]);
                }
            }
        }
        let is_general = |axiom: &&Axiom| match self.factory().open(axiom.body) {
            (Tag::SubClassOf, [sub, _]) => sub.tag() != Tag::Class,
            (Tag::EquivalentClasses | Tag::DisjointClasses, all) => all.iter().all(|class| class.tag() != Tag::Class),
            _ => false,
        };
        if options.drops_general_axioms {
            dropped.extend(ontology.axioms.iter().filter(is_general));
        }
        ontology.subtract(&Ontology::of(dropped, self.factory()));
        ontology.merge(&Ontology::of(added, self.factory()));
    }

    /// One assertion with the texts and the annotations of several.
    fn joined(&mut self, all: &[Axiom]) -> Axiom {
        let text = Vec::from_iter(all.iter().map(|&axiom| self.lexical(axiom))).join(" ");
        let annotations = all.iter().flat_map(|axiom| self.factory().arguments(axiom.annotations));
        let annotations = Vec::from_iter(annotations.copied());
        let mut arguments = self.factory().arguments(all[0].body).to_vec();
        arguments[2] = self.factory_mut().literal(LiteralRef::new_simple_literal(&text));
        let annotations = self.factory_mut().make(Tag::Annotations, &annotations).unwrap_or(all[0].annotations);
        Axiom { body: self.factory_mut().flat(Tag::AnnotationAssertion, &arguments), annotations }
    }
}
