//! An answer's way from the thread that writes it to the connection.

use std::io::{self, Write};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::body::Bytes;
use http_body::Frame;
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio::time::timeout;

use crate::refusal::Refusal;
use crate::watchdog::{Alarm, POLL_INTERVAL, Watchdog};

/// An answer up to this size is sent whole, so that a failure can still change its status.
const CHUNK_BYTES: usize = 1 << 16;

pub(crate) enum Chunk {
    /// A part of the body. The first has its `Content-Type`.
    More(Option<String>, Bytes),
    Last(Option<String>, Bytes),
    Failed(Refusal),
}

/// Where an answer is written. It blocks while the client is behind.
#[derive(Default)]
pub(crate) struct Sink {
    pub content_type: Option<String>,
    buffer: Vec<u8>,
    /// Without one, it takes only an answer that is sent whole.
    outlet: Option<Outlet>,
}

struct Outlet {
    sender: mpsc::Sender<Chunk>,
    alarm: Arc<Alarm>,
}

impl Sink {
    pub fn new(sender: mpsc::Sender<Chunk>, alarm: Arc<Alarm>) -> Self {
        Self { outlet: Some(Outlet { sender, alarm }), ..Self::default() }
    }

    pub fn into_whole(self) -> (Option<String>, Vec<u8>) {
        (self.content_type, self.buffer)
    }

    pub fn finish(mut self, result: Result<(), Refusal>) {
        let Err(refusal) = result.and_then(|()| self.send(Chunk::Last)) else { return };
        if let Some(outlet) = self.outlet {
            // If the queue is full, the end of the channel breaks the connection off.
            let _ = outlet.sender.try_send(Chunk::Failed(refusal));
        }
    }

    fn send(&mut self, chunk: fn(Option<String>, Bytes) -> Chunk) -> Result<(), Refusal> {
        let Some(Outlet { sender, alarm }) = &self.outlet else {
            return Err(Refusal::failed("the answer must be streamed"));
        };
        let slot = loop {
            alarm.check()?;
            if let Ok(slot) = sender.try_reserve() {
                break slot;
            }
            if let Ok(slot) = Handle::current().block_on(timeout(POLL_INTERVAL, sender.reserve())) {
                break slot.map_err(|_| Refusal::client_gone())?;
            }
        };
        slot.send(chunk(self.content_type.take(), std::mem::take(&mut self.buffer).into()));
        Ok(())
    }
}

impl Write for Sink {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.buffer.len() + bytes.len() > CHUNK_BYTES && !self.buffer.is_empty() {
            self.send(Chunk::More).map_err(io::Error::other)?;
            self.buffer.reserve(CHUNK_BYTES);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A body in chunks. One that fails breaks the connection off, so that no client takes it for whole.
pub(crate) struct Stream {
    pub first: Option<Bytes>,
    pub rest: Option<mpsc::Receiver<Chunk>>,
    pub _watchdog: Watchdog,
}

impl http_body::Body for Stream {
    type Data = Bytes;
    type Error = Refusal;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Refusal>>> {
        if let Some(first) = self.first.take() {
            return Poll::Ready(Some(Ok(Frame::data(first))));
        }
        let Some(rest) = &mut self.rest else { return Poll::Ready(None) };
        Poll::Ready(Some(match std::task::ready!(rest.poll_recv(context)) {
            Some(Chunk::More(_, bytes)) => Ok(Frame::data(bytes)),
            Some(Chunk::Last(_, bytes)) => {
                self.rest = None;
                Ok(Frame::data(bytes))
            }
            Some(Chunk::Failed(refusal)) => Err(refusal),
            None => Err(Refusal::panicked()),
        }))
    }
}
