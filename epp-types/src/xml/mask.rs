//! Hides the secrets in XML text.

use super::scan::{Tag, content_len, local_name, next_plain_tag};
use super::{Catalog, Namespace};
use crate::runtime::input;

pub(crate) const MASK: &str = "********";

/// Secret in any namespace, since registries echo and extend these under URIs of their own.
const ALWAYS_SECRET: [&str; 9] = [
    "pw",
    "newPW",
    "authInfo",
    "authCode",
    "password",
    "newPassword",
    "passphrase",
    "secret",
    "allocationToken",
];

/// A frame as text, with each password and transfer code replaced by asterisks.
///
/// It goes by the names of elements and attributes, in any namespace, and works on broken XML too.
/// It can't find a code that a registry puts in the middle of a sentence.
///
/// ```
/// let masked = epp_types::xml::mask("<login><clID>ClientX</clID><pw>foo-BAR2</pw></login>");
/// assert_eq!(masked, "<login><clID>ClientX</clID><pw>********</pw></login>");
/// ```
pub fn mask(frame: impl AsRef<[u8]>) -> String {
    mask_with(frame, &[])
}

/// Like [`mask`], also hiding the secrets of namespaces that you generated.
pub fn mask_with(frame: impl AsRef<[u8]>, namespaces: &[&'static Namespace]) -> String {
    Catalog { added: namespaces, ..Catalog::default() }.mask(&input::decode_lossy(frame.as_ref()))
}

fn is_always_secret(local_name: &str) -> bool {
    ALWAYS_SECRET.iter().any(|name| name.eq_ignore_ascii_case(local_name))
}

impl Catalog<'_> {
    pub(crate) fn is_secret(&self, local_name: &str) -> bool {
        is_always_secret(local_name)
            || self.namespaces().any(|namespace| namespace.secrets.contains(&local_name))
    }

    pub(crate) fn is_secret_attribute(&self, local_name: &str) -> bool {
        let is_listed = |name: &&str| name.strip_prefix('@') == Some(local_name);
        is_always_secret(local_name)
            || self.namespaces().any(|namespace| namespace.secrets.iter().any(is_listed))
    }

    pub(crate) fn mask(&self, xml: &str) -> String {
        let mut out = String::with_capacity(xml.len());
        let mut rest = xml;
        // A tag in a comment or CDATA counts too: a secret is no less one for being quoted.
        while let Some(start) = rest.find('<') {
            out.push_str(&rest[..start]);
            let tag = Tag::at(&rest[start..]);
            self.push_tag(&mut out, tag.text);
            rest = &rest[start + tag.text.len()..];
            if tag.opens && self.is_secret(tag.local_name()) {
                let (content, after) = rest.split_at(content_len(rest, tag.name));
                self.push_hidden(&mut out, content, tag.local_name());
                rest = after;
            }
        }
        out + rest
    }

    fn push_tag(&self, out: &mut String, tag: &str) {
        let mut rest = tag;
        while let Some(open) = rest.find(['"', '\'']) {
            let (key, quoted) = rest.split_at(open + 1);
            let close = quoted.find(&key[open..]).unwrap_or(quoted.len());
            let name = key[..open].trim_end().trim_end_matches('=').trim_end();
            let name = name.rsplit(char::is_whitespace).next().unwrap_or_default();
            let is_secret =
                !name.starts_with("xmlns") && self.is_secret_attribute(local_name(name));
            out.push_str(key);
            out.push_str(if is_secret { MASK } else { &quoted[..close] });
            let end = quoted.len().min(close + 1);
            out.push_str(&quoted[close..end]);
            rest = &quoted[end..];
        }
        out.push_str(rest);
    }

    fn push_hidden(&self, out: &mut String, content: &str, name: &str) {
        let hide = |out: &mut String, text: &str| {
            out.push_str(if text.trim().is_empty() { text } else { MASK })
        };
        // An `authInfo` shows its shape. In anything else, a `<` may be part of the secret.
        if !name.eq_ignore_ascii_case("authInfo") || !content.trim_start().starts_with('<') {
            return hide(out, content);
        }
        let mut rest = content;
        while let Some(start) = next_plain_tag(rest) {
            hide(out, &rest[..start]);
            let tag = Tag::at(&rest[start..]);
            self.push_tag(out, tag.text);
            rest = &rest[start + tag.text.len()..];
            if tag.opens && tag.local_name().eq_ignore_ascii_case("pw") {
                let (secret, after) = rest.split_at(content_len(rest, tag.name));
                hide(out, secret);
                rest = after;
            }
        }
        hide(out, rest);
    }
}
