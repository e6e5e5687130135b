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
                secrets.push(unescape(hidden).trim().to_owned());
                rest = after;
            }
        }
        secrets.retain(|secret| secret.len() >= SHORTEST);
        secrets.sort_unstable_by_key(|secret| Reverse(secret.len()));
        Self(secrets)
    }

    /// `frame` with the secrets hidden in the text of every element.
    pub(super) fn hide_in_frame(&self, frame: &str) -> String {
        self.hide(frame, None)
    }

    /// The reply with the secrets hidden in its results. Its data stays as it came.
    pub(super) fn hide_in_results(&self, reply: Reply, decoder: &Decoder) -> Reply {
        if self.0.is_empty() {
            return reply;
        }
        let text = as_text(reply.frame());
        let hidden = self.hide(&text, Some("result"));
        if hidden == text { reply } else { Reply::decode(decoder, hidden).unwrap_or(reply) }
    }

    fn hide(&self, xml: &str, only_in: Option<&str>) -> String {
        let mut out = String::with_capacity(xml.len());
        let mut inside = only_in.is_none();
        for (kind, piece) in pieces(xml) {
            let hidden = match kind {
                Kind::Open(name) | Kind::Close(name) if only_in == Some(name) => {
                    inside = kind == Kind::Open(name);
                    None
                }
                Kind::Text if inside => self.replace(&unescape(piece)).map(|text| {
                    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
                }),
                Kind::Literal if inside => self.replace(piece),
                _ => None,
            };
            out.push_str(hidden.as_deref().unwrap_or(piece));
        }
        out
    }

    fn replace(&self, text: &str) -> Option<String> {
        let mut found = self.0.iter().filter(|secret| text.contains(*secret)).peekable();
        found.peek()?;
        Some(found.fold(text.to_owned(), |text, secret| text.replace(secret, MASK)))
    }
}
