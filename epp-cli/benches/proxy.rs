//! Throughput through `epp proxy` beside the library's own, at a registry that takes 20 ms a reply.
//!
//! Both sides have 3 sessions without pipelining, and 30 callers that each send 30 checks in turn.
//! Through the proxy, each caller is a `Client` with a connection of its own. A round times one side
//! and then the other, and the figure is the median of the rounds' ratios. An untimed round comes
//! first, and opens the sessions.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/proxy/support.rs"]
mod support;

use std::time::{Duration, Instant};

use epp_client::{Client, domain, registry};
use epp_sandbox::{Fault, PASSWORD, Sandbox};
use support::Proxy;
use tokio::task::JoinSet;

const DELAY: Duration = Duration::from_millis(20);
const SESSIONS: usize = 3;
const CALLERS: usize = 30;
const COMMANDS_EACH: usize = 30;
const ROUNDS: usize = 5;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let mut proxy = Proxy::before(Sandbox::builder().max_sessions(SESSIONS).record_limit(0));
    proxy.start(&format!("--sessions {SESSIONS}"));
    proxy.sandbox.fail_randomly(0, 1.0, [Fault::Stall(DELAY)]);

    let shared = proxy.sandbox.client(registry::rfc()).credentials("ClientY", PASSWORD);
    let direct = vec![shared.sessions(SESSIONS).connect().await.unwrap(); CALLERS];
    let mut proxied = Vec::new();
    for _ in 0..CALLERS {
        proxied.push(proxy.client(registry::rfc()).connect().await.unwrap());
    }

    let mut ratios = Vec::new();
    for round in 0..=ROUNDS {
        let (library, through) =
            (commands_a_second(&direct).await, commands_a_second(&proxied).await);
        if round > 0 {
            println!("round {round}: library {library:.1}/s, proxy {through:.1}/s");
            ratios.push(through / library);
        }
    }
    ratios.sort_by(f64::total_cmp);
    println!("proxy / library: {:.3} (median of {ROUNDS} rounds)", ratios[ROUNDS / 2]);
}

async fn commands_a_second(callers: &[Client]) -> f64 {
    let call = |client: Client| async move {
        for _ in 0..COMMANDS_EACH {
            let reply = client.send(domain::Check::new(["a.example"])).await.unwrap();
            assert!(reply.data().unwrap().cd[0].is_available());
        }
    };
    let began = Instant::now();
    callers.iter().cloned().map(call).collect::<JoinSet<_>>().join_all().await;
    (CALLERS * COMMANDS_EACH) as f64 / began.elapsed().as_secs_f64()
}
