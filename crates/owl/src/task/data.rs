//! The values of literals and of data ranges.

use std::collections::BTreeSet;

use crate::{Factory, Node, Tag};
use oxrdf::{LiteralRef, NamedNodeRef};
use surnia_datatypes::ranges::{Datum, Unsupported, ValueSet};
use surnia_tables::{Dictionary, TermId, Triple, text};

use crate::task::{Answer, Open};

/// The value of a literal.
pub fn datum(literal: Node, factory: &Factory) -> Result<Datum, Unsupported> {
    let parts = text::literal(factory.text(literal)).expect("a node for a literal has the text of one");
    Datum::read(&parts.lexical, parts.datatype, parts.language)
}

/// The values of a data range, or of a literal taken as one. Datatypes that axioms define are unknown here.
pub fn value_set(range: Node, factory: &Factory) -> Result<ValueSet, Unsupported> {
    let iri = |node| factory.iri_of(node).unwrap_or_default();
    let (tag, parts) = factory.open(range);
    let mut sets = parts.iter().map(|&part| value_set(part, factory));
    match tag {
        Tag::Literal => Ok(ValueSet::of(&datum(range, factory)?)),
        Tag::DataOneOf => {
            Ok(ValueSet::of_all(&parts.iter().map(|&part| datum(part, factory)).collect::<Result<Vec<_>, _>>()?))
        }
        Tag::DataIntersectionOf => sets.try_fold(ValueSet::all(), |all, set| Ok(all.and(&set?))),
        Tag::DataUnionOf => sets.try_fold(ValueSet::empty(), |all, set| Ok(all.or(&set?))),
        Tag::DataComplementOf => Ok(value_set(parts[0], factory)?.not()),
        Tag::DatatypeRestriction => {
            let facets = parts[1..].iter().map(|&facet| factory.arguments(facet));
            let facets = facets.map(|facet| Ok((iri(facet[0]), datum(facet[1], factory)?)));
            ValueSet::restricted(iri(parts[0]), &facets.collect::<Result<Vec<_>, Unsupported>>()?)
        }
        _ => ValueSet::datatype(iri(range)),
    }
}

impl Answer {
    /// Adds a literal for each new value that the answer has to the dictionary of the task, and puts its term for the provisional id.
    pub fn intern_new_values(&mut self, dictionary: &mut Dictionary) {
        if self.new_values.is_empty() {
            return;
        }
        let texts: Vec<String> = self.new_values.drain(..).map(|value| literal_text(&value)).collect();
        let first = dictionary.len();
        let text_of = |object: TermId| object.index().checked_sub(first).map(|number| texts[number].as_str());
        let open = self.open.iter().filter_map(|open| if let Open::Link(triple) = open { Some(*triple) } else { None });
        // Sorted, because threads met the values in any order.
        let used: BTreeSet<&str> = self.relations.triples().chain(open).filter_map(|it| text_of(it[2])).collect();
        for text in used {
            dictionary.intern_text(text);
        }
        let spelled = |[subject, property, object]: Triple| {
            [subject, property, text_of(object).and_then(|text| dictionary.find(text)).unwrap_or(object)]
        };
        self.relations = self.relations.triples().map(spelled).collect();
        for open in &mut self.open {
            if let Open::Link(triple) = open {
                *triple = spelled(*triple);
            }
        }
    }
}

fn literal_text(value: &Datum) -> String {
    let (lexical, datatype, language) = value.to_literal();
    text::of(match &language {
        Some(tag) => LiteralRef::new_language_tagged_literal_unchecked(&lexical, tag),
        None => LiteralRef::new_typed_literal(&lexical, NamedNodeRef::new_unchecked(datatype)),
    })
}
