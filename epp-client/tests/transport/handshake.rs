//! Trust, client certificates and handshake errors, for each TLS version and backend.

use epp_client::framing::{self, FrameError};
use epp_client::transport::{Connection, Error, TlsBackend, TlsFailure, TlsOptions, Trust};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::support::pki::{Holder, Pki, ca_params, params};
use crate::support::server::{self, VERSIONS, Version, acceptor};
use crate::support::{BACKENDS, GREETING, ask, assert_fails, connect, frame};

fn each_setup() -> impl Iterator<Item = (Version, TlsBackend)> {
    VERSIONS.into_iter().flat_map(|version| BACKENDS.iter().map(move |&backend| (version, backend)))
}

/// The results of connecting, in each setup, to a server that shows `server`'s certificate.
async fn attempts(
    pki: &Pki,
    server: &Holder,
    options: TlsOptions,
) -> Vec<Result<Connection, Error>> {
    let mut results = Vec::new();
    for (version, backend) in each_setup() {
        let port = server::tls(acceptor(server, &pki.ca, version), server::echo).await;
        results.push(connect(port, &options.clone().backend(backend)).await);
    }
    results
}

async fn accepted(pki: &Pki, server: &Holder, options: TlsOptions) {
    for result in attempts(pki, server, options).await {
        let mut connection = result.unwrap();
        assert_eq!(connection.greeting, GREETING);
        assert_eq!(ask(&mut *connection.transport, b"<hello/>").await, b"<hello/>");
    }
}

async fn refused(pki: &Pki, server: &Holder, options: TlsOptions, cause: TlsFailure, advice: &str) {
    for result in attempts(pki, server, options).await {
        assert_fails(result, cause, advice);
    }
}

fn pinning(pki: &Pki, server: &Holder) -> TlsOptions {
    pki.options().trust(Trust::pinned(server.certificate.pem()).unwrap())
}

#[tokio::test]
async fn a_given_ca_is_trusted_and_no_other() {
    let pki = Pki::new();
    accepted(&pki, &pki.server, pki.options()).await;
    let stranger = Holder::self_signed(ca_params("other")).issue(params("server", &["127.0.0.1"]));
    refused(&pki, &stranger, pki.options(), TlsFailure::UntrustedServer, "ca_file").await;
}

/// Runs itself again with `SSL_CERT_FILE` set, so that the machine's own roots don't matter.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_default_is_the_systems_roots() {
    if let Ok(port) = std::env::var("EPP_TEST_PORT") {
        let identity = epp_client::Identity::from_pem_file("client.pem").unwrap();
        let result = connect(port.parse().unwrap(), &TlsOptions::new().identity(identity)).await;
        return println!("outcome: {result:?}");
    }
    let (pki, folder) = (Pki::new(), tempfile::tempdir().unwrap());
    let port = server::tls(acceptor(&pki.server, &pki.ca, VERSIONS[1]), server::echo).await;
    std::fs::write(folder.path().join("client.pem"), pki.client.pem()).unwrap();
    for (roots, outcome) in [
        (pki.ca.certificate.pem(), "outcome: Ok("),
        (Holder::self_signed(ca_params("other")).certificate.pem(), "UntrustedServer"),
        (String::new(), "no root certificates"),
    ] {
        std::fs::write(folder.path().join("roots.pem"), roots).unwrap();
        let child = tokio::process::Command::new(std::env::current_exe().unwrap())
            .args(["the_default_is_the_systems_roots", "--nocapture"])
            .current_dir(&folder)
            .env("EPP_TEST_PORT", port.to_string())
            .env("SSL_CERT_FILE", "roots.pem")
            .env_remove("SSL_CERT_DIR")
            .output();
        let printed = String::from_utf8(child.await.unwrap().stdout).unwrap();
        assert!(printed.contains(outcome), "{printed}");
    }
}

#[tokio::test]
async fn another_name_needs_the_override() {
    let pki = Pki::new();
    let server = pki.ca.issue(params("server", &["epp.test"]));
    refused(&pki, &server, pki.options(), TlsFailure::WrongServerName, "`server_name`").await;
    accepted(&pki, &server, pki.options().server_name("epp.test")).await;
}

#[tokio::test]
async fn an_expired_server_needs_a_pin() {
    let (pki, mut expired) = (Pki::new(), params("server", &["127.0.0.1"]));
    expired.not_after = rcgen::date_time_ymd(2001, 1, 1);
    let server = pki.ca.issue(expired);
    refused(&pki, &server, pki.options(), TlsFailure::ServerCertificateExpired, "clock").await;
    accepted(&pki, &server, pinning(&pki, &server)).await;
}

#[tokio::test]
async fn a_self_signed_or_nameless_server_needs_a_pin() {
    let pki = Pki::new();
    for server in [Holder::self_signed(ca_params("self")), pki.ca.issue(params("127.0.0.1", &[]))] {
        let port = server::tls(acceptor(&server, &pki.ca, VERSIONS[1]), server::echo).await;
        let result = connect(port, &pki.options()).await;
        assert_fails(result, TlsFailure::UnverifiableServer, "pinned_file");
        accepted(&pki, &server, pinning(&pki, &server)).await;
    }
}

