//! `surnia classify --edges`.

use crate::sandbox::Sandbox;

const FOOT: &str = "TransitiveObjectProperty(:partOf) SubObjectPropertyOf(:partOf :near) SubClassOf(:Foot :Organ)
    SubClassOf(:Claw ObjectSomeValuesFrom(:partOf :Toe)) SubClassOf(:Toe ObjectSomeValuesFrom(:partOf :Foot))
    SubClassOf(:Talon :Claw) AnnotationAssertion(rdfs:label :partOf \"part of\")";

#[test]
fn direct_edges_leave_out_what_follows_and_indirect_ones_have_it() {
    let sandbox = Sandbox::with_axioms(FOOT);
    for engine in ["auto", "el", "tableau"] {
        let run =
            |flags: &str| sandbox.run(&format!("surnia classify o.ofn --edges --engine {engine} {flags}")).exits(0);
        run("").gives(":Claw :partOf :Toe . :Toe :partOf :Foot .");
        run("--property near").gives(":Claw :near :Toe, :Foot . :Toe :near :Foot .");
        for name in ["partOf", "'part of'", "http://example.com/partOf", ":partOf"] {
            run(&format!("--indirect --property {name}")).gives(
                ":Claw :partOf :Toe, :Foot, :Organ . :Talon :partOf :Toe, :Foot, :Organ . :Toe :partOf :Foot, :Organ .",
            );
        }
    }
    sandbox.run("surnia classify o.ofn --edges --property Claw").exits(2).says("--property");
    sandbox.run("surnia classify o.ofn --edges -o edges.ofn").exits(2).says("plain triples");
    sandbox.run("surnia classify o.ofn --to tsv").exits(2);
}

#[test]
fn edges_that_need_more_than_el_are_found_and_a_forced_engine_says_that_it_lacks_them() {
    let sandbox = Sandbox::with_axioms(
        "SubClassOf(:A ObjectUnionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:r :C)))
         SubClassOf(:B :D) SubClassOf(:C :D) SubClassOf(:Empty owl:Nothing)",
    );
    sandbox
        .run("surnia classify o.ofn --edges --require-complete")
        .exits(0)
        .says("1 unsatisfiable")
        .gives(":A :r :D .");
    sandbox.run("surnia classify o.ofn --edges --require-complete --engine el").exits(3).gives("");
}

#[test]
fn a_label_is_one_cell_and_no_formula() {
    let sandbox = Sandbox::with_axioms(
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) AnnotationAssertion(rdfs:label :A \"\t=1+\n2\")
         AnnotationAssertion(rdfs:label :B \"\\\"=3\")",
    );
    sandbox.run("surnia classify o.ofn --edges -o edges.tsv").exits(0);
    let table = sandbox.read("edges.tsv").replace("http://example.com/", "");
    assert_eq!(Vec::from_iter(table.lines().skip(1)), ["A\tr\tB\t'=1+ 2\t\t'\"=3"]);
}
