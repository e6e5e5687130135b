//! Whole frames to and from a server: bytes in, bytes out, and no knowledge of XML.
//!
//! A [`Connector`] opens a [`Connection`], which is the greeting and a [`Transport`].
//!
//! | Connector | Speaks |
//! |---|---|
//! | [`TlsConnector`] | TLS over TCP (RFC 5734) |
//! | `HttpsConnector` (feature `https`) | One POST a frame, with a session cookie |
//! | [`StreamConnector`] | RFC 5734 frames on any stream: a proxy, a tunnel, a test's pipe |
//!
//! ```no_run
//! use epp_client::transport::{Connector, Identity, TlsConnector, TlsOptions};
//!
//! # async fn example(login: &[u8]) -> Result<(), Box<dyn std::error::Error>> {
//! let options = TlsOptions::new().identity(Identity::from_pem_file("registrar.pem")?);
//! let connector = TlsConnector::new("epp.registry.example", 700, &options)?;
//! let mut transport = connector.connect().await?.transport;
//!
//! transport.queue(login)?;
//! match transport.receive().await {
//!     Ok(Some(reply)) => println!("a reply of {} bytes", reply.len()),
//!     _ if transport.unsent() == 1 => println!("not sent"),
//!     _ => println!("outcome unknown"),
//! }
//! transport.close().await?;
//! # Ok(())
//! # }
//! ```

mod certs;
mod error;
#[cfg(feature = "https")]
mod https;
mod limits;
mod outbox;
mod stream;
mod tls;

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Instant;

pub use certs::{Identity, IdentityBuilder, LoadError, Trust};
pub use error::{Error, Step};
#[cfg(feature = "https")]
pub use https::HttpsConnector;
pub use stream::StreamConnector;
pub use tls::{TlsBackend, TlsConnector, TlsFailure, TlsOptions};

/// A boxed future, for the steps that happen once a connection.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// Opens connections to one server.
pub trait Connector: Send + Sync {
    /// Opens a connection and gets the greeting. This crate's connectors put a time limit on
    /// each step.
    ///
    /// # Cancel safety
    ///
    /// Cancelling drops whatever was opened. No command has been sent.
    fn connect(&self) -> BoxFuture<'_, Result<Connection, Error>>;

    /// The time before which the server has asked to be sent nothing, on any connection, as HTTP's
    /// `Retry-After` does. The connector only tells: it is the [`Client`](crate::Client) that waits.
    fn not_before(&self) -> Option<Instant> {
        None
    }
}

/// A connection that has just been opened.
#[non_exhaustive]
pub struct Connection {
    /// The XML of the server's first frame.
    pub greeting: Vec<u8>,
    /// Carries every later frame.
    pub transport: Box<dyn Transport>,
}

impl Connection {
    /// Pairs a greeting with the transport that it came from.
    pub fn new(greeting: Vec<u8>, transport: impl Transport + 'static) -> Self {
        Self { greeting, transport: Box::new(transport) }
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection")
            .field("greeting", &String::from_utf8_lossy(&self.greeting))
            .finish_non_exhaustive()
    }
}

/// Exchanges frames on one connection.
///
/// [`queue`](Self::queue) only takes a frame. Waiting in `receive` both writes and reads, so one
/// `select!` arm drives the connection, and a pipeline can't deadlock on full buffers.
///
/// `receive` has no time limit, because it also watches an idle connection. Whoever knows that a
/// reply is due sets one.
pub trait Transport: Send {
    /// Whether a frame can go out before the one ahead of it has been answered.
    fn can_pipeline(&self) -> bool;

    /// Takes one frame's XML, to be written in order. On an error the frame is neither sent nor
    /// counted, and the connection is as it was.
    fn queue(&mut self, xml: &[u8]) -> Result<(), Error>;

    /// Writes what is queued, and gives the next frame's XML, or `None` if the server has closed
    /// the connection. After `None` or an error, nothing more is written, unless the transport can
    /// [`recover`](Self::recover).
    ///
    /// A frame that the server sent unasked may come out before a queued one is written:
    /// [`unsent`](Self::unsent) shows that it isn't the reply.
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Vec<u8>>, Error>>;

    /// How many of the frames queued last have certainly put no byte on the wire. Once the
    /// transport has ended or is given up, these were **not sent**, and the outcome of every other
    /// unanswered frame is **unknown**. When in doubt, an implementation counts fewer.
    fn unsent(&self) -> usize;

    /// What has arrived of a frame that wasn't given out, as after an error. A reply that is cut
    /// short may still show that a password was refused.
    fn partial_frame(&self) -> Vec<u8> {
        Vec::new()
    }

    /// Gives up every frame that is queued or unanswered, and tells whether the session can take
    /// another, as one that a cookie names can. No reply to a frame that was given up comes later.
    ///
    /// The client asks after any failure, to log out of a session that would otherwise stay open.
    fn recover(&mut self) -> bool {
        false
    }

    /// Tells the server that we are done, within a time limit. Unsent frames stay unsent.
    ///
    /// # Cancel safety
    ///
    /// Cancelling drops the connection without telling the server, as dropping the transport does.
    fn close(self: Box<Self>) -> BoxFuture<'static, Result<(), Error>>;
}

impl dyn Transport + '_ {
    /// Waits on [`Transport::poll_receive`].
    ///
    /// # Cancel safety
    ///
    /// Cancelling loses nothing: the next call continues a frame half written or half read.
    pub async fn receive(&mut self) -> Result<Option<Vec<u8>>, Error> {
        poll_fn(|cx| self.poll_receive(cx)).await
    }
}
