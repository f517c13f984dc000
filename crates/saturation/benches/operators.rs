//! The operators of the bulk engine, each through a rule of its shape on a seeded random graph.
//!
//! `RAYON_NUM_THREADS=1 cargo bench -p surnia-saturation` runs them on one thread.

use divan::Bencher;
use surnia_saturation::{Options, saturate};
use surnia_tables::vocabulary::TYPE;
use surnia_tables::{Dictionary, Graph, GraphBuilder, TermId};

const NODES: usize = 100_000;

fn main() {
    divan::main();
}

/// Tables over the same nodes. The property `:pN` leads from each node to `N` random ones.
fn graph(dictionary: &mut Dictionary) -> Graph {
    let mut name = |name: &str| dictionary.intern_text(&format!("<urn:{name}>"));
    let [p1, p3, p30, near, next, hub, code, serial] =
        ["p1", "p3", "p30", "near", "next", "hub", "code", "serial"].map(&mut name);
    let [half, third, rare, one] = ["Half", "Third", "Rare", "one"].map(&mut name);
    let nodes: Vec<TermId> = (0..NODES).map(|number| name(&number.to_string())).collect();
    let mut state = 1u64;
    let mut random = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let mut graph = GraphBuilder::default();
    for (number, &node) in nodes.iter().enumerate() {
        for (property, degree) in [(p1, 1), (p3, 3)] {
            for _ in 0..degree {
                graph.push([node, property, nodes[random(NODES)]]);
            }
        }
        if number < NODES / 10 {
            for _ in 0..30 {
                graph.push([node, p30, nodes[random(NODES / 10)]]);
            }
        }
        for _ in 0..5 {
            graph.push([node, near, nodes[(number + 1 + random(12)) % NODES]]);
        }
        if number % 25 != 0 {
            graph.push([node, next, nodes[number - 1]]);
        }
        graph.push([node, hub, nodes[number % 20]]);
        graph.push([node, code, if number % 2 == 0 { one } else { nodes[number % 7] }]);
        graph.push([node, serial, nodes[number - number % 2]]);
        for (class, one_in) in [(half, 2), (third, 3), (rare, 1000)] {
            if random(one_in) == 0 {
                graph.push([node, TYPE, class]);
            }
        }
    }
    graph.finish()
}

fn run(bencher: Bencher<'_, '_>, rules: &str) {
    let mut program = surnia_datalog::parse(&format!("@prefix : <urn:> . {rules}")).unwrap();
    if rules.contains("owl:sameAs") {
        let with_equality = surnia_datalog::parse(surnia_rules::OWL2_RL).unwrap();
        for &position in &with_equality.equality_axioms {
            program.equality_axioms.push(program.rules.len());
            program.rules.push(with_equality.rules[position].clone());
        }
    }
    let mut dictionary = Dictionary::default();
    let graph = graph(&mut dictionary);
    bencher.bench_local(|| saturate(&program, &mut dictionary, &graph, Options::default()));
}

macro_rules! benchmarks {
    ($($name:ident: $rules:literal,)*) => {$(
        #[divan::bench(sample_count = 10)]
        fn $name(bencher: Bencher<'_, '_>) {
            run(bencher, $rules);
        }
    )*};
}

benchmarks! {
    intersect: "?x a :Out :- ?x a :Half, ?x a :Third .",
    scan: "?x a :Out :- ?x :near ?y, ?y a :Half .",
    compose: "?x :out ?z :- ?x :p3 ?y, ?y :near ?z .",
    transitive: "?x :next ?z :- ?x :next ?y, ?y :next ?z .",
    functional: "?x owl:sameAs ?y :- ?x :serial ?n, ?y :serial ?n .",
    key: "?x owl:sameAs ?y :- ?x a :Half, ?y a :Half, ?x :code ?c, ?y :code ?c, ?x :serial ?n, ?y :serial ?n .",
    join_constant: "?x a :Out :- ?x :code :one, ?x a :Half .",
    join_triangle: "?x :out ?z :- ?x :near ?y, ?y :near ?z, ?x :near ?z .",
    join_dense_triangle: "?x :out ?z :- ?x :p30 ?y, ?y :p30 ?z, ?z :p30 ?x .",
    join_chain: "?x :out ?w :- ?x :p3 ?y, ?y :p1 ?z, ?z :p3 ?w .",
    join_with_classes: "?x :out ?z :- ?x a :Half, ?x :p3 ?y, ?y :near ?z, ?z a :Third .",
    join_selective: "?x :out ?w :- ?x a :Rare, ?x :p3 ?y, ?y :near ?z, ?z :p3 ?w .",
    join_skewed: "?x :out ?y :- ?x :hub ?h, ?y :hub ?h, ?x :serial ?n, ?y :serial ?n .",
    join_existential: "?x a :Out :- ?x :p30 ?y, ?y :p30 ?z, ?z :p30 ?w .",
    join_recursive: "?y a :Rare :- ?x a :Rare, ?x :p1 ?m, ?m :p3 ?y, ?m a :Half .",
    join_many_rounds: "?y a :Out :- ?x a :Out, ?x :near ?y, ?m :next ?y, ?m :p1 ?z . :0 a :Out .",
}
