//! The cookies of one session, by RFC 6265.

use std::cmp::Reverse;

use cookie_store::{CookieError, CookieStore};
use hyper::HeaderMap;
use hyper::header::{HeaderValue, SET_COOKIE};
use url::Url;

/// Header bytes are held as Latin-1, so that a value of any bytes goes back as it came.
#[derive(Default)]
pub(super) struct Cookies(CookieStore);

impl Cookies {
    pub(super) fn update(&mut self, url: &Url, headers: &HeaderMap) {
        for header in headers.get_all(SET_COOKIE) {
            let text: String = header.as_bytes().iter().copied().map(char::from).collect();
            match self.0.parse(&text, url) {
                Ok(_) | Err(CookieError::Expired) => {}
                Err(error) => tracing::warn!(%error, %url, "a cookie of the server's is ignored"),
            }
        }
    }

    pub(super) fn header(&self, url: &Url) -> Option<HeaderValue> {
        let mut cookies = self.0.matches(url);
        cookies.sort_by_key(|cookie| Reverse(cookie.path.len()));
        let pairs: Vec<_> =
            cookies.iter().map(|cookie| format!("{}={}", cookie.name(), cookie.value())).collect();
        let bytes: Vec<u8> = pairs.join("; ").chars().filter_map(|c| c.try_into().ok()).collect();
        // These bytes came from headers, so they are fit for one.
        let mut header = HeaderValue::from_bytes(&bytes).ok()?;
        header.set_sensitive(true);
        (!header.is_empty()).then_some(header)
    }
}
