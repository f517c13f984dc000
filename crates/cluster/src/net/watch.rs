//! Notices that another process is lost, whatever this one is doing. Timely would wait for ever, or panic.
//!
//! Each process sends each other one an empty line now and then, and in the end `done` or why it failed.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use super::Hosts;

const HEARTBEAT: Duration = Duration::from_millis(250);
/// A shorter silence is no sign of anything.
const LEAST_SILENCE: Duration = Duration::from_secs(2);
/// How long the others have to read the last line, before the connection may be reset.
const LINGER: Duration = Duration::from_millis(50);
const LONGEST_LINE: u64 = 1 << 16;
const DONE: &str = "done";

pub(super) struct Watch {
    pub hosts: Hosts,
    pub limit: Duration,
    pub bytes_sent: AtomicU64,
    on_failure: fn(&str),
    /// The connections that are still written to.
    lines: Mutex<Vec<TcpStream>>,
    has_failed: AtomicBool,
    peers_done: AtomicUsize,
}

impl Watch {
    pub fn start(hosts: Hosts, limit: Duration, on_failure: fn(&str)) -> io::Result<Arc<Self>> {
        let watch = Arc::new(Self {
            hosts,
            limit,
            bytes_sent: AtomicU64::new(0),
            on_failure,
            lines: Mutex::default(),
            has_failed: AtomicBool::new(false),
            peers_done: AtomicUsize::new(0),
        });
        let beating = Arc::downgrade(&watch);
        thread::Builder::new().spawn(move || {
            while let Some(watch) = beating.upgrade() {
                for mut line in &*watch.lines.lock().unwrap_or_else(PoisonError::into_inner) {
                    let _ = line.write_all(b"\n");
                }
                thread::sleep(HEARTBEAT);
            }
        })?;
        Ok(watch)
    }

    pub fn add(self: &Arc<Self>, peer: usize, stream: TcpStream) -> io::Result<()> {
        let silence = self.limit.max(LEAST_SILENCE);
        stream.set_read_timeout(Some(silence))?;
        stream.set_write_timeout(Some(HEARTBEAT))?;
        self.lines.lock().unwrap_or_else(PoisonError::into_inner).push(stream.try_clone()?);
        let watch = self.clone();
        thread::Builder::new().spawn(move || watch.listen(peer, stream, silence)).map(drop)
    }

    fn listen(&self, peer: usize, stream: TcpStream, silence: Duration) {
        let name = self.hosts.name(peer);
        let mut stream = BufReader::new(stream);
        loop {
            let mut line = Vec::new();
            match stream.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line) {
                Ok(1) => {}
                Ok(2..) if line.trim_ascii() == DONE.as_bytes() => break,
                Ok(2..) => self.fail(String::from_utf8_lossy(&line).trim_end()),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                    self.fail(&format!("{name} was silent for the --peer-timeout of {} s", silence.as_secs_f64()));
                }
                _ => self.fail(&format!("{name} ended before the run was done")),
            }
        }
        self.peers_done.fetch_add(1, Ordering::SeqCst);
    }

    fn send_last_line(&self, words: &str) {
        let words = words.replace(['\n', '\r'], " ") + "\n";
        for mut line in self.lines.lock().unwrap_or_else(PoisonError::into_inner).drain(..) {
            let _ = line.write_all(words.as_bytes()).and_then(|()| line.shutdown(Shutdown::Write));
        }
    }

    /// Tells the others, so that they give the first cause and not this process's end. False if it is not the first.
    pub fn give_up(&self, cause: &str) -> bool {
        let is_first = !self.has_failed.swap(true, Ordering::SeqCst);
        if is_first {
            self.send_last_line(cause);
            thread::sleep(LINGER);
        }
        is_first
    }

    pub fn fail(&self, cause: &str) -> ! {
        if self.give_up(cause) {
            (self.on_failure)(cause);
        }
        wait_for_the_end()
    }

    /// Returns once every process has called it.
    pub fn leave(&self) {
        self.send_last_line(DONE);
        while self.peers_done.load(Ordering::SeqCst) + 1 < self.hosts.addresses.len() {
            thread::sleep(Duration::from_millis(1));
        }
        self.has_failed.store(true, Ordering::SeqCst);
    }
}

pub(super) fn wait_for_the_end() -> ! {
    loop {
        thread::park();
    }
}

/// A connection for timely that counts what is sent, and never shows it an error.
pub(super) struct Wire {
    pub stream: TcpStream,
    pub peer: usize,
    pub watch: Arc<Watch>,
}

impl Wire {
    fn guarded<T>(&self, mut step: impl FnMut(&TcpStream) -> io::Result<T>) -> io::Result<T> {
        let error = loop {
            match step(&self.stream) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => break error,
                done => return done,
            }
        };
        // The other connection usually knows better why, or that all is well.
        thread::sleep(self.watch.limit.max(LEAST_SILENCE));
        self.watch.fail(&format!("the connection to {} broke: {error}", self.watch.hosts.name(self.peer)))
    }
}

impl Read for Wire {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.guarded(|mut stream| match stream.read(buffer)? {
            0 => Err(ErrorKind::UnexpectedEof.into()),
            length => Ok(length),
        })
    }
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.guarded(|mut stream| stream.write(bytes))?;
        self.watch.bytes_sent.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Wire {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { stream: self.stream.try_clone()?, peer: self.peer, watch: self.watch.clone() })
    }

    fn set_nonblocking(&self, is_nonblocking: bool) -> io::Result<()> {
        self.guarded(|stream| stream.set_nonblocking(is_nonblocking))
    }

    /// The connection ends with the process.
    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        Ok(())
    }
}
