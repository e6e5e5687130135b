//! The server's side of TLS with client certificates, for the sandbox and for `epp proxy`.
//!
//! This is not API: it may change in any release.

mod certificates;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

pub use certificates::{Authority, check_client, check_server};
use rustls::ServerConfig;
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;
use rustls::version::{TLS12, TLS13};
use tokio::io::{AsyncRead, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use crate::TlsVersion;

/// A connection whose client has shown its certificate.
pub type TlsStream = tokio_rustls::server::TlsStream<TcpStream>;

/// Why a certificate can't be made or used.
pub type CertificateError = Box<dyn std::error::Error>;

/// How long each step of closing a connection may take.
const CLOSE_LIMIT: Duration = Duration::from_secs(1);

/// Lets in the clients whose certificate one CA has signed.
#[derive(Clone)]
pub struct Acceptor(TlsAcceptor);

impl Acceptor {
    /// `server_pem` is the server's certificate and its key. Without a version, both are spoken.
    pub fn new(
        ca_pem: &str,
        server_pem: &str,
        version: Option<TlsVersion>,
    ) -> Result<Self, CertificateError> {
        let versions = match version {
            Some(TlsVersion::V1_2) => vec![&TLS12],
            Some(TlsVersion::V1_3) => vec![&TLS13],
            None => vec![&TLS12, &TLS13],
        };
        let key = PrivateKeyDer::from_pem_slice(server_pem.as_bytes())
            .map_err(|error| format!("it holds no private key in PEM ({error})"))?;
        let config = ServerConfig::builder_with_provider(certificates::provider())
            .with_protocol_versions(&versions)?
            .with_client_cert_verifier(certificates::client_verifier(ca_pem)?)
            .with_single_cert(certificates::chain(server_pem)?, key)?;
        Ok(Self(Arc::new(config).into()))
    }

    /// Runs the handshake, without a time limit. A client that fails it gets TLS's alert.
    pub async fn handshake(&self, socket: TcpStream) -> std::io::Result<TlsStream> {
        match self.0.accept(socket).into_fallible().await {
            Ok(tls) => Ok(tls),
            Err((error, socket)) => {
                drain(socket).await;
                Err(error)
            }
        }
    }
}

impl std::fmt::Debug for Acceptor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Acceptor").finish_non_exhaustive()
    }
}

/// The next connection. An error comes after a pause, so that a loop doesn't spin while the process
/// is out of file descriptors. Cancelling loses nothing.
pub async fn accept(listener: &TcpListener) -> std::io::Result<(TcpStream, SocketAddr)> {
    let accepted = listener.accept().await;
    match &accepted {
        Ok((socket, _)) => drop(socket.set_nodelay(true)),
        Err(_) => sleep(Duration::from_millis(100)).await,
    }
    accepted
}

/// Closes a connection so that the client can still read all that was written.
pub async fn close(mut tls: TlsStream) {
    let _ = timeout(CLOSE_LIMIT, tls.shutdown()).await;
    drain(tls).await;
}

/// Closing with bytes unread would reset the connection, and the peer might lose the last reply.
async fn drain(mut stream: impl AsyncRead + Unpin) {
    let mut sink = tokio::io::sink();
    let _ = timeout(CLOSE_LIMIT, tokio::io::copy(&mut stream, &mut sink)).await;
}
