//! The file in a folder that is a given ontology.
//!
//! A folder can hold gigabytes, so only a file whose name or start suggests the IRI is parsed to make sure.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use memchr::memmem;
use surnia_tables::Graph;
use surnia_tables::vocabulary::IMPORTS;

use super::{Closure, Role, bare};
use crate::read::text_of;
use crate::{Encoding, Input, OpenKinds, ReadOptions, Syntax};

/// How far from an IRI to look for a keyword that marks it as the name of the ontology.
const NEAR: usize = 200;

pub(super) fn with_iri(folder: &Path, iri: &str, encoding: Encoding) -> Option<PathBuf> {
    let iri = bare(iri);
    let stem = |name: &str| name.split('.').next().unwrap_or_default().to_lowercase();
    let wanted = stem(iri.rsplit(['/', ':']).next()?);
    let name = |path: &Path| stem(&path.file_name().unwrap_or_default().to_string_lossy());

    let mut files: Vec<PathBuf> = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).collect();
    files.retain(|path| !name(path).is_empty() && Syntax::from_path(path).is_some() && path.is_file());
    files.sort_by_cached_key(|path| (name(path) != wanted, path.clone()));
    files.into_iter().find(|path| {
        (name(path) == wanted || starts_with_name(path, iri, &wanted, encoding)) && is_ontology(path, iri, encoding)
    })
}

fn starts_with_name(path: &Path, iri: &str, stem: &str, encoding: Encoding) -> bool {
    let Some(text) = File::open(path).ok().and_then(|file| text_of(file, encoding).ok()) else { return false };
    let (namespace, local) = surnia_owl::namespace_and_name(iri);
    has(&text.head, &format!("ontology: {stem}"))
        || names_itself(&text.head, iri)
        || has(&text.head, &format!("<{namespace}>")) && names_itself(&text.head, &format!(":{local}"))
}

/// Whether the name stands where an ontology gives its own.
fn names_itself(head: &[u8], name: &str) -> bool {
    memmem::find_iter(head, name).any(|at| {
        let after = &head[at + name.len()..];
        let ends = after.iter().find(|byte| !b"#/".contains(byte)).is_some_and(|byte| b"\"'> \t\r\n".contains(byte));
        let line = head[..at].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let before = &line[line.len().saturating_sub(30)..];
        let around = &head[at.saturating_sub(NEAR)..head.len().min(at + name.len() + NEAR)];
        ends && !has(before, "mport")
            && !has(before, "xmlns:")
            && ["ntology", "ersion", "base", "graphs"].iter().any(|word| has(around, word))
    })
}

fn has(text: &[u8], word: &str) -> bool {
    memmem::find(text, word.as_bytes()).is_some()
}

/// A file in which another ontology imports the IRI only holds a copy, as an earlier result does.
fn is_ontology(path: &Path, iri: &str, encoding: Encoding) -> bool {
    let mut closure = Closure::default();
    let nothing = Graph::default();
    let options = ReadOptions { encoding, keeps_axioms: true, open_kinds: OpenKinds::Defer, ..ReadOptions::default() };
    if closure.read(&mut crate::read, vec![Input::path(path)], Role::Input, options).is_err() {
        return false;
    }
    let is_it = |term| bare(closure.iri(term)) == iri;
    closure.names(&nothing).any(|name| bare(name) == iri)
        && !closure.inputs.triples.pairs(IMPORTS).iter().any(|&(importer, import)| is_it(import) && !is_it(importer))
}
