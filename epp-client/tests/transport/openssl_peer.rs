//! `openssl s_server` as the registry.

use epp_client::transport::{Identity, TlsFailure, TlsOptions, Trust};

use crate::support::openssl::{Openssl, Peer};
use crate::support::pki::{Holder, params};
use crate::support::{BACKENDS, GREETING, assert_fails, connect};

const VERSIONS: [&str; 2] = ["-tls1_2", "-tls1_3"];
const P384: &str = "ec -pkeyopt ec_paramgen_curve:P-384";

fn anonymous(openssl: &Openssl) -> TlsOptions {
    TlsOptions::new().trust(Trust::ca_file(openssl.path("ca.pem")).unwrap())
}

/// With a new X.509 v1 client certificate, whose key is PKCS#1 or SEC1.
fn with_identity(openssl: &Openssl, new_key: &str) -> TlsOptions {
    openssl.issue_v1("client", new_key);
    openssl.run("pkey -traditional -in client.key -out old.key");
    let identity = Identity::from_pem_files(openssl.path("client.pem"), openssl.path("old.key"));
    anonymous(openssl).identity(identity.unwrap())
}

async fn assert_exchanges(mut peer: Peer, options: &TlsOptions) {
    let mut connection = connect(peer.port, options).await.unwrap();
    assert_eq!(connection.greeting, GREETING);
    connection.transport.queue(b"<login/>\n").unwrap();
    let (reply, ()) = tokio::join!(connection.transport.receive(), async {
        assert!(peer.line_with("<login/>").await.ends_with("\0\0\0\x0d<login/>"));
        peer.send(b"<response/>").await;
    });
    assert_eq!(reply.unwrap().unwrap(), b"<response/>");
    connection.transport.close().await.unwrap();
}

#[tokio::test]
#[ignore = "needs openssl"]
async fn v1_client_certificates_are_accepted() {
    let openssl = Openssl::new();
    openssl.issue_server();
    for new_key in ["rsa:2048", P384] {
        let options = with_identity(&openssl, new_key);
        for version in VERSIONS {
            for &backend in BACKENDS {
                assert_exchanges(openssl.serve(version).await, &options.clone().backend(backend))
                    .await;
            }
        }
    }
}

#[tokio::test]
#[ignore = "needs openssl"]
async fn a_v1_server_needs_a_pin() {
    let openssl = Openssl::new();
    let options = with_identity(&openssl, P384);
    for new_key in ["rsa:2048", P384] {
        openssl.issue_v1("server", new_key);
        let pinning =
            options.clone().trust(Trust::pinned_file(openssl.path("server.pem")).unwrap());
        for version in VERSIONS {
            let peer = openssl.serve(version).await;
            let result = connect(peer.port, &options).await;
            assert_fails(result, TlsFailure::UnverifiableServer, "pinned_file");
            for &backend in BACKENDS {
                assert_exchanges(openssl.serve(version).await, &pinning.clone().backend(backend))
                    .await;
            }
        }
    }
}

#[tokio::test]
#[ignore = "needs openssl"]
async fn a_missing_or_unknown_client_certificate_is_named() {
    let openssl = Openssl::new();
    openssl.issue_server();
    let stranger = anonymous(&openssl).identity(Holder::self_signed(params("who", &[])).identity());
    for version in VERSIONS {
        for (options, cause) in [
            (&anonymous(&openssl), TlsFailure::ClientCertificateRequired),
            (&stranger, TlsFailure::ClientCertificateRefused),
        ] {
            let peer = openssl.serve(version).await;
            assert_fails(connect(peer.port, options).await, cause, "`identity`");
        }
    }
}

#[tokio::test]
#[ignore = "needs openssl"]
async fn old_cipher_suites_need_the_native_backend_to_be_chosen() {
    let openssl = Openssl::new();
    openssl.issue_server();
    let options = with_identity(&openssl, "rsa:2048");
    for suite in ["AES128-SHA", "ECDHE-RSA-AES256-SHA384", "AES256-GCM-SHA384"] {
        let only_suite = format!("-tls1_2 -cipher {suite}");
        let peer = openssl.serve(&only_suite).await;
        assert_fails(connect(peer.port, &options).await, TlsFailure::NoCommonCipher, "native-tls");
        #[cfg(feature = "native-tls")]
        {
            let native = options.clone().backend(epp_client::transport::TlsBackend::Native);
            assert_exchanges(openssl.serve(&only_suite).await, &native).await;
        }
    }
}
