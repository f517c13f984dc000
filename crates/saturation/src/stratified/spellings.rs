//! The literals that have one value.

use hashbrown::HashMap;
use roaring::RoaringBitmap;
use surnia_datatypes::ranges::Datum;
use surnia_datatypes::{Reading, read};
use surnia_tables::{Dictionary, Partition, TermId, text};

#[derive(Clone, Default)]
pub(crate) struct Spellings {
    pub same: Partition,
    first: HashMap<Datum, TermId>,
    seen: RoaringBitmap,
}

impl Spellings {
    /// Each typed literal must be shown here before it is compared. Two other terms are equal only if they are one.
    pub fn note(&mut self, term: TermId, dictionary: &mut Dictionary) {
        let written = dictionary.text(term);
        if !text::is_typed_literal(written) || !self.seen.insert(term.0) {
            return;
        }
        let Some(parts) = text::literal(written) else { return };
        let first = match as_plain_text(&parts.lexical, parts.datatype) {
            Some(plain) => dictionary.intern(&plain),
            None => match Datum::read(&parts.lexical, parts.datatype, None) {
                Ok(value) => *self.first.entry(value).or_insert(term),
                Err(_) => return,
            },
        };
        self.same.join(first, term);
    }
}

/// The literal without a datatype that has the same value, if there is one.
pub(crate) fn as_plain_text(lexical: &str, datatype: &str) -> Option<oxrdf::Literal> {
    let Reading::Value(value) = read(lexical, datatype, None) else { return None };
    Some(match value.as_text()? {
        (text, Some(language)) => oxrdf::Literal::new_language_tagged_literal_unchecked(text, language),
        (text, None) => oxrdf::Literal::new_simple_literal(text),
    })
}
