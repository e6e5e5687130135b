//! One frame as one POST, on whichever HTTP connection is fit for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{
    ACCEPT, CONTENT_LENGTH, CONTENT_TYPE, COOKIE, HOST, HeaderValue, TRANSFER_ENCODING, USER_AGENT,
};
use hyper::{Method, Request, Response, Uri};
use tokio::time::Instant;

use super::cookies::Cookies;
use super::link::{Link, to_io_error};
use crate::framing::FrameError;
use crate::transport::error::is_hang_up;
use crate::transport::tls::Dialer;
use crate::transport::{Error, Step};

const AGENT: &str = concat!(env!("CARGO_PKG_NAME"), "/", env!("CARGO_PKG_VERSION"));

#[derive(Clone, Debug)]
pub(super) struct Endpoint {
    pub(super) dialer: Arc<Dialer>,
    pub(super) authority: HeaderValue,
    pub(super) path: Uri,
    pub(super) reuse_within: Duration,
}

pub(super) struct HttpSession {
    endpoint: Endpoint,
    cookies: Cookies,
    link: Option<Link>,
    /// When `link` finished its last request, if it has had one.
    idle_since: Option<Instant>,
    handed_over: Arc<AtomicBool>,
}

impl HttpSession {
    pub(super) async fn open(
        endpoint: Endpoint,
        handed_over: Arc<AtomicBool>,
    ) -> Result<Box<Self>, Error> {
        let link = Some(Link::open(&endpoint.dialer).await?);
        let cookies = Cookies::default();
        Ok(Box::new(Self { endpoint, cookies, link, idle_since: None, handed_over }))
    }

    pub(super) async fn post(&mut self, xml: Bytes) -> Result<Vec<u8>, Error> {
        let response = self.send(xml).await?;
        if !response.status().is_success() {
            return Err(Error::HttpStatus { status: response.status().as_u16() });
        }
        self.cookies.update(response.headers());
        let limit = self.endpoint.dialer.limits().max_frame_len;
        let reply = read_body(response, limit).await?;
        self.idle_since = Some(Instant::now());
        Ok(reply)
    }

    pub(super) async fn close(self) -> Result<(), Error> {
        let Some(link) = self.link else { return Ok(()) };
        self.endpoint.dialer.limits().step(Step::Close, link.close()).await
    }

    /// Goes round again only when a used connection proves closed before it took the request.
    async fn send(&mut self, xml: Bytes) -> Result<Response<Incoming>, Error> {
        let mut request = self.request(xml);
        loop {
            let idle = self.idle_since.take().map(|since| since.elapsed());
            let stale = idle.is_some_and(|idle| idle >= self.endpoint.reuse_within);
            let kept = self.link.take().filter(|_| !stale);
            let reused = kept.is_some() && idle.is_some();
            let mut link = match kept {
                Some(link) => link,
                None => Link::open(&self.endpoint.dialer).await?,
            };
            link.settle().await;
            self.handed_over.store(true, Ordering::Relaxed);
            let mut failure = match link.send(request).await {
                Ok(response) => {
                    self.link = Some(link);
                    return Ok(response);
                }
                Err(failure) => failure,
            };
            if let Some(untouched) = failure.take_message() {
                self.handed_over.store(false, Ordering::Relaxed);
                if reused {
                    request = untouched;
                    continue;
                }
            }
            let error = Error::Io(link.cause_of(failure.into_error()).await);
            return Err(if reused {
                error
            } else {
                self.endpoint.dialer.explain_first_read(error)
            });
        }
    }

    fn request(&self, xml: Bytes) -> Request<Full<Bytes>> {
        let mut request = Request::new(Full::new(xml));
        *request.method_mut() = Method::POST;
        *request.uri_mut() = self.endpoint.path.clone();
        let headers = request.headers_mut();
        headers.insert(HOST, self.endpoint.authority.clone());
        headers.insert(USER_AGENT, HeaderValue::from_static(AGENT));
        headers.insert(ACCEPT, HeaderValue::from_static("*/*"));
        headers.insert(CONTENT_TYPE, HeaderValue::from_static("text/xml; charset=UTF-8"));
        if let Some(cookies) = self.cookies.header() {
            headers.insert(COOKIE, cookies);
        }
        request
    }
}

/// As with a frame's header, `Content-Length` can refuse a reply but reserves no memory.
async fn read_body(response: Response<Incoming>, limit: usize) -> Result<Vec<u8>, Error> {
    let is_delimited = [CONTENT_LENGTH, TRANSFER_ENCODING]
        .iter()
        .any(|name| response.headers().contains_key(name));
    let mut body = response.into_body();
    let check = |len| {
        if len > limit { Err(FrameError::TooLong { len, limit }) } else { Ok(()) }
    };
    check(usize::try_from(body.size_hint().lower()).unwrap_or(usize::MAX))?;
    let mut xml = Vec::new();
    while let Some(piece) = body.frame().await {
        let piece = match piece.map_err(to_io_error) {
            // Few servers send `close_notify`, and XML shows by itself whether it was cut short.
            Err(error) if !is_delimited && is_hang_up(&error) => break,
            piece => piece?,
        };
        if let Some(bytes) = piece.data_ref() {
            check(xml.len() + bytes.len())?;
            xml.extend_from_slice(bytes);
        }
    }
    Ok(xml)
}
