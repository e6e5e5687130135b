//! Loopback servers, which end with the test's runtime.

use std::sync::Arc;

use epp_client::framing::{self, FrameReader};
use rustls::pki_types::PrivateKeyDer;
use rustls::server::WebPkiClientVerifier;
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::version::{TLS12, TLS13};
use rustls::{RootCertStore, ServerConfig, SupportedProtocolVersion};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;

use super::GREETING;
use super::pki::Holder;

pub(crate) type Tls = tokio_rustls::server::TlsStream<TcpStream>;
pub(crate) type Version = &'static SupportedProtocolVersion;

pub(crate) static VERSIONS: [Version; 2] = [&TLS12, &TLS13];

/// Shows `server`'s certificate, signs with its key, and demands a certificate from `client_ca`.
pub(crate) fn acceptor(server: &Holder, client_ca: &Holder, version: Version) -> TlsAcceptor {
    acceptor_of_chain(&[server], client_ca, version)
}

/// The same, with the server's issuers after it.
pub(crate) fn acceptor_of_chain(
    chain: &[&Holder],
    client_ca: &Holder,
    version: Version,
) -> TlsAcceptor {
    #[allow(deprecated, reason = "the provider that the client uses")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let mut roots = RootCertStore::empty();
    roots.add(client_ca.certificate.der().clone()).unwrap();
    let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone());
    let key = PrivateKeyDer::try_from(chain[0].key.serialize_der()).unwrap();
    let key = provider.key_provider.load_private_key(key).unwrap();
    let identity =
        CertifiedKey::new(chain.iter().map(|it| it.certificate.der().clone()).collect(), key);
    let config = ServerConfig::builder_with_provider(provider)
        .with_protocol_versions(&[version])
        .unwrap()
        .with_client_cert_verifier(verifier.build().unwrap())
        .with_cert_resolver(Arc::new(SingleCertAndKey::from(identity)));
    Arc::new(config).into()
}

/// Runs `serve` on each connection, and gives the port.
pub(crate) async fn tcp<F>(serve: impl Fn(TcpStream) -> F + Send + 'static) -> u16
where
    F: Future<Output = ()> + Send + 'static,
{
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        loop {
            let (stream, _) = listener.accept().await.unwrap();
            tokio::spawn(serve(stream));
        }
    });
    port
}

pub(crate) async fn tls<F>(
    acceptor: TlsAcceptor,
    serve: impl Fn(Tls) -> F + Clone + Send + 'static,
) -> u16
where
    F: Future<Output = ()> + Send + 'static,
{
    tcp(move |stream| {
        let (accepting, serve) = (acceptor.accept(stream).into_fallible(), serve.clone());
        async move {
            match accepting.await {
                Ok(stream) => serve(stream).await,
                // Closing with bytes unread would reset the connection, and might lose the alert.
                Err((_, mut stream)) => {
                    let _ = tokio::io::copy(&mut stream, &mut tokio::io::sink()).await;
                }
            }
        }
    })
    .await
}

/// Greets, then sends each frame back, reading no more while it writes.
pub(crate) async fn echo(mut stream: Tls) {
    let mut reader = FrameReader::default();
    let mut next = Some(GREETING.to_vec());
    while let Some(xml) = next
        && framing::write(&mut stream, &xml).await.is_ok()
    {
        next = reader.read(&mut stream).await.ok().flatten();
    }
    let _ = stream.shutdown().await;
}
