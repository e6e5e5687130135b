//! A TLS server on loopback that answers with ready-made frames, on a thread of its own.

use std::sync::Arc;
use std::time::Duration;

use epp_client::framing::{self, FrameReader};
use epp_client::{Builder, Client, Trust, registry};
use rustls::pki_types::{CertificateDer, PrivatePkcs8KeyDer};
use tokio::io::BufReader;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};
use tokio_rustls::TlsAcceptor;

use crate::frames::{around, check_reply, example};

pub(crate) const HOST: &str = "127.0.0.1";

pub(crate) struct Server {
    pub(crate) port: u16,
    pub(crate) certificate: CertificateDer<'static>,
}

pub(crate) fn runtime() -> Runtime {
    tokio::runtime::Builder::new_current_thread().enable_all().build().expect("a runtime")
}

#[allow(deprecated, reason = "ring is the provider that the client uses")]
pub(crate) fn provider() -> Arc<rustls::crypto::CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

impl Server {
    /// Each reply leaves `delay` after its command came, whatever else is under way: like a link
    /// with that round trip.
    pub(crate) fn start(delay: Duration) -> Self {
        let made = rcgen::generate_simple_self_signed([HOST.to_owned()]).expect("a certificate");
        let (certificate, key) = (made.cert.der().clone(), made.signing_key.serialize_der());
        let config = rustls::ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .and_then(|builder| {
                builder.with_no_client_auth().with_single_cert(
                    vec![certificate.clone()],
                    PrivatePkcs8KeyDer::from(key).into(),
                )
            })
            .expect("a TLS configuration");
        let (acceptor, runtime) = (TlsAcceptor::from(Arc::new(config)), runtime());
        let listener = runtime.block_on(TcpListener::bind((HOST, 0))).expect("a port");
        let port = listener.local_addr().expect("an address").port();
        std::thread::spawn(move || {
            runtime.block_on(async {
                while let Ok((stream, _)) = listener.accept().await {
                    tokio::spawn(serve(acceptor.clone(), stream, delay));
                }
            })
        });
        Self { port, certificate }
    }

    pub(crate) fn builder(&self) -> Builder {
        let trust = Trust::ca(self.certificate.as_ref()).expect("a certificate");
        Client::builder(registry::rfc())
            .host(HOST)
            .port(self.port)
            .trust(trust)
            .credentials("ClientX", "Sandbox-pw1")
    }
}

async fn serve(acceptor: TlsAcceptor, stream: TcpStream, delay: Duration) -> Option<()> {
    stream.set_nodelay(true).ok()?;
    let (input, mut output) = tokio::io::split(acceptor.accept(stream).await.ok()?);
    framing::write(&mut output, example("switch/008").as_bytes()).await.ok()?;

    let (due, mut replies) = mpsc::unbounded_channel::<(Instant, String)>();
    let write = async {
        while let Some((time, reply)) = replies.recv().await {
            if !delay.is_zero() {
                sleep_until(time).await;
            }
            framing::write(&mut output, reply.as_bytes()).await.ok()?;
        }
        Some(())
    };
    let read = async move {
        let (checked, done) = (check_reply(), example("switch/030"));
        let (checked, done) = (around(&checked, "clTRID"), around(&done, "clTRID"));
        let (mut input, mut frames) = (BufReader::new(input), FrameReader::new(1 << 20));
        while let Some(frame) = frames.read(&mut input).await.ok()? {
            let command = str::from_utf8(&frame).ok()?;
            let id = command.split_once("<clTRID>")?.1.split_once('<')?.0;
            let (before, after) = if command.contains("<check") { checked } else { done };
            due.send((Instant::now() + delay, [before, id, after].concat())).ok()?;
        }
        Some(())
    };
    tokio::join!(read, write).1
}
