//! A scripted HTTPS server that records what it is sent.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt};
use tokio_rustls::TlsAcceptor;

use super::server::{self, Tls};

#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// Which TCP connection it came on, from 0.
    pub(crate) connection: usize,
    pub(crate) head: String,
    pub(crate) body: String,
}

impl Request {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }
}

pub(crate) enum Action {
    Send(String),
    SendAndClose(String),
    /// Sends after 100 ms.
    SendLate(String),
    SendBytes(Vec<u8>),
}

pub(crate) fn ok(headers: &str, body: &str) -> String {
    format!("HTTP/1.1 200 OK\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len())
}

pub(crate) struct HttpServer {
    pub(crate) port: u16,
    requests: Arc<Mutex<Vec<Request>>>,
}

impl HttpServer {
    pub(crate) async fn start(
        acceptor: TlsAcceptor,
        script: impl Fn(&Request) -> Action + Clone + Send + 'static,
    ) -> Self {
        let requests = Arc::new(Mutex::new(Vec::new()));
        let (log, connections) = (requests.clone(), Arc::new(AtomicUsize::new(0)));
        let port = server::tls(acceptor, move |mut stream| {
            let connection = connections.fetch_add(1, Ordering::Relaxed);
            let (log, script) = (log.clone(), script.clone());
            async move {
                while let Some(request) = read_request(&mut stream, connection).await {
                    let action = script(&request);
                    log.lock().unwrap().push(request);
                    if let Action::SendLate(_) = action {
                        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
                    }
                    let bytes = match &action {
                        Action::Send(text)
                        | Action::SendAndClose(text)
                        | Action::SendLate(text) => text.as_bytes(),
                        Action::SendBytes(bytes) => bytes,
                    };
                    let sent = stream.write_all(bytes).await.and(stream.flush().await);
                    if sent.is_err() || matches!(action, Action::SendAndClose(_)) {
                        break;
                    }
                }
            }
        });
        Self { port: port.await, requests }
    }

    pub(crate) fn requests(&self) -> Vec<Request> {
        self.requests.lock().unwrap().clone()
    }
}

async fn read_request(stream: &mut Tls, connection: usize) -> Option<Request> {
    let mut request = Request { connection, head: String::new(), body: String::new() };
    while !request.head.ends_with("\r\n\r\n") {
        stream.read_line(&mut request.head).await.ok().filter(|&read| read > 0)?;
    }
    let len = request.header("Content-Length")?.parse().ok()?;
    stream.take(len).read_to_string(&mut request.body).await.ok()?;
    Some(request)
}
