//! The spelling that a literal has after a stay in oxigraph, which keeps numbers, booleans and dates by value.

use oxigraph::model::{Term, TermRef};
use spareval::ExpressionTerm;
use surnia_datatypes::read;
use surnia_tables::text;

/// The term that oxigraph gives back for a term.
pub(crate) fn stored_term(term: Term) -> Term {
    ExpressionTerm::from(term).into()
}

/// The text that oxigraph gives back for a term's text, if that differs.
pub(crate) fn stored(literal: &str) -> Option<String> {
    if !text::is_typed_literal(literal) {
        return None;
    }
    let stored = text::of(&stored_term(text::term(literal)));
    if stored == literal { None } else { Some(stored) }
}

/// As a store spells a literal. An ill-typed one keeps its spelling, so that the rules see what is wrong with it.
pub fn respell(literal: &str) -> Option<String> {
    let stored = stored(literal)?;
    let parts = text::literal(literal)?;
    if read(&parts.lexical, parts.datatype, parts.language).is_ill_typed() { None } else { Some(stored) }
}

/// The text of a term in a dataset that mirrors a store.
pub(crate) fn mirrored(term: TermRef<'_>) -> String {
    let text = text::of(term);
    respell(&text).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use oxigraph::model::{GraphName, Literal, NamedNode, Quad};
    use oxigraph::store::Store;

    use super::*;

    #[test]
    fn the_spelling_is_the_one_that_oxigraph_gives_back() {
        let lexicals = "07|+7|7.50|-0|1|1e3|INF|true|x|99999999999999999999|0.0000000000000000001|2020|2020-01|--01|\
            ---02|--01-02|2020-01-02+00:00|24:00:00|2020-01-02T24:00:00+00:00|2020-01-02T03:04:05.10Z|P13M|PT90S";
        let datatypes = "int nonNegativeInteger integer decimal float double boolean token dateTime dateTimeStamp \
            date time gYear gYearMonth gMonth gDay gMonthDay duration yearMonthDuration dayTimeDuration hexBinary";
        for (lexical, datatype) in lexicals.split('|').flat_map(|l| datatypes.split(' ').map(move |d| (l, d))) {
            let datatype = NamedNode::new(format!("http://www.w3.org/2001/XMLSchema#{datatype}")).unwrap();
            let literal = Literal::new_typed_literal(lexical, datatype.clone());
            let store = Store::new().unwrap();
            let written = text::of(&literal);
            store.insert(&Quad::new(datatype.clone(), datatype, literal, GraphName::DefaultGraph)).unwrap();
            let back = text::of(&store.iter().next().unwrap().unwrap().object);
            assert_eq!(stored(&written).unwrap_or(written), back);
        }
    }
}
