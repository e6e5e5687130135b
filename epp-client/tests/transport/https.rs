//! EPP over HTTPS.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use epp_client::framing::FrameError;
use epp_client::transport::{
    Connector, Error, HttpsConnector, Step, TlsFailure, TlsOptions, Transport,
};
use tokio::time::timeout;

use crate::support::http::{Action, HttpServer, Request, ok};
use crate::support::pki::{Holder, Pki, params};
use crate::support::server::{self, VERSIONS, acceptor};
use crate::support::{BACKENDS, ask, assert_fails};

const BRIEF: Duration = Duration::from_millis(20);

fn connector(port: u16, options: &TlsOptions) -> HttpsConnector {
    let connector = HttpsConnector::new("127.0.0.1", port, "/registry/epp", "<hello/>", options);
    connector.unwrap().reuse_within(Duration::from_secs(60))
}

/// Answers `<hello/>` with a greeting and a new session's cookie, and the rest as `script` says.
async fn registry(pki: &Pki, script: fn(&Request) -> Action) -> HttpServer {
    let sessions = Arc::new(AtomicUsize::new(0));
    HttpServer::start(acceptor(&pki.server, &pki.ca, VERSIONS[1]), move |request| {
        if request.body != "<hello/>" {
            return script(request);
        }
        let session = sessions.fetch_add(1, Ordering::Relaxed);
        let cookie = format!("Set-Cookie: JSESSIONID={session}; Path=/registry\r\n");
        Action::Send(ok(&cookie, "<greeting/>"))
    })
    .await
}

async fn session(script: fn(&Request) -> Action) -> (HttpServer, Box<dyn Transport>) {
    let pki = Pki::new();
    let server = registry(&pki, script).await;
    let connection = connector(server.port, &pki.options().max_frame_len(100)).connect().await;
    (server, connection.unwrap().transport)
}

fn echo(request: &Request) -> Action {
    Action::Send(ok("", &request.body))
}

fn connections(server: &HttpServer) -> Vec<usize> {
    server.requests().iter().map(|request| request.connection).collect()
}

#[tokio::test]
async fn each_frame_is_one_post_with_no_length_header() {
    for &backend in BACKENDS {
        let pki = Pki::new();
        let server = registry(&pki, echo).await;
        let mut connection =
            connector(server.port, &pki.options().backend(backend)).connect().await.unwrap();
        assert_eq!(connection.greeting, b"<greeting/>");
        assert!(!connection.transport.can_pipeline());
        assert_eq!(ask(&mut *connection.transport, b"<login/>").await, b"<login/>");
        connection.transport.close().await.unwrap();

        let login = &server.requests()[1];
        assert!(login.head.starts_with("POST /registry/epp HTTP/1.1\r\n"));
        assert_eq!(login.header("Host").unwrap(), format!("127.0.0.1:{}", server.port));
        assert_eq!(login.header("Content-Type").unwrap(), "text/xml; charset=UTF-8");
        assert_eq!(connections(&server), [0, 0]);
    }
}

#[tokio::test]
async fn each_connection_has_its_own_cookie() {
    let pki = Pki::new();
    let server = registry(&pki, echo).await;
    let connector = connector(server.port, &pki.options());
    for mut connection in [connector.connect().await.unwrap(), connector.connect().await.unwrap()] {
        ask(&mut *connection.transport, b"<login/>").await;
    }
    let requests = server.requests();
    let cookies: Vec<_> = requests.iter().map(|request| request.header("Cookie")).collect();
    assert_eq!(cookies, [None, None, Some("JSESSIONID=0"), Some("JSESSIONID=1")]);
}

