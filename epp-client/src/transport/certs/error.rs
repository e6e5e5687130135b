//! Why certificates or a key couldn't be loaded.

use std::io;
use std::path::PathBuf;

/// Why an [`Identity`](super::Identity) or a [`Trust`](super::Trust) couldn't be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// A file couldn't be read.
    #[error("can't read {}: {error}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The system's error.
        error: io::Error,
    },
    /// The input is damaged, or in a form that isn't supported.
    #[error("can't use {origin}: {reason}")]
    #[non_exhaustive]
    Unusable {
        /// The file's path, or "the bytes given".
        origin: String,
        /// What is wrong, and how to convert it where that helps.
        reason: String,
    },
    /// The input's form needs a Cargo feature that is off.
    #[error("this form of key needs epp-client's feature `{feature}`")]
    #[non_exhaustive]
    FeatureRequired {
        /// The feature to enable.
        feature: &'static str,
    },
    /// The key is encrypted, and no passphrase was given.
    #[error("the private key is encrypted; give its `passphrase`")]
    PassphraseRequired,
    /// The passphrase doesn't open the key.
    #[error("the passphrase doesn't open the private key")]
    WrongPassphrase,
    /// There is no certificate.
    #[error("no certificate was found; if it is in a file of its own, give that file")]
    NoCertificate,
    /// There is no private key.
    #[error("no private key was found; if it is in a file of its own, give that file too")]
    NoKey,
    /// There are different private keys.
    #[error("more than one private key was found; give only the one to use")]
    SeveralKeys,
    /// The key is damaged, or of a kind that can't sign here.
    #[error(
        "the private key is damaged or of an unsupported kind; \
         use RSA of 2048, 3072 or 4096 bits, P-256, P-384 or Ed25519"
    )]
    UnsupportedKey,
    /// No certificate is for this key.
    #[error("the private key doesn't match the certificate; they may be from different requests")]
    KeyMismatch,
}

impl LoadError {
    /// For code that sees only bytes; [`Self::in_file`] adds where they came from.
    pub(super) fn unusable(reason: impl Into<String>) -> Self {
        Self::Unusable { origin: "the bytes given".into(), reason: reason.into() }
    }

    pub(super) fn in_file(mut self, path: &std::path::Path) -> Self {
        if let Self::Unusable { origin, .. } = &mut self {
            *origin = path.display().to_string();
        }
        self
    }
}
