//! Reading the RDF and OWL documents in the body of a request.

use axum::body::{Body, Bytes};
use axum::http::{StatusCode, header};
use surnia::{Document, Encoding, Reasoner, Snapshot, Syntax};

use crate::negotiate::TRIPLES;
use crate::refusal::Refusal;
use crate::request::Call;

/// A request's body, or one of its parts.
pub(crate) struct Upload {
    pub name: String,
    pub bytes: Bytes,
    /// Without one, the content tells.
    pub syntax: Option<Syntax>,
    /// It holds unless the content states its own.
    pub encoding: Encoding,
}

impl Upload {
    pub fn parse(self, base: &str, snapshot: &Snapshot) -> Result<Document, Refusal> {
        let mut reader = Reasoner::new().encoding(self.encoding).base(base);
        if let Some(syntax) = self.syntax {
            reader = reader.syntax(syntax);
        }
        Ok(reader.read_document(&self.name, self.bytes, snapshot)?)
    }

    /// Whether its media type rules out named graphs.
    pub fn has_only_triples(&self) -> bool {
        self.syntax.is_some_and(|syntax| syntax != Syntax::JsonLd && !syntax.has_graphs())
    }
}

/// The body, or each part of a form.
pub(crate) async fn of_body(call: &mut Call) -> Result<Vec<Upload>, Refusal> {
    let media_type = call.media_type();
    let bytes = call.body().await?;
    if media_type != "multipart/form-data" {
        let syntax = if media_type.is_empty() { None } else { Some(syntax(&media_type)?) };
        return Ok(vec![Upload {
            name: "the body".to_owned(),
            syntax,
            encoding: charset(call.header(header::CONTENT_TYPE).unwrap_or_default())?,
            bytes,
        }]);
    }
    let broken = |error| Refusal::bad(format_args!("the form cannot be read: {error}"));
    let boundary = multer::parse_boundary(call.header(header::CONTENT_TYPE).unwrap_or_default()).map_err(broken)?;
    let mut form = multer::Multipart::new(Body::from(bytes).into_data_stream(), boundary);
    let mut parts = Vec::new();
    while let Some(part) = form.next_field().await.map_err(broken)? {
        let name = format!("part {} of the form", parts.len() + 1);
        // Browsers and curl give a file that they do not know as `application/octet-stream` or `text/plain`.
        let syntax = match part.content_type().map(|media_type| media_type.essence_str()) {
            None | Some("text/plain") => None,
            Some(media_type) => syntax(media_type).ok(),
        };
        let encoding = charset(part.content_type().map_or("", AsRef::as_ref))?;
        parts.push(Upload { name, syntax, encoding, bytes: part.bytes().await.map_err(broken)? });
    }
    Ok(parts)
}

/// The encoding that a `Content-Type` names, else UTF-8.
fn charset(content_type: &str) -> Result<Encoding, Refusal> {
    let mut parameters = content_type.split(';').filter_map(|parameter| parameter.split_once('='));
    let Some((_, label)) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset")) else {
        return Ok(Encoding::default());
    };
    Encoding::from_label(label.trim().trim_matches('"'))
        .ok_or_else(|| Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, format_args!("the charset {label} is unknown")))
}

fn syntax(media_type: &str) -> Result<Syntax, Refusal> {
    let of_rdf = TRIPLES.iter().find(|offer| offer.0 == media_type).map(|offer| offer.1.file_extension());
    let name = of_rdf.or(match media_type {
        "text/owl-functional" => Some("ofn"),
        "application/owl+xml" => Some("owx"),
        "text/owl-manchester" => Some("omn"),
        "text/obo" => Some("obo"),
        _ => None,
    });
    name.and_then(Syntax::from_name).ok_or_else(|| {
        let text = "the Content-Type must be that of an RDF or OWL syntax, such as text/turtle";
        Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, text)
    })
}
