//! A result takes the place of a file that is read only if it holds that file's content.

use crate::sandbox::{PREFIXES, Sandbox};

fn files() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("in.ttl", ":in a owl:Ontology ; owl:imports :lib . :hedda a :Owl ."),
        ("lib/lib.ttl", ":lib a owl:Ontology . :Owl a owl:Class ; rdfs:subClassOf :Bird ."),
        ("odd.ttl", ":hedda a :Owl . [] owl:onProperty :p ."),
    ]);
    sandbox.write("graphs.trig", format!("{PREFIXES} :g {{ :hedda a :Owl }}"));
    sandbox.write("more.ofn", "Ontology(Declaration(Class(<urn:A>)))");
    sandbox.write("lossy.owx", "<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Unknown/></Ontology>");
    sandbox.write("catalog-v001.xml", "<catalog><nextCatalog catalog='next.xml'/></catalog>");
    sandbox.write("next.xml", "<catalog><uri name='http://example.com/lib' uri='lib/lib.ttl'/></catalog>");
    sandbox.write("my.rules", "?x a <urn:B> :- ?x a <urn:A> .");
    sandbox.write("all.rq", "SELECT * { ?s ?p ?o }");
    sandbox.write("copy.rq", "CONSTRUCT WHERE { ?s ?p ?o }");
    sandbox.write("terms.ttl", "http://example.com/Owl");
    sandbox.run("ln -s in.ttl soft.ttl && ln in.ttl hard.ttl && cp in.ttl all.csv").exits(0);
    sandbox
}

#[test]
fn a_result_that_lacks_the_content_of_a_file_is_not_written_over_it() {
    let sandbox = files();
    let before = sandbox.files(".");
    for line in [
        "classify in.ttl -o ./lib/../in.ttl",
        "realize in.ttl -o soft.ttl",
        "materialize soft.ttl --inferred-only -o hard.ttl",
        "check in.ttl --report in.ttl",
        "profile - -o odd.ttl < odd.ttl",
        "classify lib -o lib/lib.ttl",
        "materialize in.ttl -o lib/lib.ttl",
        "convert in.ttl -o next.xml",
        "materialize in.ttl --rules my.rules -o my.rules",
        "query in.ttl --query all.rq -o all.rq",
        "entails in.ttl --conclusion more.ofn -o more.ofn",
        "diff in.ttl odd.ttl -o odd.ttl",
        "explain in.ttl --inconsistency --to ttl -o in.ttl",
        "convert graphs.trig --to ttl -o graphs.trig",
        "convert graphs.trig --merge-imports -o graphs.trig",
        "materialize graphs.trig --to jsonld -o graphs.trig",
        "convert odd.ttl --to ofn -o odd.ttl",
        "convert lossy.owx -o lossy.owx",
        "robot query -i in.ttl --query all.rq in.ttl",
        "robot query -i in.ttl --query all.rq lib/lib.ttl",
        "robot query -i in.ttl --query all.rq all.rq",
        "robot query -i in.ttl --query copy.rq soft.ttl",
        "robot verify -i all.csv --queries all.rq",
        "robot merge -i in.ttl validate-profile -p DL -o in.ttl",
        "robot explain -i in.ttl -M inconsistency -e in.ttl",
        "robot reason -i in.ttl -n true -o in.ttl",
        "robot reason -i in.ttl -D in.ttl",
        "robot extract -i in.ttl -T terms.ttl -o terms.ttl",
        "robot extract -i in.ttl -T terms.ttl convert -o in.ttl",
        "robot convert -i graphs.trig -o graphs.trig",
        "robot merge -i odd.ttl -o new.ttl merge -i in.ttl --report in.ttl",
        "robot query -i odd.ttl --query all.rq in.ttl merge -i in.ttl",
    ] {
        sandbox.run(&format!("surnia {line}")).exits(2).says("would replace a file that is read");
        assert!(sandbox.files(".") == before, "{line}");
    }
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let sandbox = files();
    for line in [
        "surnia classify in.ttl -o new.nt --report ./new.nt",
        "ln -s new.nt link.nt; surnia classify in.ttl -o link.nt --report new.nt",
        "surnia robot query -i in.ttl --query all.rq new.nt --query copy.rq ./new.nt",
    ] {
        sandbox.run(line).exits(2).says("the same file");
        assert!(!sandbox.path("new.nt").exists(), "{line}");
    }
}

#[test]
fn a_file_can_be_rewritten_with_its_content() {
    for (line, file) in [
        ("convert in.ttl -o in.ttl", "in.ttl"),
        ("materialize in.ttl -o soft.ttl", "in.ttl"),
        ("convert graphs.trig odd.ttl -o graphs.trig", "graphs.trig"),
        ("robot reason -i in.ttl -o in.ttl annotate -V urn:v -o in.ttl", "in.ttl"),
        ("robot merge -i in.ttl -o lib/lib.ttl", "lib/lib.ttl"),
        ("robot query -i in.ttl --query copy.rq new.ttl merge -i new.ttl -o new.ttl", "new.ttl"),
    ] {
        let sandbox = files();
        sandbox.run(&format!("surnia {line}")).exits(0);
        assert!(sandbox.read(file).contains("hedda"), "{line}");
    }
}

#[test]
#[cfg(feature = "rocksdb")]
fn the_files_of_a_store_and_of_an_update_are_kept() {
    let sandbox = files();
    sandbox.run("surnia materialize in.ttl --store db").exits(0);
    for line in ["export --store db -o db/CURRENT", "update --store db --add odd.ttl --report odd.ttl"] {
        sandbox.run(&format!("surnia {line}")).exits(2).says("would replace a file that is read");
    }
}
