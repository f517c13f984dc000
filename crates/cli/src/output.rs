//! Where a result goes. A file is written under another name and renamed, so it appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use surnia::Syntax;
use tempfile::TempPath;

use crate::failure::Failure;
use crate::{console, watchdog};

pub struct Output {
    name: String,
    sink: Sink,
    compression: Option<Compression>,
    /// The file that is written, and the path that it is to get.
    renaming: Option<(TempPath, PathBuf)>,
}

enum Sink {
    Stdout,
    /// A file, with the number of bytes written to it.
    File(File, u64),
}

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Zstd,
}

impl Output {
    /// Opens a file, or standard output. This comes before the work, so that a wrong path costs no time.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self {
                name: "standard output".to_owned(),
                sink: Sink::Stdout,
                compression: None,
                renaming: None,
            });
        };
        let name = path.display().to_string();
        let (file, renaming) = create(path).map_err(|error| Failure::writing(&name, &error))?;
        Ok(Self { name, sink: Sink::File(file, 0), compression: compression(path), renaming })
    }

    /// Lets `fill` write all of the content. A file does not appear until [`commit`](Self::commit).
    pub fn write<T>(
        &mut self,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, surnia::Error>,
    ) -> Result<T, Failure> {
        if matches!(self.sink, Sink::Stdout) && io::stdout().is_terminal() {
            console::end_progress();
        }
        self.encode(fill).map_err(|error| match error {
            surnia::Error::Output(error) => Failure::writing(&self.name, &error),
            other => other.into(),
        })
    }

    fn encode<T>(
        &mut self,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<T, surnia::Error>,
    ) -> Result<T, surnia::Error> {
        let (filled, finished) = match self.compression {
            None => (fill(&mut self.sink)?, Ok(())),
            Some(Compression::Gzip) => {
                let mut encoder = flate2::write::GzEncoder::new(&mut self.sink, flate2::Compression::new(3));
                (fill(&mut encoder)?, encoder.finish().map(drop))
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(&mut self.sink, 1).map_err(surnia::Error::Output)?;
                encoder.include_checksum(true).map_err(surnia::Error::Output)?;
                (fill(&mut encoder)?, encoder.finish().map(drop))
            }
        };
        let durable = |()| match &mut self.sink {
            Sink::File(file, _) if self.renaming.is_some() => file.sync_data(),
            sink => sink.flush(),
        };
        finished.and_then(durable).map(|()| filled).map_err(surnia::Error::Output)
    }

    pub fn commit(self) -> Result<(), Failure> {
        let Some((written, path)) = self.renaming else { return Ok(()) };
        written.persist(path).map_err(|error| Failure::writing(&self.name, &error.error))
    }

    /// The file that is written, and the path that it is to get.
    pub fn paths(&self) -> Option<[&Path; 2]> {
        self.renaming.as_ref().map(|(written, path)| [&**written, &**path])
    }

    /// Puts the file in place, and removes it again if the process is cut short while it waits for the others.
    #[cfg(feature = "cluster")]
    pub fn commit_with_others(self, wait: impl FnOnce()) -> Result<(), Failure> {
        let path = self.paths().map(|[_, path]| path.to_owned());
        watchdog::uninterrupted(|| {
            self.commit()?;
            if let Some(path) = &path {
                watchdog::remove_if_cut_short(path);
            }
            Ok::<(), Failure>(())
        })?;
        wait();
        watchdog::dismiss();
        if let Some(path) = &path {
            watchdog::keep(path);
        }
        Ok(())
    }
}

/// A device or a pipe cannot be replaced. Neither can the open file that /dev/stdout stands for.
pub fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|old| !old.is_file())
        || ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|open| path.starts_with(open))
}

fn create(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let old = fs::metadata(path).ok();
    if is_stream(path) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let path = link_target(path)?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Unlike a private temporary file, it gets the permissions of any new file.
    let temporary = tempfile::Builder::new().prefix(".surnia-").make_in(folder, |path| File::create_new(path));
    let (file, written) = temporary.map_err(|error| io::Error::from(error.kind()))?.into_parts();
    watchdog::remove_if_cut_short(&written);
    old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
    Ok((file, Some((written, path))))
}

/// The path that a symbolic link leads to, whether or not a file is there.
pub fn link_target(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let last = std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last();
    last.filter(|last| !last.is_symlink()).ok_or_else(|| io::Error::other("its symbolic links form a loop"))
}

fn compression(path: &Path) -> Option<Compression> {
    match &*path.extension()?.to_str()?.to_ascii_lowercase() {
        "gz" => Some(Compression::Gzip),
        "zst" | "zstd" => Some(Compression::Zstd),
        _ => None,
    }
}

/// A path's extension in lower case, looking past that of its compression.
pub fn extension(path: &Path) -> Option<String> {
    let path = if compression(path).is_some() { Path::new(path.file_stem()?) } else { path };
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

/// The syntax for triples: the one that is named, else that of the file's extension, else N-Triples.
pub fn syntax(named: Option<Syntax>, path: Option<&Path>) -> Result<Syntax, Failure> {
    match (named.or_else(|| Syntax::from_path(path?)), path.and_then(extension)) {
        (Some(syntax), _) => Ok(syntax),
        (None, Some(extension)) if ["csv", "tsv", "xz", "bz2", "zip"].contains(&&*extension) => {
            let hint = "end the name in .nt, .nq, .ttl, .trig, .rdf, .jsonld, .ofn, .owx, .omn, .obo or .json, with .gz or .zst if you like, or give --to";
            Err(Failure::new(format_args!("Surnia cannot write an ontology as .{extension}"), Some(hint)))
        }
        (None, _) => Ok(Syntax::NTriples),
    }
}

/// The bytes that go to the disk together.
const STRETCH: u64 = 16 << 20;

/// Lets the disk work while the rest is formatted, so that the final sync has little left to do.
#[cfg(target_os = "linux")]
fn start_saving(file: &File, offset: u64) {
    let _ = rustix::fs::fadvise(file, offset, std::num::NonZero::new(STRETCH), rustix::fs::Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
fn start_saving(_: &File, _: u64) {}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout => watchdog::uninterrupted(|| io::stdout().write_all(bytes)).map(|()| bytes.len()),
            Self::File(file, written) => {
                let before = *written / STRETCH;
                let length = file.write(bytes)?;
                *written += length as u64;
                if *written / STRETCH > before {
                    start_saving(file, before * STRETCH);
                }
                Ok(length)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().flush(),
            Self::File(file, _) => file.flush(),
        }
    }
}
