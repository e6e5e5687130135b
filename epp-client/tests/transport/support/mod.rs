//! What the tests share.

#[cfg(feature = "https")]
pub(crate) mod http;
pub(crate) mod openssl;
pub(crate) mod pki;
pub(crate) mod server;

use epp_client::transport::{
    Connection, Connector, Error, TlsBackend, TlsConnector, TlsFailure, TlsOptions, Transport,
};

pub(crate) const GREETING: &[u8] = b"<greeting/>";

pub(crate) const BACKENDS: &[TlsBackend] = &[
    TlsBackend::Rustls,
    #[cfg(feature = "native-tls")]
    TlsBackend::Native,
];

/// Written apart from the library's encoder, so that the two can't share a mistake.
pub(crate) fn frame(xml: &[u8]) -> Vec<u8> {
    [&(xml.len() as u32 + 4).to_be_bytes(), xml].concat()
}

pub(crate) async fn connect(port: u16, options: &TlsOptions) -> Result<Connection, Error> {
    TlsConnector::new("127.0.0.1", port, options)?.connect().await
}

pub(crate) async fn ask(transport: &mut dyn Transport, xml: &[u8]) -> Vec<u8> {
    transport.queue(xml).unwrap();
    transport.receive().await.unwrap().expect("the server closed")
}

/// Checks the cause of a failed handshake, and that its message names what helps.
#[track_caller]
pub(crate) fn assert_fails(result: Result<Connection, Error>, expected: TlsFailure, advice: &str) {
    let error = result.expect_err("the handshake should fail");
    assert!(matches!(error, Error::Tls { cause, .. } if cause == expected), "{error:?}");
    assert!(error.to_string().contains(advice), "{error}");
}
