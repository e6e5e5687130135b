//! One HTTP/1.1 connection, on a stream from our own dialer.

use std::error::Error as _;
use std::io;

use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::client::conn::{TrySendError, http1};
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use tokio::task::JoinSet;
use tokio::time::Instant;

use crate::transport::Error;
use crate::transport::stream::ByteStream;

type Post = Request<Full<Bytes>>;

pub(super) struct Link {
    sender: http1::SendRequest<Full<Bytes>>,
    /// The one task that does the I/O. A set, because that ends it when dropped.
    driver: JoinSet<hyper::Result<()>>,
    /// When it finished its last request, if it has had one.
    pub(super) idle_since: Option<Instant>,
}

impl Link {
    pub(super) async fn over(stream: Box<dyn ByteStream>) -> Result<Self, Error> {
        let stream = TokioIo::new(stream);
        let mut builder = http1::Builder::new();
        // Head and body in one buffer, with header names as older servers expect them.
        builder.writev(false).title_case_headers(true);
        let (sender, connection) = builder.handshake(stream).await.map_err(to_io_error)?;
        let mut driver = JoinSet::new();
        driver.spawn(connection);
        Ok(Self { sender, driver, idle_since: None })
    }

    /// Waits until the connection is either free or known to be closed.
    pub(super) async fn settle(&mut self) {
        // Lets the runtime poll its sockets, so that a close that has arrived is seen.
        tokio::task::yield_now().await;
        // A closed connection hands the request back in `send`.
        let _ = self.sender.ready().await;
    }

    /// The error holds the request if no byte of it was written.
    pub(super) async fn send(
        &mut self,
        request: Post,
    ) -> Result<Response<Incoming>, TrySendError<Post>> {
        self.sender.try_send_request(request).await
    }

    /// An error that came before the request, such as a TLS alert, is known only to the driver.
    pub(super) async fn cause_of(mut self, error: hyper::Error) -> io::Error {
        drop(self.sender);
        if error.is_canceled()
            && let Some(Ok(Err(earlier))) = self.driver.join_next().await
        {
            return to_io_error(earlier);
        }
        to_io_error(error)
    }

    /// With its sender gone, the driver shuts the stream down. The server may have done so first.
    pub(super) async fn close(mut self) {
        drop(self.sender);
        self.driver.join_next().await;
    }
}

/// Keeps the kind of the I/O error underneath, and the TLS error inside that.
pub(super) fn to_io_error(error: hyper::Error) -> io::Error {
    let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
    let Some(inner) = causes.find_map(|cause| cause.downcast_ref::<io::Error>()) else {
        let closed = error.is_incomplete_message() || error.is_canceled() || error.is_closed();
        let kind = if closed { io::ErrorKind::UnexpectedEof } else { io::ErrorKind::InvalidData };
        return io::Error::new(kind, format!("HTTP: {error}"));
    };
    match inner.get_ref().and_then(|cause| cause.downcast_ref::<rustls::Error>()) {
        Some(tls) => io::Error::new(inner.kind(), tls.clone()),
        None => io::Error::new(inner.kind(), format!("HTTP: {error}: {inner}")),
    }
}