#[tokio::test]
async fn cookies_are_added_replaced_and_withdrawn() {
    let (_server, mut transport) = session(|request| {
        let set = format!("Set-Cookie: {}\r\n", request.body);
        Action::Send(ok(&set, request.header("Cookie").unwrap()))
    })
    .await;
    for (set, sent) in [
        ("node=a=b; Secure", "JSESSIONID=0"),
        ("JSESSIONID=new", "JSESSIONID=0; node=a=b"),
        ("node=; Max-Age=0", "JSESSIONID=new; node=a=b"),
        ("nonsense", "JSESSIONID=new"),
        ("JSESSIONID=elsewhere; Path=/other", "JSESSIONID=new"),
        ("JSESSIONID=foreign; Domain=other.example", "JSESSIONID=new"),
        ("JSESSIONID=wide; Path=/", "JSESSIONID=new"),
        ("n=\"é%20\"; Path=/registry/epp", "JSESSIONID=new; JSESSIONID=wide"),
        (
            "JSESSIONID=; Expires=Thu, 01-Jan-1970 00:00:10 GMT",
            "n=\"é%20\"; JSESSIONID=new; JSESSIONID=wide",
        ),
        ("nonsense", "n=\"é%20\"; JSESSIONID=wide"),
    ] {
        assert_eq!(ask(&mut *transport, set.as_bytes()).await, sent.as_bytes());
    }
}

#[tokio::test]
async fn the_session_outlives_its_http_connections() {
    let announced: fn(&Request) -> Action =
        |it| Action::SendAndClose(ok("Connection: close\r\n", &it.body));
    let silent: fn(&Request) -> Action = |it| Action::SendAndClose(ok("", &it.body));
    let as_end_of_body: fn(&Request) -> Action =
        |it| Action::SendAndClose(format!("HTTP/1.0 200 OK\r\n\r\n{}", it.body));
    for script in [announced, silent, as_end_of_body] {
        let (server, mut transport) = session(script).await;
        assert_eq!(ask(&mut *transport, b"one").await, b"one");
        assert!(timeout(BRIEF, transport.receive()).await.is_err(), "the session ended");
        assert_eq!(ask(&mut *transport, b"two").await, b"two");
        assert_eq!(ask(&mut *transport, b"three").await, b"three");
        assert_eq!(connections(&server), [0, 0, 1, 2]);
        assert_eq!(server.requests()[3].header("Cookie"), Some("JSESSIONID=0"));
    }
}

#[tokio::test]
async fn a_connection_idle_too_long_is_not_used() {
    let pki = Pki::new();
    let server = registry(&pki, echo).await;
    let connector = connector(server.port, &pki.options()).reuse_within(Duration::ZERO);
    ask(&mut *connector.connect().await.unwrap().transport, b"one").await;
    assert_eq!(connections(&server), [0, 1]);
}

#[tokio::test]
async fn an_unanswered_request_is_unknown_and_not_repeated() {
    let (server, mut transport) = session(|_| Action::SendAndClose(String::new())).await;
    transport.queue(b"create").unwrap();
    transport.queue(b"renew").unwrap();
    assert!(matches!(transport.receive().await, Err(Error::Io(_))));
    assert_eq!(transport.receive().await.unwrap(), None);
    assert_eq!(transport.unsent(), 1);
    assert_eq!(server.requests().len(), 2);
}

#[tokio::test]
async fn a_request_that_finds_no_connection_is_not_sent() {
    let pki = Pki::new();
    let (acceptor, count) = (acceptor(&pki.server, &pki.ca, VERSIONS[1]), AtomicUsize::new(0));
    let inner = HttpServer::start(acceptor, echo).await.port;
    let first_only = server::tcp(move |mut stream| {
        let first = count.fetch_add(1, Ordering::Relaxed) == 0;
        async move {
            if first {
                let mut inner = tokio::net::TcpStream::connect(("127.0.0.1", inner)).await.unwrap();
                let _ = tokio::io::copy_bidirectional(&mut stream, &mut inner).await;
            }
        }
    });
    let connector = connector(first_only.await, &pki.options()).reuse_within(Duration::ZERO);
    let mut transport = connector.connect().await.unwrap().transport;
    transport.queue(b"create").unwrap();
    assert!(matches!(transport.receive().await, Err(Error::Tls { .. })));
    assert_eq!(transport.unsent(), 1);
}

