//! Sockets: everything between the network and the engine.

mod http_faults;
mod https;
mod link;
mod pki;
mod stream;

use std::net::SocketAddr;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream, UdpSocket};
use tokio::sync::oneshot;
use tokio::time::timeout;

use crate::Error;
use crate::engine::Shared;
use crate::listener::{self, Acceptor};
use link::Link;
pub(crate) use pki::Pki;

const HANDSHAKE_LIMIT: Duration = Duration::from_secs(60);

/// The longest command that is read.
const MAX_FRAME_LEN: usize = 4 << 20;

/// The thread that serves. Dropping this stops it.
pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    running: Option<(oneshot::Sender<()>, JoinHandle<std::io::Result<()>>)>,
}

impl Server {
    pub(crate) fn start(
        address: SocketAddr,
        acceptor: Acceptor,
        engine: Shared,
    ) -> Result<Self, Error> {
        let failed = |source| Error::Listen { address, source };
        let (listener, datagrams) = bind(address).map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;

        let (stop, stopped) = oneshot::channel();
        let (report, started) = std::sync::mpsc::channel();
        let serve = move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            runtime.block_on(async {
                tokio::spawn(serve_das(UdpSocket::from_std(datagrams)?, engine.clone()));
                tokio::spawn(accept(TcpListener::from_std(listener)?, acceptor, engine));
                let _ = report.send(());
                let _ = stopped.await;
                std::io::Result::Ok(())
            })
        };
        let thread = thread::Builder::new().name("epp-sandbox".into()).spawn(serve);
        let thread = thread.map_err(Error::start)?;
        if started.recv().is_err() {
            let cause = thread.join().ok().and_then(Result::err);
            return Err(cause.map_or_else(|| Error::start("its thread ended"), Error::start));
        }
        Ok(Self { address, running: Some((stop, thread)) })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

/// Binds one port number for both TCP and UDP.
fn bind(address: SocketAddr) -> std::io::Result<(std::net::TcpListener, std::net::UdpSocket)> {
    // A port that the system chose for TCP may be in use for UDP.
    let mut retries = if address.port() == 0 { 20 } else { 0 };
    loop {
        let listener = std::net::TcpListener::bind(address)?;
        match std::net::UdpSocket::bind(listener.local_addr()?) {
            Ok(datagrams) => {
                listener.set_nonblocking(true)?;
                datagrams.set_nonblocking(true)?;
                return Ok((listener, datagrams));
            }
            Err(error) if retries == 0 => return Err(error),
            Err(_) => retries -= 1,
        }
    }
}

async fn serve_das(socket: UdpSocket, engine: Shared) {
    let mut packet = vec![0; usize::from(u16::MAX)];
    loop {
        let Ok((len, peer)) = socket.recv_from(&mut packet).await else { continue };
        let reply = engine.lock().answer_das(&packet[..len]);
        if let Some(reply) = reply {
            let _ = socket.send_to(&reply, peer).await;
        }
    }
}

async fn accept(socket: TcpListener, acceptor: Acceptor, engine: Shared) {
    loop {
        if let Ok((socket, _)) = listener::accept(&socket).await {
            tokio::spawn(serve(socket, acceptor.clone(), engine.clone()));
        }
    }
}

async fn serve(socket: TcpStream, acceptor: Acceptor, engine: Shared) {
    let is_https = engine.lock().rules().https;
    match timeout(HANDSHAKE_LIMIT, acceptor.handshake(socket)).await {
        Ok(Ok(tls)) if is_https => https::serve(Link::new(tls), engine).await,
        Ok(Ok(tls)) => stream::serve(Link::new(tls), engine).await,
        _ => {}
    }
}
