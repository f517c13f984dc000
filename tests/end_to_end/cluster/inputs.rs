//! How the input is divided, and how the shares are written.

use super::{ended, repeated};
use crate::sandbox::{PREFIXES, Sandbox};

const SCHEMA: &str = "<urn:p> rdfs:subPropertyOf <urn:q> ; rdfs:domain <urn:A> ; a owl:InverseFunctionalProperty .";

#[test]
fn blank_nodes_are_one_within_a_file_and_apart_between_files() {
    let sandbox = Sandbox::with(&[
        ("schema.ttl", SCHEMA),
        ("c.ttl", &repeated("[] <urn:p> [ <urn:p> <urn:n#> ] . _:n# <urn:r> <urn:n#> .", 30)),
    ]);
    sandbox.write("a.nt", repeated("_:n# <urn:p> _:n+ .", 200) + "_:n0 <urn:r> <urn:last> .");
    sandbox.write("b.nt", repeated("_:n+ <urn:p> _:n# .", 100));
    for processes in [1, 2, 5] {
        sandbox.agrees(processes, "a.nt schema.ttl c.ttl b.nt");
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    let (sandbox, lines) = (Sandbox::with(&[("in/schema.ttl", SCHEMA)]), |name: &str| {
        repeated(&format!("<urn:{name}#> <urn:p> \"é {name}#\" ."), 20)
    });
    sandbox.write("in/windows.nt", format!("\u{FEFF}{}", lines("w").replace('\n', "\r\n")));
    sandbox.write("in/mac.nt", lines("m").replace('\n', "\r"));
    sandbox.write("latin.nt", Vec::from_iter(lines("l").chars().map(|char| char as u8)));
    sandbox.write(
        "in/wide.nt",
        Vec::from_iter(format!("\u{FEFF}{}", lines("u")).encode_utf16().flat_map(u16::to_le_bytes)),
    );
    sandbox.write("in/empty.nt", "");
    sandbox.write("long.nt", format!("<urn:long> <urn:p> \"{}\" .", "x".repeat(9000)));
    for (name, file) in [("g", "g.nt.gz"), ("z", "z.nt.zst"), ("x", "x.rdf"), ("j", "j.jsonld"), ("f", "f.ofn")] {
        sandbox.write("plain.nt", lines(name));
        sandbox.run(&format!("surnia convert plain.nt -o in/{file}")).exits(0);
    }
    sandbox.agrees(4, "in long.nt");
    sandbox.agrees(3, "in/schema.ttl latin.nt in/windows.nt --encoding latin1");
    for file in ["windows", "mac", "wide", "empty"] {
        sandbox.agrees(3, &format!("in/schema.ttl in/{file}.nt"));
    }
}

#[test]
fn imports_are_followed_wherever_their_line_is_read() {
    let sandbox =
        Sandbox::with(&[("lib.ttl", &format!("<urn:lib> a owl:Ontology ; owl:imports <urn:gone> . {SCHEMA}"))]);
    sandbox.write(
        "in.nt",
        repeated("<urn:a#> <urn:p> <urn:b#> .", 50) + "<urn:in> <http://www.w3.org/2002/07/owl#imports> <urn:lib> .",
    );
    sandbox.agrees(3, "in.nt --missing-imports warn");
    assert_eq!(sandbox.json("0.json")["inferred_triples"], 100);
    for ran in sandbox.cluster(3, "in.nt") {
        ran.exits(2).says("it imports <urn:gone>");
    }
}

#[test]
fn graphs_are_kept_and_each_syntax_of_triples_can_be_written() {
    let sandbox = Sandbox::with(&[("schema.ttl", SCHEMA)]);
    sandbox.write("in.nq", repeated("<urn:a#> <urn:p> <urn:b#> <urn:g> .\n<urn:a#> <urn:p> <urn:b#> .", 30));
    sandbox.agrees(3, "schema.ttl in.nq --to nq");
    sandbox.agrees(3, "schema.ttl in.nq --to nq --inferred-only");
    let wanted = sandbox.run("surnia materialize schema.ttl in.nq --quiet | sort").out;
    for extension in ["ttl", "trig", "rdf", "jsonld", "nt.zst"] {
        sandbox.cluster(2, &format!("schema.ttl in.nq -o $N.{extension}")).into_iter().for_each(|ran| _ = ran.exits(0));
        assert_eq!(sandbox.run(&format!("surnia convert [01].{extension} --quiet | sort")).out, wanted);
    }
}

#[test]
fn a_share_is_the_same_bytes_whatever_the_threads() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("in.ttl", [PREFIXES, SCHEMA, &repeated("[] <urn:p> # ; <urn:p> [] .", 100)].concat());
    sandbox.write("in.nt", repeated("<urn:a#> <urn:p> \"0#\"^^<http://www.w3.org/2001/XMLSchema\\u0023int> .", 3000));
    let shares = |threads: [usize; 3]| {
        sandbox.hosts(3);
        let all = ended((0..3).map(|n| sandbox.start(n, &format!("in.ttl in.nt --threads {}", threads[n]))).collect());
        Vec::from_iter(all.into_iter().map(|ran| ran.exits(0).out))
    };
    let first = shares([1, 1, 1]);
    assert!(first == shares([3, 3, 3]) && first == shares([4, 2, 3]));
    assert!(first.iter().all(|share| share.len() < first.concat().len() / 2));
}

#[test]
fn manchester_syntax_takes_its_kinds_from_an_import_wherever_that_is_read() {
    let sandbox = Sandbox::with(&[("lib.ttl", "<urn:lib> a owl:Ontology . <urn:ring> a owl:DatatypeProperty .")]);
    sandbox.write("main.omn", "Ontology: <urn:main> Import: <urn:lib> Class: <urn:Owl> SubClassOf: <urn:ring> max 1");
    sandbox.agrees(3, "main.omn");
}
