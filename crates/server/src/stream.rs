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
use crate::watch::{Alarm, LOOK, Watch};

/// An answer up to this size is sent whole, so that a failure can still change its status.
const CHUNK: usize = 1 << 16;

pub(crate) enum Piece {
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
    outlet: Option<(mpsc::Sender<Piece>, Arc<Alarm>)>,
}

impl Sink {
    pub fn new(sender: mpsc::Sender<Piece>, alarm: Arc<Alarm>) -> Self {
        Self { outlet: Some((sender, alarm)), ..Self::default() }
    }

    pub fn into_whole(self) -> (Option<String>, Vec<u8>) {
        (self.content_type, self.buffer)
    }

    pub fn finish(mut self, result: Result<(), Refusal>) {
        if let (Err(refusal), Some((sender, _))) = (result.and_then(|()| self.send(Piece::Last)), self.outlet) {
            let _ = sender.try_send(Piece::Failed(refusal));
        }
    }

    fn send(&mut self, piece: fn(Option<String>, Bytes) -> Piece) -> Result<(), Refusal> {
        let (sender, alarm) = self.outlet.as_ref().ok_or_else(|| Refusal::failed("the answer must be streamed"))?;
        loop {
            alarm.check()?;
            let wait = |_| Handle::current().block_on(timeout(LOOK, sender.reserve()));
            if let Ok(place) = sender.try_reserve().map(Ok).or_else(wait) {
                let place = place.map_err(|_| Refusal::bad("the client has gone"))?;
                place.send(piece(self.content_type.take(), std::mem::take(&mut self.buffer).into()));
                return Ok(());
            }
        }
    }
}

impl Write for Sink {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.buffer.len() + bytes.len() > CHUNK && !self.buffer.is_empty() {
            self.send(Piece::More).map_err(io::Error::other)?;
            self.buffer.reserve(CHUNK);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A body in pieces. One that fails breaks the connection off, so that no client takes it for whole.
pub(crate) struct Stream {
    pub first: Option<Bytes>,
    pub rest: Option<mpsc::Receiver<Piece>>,
    pub _watch: Watch,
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
            Some(Piece::More(_, bytes)) => Ok(Frame::data(bytes)),
            Some(Piece::Last(_, bytes)) => {
                self.rest = None;
                Ok(Frame::data(bytes))
            }
            Some(Piece::Failed(refusal)) => Err(refusal),
            None => Err(broken()),
        }))
    }
}

pub(crate) fn broken() -> Refusal {
    Refusal::failed("the work broke off; this is a fault in Surnia")
}