#[tokio::test]
async fn a_server_may_be_its_own_ca_if_its_name_and_dates_are_right() {
    let pki = Pki::new();
    let own_ca = |name: &str, last_year| {
        let mut params = ca_params("self");
        params.subject_alt_names = self::params("self", &[name]).subject_alt_names;
        params.not_after = rcgen::date_time_ymd(last_year, 1, 1);
        let server = Holder::self_signed(params);
        let options = pki.options().trust(Trust::ca(server.certificate.pem()).unwrap());
        (server, options)
    };
    let (server, options) = own_ca("127.0.0.1", 4000);
    accepted(&pki, &server, options.clone()).await;
    let (lookalike, _) = own_ca("127.0.0.1", 4000);
    assert!(attempts(&pki, &lookalike, options).await.iter().all(Result::is_err));

    let (server, options) = own_ca("epp.test", 4000);
    refused(&pki, &server, options, TlsFailure::WrongServerName, "`server_name`").await;
    let (server, options) = own_ca("127.0.0.1", 2001);
    refused(&pki, &server, options, TlsFailure::ServerCertificateExpired, "clock").await;
}

#[tokio::test]
async fn only_pinned_certificates_pass() {
    let pki = Pki::new();
    refused(&pki, &pki.server, pinning(&pki, &pki.ca), TlsFailure::PinMismatch, "pinned_file")
        .await;
    let both = Trust::pinned(pki.ca.certificate.pem() + &pki.server.certificate.pem()).unwrap();
    accepted(&pki, &pki.server, pki.options().trust(both)).await;
}

#[tokio::test]
async fn a_pinned_certificate_without_its_key_is_refused() {
    let pki = Pki::new();
    let mut impostor = Holder::self_signed(params("server", &["127.0.0.1"]));
    impostor.key = rcgen::KeyPair::generate().unwrap();
    for result in attempts(&pki, &impostor, pinning(&pki, &impostor)).await {
        let error = result.unwrap_err();
        assert!(error.to_string().to_lowercase().contains("signature"), "{error}");
    }
}

#[tokio::test]
async fn a_missing_or_unknown_client_certificate_is_named() {
    let pki = Pki::new();
    let required = TlsFailure::ClientCertificateRequired;
    refused(&pki, &pki.server, pki.anonymous(), required, "set `identity`").await;
    let stranger = pki.anonymous().identity(Holder::self_signed(params("who", &[])).identity());
    refused(&pki, &pki.server, stranger, TlsFailure::ClientCertificateRefused, "`identity`").await;
}

#[tokio::test]
async fn the_client_chain_is_sent() {
    let pki = Pki::new();
    let middle = pki.ca.issue(ca_params("middle"));
    let pem = middle.certificate.pem() + &middle.issue(params("client", &[])).pem();
    let identity = epp_client::Identity::from_pem(pem).unwrap();
    accepted(&pki, &pki.server, pki.anonymous().identity(identity)).await;
}

#[tokio::test]
async fn a_server_without_tls_or_that_hangs_up_is_named() {
    let pki = Pki::new();
    let plain = server::tcp(|mut stream| async move {
        stream.write_all(&frame(GREETING)).await.unwrap();
        let _ = stream.read_to_end(&mut Vec::new()).await;
    });
    let (plain, rude) = (plain.await, server::tcp(|_| async {}).await);
    let mute = server::tls(acceptor(&pki.server, &pki.ca, VERSIONS[1]), |_| async {}).await;
    for &backend in BACKENDS {
        let options = pki.options().backend(backend);
        assert_fails(connect(plain, &options).await, TlsFailure::NotTls, "port");
        assert_fails(connect(rude, &options).await, TlsFailure::Closed, "`source_address`");
        assert!(matches!(connect(mute, &options).await, Err(Error::NoGreeting)));
    }
}

#[tokio::test]
async fn a_close_without_close_notify_is_an_error_only_inside_a_frame() {
    let pki = Pki::new();
    for (version, backend) in each_setup() {
        for cut in [0, 6] {
            let port = server::tls(
                acceptor(&pki.server, &pki.ca, version),
                move |mut stream| async move {
                    stream.write_all(&frame(GREETING).repeat(2)[..15 + cut]).await.unwrap();
                    stream.flush().await.unwrap();
                },
            );
            let connection = connect(port.await, &pki.options().backend(backend)).await;
            match (cut, connection.unwrap().transport.receive().await) {
                (0, Ok(None)) | (6, Err(Error::Frame(FrameError::Truncated { .. }))) => {}
                other => panic!("{backend:?}: {other:?}"),
            }
        }
    }
}

#[tokio::test]
async fn close_sends_close_notify() {
    let pki = Pki::new();
    for (version, backend) in each_setup() {
        let (report, mut ends) = tokio::sync::mpsc::unbounded_channel();
        let port = server::tls(acceptor(&pki.server, &pki.ca, version), move |mut stream| {
            let report = report.clone();
            async move {
                framing::write(&mut stream, GREETING).await.unwrap();
                report.send(stream.read(&mut [0]).await).unwrap();
            }
        });
        let connection = connect(port.await, &pki.options().backend(backend)).await.unwrap();
        connection.transport.close().await.unwrap();
        assert_eq!(ends.recv().await.unwrap().expect("no close_notify"), 0);
    }
}

#[tokio::test]
async fn a_pipeline_larger_than_the_sockets_buffers_flows() {
    let pki = Pki::new();
    let port = server::tls(acceptor(&pki.server, &pki.ca, VERSIONS[1]), server::echo).await;
    for &backend in BACKENDS {
        let mut transport = connect(port, &pki.options().backend(backend)).await.unwrap().transport;
        (0..24).for_each(|n| transport.queue(&vec![n; 1 << 20]).unwrap());
        for n in 0..24 {
            let reply =
                tokio::time::timeout(std::time::Duration::from_secs(30), transport.receive());
            assert!(reply.await.expect("deadlock").unwrap().unwrap() == vec![n; 1 << 20]);
        }
    }
}