#[tokio::test]
async fn cancelling_neither_loses_nor_repeats_a_request() {
    let (server, mut transport) = session(|it| Action::SendLate(ok("", &it.body))).await;
    transport.queue(b"create").unwrap();
    assert!(timeout(BRIEF, transport.receive()).await.is_err());
    assert_eq!(transport.receive().await.unwrap().unwrap(), b"create");
    assert_eq!((server.requests().len(), transport.unsent()), (2, 0));
}

#[tokio::test]
async fn redirects_and_failures_are_errors() {
    for code in [307, 403, 503] {
        let (server, mut transport) = session(|it| {
            Action::Send(format!(
                "HTTP/1.1 {} No\r\nLocation: /new\r\nContent-Length: 0\r\n\r\n",
                it.body
            ))
        })
        .await;
        transport.queue(code.to_string().as_bytes()).unwrap();
        let error = transport.receive().await.unwrap_err();
        assert!(matches!(error, Error::HttpStatus { status, .. } if status == code), "{error}");
        assert_eq!((server.requests().len(), transport.unsent()), (2, 0));
    }
}

#[tokio::test]
async fn an_epp_body_is_a_frame_under_any_status() {
    for (body, is_frame) in [
        ("<epp/ >", false),
        ("<html><epp></epp></html>", false),
        ("<epp></epp>", true),
        ("\u{FEFF}<?xml version='1.0'?>\n<!-- <a> --><e:epp xmlns:e='u'/>", true),
    ] {
        let (_server, mut transport) =
            session(|it| Action::Send(ok("", &it.body).replace("200 OK", "500 No"))).await;
        transport.queue(body.as_bytes()).unwrap();
        match transport.receive().await {
            Ok(frame) => assert!(is_frame && frame.unwrap() == body.as_bytes()),
            Err(error) => assert!(!is_frame && error.to_string().contains("500"), "{error}"),
        }
    }
}

/// The request's body is the encoding to name, the one to apply, and how long a frame to send.
fn encoded(request: &Request) -> Action {
    use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};
    use std::io::Read;

    assert_eq!(request.header("Accept-Encoding"), Some("identity"));
    let [named, applied, len] = request.body.split(' ').collect::<Vec<_>>()[..] else { panic!() };
    let (xml, mut body) = (format!("<epp>{}</epp>", "x".repeat(len.parse().unwrap())), Vec::new());
    let (plain, level) = (xml.as_bytes(), flate2::Compression::default());
    let mut encoder: Box<dyn Read> = match applied {
        "gzip" => Box::new(GzEncoder::new(plain, level)),
        "cut" => Box::new(GzEncoder::new(plain, level).take(20)),
        "zlib" => Box::new(ZlibEncoder::new(plain, level)),
        "raw" => Box::new(DeflateEncoder::new(plain, level)),
        _ => Box::new(plain),
    };
    let len = encoder.read_to_end(&mut body).unwrap();
    let head =
        format!("HTTP/1.1 200 OK\r\nContent-Encoding: {named}\r\nContent-Length: {len}\r\n\r\n");
    Action::SendBytes([head.as_bytes(), &body].concat())
}

#[tokio::test]
async fn a_content_encoding_is_undone_within_the_frame_limit() {
    let (_server, mut transport) = session(encoded).await;
    for request in ["GZIP gzip 3", "deflate zlib 3", "deflate raw 3", "gzip none 3", "UTF-8 none 3"]
    {
        assert_eq!(ask(&mut *transport, request.as_bytes()).await, b"<epp>xxx</epp>", "{request}");
    }
    for (request, words) in [
        ("gzip gzip 5000", "over the limit of 100"),
        ("gzip cut 3", "\"gzip\" can't be undone"),
        ("br gzip 3", "\"br\" can't be undone"),
    ] {
        transport.queue(request.as_bytes()).unwrap();
        let error = transport.receive().await.unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert!(transport.recover());
    }
}

