//! The entities that ids and tags name, and their declarations.

use hashbrown::HashMap;
use memchr::memmem;
use surnia_owl::{Node, Tag, is_built_in};
use surnia_tables::TermId;
use surnia_tables::vocabulary::LABEL;

use super::scan::Lines;
use super::{Parsed, Reader};
use crate::ids::{Kinds, relation_id};
use crate::vocabulary::{OBO_IN_OWL, built_in};

/// What the typedefs with one id say about its use.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub term: TermId,
    /// Whether the id has no prefix, and stands for an xref.
    pub is_shorthand: bool,
    pub is_metadata: bool,
    pub is_class_level: bool,
}

#[derive(Default)]
struct Typedef {
    offset: usize,
    xrefs: Vec<String>,
    is_metadata: bool,
    is_class_level: bool,
}

impl Reader<'_> {
    /// Fills `relations`. Faults are left for the reading proper.
    pub(super) fn find_relations(&mut self) -> Parsed<()> {
        let text = self.lines.text;
        let mut typedefs = HashMap::<String, Typedef>::new();
        for offset in memmem::find_iter(text.as_bytes(), "[Typedef]") {
            let before = text[..offset].bytes().rfind(|byte| !matches!(byte, b' ' | b'\t' | b'\x0C'));
            if !matches!(before, None | Some(b'\n' | b'\r')) {
                continue;
            }
            let mut lines = Lines { text, offset };
            lines.next();
            let Some((_, mut id)) = lines.clone().clauses().find(|&(tag, _)| tag == "id") else { continue };
            let typedef = typedefs.entry(id.word().into_owned()).or_insert(Typedef { offset, ..Typedef::default() });
            for (tag, mut value) in lines.clauses() {
                match tag {
                    "xref" | "xref_analog" | "xref_unknown" => {
                        typedef.xrefs.extend(Some(value.xref().into_owned()).filter(|xref| !xref.is_empty()));
                    }
                    "is_metadata_tag" | "is_metadata" => {
                        typedef.is_metadata |= value.word().eq_ignore_ascii_case("true");
                    }
                    "is_class_level" => typedef.is_class_level |= value.word().eq_ignore_ascii_case("true"),
                    _ => {}
                }
            }
        }
        let mut typedefs = Vec::from_iter(typedefs);
        typedefs.sort_unstable_by_key(|(_, typedef)| typedef.offset);
        for (id, Typedef { offset, xrefs, is_metadata, is_class_level }) in typedefs {
            self.builder.offset = offset;
            let target = relation_id(&id, &xrefs);
            let term = self.expanded(target)?;
            let is_shorthand = target != id && !id.contains(':');
            if is_metadata {
                self.metadata.insert(term);
            }
            self.relations.insert(id, Relation { term, is_shorthand, is_metadata, is_class_level });
        }
        Ok(())
    }

    fn expanded(&mut self, id: &str) -> Parsed<TermId> {
        if self.spaces.expand(id, &mut self.scratch) {
            Ok(self.builder.factory.iri(&self.scratch))
        } else {
            self.builder.iri(&self.scratch)
        }
    }

    /// The term for an id that need not be that of a relation.
    pub(super) fn term(&mut self, id: &str) -> Parsed<TermId> {
        if id.bytes().any(|byte| byte == b':') { self.expanded(id) } else { self.relation(id) }
    }

    pub(super) fn relation(&mut self, id: &str) -> Parsed<TermId> {
        match self.relations.get(id) {
            Some(relation) => Ok(relation.term),
            None => self.expanded(id),
        }
    }

    /// The entity of a kind that an id names.
    pub(super) fn entity(&mut self, kind: Tag, id: &str) -> Parsed<Node> {
        let is_property = matches!(kind, Tag::ObjectProperty | Tag::AnnotationProperty);
        let term = if is_property { self.relation(id)? } else { self.term(id)? };
        Ok(self.used(kind, term))
    }

    /// An entity, which will be declared at the end.
    pub(super) fn used(&mut self, kind: Tag, term: TermId) -> Node {
        if self.kinds.len() <= term.index() {
            self.kinds.resize(term.index() + 1024, Kinds::default());
        }
        self.kinds[term.index()].insert(kind);
        Node::leaf(kind, term)
    }

    /// An entity, which is declared even if it is built in or punned.
    pub(super) fn declared(&mut self, kind: Tag, term: TermId) -> Parsed<Node> {
        let entity = self.used(kind, term);
        self.builder.add(Tag::Declaration, &[entity], &[]).map(|()| entity)
    }

    pub(super) fn declare_used(&mut self) -> Parsed<()> {
        for (term, kinds) in (0..).map(TermId).zip(std::mem::take(&mut self.kinds)) {
            for (kind, _) in Tag::ENTITIES.into_iter().filter(|&(kind, _)| kinds.implies(kind)) {
                let entity = Node::leaf(kind, term);
                if !is_built_in(entity, self.builder.factory) {
                    self.builder.add(Tag::Declaration, &[entity], &[])?;
                }
            }
        }
        Ok(())
    }

    /// The annotation property of a tag or a qualifier. Its first use declares and labels it.
    pub(super) fn tag(&mut self, tag: &str) -> Parsed<Node> {
        if let Some(&property) = self.tags.get(tag) {
            return Ok(property);
        }
        let term = match built_in(tag) {
            Some(built_in) => self.builder.factory.iri(built_in.iri),
            None if tag.contains(':') || self.relations.contains_key(tag) => self.relation(tag)?,
            None => self.builder.iri(&format!("{OBO_IN_OWL}{tag}"))?,
        };
        if let Some(built_in) = built_in(tag).filter(|built_in| !built_in.label.is_empty()) {
            let label = self.string(built_in.label)?;
            self.assert(Node::leaf(Tag::AnnotationProperty, LABEL), term, label)?;
        }
        let property = self.declared(Tag::AnnotationProperty, term)?;
        self.tags.insert(tag.to_owned(), property);
        Ok(property)
    }
}
