//! Gives the parser a stream in windows of valid UTF-8, with each line end turned into LF.

use std::borrow::Cow;
use std::io::{self, Read};

use memchr::{memchr, memchr_iter, memrchr};
use surnia_diagnostic::Fault;

use super::{Handler, Location, Parser, Unlocated};

const READ_BYTES: usize = 1 << 16;

/// The text with each line end as LF. Lines and columns stay what they were.
pub(crate) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    match memchr(b'\r', text.as_bytes()) {
        Some(_) => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        None => text.into(),
    }
}

/// Parses all of a stream. The memory that it takes is that of the longest tag or text.
pub(crate) fn parse_stream(
    mut reader: impl Read,
    mut parser: Parser,
    handler: &mut impl Handler,
) -> io::Result<Result<(), Fault>> {
    let mut buffer = Vec::new();
    let mut after_return = false;
    let mut lines = 0;
    let mut columns = 0;
    loop {
        // What is unread at least doubles, so that scanning a long token again and again takes linear time.
        let kept = buffer.len();
        let wanted = READ_BYTES.max(buffer.len());
        buffer.reserve(wanted);
        let is_last = reader.by_ref().take(wanted as u64).read_to_end(&mut buffer)? < wanted;
        normalize(&mut buffer, kept, &mut after_return);

        let (window, is_valid) = match str::from_utf8(&buffer) {
            Ok(window) => (window, true),
            Err(error) => {
                (buffer.utf8_chunks().next().map_or("", |chunk| chunk.valid()), error.error_len().is_none() && !is_last)
            }
        };
        let mut location = Location { window, offset: 0, lines, columns };
        if let Err(fault) = parser.feed(&mut location, is_last && is_valid, handler) {
            return Ok(Err(location.error(fault)));
        }
        if !is_valid {
            let fault = Unlocated::new("a byte is not valid UTF-8");
            return Ok(Err(Location { offset: window.len(), ..location }.error(fault)));
        }
        if is_last {
            return Ok(Ok(()));
        }
        let done = &window[..location.offset];
        lines += memchr_iter(b'\n', done.as_bytes()).count() as u64;
        columns = match memrchr(b'\n', done.as_bytes()) {
            Some(end) => done[end + 1..].chars().count() as u64,
            None => columns + done.chars().count() as u64,
        };
        let done = done.len();
        buffer.drain(..done);
    }
}

/// Turns the line ends from `start` on into LF. `after_return` says whether the byte before was CR.
fn normalize(buffer: &mut Vec<u8>, start: usize, after_return: &mut bool) {
    let mut from = start;
    let mut to = start;
    while from < buffer.len() {
        from += usize::from(*after_return && buffer[from] == b'\n');
        let found = memchr(b'\r', &buffer[from..]);
        let length = found.map_or(buffer.len() - from, |at| at + 1);
        if from != to {
            buffer.copy_within(from..from + length, to);
        }
        (from, to, *after_return) = (from + length, to + length, found.is_some());
        if *after_return {
            buffer[to - 1] = b'\n';
        }
    }
    buffer.truncate(to);
}
