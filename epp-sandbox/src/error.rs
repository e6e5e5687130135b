//! Why a sandbox didn't start, or a control had no effect.

use std::io;
use std::net::SocketAddr;

use epp_types::epp::ResultCode;

/// Why a sandbox didn't start, or a control had no effect.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The address is taken, or isn't this machine's.
    #[error("can't listen on {address}: {source}")]
    #[non_exhaustive]
    Listen {
        /// The address asked for.
        address: SocketAddr,
        /// What the system said.
        source: io::Error,
    },
    /// The certificates or the server's thread couldn't be made.
    #[error("can't start the sandbox: {0}")]
    Start(String),
    /// A setting or an argument can't be used.
    #[error("{0}")]
    Invalid(String),
    /// The registry refused, as it would a client.
    #[error("the sandbox refused with {code}: {reason}")]
    #[non_exhaustive]
    Refused {
        /// The result code.
        code: ResultCode,
        /// Why.
        reason: String,
    },
}

impl Error {
    pub(crate) fn start(cause: impl ToString) -> Self {
        Self::Start(cause.to_string())
    }

    pub(crate) fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }
}
