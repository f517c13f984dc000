//! Reads literals and data ranges.
//!
//! A datatype that is neither known nor defined is a set about which nothing is known, and each of its literals is some
//! member of it. What follows from that follows whatever the datatype means.

use surnia_datatypes::ranges::{Unsupported, ValueSet};
use surnia_owl::task::{datum, value_set};
use surnia_owl::{Node, Tag};
use surnia_tables::text;

use super::Builder;
use super::nnf::{FALSE, Id, TRUE};
use crate::concept::Concept;
use crate::program::Kind;

/// How deep data ranges may nest, through the definitions of datatypes.
const DEPTH: usize = 512;

impl Builder<'_> {
    /// A data range, or a literal taken as one.
    pub fn data_range(&mut self, node: Node) -> Id {
        if let Some(&id) = self.read.get(&node) {
            return id;
        }
        if self.defining.contains(&node) || self.defining.len() > DEPTH {
            self.gap("the definition of a datatype is circular or too deep");
            let unknown = self.fresh();
            return self.expressions.literal(unknown);
        }
        self.defining.push(node);
        let id = if node.tag() == Tag::Literal { self.literal(node) } else { self.range(node) };
        self.defining.pop();
        self.read.insert(node, id);
        id
    }

    fn literal(&mut self, node: Node) -> Id {
        let atom = match datum(node, self.factory) {
            Ok(value) => self.data.get(&value).copied().unwrap_or_else(|| {
                let atom = self.values(ValueSet::of(&value));
                self.data.insert(value, atom);
                self.literals.push((atom, node));
                atom
            }),
            Err(Unsupported::UnknownDatatype) => {
                let literal = text::literal(self.factory.text(node));
                let atom = self.fresh();
                let datatype = self.unknown_datatype(literal.map_or("", |parts| parts.datatype));
                self.kinds[atom.number()] = Kind::UnknownLiteral;
                self.imply(atom, datatype);
                self.literals.push((atom, node));
                atom
            }
            Err(_) => {
                self.gap("a literal is too large to compare");
                self.fresh()
            }
        };
        self.expressions.literal(atom)
    }

    fn range(&mut self, node: Node) -> Id {
        let failure = match value_set(node, self.factory) {
            Ok(set) if set.is_empty() == Some(true) => return FALSE,
            Ok(set) if set.not().is_empty() == Some(true) => return TRUE,
            Ok(_) if node.tag() == Tag::DataOneOf && self.factory.arguments(node).len() == 1 => {
                return self.data_range(self.factory.arguments(node)[0]);
            }
            Ok(set) => {
                if node.tag() == Tag::DataOneOf {
                    for &value in self.factory.arguments(node) {
                        self.data_range(value);
                    }
                }
                let atom = self.values(set);
                return self.expressions.literal(atom);
            }
            Err(failure) => failure,
        };
        let (tag, parts) = self.factory.open(node);
        match tag {
            Tag::DataIntersectionOf | Tag::DataUnionOf | Tag::DataOneOf => {
                let parts: Vec<Id> = parts.iter().map(|&part| self.data_range(part)).collect();
                if tag == Tag::DataIntersectionOf { self.expressions.and(parts) } else { self.expressions.or(parts) }
            }
            Tag::DataComplementOf => {
                let inner = self.data_range(parts[0]);
                self.expressions.not(inner)
            }
            Tag::DatatypeRestriction => {
                if failure != Unsupported::UnknownDatatype || self.definitions.contains_key(&parts[0]) {
                    self.gap("a facet cannot be evaluated");
                }
                let part = self.fresh();
                let whole = self.data_range(parts[0]);
                let part = self.expressions.literal(part);
                self.expressions.and([part, whole])
            }
            _ => match self.definitions.get(&node) {
                Some(&definition) => self.data_range(definition),
                None => {
                    let atom = self.unknown_datatype(self.factory.iri_of(node).unwrap_or_default());
                    self.expressions.literal(atom)
                }
            },
        }
    }

    pub fn values(&mut self, set: ValueSet) -> Concept {
        self.values.push(set);
        self.atom(Kind::Values(self.values.len() as u32 - 1))
    }

    pub fn unknown_datatype(&mut self, datatype: &str) -> Concept {
        self.unknown_datatypes.get(datatype).copied().unwrap_or_else(|| {
            let atom = self.fresh();
            self.unknown_datatypes.insert(datatype.to_owned(), atom);
            atom
        })
    }

    /// A definition other than the one that the datatype is replaced by must say the same.
    pub fn define(&mut self, datatype: Node, range: Node) {
        if self.definitions.get(&datatype) == Some(&range) && value_set(datatype, self.factory).is_err() {
            self.data_range(datatype);
            return;
        }
        let first = self.data_range(datatype);
        let second = self.data_range(range);
        if first != second {
            self.gap("a datatype has more than one definition");
        }
    }
}
