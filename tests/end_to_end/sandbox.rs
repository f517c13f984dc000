//! A temporary folder to run the command in.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use surnia::oxigraph::io::{RdfFormat, RdfParser};
use tempfile::TempDir;

pub const PREFIXES: &str = "@prefix : <http://example.com/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

pub const BIRDS: &str = ":Owl rdfs:subClassOf :Bird . :hedda a :Owl .";
pub const CLASH: &str = ":Bird owl:disjointWith :Vole . :hedda a :Vole .";

pub struct Sandbox(TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

pub fn project() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// The N-Quads lines of some TriG.
pub fn triples(trig: &str) -> BTreeSet<String> {
    let text = [PREFIXES, trig].concat();
    RdfParser::from_format(RdfFormat::TriG).for_slice(&text).map(|quad| format!("{} .", quad.unwrap())).collect()
}

/// A document of functional syntax with these axioms.
pub fn functional(axioms: &str) -> String {
    format!("Prefix(:=<http://example.com/>) Ontology({axioms})")
}

/// A transitive chain, whose closure is the square of its length.
pub fn chain(length: usize) -> String {
    let links: String = (1..length).map(|node| format!(":n{} :next :n{node} .\n", node - 1)).collect();
    links + ":next a owl:TransitiveProperty ."
}

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

impl Sandbox {
    /// A folder with these files of Turtle or TriG, each with the prefixes as its first line.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, [PREFIXES, text].concat()));
        sandbox
    }

    /// A folder with `o.ofn`, which has these axioms.
    pub fn with_axioms(axioms: &str) -> Self {
        let sandbox = Self::with(&[]);
        sandbox.write("o.ofn", functional(axioms));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The files of a folder with their content.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let paths = fs::read_dir(self.path(folder)).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).unwrap_or_default())).collect()
    }

    /// A shell line, with `surnia` on its path.
    pub fn command(&self, line: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_surnia")).parent().unwrap();
        let mut command = Command::new("sh");
        command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
        command.env_remove("RUST_LOG");
        command.args(["-c", line]).current_dir(self.0.path()).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }
}

impl From<Output> for Ran {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!err.contains("panicked"), "{err}");
        Self { code: status.code(), out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "`{text}` is not in:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn gives(self, trig: &str) -> Self {
        let mut lines: Vec<&str> = self.out.lines().collect();
        lines.sort_unstable();
        assert_eq!(lines, Vec::from_iter(triples(trig)), "{}", self.err);
        self
    }
}
