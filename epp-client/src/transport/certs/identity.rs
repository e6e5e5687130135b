//! A client certificate, its chain and its key.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::CertifiedKey;
use zeroize::Zeroizing;

use super::contents::Contents;
use super::{CertificateFields, LoadError};

/// A client certificate with its chain and private key. Cheap to clone; `Debug` shows no key.
///
/// Every constructor goes by content, so each reads PEM, DER and (with the feature `pkcs12`)
/// PKCS#12. Keys may be PKCS#1, PKCS#8 or SEC1, and certificates of any X.509 version and in any
/// order. Loading blocks on the disk, and on key derivation if there is a passphrase.
#[derive(Clone)]
pub struct Identity {
    certified_key: Arc<CertifiedKey>,
    #[cfg(feature = "native-tls")]
    pkcs8: Arc<super::contents::KeyBytes>,
}

impl Identity {
    /// From one file that holds the certificates and the key.
    pub fn from_pem_file(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Self::builder().file(path).build()
    }

    /// From a file of certificates and a file with the key.
    pub fn from_pem_files(
        certificates: impl AsRef<Path>,
        key: impl AsRef<Path>,
    ) -> Result<Self, LoadError> {
        Self::builder().file(certificates).file(key).build()
    }

    /// From the certificates and the key in memory.
    pub fn from_pem(pem: impl AsRef<[u8]>) -> Result<Self, LoadError> {
        Self::builder().bytes(pem).build()
    }

    /// From any number of files and buffers, with a passphrase if the key needs one.
    ///
    /// ```no_run
    /// # use epp_client::Identity;
    /// let passphrase = std::env::var("KEY_PASSPHRASE")?;
    /// let identity = Identity::builder().file("registrar.p12").passphrase(passphrase).build()?;
    /// # Ok::<_, Box<dyn std::error::Error>>(())
    /// ```
    pub fn builder() -> IdentityBuilder {
        IdentityBuilder::default()
    }

    /// The certificates in DER, in the order they are sent: ours, then each one's issuer.
    pub fn certificates(&self) -> impl Iterator<Item = &[u8]> {
        self.certified_key.cert.iter().map(AsRef::as_ref)
    }

    fn assemble(Contents { mut certificates, keys, .. }: Contents<'_>) -> Result<Self, LoadError> {
        let key = match keys.as_slice() {
            _ if certificates.is_empty() => return Err(LoadError::NoCertificate),
            [] => return Err(LoadError::NoKey),
            [key] => {
                PrivateKeyDer::try_from(key.as_slice()).map_err(|_| LoadError::UnsupportedKey)?
            }
            _ => return Err(LoadError::SeveralKeys),
        };
        let signer = rustls::crypto::ring::sign::any_supported_type(&key)
            .map_err(|_| LoadError::UnsupportedKey)?;
        let public_key = signer.public_key().ok_or(LoadError::UnsupportedKey)?;

        let ours = remove_first(&mut certificates, |fields| fields.public_key == &*public_key);
        let chain = chain_from(ours.ok_or(LoadError::KeyMismatch)?, certificates);
        Ok(Self {
            #[cfg(feature = "native-tls")]
            pkcs8: Arc::new(match &key {
                PrivateKeyDer::Pkcs8(_) => key.secret_der().to_vec().into(),
                _ => super::der::to_pkcs8(key.secret_der(), &public_key)
                    .ok_or(LoadError::UnsupportedKey)?,
            }),
            certified_key: Arc::new(CertifiedKey::new(chain, signer)),
        })
    }

    pub(in crate::transport) fn certified_key(&self) -> Arc<CertifiedKey> {
        Arc::clone(&self.certified_key)
    }

    /// The chain and the PKCS#8 key, as native-tls takes them.
    #[cfg(feature = "native-tls")]
    pub(in crate::transport) fn to_pem(&self) -> (String, Zeroizing<String>) {
        let chain = self.certificates().map(|der| super::pem::encode("CERTIFICATE", der));
        (chain.collect(), super::pem::encode("PRIVATE KEY", &self.pkcs8).into())
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identity")
            .field("algorithm", &self.certified_key.key.algorithm())
            .field("certificates", &self.certified_key.cert.len())
            .finish_non_exhaustive()
    }
}

type Certificates = Vec<CertificateDer<'static>>;

/// TLS 1.2 wants each certificate followed by its issuer. Any that are left over go last, where
/// a server can still find a cross-signed one.
fn chain_from(ours: CertificateDer<'static>, mut others: Certificates) -> Certificates {
    let mut chain = vec![ours];
    while let Some(last) = chain.last().and_then(|last| CertificateFields::parse(last))
        && let Some(issuer) = remove_first(&mut others, |fields| fields.subject == last.issuer)
    {
        chain.push(issuer);
    }
    chain.append(&mut others);
    chain
}

fn remove_first(
    certificates: &mut Certificates,
    wanted: impl Fn(CertificateFields<'_>) -> bool,
) -> Option<CertificateDer<'static>> {
    let at =
        certificates.iter().position(|it| CertificateFields::parse(it).is_some_and(&wanted))?;
    Some(certificates.remove(at))
}

/// Gathers the parts of an [`Identity`], in any order. `Debug` shows no key or passphrase.
#[derive(Clone, Default)]
#[must_use]
pub struct IdentityBuilder {
    files: Vec<PathBuf>,
    buffers: Vec<Zeroizing<Vec<u8>>>,
    passphrase: Option<Zeroizing<String>>,
}

impl IdentityBuilder {
    /// Adds a file with certificates, the key or both.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Adds what such a file would hold.
    pub fn bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.buffers.push(bytes.as_ref().to_vec().into());
        self
    }

    /// Opens an encrypted key (feature `encrypted-keys`) or PKCS#12 (feature `pkcs12`).
    pub fn passphrase(mut self, passphrase: impl Into<String>) -> Self {
        self.passphrase = Some(passphrase.into().into());
        self
    }

    /// Reads everything and checks that the key matches a certificate. After
    /// [`LoadError::PassphraseRequired`], set one and call it again.
    pub fn build(&self) -> Result<Identity, LoadError> {
        let passphrase = self.passphrase.as_ref().map(|passphrase| passphrase.as_str());
        let mut contents = Contents { passphrase, ..Contents::default() };
        self.files.iter().try_for_each(|path| contents.add_file(path))?;
        self.buffers.iter().try_for_each(|bytes| contents.add(bytes))?;
        Identity::assemble(contents)
    }
}

impl fmt::Debug for IdentityBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IdentityBuilder").field("files", &self.files).finish_non_exhaustive()
    }
}
