//! What the user names as input, and the documents that this stands for.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::{fmt, fs, io};

use hashbrown::HashSet;
use surnia_diagnostic::Fault;
use url::Url;
use walkdir::WalkDir;

use super::unpacking::{Counting, text_of};
use crate::Syntax;
use crate::fault;
use crate::text::{Encoding, Peeked};

/// Something to read: a file, a folder or a stream. Paths convert into it.
pub struct Input(Named);

enum Named {
    Path(PathBuf),
    Stream(String, Box<dyn Read + Send>),
    Text {
        name: String,
        url: Option<String>,
        text: String,
    },
    /// A document from the network, after its URL.
    #[cfg_attr(not(feature = "fetch"), expect(dead_code))]
    Fetched(String, Vec<u8>),
}

impl Input {
    /// A file, or all ontology files in a folder and below it.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Named::Path(path.into()))
    }

    /// A stream, with the name that messages give it.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self(Named::Stream(name.into(), Box::new(reader)))
    }

    /// A document in memory.
    pub fn text(text: impl Into<String>) -> Self {
        Self::named_text("text".to_owned(), None, text.into())
    }

    pub(crate) fn named_text(name: String, url: Option<String>, text: String) -> Self {
        Self(Named::Text { name, url, text })
    }

    #[cfg(feature = "fetch")]
    pub(crate) fn fetched(url: String, content: Vec<u8>) -> Self {
        Self(Named::Fetched(url, content))
    }

    pub(crate) fn url(&self) -> Option<String> {
        match &self.0 {
            Named::Path(path) => file_url(&fs::canonicalize(path).ok()?),
            Named::Stream(..) => None,
            Named::Text { url, .. } => url.clone(),
            Named::Fetched(url, _) => Some(url.clone()),
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::path(path.as_ref())
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Named::Path(path) => path.fmt(f),
            Named::Stream(name, _) | Named::Text { name, .. } | Named::Fetched(name, _) => name.fmt(f),
        }
    }
}

/// One document.
pub(super) struct Source {
    pub name: String,
    pub url: Option<String>,
    /// The path and size of a regular file, which can be read twice.
    pub file: Option<(PathBuf, u64)>,
    /// The lines to read, if the file is cut.
    pub range: Option<Range<u64>>,
    origin: Named,
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        if let Named::Path(path) = &self.origin { Some(path) } else { None }
    }

    pub fn is_fetched(&self) -> bool {
        matches!(self.origin, Named::Fetched(..) | Named::Text { url: Some(_), .. })
    }

    /// The document's text. `count` goes up by the bytes that are read.
    pub fn text(self, encoding: Encoding, count: Arc<AtomicU64>) -> Result<Peeked, Fault> {
        // Only files in UTF-8 are cut.
        let is_utf_8 = self.range.is_some() || matches!(self.origin, Named::Text { .. });
        let bytes = Counting { reader: self.open().map_err(fault::of_io)?, count };
        if is_utf_8 {
            return Peeked::new(bytes).map_err(fault::of_io)?.decode_ignoring_declaration(Encoding::default());
        }
        text_of(bytes, encoding)
    }

    fn open(self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self.origin {
            Named::Path(path) => {
                let mut file = fs::File::open(path)?;
                let Some(Range { start, end }) = self.range else { return Ok(Box::new(file)) };
                file.seek(SeekFrom::Start(start))?;
                Box::new(file.take(end - start))
            }
            Named::Stream(_, reader) => reader,
            Named::Text { text, .. } => Box::new(io::Cursor::new(text)),
            Named::Fetched(_, content) => Box::new(io::Cursor::new(content)),
        })
    }
}

/// The documents of the inputs, in order. A file that is named twice is read once.
pub(super) fn sources(inputs: Vec<Input>, warnings: &mut Vec<String>) -> Result<Vec<Source>, Fault> {
    let mut sources = Vec::new();
    let mut seen = HashSet::new();
    for Input(named) in inputs {
        let paths = match named {
            Named::Path(path) if path.is_dir() => files_in(&path, warnings)?,
            Named::Path(path) => vec![path],
            Named::Text { ref name, ref url, .. } => {
                sources.push(Source { name: name.clone(), url: url.clone(), file: None, range: None, origin: named });
                continue;
            }
            Named::Stream(ref name, _) | Named::Fetched(ref name, _) => {
                let url = matches!(named, Named::Fetched(..)).then(|| name.clone());
                sources.push(Source { name: name.clone(), url, file: None, range: None, origin: named });
                continue;
            }
        };
        for path in paths {
            let name = path.display().to_string();
            let metadata = fs::metadata(&path).map_err(|error| fault::of_io(error).in_place(&name))?;
            let real = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
            let url = file_url(&real);
            let file = metadata.is_file().then(|| (path.clone(), metadata.len()));
            if seen.insert(real) {
                sources.push(Source { name, url, file, range: None, origin: Named::Path(path) });
            }
        }
    }
    Ok(sources)
}

/// The URL of a file, also escaping the characters that URLs allow and IRIs do not.
fn file_url(path: &Path) -> Option<String> {
    let url = String::from(Url::from_file_path(path).ok()?);
    Some(['[', ']', '|', '^'].iter().fold(url, |url, &char| url.replace(char, &format!("%{:02X}", char as u8))))
}

fn files_in(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>, Fault> {
    let visible =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
    let mut files = Vec::new();
    let mut skipped = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible) {
        let entry = entry.map_err(|error| fault::new(error).in_place(folder.display()))?;
        if !entry.file_type().is_file() || entry.file_name() == "catalog-v001.xml" {
            continue;
        }
        let list = if Syntax::from_path(entry.path()).is_some() { &mut files } else { &mut skipped };
        list.push(entry.into_path());
    }
    if files.is_empty() {
        let hint = "a folder's files need an extension such as .nt, .ttl or .owl; name other files one by one";
        return Err(fault::new("the folder holds no ontology file").with_hint(hint).in_place(folder.display()));
    }
    if let Some(first) = skipped.first() {
        let count = skipped.len();
        let folder = folder.display();
        let first = first.display();
        warnings.push(format!("{folder}: skipped {count} file(s) without an ontology's extension, such as {first}"));
    }
    Ok(files)
}
