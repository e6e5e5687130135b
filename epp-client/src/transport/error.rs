//! What can go wrong below the level of EPP.

use std::net::SocketAddr;
use std::time::Duration;
use std::{fmt, io};

use super::TlsFailure;
use crate::SettingError;
use crate::framing::FrameError;

/// Why a connection couldn't be opened or used.
///
/// Whether a frame went out is told by [`Transport::unsent`](super::Transport::unsent).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting can't work.
    #[error(transparent)]
    Setting(SettingError),
    /// The host name gave no address.
    #[error("can't find the address of {host}: {error}")]
    #[non_exhaustive]
    Resolve {
        /// The name that was looked up.
        host: String,
        /// The resolver's error.
        error: io::Error,
    },
    /// No address took a TCP connection.
    #[error(
        "can't connect to {}; check the host and port, and that the registry allows your \
         address (`source_address`)",
        list(attempts)
    )]
    #[non_exhaustive]
    Connect {
        /// Each address that was tried, with its error.
        attempts: Vec<(SocketAddr, io::Error)>,
    },
    /// One side refused the TLS handshake.
    #[error("TLS failed: {cause} ({detail})")]
    #[non_exhaustive]
    Tls {
        /// The likely cause.
        cause: TlsFailure,
        /// What the TLS library reported.
        detail: String,
    },
    /// A step took longer than the time limit.
    #[error("{step} took more than {limit:?} (`timeout`)")]
    #[non_exhaustive]
    TimedOut {
        /// The step that didn't finish.
        step: Step,
        /// The limit in force.
        limit: Duration,
    },
    /// The server hung up in place of a greeting.
    #[error(
        "the server closed the connection without a greeting; it may not know your certificate \
         (`identity`) or your address (`source_address`), or have too many of your sessions"
    )]
    NoGreeting,
    /// A frame was too long, too short or cut off.
    #[error(transparent)]
    Frame(FrameError),
    /// Part of a frame came while no reply was due, so the frames queued since weren't written.
    #[error("the server sent {len} stray bytes while no reply was due")]
    #[non_exhaustive]
    StrayBytes {
        /// How many had arrived.
        len: usize,
    },
    /// An HTTPS server answered with a status other than success, and without an EPP frame.
    #[error(
        "the server answered with HTTP status {status}{}{}",
        retry_after.map(|pause| format!(", and asks for a pause of {pause:?}")).unwrap_or_default(),
        status_hint(*status)
    )]
    #[non_exhaustive]
    HttpStatus {
        /// The status code.
        status: u16,
        /// The pause that its `Retry-After` asks for, up to an hour.
        retry_after: Option<Duration>,
    },
    /// The connection broke. A transport of your own reports its errors here.
    #[error("the connection failed: {0}")]
    Io(io::Error),
}

impl Error {
    pub(super) fn setting(name: &'static str, reason: impl ToString) -> Self {
        Self::Setting(SettingError::new(name, reason))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<FrameError> for Error {
    fn from(error: FrameError) -> Self {
        match error {
            FrameError::Io(error) => Self::Io(error),
            other => Self::Frame(other),
        }
    }
}

/// A step that has a time limit of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Looking up the host name.
    Resolve,
    /// Opening a [`StreamConnector`](super::StreamConnector)'s stream. For TCP, an address that
    /// doesn't answer in time is listed in [`Error::Connect`].
    Connect,
    /// The TLS handshake.
    Handshake,
    /// Waiting for the greeting.
    Greeting,
    /// Closing the connection.
    Close,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Resolve => "looking up the host name",
            Self::Connect => "connecting",
            Self::Handshake => "the TLS handshake",
            Self::Greeting => "waiting for the greeting",
            Self::Close => "closing the connection",
        })
    }
}

/// Whether `error` only says that the peer has gone.
pub(super) fn is_hang_up(error: &io::Error) -> bool {
    use io::ErrorKind::*;
    matches!(
        error.kind(),
        BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected | UnexpectedEof
    )
}

fn list(attempts: &[(SocketAddr, io::Error)]) -> String {
    let each = attempts.iter().map(|(address, error)| format!("{address} ({error})"));
    each.collect::<Vec<_>>().join(" or ")
}

fn status_hint(status: u16) -> &'static str {
    match status {
        300..=399 => "; redirects aren't followed, so check the host and path",
        401 | 403 => "; check your certificate (`identity`) and address (`source_address`)",
        404 | 405 => "; check the path",
        _ => "",
    }
}
