//! Choosing the format of an answer by the `Accept` header.

use axum::http::StatusCode;
use surnia::oxigraph::io::{JsonLdProfileSet, RdfFormat};
use surnia::oxigraph::sparql::results::QueryResultsFormat;

use crate::refusal::Refusal;

/// Media types with their formats. Of those that a client likes as well, the first is taken.
pub(crate) type Offers<T> = &'static [(&'static str, T)];

pub(crate) const ROWS: Offers<QueryResultsFormat> = &[
    ("application/sparql-results+json", QueryResultsFormat::Json),
    ("application/sparql-results+xml", QueryResultsFormat::Xml),
    ("text/csv", QueryResultsFormat::Csv),
    ("text/tab-separated-values", QueryResultsFormat::Tsv),
    ("application/json", QueryResultsFormat::Json),
    ("application/xml", QueryResultsFormat::Xml),
];

const JSON_LD: RdfFormat = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };

pub(crate) const TRIPLES: Offers<RdfFormat> = &[
    ("text/turtle", RdfFormat::Turtle),
    ("application/n-triples", RdfFormat::NTriples),
    ("application/rdf+xml", RdfFormat::RdfXml),
    ("application/ld+json", JSON_LD),
    ("application/n-quads", RdfFormat::NQuads),
    ("application/trig", RdfFormat::TriG),
    ("application/x-turtle", RdfFormat::Turtle),
    ("text/n3", RdfFormat::Turtle),
    ("text/plain", RdfFormat::NTriples),
    ("application/json", JSON_LD),
    ("application/xml", RdfFormat::RdfXml),
];

pub(crate) const QUADS: Offers<RdfFormat> = &[
    ("application/n-quads", RdfFormat::NQuads),
    ("application/trig", RdfFormat::TriG),
    ("application/ld+json", JSON_LD),
];

/// The offer that a client likes best, with its `Content-Type`.
pub(crate) fn choose<T: Copy>(accept: Option<&str>, offers: Offers<T>) -> Result<(String, T), Refusal> {
    let accept = accept.filter(|accept| !accept.trim().is_empty()).unwrap_or("*/*").to_ascii_lowercase();
    let rated = offers.iter().rev().filter_map(|offer| Some((rating(&accept, offer.0)?, offer)));
    let Some((_, &(name, format))) = rated.filter(|(rating, _)| rating.0 > 0).max_by_key(|(rating, _)| *rating) else {
        let names = Vec::from_iter(offers.iter().map(|offer| offer.0)).join(", ");
        return Err(Refusal::new(StatusCode::NOT_ACCEPTABLE, format_args!("this answer can be had as {names}")));
    };
    Ok((if name.starts_with("text/") { format!("{name}; charset=utf-8") } else { name.to_owned() }, format))
}

/// The weight in thousandths that the most specific range gives to a media type, and how specific that is.
fn rating(accept: &str, name: &str) -> Option<(u32, u8)> {
    let rate = |range: &str| {
        let mut parts = range.split(';').map(str::trim);
        let specificity = match parts.next()? {
            range if range == name => 2,
            "*/*" | "*" => 0,
            range if range.ends_with("/*") && name.starts_with(&range[..range.len() - 1]) => 1,
            _ => return None,
        };
        let weight = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.);
        Some(((weight.min(1.) * 1000.) as u32, specificity))
    };
    accept.split(',').filter_map(rate).max_by_key(|&(_, specificity)| specificity)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_weight_wins_and_the_closest_range_gives_it() {
        let chosen = |accept| choose(Some(accept), ROWS).ok().map(|(_, format)| format);
        assert_eq!(chosen(""), Some(QueryResultsFormat::Json));
        assert_eq!(chosen("text/*"), Some(QueryResultsFormat::Csv));
        assert_eq!(chosen("*/*, TEXT/CSV"), Some(QueryResultsFormat::Csv));
        assert_eq!(chosen("text/csv;q=0, text/*;q=0.5, */*;q=.2"), Some(QueryResultsFormat::Tsv));
        assert_eq!(chosen("text/html, application/xml;q=0.9, */*;q=0.8"), Some(QueryResultsFormat::Xml));
        assert_eq!(chosen("image/png, text/csv;q=0"), None);
    }
}
