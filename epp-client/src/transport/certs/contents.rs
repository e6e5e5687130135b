//! Finds the certificates and keys in a file. Its content decides the form, never its name.

use std::path::Path;

use rustls::pki_types::CertificateDer;
use zeroize::Zeroizing;

use super::der::{self, CertificateFields, INTEGER, OCTET_STRING, SEQUENCE};
use super::{LoadError, pem, purposes};

/// An unencrypted private key in DER: PKCS#1, PKCS#8 or SEC1.
pub(super) type KeyBytes = Zeroizing<Vec<u8>>;

/// What has been found so far, each thing once.
#[derive(Default)]
pub(super) struct Contents<'a> {
    pub(super) certificates: Vec<CertificateDer<'static>>,
    /// Those of the certificates that are marked as not to be trusted for servers.
    pub(super) rejected: Vec<CertificateDer<'static>>,
    pub(super) keys: Vec<KeyBytes>,
    #[cfg_attr(not(any(feature = "encrypted-keys", feature = "pkcs12")), expect(dead_code))]
    pub(super) passphrase: Option<&'a str>,
    /// Whether to pass over keys, which then need no passphrase.
    pub(super) certificates_only: bool,
}

impl Contents<'_> {
    pub(super) fn add_file(&mut self, path: &Path) -> Result<(), LoadError> {
        let bytes = std::fs::read(path)
            .map_err(|error| LoadError::Read { path: path.to_owned(), error })?;
        self.add(&Zeroizing::new(bytes)).map_err(|error| error.in_file(path))
    }

    pub(super) fn add(&mut self, bytes: &[u8]) -> Result<(), LoadError> {
        let blocks = pem::parse(bytes)?;
        if blocks.is_empty() {
            return self.add_der(bytes);
        }
        blocks.iter().try_for_each(|block| self.add_block(block))
    }

    fn add_block(&mut self, block: &pem::Block) -> Result<(), LoadError> {
        match (block.label.as_str(), &block.dek_info) {
            ("TRUSTED CERTIFICATE", _) if self.certificates_only => self.add_marked(&block.der),
            ("CERTIFICATE" | "X509 CERTIFICATE" | "TRUSTED CERTIFICATE", _) => {
                self.add_certificate(&block.der)
            }
            ("PKCS7", _) => Err(LoadError::unusable(
                "it is PKCS#7; convert it with `openssl pkcs7 -print_certs`",
            )),
            (label, _) if self.certificates_only || !label.ends_with("PRIVATE KEY") => Ok(()),
            ("ENCRYPTED PRIVATE KEY", _) => self.add_encrypted_key(&block.der, None),
            (_, Some(dek_info)) => self.add_encrypted_key(&block.der, Some(dek_info)),
            (_, None) => {
                self.add_key(&block.der);
                Ok(())
            }
        }
    }

    fn add_der(&mut self, bytes: &[u8]) -> Result<(), LoadError> {
        if CertificateFields::parse(bytes).is_some() {
            let mut rest = bytes;
            while !rest.trim_ascii().is_empty() {
                let next = der::take(&mut rest, SEQUENCE).ok_or_else(damaged_certificate)?;
                self.add_der_element(next.whole)?;
            }
            return Ok(());
        }
        self.add_der_element(bytes)
    }

    fn add_der_element(&mut self, bytes: &[u8]) -> Result<(), LoadError> {
        let mut fields = der::sequence(bytes).unwrap_or_default();
        match der::take(&mut fields, INTEGER).map(|version| version.content) {
            Some([0 | 1]) => {
                self.add_key(bytes);
                Ok(())
            }
            Some([3]) => self.add_pkcs12(bytes),
            // Of indefinite length, which the PKCS#12 reader doesn't take.
            _ if bytes.starts_with(&[SEQUENCE, 0x80, INTEGER, 1, 3]) => Err(LoadError::unusable(
                "it is PKCS#12 in BER; convert it to PEM with `openssl pkcs12`",
            )),
            _ => match (der::take(&mut fields, SEQUENCE), fields.first()) {
                (Some(_), Some(&SEQUENCE)) => self.add_certificate(bytes),
                (Some(_), Some(&OCTET_STRING)) => self.add_encrypted_key(bytes, None),
                _ => Err(LoadError::unusable(
                    "it isn't a certificate or a key in PEM, DER or PKCS#12",
                )),
            },
        }
    }

    pub(super) fn add_certificate(&mut self, mut bytes: &[u8]) -> Result<(), LoadError> {
        // OpenSSL's TRUSTED CERTIFICATE has settings of its own after the certificate.
        let certificate = der::take(&mut bytes, SEQUENCE).ok_or_else(damaged_certificate)?.whole;
        CertificateFields::parse(certificate).ok_or_else(damaged_certificate)?;
        let certificate = CertificateDer::from(certificate.to_vec());
        if !self.certificates.contains(&certificate) {
            self.certificates.push(certificate);
        }
        Ok(())
    }

    fn add_marked(&mut self, bytes: &[u8]) -> Result<(), LoadError> {
        let mut settings = bytes;
        let certificate = der::take(&mut settings, SEQUENCE).ok_or_else(damaged_certificate)?.whole;
        if !purposes::allow_servers(settings).ok_or_else(damaged_certificate)? {
            self.rejected.push(certificate.to_vec().into());
        }
        self.add_certificate(certificate)
    }

    pub(super) fn add_key(&mut self, key: &[u8]) {
        if !self.keys.iter().any(|known| **known == key) {
            self.keys.push(key.to_vec().into());
        }
    }

    #[cfg(feature = "encrypted-keys")]
    fn add_encrypted_key(&mut self, bytes: &[u8], dek_info: Option<&str>) -> Result<(), LoadError> {
        let passphrase = self.passphrase.ok_or(LoadError::PassphraseRequired)?;
        self.add_key(&match dek_info {
            Some(dek_info) => super::decrypt::legacy(bytes, dek_info, passphrase)?,
            None => super::decrypt::pkcs8(bytes, passphrase)?,
        });
        Ok(())
    }

    #[cfg(not(feature = "encrypted-keys"))]
    fn add_encrypted_key(&mut self, _: &[u8], _: Option<&str>) -> Result<(), LoadError> {
        Err(LoadError::FeatureRequired { feature: "encrypted-keys" })
    }

    #[cfg(not(feature = "pkcs12"))]
    fn add_pkcs12(&mut self, _: &[u8]) -> Result<(), LoadError> {
        Err(LoadError::FeatureRequired { feature: "pkcs12" })
    }
}

fn damaged_certificate() -> LoadError {
    LoadError::unusable("a certificate in it is damaged")
}
