//! The handshake through the platform's TLS library, and the meaning of its errors.

use std::io;

use native_tls::{Certificate, Protocol};
use rustls::pki_types::CertificateDer;
use tokio::io::BufReader;
use tokio::net::TcpStream;

use super::dial::{Backend, Secured};
use super::{TlsFailure, TlsOptions};
use crate::transport::certs::{Anchors, CertificateFields};
use crate::transport::{BoxFuture, Error};

pub(super) struct NativeBackend {
    name: String,
    connector: tokio_native_tls::TlsConnector,
    pins: Option<Vec<CertificateDer<'static>>>,
    has_identity: bool,
}

impl NativeBackend {
    pub(super) fn new(name: &str, options: &TlsOptions) -> Result<Self, Error> {
        let mut builder = native_tls::TlsConnector::builder();
        builder.min_protocol_version(Some(Protocol::Tlsv12));
        if let Some(identity) = &options.identity {
            let (chain, key) = identity.to_pem();
            let identity = native_tls::Identity::from_pkcs8(chain.as_bytes(), key.as_bytes());
            builder.identity(identity.map_err(|error| Error::setting("identity", error))?);
        }
        let mut pins = None;
        match options.trust.anchors() {
            Anchors::System => {}
            Anchors::Authorities(certificates) => {
                // Leaving a root out is enough, but native-tls doesn't show the chain below one.
                let mut rejected =
                    certificates.rejected.iter().filter_map(|it| CertificateFields::parse(it));
                if rejected.any(|certificate| !certificate.is_self_issued()) {
                    let reason =
                        "it rejects a certificate that is no root, which only rustls can enforce";
                    return Err(Error::setting("trust", reason));
                }
                builder.disable_built_in_roots(true);
                for certificate in &certificates.trusted {
                    let root = Certificate::from_der(certificate);
                    builder.add_root_certificate(
                        root.map_err(|error| Error::setting("trust", error))?,
                    );
                }
            }
            Anchors::Pins(certificates) => {
                // native-tls has no hook, so `handshake` checks the pin before it yields the stream.
                builder.danger_accept_invalid_certs(true);
                pins = Some(certificates.clone());
            }
        }
        let connector = builder.build().map_err(|error| Error::setting("backend", error))?;
        Ok(Self {
            name: name.to_owned(),
            connector: connector.into(),
            pins,
            has_identity: options.identity.is_some(),
        })
    }

    /// native-tls gives only text. These are OpenSSL's words; other platforms' match none.
    fn cause(&self, detail: &str) -> Option<TlsFailure> {
        let detail = detail.to_lowercase();
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| detail.contains(phrase));
        Some(if says(&["hostname mismatch", "ip address mismatch", "unrecognized name"]) {
            TlsFailure::WrongServerName
        } else if says(&["certificate has expired", "not yet valid"]) {
            TlsFailure::ServerCertificateExpired
        } else if says(&["certificate verify failed"]) {
            TlsFailure::UntrustedServer
        } else if says(&[
            "alert access denied",
            "alert bad certificate",
            "alert certificate",
            "alert decrypt error",
            "alert unknown ca",
            "alert unsupported certificate",
        ]) {
            TlsFailure::client_certificate(self.has_identity)
        } else if says(&["alert protocol version", "unsupported protocol", "insufficient security"])
        {
            TlsFailure::NoCommonCipher
        } else if says(&["wrong version number", "packet length too long"]) {
            TlsFailure::NotTls
        } else if says(&["unexpected eof", "connection reset", "broken pipe"]) {
            TlsFailure::Closed
        } else {
            return None;
        })
    }
}

impl Backend for NativeBackend {
    fn handshake(&self, tcp: TcpStream) -> BoxFuture<'_, Secured> {
        Box::pin(async move {
            let failed = |error: native_tls::Error| {
                let detail = error.to_string();
                self.cause(&detail).unwrap_or(TlsFailure::Other).with(detail)
            };
            let stream = self.connector.connect(&self.name, tcp).await.map_err(failed)?;
            if let Some(pins) = &self.pins {
                let presented = stream.get_ref().peer_certificate().map_err(failed)?;
                let presented = presented.map(|it| it.to_der()).transpose().map_err(failed)?;
                if !presented.is_some_and(|presented| pins.contains(&presented.into())) {
                    return Err(TlsFailure::PinMismatch.with("checked after the handshake"));
                }
            }
            Ok(Box::new(BufReader::new(stream)) as _)
        })
    }

    fn explain_first_read(&self, error: &io::Error) -> Option<Error> {
        let detail = error.get_ref()?.to_string();
        Some(self.cause(&detail)?.with(detail))
    }
}
