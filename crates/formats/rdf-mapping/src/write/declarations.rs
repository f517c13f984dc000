//! The declarations without which a graph would not read back. Individuals need none.

use hashbrown::HashSet;
use surnia_owl::{Node, Ontology, Tag, is_built_in};
use surnia_tables::TermId;
use surnia_tables::vocabulary::{TYPE, abbreviate};

use super::Writer;
use crate::bits::Bits;

impl Writer<'_> {
    pub(super) fn declare_missing(&mut self) {
        let ontology = self.ontology;
        let used = self.used_entities(ontology);
        let mut sorted = Vec::from_iter(used.iter().copied());
        sorted.sort_unstable();
        let is_declared = |tag: Tag, term: TermId| {
            Tag::ENTITIES
                .iter()
                .any(|&(kind, class)| kind == tag && ontology.declarations.contains([term, TYPE, class]))
        };
        let is = |tag: Tag, term: TermId| used.contains(&Node::leaf(tag, term)) || is_declared(tag, term);
        for entity in sorted {
            let (tag, Some(term)) = (entity.tag(), entity.term()) else { continue };
            let is_punned = match tag {
                Tag::AnnotationProperty => is(Tag::ObjectProperty, term) || is(Tag::DataProperty, term),
                Tag::DataProperty => is(Tag::ObjectProperty, term),
                Tag::Datatype => is(Tag::Class, term),
                _ => false,
            };
            if is_punned {
                let name = abbreviate(self.factory.text(entity));
                self.lost.push(format!("which uses of {name} are as {}, since it is another kind too", tag.name()));
            }
            // Declaring an annotation property that is also a data property would turn its assertions into annotations.
            let is_harmful = is_punned && tag == Tag::AnnotationProperty;
            if !is_harmful && !is_declared(tag, term) && !is_built_in(entity, self.factory) {
                let classes = Tag::ENTITIES.into_iter().filter(|kind| kind.0 == tag);
                for (_, class) in classes {
                    self.triples.push([term, TYPE, class]);
                }
            }
        }
    }

    fn used_entities(&self, ontology: &Ontology) -> HashSet<Node> {
        let mut used = HashSet::new();
        let parts = ontology.axioms.iter().flat_map(|axiom| [axiom.body, axiom.annotations]);
        for node in parts.chain(ontology.header.annotations.iter().copied()) {
            self.factory.for_each_leaf(node, &mut |leaf| {
                if leaf.tag().is_entity() && leaf.tag() != Tag::NamedIndividual {
                    used.insert(leaf);
                }
            });
        }
        used.extend(ontology.assertions.classes.keys().map(|&class| Node::leaf(Tag::Class, class)));
        let annotating = ontology.annotation_assertions.properties.keys();
        used.extend(annotating.map(|&property| Node::leaf(Tag::AnnotationProperty, property)));
        let mut literals = Bits::new(self.factory.dictionary.len());
        for literal in self.factory.dictionary.literals().iter() {
            literals.insert(TermId(literal));
        }
        for (&property, pairs) in &ontology.assertions.properties {
            let count = pairs.iter().filter(|pair| literals.contains(pair.1)).count();
            if count > 0 {
                used.insert(Node::leaf(Tag::DataProperty, property));
            }
            if count < pairs.len() {
                used.insert(Node::leaf(Tag::ObjectProperty, property));
            }
        }
        used
    }
}
