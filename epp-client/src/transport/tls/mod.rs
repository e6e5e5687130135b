//! TLS over TCP (RFC 5734).

mod authorities;
mod dial;
mod failure;
#[cfg(feature = "native-tls")]
mod native_backend;
mod options;
mod pinned;
mod rustls_backend;

use std::sync::Arc;

pub(super) use dial::Dialer;
pub use failure::TlsFailure;
pub use options::{TlsBackend, TlsOptions};

use super::{BoxFuture, Connection, Connector, Error, stream};

/// Connects by TLS over TCP, as RFC 5734 has it.
#[derive(Clone, Debug)]
pub struct TlsConnector {
    dialer: Arc<Dialer>,
}

impl TlsConnector {
    /// Checks the settings and, if they are trusted, reads the system's roots from disk. Nothing
    /// is looked up or opened yet. `host` is a name or an IP address.
    pub fn new(host: &str, port: u16, options: &TlsOptions) -> Result<Self, Error> {
        Ok(Self { dialer: Dialer::new(host, port, options)? })
    }
}

impl Connector for TlsConnector {
    fn connect(&self) -> BoxFuture<'_, Result<Connection, Error>> {
        let dialer = self.dialer.clone();
        Box::pin(self.dialer.dial(None, move |_, secured| {
            let dialer = dialer.clone();
            async move {
                let greeted = stream::greet(secured, dialer.limits()).await;
                greeted.map_err(|error| dialer.explain_first_read(error))
            }
        }))
    }
}
