#![no_main]

use surnia_datalog::{Dependencies, Rules, Source};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Rules::parse(vec![Source { name: "fuzz".into(), text: text.into() }]) {
        Ok(rules) => {
            let strata = Dependencies::new(rules.all()).strata(&vec![0; rules.all().len()]);
            assert!(rules.all().iter().zip(strata).all(|(rule, stratum)| stratum > 0 || rule.is_monotone()));
        }
        Err(fault) => assert!(fault.line > Some(0) && fault.column > Some(0)),
    }
});
