//! The axioms of `[Term]`, `[Typedef]` and `[Instance]`.

use std::borrow::Cow;

use surnia_owl::{Node, Tag};
use surnia_tables::TermId;

use super::scan::Cursor;
use super::{Operand, Parsed, Reader};
use crate::vocabulary::{CHARACTERISTICS, REVERSIBLE_CHAIN};

impl<'a> Reader<'a> {
    /// Reads the stanza that starts with this line.
    pub(super) fn stanza(&mut self, mut line: Cursor<'a>) -> Parsed<()> {
        self.builder.offset = line.offset();
        line.accept(b'[');
        let name = line.until(|byte, _| byte == b']');
        if !line.accept(b']') {
            return Err(self.expected("`]`", &line));
        }
        if !line.is_done() {
            return Err(self.expected("the end of the line", &line));
        }
        if !matches!(name, "Term" | "Typedef" | "Instance") {
            self.builder.loss("a stanza of an unknown type was passed over", format_args!("[{name}]"));
            while self.lines.next_clause().is_some() {}
            return Ok(());
        }
        let Some((_, mut value)) = self.lines.clone().clauses().find(|&(tag, _)| tag == "id") else {
            return Err(self.builder.error(format_args!("this `[{name}]` has no `id`")));
        };
        self.builder.offset = value.offset();
        let id = self.id(&mut value)?;
        let (kind, subject) = match name {
            "Term" => (Tag::Class, self.term(&id)?),
            "Instance" => (Tag::NamedIndividual, self.term(&id)?),
            _ => self.typedef(&id)?,
        };
        let entity = self.declared(kind, subject)?;

        let mut has_namespace = false;
        while let Some(mut line) = self.lines.next_clause() {
            let tag = match self.begin(&mut line)? {
                "xref_analog" | "xref_unknown" => "xref",
                "is_metadata" => "is_metadata_tag",
                "inverse_of_on_instance_level" => "inverse_of",
                "instance_level_is_transitive" => "is_transitive",
                tag => tag,
            };
            has_namespace |= tag == "namespace";
            if tag == "id" && { line }.word() != id {
                return Err(self
                    .builder
                    .error("a stanza has a second `id`")
                    .with_hint(format!("put `[{name}]` before it")));
            }
            let is_read = match kind {
                Tag::Class => self.term_clause(entity, subject, tag, &mut line)?,
                Tag::NamedIndividual => self.instance_clause(entity, subject, tag, &mut line)?,
                _ => self.typedef_clause(entity, subject, tag, &mut line)?,
            };
            if !is_read {
                self.annotation_clause(kind, subject, tag, &mut line)?;
            }
            if let Some((name, _)) = self.modifiers.first() {
                let kind = "a qualifier means nothing where it stands, and was left out";
                self.builder.repair(kind, format_args!("{name} on {tag}"));
            }
        }
        if self.default_namespace.is_some() {
            *self.has_namespace.entry(subject).or_default() |= has_namespace;
        }
        Ok(())
    }

    fn typedef(&mut self, id: &str) -> Parsed<(Tag, TermId)> {
        let relation = self.relations.get(id).copied();
        let term = self.relation(id)?;
        if relation.is_some_and(|relation| relation.is_shorthand) {
            let property = self.tag("shorthand")?;
            let id = self.string(id)?;
            self.assert(property, term, id)?;
        }
        let is_metadata = relation.is_some_and(|relation| relation.is_metadata);
        Ok((if is_metadata { Tag::AnnotationProperty } else { Tag::ObjectProperty }, term))
    }

