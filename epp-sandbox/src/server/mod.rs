//! Sockets: everything between the network and the engine.

mod link;
mod pki;
mod stream;

use std::net::SocketAddr;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use crate::Error;
use crate::engine::Shared;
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
        acceptor: TlsAcceptor,
        engine: Shared,
    ) -> Result<Self, Error> {
        let failed = |source| Error::Listen { address, source };
        let listener = std::net::TcpListener::bind(address).map_err(failed)?;
        listener.set_nonblocking(true).map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;

        let (stop, stopped) = oneshot::channel();
        let (report, started) = std::sync::mpsc::channel();
        let serve = move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            runtime.block_on(async {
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

async fn accept(listener: TcpListener, acceptor: TlsAcceptor, engine: Shared) {
    loop {
        match listener.accept().await {
            Ok((socket, _)) => drop(tokio::spawn(serve(socket, acceptor.clone(), engine.clone()))),
            // Out of file descriptors, most likely, until some connection ends.
            Err(_) => sleep(Duration::from_millis(50)).await,
        }
    }
}

async fn serve(socket: TcpStream, acceptor: TlsAcceptor, engine: Shared) {
    let _ = socket.set_nodelay(true);
    match timeout(HANDSHAKE_LIMIT, acceptor.accept(socket).into_fallible()).await {
        Ok(Ok(tls)) => stream::serve(Link::new(tls), engine).await,
        Ok(Err((_, socket))) => link::drain(socket).await,
        Err(_) => {}
    }
}
