//! The handshake through rustls, and the meaning of its errors.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustls::client::{ResolvesClientCert, Resumption};
use rustls::pki_types::ServerName;
use rustls::sign::CertifiedKey;
use rustls::{AlertDescription, CertificateError, ClientConfig, RootCertStore, SignatureScheme};
use tokio::net::TcpStream;

use super::authorities::AuthoritiesVerifier;
use super::dial::{Backend, Secured};
use super::pinned::PinnedVerifier;
use super::{TlsFailure, TlsOptions};
use crate::transport::certs::Anchors;
use crate::transport::error::is_hang_up;
use crate::transport::{BoxFuture, Error};

pub(super) struct RustlsBackend {
    name: ServerName<'static>,
    config: ClientConfig,
    identity: Option<Arc<CertifiedKey>>,
}

impl RustlsBackend {
    pub(super) fn new(name: ServerName<'static>, options: &TlsOptions) -> Result<Self, Error> {
        // Named here, so that another crate's choice of provider can't affect us.
        #[allow(deprecated, reason = "ring has no post-quantum algorithms, but builds quickly")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let algorithms = provider.signature_verification_algorithms;
        let builder = ClientConfig::builder_with_provider(provider.clone())
            .with_safe_default_protocol_versions()
            .map_err(|error| Error::setting("backend", error))?;
        let builder = match options.trust.anchors() {
            Anchors::System => builder.with_root_certificates(system_roots()?),
            Anchors::Authorities(certificates) => {
                let verifier = AuthoritiesVerifier::new(certificates, provider)
                    .map_err(|error| Error::setting("trust", error))?;
                builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier))
            }
            Anchors::Pins(pins) => {
                let verifier = PinnedVerifier { pins: pins.clone(), algorithms };
                builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier))
            }
        };
        let mut config = builder.with_no_client_auth();
        // Connections are few and long, and each should show its certificate afresh.
        config.resumption = Resumption::disabled();
        let identity = options.identity.as_ref().map(|identity| identity.certified_key());
        Ok(Self { name, config, identity })
    }

    /// `asked` is whether the server got as far as asking for our certificate.
    fn explain(&self, error: &io::Error, asked: bool) -> Option<Error> {
        use AlertDescription::*;
        let error = error.get_ref()?.downcast_ref::<rustls::Error>()?;
        let our_certificate = TlsFailure::client_certificate(self.identity.is_some());
        let cause = match error {
            rustls::Error::InvalidCertificate(error) => server_certificate_cause(error),
            rustls::Error::AlertReceived(alert) => match alert {
                AccessDenied
                | BadCertificate
                | CertificateExpired
                | CertificateRequired
                | CertificateRevoked
                | CertificateUnknown
                | NoCertificate
                | UnknownCA
                | UnsupportedCertificate => our_certificate,
                // By then the cipher suite is agreed, so these can't be about that.
                HandshakeFailure | DecryptError if asked => our_certificate,
                HandshakeFailure | InsufficientSecurity | ProtocolVersion => {
                    TlsFailure::NoCommonCipher
                }
                UnrecognisedName => TlsFailure::WrongServerName,
                _ => TlsFailure::Other,
            },
            rustls::Error::PeerIncompatible(_) => TlsFailure::NoCommonCipher,
            rustls::Error::InvalidMessage(
                rustls::InvalidMessage::InvalidContentType
                | rustls::InvalidMessage::UnknownProtocolVersion,
            ) => TlsFailure::NotTls,
            _ => TlsFailure::Other,
        };
        Some(cause.with(error))
    }
}

impl Backend for RustlsBackend {
    fn handshake(&self, tcp: TcpStream) -> BoxFuture<'_, Secured> {
        Box::pin(async move {
            let offer =
                Arc::new(Offer { identity: self.identity.clone(), asked: AtomicBool::new(false) });
            let mut config = self.config.clone();
            config.client_auth_cert_resolver = offer.clone();
            let connector = tokio_rustls::TlsConnector::from(Arc::new(config));
            match connector.connect(self.name.clone(), tcp).await {
                Ok(stream) => Ok(Box::new(stream) as _),
                Err(error) if is_hang_up(&error) => Err(TlsFailure::Closed.with(error)),
                Err(error) => {
                    let asked = offer.asked.load(Ordering::Relaxed);
                    Err(self.explain(&error, asked).unwrap_or(Error::Io(error)))
                }
            }
        })
    }

    fn explain_first_read(&self, error: &io::Error) -> Option<Error> {
        self.explain(error, true)
    }
}

/// Offers our certificate in one handshake. Unlike `with_client_auth_cert`, it takes X.509 v1.
#[derive(Debug)]
struct Offer {
    identity: Option<Arc<CertifiedKey>>,
    asked: AtomicBool,
}

impl ResolvesClientCert for Offer {
    fn resolve(&self, _issuers: &[&[u8]], _: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        self.asked.store(true, Ordering::Relaxed);
        self.identity.clone()
    }

    fn has_certs(&self) -> bool {
        self.identity.is_some()
    }
}

fn system_roots() -> Result<RootCertStore, Error> {
    let found = rustls_native_certs::load_native_certs();
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(found.certs);
    if roots.is_empty() {
        let why = found.errors.first().map(|error| format!(" ({error})")).unwrap_or_default();
        let reason = format!(
            "this system has no root certificates{why}; install them, or use `Trust::ca_file`"
        );
        return Err(Error::setting("trust", reason));
    }
    Ok(roots)
}

fn server_certificate_cause(error: &CertificateError) -> TlsFailure {
    use CertificateError::*;
    match error {
        UnknownIssuer | BadSignature => TlsFailure::UntrustedServer,
        Expired | ExpiredContext { .. } | NotValidYet | NotValidYetContext { .. } => {
            TlsFailure::ServerCertificateExpired
        }
        NotValidForNameContext { presented, .. } if presented.is_empty() => {
            TlsFailure::UnverifiableServer
        }
        NotValidForName | NotValidForNameContext { .. } => TlsFailure::WrongServerName,
        ApplicationVerificationFailure => TlsFailure::PinMismatch,
        _ => TlsFailure::UnverifiableServer,
    }
}