    /// Reads a clause if it is one that only terms have, and tells whether it is.
    fn term_clause(&mut self, class: Node, subject: TermId, tag: &str, line: &mut Cursor<'a>) -> Parsed<bool> {
        let axiom = match tag {
            "is_a" | "relationship" => Tag::SubClassOf,
            "equivalent_to" | "intersection_of" | "union_of" => Tag::EquivalentClasses,
            "disjoint_from" => Tag::DisjointClasses,
            _ => return Ok(false),
        };
        let connective = match tag {
            "intersection_of" => Some(Tag::ObjectIntersectionOf),
            "union_of" => Some(Tag::ObjectUnionOf),
            _ => None,
        };
        let first = self.id(line)?;
        let expression = if tag == "relationship" || connective.is_some() && !line.is_past_value() {
            let filler = self.last_id(line)?;
            if connective.is_none() && self.metadata_relationship(subject, &first, &filler)? {
                return Ok(true);
            }
            self.restriction(&first, &filler)?
        } else {
            self.end(line)?;
            self.entity(Tag::Class, &first)?
        };
        if let Some(connective) = connective {
            let annotations = self.builder.make(Tag::Annotations, &self.annotations)?;
            self.operands.push(Operand { class, connective, expression, annotations, offset: self.builder.offset });
            return Ok(true);
        }
        match self.in_context(class)? {
            class if class == expression && axiom == Tag::EquivalentClasses => self.add(axiom, &[class]),
            class => self.add(axiom, &[class, expression]),
        }
        .map(|()| true)
    }

