//! Compression and character encodings.

use std::io::Write;

use surnia_diagnostic::Fault;
use surnia_syntax::{Encoding, Input, ReadOptions, read, read_text};

use crate::{SAMPLE, description, error, lines, load, quads, samples, stream};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

type Pack = fn(&[u8]) -> Vec<u8>;
const PACKERS: [Pack; 2] = [gzip, zstd];

#[test]
fn archives_of_one_member_or_of_several_are_unpacked() {
    for (sample, pack) in samples().iter().flat_map(|sample| PACKERS.map(|pack| (sample.as_bytes(), pack))) {
        assert_eq!(quads(pack(sample)), SAMPLE);
        assert_eq!(quads([pack(&sample[..9]), pack(b""), pack(&sample[9..])].concat()), SAMPLE);
    }
}

#[test]
fn an_archive_cut_at_any_byte_is_an_error() {
    for (sample, pack) in samples().iter().flat_map(|sample| PACKERS.map(|pack| (sample.as_bytes(), pack))) {
        let archive = pack(sample);
        for length in 1..archive.len() {
            assert!(load(&archive[..length]).is_err(), "{length} of {} bytes", archive.len());
        }
    }
}

#[test]
fn an_archive_cut_long_after_its_last_triple_is_an_error() {
    for (sample, pack) in samples().iter().flat_map(|sample| PACKERS.map(|pack| (sample, pack))) {
        let archive = pack(format!("{sample}{}", "\n".repeat(300_000)).as_bytes());
        let error = error(&archive[..archive.len() - 1]);
        assert!(error.hint.is_some_and(|hint| hint.contains("cut short")), "{sample}: {}", error.cause);
    }
}

#[test]
fn a_wrong_checksum_is_an_error() {
    let mut archive = gzip(samples()[0].as_bytes());
    *archive.iter_mut().nth_back(5).unwrap() ^= 1;
    assert!(error(archive).cause.contains("checksum"));
}

#[test]
fn zeros_after_gzip_are_padding_and_other_bytes_are_an_error() {
    let sample = &samples()[0];
    let (start, end) = sample.as_bytes().split_at(9);
    for zeros in [1, 9, 512, 200_000].map(|count| vec![0; count]) {
        assert_eq!(quads([gzip(sample.as_bytes()), zeros.clone()].concat()), SAMPLE);
        assert_eq!(quads([gzip(start), zeros.clone(), gzip(end), zeros.clone()].concat()), SAMPLE);
        assert!(load([gzip(sample.as_bytes()), zeros, sample.clone().into_bytes()].concat()).is_err());
    }
}

fn load_as(label: &str, input: Input) -> Result<Vec<String>, Fault> {
    let options = ReadOptions { encoding: Encoding::from_label(label).unwrap(), ..ReadOptions::default() };
    read(vec![input], Default::default(), options).map(|loaded| lines(&loaded))
}

fn utf_16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[track_caller]
fn assert_names_the_flag(error: &Fault, line: usize) {
    assert_eq!(error.line.unwrap(), line as u64, "{error}");
    assert!(error.hint.as_ref().unwrap().contains("--encoding"), "{error:?}");
}

#[test]
fn a_byte_order_mark_goes_before_the_named_encoding() {
    let declared = format!("<?xml version='1.0' encoding='UTF-16'?>{}", samples()[2]);
    for text in samples().into_iter().chain([declared]).map(|sample| format!("\u{FEFF}{sample}")) {
        for bytes in [utf_16(&text, u16::to_le_bytes), utf_16(&text, u16::to_be_bytes), text.into_bytes()] {
            assert_eq!(quads(&bytes), SAMPLE);
            assert_eq!(load_as("latin1", stream(gzip(&bytes))).unwrap(), SAMPLE);
        }
    }
}

#[test]
fn utf_16_without_a_mark_has_to_be_named() {
    for sample in samples() {
        for (label, bytes) in
            [("utf-16le", utf_16(&sample, u16::to_le_bytes)), ("UTF-16BE", utf_16(&sample, u16::to_be_bytes))]
        {
            assert_names_the_flag(&error(&bytes), 1);
            assert_eq!(load_as(label, stream(bytes)).unwrap(), SAMPLE);
        }
    }
    assert!(error(b"\xFF\xFE\0\0<\0\0\0").hint.unwrap().contains("UTF-32"));
}

