//! Frames on their way into a stream, and the count of those that haven't touched it.

use std::collections::VecDeque;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::AsyncWrite;

use crate::framing::{self, FrameError, HEADER_LEN};

/// Queued frames lie end to end in one buffer, which is reused.
#[derive(Default)]
pub(super) struct Outbox {
    bytes: Vec<u8>,
    /// How much of `bytes` the stream has taken.
    written: usize,
    /// How much of the frame being written it has yet to take.
    remaining: usize,
    /// The lengths of the frames that it hasn't been offered.
    unsent: VecDeque<usize>,
    needs_flush: bool,
}

impl Outbox {
    pub(super) fn push(&mut self, xml: &[u8]) -> Result<(), FrameError> {
        // A busy pipeline may never run empty; waiting for half keeps the moving linear.
        if self.written >= self.bytes.len() / 2 {
            self.bytes.drain(..self.written);
            self.written = 0;
        }
        framing::encode(xml, &mut self.bytes)?;
        self.unsent.push_back(HEADER_LEN + xml.len());
        Ok(())
    }

    pub(super) fn unsent(&self) -> usize {
        self.unsent.len()
    }

    /// Offers one frame at a time, so that a failure leaves the later ones certainly unsent.
    pub(super) fn poll_write(
        &mut self,
        cx: &mut Context<'_>,
        stream: &mut (impl AsyncWrite + Unpin),
    ) -> Poll<io::Result<()>> {
        loop {
            if self.remaining == 0 {
                // Being offered counts as sent: TLS may emit bytes from a write that then fails.
                let Some(len) = self.unsent.pop_front() else {
                    break;
                };
                self.remaining = len;
                self.needs_flush = true;
            }
            let frame = &self.bytes[self.written..][..self.remaining];
            let taken = ready!(Pin::new(&mut *stream).poll_write(cx, frame))?;
            if taken == 0 {
                return Poll::Ready(Err(io::ErrorKind::WriteZero.into()));
            }
            self.written += taken;
            self.remaining -= taken;
        }
        if self.needs_flush {
            ready!(Pin::new(stream).poll_flush(cx))?;
            self.needs_flush = false;
        }
        Poll::Ready(Ok(()))
    }
}