#[tokio::test]
async fn retry_after_is_read_in_seconds_or_as_a_date_by_the_servers_clock() {
    let dated = "Sun, 06 Nov 1994 08:51:37 GMT\r\nDate: Sun, 06 Nov 1994 08:49:37 GMT";
    for (value, seconds) in [
        ("90", Some(90)),
        (dated, Some(120)),
        ("99999999999999999999999", Some(3600)),
        ("Sun, 06 Nov 1994 08:51:37 GMT", None),
        ("soon", None),
    ] {
        let (_server, mut transport) = session(|it| {
            Action::Send(
                ok(&format!("Retry-After: {}\r\n", it.body), "").replace("200 OK", "429 No"),
            )
        })
        .await;
        transport.queue(value.as_bytes()).unwrap();
        let Err(Error::HttpStatus { retry_after, .. }) = transport.receive().await else {
            panic!()
        };
        assert_eq!(retry_after, seconds.map(Duration::from_secs), "{value}");
    }
}

#[tokio::test]
async fn an_address_that_never_greets_gives_way_for_the_whole_session() {
    let pki = Pki::new();
    let acceptor = acceptor(&pki.server, &pki.ca, VERSIONS[1]);
    let mute = HttpServer::start(acceptor, |_| Action::Send(String::new())).await;
    let working = registry(&pki, echo).await;
    let addresses = [mute.port, working.port].map(|port| ([127, 0, 0, 1], port).into());
    let connector = connector(working.port, &pki.options().addresses(addresses));
    let mut connection = connector.reuse_within(Duration::ZERO).connect().await.unwrap();
    assert_eq!(ask(&mut *connection.transport, b"one").await, b"one");
    assert!(mute.requests().iter().all(|request| request.body == "<hello/>"));
}

#[tokio::test]
async fn a_reply_too_long_or_cut_short_is_an_error() {
    let chunks = format!("32\r\n{}\r\n", "x".repeat(50)).repeat(3);
    for (rest, too_long) in [
        ("Content-Length: 101\r\n\r\n".to_owned(), true),
        (format!("Transfer-Encoding: chunked\r\n\r\n{chunks}"), true),
        ("Content-Length: 100\r\n\r\n<epp".to_owned(), false),
    ] {
        let (_server, mut transport) =
            session(|it| Action::SendAndClose(format!("HTTP/1.1 200 OK\r\n{}", it.body))).await;
        transport.queue(rest.as_bytes()).unwrap();
        match (too_long, transport.receive().await) {
            (true, Err(Error::Frame(FrameError::TooLong { limit: 100, .. })))
            | (false, Err(Error::Io(_))) => {}
            other => panic!("{rest}: {other:?}"),
        }
    }
}

#[tokio::test]
async fn a_refused_client_certificate_is_named() {
    let pki = Pki::new();
    let stranger = pki.anonymous().identity(Holder::self_signed(params("who", &[])).identity());
    for version in VERSIONS {
        let server = HttpServer::start(acceptor(&pki.server, &pki.ca, version), echo).await;
        for &backend in BACKENDS {
            let result = connector(server.port, &stranger.clone().backend(backend)).connect().await;
            assert_fails(result, TlsFailure::ClientCertificateRefused, "`identity`");
        }
    }
}

#[tokio::test]
async fn the_greeting_has_a_time_limit_and_the_path_is_checked() {
    let pki = Pki::new();
    let acceptor = acceptor(&pki.server, &pki.ca, VERSIONS[1]);
    let server = HttpServer::start(acceptor, |_| Action::Send(String::new())).await;
    let result =
        connector(server.port, &pki.options().timeout(Duration::from_secs(1))).connect().await;
    assert!(matches!(result, Err(Error::TimedOut { step: Step::Greeting, .. })), "{result:?}");

    for path in ["", "epp", "/a b"] {
        let result = HttpsConnector::new("127.0.0.1", server.port, path, "", &pki.options());
        assert!(matches!(result, Err(Error::Setting(it)) if it.name == "path"), "{path}");
    }
}
