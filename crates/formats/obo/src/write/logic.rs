//! The clauses for logical axioms. Reading them never gives more than the axioms entail.

use surnia_owl::{Node, Tag, is_built_in, namespace_and_name};

use super::clause::{Clause, Fit, quoted};
use super::{Style, Writer};
use crate::vocabulary::{CHARACTERISTICS, REVERSIBLE_CHAIN};

/// A clause before its qualifiers are written.
struct Draft {
    tag: &'static str,
    value: String,
    /// The qualifiers that are part of its meaning.
    modifiers: Vec<String>,
}

impl Draft {
    fn new(tag: &'static str, value: String) -> Self {
        Self { tag, value, modifiers: Vec::new() }
    }
}

impl Writer<'_> {
    /// Writes an axiom as clauses, if it has them.
    pub(super) fn logical(&mut self, tag: Tag, arguments: &[Node], annotations: &[Node]) -> Option<Fit> {
        let mut arguments = arguments.to_vec();
        let is_inverse = tag == Tag::InverseObjectProperties;
        let is_unordered = tag.signature().fixed.is_empty() || is_inverse && self.style == Style::Release;
        if is_unordered && arguments.iter().all(|argument| argument.tag().is_leaf()) {
            arguments.sort_by_key(|&entity| self.factory.iri_of(entity).map(namespace_and_name));
        }
        let mut fit = Fit::Exact;
        if self.style == Style::Release && tag == Tag::DisjointClasses && arguments.len() > 2 {
            arguments.truncate(2);
            fit = Fit::Partial;
        }
        let mut remaining = annotations.to_vec();
        let (owner, drafts) = match (tag, &arguments[..]) {
            (Tag::SubClassOf, &[sub, parent]) => self.subclass(sub, parent)?,
            (Tag::EquivalentClasses, &[class, other]) => (class, self.equivalence(class, other)?),
            (Tag::DisjointClasses, &[class, other]) if class.tag() == Tag::Class && class != other => {
                (class, vec![Draft::new("disjoint_from", self.own(Tag::Class, other)?)])
            }
            (Tag::SubObjectPropertyOf, &[chain, parent]) if chain.tag() == Tag::ObjectPropertyChain => {
                (parent, vec![self.chain(chain, parent, &mut remaining)?])
            }
            (_, &[property, ..]) if property.tag() == Tag::ObjectProperty => {
                (property, vec![self.property_clause(tag, &arguments)?])
            }
            _ => return None,
        };
        for Draft { tag, value, modifiers } in drafts {
            let mut clause = Clause::exact(tag, value);
            self.push_qualifiers(&mut clause, modifiers, &remaining);
            fit = fit.max(clause.fit);
            self.stanza(owner)?.push(clause);
        }
        self.use_tags(annotations);
        Some(fit)
    }

    /// The id of an entity of a kind.
    fn named(&self, kind: Tag, node: Node) -> Option<String> {
        if node.tag() == kind { self.names.word(node) } else { None }
    }

    /// Likewise, but not of a top or a bottom entity. OBO tools would take that for a term that is missing.
    fn own(&self, kind: Tag, node: Node) -> Option<String> {
        if is_built_in(node, self.factory) { None } else { self.named(kind, node) }
    }

    fn subclass(&mut self, sub: Node, parent: Node) -> Option<(Node, Vec<Draft>)> {
        if is_built_in(parent, self.factory) {
            return None;
        }
        let (class, context) = match self.factory.open(sub) {
            (Tag::Class, _) => (sub, Vec::new()),
            (Tag::ObjectIntersectionOf, &[class, narrowing]) if class.tag() == Tag::Class => {
                (class, self.context(narrowing)?)
            }
            _ => return None,
        };
        self.stanza(class)?;
        let mut drafts = match self.factory.open(parent) {
            (Tag::Class, _) => vec![Draft::new("is_a", self.names.word(parent)?)],
            (Tag::ObjectIntersectionOf, operands) if self.style == Style::Release => match self.relationship(parent) {
                Some(draft) => vec![draft],
                None => operands.iter().map(|&operand| self.relationship(operand)).collect::<Option<_>>()?,
            },
            _ => vec![self.relationship(parent)?],
        };
        for draft in &mut drafts {
            draft.modifiers.extend_from_slice(&context);
        }
        Some((class, drafts))
    }

    /// The modifiers that narrow the class of a stanza.
    fn context(&self, narrowing: Node) -> Option<Vec<String>> {
        let (Tag::ObjectSomeValuesFrom, &[property, filler]) = self.factory.open(narrowing) else { return None };
        if property.tag() != Tag::ObjectProperty || filler.tag() != Tag::Class || self.is_class_level(property) {
            return None;
        }
        Some(vec![
            format!("gci_filler={}", quoted(&self.names.id(filler)?)),
            format!("gci_relation={}", quoted(&self.names.id(property)?)),
        ])
    }

    /// A release has no `relationship` for an absence or for a pun, which OBO tools would take for a plain link.
    fn relationship(&self, restriction: Node) -> Option<Draft> {
        let mut has_built_in = false;
        self.factory.for_each_leaf(restriction, &mut |leaf| has_built_in |= is_built_in(leaf, self.factory));
        let is_misleading = match self.factory.open(restriction) {
            (Tag::ObjectAllValuesFrom, &[_, filler]) => filler.tag() != Tag::Class,
            (tag, _) => tag == Tag::ObjectHasValue,
        };
        if has_built_in || is_misleading && self.style == Style::Release {
            return None;
        }
        self.restriction("relationship", restriction)
    }

    fn equivalence(&mut self, class: Node, other: Node) -> Option<Vec<Draft>> {
        if class.tag() != Tag::Class || class == other || is_built_in(other, self.factory) {
            return None;
        }
        self.stanza(class)?;
        let (connective, operands) = self.factory.open(other);
        if operands.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        let draft = |&operand: &Node| match (connective, operand.tag()) {
            (Tag::ObjectUnionOf, _) => Some(Draft::new("union_of", self.named(Tag::Class, operand)?)),
            (_, Tag::Class) => Some(Draft::new("intersection_of", self.names.word(operand)?)),
            _ => self.restriction("intersection_of", operand),
        };
        match connective {
            Tag::Class => Some(vec![Draft::new("equivalent_to", self.names.word(other)?)]),
            Tag::ObjectIntersectionOf | Tag::ObjectUnionOf => {
                let drafts = operands.iter().map(draft).collect::<Option<_>>()?;
                // The clauses of a second definition would merge with those of the first.
                if !self.defined.insert((class, connective)) {
                    return None;
                }
                Some(drafts)
            }
            _ => None,
        }
    }

    fn is_class_level(&self, property: Node) -> bool {
        property.term().is_some_and(|term| self.names.facts.is_set(term, "is_class_level"))
    }

    fn restriction(&self, tag: &'static str, restriction: Node) -> Option<Draft> {
        use Tag::*;
        let flag = |name: &str| format!("{name}=\"true\"");
        let (property, filler, modifiers) = match self.factory.open(restriction) {
            (ObjectSomeValuesFrom, &[property, filler]) if !self.is_class_level(property) => (property, filler, vec![]),
            (ObjectHasValue, &[property, pun]) if self.is_class_level(property) => {
                (property, Node::leaf(Class, pun.term()?), vec![])
            }
            (ObjectAllValuesFrom, &[property, filler]) => match self.factory.open(filler) {
                (ObjectComplementOf, &[filler]) => (property, filler, vec!["cardinality=\"0\"".to_owned()]),
                _ => (property, filler, vec![flag("all_only")]),
            },
            (ObjectExactCardinality | ObjectMinCardinality | ObjectMaxCardinality, &[_, property, filler]) => {
                (property, filler, vec![self.cardinality(restriction)?])
            }
            (ObjectIntersectionOf, &[first, second]) => match [first, second].map(|bound| self.factory.open(bound)) {
                [(ObjectMinCardinality, &[_, property, filler]), (ObjectMaxCardinality, &[most, same, likewise])]
                    if (same, likewise) == (property, filler) && most != Node::number(0) =>
                {
                    (property, filler, vec![self.cardinality(first)?, self.cardinality(second)?])
                }
                [(ObjectSomeValuesFrom, &[property, filler]), (ObjectAllValuesFrom, &[same, likewise])]
                    if (same, likewise) == (property, filler) =>
                {
                    (property, filler, vec![flag("all_some"), flag("all_only")])
                }
                _ => return None,
            },
            _ => return None,
        };
        let value = format!("{} {}", self.named(ObjectProperty, property)?, self.named(Class, filler)?);
        Some(Draft { tag, value, modifiers })
    }

    /// An upper bound of 0 is read as a universal restriction, which is equivalent but not the same.
    fn cardinality(&self, restriction: Node) -> Option<String> {
        let number = i32::try_from(self.factory.arguments(restriction)[0].as_number()?).ok()?;
        let name = match restriction.tag() {
            Tag::ObjectMinCardinality => "minCardinality",
            _ if number == 0 && self.style == Style::Exact => return None,
            Tag::ObjectMaxCardinality => "maxCardinality",
            _ => "cardinality",
        };
        Some(format!("{name}=\"{number}\""))
    }

    /// Takes from `annotations` the one that makes the chain an equivalence.
    fn chain(&self, chain: Node, parent: Node, annotations: &mut Vec<Node>) -> Option<Draft> {
        let &[first, second] = self.factory.arguments(chain) else { return None };
        let last = self.own(Tag::ObjectProperty, second)?;
        if first == parent {
            return Some(Draft::new("transitive_over", last));
        }
        let value = format!("{} {last}", self.own(Tag::ObjectProperty, first)?);
        let is_reversal = |&annotation: &Node| {
            let parts = self.factory.arguments(annotation);
            self.factory.iri_of(parts[0]) == Some(REVERSIBLE_CHAIN)
                && self.factory.text(parts[1]) == "\"true\""
                && parts[2] == Node::UNANNOTATED
        };
        let Some(position) = annotations.iter().position(is_reversal) else {
            return Some(Draft::new("holds_over_chain", value));
        };
        annotations.remove(position);
        Some(Draft::new("equivalent_to_chain", value))
    }

    fn property_clause(&mut self, tag: Tag, arguments: &[Node]) -> Option<Draft> {
        use Tag::*;
        let (name, kind, other) = match (tag, arguments) {
            (SubObjectPropertyOf, &[_, parent]) => ("is_a", ObjectProperty, parent),
            (InverseObjectProperties, &[_, other]) => ("inverse_of", ObjectProperty, other),
            (EquivalentObjectProperties, &[own, other]) if own != other => ("equivalent_to", ObjectProperty, other),
            (DisjointObjectProperties, &[own, other]) if own != other => ("disjoint_from", ObjectProperty, other),
            (ObjectPropertyDomain, &[_, class]) => ("domain", Class, class),
            (ObjectPropertyRange, &[_, class]) => ("range", Class, class),
            _ => {
                let (name, _) = CHARACTERISTICS.iter().find(|&&(_, axiom)| axiom == tag)?;
                return Some(Draft::new(name, "true".to_owned()));
            }
        };
        if other.tag() == Class {
            self.stanza(arguments[0])?;
        }
        Some(Draft::new(name, self.own(kind, other)?))
    }
}
