//! The settings that OpenSSL keeps after a `TRUSTED CERTIFICATE`.

use super::der::{self, OBJECT_IDENTIFIER, SEQUENCE};

/// The tag of the list of rejected purposes.
const REJECTED: u8 = 0xa0;

/// `serverAuth` and `anyExtendedKeyUsage`.
const SERVER_PURPOSES: [&[u8]; 2] = [&[0x2b, 6, 1, 5, 5, 7, 3, 1], &[0x55, 0x1d, 0x25, 0]];

/// Whether the settings let their certificate vouch for a server, or `None` if they are damaged.
///
/// As in OpenSSL, a rejection wins, and a list of trusted purposes rejects all others.
pub(super) fn allow_servers(settings: &[u8]) -> Option<bool> {
    if settings.is_empty() {
        return Some(true);
    }
    let mut fields = der::sequence(settings)?;
    let mut lists_servers = |tag| match fields.first() {
        Some(first) if *first == tag => {
            has_server_purpose(der::take(&mut fields, tag)?.content).map(Some)
        }
        _ => Some(None),
    };
    let (trusted, rejected) = (lists_servers(SEQUENCE)?, lists_servers(REJECTED)?);
    Some(trusted != Some(false) && rejected != Some(true))
}

fn has_server_purpose(mut list: &[u8]) -> Option<bool> {
    let mut found = false;
    while !list.is_empty() {
        found |= SERVER_PURPOSES.contains(&der::take(&mut list, OBJECT_IDENTIFIER)?.content);
    }
    Some(found)
}
