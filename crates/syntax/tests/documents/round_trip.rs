//! What is written reads back as the same graph.

use std::collections::BTreeMap;
use std::io;

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{Dataset, Literal};
use surnia_syntax::Syntax::{self, JsonLd, NQuads, NTriples, RdfXml, TriG, Turtle};
use surnia_syntax::{Loaded, ReadOptions, Section, read, write};
use surnia_tables::{Dictionary, Graph, text};

use crate::{RDF, lines, load, stream};

const ALL: [Syntax; 6] = [NTriples, NQuads, Turtle, TriG, RdfXml, JsonLd];

fn written(loaded: &Loaded, syntax: Syntax) -> io::Result<String> {
    let mut out = Vec::new();
    let dataset = &loaded.dataset;
    let sections = [Section::Graph(None, &dataset.placement.default), Section::Named(&dataset.placement.named)];
    write(&mut out, syntax, &sections, &dataset.dictionary, &loaded.prefixes, &|_| {})?;
    Ok(String::from_utf8(out).unwrap())
}

fn canonical(loaded: &Loaded) -> Dataset {
    let text: String = lines(loaded).iter().map(|line| format!("{line} .\n")).collect();
    let mut dataset: Dataset = oxttl::NQuadsParser::new().for_slice(&text).map(Result::unwrap).collect();
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    dataset
}

#[track_caller]
fn assert_reads_back(loaded: &Loaded, syntaxes: &[Syntax]) {
    for &syntax in syntaxes {
        let text = written(loaded, syntax).unwrap_or_else(|error| panic!("{syntax}: {error}"));
        let options = ReadOptions { base: Some("http://base.example/a/b"), ..ReadOptions::default() };
        let again = read(vec![stream(&text)], Dictionary::default(), options);
        let again = again.unwrap_or_else(|error| panic!("{error} in\n{text}"));
        assert!(canonical(&again) == canonical(loaded), "{:#?} from\n{text}", lines(&again));
    }
}

#[test]
fn an_empty_graph_reads_back() {
    assert_reads_back(&load("").unwrap(), &ALL);
}

#[test]
fn awkward_strings_read_back() {
    let values =
        ["", " ", " a ", "\n", "\ta\n", "\r", "a\r\nb", "\"\"\"'\\", "<a>&amp;]]>", "\u{85}\u{2028}\u{FEFF}😀\u{7F}"];
    for value in values.map(Literal::new_simple_literal) {
        let document = format!("<e:s> <e:p> {value}, {value}@en-GB, {value}^^<e:t&'>, {value}^^<{RDF}XMLLiteral> .");
        assert_reads_back(&load(document).unwrap(), &ALL);
    }
}

#[test]
fn numbers_keep_their_spelling() {
    let mut document = format!("<e:s> <e:p> '{{ \"a\": 1.0 }}'^^<{RDF}JSON> .");
    for datatype in ["integer", "decimal", "double", "boolean"] {
        for value in ["07", "+7", "-0", "7.", ".70", "7.0", "7.e0", "07E+01", " 7", "INF", "1", "true", "TRUE", ""] {
            document += &format!("<e:s> <e:p> '{value}'^^<http://www.w3.org/2001/XMLSchema#{datatype}> .");
        }
    }
    let loaded = load(document).unwrap();
    assert_eq!(lines(&loaded).len(), 57);
    assert_reads_back(&loaded, &ALL);
}

#[test]
fn awkward_iris_read_back() {
    let locals =
        ["", "1", "a.", ".a", "-a", "a:b", "%41", "a/../b", "./a", "?a&b='c'", "a#", "(a)", "é", "µ", "·a", "😀"];
    let reserved = ["Description", "li", "about", "bagID", "aboutEach", "nil", ""].map(|name| format!("{RDF}{name}"));
    let others = ["a:", "rdf:type", "http://www.w3.org/2000/xmlns/a", "http://[::1]/a"].map(String::from);
    for iri in locals.map(|local| format!("http://e/{local}")).into_iter().chain(reserved).chain(others) {
        let document = format!("PREFIX e: <http://e/> <{iri}> a <{iri}> ; <{iri}_p> <{iri}>, ''^^<{iri}> .");
        assert_reads_back(&load(document).unwrap(), &ALL);
    }
}

