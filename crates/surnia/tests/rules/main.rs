//! Users' rules and SWRL rules against plain methods, on seeded random input. `PROPTEST_CASES` makes a longer run.

mod cancellation;
mod datalog;
#[path = "../generator/mod.rs"]
#[expect(dead_code, reason = "other tests use the rest")]
mod generator;
mod rounds;
mod swrl;

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use surnia::Materialization;

/// Some of the templates. Each of the letters `C`, `R`, `D` and `I` that stands alone becomes one of three names.
fn some_of(templates: &'static [&'static str], count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<String>> {
    let filled = (select(templates), prop::collection::vec(0..3u8, 12)).prop_map(|(template, numbers)| {
        let mut numbers = numbers.into_iter();
        let name = |word: &str| match word.split_at(1) {
            (kind @ ("C" | "R" | "D" | "I"), end @ ("" | " " | ")" | ",")) => {
                format!("<e:{kind}{}>{end}", numbers.next().unwrap())
            }
            _ => word.to_owned(),
        };
        template.split_inclusive(['(', ')', ' ', ',']).map(name).collect::<String>()
    });
    prop::collection::vec(filled, count)
}

fn runner(cases: u32) -> TestRunner {
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u32>().unwrap());
    TestRunner::new(ProptestConfig {
        cases: number("PROPTEST_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(number("SEED").unwrap_or(1).into()),
        failure_persistence: None,
        ..Default::default()
    })
}

fn lines(result: &Materialization) -> BTreeSet<String> {
    result.asserted().chain(result.inferred()).map(|triple| format!("{triple} .\n")).collect()
}
