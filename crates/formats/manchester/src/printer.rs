//! The text of expressions and of the items of a clause, for documents and for lines.
//!
//! Every compound operand is put in parentheses. That is easier to read, and the OWL API needs it for data ranges,
//! where it takes `and` and `or` with other precedences than the W3C note.

use surnia_owl::{Category, Factory, Node, Prefixes, Tag};
use surnia_tables::text;

use crate::Names;
use crate::clause::{Clause, starts_with_name};
use crate::keyword::{CHARACTERISTICS, FACETS, Keyword, RESTRICTIONS};
use crate::kinds::{SWRLB, VARIABLES, XSD};
use crate::lexer::{Layout, push_quoted};
use crate::literal::bare;
use crate::names::{is_plain_word, local_name};

pub(crate) struct Printer<'a> {
    pub factory: &'a Factory,
    pub prefixes: &'a Prefixes,
    /// The names for a line. A document has none.
    pub names: Option<&'a Names>,
}

impl Printer<'_> {
    /// Appends what follows the keyword of a clause and its annotations.
    pub fn push_items(&self, out: &mut String, clause: &Clause) {
        match (clause.keyword, &clause.items[..]) {
            (Keyword::Characteristics, _) => {
                out.extend(CHARACTERISTICS.iter().find(|row| row.1 == clause.tag).map(|row| row.0));
            }
            (Keyword::Facts | Keyword::Annotations, items) => {
                if matches!(clause.tag, Tag::NegativeObjectPropertyAssertion | Tag::NegativeDataPropertyAssertion) {
                    out.push_str("not ");
                }
                self.push_all(out, items, " ");
            }
            (Keyword::Rule, items) => self.push_all(out, items, " -> "),
            (_, &[item]) if clause.is_inverted => self.push_inverse(out, item),
            (_, items) => self.push_all(out, items, ", "),
        }
    }

    /// Appends the subject of a frame, so that it [starts with a name](starts_with_name).
    pub fn push_subject(&self, out: &mut String, subject: Node) {
        match self.factory.open(subject) {
            _ if !starts_with_name(subject, self.factory) => {
                out.push_str("owl:Thing and ");
                self.push_operand(out, subject);
            }
            (tag @ (Tag::ObjectIntersectionOf | Tag::ObjectUnionOf), [first, others @ ..]) => {
                self.push_node(out, *first);
                for &operand in others {
                    out.push_str(if tag == Tag::ObjectUnionOf { " or " } else { " and " });
                    self.push_operand(out, operand);
                }
            }
            _ => self.push_node(out, subject),
        }
    }

    /// Appends `Annotations:`, each annotation and a space, if there are any.
    pub fn push_annotations(&self, out: &mut String, annotations: Node) {
        if annotations != Node::UNANNOTATED {
            out.push_str("Annotations: ");
            self.push_node(out, annotations);
            out.push(' ');
        }
    }

    /// Appends anything but an axiom.
    pub fn push_node(&self, out: &mut String, node: Node) {
        use Tag::*;
        match self.factory.open(node) {
            (tag, _) if tag.is_leaf() => self.push_leaf(out, node),
            (ObjectInverseOf, &[property]) => self.push_inverse(out, property),
            (ObjectPropertyChain, links) => self.push_all(out, links, " o "),
            (tag @ (ObjectIntersectionOf | DataIntersectionOf | ObjectUnionOf | DataUnionOf), operands) => {
                let word = if matches!(tag, ObjectUnionOf | DataUnionOf) { " or " } else { " and " };
                push_each(out, operands, word, |out, operand| self.push_operand(out, operand));
            }
            (ObjectComplementOf | DataComplementOf, &[operand]) => {
                out.push_str("not ");
                self.push_operand(out, operand);
            }
            (ObjectOneOf | DataOneOf, members) => self.push_enclosed(out, '{', members, '}'),
            (DatatypeRestriction, [datatype, facets @ ..]) => {
                self.push_leaf(out, *datatype);
                out.push('[');
                push_each(out, facets, ", ", |out, facet| self.push_facet(out, facet, Some(*datatype)));
                out.push(']');
            }
            (FacetRestriction, _) => self.push_facet(out, node, None),
            (Annotation, [parts @ .., annotations]) => {
                self.push_annotations(out, *annotations);
                self.push_all(out, parts, " ");
            }
            (Annotations | Body | Head, members) => self.push_all(out, members, ", "),
            (tag, arguments) if tag.category() == Category::Atom => {
                self.push_atom(out, tag, arguments);
            }
            (tag, arguments) => self.push_restriction(out, tag, arguments),
        }
    }

    fn push_restriction(&self, out: &mut String, tag: Tag, arguments: &[Node]) {
        let (number, arguments) = arguments.split_at(usize::from(arguments[0].tag() == Tag::Number));
        self.push_node(out, arguments[0]);
        out.push(' ');
        out.extend(RESTRICTIONS.iter().find(|(_, tags)| tags.contains(&tag)).map(|&(word, _)| word));
        for &operand in number.iter().chain(&arguments[1..]) {
            out.push(' ');
            self.push_operand(out, operand);
        }
    }

    fn push_atom(&self, out: &mut String, tag: Tag, arguments: &[Node]) {
        let mut rest = &arguments[1..];
        match (tag, self.factory.open(arguments[0])) {
            (Tag::SameIndividualAtom | Tag::DifferentIndividualsAtom, _) => {
                out.push_str(if tag == Tag::SameIndividualAtom { "SameAs" } else { "DifferentFrom" });
                rest = arguments;
            }
            (Tag::BuiltInAtom, _) => {
                let iri = self.factory.iri_of(arguments[0]).unwrap_or_default();
                let is_free = self.names.is_some_and(|names| names.has_usual_swrlb());
                let local = iri.strip_prefix(SWRLB).filter(|local| is_free && local.chars().all(char::is_alphabetic));
                out.extend(local.map_or(["<", iri, ">"], |local| ["swrlb", ":", local]));
            }
            // The OWL API reads no inverse in an atom.
            (_, (Tag::ObjectInverseOf, &[property])) if self.names.is_none() => {
                return self.push_atom(out, tag, &[property, arguments[2], arguments[1]]);
            }
            (_, (Tag::ObjectOneOf, _)) => self.push_enclosed(out, '(', &arguments[..1], ')'),
            (Tag::ObjectPropertyAtom, _) => self.push_node(out, arguments[0]),
            _ => self.push_operand(out, arguments[0]),
        }
        self.push_enclosed(out, '(', rest, ')');
    }

    fn push_inverse(&self, out: &mut String, property: Node) {
        match self.factory.open(property) {
            (Tag::ObjectInverseOf, &[named]) => self.push_leaf(out, named),
            (Tag::ObjectPropertyChain, links) => {
                push_each(out, links.iter().rev(), " o ", |out, link| self.push_inverse(out, link));
            }
            _ => {
                out.push_str("inverse ");
                self.push_enclosed(out, '(', &[property], ')');
            }
        }
    }

    fn push_facet(&self, out: &mut String, restriction: Node, datatype: Option<Node>) {
        let &[facet, value] = self.factory.arguments(restriction) else { return };
        let word = FACETS.iter().find(|(_, iri)| self.factory.iri_of(facet) == Some(iri)).map(|&(word, _)| word);
        out.push_str(word.unwrap_or(self.factory.text(facet)));
        out.push(' ');
        // The OWL API gives every bare value the datatype that is restricted, even a length.
        let is_bound = word.is_some_and(|word| word.starts_with(['<', '>']));
        let restricted = match datatype {
            Some(datatype) if is_bound => self.factory.iri_of(datatype),
            _ => None,
        };
        if self.names.is_some() {
            self.push_literal(out, value, restricted);
        } else {
            self.push_quoted_literal(out, value);
        }
    }

    fn push_operand(&self, out: &mut String, node: Node) {
        if node.tag().is_leaf() || matches!(node.tag(), Tag::ObjectOneOf | Tag::DataOneOf | Tag::DatatypeRestriction) {
            self.push_node(out, node);
        } else {
            self.push_enclosed(out, '(', &[node], ')');
        }
    }

    fn push_enclosed(&self, out: &mut String, open: char, nodes: &[Node], close: char) {
        out.push(open);
        self.push_all(out, nodes, ", ");
        out.push(close);
    }

    fn push_all(&self, out: &mut String, nodes: &[Node], separator: &str) {
        push_each(out, nodes, separator, |out, node| self.push_node(out, node));
    }

    fn push_leaf(&self, out: &mut String, leaf: Node) {
        match (leaf.tag(), self.names) {
            (Tag::Number, _) => out.push_str(&leaf.as_number().unwrap_or_default().to_string()),
            (Tag::Literal, _) => self.push_literal(out, leaf, None),
            (Tag::Variable, _) => out.extend(["?", self.short_variable(leaf).unwrap_or(self.factory.text(leaf))]),
            // The OWL API takes a prefixed name for a bare IRI only if it is that of certain entities.
            (Tag::AnonymousIndividual, _) | (Tag::Iri, None) => out.push_str(self.factory.text(leaf)),
            (_, Some(names)) => names.push_name(out, leaf, self.factory),
            (_, None) => self.push_iri(out, self.factory.iri_of(leaf).unwrap_or_default()),
        }
    }

    /// Versions of the OWL API differ in the namespace that they give a short variable, so a document has none.
    fn short_variable(&self, variable: Node) -> Option<&str> {
        let names = self.names?;
        let term = variable.term()?;
        let local = local_name(term, self.factory);
        let is_usual = self.factory.iri_of(variable)?.strip_prefix(VARIABLES) == Some(local);
        (is_plain_word(local) && names.variable(local).map_or(is_usual, |known| known == term)).then_some(local)
    }

    fn push_iri(&self, out: &mut String, iri: &str) {
        out.extend(self.prefixes.shorten(iri).map_or(["<", iri, ">"], |(prefix, local)| [prefix, ":", local]));
    }

    /// Appends a literal, without quotes if it reads back as the same.
    fn push_literal(&self, out: &mut String, literal: Node, restricted: Option<&str>) {
        let Some(parts) = text::literal(self.factory.text(literal)) else { return };
        let lexical = &*parts.lexical;
        let datatype = parts.datatype.strip_prefix(XSD).unwrap_or_default();
        // The OWL API reads a bare integer as a Java `int`, and any larger one as a decimal.
        let is_portable =
            datatype != "integer" || lexical.parse::<i32>().is_ok_and(|value| value.to_string() == lexical);
        if bare(lexical, restricted) == Some((lexical, datatype))
            && (self.names.is_some() || is_portable && datatype != "double")
        {
            return out.push_str(lexical);
        }
        self.push_quoted_literal(out, literal);
    }

    fn push_quoted_literal(&self, out: &mut String, literal: Node) {
        let Some(parts) = text::literal(self.factory.text(literal)) else { return };
        push_quoted(out, &parts.lexical, '"', Layout::of(self.names));
        if let Some(language) = parts.language {
            out.extend(["@", language]);
        } else if text::is_typed_literal(self.factory.text(literal)) {
            out.push_str("^^");
            self.push_iri(out, parts.datatype);
        }
    }
}

fn push_each<'n>(
    out: &mut String,
    nodes: impl IntoIterator<Item = &'n Node>,
    separator: &str,
    push: impl Fn(&mut String, Node),
) {
    for (position, &node) in nodes.into_iter().enumerate() {
        out.push_str(if position > 0 { separator } else { "" });
        push(out, node);
    }
}
