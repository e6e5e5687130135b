//! The cookies of one session.

use hyper::HeaderMap;
use hyper::header::{HeaderValue, SET_COOKIE};

/// Every request goes to the one URL that set them, so `Domain` and `Path` aren't read. Nor is
/// `Expires`: the server decides when a session is over.
#[derive(Default)]
pub(super) struct Cookies {
    /// Each is `name=value`.
    pairs: Vec<Vec<u8>>,
}

impl Cookies {
    pub(super) fn update(&mut self, headers: &HeaderMap) {
        for header in headers.get_all(SET_COOKIE) {
            let mut parts = header.as_bytes().split(|&byte| byte == b';').map(<[u8]>::trim_ascii);
            let Some((name, value)) = parts.next().and_then(split_pair) else {
                continue;
            };
            let withdrawn = parts.filter_map(split_pair).any(|(attribute, seconds)| {
                attribute.eq_ignore_ascii_case(b"max-age") && matches!(seconds, [b'0'] | [b'-', ..])
            });
            let prefix = [name, b"="].concat();
            self.pairs.retain(|pair| !pair.starts_with(&prefix));
            if !withdrawn {
                self.pairs.push([&prefix, value].concat());
            }
        }
    }

    pub(super) fn header(&self) -> Option<HeaderValue> {
        // These bytes came from headers, so they are fit for one.
        let mut header = HeaderValue::from_bytes(&self.pairs.join(&b"; "[..])).ok()?;
        header.set_sensitive(true);
        (!header.is_empty()).then_some(header)
    }
}

fn split_pair(pair: &[u8]) -> Option<(&[u8], &[u8])> {
    let equals = pair.iter().position(|&byte| byte == b'=')?;
    Some((pair[..equals].trim_ascii(), pair[equals + 1..].trim_ascii()))
}
