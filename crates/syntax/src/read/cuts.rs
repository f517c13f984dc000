//! Divides documents among the processes of a cluster, which all see the same files.
//!
//! The documents are laid end to end, and each process gets an equal stretch. Plain N-Triples and N-Quads are cut at
//! line ends. Any other document goes whole to the process that has its middle. So a document's parts are in the
//! order of their processes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use memchr::memchr2;
use surnia_diagnostic::Fault;
use xxhash_rust::xxh3::Xxh3;

use super::input::Source;
use super::{ReadOptions, detect, text_of};
use crate::Syntax;
use crate::fault;

use crate::line_ends::LineCounter;

/// A file is compared by so many blocks, spread evenly. They cover a file of up to 16 MiB.
const BLOCKS: u64 = 256;
const BLOCK_BYTES: u64 = 1 << 16;

/// The part of a source that falls into a stretch of bytes, which counts from the source's own start.
pub(super) fn part(
    mut source: Source,
    [from, to]: [i128; 2],
    options: ReadOptions<'_>,
) -> Result<Option<Source>, Fault> {
    let size = weight(&source);
    if to <= 0 || from >= i128::from(size) {
        return Ok(None);
    }
    match &mut source.file {
        Some((path, length)) if *length > 0 && has_plain_lines(path, &source.name, options)? => {
            let [start, end] = [from, to].map(|offset| line_start(path, offset.clamp(0, size.into()) as u64));
            let range = start.map_err(fault::of_io)?..end.map_err(fault::of_io)?;
            *length = range.end - range.start;
            source.range = Some(range);
            Ok(Some(source))
        }
        _ => Ok((from..to).contains(&i128::from(size / 2)).then_some(source)),
    }
}

/// The bytes that a source takes up. It is at least one, so that each falls to some process.
pub(super) fn weight(source: &Source) -> u64 {
    source.file.as_ref().map_or(0, |(_, size)| *size).max(1)
}

/// Whether a file has a statement on each line, and needs neither unpacking nor transcoding.
fn has_plain_lines(path: &Path, name: &str, options: ReadOptions<'_>) -> Result<bool, Fault> {
    let text = text_of(File::open(path).map_err(fault::of_io)?, options.encoding)?;
    let syntax = options.syntax.map_or_else(|| detect::syntax_of(&text.head, Syntax::from_path(name)), Ok)?;
    Ok(matches!(syntax, Syntax::NTriples | Syntax::NQuads) && text.is_verbatim)
}

/// The first start of a line at or after an offset, or the end of the file.
fn line_start(path: &Path, offset: u64) -> io::Result<u64> {
    let Some(mut at) = offset.checked_sub(1) else { return Ok(0) };
    let mut file = BufReader::new(File::open(path)?);
    file.seek(SeekFrom::Start(at))?;
    loop {
        let block = file.fill_buf()?;
        let end = memchr2(b'\n', b'\r', block);
        let length = end.map_or(block.len(), |end| end + 1);
        let is_return = end.is_some_and(|end| block[end] == b'\r');
        file.consume(length);
        at += length as u64;
        if end.is_some() || length == 0 {
            return Ok(at + u64::from(is_return && file.fill_buf()?.starts_with(b"\n")));
        }
    }
}

/// The number of lines before an offset.
pub(super) fn lines_before(path: &Path, offset: u64) -> io::Result<u64> {
    let mut text = BufReader::with_capacity(BLOCK_BYTES as usize, File::open(path)?.take(offset));
    let mut lines = LineCounter::default();
    loop {
        let block = text.fill_buf()?;
        if block.is_empty() {
            return Ok(lines.line() - 1);
        }
        lines.add(block);
        let length = block.len();
        text.consume(length);
    }
}

/// What tells a file from another, whatever their paths are.
pub(super) fn fingerprint(path: &Path, size: u64) -> io::Result<String> {
    let mut file = File::open(path)?;
    let mut hasher = Xxh3::new();
    let stride = size.div_ceil(BLOCKS).max(BLOCK_BYTES);
    for offset in (0..size).step_by(stride as usize).chain([size.saturating_sub(BLOCK_BYTES)]) {
        file.seek(SeekFrom::Start(offset))?;
        io::copy(&mut file.by_ref().take(BLOCK_BYTES), &mut hasher)?;
    }
    Ok(format!("{size} bytes with the checksum {:016x}", hasher.digest()))
}
