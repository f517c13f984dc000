//! Hands out the pieces of all documents in order, to whichever thread asks next.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use surnia_diagnostic::Fault;

use super::input::Source;
use super::piece::Piece;
use super::split::{Job, Splitter};
use super::{ReadOptions, detect};
use crate::Syntax;

/// A parsed piece, and its position in the input.
pub(super) struct Parsed {
    pub sequence: u64,
    pub document: usize,
    pub piece: Result<Piece, Fault>,
}

pub(super) struct Feed<'a> {
    sources: std::iter::Enumerate<std::vec::IntoIter<Source>>,
    options: ReadOptions<'a>,
    document: usize,
    splitter: Option<Splitter>,
    sequence: u64,
    failed: bool,
    bytes_read: Arc<AtomicU64>,
    bytes_in_all: Option<u64>,
}

thread_local! {
    /// A thread parses what it has just read, while that is in its cache.
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// While a parser waits for other threads, its thread can steal a second piece, which then gets an empty buffer.
fn with_buffer<T>(work: impl FnOnce(&mut Vec<u8>) -> T) -> T {
    let mut buffer = BUFFER.take();
    let result = work(&mut buffer);
    BUFFER.set(buffer);
    result
}

impl<'a> Feed<'a> {
    pub fn new(sources: Vec<Source>, options: ReadOptions<'a>) -> Self {
        Self {
            bytes_in_all: sources.iter().map(|source| Some(source.file.as_ref()?.1)).sum(),
            sources: sources.into_iter().enumerate(),
            options,
            document: 0,
            splitter: None,
            sequence: 0,
            failed: false,
            bytes_read: Arc::default(),
        }
    }

    /// Takes the next piece under the lock, and parses it outside.
    pub fn parse_next(feed: &Mutex<Self>) -> Option<Parsed> {
        let lock = || feed.lock().unwrap_or_else(PoisonError::into_inner);
        with_buffer(|buffer| {
            let mut feed = lock();
            let job = feed.next_job(buffer).transpose()?;
            feed.failed = job.is_err();
            feed.sequence += 1;
            let Self { sequence, document, options, bytes_in_all, .. } = *feed;
            let bytes_read = feed.bytes_read.clone();
            drop(feed);

            let piece = job.and_then(|job| job.parse(buffer, options)).map(|piece| piece.respelled(options.respell));
            if piece.is_err() {
                lock().failed = true;
            }
            if let Some(progress) = options.progress {
                progress(bytes_read.load(Ordering::Relaxed), bytes_in_all);
            }
            Some(Parsed { sequence, document, piece })
        })
    }

    fn next_job(&mut self, buffer: &mut Vec<u8>) -> Result<Option<Job>, Fault> {
        while !self.failed {
            if let Some(splitter) = &mut self.splitter
                && let Some(job) = splitter.next_job(buffer)?
            {
                return Ok(Some(job));
            }
            self.splitter = None;
            let Some((document, source)) = self.sources.next() else { break };
            self.document = document;

            let base = self.options.base.map(str::to_owned).or_else(|| source.url.clone());
            let size = source.file.as_ref().map_or(0, |(_, size)| *size);
            let by_name = Syntax::from_path(&source.name);
            let is_cut = source.range.is_some();
            let name = source.name.clone();
            let text = source.text(self.options.encoding, self.bytes_read.clone())?;
            let syntax = match self.options.syntax {
                Some(syntax) => syntax,
                None if is_cut => Syntax::NQuads,
                None => detect::syntax_of(&text.head, by_name)?,
            };
            tracing::debug!(document = name, %syntax, "opened");
            let reader = text.into_reader();
            self.splitter = Some(match syntax {
                Syntax::NTriples | Syntax::NQuads => Splitter::lines(reader),
                Syntax::Turtle | Syntax::TriG => Splitter::turtle(reader, base)?,
                Syntax::RdfXml => return Ok(Some(Job::RdfXml { reader, base })),
                Syntax::JsonLd => return Ok(Some(Job::JsonLd { reader, base })),
                syntax => return Ok(Some(Job::Axioms { syntax, reader, size, base })),
            });
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::with_buffer;

    #[test]
    fn a_thread_can_take_up_a_piece_in_the_middle_of_another() {
        with_buffer(|first| {
            first.push(1);
            with_buffer(|second| second.push(2));
            assert_eq!(first.last(), Some(&1));
        });
    }
}
