//! gzip and zstd, with a limit that keeps a small file from unpacking for hours.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::bufread::GzDecoder;
use surnia_diagnostic::Fault;

use super::detect;
use crate::fault;
use crate::text::{Encoding, Peeked};

/// Any file may unpack to this much, and to its format's ratio times its size on top.
const FREE_BYTES: u64 = 1 << 28;
/// Sorted N-Triples reach about a tenth of each.
const GZIP_RATIO: u64 = 500;
const ZSTD_RATIO: u64 = 10_000;

/// The text of a document, whatever its name says.
pub(crate) fn text_of(bytes: impl Read + Send + 'static, encoding: Encoding) -> Result<Peeked, Fault> {
    let raw = Peeked::new(bytes).map_err(fault::of_io)?;
    let unpacked = match raw.head[..] {
        [0x1F, 0x8B, ..] => Peeked::converted(gzip(raw.into_reader())).map_err(fault::of_io)?,
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            Peeked::converted(zstd(raw.into_reader()).map_err(fault::of_io)?).map_err(fault::of_io)?
        }
        _ => raw,
    };
    detect::refuse_archive(&unpacked.head)?;
    unpacked.decode(encoding)
}

fn gzip(reader: Box<dyn Read + Send>) -> impl Read + Send {
    let packed = Arc::<AtomicU64>::default();
    let bytes = BufReader::with_capacity(1 << 15, Counting { reader, count: packed.clone() });
    let decoder = GzipMembers { member: Some(GzDecoder::new(bytes)) };
    Limited { decoder, packed, unpacked: 0, ratio: GZIP_RATIO }
}

fn zstd(reader: Box<dyn Read + Send>) -> io::Result<impl Read + Send> {
    let packed = Arc::<AtomicU64>::default();
    let mut decoder = zstd::Decoder::new(Counting { reader, count: packed.clone() })?;
    decoder.window_log_max(31)?; // As `zstd --long=31` packs.
    Ok(Limited { decoder, packed, unpacked: 0, ratio: ZSTD_RATIO })
}

/// The members of a gzip file, one after the other. Zero bytes after a member are padding, as from a tape or `dd`,
/// which `flate2`'s `MultiGzDecoder` takes for a broken header.
struct GzipMembers<R> {
    /// It is taken out only to start the next one.
    member: Option<GzDecoder<R>>,
}

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            skip_zeros(member.get_mut())?;
            if member.get_mut().fill_buf()?.is_empty() {
                break;
            }
            self.member = self.member.take().map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<()> {
    loop {
        let zeros = bytes.fill_buf()?.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(());
        }
        bytes.consume(zeros);
    }
}

struct Limited<R> {
    decoder: R,
    packed: Arc<AtomicU64>,
    unpacked: u64,
    ratio: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer)?;
        self.unpacked += length as u64;
        if self.unpacked > FREE_BYTES + self.ratio * self.packed.load(Ordering::Relaxed) {
            let fault = fault::new(format_args!("the file unpacks past the limit of {} times its size", self.ratio));
            return Err(io::Error::other(fault.with_hint("if that is right, unpack it first, or pipe it in")));
        }
        Ok(length)
    }
}

pub(super) struct Counting {
    pub reader: Box<dyn Read + Send>,
    pub count: Arc<AtomicU64>,
}

impl Read for Counting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.count.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
