//! Reading and writing whole documents through the public interface.

mod encodings;
mod imports;
mod inputs;
mod labels;
mod limits;
mod rdf_xml;
mod round_trip;
mod unknown_syntax;
mod xml_literals;

use std::io::Cursor;

use surnia_diagnostic::Fault;
use surnia_syntax::{Input, Loaded, ReadOptions, read};
use surnia_tables::Dictionary;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

fn stream(bytes: impl AsRef<[u8]>) -> Input {
    Input::reader("document", Cursor::new(bytes.as_ref().to_vec()))
}

fn load_all(inputs: Vec<Input>) -> Result<Loaded, Fault> {
    read(inputs, Dictionary::default(), ReadOptions::default())
}

fn load(bytes: impl AsRef<[u8]>) -> Result<Loaded, Fault> {
    load_all(vec![stream(bytes)])
}

/// The quads as sorted lines, without their dots.
fn lines(Loaded { dataset, .. }: &Loaded) -> Vec<String> {
    let line = |(graph, triple): (_, [_; 3])| {
        triple.into_iter().chain(graph).map(|id| dataset.dictionary.text(id)).collect::<Vec<_>>().join(" ")
    };
    let mut lines: Vec<String> = dataset.placement.quads().map(line).collect();
    lines.sort();
    lines
}

#[track_caller]
fn quads(bytes: impl AsRef<[u8]>) -> Vec<String> {
    lines(&load(bytes).unwrap())
}

#[track_caller]
fn error(bytes: impl AsRef<[u8]>) -> Fault {
    load(bytes).map(|loaded| lines(&loaded)).unwrap_err()
}

/// One line of RDF/XML with these properties of `<e:s>`.
fn description(properties: &str) -> String {
    format!(r#"<rdf:Description xmlns:rdf="{RDF}" xmlns:e="e:" rdf:about="e:s">{properties}</rdf:Description>"#)
}

/// The triple `<e:s> <e:p> "é"` in each syntax that has a reader of its own.
fn samples() -> [String; 4] {
    [
        "<e:s> <e:p> \"é\" .\n".to_owned(),
        "@prefix : <e:> .\n:s :p 'é' .\n".to_owned(),
        description("<e:p>é</e:p>"),
        r#"{"@id": "e:s", "e:p": "é"}"#.to_owned(),
    ]
}

const SAMPLE: [&str; 1] = ["<e:s> <e:p> \"é\""];