#[test]
fn awkward_prefixes_read_back() {
    let names =
        ["", "a", "a.b", "é", "xml", "xmlns", "rdf", "owl", "its", "oxprefix", "ns", "http", "true", "_a", "1", "a b"];
    let namespaces = [
        "http://e/",
        "http://e/p",
        "http://e/?a&b=",
        "http://www.w3.org/XML/1998/namespace",
        "http://www.w3.org/2000/xmlns/",
        RDF,
        "not an IRI",
        "",
    ];
    let mut loaded = load("<http://e/s> a <e:C> ; <http://e/p> <http://e/> ; <http://e/?a&b=c> 1 .").unwrap();
    for (name, namespace) in names.iter().flat_map(|&name| namespaces.map(|namespace| (name, namespace))) {
        loaded.prefixes = BTreeMap::from([(name.to_owned(), namespace.to_owned())]);
        assert_reads_back(&loaded, &[Turtle, TriG, RdfXml, JsonLd]);
    }
}

#[test]
fn blank_nodes_read_back_whatever_their_labels() {
    let mut loaded = load("<e:s> <e:p> ( 1 [ a [] ] ) .").unwrap();
    assert_reads_back(&loaded, &ALL);

    let mut intern = |term| loaded.dataset.dictionary.intern(&text::term(term));
    let [digit, underscore, letter, p] = ["_:1f", "_:_1f", "_:b1f", "<e:p>"].map(&mut intern);
    loaded.dataset.placement.default = Graph::from_iter([[digit, p, underscore], [underscore, p, letter]]);
    assert_reads_back(&loaded, &ALL);
}

#[test]
fn named_graphs_read_back_or_are_refused() {
    let loaded = load("<e:s> <e:p> _:g . <e:g> { <e:s> a <e:C> ; <e:p> 1 } _:g { _:g <e:p> 2 }").unwrap();
    assert_reads_back(&loaded, &[NQuads, TriG, JsonLd]);
    for syntax in [NTriples, Turtle, RdfXml] {
        assert_eq!(written(&loaded, syntax).unwrap_err().kind(), io::ErrorKind::InvalidInput, "{syntax}");
    }
}

#[test]
fn rdf_xml_refuses_what_only_the_other_syntaxes_can_hold() {
    let reserved = ["li", "about", "bagID", "Description"].map(|name| format!("<{RDF}{name}> 1"));
    let others = ["<http://e/1> 1", "<http://e/> 1", "<http://e/µ> 1", r"<e:p> '\u0000\b'", r"<e:p> '\uFFFF'"];
    for rest in reserved.into_iter().chain(others.map(String::from)) {
        let loaded = load(format!("<e:s> {rest} .")).unwrap();
        assert_reads_back(&loaded, &[NTriples, NQuads, Turtle, TriG, JsonLd]);
        assert!(written(&loaded, RdfXml).unwrap_err().to_string().contains("choose another syntax"), "{rest}");
    }
}

#[test]
fn rdf_xml_is_well_formed_for_other_readers_too() {
    let loaded = load(r"PREFIX e: <http://e/> e:s a e:C ; e:p 'a\r' . e:t a e:1 .").unwrap();
    let text = written(&loaded, RdfXml).unwrap();
    let body = r#"
	<e:C rdf:about="http://e/s">
		<e:p>a&#xD;</e:p>
	</e:C>
	<rdf:Description rdf:about="http://e/t">
		<rdf:type rdf:resource="http://e/1"/>
	</rdf:Description>
</rdf:RDF>
"#;
    assert!(text.ends_with(body), "{text}");
}

#[test]
fn many_lines_are_the_same_bytes_on_one_thread_and_on_three() {
    let document = (0..20_000).map(|n| format!("<e:{n}> <{RDF}type> <e:C> .\n<e:{n}> <e:p{}> <e:o> .\n", n % 7));
    let loaded = load(document.collect::<String>()).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| written(&loaded, NTriples).unwrap())
    });
    assert!(one == three);
    assert_eq!(one.lines().count(), 40_000);
    assert!(lines(&load(one).unwrap()) == lines(&loaded));
}
