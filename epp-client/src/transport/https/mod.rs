//! EPP over HTTPS, as NASK has it: one POST a frame, and a cookie that names the session.

mod cookies;
mod exchange;
mod link;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::Uri;
use hyper::body::Bytes;
use hyper::header::HeaderValue;

use self::exchange::{Endpoint, HttpSession};
use super::tls::Dialer;
use super::{BoxFuture, Connection, Connector, Error, Step, TlsOptions, Transport};

/// Connects by HTTPS: each frame is the body of one POST, with no length header.
///
/// A [`Connection`] is an EPP session with cookies of its own. It outlives the HTTP connections
/// under it, which are opened as needed. No redirect is followed and no request is repeated.
/// It can't pipeline, and learns that a session has expired only from the next reply.
#[derive(Clone, Debug)]
pub struct HttpsConnector {
    endpoint: Endpoint,
    hello: Bytes,
}

impl HttpsConnector {
    /// A connector for `https://host:port/path`. An HTTP server doesn't speak first, so `hello` is
    /// posted to get the greeting. Otherwise as [`TlsConnector::new`](super::TlsConnector::new).
    pub fn new(
        host: &str,
        port: u16,
        path: &str,
        hello: impl Into<Vec<u8>>,
        options: &TlsOptions,
    ) -> Result<Self, Error> {
        let parsed = path.parse::<Uri>().ok().filter(|_| path.starts_with('/'));
        let path = parsed.ok_or_else(|| {
            Error::setting("path", format!("{path:?} isn't a URL's path, such as \"/epp\""))
        })?;
        let dialer = Dialer::new(host, port, options)?;
        let authority = HeaderValue::try_from(dialer.authority())
            .map_err(|error| Error::setting("host", error))?;
        let reuse_within = Duration::from_secs(2);
        Ok(Self {
            endpoint: Endpoint { dialer, authority, path, reuse_within },
            hello: hello.into().into(),
        })
    }

    /// How long an HTTP connection may lie idle and still be used again. The default is 2 seconds.
    ///
    /// A request that crosses the server's close has an unknown outcome, so keep this below the
    /// server's idle limit. Zero opens a connection for each frame.
    #[must_use]
    pub fn reuse_within(mut self, idle: Duration) -> Self {
        self.endpoint.reuse_within = idle;
        self
    }
}

impl Connector for HttpsConnector {
    fn connect(&self) -> BoxFuture<'_, Result<Connection, Error>> {
        Box::pin(async move {
            let dialer = &self.endpoint.dialer;
            let handed_over = Arc::new(AtomicBool::new(false));
            let mut session = HttpSession::open(self.endpoint.clone(), handed_over.clone()).await?;
            let posted = dialer.limits().step(Step::Greeting, session.post(self.hello.clone()));
            let greeting = posted.await?.map_err(|error| match error {
                Error::Io(error) if super::error::is_hang_up(&error) => Error::NoGreeting,
                other => other,
            })?;
            let state = State::Idle(session);
            Ok(Connection::new(
                greeting,
                HttpsTransport { state, queued: VecDeque::new(), handed_over },
            ))
        })
    }
}

struct HttpsTransport {
    state: State,
    queued: VecDeque<Bytes>,
    /// Whether the frame posted last may have reached the wire.
    handed_over: Arc<AtomicBool>,
}

/// The session, free again, and the reply.
type Answered = (Box<HttpSession>, Vec<u8>);

enum State {
    Idle(Box<HttpSession>),
    /// The request lives here and not in the caller's future, so cancelling doesn't touch it.
    Posting(BoxFuture<'static, Result<Answered, Error>>),
    Ended,
}

impl Transport for HttpsTransport {
    fn can_pipeline(&self) -> bool {
        false
    }

    fn queue(&mut self, xml: &[u8]) -> Result<(), Error> {
        self.queued.push_back(Bytes::copy_from_slice(xml));
        Ok(())
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Vec<u8>>, Error>> {
        self.state = match std::mem::replace(&mut self.state, State::Ended) {
            State::Idle(mut session) => match self.queued.pop_front() {
                Some(xml) => {
                    self.handed_over.store(false, Ordering::Relaxed);
                    State::Posting(Box::pin(async move {
                        let reply = session.post(xml).await?;
                        Ok((session, reply))
                    }))
                }
                None => State::Idle(session),
            },
            other => other,
        };
        match &mut self.state {
            State::Idle(_) => Poll::Pending,
            State::Ended => Poll::Ready(Ok(None)),
            State::Posting(posting) => {
                let posted = ready!(posting.as_mut().poll(cx));
                self.state = State::Ended;
                let (session, reply) = posted?;
                self.state = State::Idle(session);
                Poll::Ready(Ok(Some(reply)))
            }
        }
    }

    fn unsent(&self) -> usize {
        self.queued.len() + usize::from(!self.handed_over.load(Ordering::Relaxed))
    }

    fn close(self: Box<Self>) -> BoxFuture<'static, Result<(), Error>> {
        Box::pin(async move {
            match self.state {
                State::Idle(session) => session.close().await,
                State::Posting(_) | State::Ended => Ok(()),
            }
        })
    }
}
