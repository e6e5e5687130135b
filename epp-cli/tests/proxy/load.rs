//! 200 clients, 3 sessions and random faults, judged by the sandbox's own record.
//!
//! `EPP_PROXY_COMMANDS` sets how many commands are sent, and `EPP_SEED` where the faults strike.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use epp_client::{Reply, domain};
use epp_sandbox::{Entry, Fault, Sandbox};
use tokio::task::JoinSet;

use crate::support::*;

const CLIENTS: usize = 200;
const SESSIONS: usize = 3;

/// How often the proxy asks a query again.
const QUERY_RETRIES: usize = 2;

struct Call {
    /// The domain, which no other command names.
    name: String,
    cl_trid: String,
    is_change: bool,
    /// `None` if the connection closed.
    reply: Option<Reply>,
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn no_command_is_doubled_lost_or_crossed() {
    let each = setting("EPP_PROXY_COMMANDS", 3000) / CLIENTS;
    let mut proxy =
        Proxy::before(Sandbox::builder().max_sessions(SESSIONS).record_limit(usize::MAX));
    proxy.start(&format!(
        "--sessions {SESSIONS} --timeout 5 --queue-timeout 100 --login-timeout 100"
    ));
    // Each fault costs a session, and the proxy pauses before it opens the next.
    let mut faults = Fault::each(Duration::from_millis(5));
    faults.extend([Fault::NoClTrid, Fault::HalfFrameAfter, Fault::LineEndAfter]);
    proxy.sandbox.fail_randomly(setting("EPP_SEED", 5734) as u64, 0.015, faults);

    let proxy = Arc::new(proxy);
    let clients: JoinSet<_> =
        (0..CLIENTS).map(|number| client(proxy.clone(), number, each)).collect();
    let calls = clients.join_all().await;

    let record = proxy.sandbox.record();
    let mut received: HashMap<&str, Vec<&Entry>> = HashMap::new();
    for entry in &record.commands {
        received.entry(entry.object.as_deref().unwrap_or("")).or_default().push(entry);
    }
    let mut tally = BTreeMap::new();
    for call in calls.iter().flatten() {
        let entries = received.get(&*call.name).map_or(&[][..], Vec::as_slice);
        *tally.entry(judge(call, entries)).or_insert(0) += 1;
    }
    let faults = record.commands.iter().filter(|entry| entry.fault.is_some()).count();
    println!("{faults} faults, {} connections: {tally:#?}", record.connections);
    assert_eq!((tally.values().sum::<usize>(), record.peak_sessions), (CLIENTS * each, SESSIONS));
    assert!(tally["done"] > CLIENTS * each * 9 / 10);
    // A command can be written to a session that the registry has just cut, and only so be lost.
    let cuts = record.commands.iter().filter(|entry| entry.fault == Some(Fault::CutAfterReply));
    assert!(tally.get("unknown and never arrived").is_none_or(|lost| *lost <= cuts.count()));
    for outcome in ["asked again", "unknown but done"] {
        assert!(tally.contains_key(outcome), "the run had no case of {outcome}");
    }
}

/// A third of the clients share one `clTRID`, and a third send none.
async fn client(proxy: Arc<Proxy>, client: usize, commands: usize) -> Vec<Call> {
    let (mut peer, mut calls) = (proxy.logged_in().await, Vec::new());
    for number in 0..commands {
        let name = format!("c{client}-{number}.example");
        let cl_trid = [&*name, "SAME", ""][client % 3].to_owned();
        let is_change = (client + number).is_multiple_of(2);
        peer.queue(&if is_change { create(&name, &cl_trid) } else { check(&name, &cl_trid) });
        let reply = peer.reply().await;
        if reply.as_ref().is_none_or(|reply| reply.code().ends_session()) {
            peer = proxy.logged_in().await;
        }
        calls.push(Call { name, cl_trid, is_change, reply });
    }
    calls
}

/// Holds what a client got against each time that the sandbox received the command.
fn judge(Call { name, cl_trid, is_change, reply }: &Call, entries: &[&Entry]) -> &'static str {
    let most = if *is_change { 1 } else { 1 + QUERY_RETRIES };
    assert!(entries.len() <= most, "{name} was sent too often: {entries:?}");
    let done = entries.iter().any(|entry| entry.carried_out);
    let Some(reply) = reply else {
        let struck = entries.iter().all(|entry| entry.fault.is_some());
        assert!(struck, "the reply to {name} was lost without a fault: {entries:?}");
        return match entries {
            [] => "unknown and never arrived",
            _ if *is_change && done => "unknown but done",
            _ => "unknown",
        };
    };
    assert!(reply.cl_trid().is_none_or(|id| id == cl_trid), "{name} got another's id: {reply:?}");
    if reply.sv_trid().unwrap().starts_with("PROXY-") {
        assert_eq!((reply.code().0, entries), (2400, &[][..]), "{name}");
        return "not sent";
    }
    if !reply.code().is_success() {
        assert!(!(*is_change && done), "{name} was carried out, and refused");
        assert!(entries.iter().any(|entry| entry.code == Some(reply.code())), "{name}: {reply:?}");
        return "refused";
    }
    let answered = match is_change {
        true => reply.find::<domain::CreData>().map(|data| &data.name),
        false => reply.find::<domain::ChkData>().map(|data| &data.cd[0].name.value),
    };
    assert!(done && answered == Ok(name), "{name} got another's reply: {reply:?}");
    if entries.len() > 1 { "asked again" } else { "done" }
}
