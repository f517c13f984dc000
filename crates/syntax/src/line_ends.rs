//! A line ends with LF, CR LF or CR, in every syntax.

use std::io::{self, Read};

use memchr::{memchr, memchr_iter, memchr2};

/// The number of line ends in a text that does not stop between CR and LF.
pub(crate) fn count(text: &[u8]) -> u64 {
    let lone_returns = memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
    (memchr_iter(b'\n', text).count() + lone_returns.count()) as u64
}

/// Counts the lines of a text that comes in parts.
#[derive(Default)]
pub(crate) struct LineCounter {
    ends: u64,
    after_return: bool,
}

impl LineCounter {
    pub fn add(&mut self, part: &[u8]) {
        self.ends += count(part) - u64::from(self.after_return && part.starts_with(b"\n"));
        self.after_return = part.last().map_or(self.after_return, |&byte| byte == b'\r');
    }

    /// The line of the next byte, from 1.
    pub fn line(&self) -> u64 {
        self.ends + 1
    }
}

/// The first line without its end, and what follows the end if there is one.
pub(crate) fn first_line(text: &[u8]) -> (&[u8], Option<&[u8]>) {
    let (line, rest) = text.split_at(memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (line, rest.strip_prefix(b"\r\n").or(rest.get(1..)))
}

/// Turns each line end into LF.
pub(crate) struct LineFeeds<R> {
    reader: R,
    after_return: bool,
}

impl<R> LineFeeds<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, after_return: false }
    }
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.reader.read(buffer)?;
            if length == 0 || !self.after_return && memchr(b'\r', &buffer[..length]).is_none() {
                return Ok(length);
            }
            let mut kept = 0;
            for at in 0..length {
                let byte = buffer[at];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            // Returning no bytes would mean the end of the input.
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
