//! The clauses for logical axioms.

use surnia_owl::{Node, Tag};

use super::Writer;
use super::names::quoted;
use crate::vocabulary::CHARACTERISTICS;

/// A tag, its value, and the qualifiers that are part of its meaning.
type Clause = (&'static str, String, Vec<String>);

impl Writer<'_> {
    /// Writes an axiom as clauses, if it has them.
    pub(super) fn logical(&mut self, tag: Tag, arguments: &[Node], annotations: &[Node]) -> Option<()> {
        let mut arguments = arguments.to_vec();
        let is_symmetric = tag.signature().fixed.is_empty() || tag == Tag::InverseObjectProperties;
        if self.names.is_release && is_symmetric && arguments.iter().all(|it| it.tag().is_leaf()) {
            arguments.sort_by_key(|&entity| self.factory.iri_of(entity));
        }
        let arguments = &arguments[..];
        let (owner, clauses) = self.class_clauses(tag, arguments).or_else(|| self.property_clause(tag, arguments))?;
        self.names.has_stanza(owner).then_some(())?;
        let mut lines = Vec::new();
        for (tag, value, modifiers) in clauses {
            lines.push((tag, value + &self.qualifiers(modifiers, annotations)?));
        }
        if let (Tag::EquivalentClasses, &[_, definition]) = (tag, arguments) {
            (definition.tag() == Tag::Class || self.defined.insert((owner, definition.tag()))).then_some(())?;
        }
        self.use_tags(annotations);
        self.stanza(owner).extend(lines);
        Some(())
    }

    fn named(&self, kind: Tag, node: Node) -> Option<String> {
        let is_metadata =
            || node.term().and_then(|term| self.names.owner(term)).map(Node::tag) == Some(Tag::AnnotationProperty);
        self.names.word(node).filter(|_| node.tag() == kind && (kind == Tag::Class || !is_metadata()))
    }

    fn class_clauses(&self, tag: Tag, arguments: &[Node]) -> Option<(Node, Vec<Clause>)> {
        let &[mut class, other] = arguments else { return None };
        let mut context = Vec::new();
        if let (Tag::SubClassOf, (Tag::ObjectIntersectionOf, &[named, narrowing])) = (tag, self.factory.open(class)) {
            let (relation, filler, modifiers) = self.restriction(narrowing)?;
            (modifiers.is_empty() && !relation.contains('\\') && !filler.contains('\\')).then_some(())?;
            context = vec![format!("gci_filler={}", quoted(&filler)), format!("gci_relation={}", quoted(&relation))];
            class = named;
        }
        let operand = |named_tag, related_tag, operand: Node| match operand.tag() {
            Tag::Class => Some((named_tag, self.names.word(operand)?, context.clone())),
            _ => {
                let (relation, filler, modifiers) = self.restriction(operand)?;
                Some((related_tag, format!("{relation} {filler}"), [modifiers, context.clone()].concat()))
            }
        };
        let is_set = |operands: &[Node]| operands.windows(2).all(|pair| pair[0] != pair[1]);
        let clauses: Option<_> = match (tag, self.factory.open(other)) {
            (Tag::SubClassOf, _) => Some(vec![operand("is_a", "relationship", other)?]),
            _ if class == other => None,
            (Tag::DisjointClasses, (Tag::Class, _)) => Some(vec![operand("disjoint_from", "", other)?]),
            (Tag::EquivalentClasses, (Tag::Class, _)) => Some(vec![operand("equivalent_to", "", other)?]),
            (Tag::EquivalentClasses, (Tag::ObjectIntersectionOf, all)) if is_set(all) => {
                all.iter().map(|&each| operand("intersection_of", "intersection_of", each)).collect()
            }
            (Tag::EquivalentClasses, (Tag::ObjectUnionOf, all)) if is_set(all) => {
                all.iter().map(|&each| Some(("union_of", self.named(Tag::Class, each)?, Vec::new()))).collect()
            }
            _ => None,
        };
        Some((class, clauses?)).filter(|_| class.tag() == Tag::Class)
    }

    /// The relation, the filler and the qualifiers of a restriction.
    fn restriction(&self, restriction: Node) -> Option<(String, String, Vec<String>)> {
        use Tag::*;
        let is_class_level =
            |property| self.names.has_stanza(property) && self.names.is_set(property, "is_class_level");
        let count =
            |name, number: Node| Some(format!("{name}=\"{}\"", number.as_number().filter(|&n| n > 0 && n < 1 << 31)?));
        let (property, filler, modifier) = match self.factory.open(restriction) {
            (ObjectSomeValuesFrom, &[property, filler]) if !is_class_level(property) => (property, filler, None),
            (ObjectHasValue, &[property, pun]) if is_class_level(property) => {
                (property, Node::leaf(Class, pun.term()?), None)
            }
            (ObjectAllValuesFrom, &[property, filler]) => match self.factory.open(filler) {
                (ObjectComplementOf, &[filler]) => (property, filler, Some("cardinality=\"0\"".to_owned())),
                _ => (property, filler, Some("all_only=\"true\"".to_owned())),
            },
            (ObjectExactCardinality, &[n, property, filler]) => (property, filler, Some(count("cardinality", n)?)),
            (ObjectMinCardinality, &[n, property, filler]) => (property, filler, Some(count("minCardinality", n)?)),
            (ObjectMaxCardinality, &[n, property, filler]) => (property, filler, Some(count("maxCardinality", n)?)),
            (ObjectIntersectionOf, &[least, most]) => match [least, most].map(|bound| self.factory.open(bound)) {
                [(ObjectMinCardinality, &[m, property, filler]), (ObjectMaxCardinality, &[n, same, likewise])]
                    if (same, likewise) == (property, filler) =>
                {
                    (property, filler, Some([count("minCardinality", m)?, count("maxCardinality", n)?].join(", ")))
                }
                _ => return None,
            },
            _ => return None,
        };
        Some((self.named(ObjectProperty, property)?, self.named(Class, filler)?, Vec::from_iter(modifier)))
    }

    fn property_clause(&self, tag: Tag, arguments: &[Node]) -> Option<(Node, Vec<Clause>)> {
        use Tag::*;
        let relation = |property| self.named(ObjectProperty, property);
        let (owner, name, value) = match (tag, arguments) {
            (SubObjectPropertyOf, &[sub, parent]) => match self.factory.open(sub) {
                (ObjectPropertyChain, &[first, second]) if first == parent => {
                    (parent, "transitive_over", relation(second)?)
                }
                (ObjectPropertyChain, &[first, second]) => {
                    (parent, "holds_over_chain", format!("{} {}", relation(first)?, relation(second)?))
                }
                _ => (sub, "is_a", relation(parent)?),
            },
            (InverseObjectProperties, &[own, other]) => (own, "inverse_of", relation(other)?),
            (EquivalentObjectProperties, &[own, other]) if own != other => (own, "equivalent_to", relation(other)?),
            (DisjointObjectProperties, &[own, other]) if own != other => (own, "disjoint_from", relation(other)?),
            (ObjectPropertyDomain, &[own, class]) => (own, "domain", self.named(Class, class)?),
            (ObjectPropertyRange, &[own, class]) => (own, "range", self.named(Class, class)?),
            (_, &[own]) => (own, CHARACTERISTICS.iter().find(|&&(_, axiom)| axiom == tag)?.0, "true".to_owned()),
            _ => return None,
        };
        Some((owner, vec![(name, value, Vec::new())]))
    }
}
