//! Private keys under a passphrase.

use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{BlockCipherDecrypt, BlockModeDecrypt, KeyInit, KeyIvInit};
use md5::{Digest, Md5};
use pkcs8::EncryptedPrivateKeyInfoRef;
use zeroize::Zeroizing;

use super::contents::KeyBytes;
use super::{LoadError, der};

/// `ENCRYPTED PRIVATE KEY`, with PBES2.
pub(super) fn pkcs8(encrypted: &[u8], passphrase: &str) -> Result<KeyBytes, LoadError> {
    let info = EncryptedPrivateKeyInfoRef::try_from(encrypted).map_err(unsupported)?;
    match info.decrypt(passphrase) {
        Ok(key) => checked(key.as_bytes()),
        Err(
            pkcs8::Error::EncryptedPrivateKey(pkcs8::pkcs5::Error::DecryptFailed)
            | pkcs8::Error::Asn1(_),
        ) => Err(LoadError::WrongPassphrase),
        Err(other) => Err(unsupported(other)),
    }
}

/// OpenSSL's `Proc-Type: 4,ENCRYPTED`, where `dek_info` is `CIPHER,HEX-IV`.
pub(super) fn legacy(
    encrypted: &[u8],
    dek_info: &str,
    passphrase: &str,
) -> Result<KeyBytes, LoadError> {
    let (cipher, iv) = dek_info.split_once(',').ok_or_else(bad_dek_info)?;
    let decrypt = match cipher.trim() {
        "AES-128-CBC" => decrypt_cbc::<aes::Aes128>,
        "AES-192-CBC" => decrypt_cbc::<aes::Aes192>,
        "AES-256-CBC" => decrypt_cbc::<aes::Aes256>,
        "DES-EDE3-CBC" => decrypt_cbc::<des::TdesEde3>,
        "DES-CBC" => decrypt_cbc::<des::Des>,
        other => return Err(unsupported(other)),
    };
    decrypt(encrypted, &from_hex(iv.trim()).ok_or_else(bad_dek_info)?, passphrase)
}

fn decrypt_cbc<C: BlockCipherDecrypt + KeyInit>(
    encrypted: &[u8],
    iv: &[u8],
    passphrase: &str,
) -> Result<KeyBytes, LoadError> {
    let salt = iv.get(..8).ok_or_else(bad_dek_info)?;
    let key = derive_key(passphrase, salt, C::key_size());
    let cipher = cbc::Decryptor::<C>::new_from_slices(&key, iv).map_err(|_| bad_dek_info())?;
    if !encrypted.len().is_multiple_of(C::block_size()) {
        return Err(LoadError::unusable("its encrypted key is cut short"));
    }
    let mut buffer = Zeroizing::new(encrypted.to_vec());
    checked(cipher.decrypt_padded::<Pkcs7>(&mut buffer).map_err(|_| LoadError::WrongPassphrase)?)
}

/// OpenSSL's `EVP_BytesToKey`, with MD5 and one round.
fn derive_key(passphrase: &str, salt: &[u8], len: usize) -> Zeroizing<Vec<u8>> {
    let mut key = Zeroizing::new(Vec::with_capacity(32));
    while key.len() < len {
        let previous = &key[key.len().saturating_sub(16)..];
        let digest = Md5::new().chain_update(previous).chain_update(passphrase).chain_update(salt);
        key.extend_from_slice(&digest.finalize());
    }
    key.truncate(len);
    key
}

/// About one wrong passphrase in 256 gives valid padding, but then no DER of the right length.
fn checked(key: &[u8]) -> Result<KeyBytes, LoadError> {
    let mut rest = key;
    match der::take(&mut rest, der::SEQUENCE) {
        Some(_) if rest.is_empty() => Ok(key.to_vec().into()),
        _ => Err(LoadError::WrongPassphrase),
    }
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let byte = |at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok();
    (0..text.len()).step_by(2).map(byte).collect()
}

fn bad_dek_info() -> LoadError {
    LoadError::unusable("its DEK-Info line is damaged")
}

fn unsupported(detail: impl std::fmt::Display) -> LoadError {
    LoadError::unusable(format!(
        "its key's encryption is damaged or unsupported ({detail}); \
         encrypt it anew with `openssl pkcs8 -topk8 -v2 aes256`"
    ))
}
