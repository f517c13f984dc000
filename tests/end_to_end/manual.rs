//! The examples and the links in the manual. The examples in Rust are doc tests of the library.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::help::{commands, flags};
use crate::sandbox::{Sandbox, copy_folder, project};

fn files(pattern: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let pattern = format!("{}/{pattern}", glob::Pattern::escape(project().to_str().unwrap()));
    glob::glob(&pattern).unwrap().map(|path| path.unwrap().canonicalize().unwrap())
}

/// The README and the pages of the manual, with their text.
fn pages() -> BTreeMap<PathBuf, String> {
    files("README.md").chain(files("docs/**/*.md")).map(|path| (path.clone(), read(&path))).collect()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Times differ from run to run.
fn without_times(text: &str) -> String {
    text.lines().map(|line| line.split(" (load ").next().unwrap().to_owned() + "\n").collect()
}

/// The targets of a page's links and images within the project: a path, and an anchor that may be empty.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let target = |event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) if !dest_url.contains("://") => {
            let (file, anchor) = dest_url.split_once('#').unwrap_or((&dest_url, ""));
            let path = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
            Some((path.canonicalize().unwrap_or(path), anchor.to_owned()))
        }
        _ => None,
    };
    Parser::new_ext(&read(page), Options::ENABLE_TABLES).filter_map(target).collect()
}

/// The anchors of a page's headings, as GitHub makes them.
fn anchors(page: &Path) -> BTreeSet<String> {
    let (mut anchors, mut words) = (BTreeSet::new(), String::new());
    for event in Parser::new(&read(page)) {
        match event {
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::Text(text) | Event::Code(text) => words += &text.to_lowercase().replace(' ', "-"),
            Event::End(TagEnd::Heading(_)) => {
                anchors.insert(words.replace(|char: char| !char.is_alphanumeric() && !"-_".contains(char), ""));
            }
            _ => {}
        }
    }
    anchors
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let mut commands = 0;
    for (path, page) in pages() {
        let sandbox = Sandbox::with(&[]);
        copy_folder(&project().join("examples"), &sandbox.path("examples"));
        for block in blocks(&page, "console") {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                if !cfg!(feature = "rocksdb") && command.contains("--store") {
                    continue;
                }
                let printed = sandbox.run(&format!("{{ {command}; }} 2>&1")).out;
                assert_eq!(without_times(&printed), without_times(shown), "{}: {command}", path.display());
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn each_rule_parses() {
    let pages = pages();
    let programs: Vec<_> =
        pages.values().flat_map(|page| blocks(page, "datalog")).map(str::parse::<surnia::Rules>).collect();
    assert!(!programs.is_empty() && programs.iter().all(Result::is_ok), "{programs:?}");
}

#[test]
fn each_command_and_flag_is_documented() {
    let page = read(&project().join("docs/reference/command-line.md"));
    for command in commands("") {
        assert!(page.contains(&format!("`surnia {command}`")), "{command}");
        if command != "robot" {
            flags(&command).iter().for_each(|flag| assert!(page.contains(flag), "{command} {flag}"));
        }
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let (mut count, mut broken) = (0, Vec::new());
    for page in pages()
        .into_keys()
        .chain(files("*.md"))
        .chain(files("*/README.md"))
        .chain(files("tests/*/README.md"))
        .collect::<BTreeSet<_>>()
    {
        for (path, anchor) in links(&page) {
            count += 1;
            if !path.exists() || !anchor.is_empty() && !anchors(&path).contains(&anchor) {
                broken.push(format!("{}: {}#{anchor}", page.display(), path.display()));
            }
        }
    }
    assert!(count > 100 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn each_page_can_be_reached_from_the_index() {
    let (mut unreached, mut pending) = (pages(), Vec::from_iter(files("docs/README.md")));
    while let Some(page) = pending.pop() {
        if unreached.remove(&page).is_some() {
            pending.extend(links(&page).into_iter().map(|link| link.0));
        }
    }
    assert!(unreached.is_empty(), "{:?}", unreached.keys());
}

#[test]
fn each_page_that_a_comment_names_exists() {
    let sources = ["crates/*/src/**/*.rs", "crates/formats/*/src/**/*.rs", "tests/end_to_end/*.rs", "rules/*.r*"];
    let texts: Vec<_> = sources.into_iter().flat_map(files).map(|path| read(&path)).collect();
    let quoted = texts.iter().flat_map(|text| text.split('`'));
    let named: Vec<_> = quoted.filter(|name| name.starts_with("docs/") && name.ends_with(".md")).collect();
    assert!(!named.is_empty());
    named.into_iter().for_each(|name| assert!(project().join(name).is_file(), "{name}"));
}
