//! Which names of elements and attributes hold a secret.

use crate::xml::{Catalog, Namespace};

/// How a name ends if its text is a secret, such as `oldPassword`. The generator has the same rule.
const ENDINGS: [&str; 7] =
    ["pw", "password", "passwd", "passphrase", "authinfo", "authcode", "secret"];

/// Secret in any namespace, since registries echo and extend these under URIs of their own.
/// Case, `-` and `_` don't count.
fn is_always_secret(name: &str) -> bool {
    let (mut plain, mut len) = ([0; 20], 0);
    for byte in name.bytes().filter(|byte| !matches!(byte, b'-' | b'_')) {
        let Some(place) = plain.get_mut(len) else { return false };
        *place = byte.to_ascii_lowercase();
        len += 1;
    }
    matches!(
        &plain[..len],
        b"pw"
            | b"newpw"
            | b"password"
            | b"newpassword"
            | b"passphrase"
            | b"secret"
            | b"privatekey"
            | b"allocationtoken"
            // What registries call a transfer key.
            | b"authinfo"
            | b"authcode"
            | b"authkey"
            | b"authorizationcode"
            | b"authorizationkey"
            | b"authorisationcode"
            | b"authorisationkey"
            | b"eppcode"
            | b"eppkey"
            | b"transfercode"
            | b"transferkey"
            | b"transfertoken"
            | b"udai"
    )
}

/// Whether an element of this name is a secret if it holds a text. With children, or with a
/// boolean, it is something like `sendAuthInfo`.
pub(super) fn has_secret_ending(name: &str) -> bool {
    ENDINGS.iter().any(|ending| {
        let end = name.len().checked_sub(ending.len()).and_then(|start| name.get(start..));
        end.is_some_and(|end| end.eq_ignore_ascii_case(ending))
    })
}

impl Catalog<'_> {
    /// `around` has the namespaces of the element and its ancestors. A name that a schema lists
    /// counts only in or under that schema's elements: `code` is a secret in a launch, and no other.
    pub(crate) fn is_secret<'n>(
        &self,
        name: &str,
        around: impl IntoIterator<Item = &'n Namespace>,
    ) -> bool {
        is_always_secret(name)
            || self.secret_names.iter().any(|listed| listed == name)
            || around.into_iter().any(|namespace| namespace.secrets.contains(&name))
    }

    pub(crate) fn is_secret_attribute<'n>(
        &self,
        name: &str,
        around: impl IntoIterator<Item = &'n Namespace>,
    ) -> bool {
        let is_this = |listed: &str| listed.strip_prefix('@') == Some(name);
        let lists_it = |namespace: &Namespace| namespace.secrets.iter().any(|it| is_this(it));
        is_always_secret(name)
            || self.secret_names.iter().any(|listed| is_this(listed))
            || around.into_iter().any(lists_it)
    }
}
