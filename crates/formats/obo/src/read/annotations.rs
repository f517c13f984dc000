//! The clauses that annotate the subject of any stanza.

use surnia_owl::{Node, Tag};
use surnia_tables::TermId;
use surnia_tables::vocabulary::DEPRECATED;

use super::scan::Cursor;
use super::{Parsed, Reader};
use crate::vocabulary::{OBSOLESCENCE_REASON, REPLACED_BY, TERMS_MERGED, is_flag, is_term_flag};

impl<'a> Reader<'a> {
    pub(super) fn annotation_clause(
        &mut self,
        kind: Tag,
        subject: TermId,
        tag: &str,
        line: &mut Cursor<'a>,
    ) -> Parsed<()> {
        let (property, value) = match tag {
            "synonym" | "related_synonym" => self.synonym(line, "RELATED")?,
            "exact_synonym" => self.synonym(line, "EXACT")?,
            "narrow_synonym" => self.synonym(line, "NARROW")?,
            "broad_synonym" => self.synonym(line, "BROAD")?,
            "property_value" => {
                let (property, value) = self.property_value(line)?;
                (self.entity(Tag::AnnotationProperty, &property)?, value)
            }
            "alt_id" if kind != Tag::AnnotationProperty => {
                let id = self.id(line)?;
                self.merge(kind, &id, subject)?;
                if kind == Tag::ObjectProperty {
                    return self.end(line);
                }
                (self.tag(tag)?, self.string(&id)?)
            }
            _ => (self.tag(tag)?, self.value(kind, tag, line)?),
        };
        self.end(line)?;
        self.add(Tag::AnnotationAssertion, &[property, Node::leaf(Tag::Iri, subject), value])
    }

    fn value(&mut self, kind: Tag, tag: &str, line: &mut Cursor<'a>) -> Parsed<Node> {
        match tag {
            "xref" => self.xref(line),
            "def" | "expand_expression_to" | "expand_assertion_to" => self.definition(line),
            "id" => self.string(&line.word()),
            "replaced_by" | "consider" => {
                let id = self.id(line)?;
                Ok(Node::leaf(Tag::Iri, self.term(&id)?))
            }
            "subset" => match self.text(line) {
                id if id.is_empty() => Err(self.expected("an id", line)),
                id => Ok(Node::leaf(Tag::Iri, self.relation(&id)?)),
            },
            _ if is_term_flag(tag) || is_flag(tag) && kind != Tag::Class => {
                self.flag(line).map(|value| self.boolean(value))
            }
            _ => {
                let text = self.text(line);
                self.string(&text)
            }
        }
    }

    /// Makes an alternative id an obsolete entity that was merged into another.
    fn merge(&mut self, kind: Tag, id: &str, into: TermId) -> Parsed<()> {
        let merged = self.term(id)?;
        self.declared(kind, merged)?;
        let [replaced_by, reason, terms_merged] =
            [REPLACED_BY, OBSOLESCENCE_REASON, TERMS_MERGED].map(|iri| self.builder.factory.iri(iri));
        for (property, value) in [
            (DEPRECATED, self.boolean(true)),
            (replaced_by, Node::leaf(Tag::Iri, into)),
            (reason, Node::leaf(Tag::Iri, terms_merged)),
        ] {
            let property = self.used(Tag::AnnotationProperty, property);
            self.assert(property, merged, value)?;
        }
        Ok(())
    }
}
