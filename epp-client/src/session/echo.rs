//! Hides a command's secrets where a registry repeats them in its own words.

use std::cmp::Reverse;

use epp_types::Reply;
use epp_types::xml::{Decoder, Namespace, mask_with};

use crate::markup::{Kind, as_text, pieces, unescape};

const MASK: &str = "********";

/// A shorter secret would match ordinary words and numbers.
const SHORTEST: usize = 4;

/// The secrets of some commands, longest first.
pub(super) struct Secrets(Vec<String>);

impl Secrets {
    /// Whatever masking would hide in these frames.
    pub(super) fn of<'a>(
        frames: impl IntoIterator<Item = &'a [u8]>,
        namespaces: &[&'static Namespace],
    ) -> Self {
        let mut secrets = Vec::new();
        for frame in frames {
            let text = as_text(frame);
            let masked = mask_with(&*text, namespaces);
            let mut shown = masked.split(MASK);
            let first = shown.next().unwrap_or_default();
            let mut rest = text.split_once(first).map_or("", |(_, rest)| rest);
            for next in shown {
                let (hidden, after) = rest.split_once(next).unwrap_or((rest, ""));
                // A registry that quotes the frame as text repeats it with its escapes.
                secrets.extend([&*unescape(hidden), hidden].map(|it| it.trim().to_owned()));
                rest = after;
            }
        }
        secrets.retain(|secret| unescape(secret).len() >= SHORTEST);
        secrets.dedup();
        secrets.sort_unstable_by_key(|secret| Reverse(secret.len()));
        Self(secrets)
    }

    /// `frame` with the secrets hidden in every element.
    pub(super) fn hide_in_frame(&self, frame: &str) -> String {
        self.hide(frame, &[])
    }

    /// The reply with the secrets hidden in its results, and in the extensions that explain a
    /// failure. Its data stays as it came.
    pub(super) fn hide_in_results(&self, reply: Reply, decoder: &Decoder) -> Reply {
        if self.0.is_empty() {
            return reply;
        }
        let text = as_text(reply.frame());
        let parts: &[_] =
            if reply.code().is_success() { &["result"] } else { &["result", "extension"] };
        let hidden = self.hide(&text, parts);
        if hidden == text { reply } else { Reply::decode(decoder, hidden).unwrap_or(reply) }
    }

    /// Hides them within the elements named in `only_in`, or everywhere if it names none.
    fn hide(&self, xml: &str, only_in: &[&str]) -> String {
        let mut out = String::with_capacity(xml.len());
        let mut depth = usize::from(only_in.is_empty());
        for (kind, piece) in pieces(xml) {
            let hidden = match kind {
                Kind::Open(name) if only_in.contains(&name) => {
                    depth += usize::from(!piece.ends_with("/>"));
                    None
                }
                Kind::Close(name) if only_in.contains(&name) => {
                    depth = depth.saturating_sub(1);
                    None
                }
                _ if depth == 0 => None,
                Kind::Text => self.replace(&unescape(piece)).map(|text| {
                    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
                }),
                Kind::Literal => self.replace(piece),
                // A result's code can equal a secret only by chance.
                Kind::Open("result") | Kind::Close(_) => None,
                Kind::Open(_) => Some(self.hide_in_attributes(piece)),
            };
            out.push_str(hidden.as_deref().unwrap_or(piece));
        }
        out
    }

    /// Only a whole value counts, since a short secret may well be part of a namespace's URI.
    fn hide_in_attributes(&self, mut tag: &str) -> String {
        let mut out = String::new();
        while let Some(open) = tag.find(['"', '\''])
            && let Some(len) = tag[open + 1..].find(&tag[open..=open])
        {
            let (value, end) = (&tag[open + 1..][..len], open + 1 + len);
            let is_secret = self.0.iter().any(|secret| *secret == unescape(value));
            out.extend([&tag[..=open], if is_secret { MASK } else { value }, &tag[end..=end]]);
            tag = &tag[end + 1..];
        }
        out + tag
    }

    fn replace(&self, text: &str) -> Option<String> {
        let mut found = self.0.iter().filter(|secret| text.contains(*secret)).peekable();
        found.peek()?;
        Some(found.fold(text.to_owned(), |text, secret| text.replace(secret, MASK)))
    }
}
