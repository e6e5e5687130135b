//! Certificates that OpenSSL's trust settings reject for servers.

use base64::Engine;
use epp_client::transport::{Error, TlsBackend, TlsFailure, Trust};

use crate::support::pki::{Holder, Pki, ca_params, params};
use crate::support::server::{self, VERSIONS, acceptor, acceptor_of_chain};
use crate::support::{BACKENDS, assert_fails, connect};

// What `openssl x509 -trustout` appends for each option.
const REJECT_SERVERS: &[u8] = b"\x30\x0c\xa0\x0a\x06\x08\x2b\x06\x01\x05\x05\x07\x03\x01";
const REJECT_CLIENTS: &[u8] = b"\x30\x0c\xa0\x0a\x06\x08\x2b\x06\x01\x05\x05\x07\x03\x02";
const REJECT_ANY: &[u8] = b"\x30\x08\xa0\x06\x06\x04\x55\x1d\x25\x00";
const TRUST_SERVERS: &[u8] = b"\x30\x0c\x30\x0a\x06\x08\x2b\x06\x01\x05\x05\x07\x03\x01";
const TRUST_MAIL: &[u8] = b"\x30\x0c\x30\x0a\x06\x08\x2b\x06\x01\x05\x05\x07\x03\x04";
const ALIAS: &[u8] = b"\x30\x04\x0c\x02CA";

fn marked(holder: &Holder, settings: &[u8]) -> String {
    let der = [holder.certificate.der(), settings].concat();
    let base64 = base64::engine::general_purpose::STANDARD.encode(der);
    format!("-----BEGIN TRUSTED CERTIFICATE-----\n{base64}\n-----END TRUSTED CERTIFICATE-----\n")
}

#[test]
fn a_file_of_only_rejected_certificates_is_refused() {
    let ca = Holder::self_signed(ca_params("CA"));
    for settings in [REJECT_SERVERS, REJECT_ANY, TRUST_MAIL] {
        // A plain copy doesn't undo the mark.
        let pem = ca.certificate.pem() + &marked(&ca, settings);
        for error in [Trust::ca(&pem).unwrap_err(), Trust::pinned(&pem).unwrap_err()] {
            assert!(error.to_string().contains("not to be trusted for servers"), "{error}");
        }
    }
    let error = Trust::ca(marked(&ca, &REJECT_SERVERS[..9])).unwrap_err();
    assert!(error.to_string().contains("damaged"), "{error}");
}

#[tokio::test]
async fn in_a_bundle_only_the_rejected_ca_is_passed_over() {
    let (pki, other) = (Pki::new(), Holder::self_signed(ca_params("other")));
    let port = server::tls(acceptor(&pki.server, &pki.ca, VERSIONS[1]), server::echo).await;
    for &backend in BACKENDS {
        let with = |settings| {
            let bundle = marked(&pki.ca, settings) + &other.certificate.pem();
            pki.options().backend(backend).trust(Trust::ca(bundle).unwrap())
        };
        for settings in [TRUST_SERVERS, REJECT_CLIENTS, ALIAS, b""] {
            connect(port, &with(settings)).await.unwrap();
        }
        let result = connect(port, &with(REJECT_SERVERS)).await;
        assert_fails(result, TlsFailure::UntrustedServer, "ca_file");
    }
}

#[tokio::test]
async fn no_chain_passes_through_a_rejected_intermediate() {
    let pki = Pki::new();
    let middle = pki.ca.issue(ca_params("middle"));
    let leaf = middle.issue(params("server", &["127.0.0.1"]));
    let acceptor = acceptor_of_chain(&[&leaf, &middle], &pki.ca, VERSIONS[1]);
    let port = server::tls(acceptor, server::echo).await;
    let trust = Trust::ca(pki.ca.certificate.pem() + &marked(&middle, REJECT_SERVERS)).unwrap();
    for &backend in BACKENDS {
        let options = pki.options().backend(backend);
        connect(port, &options).await.unwrap();
        match (backend, connect(port, &options.trust(trust.clone())).await) {
            (TlsBackend::Rustls, result) => assert_fails(result, TlsFailure::UntrustedServer, "CA"),
            (_, result) => assert!(matches!(result, Err(Error::Setting(it)) if it.name == "trust")),
        }
    }
}