#[test]
fn a_mark_between_joined_files_is_named() {
    let error = error("\u{FEFF}<e:s> <e:p> <e:a> .\n\u{FEFF}<e:s> <e:p> <e:b> .\n");
    assert_eq!(error.line.unwrap(), 2);
    assert!(error.hint.as_ref().unwrap().contains("byte order mark"), "{error:?}");
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|char| u8::try_from(char).unwrap()).collect()
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let declaring = |name| format!("<?xml version=\"1.0\" encoding=\"{name}\"?>\n{}", description("<e:p>é</e:p>"));
    assert_eq!(quads(latin_1(&declaring("ISO-8859-1"))), SAMPLE);
    assert_eq!(load_as("koi8-r", stream(latin_1(&declaring("ISO-8859-1")))).unwrap(), SAMPLE);
    assert_eq!(quads(declaring("US-ASCII")), SAMPLE);
    assert_eq!(load_as("koi8-r", Input::text(declaring("ISO-8859-1"))).unwrap(), SAMPLE);
    assert_eq!(error(declaring("EBCDIC")).to_string(), "document:1: the encoding `EBCDIC` is unknown");
}

#[test]
fn a_code_page_is_never_guessed() {
    let functional = "Ontology(AnnotationAssertion(<e:p> <e:s> \"é\"))".to_owned();
    for sample in samples().into_iter().chain([functional]) {
        for blank_lines in [0, 2] {
            let text = format!("{}{sample}", "\r\n".repeat(blank_lines));
            let line = 1 + text.split('é').next().unwrap().matches('\n').count();
            assert_names_the_flag(&error(latin_1(&text)), line);
            assert_eq!(load_as("latin1", stream(latin_1(&text))).unwrap(), quads(&text));
        }
    }
}

#[test]
fn a_long_document_keeps_every_character() {
    let text: String = (0..9000).map(|number| format!("<e:{number}> <e:p> \"梟 ふくろう\" .\n")).collect();
    let (bytes, ..) = encoding_rs::SHIFT_JIS.encode(&text);
    assert_eq!(load_as("shift_jis", stream(bytes)).unwrap(), quads(&text));
}

#[test]
fn bytes_that_do_not_decode_are_placed_and_never_replaced() {
    for sample in samples() {
        for blank_lines in [1, 700_000] {
            let (start, end) = sample.split_once('é').unwrap();
            // The syntax is told by the head, so the blank lines follow the root's tag in XML.
            let offset = match start.as_bytes() {
                [b'<', b'e', b':', ..] => 0,
                [b'<', ..] => start.find('>').unwrap() + 1,
                _ => start.find(' ').unwrap(),
            };
            let (first, rest) = start.split_at(offset);
            let start = format!("\u{FEFF}{first}{}{rest}", "\n".repeat(blank_lines));
            let line = 1 + start.matches('\n').count();
            let lone_surrogate = [utf_16(&start, u16::to_le_bytes), vec![0, 0xD8], utf_16(end, u16::to_le_bytes)];
            assert_names_the_flag(&error(lone_surrogate.concat()), line);
            assert_names_the_flag(&error([start.as_bytes(), b"\xE9", end.as_bytes()].concat()), line);
        }
    }
}

#[test]
fn a_text_file_is_decoded_as_a_document_is() {
    let read = |bytes: &[u8], label| read_text("terms", bytes, Encoding::from_label(label).unwrap(), 1 << 20);
    assert_eq!(read(b"\xEF\xBB\xBF\xC3\xA9 \xEF\xBF\xBD", "latin1").unwrap(), "é \u{FFFD}");
    assert_eq!(read(b"\xE9", "latin1").unwrap(), "é");
    assert_names_the_flag(&read(b"\xEF\xBF\xBD\r\xE9", "utf-8").unwrap_err(), 2);
    assert_names_the_flag(&read(b"\xFF\xFEa\0\n\0b", "utf-8").unwrap_err(), 2);
    assert_eq!(read(&[b' '; 2 << 20], "utf-8").unwrap_err().to_string(), "terms: it is past the limit of 1 MiB");
}
