//! Checks of ten names over one TLS connection.

use std::sync::Arc;
use std::time::{Duration, Instant};

use epp_client::Client;
use epp_types::domain;
use instant_epp::EppClient;
use instant_epp::client::RustlsConnector;
use instant_epp::domain::DomainCheck;
use tokio::task::JoinSet;

use crate::frames::ten_names;
use crate::median::median;
use crate::server::{HOST, Server, provider, runtime};

struct Setting {
    name: &'static str,
    delay: Duration,
    in_flight: usize,
    commands: usize,
    rounds: usize,
}

pub(crate) fn one_at_a_time() -> f64 {
    println!("{:<31}{:>13}{:>9}{:>18}", "sessions, µs a command", "instant-epp", "ours", "ratio");
    ratio(&Setting {
        name: "one at a time",
        delay: Duration::ZERO,
        in_flight: 1,
        commands: 200,
        rounds: 101,
    })
}

pub(crate) fn pipelined() -> f64 {
    ratio(&Setting {
        name: "20 ms link, 16 in flight",
        delay: Duration::from_millis(20),
        in_flight: 16,
        commands: 64,
        rounds: 3,
    })
}

fn ratio(setting: &Setting) -> f64 {
    let server = Server::start(setting.delay);
    let (theirs, ours) = runtime().block_on(async {
        let mut their_client = connect_peer(&server).await;
        let our_client =
            server.builder().pipeline(setting.in_flight).connect().await.expect("a session");
        let (mut theirs, mut ours) = (Vec::new(), Vec::new());
        for _ in 0..setting.rounds {
            theirs.push(time(setting, run_theirs(&mut their_client, setting.commands)).await);
            ours.push(time(setting, run_ours(&our_client, setting)).await);
        }
        (median(theirs), median(ours))
    });
    println!("  {:<29}{theirs:>13.1}{ours:>9.1}{:>18.2}", setting.name, theirs / ours);
    theirs / ours
}

async fn time(setting: &Setting, work: impl Future<Output = ()>) -> f64 {
    let start = Instant::now();
    work.await;
    start.elapsed().as_secs_f64() * 1e6 / setting.commands as f64
}

async fn connect_peer(server: &Server) -> EppClient<RustlsConnector> {
    let mut roots = rustls::RootCertStore::empty();
    roots.add(server.certificate.clone()).expect("a certificate");
    let config = rustls::ClientConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .expect("TLS versions");
    let config = Arc::new(config.with_root_certificates(roots).with_no_client_auth());
    let connector = RustlsConnector::builder((HOST.to_owned(), server.port))
        .expect("an address")
        .build_with_config(config);
    EppClient::new(connector, "loopback".to_owned(), Duration::from_secs(30))
        .await
        .expect("a session")
}

async fn run_theirs(client: &mut EppClient<RustlsConnector>, commands: usize) {
    let names = ten_names();
    let domains: Vec<_> = names.iter().map(String::as_str).collect();
    for number in 0..commands {
        let reply = client
            .transact(&DomainCheck { domains: &domains }, &format!("ABC-{number}"))
            .await
            .expect("a reply");
        assert_eq!(reply.res_data().expect("data").list.len(), 10);
    }
}

async fn run_ours(client: &Client, setting: &Setting) {
    let mut callers = JoinSet::new();
    for _ in 0..setting.in_flight {
        let (client, names, commands) =
            (client.clone(), ten_names(), setting.commands / setting.in_flight);
        callers.spawn(async move {
            for _ in 0..commands {
                let reply = client.send(domain::Check::new(&names)).await.expect("a reply");
                assert_eq!(reply.data().expect("data").cd.len(), 10);
            }
        });
    }
    callers.join_all().await;
}
