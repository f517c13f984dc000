//! Reading the RDF and OWL documents that come over the network.

use std::io::Cursor;

use axum::body::{Body, Bytes};
use axum::http::{StatusCode, header};
use surnia::{Encoding, Input, Snapshot, Syntax};
use surnia_syntax::{OpenKinds, ReadOptions, declarations_in};
use surnia_tables::{Dataset, Dictionary};

use crate::negotiate::TRIPLES;
use crate::refusal::Refusal;
use crate::request::Call;

/// A request's body, or one of its parts.
pub(crate) struct Document {
    pub name: String,
    pub bytes: Bytes,
    /// Without one, the content tells.
    pub syntax: Option<Syntax>,
    /// It holds unless the content states its own.
    pub encoding: Encoding,
}

/// The body, or each part of a form.
pub(crate) async fn of_body(call: &mut Call) -> Result<Vec<Document>, Refusal> {
    let (media_type, bytes) = (call.media_type(), call.body().await?);
    if media_type != "multipart/form-data" {
        let syntax = Some(&media_type).filter(|it| !it.is_empty());
        return Ok(vec![Document {
            name: "the body".to_owned(),
            syntax: syntax.map(|it| self::syntax(it)).transpose()?,
            encoding: charset(call.header(header::CONTENT_TYPE).unwrap_or_default())?,
            bytes,
        }]);
    }
    let broken = |error| Refusal::bad(format_args!("the form cannot be read: {error}"));
    let boundary = multer::parse_boundary(call.header(header::CONTENT_TYPE).unwrap_or_default()).map_err(broken)?;
    let (mut form, mut parts) = (multer::Multipart::new(Body::from(bytes).into_data_stream(), boundary), Vec::new());
    while let Some(part) = form.next_field().await.map_err(broken)? {
        let name = format!("part {} of the form", parts.len() + 1);
        // Browsers and curl give a file that they do not know as `application/octet-stream` or `text/plain`.
        let syntax = part.content_type().map(|it| it.essence_str()).filter(|&it| it != "text/plain");
        let syntax = syntax.and_then(|it| self::syntax(it).ok());
        let encoding = charset(part.content_type().map_or("", AsRef::as_ref))?;
        parts.push(Document { name, syntax, encoding, bytes: part.bytes().await.map_err(broken)? });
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

/// The triples of a document from the network. Its imports are not followed, so it cannot make the server read a file.
pub(crate) fn parse(
    Document { name, bytes, syntax, encoding }: Document,
    base: &str,
    snapshot: &Snapshot,
) -> Result<Box<Dataset>, Refusal> {
    // The reader would unpack these, far past the limit on a body.
    if let [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] = bytes[..] {
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, format_args!("{name} is compressed")));
    }
    if bytes.trim_ascii().is_empty() {
        return Ok(Box::default());
    }
    let may_be_manchester = syntax.is_none_or(|syntax| syntax == Syntax::Manchester);
    let declarations = may_be_manchester.then(|| declarations_in(|class| snapshot.content().asserted_members(class)));
    let open_kinds = declarations.as_ref().map_or(OpenKinds::Guess, OpenKinds::LookUp);
    let respell = Some(surnia_sparql::respell as fn(&str) -> _);
    let options = ReadOptions {
        syntax,
        encoding,
        base: Some(base),
        open_kinds,
        lasting_labels: true,
        respell,
        ..ReadOptions::default()
    };
    let loaded = surnia_syntax::read(vec![Input::reader(&name, Cursor::new(bytes))], Dictionary::default(), options);
    let loaded = loaded.map_err(Refusal::bad)?;
    match loaded.documents.iter().flat_map(|document| &document.notes.0).find(|note| note.is_loss) {
        Some(note) => Err(Refusal::bad(format_args!("{name} cannot be read in full: {}: {}", note.kind, note.example))),
        None => Ok(Box::new(loaded.dataset)),
    }
}
