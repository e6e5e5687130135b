//! Which server certificates are accepted.

use std::fmt;
use std::path::Path;

use rustls::pki_types::CertificateDer;

use super::LoadError;
use super::contents::Contents;

/// Which server certificates to accept. The default is [`Trust::system`], and there is no way to
/// accept them all.
///
/// Input is PEM or DER, with one certificate or several.
#[derive(Clone, Default)]
pub struct Trust(Anchors);

#[derive(Clone, Default)]
pub(in crate::transport) enum Anchors {
    #[default]
    System,
    Authorities(Vec<CertificateDer<'static>>),
    Pins(Vec<CertificateDer<'static>>),
}

impl Trust {
    /// Certificates for the server's name, from a CA that the operating system trusts.
    pub fn system() -> Self {
        Self(Anchors::System)
    }

    /// Certificates for the server's name, from a CA in this file and no other.
    pub fn ca_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        certificates(|it| it.add_file(path.as_ref())).map(Anchors::Authorities).map(Self)
    }

    /// As [`ca_file`](Self::ca_file), from memory.
    pub fn ca(bytes: impl AsRef<[u8]>) -> Result<Self, LoadError> {
        certificates(|it| it.add(bytes.as_ref())).map(Anchors::Authorities).map(Self)
    }

    /// Exactly the certificates in this file, whatever their issuer, names, dates or version. The
    /// server must prove that it holds the key. List two to bridge a renewal.
    pub fn pinned_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        certificates(|it| it.add_file(path.as_ref())).map(Anchors::Pins).map(Self)
    }

    /// As [`pinned_file`](Self::pinned_file), from memory.
    pub fn pinned(bytes: impl AsRef<[u8]>) -> Result<Self, LoadError> {
        certificates(|it| it.add(bytes.as_ref())).map(Anchors::Pins).map(Self)
    }

    pub(in crate::transport) fn anchors(&self) -> &Anchors {
        &self.0
    }
}

impl fmt::Debug for Trust {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Anchors::System => f.write_str("Trust(system roots)"),
            Anchors::Authorities(list) => write!(f, "Trust({} CA)", list.len()),
            Anchors::Pins(list) => write!(f, "Trust({} pinned)", list.len()),
        }
    }
}

fn certificates(
    fill: impl FnOnce(&mut Contents<'_>) -> Result<(), LoadError>,
) -> Result<Vec<CertificateDer<'static>>, LoadError> {
    let mut contents = Contents { certificates_only: true, ..Contents::default() };
    fill(&mut contents)?;
    if contents.certificates.is_empty() {
        return Err(LoadError::NoCertificate);
    }
    Ok(contents.certificates)
}
