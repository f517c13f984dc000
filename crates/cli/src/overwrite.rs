//! No result is written over a file that is read, unless it holds that file's content, and no two results share a file.
//!
//! The process keeps a list of both kinds, and compares each new file with those before it. So the order does not matter
//! in which a command opens its outputs and finds its imports. Files are compared by identity, and not by name.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::ArgMatches;
use surnia::{FileRead, Role};

use crate::failure::Failure;
use crate::output::{self, Output};

/// What a result holds of the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Nothing,
    /// Their triples or axioms, without the names of their graphs.
    Triples,
    /// Their triples, each in its graph.
    Quads,
    /// The ontology of a chain of ROBOT's commands. Makefiles edit a file in place, and make an import anew.
    Edit,
    /// An ontology that such a chain made, and that lacks the input.
    Excerpt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Input,
    Import,
    /// A file that a command of a chain is going to read. An earlier one may make it, but not of a table or a report.
    Planned,
    /// A file that no result can stand for, such as a query.
    Other,
}

struct Source {
    path: PathBuf,
    used_as: Use,
    has_named_graphs: bool,
    has_losses: bool,
}

struct Target {
    path: PathBuf,
    holds: Holds,
    /// Whether an earlier command of the chain wrote it, so that a later one may read it.
    is_done: bool,
}

struct Files {
    sources: Vec<Source>,
    targets: Vec<Target>,
}

static FILES: Mutex<Files> = Mutex::new(Files { sources: Vec::new(), targets: Vec::new() });

fn files() -> MutexGuard<'static, Files> {
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lists the files that a command's flags name for reading: every path but those of its outputs.
pub fn note_flags(matches: &ArgMatches) {
    for flag in matches.ids().map(clap::Id::as_str).filter(|flag| !["output", "report"].contains(flag)) {
        let Ok(Some(paths)) = matches.try_get_many::<PathBuf>(flag) else { continue };
        let mut paths = Vec::from_iter(paths.cloned());
        if flag == "store" {
            paths = paths.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path()).collect();
        }
        for path in paths {
            // Of what comes by standard input, the reader cannot tell whether all is kept.
            let source = match path.to_str() {
                Some("-") => Source::new(Path::new("/dev/stdin"), Use::Other),
                _ => Source::new(&path, if flag == "inputs" { Use::Input } else { Use::Other }),
            };
            files().sources.push(source);
        }
    }
}

/// Lists an input before it is read.
pub fn note_input(path: &Path) -> Result<(), Failure> {
    files().add_source(Source::new(path, Use::Input)).map_err(|cause| refusal(path, &cause))
}

/// Lists a file that a command of a chain is going to read.
pub fn note_planned(path: &Path) -> Result<(), Failure> {
    files().add_source(Source::new(path, Use::Planned)).map_err(|cause| refusal(path, &cause))
}

/// Lists a file that is no ontology.
pub fn note_other(path: &Path) -> Result<(), Failure> {
    files().add_source(Source::new(path, Use::Other)).map_err(|cause| refusal(path, &cause))
}

/// Lists a file that the reader has read.
pub fn note_read(file: FileRead<'_>) -> Result<(), String> {
    let used_as = match file.role {
        Role::Input => Use::Input,
        Role::Import => Use::Import,
        _ => Use::Other,
    };
    let FileRead { path, has_named_graphs, has_losses, .. } = file;
    files().add_source(Source { path: path.to_owned(), used_as, has_named_graphs, has_losses })
}

/// Lists an output before it is written.
pub fn note_output(path: &Path, holds: Holds) -> Result<(), Failure> {
    if path == Path::new("-") || output::is_stream(path) {
        return Ok(());
    }
    let mut files = files();
    let target = Target { path: path.to_owned(), holds, is_done: false };
    if let Some(own) = identity(path) {
        for source in files.sources.iter().filter(|source| identity(&source.path) == Some(own)) {
            check_replacing(source, &target).map_err(|cause| refusal(path, &cause))?;
        }
    }
    let is_new_version =
        |earlier: &Target| earlier.is_done && earlier.holds != Holds::Nothing && holds != Holds::Nothing;
    if files.targets.iter().any(|earlier| !is_new_version(earlier) && is_same_file(&earlier.path, path)) {
        return Err(refusal(path, "two outputs name the same file"));
    }
    files.targets.push(target);
    Ok(())
}

/// Refuses an output that takes an input's place, after it turned out that its syntax cannot hold everything.
pub fn refuse_in_place(output: &Output) -> Result<(), Failure> {
    let Some([_, path]) = output.paths() else { return Ok(()) };
    let Some(own) = identity(path) else { return Ok(()) };
    if files().sources.iter().any(|source| source.used_as == Use::Input && identity(&source.path) == Some(own)) {
        return Err(refusal(path, &loss("its syntax cannot hold all of that")));
    }
    Ok(())
}

/// Ends a command of a chain, whose ontology holds so much of the inputs until now. The report is still to be written.
pub fn end_step(holds: Holds, report: Option<&Path>) {
    let mut files = files();
    for target in files.targets.iter_mut().filter(|target| Some(&*target.path) != report) {
        target.is_done = true;
    }
    if holds == Holds::Excerpt {
        for source in files.sources.iter_mut().filter(|source| source.used_as == Use::Input) {
            source.used_as = Use::Other;
        }
    }
}

impl Source {
    fn new(path: &Path, used_as: Use) -> Self {
        Self { path: path.to_owned(), used_as, has_named_graphs: false, has_losses: false }
    }
}

impl Files {
    fn add_source(&mut self, source: Source) -> Result<(), String> {
        self.check_source(&source)?;
        self.sources.push(source);
        Ok(())
    }

    fn check_source(&self, source: &Source) -> Result<(), String> {
        let Some(own) = identity(&source.path) else { return Ok(()) };
        let mut rivals = self.targets.iter().filter(|target| !target.is_done && identity(&target.path) == Some(own));
        rivals.try_for_each(|target| check_replacing(source, target))
    }
}

/// Whether a target may take the place of a source, and else why not.
fn check_replacing(source: &Source, target: &Target) -> Result<(), String> {
    match (source.used_as, target.holds) {
        (Use::Import | Use::Planned, Holds::Edit | Holds::Excerpt) => Ok(()),
        (Use::Import | Use::Other, _) | (_, Holds::Nothing | Holds::Excerpt) => Err(loss("does not hold its content")),
        _ if source.has_named_graphs && target.holds != Holds::Quads => Err(loss("would lose its named graphs")),
        (_, Holds::Triples | Holds::Quads) if source.has_losses => Err(loss("lacks what was passed over in it")),
        _ => Ok(()),
    }
}

fn loss(reason: &str) -> String {
    format!("an output would replace a file that is read, and {reason}; write it to another file")
}

fn refusal(path: &Path, cause: &str) -> Failure {
    Failure::new(format_args!("{}: {cause}", path.display()), None)
}

/// The device and the inode of a regular file.
fn identity(path: &Path) -> Option<(u64, u64)> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.dev(), metadata.ino()))
}

/// Whether two paths lead to one file, which need not be there yet.
fn is_same_file(first: &Path, second: &Path) -> bool {
    let real_path = |path: &Path| {
        let path = std::path::absolute(output::link_target(path).ok()?).ok()?;
        Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?))
    };
    match (identity(first), identity(second)) {
        (None, None) => real_path(first).is_some_and(|own| Some(own) == real_path(second)),
        (first, second) => first == second,
    }
}
