//! Addresses, the source address and time limits.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::time::Duration;

use epp_client::transport::{Connector, Error, Step, TlsConnector};
use tokio::net::{TcpSocket, TcpStream};
use tokio::time::timeout;

use crate::support::pki::Pki;
use crate::support::server::{self, VERSIONS, acceptor};
use crate::support::{GREETING, connect};

const SHORT: Duration = Duration::from_millis(200);

fn loopback(port: u16) -> SocketAddr {
    (Ipv4Addr::LOCALHOST, port).into()
}

/// Holds a port without listening on it.
fn refusing() -> (TcpSocket, SocketAddr) {
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind(loopback(0)).unwrap();
    let address = socket.local_addr().unwrap();
    (socket, address)
}

/// A listener whose backlog is full. Linux then drops new connections, as a firewall would.
#[cfg(target_os = "linux")]
async fn unanswering() -> (impl Sized, SocketAddr) {
    let (socket, address) = refusing();
    let (listener, mut waiting) = (socket.listen(1).unwrap(), Vec::new());
    while let Ok(stream) = timeout(SHORT, TcpStream::connect(address)).await {
        waiting.push(stream.unwrap());
    }
    ((listener, waiting), address)
}

async fn stalling() -> u16 {
    server::tcp(|stream| async move {
        let _open = stream;
        std::future::pending().await
    })
    .await
}

async fn working(pki: &Pki) -> u16 {
    server::tls(acceptor(&pki.server, &pki.ca, VERSIONS[1]), server::echo).await
}

#[tokio::test]
async fn a_host_name_is_looked_up() {
    let pki = Pki::new();
    let connector = TlsConnector::new("localhost", working(&pki).await, &pki.options()).unwrap();
    assert_eq!(connector.connect().await.unwrap().greeting, GREETING);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn dead_addresses_of_every_kind_are_passed_over() {
    let pki = Pki::new();
    let ((_a, refusing), (_b, unanswering)) = (refusing(), unanswering().await);
    let [rude, stalling, working] =
        [server::tcp(|_| async {}).await, stalling().await, working(&pki).await].map(loopback);
    let secured = || acceptor(&pki.server, &pki.ca, VERSIONS[1]);
    let mute = server::tls(secured(), |stream| async move {
        let _open = stream;
        std::future::pending().await
    });
    let [mute, closing] = [mute.await, server::tls(secured(), |_| async {}).await].map(loopback);
    let addresses = [unanswering, refusing, rude, stalling, mute, closing, working];
    let options = pki.options().addresses(addresses);
    let connection = timeout(Duration::from_secs(15), connect(working.port(), &options)).await;
    assert_eq!(connection.expect("a dead address used up the time").unwrap().greeting, GREETING);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn every_failed_address_is_reported() {
    let ((_a, refusing), (_b, unanswering)) = (refusing(), unanswering().await);
    let options = Pki::new().options().addresses([refusing, unanswering]).timeout(SHORT);
    let message = connect(refusing.port(), &options).await.unwrap_err().to_string();
    assert!(message.contains(&format!("{refusing} (Connection refused")), "{message}");
    assert!(message.contains(&format!("{unanswering} (no answer within")), "{message}");
}

#[tokio::test]
async fn the_handshake_has_a_time_limit() {
    let result = connect(stalling().await, &Pki::new().options().timeout(SHORT)).await;
    assert!(matches!(result, Err(Error::TimedOut { step: Step::Handshake, .. })), "{result:?}");
}

/// Only Linux has all of 127.0.0.0/8 on loopback.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_server_sees_the_source_address() {
    let pki = Pki::new();
    let port = server::tls(acceptor(&pki.server, &pki.ca, VERSIONS[1]), |mut stream| async move {
        let peer = stream.get_ref().0.peer_addr().unwrap().ip().to_string();
        epp_client::framing::write(&mut stream, peer.as_bytes()).await.unwrap();
    });
    let options = pki.options().source_address([127, 0, 0, 7].into());
    assert_eq!(connect(port.await, &options).await.unwrap().greeting, b"127.0.0.7");
}

#[tokio::test]
async fn a_setting_that_cannot_work_is_named() {
    let pki = Pki::new();
    let port = working(&pki).await;
    for (options, setting) in [
        (pki.options().source_address(Ipv6Addr::LOCALHOST.into()), "source_address"),
        (pki.options().addresses([]), "addresses"),
        (pki.options().server_name("not a name"), "server_name"),
    ] {
        let error = connect(port, &options).await.unwrap_err();
        assert!(matches!(&error, Error::Setting(it) if it.name == setting), "{error}");
    }
    let error = TlsConnector::new("localhost:700", port, &pki.options()).unwrap_err();
    assert!(matches!(&error, Error::Setting(it) if it.name == "host"), "{error}");
}
