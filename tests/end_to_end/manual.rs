//! The examples in the manual. Those in Rust are doc tests of the library.

use std::fs;

use crate::sandbox::{Sandbox, copy_folder, project};

fn pages() -> Vec<String> {
    let docs = glob::glob(&format!("{}/docs/**/*.md", glob::Pattern::escape(project().to_str().unwrap()))).unwrap();
    docs.map(Result::unwrap)
        .chain([project().join("README.md")])
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Times differ from run to run.
fn without_times(text: &str) -> String {
    text.lines().map(|line| line.split(" (load ").next().unwrap().to_owned() + "\n").collect()
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let mut commands = 0;
    for page in pages() {
        let sandbox = Sandbox::with(&[]);
        copy_folder(&project().join("examples"), &sandbox.path("examples"));
        for block in blocks(&page, "console") {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                if !cfg!(feature = "rocksdb") && command.contains("--store") {
                    continue;
                }
                let printed = sandbox.run(&format!("{{ {command}; }} 2>&1")).out;
                assert_eq!(without_times(&printed), without_times(shown), "{command}");
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn each_rule_parses() {
    let pages = pages();
    let programs: Vec<_> = pages.iter().flat_map(|page| blocks(page, "datalog")).map(surnia_datalog::parse).collect();
    assert!(!programs.is_empty() && programs.iter().all(Result::is_ok), "{programs:?}");
}

#[test]
fn each_flag_is_documented() {
    let page = fs::read_to_string(project().join("docs/reference/command-line.md")).unwrap();
    let help = Sandbox::with(&[])
        .run("for command in materialize classify realize check entails satisfiable explain diff query update export backup serve convert profile; do surnia $command --help; done")
        .exits(0)
        .out;
    for flag in help.split_whitespace().filter(|word| word.starts_with("--")) {
        assert!(page.contains(flag), "{flag}");
    }
}
