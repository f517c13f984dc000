//! Files, folders and streams.

use std::fs;

use surnia_syntax::{ReadOptions, read};
use surnia_tables::{Dictionary, TermId};
use tempfile::TempDir;

use crate::{error, lines, load_all, stream};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

#[test]
fn a_file_without_content_gives_a_warning_where_its_syntax_can_be_empty() {
    for (name, may_be_empty) in
        [("a.nt", true), ("a.ttl", true), ("a.nq.gz", true), ("a.owl", false), ("a.jsonld", false)]
    {
        for content in ["", " \r\n", "\u{FEFF}", "# Nothing yet"] {
            let folder = folder(&[(name, content)]);
            let path = folder.path().join(name);
            let loaded = load_all(vec![(&path).into()]);
            if may_be_empty || content.starts_with('#') {
                assert_eq!(loaded.unwrap().warnings, [format!("{} is empty: it holds no triples", path.display())]);
            } else {
                assert_eq!(loaded.err().unwrap().cause, "this is an empty file");
            }
        }
    }
}

#[test]
fn a_folder_gives_its_rdf_files_in_order_and_each_once() {
    let folder = folder(&[
        ("z.nt", "<e:s> <e:p> <e:z> ."),
        ("sub/a.TTL", "<e:s> <e:p> <e:a> ."),
        ("notes.txt", "not RDF"),
        (".git/b.ttl", "not RDF"),
        ("catalog-v001.xml", "<catalog/>"),
    ]);
    let loaded = load_all(vec![folder.path().into(), folder.path().join("sub/../z.nt").into()]).unwrap();
    let names: Vec<_> = loaded.documents.iter().map(|document| document.name.clone()).collect();
    assert_eq!(names, ["sub/a.TTL", "z.nt"].map(|name| folder.path().join(name).display().to_string()));
    assert_eq!(lines(&loaded), ["<e:s> <e:p> <e:a>", "<e:s> <e:p> <e:z>"]);
    assert!(matches!(&loaded.warnings[..], [only] if only.contains("skipped 1 file") && only.ends_with("notes.txt")));
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = folder(&[("bare/notes.txt", ""), ("mixed/a.nt", ""), ("mixed/b.ofn", "Ontology(")]);
    for (input, blamed, cause) in
        [("bare", "bare", "no ontology file"), ("mixed", "b.ofn", "expected"), ("gone.nt", "gone.nt", "cannot be read")]
    {
        let error = load_all(vec![folder.path().join(input).into()]).err().unwrap();
        assert!(error.place.ends_with(blamed) && error.cause.contains(cause) && error.hint.is_some(), "{error}");
    }
}

#[test]
fn lines_are_counted_from_the_start_of_the_faulty_document() {
    let folder = folder(&[("a.nt", "\n\n<e:s> <e:p> <e:o> .\n"), ("b.nt", "\n<e:s> <e:p> <e:o>\n"), ("c.nt", "?")]);
    let error = load_all(vec![folder.path().into()]).err().unwrap();
    assert!(error.place.ends_with("b.nt") && error.line.unwrap() == 2, "{error}");
}

#[test]
fn a_fault_in_json_ld_has_its_line() {
    for end in ["\n", "\r\n", "\r"] {
        for fault in ["\"e:p\" 1", "\"@type\": 1"] {
            let error = error(["{", "\"@id\": \"e:s\",", &format!("{fault}}}"), "", ""].join(end));
            assert_eq!(error.line.unwrap(), 3, "{end:?} {error}");
        }
    }
}

#[test]
fn relative_iris_resolve_against_the_base_or_else_the_file() {
    let folder = folder(&[("a [é] ^|%.ttl", "<#s> <e:p> <e:o> .")]);
    let with_base =
        |base| read(vec![folder.path().into()], Dictionary::default(), ReadOptions { base, ..ReadOptions::default() });
    assert_eq!(lines(&with_base(Some("e:base")).unwrap()), ["<e:base#s> <e:p> <e:o>"]);
    assert!(lines(&with_base(None).unwrap())[0].contains("/a%20%5B%C3%A9%5D%20%5E%7C%25.ttl#s>"));
    assert!(with_base(Some("no scheme")).err().unwrap().cause.contains("base IRI"));
    assert!(error("<#s> <e:p> <e:o> .").hint.unwrap().contains("--base"));
}

#[test]
fn each_document_knows_the_terms_that_it_brought() {
    let loaded = load_all(["<e:s> <e:p> <e:a> .", "", "<e:s> <e:p> <e:b> ."].map(stream).into()).unwrap();
    let text = |id| loaded.dataset.dictionary.text(TermId(id));
    let terms: Vec<Vec<_>> = loaded.documents.iter().map(|read| read.new_terms.clone().map(text).collect()).collect();
    assert_eq!(terms, [vec!["<e:s>", "<e:p>", "<e:a>"], vec![], vec!["<e:b>"]]);
}

#[test]
fn literals_that_are_respelled_alike_become_one() {
    let respell = |text: &str| text.strip_prefix("\"0").map(|rest| format!("\"{rest}"));
    let options = ReadOptions { respell: Some(respell), ..ReadOptions::default() };
    let loaded = read(vec![stream("<e:s> <e:p> '07'^^<e:t>, '7'^^<e:t>, '07' .")], Dictionary::default(), options);
    assert_eq!(lines(&loaded.unwrap()), ["<e:s> <e:p> \"07\"", "<e:s> <e:p> \"7\"^^<e:t>"]);
}
