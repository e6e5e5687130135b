//! `.p12` and `.pfx` files, with AES or with the older 3DES and RC2.

use p12_keystore::Pkcs12Archive;
use p12_keystore::error::Error;

use super::LoadError;
use super::contents::Contents;

impl Contents<'_> {
    pub(super) fn add_pkcs12(&mut self, bytes: &[u8]) -> Result<(), LoadError> {
        // A file exported with no passphrase is encrypted with the empty one.
        let opened = Pkcs12Archive::from_pkcs12(bytes, self.passphrase.unwrap_or_default());
        let archive = opened.map_err(|error| match error {
            // The last two are how a file with no MAC shows it.
            Error::MacError(_) | Error::UnpadError | Error::Pkcs5Error(_) => {
                match self.passphrase {
                    Some(_) => LoadError::WrongPassphrase,
                    None => LoadError::PassphraseRequired,
                }
            }
            other => LoadError::unusable(format!(
                "its PKCS#12 can't be read ({other}); convert it to PEM with `openssl pkcs12`"
            )),
        })?;
        for bag in &archive.keys {
            self.add_key(bag.key.as_der());
        }
        archive.certs.iter().try_for_each(|bag| self.add_certificate(bag.cert.as_der()))
    }
}
