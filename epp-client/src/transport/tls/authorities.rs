//! A rustls verifier for the given CAs, any of which may be the server's own certificate.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

use crate::transport::certs::{CertificateFields, Certificates};

/// `openssl req -x509` marks a self-signed certificate as a CA. OpenSSL lets a server show one
/// that is trusted, and rustls's own verifier doesn't.
#[derive(Debug)]
pub(super) struct AuthoritiesVerifier {
    authorities: Certificates,
    usual: Arc<WebPkiServerVerifier>,
}

impl AuthoritiesVerifier {
    pub(super) fn new(
        authorities: &Certificates,
        provider: Arc<CryptoProvider>,
    ) -> Result<Self, Error> {
        let mut roots = RootCertStore::empty();
        authorities.trusted.iter().try_for_each(|authority| roots.add(authority.clone()))?;
        let usual = WebPkiServerVerifier::builder_with_provider(Arc::new(roots), provider)
            .build()
            .map_err(|error| Error::General(error.to_string()))?;
        Ok(Self { authorities: authorities.clone(), usual })
    }

    /// By its key, since a CA may have several certificates.
    fn is_rejected(&self, certificate: &[u8]) -> bool {
        let key = |certificate| CertificateFields::parse(certificate).map(|it| it.public_key);
        self.authorities.rejected.iter().any(|rejected| key(rejected) == key(certificate))
    }
}

impl ServerCertVerifier for AuthoritiesVerifier {
    fn verify_server_cert(
        &self,
        presented: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.is_rejected(presented) {
            return Err(CertificateError::UnknownIssuer.into());
        }
        let intermediates: Vec<_> =
            intermediates.iter().filter(|each| !self.is_rejected(each)).cloned().collect();
        match self.usual.verify_server_cert(presented, &intermediates, name, ocsp, now) {
            // webpki gets to this objection after the dates, and before the name.
            Err(Error::InvalidCertificate(CertificateError::Other(objection)))
                if matches!(objection.0.downcast_ref(), Some(webpki::Error::CaUsedAsEndEntity))
                    && self.authorities.trusted.iter().any(|authority| authority == presented) =>
            {
                verify_server_name(&ParsedCertificate::try_from(presented)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            verdict => verdict,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls12_signature(message, certificate, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls13_signature(message, certificate, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