    /// Takes a qualifier that changes the clause.
    fn modifier(&mut self, name: &str) -> Option<Cow<'a, str>> {
        let position = self.modifiers.iter().position(|(own, _)| own == name)?;
        Some(self.modifiers.remove(position).1)
    }

    /// The class, narrowed by `gci_relation` and `gci_filler` if the clause has both.
    fn in_context(&mut self, class: Node) -> Parsed<Node> {
        let has = |name| self.modifiers.iter().any(|(own, value)| own == name && !value.is_empty());
        if !has("gci_relation") || !has("gci_filler") {
            return Ok(class);
        }
        let [relation, filler] = ["gci_relation", "gci_filler"].map(|name| self.modifier(name).unwrap_or_default());
        let others = std::mem::take(&mut self.modifiers);
        let context = self.restriction(&relation, &filler)?;
        self.modifiers = others;
        self.builder.make(Tag::ObjectIntersectionOf, &[class, context])
    }

    fn cardinality(&mut self, name: &str) -> Parsed<Option<u32>> {
        let Some(value) = self.modifier(name) else { return Ok(None) };
        let error = |_| self.builder.error(format_args!("`{name}` is `{value}`, and no number from 0 to 4294967295"));
        value.trim().parse().map(Some).map_err(error)
    }

    fn restriction(&mut self, relation: &str, filler: &str) -> Parsed<Node> {
        use Tag::*;
        let property = self.entity(ObjectProperty, relation)?;
        let term = self.term(filler)?;
        let filler = self.declared(Class, term)?;
        let exact = self.cardinality("cardinality")?;
        let min = self.cardinality("minCardinality")?;
        let max = self.cardinality("maxCardinality")?;
        let [some, only] = ["all_some", "all_only"]
            .map(|name| self.modifier(name).is_some_and(|value| value.eq_ignore_ascii_case("true")));
        let mut counted = |tag, number| self.builder.make(tag, &[Node::number(number), property, filler]);
        let both = match (exact, min, max) {
            (Some(exact @ 1..), _, _) => return counted(ObjectExactCardinality, exact),
            (Some(0), _, _) | (_, _, Some(0)) => {
                let others = self.builder.make(ObjectComplementOf, &[filler])?;
                return self.builder.make(ObjectAllValuesFrom, &[property, others]);
            }
            (_, Some(min), Some(max)) => [counted(ObjectMinCardinality, min)?, counted(ObjectMaxCardinality, max)?],
            (_, Some(min), _) => return counted(ObjectMinCardinality, min),
            (_, _, Some(max)) => return counted(ObjectMaxCardinality, max),
            _ if some && only => [
                self.builder.make(ObjectSomeValuesFrom, &[property, filler])?,
                self.builder.make(ObjectAllValuesFrom, &[property, filler])?,
            ],
            _ if only => return self.builder.make(ObjectAllValuesFrom, &[property, filler]),
            _ if self.relations.get(relation).is_some_and(|relation| relation.is_class_level) => {
                let pun = self.used(NamedIndividual, term);
                return self.builder.make(ObjectHasValue, &[property, pun]);
            }
            _ => return self.builder.make(ObjectSomeValuesFrom, &[property, filler]),
        };
        self.builder.make(ObjectIntersectionOf, &both)
    }

    /// Adds a `relationship` as an annotation if its relation is a metadata tag, and tells whether it is.
    fn metadata_relationship(&mut self, subject: TermId, relation: &str, value: &str) -> Parsed<bool> {
        let relation = self.relation(relation)?;
        if !self.metadata.contains(&relation) {
            return Ok(false);
        }
        let [subject, value] = [subject, self.term(value)?].map(|term| Node::leaf(Tag::Iri, term));
        self.add(Tag::AnnotationAssertion, &[Node::leaf(Tag::AnnotationProperty, relation), subject, value])?;
        Ok(true)
    }

    fn typedef_clause(&mut self, property: Node, subject: TermId, tag: &str, line: &mut Cursor<'a>) -> Parsed<bool> {
        use Tag::*;
        let (axiom, kind) = match tag {
            "is_a" if property.tag() == AnnotationProperty => (SubAnnotationPropertyOf, AnnotationProperty),
            "relationship" => {
                let relation = self.id(line)?;
                let value = self.last_id(line)?;
                if !self.metadata_relationship(subject, &relation, &value)? {
                    self.pass_over(format_args!("{tag}: {relation} {value}"));
                }
                return Ok(true);
            }
            _ if property.tag() == AnnotationProperty => return Ok(false),
            "is_a" => (SubObjectPropertyOf, ObjectProperty),
            "inverse_of" => (InverseObjectProperties, ObjectProperty),
            "equivalent_to" => (EquivalentObjectProperties, ObjectProperty),
            "disjoint_from" => (DisjointObjectProperties, ObjectProperty),
            "domain" => (ObjectPropertyDomain, Class),
            "range" => (ObjectPropertyRange, Class),
            "transitive_over" | "holds_over_chain" | "equivalent_to_chain" => {
                return self.chain(property, tag, line).map(|()| true);
            }
            "intersection_of" | "union_of" => {
                self.pass_over(format_args!("{tag}: {}", line.text().0));
                return Ok(true);
            }
            _ => {
                let Some(&(_, axiom)) = CHARACTERISTICS.iter().find(|&&(name, _)| name == tag) else {
                    return Ok(false);
                };
                if !{ *line }.word().eq_ignore_ascii_case("true") {
                    return Ok(false);
                }
                self.flag(line)?;
                self.end(line)?;
                return self.add(axiom, &[property]).map(|()| true);
            }
        };
        let other = self.last_id(line)?;
        let other = self.entity(kind, &other)?;
        self.add(axiom, &[property, other]).map(|()| true)
    }

    fn pass_over(&mut self, clause: std::fmt::Arguments<'_>) {
        self.builder.loss("OWL has no axiom for a clause of a typedef, which was passed over", clause);
    }

    fn chain(&mut self, property: Node, tag: &str, line: &mut Cursor<'a>) -> Parsed<()> {
        let mut links = if tag == "transitive_over" { vec![property] } else { Vec::new() };
        while links.len() < 2 || tag != "transitive_over" && !line.is_past_value() {
            let link = self.id(line)?;
            links.push(self.entity(Tag::ObjectProperty, &link)?);
        }
        self.end(line)?;
        if tag == "equivalent_to_chain" {
            let value = self.string("true")?;
            self.annotate(REVERSIBLE_CHAIN, value)?;
        }
        let chain = self.builder.make(Tag::ObjectPropertyChain, &links)?;
        self.add(Tag::SubObjectPropertyOf, &[chain, property])
    }

    fn instance_clause(&mut self, individual: Node, subject: TermId, tag: &str, line: &mut Cursor<'a>) -> Parsed<bool> {
        let is_link = |mut line: Cursor<'_>| {
            self.relations.get(&*line.word()).is_some_and(|relation| !relation.is_metadata)
                && line.peek() != Some(b'"')
                && !line.word().is_empty()
                && line.is_past_value()
        };
        if tag == "instance_of" {
            let class = self.last_id(line)?;
            let class = self.entity(Tag::Class, &class)?;
            self.add(Tag::ClassAssertion, &[class, individual])?;
        } else if tag == "relationship" || tag == "property_value" && is_link(*line) {
            let relation = self.id(line)?;
            let object = self.last_id(line)?;
            if !self.metadata_relationship(subject, &relation, &object)? {
                let property = self.entity(Tag::ObjectProperty, &relation)?;
                let object = self.entity(Tag::NamedIndividual, &object)?;
                self.add(Tag::ObjectPropertyAssertion, &[property, individual, object])?;
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}
