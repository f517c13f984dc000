//! The labels of blank nodes.

use std::fs;

use surnia_syntax::{Input, ReadOptions, read};
use surnia_tables::Dictionary;

use crate::{description, lines, load, load_all, quads, stream};

const BLANK: &str = "_:x <e:p> <e:o> .";

fn lasting(inputs: Vec<Input>) -> Vec<String> {
    let options = ReadOptions { lasting_labels: true, ..ReadOptions::default() };
    lines(&read(inputs, Dictionary::default(), options).unwrap())
}

#[test]
fn documents_share_no_blank_node() {
    let both = ["_:b0 <e:p> <e:o>", "_:b1 <e:p> <e:o>"];
    assert_eq!(lines(&load_all(vec![stream(BLANK), stream(BLANK)]).unwrap()), both);

    let dictionary = load(BLANK).unwrap().dataset.dictionary;
    assert_eq!(lines(&read(vec![stream(BLANK)], dictionary, ReadOptions::default()).unwrap()), both[1..]);
}

#[test]
fn anonymous_nodes_are_labelled_in_order_in_every_syntax() {
    for document in [
        "<e:s> <e:p> [] ; <e:q> [] .",
        &description("<e:p rdf:parseType='Resource'/><e:q><rdf:Description/></e:q>"),
        r#"{"@id": "e:s", "e:p": {}, "e:q": {}}"#,
    ] {
        assert_eq!(quads(document), ["<e:s> <e:p> _:b0", "<e:s> <e:q> _:b1"]);
    }
}

#[test]
fn lasting_labels_depend_on_the_document_alone() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b] = ["a.ttl", "b.ttl"].map(|name| folder.path().join(name));
    fs::write(&a, "_:x <e:p> [] .").unwrap();
    fs::write(&b, BLANK).unwrap();
    let of_a = lasting(vec![(&a).into()]);
    let of_b = lasting(vec![(&b).into()]);
    let mut of_both = [&of_a[..], &of_b].concat();
    of_both.sort();
    assert_eq!(lasting(vec![(&b).into(), (&a).into()]), of_both);

    fs::write(&a, "_:x <e:p> [] . # Changed").unwrap();
    let all = [of_both, lasting(vec![a.into()])].concat();
    let labels = all.iter().flat_map(|line| line.split(' ')).filter(|term| term.starts_with('_'));
    assert_eq!(labels.collect::<std::collections::HashSet<_>>().len(), 5);
}

#[test]
fn a_stream_gets_new_lasting_labels_each_time() {
    assert_ne!(lasting(vec![stream(BLANK)]), lasting(vec![stream(BLANK)]));
}
