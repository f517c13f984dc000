//! Where each axiom goes: into clauses, into `owl-axioms`, into both, or nowhere if other clauses imply it.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use surnia_owl::{AxiomRef, Node, Tag, is_built_in};
use surnia_tables::text;
use surnia_tables::vocabulary::LABEL;

use super::header::is_definition;
use super::{Style, Writer};
use crate::originals::Statement;
use crate::vocabulary::built_in;

/// Each stage leaves out what the clauses of earlier stages imply.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Implying,
    Plain,
    Implied,
}

impl<'a> Writer<'a> {
    pub(super) fn ontology_annotations(&mut self) {
        for &annotation in &self.ontology.header.annotations {
            if self.style == Style::Exact && self.has_carriage_return(annotation) {
                let mut line = String::new();
                self.renderer.push_node(&mut line, annotation);
                self.lost.push(line);
            }
            self.mention(annotation);
            if !self.ontology_annotation(annotation).is_some_and(|fit| self.style.accepts(fit)) {
                let statement = Statement::of_ontology_annotation(annotation, self.factory);
                self.originals.insert(statement, &self.names.spaces, self.factory);
            }
        }
        for &annotation in &self.ontology.header.annotations {
            let statement = Statement::of_ontology_annotation(annotation, self.factory);
            if self.originals.covers(statement, &self.names.spaces, self.factory) {
                self.renderer.push_node(&mut self.owl_axioms, annotation);
                self.owl_axioms.push('\n');
            }
        }
    }

    pub(super) fn axioms(&mut self) {
        let mut untranslated = HashSet::new();
        for stage in [Stage::Implying, Stage::Plain, Stage::Implied] {
            if stage == Stage::Implied {
                self.finish_mergers();
                if !self.stanzas.is_empty() {
                    self.used_tags.extend(self.names.facts.property("id"));
                }
            }
            self.for_each_axiom(|writer, position, axiom| {
                if writer.stage(axiom) == stage && !writer.translate(axiom) {
                    writer.originals.insert(writer.statement(axiom), &writer.names.spaces, writer.factory);
                    untranslated.insert(position);
                }
            });
        }
        if !untranslated.is_empty() {
            self.fill_owl_axioms(&untranslated);
        }
    }

    /// Writes the axioms at some positions, and those that a reader would take for their copies. The OWL API declares
    /// nothing that is only used there, so declarations follow.
    fn fill_owl_axioms(&mut self, untranslated: &HashSet<usize>) {
        let mut used = BTreeSet::new();
        let mut declared = HashSet::new();
        self.for_each_axiom(|writer, position, axiom| {
            let statement = writer.statement(axiom);
            if !untranslated.contains(&position)
                && !writer.originals.covers(statement, &writer.names.spaces, writer.factory)
            {
                return;
            }
            writer.push_owl_axiom(axiom);
            for &node in axiom.arguments.iter().chain([&axiom.annotations]) {
                writer
                    .factory
                    .for_each_leaf(node, &mut |leaf| used.extend(Some(leaf).filter(|it| it.tag().is_entity())));
            }
            if axiom.tag == Tag::Declaration {
                declared.insert(axiom.arguments[0]);
            }
        });
        for entity in used {
            if !declared.contains(&entity) && self.is_declared_by_use(entity) && !self.is_declared_by_clauses(entity) {
                let arguments = &[entity];
                self.push_owl_axiom(AxiomRef { tag: Tag::Declaration, arguments, annotations: Node::UNANNOTATED });
            }
        }
    }

    fn push_owl_axiom(&mut self, axiom: AxiomRef<'_>) {
        self.renderer.push_axiom(&mut self.owl_axioms, axiom);
        self.owl_axioms.push('\n');
    }

    /// Shows `visit` each axiom with its position, as it is before a reader applies the view.
    fn for_each_axiom(&mut self, mut visit: impl FnMut(&mut Self, usize, AxiomRef<'_>)) {
        let mut position = 0;
        self.ontology.for_each(self.factory, |axiom| {
            let view = if is_definition(axiom.tag, axiom.arguments) { self.view } else { None };
            match view.and_then(|view| self.without_view(view, axiom.arguments)) {
                Some(operands) => visit(self, position, AxiomRef { arguments: &operands, ..axiom }),
                None => visit(self, position, axiom),
            }
            position += 1;
        });
    }

    fn statement<'s>(&self, axiom: AxiomRef<'s>) -> Statement<'s>
    where
        'a: 's,
    {
        Statement { tag: axiom.tag, arguments: axiom.arguments, annotations: self.factory.arguments(axiom.annotations) }
    }

