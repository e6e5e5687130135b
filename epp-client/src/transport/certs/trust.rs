//! Which server certificates are accepted.

use std::fmt;
use std::path::Path;

use rustls::pki_types::CertificateDer;

use super::LoadError;
use super::contents::Contents;

/// Which server certificates to accept. The default is [`Trust::system`], and there is no way to
/// accept them all.
///
/// Input is PEM or DER, with one certificate or several. One that OpenSSL's `TRUSTED CERTIFICATE`
/// marks as rejected for servers, or as trusted only for other purposes, is not trusted.
#[derive(Clone, Default)]
pub struct Trust(Anchors);

#[derive(Clone, Default)]
pub(in crate::transport) enum Anchors {
    #[default]
    System,
    Authorities(Certificates),
    Pins(Vec<CertificateDer<'static>>),
}

#[derive(Clone, Debug)]
pub(in crate::transport) struct Certificates {
    pub(in crate::transport) trusted: Vec<CertificateDer<'static>>,
    /// No chain may pass through one of these.
    pub(in crate::transport) rejected: Vec<CertificateDer<'static>>,
}

impl Trust {
    /// Certificates for the server's name, from a CA that the operating system trusts.
    pub fn system() -> Self {
        Self(Anchors::System)
    }

    /// Certificates for the server's name, from a CA in this file and no other.
    pub fn ca_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Certificates::in_file(path.as_ref()).map(Anchors::Authorities).map(Self)
    }

    /// As [`ca_file`](Self::ca_file), from memory.
    pub fn ca(bytes: impl AsRef<[u8]>) -> Result<Self, LoadError> {
        Certificates::in_bytes(bytes.as_ref()).map(Anchors::Authorities).map(Self)
    }

    /// Exactly the certificates in this file, whatever their issuer, names, dates or version. The
    /// server must prove that it holds the key. List two to bridge a renewal.
    pub fn pinned_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Certificates::in_file(path.as_ref()).map(|found| Self(Anchors::Pins(found.trusted)))
    }

    /// As [`pinned_file`](Self::pinned_file), from memory.
    pub fn pinned(bytes: impl AsRef<[u8]>) -> Result<Self, LoadError> {
        Certificates::in_bytes(bytes.as_ref()).map(|found| Self(Anchors::Pins(found.trusted)))
    }

    pub(in crate::transport) fn anchors(&self) -> &Anchors {
        &self.0
    }
}

impl fmt::Debug for Trust {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Anchors::System => f.write_str("Trust(system roots)"),
            Anchors::Authorities(list) => write!(f, "Trust({} CA)", list.trusted.len()),
            Anchors::Pins(list) => write!(f, "Trust({} pinned)", list.len()),
        }
    }
}

impl Certificates {
    fn in_file(path: &Path) -> Result<Self, LoadError> {
        Self::read(|contents| contents.add_file(path)).map_err(|error| error.in_file(path))
    }

    fn in_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        Self::read(|contents| contents.add(bytes))
    }

    fn read(
        fill: impl FnOnce(&mut Contents<'_>) -> Result<(), LoadError>,
    ) -> Result<Self, LoadError> {
        let mut contents = Contents { certificates_only: true, ..Contents::default() };
        fill(&mut contents)?;
        let Contents { certificates: mut trusted, rejected, .. } = contents;
        trusted.retain(|certificate| !rejected.contains(certificate));
        match (trusted.is_empty(), rejected.is_empty()) {
            (false, _) => Ok(Self { trusted, rejected }),
            (true, true) => Err(LoadError::NoCertificate),
            (true, false) => Err(LoadError::unusable(
                "each certificate in it is marked as not to be trusted for servers",
            )),
        }
    }
}