    fn stage(&self, axiom: AxiomRef<'_>) -> Stage {
        match (axiom.tag, axiom.arguments) {
            (Tag::Declaration, _) => Stage::Implied,
            (Tag::SubAnnotationPropertyOf, _) => Stage::Implying,
            (Tag::AnnotationAssertion, &[property, subject, _])
                if property.term() == Some(LABEL) && self.names.facts.tag(subject).is_some() =>
            {
                Stage::Implied
            }
            _ => Stage::Plain,
        }
    }

    /// Writes the clauses for an axiom, and tells whether `owl-axioms` can do without it.
    ///
    /// A carriage return becomes a line feed. That would change what a logical axiom says, which is left out.
    fn translate(&mut self, axiom: AxiomRef<'_>) -> bool {
        let in_arguments = axiom.arguments.iter().any(|&node| self.has_carriage_return(node));
        let is_left_out = in_arguments && axiom.tag != Tag::AnnotationAssertion;
        let is_changed = in_arguments || self.has_carriage_return(axiom.annotations);
        if is_left_out || is_changed && self.style == Style::Exact {
            let mut line = String::new();
            self.renderer.push_axiom(&mut line, axiom);
            self.lost.push(line);
        }
        if is_left_out || axiom.annotations == Node::UNANNOTATED && self.is_implied(axiom).unwrap_or(false) {
            return true;
        }
        for &node in axiom.arguments.iter().chain([&axiom.annotations]) {
            self.mention(node);
        }
        let annotations = self.factory.arguments(axiom.annotations);
        let fit = match (axiom.tag, axiom.arguments) {
            (Tag::AnnotationAssertion, &[property, subject, value]) => {
                self.assertion([property, subject, value], annotations)
            }
            (Tag::SubAnnotationPropertyOf, &[sub, parent]) => self.subproperty(sub, parent, annotations),
            _ => self.logical(axiom.tag, axiom.arguments, annotations),
        };
        fit.is_some_and(|fit| self.style.accepts(fit))
    }

    fn is_implied(&self, axiom: AxiomRef<'_>) -> Option<bool> {
        match (axiom.tag, axiom.arguments) {
            (Tag::Declaration, &[entity]) => {
                Some(self.is_declared_by_use(entity) || self.is_declared_by_clauses(entity))
            }
            (Tag::AnnotationAssertion, &[property, subject, value]) => {
                if self.implied.contains(&[subject.term()?, property.term()?, value.term()?]) {
                    return Some(true);
                }
                if property.term() != Some(LABEL) || !self.used_tags.contains(&subject.term()?) {
                    return Some(false);
                }
                let label = built_in(self.names.facts.tag(subject)?)?.label;
                let (text, fit) = self.text(value)?;
                Some(!label.is_empty() && text == label && self.style.accepts(fit))
            }
            _ => Some(false),
        }
    }

    fn is_declared_by_use(&self, entity: Node) -> bool {
        let is_used = entity.term().is_some_and(|term| self.mentioned[term.index()].implies(entity.tag()));
        is_used && !is_built_in(entity, self.factory)
    }

    /// Whether an entity has a stanza, or is the property of a tag in use.
    fn is_declared_by_clauses(&self, entity: Node) -> bool {
        if entity.tag() == Tag::AnnotationProperty && entity.term().is_some_and(|term| self.used_tags.contains(&term)) {
            return true;
        }
        self.names.has_stanza(entity) && self.names.id(entity).is_some_and(|id| self.stanzas.has(entity.tag(), &id))
    }

    fn has_carriage_return(&self, node: Node) -> bool {
        let mut has = false;
        self.factory.for_each_leaf(node, &mut |leaf| {
            if leaf.tag() == Tag::Literal {
                let term = self.factory.text(leaf);
                has |= term.contains("\\r") && text::literal(term).is_some_and(|parts| parts.lexical.contains('\r'));
            }
        });
        has
    }
}
