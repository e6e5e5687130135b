//! Many callers, random faults and cancellations, judged by the sandbox's own record.
//!
//! The seed fixes the commands, the cancellations and the positions of the faults, though not how
//! the tasks interleave. `EPP_SEED` gives another.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use epp_client::{Client, Command, Error, Reply, Request, domain, registry};
use epp_sandbox::{Entry, Fault, Sandbox};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use tokio::task::JoinSet;
use tokio::time::timeout;

const TASKS: u8 = 100;
const SESSIONS: usize = 4;
const QUERY_RETRIES: usize = 2;

struct Load {
    commands_each: usize,
    pipeline: usize,
    fault_rate: f64,
}

struct Call {
    /// Both the command's clTRID and its domain.
    name: String,
    is_change: bool,
    /// `None` if it was cancelled.
    result: Option<Result<Reply, Error>>,
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn ten_thousand_commands_in_turn() {
    run(Load { commands_each: 100, pipeline: 1, fault_rate: 0.02 }).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn two_thousand_commands_pipelined() {
    run(Load { commands_each: 20, pipeline: 8, fault_rate: 0.05 }).await;
}

async fn run(Load { commands_each, pipeline, fault_rate }: Load) {
    let seed = std::env::var("EPP_SEED").map_or(5730, |seed| seed.parse().unwrap());
    let sandbox = Sandbox::start().await.unwrap();
    sandbox.fail_randomly(seed, fault_rate, Fault::each(Duration::from_millis(5)));
    let client = sandbox
        .client(registry::rfc())
        .sessions(SESSIONS)
        .pipeline(pipeline)
        .query_retries(QUERY_RETRIES)
        .reply_timeout(Duration::from_millis(500))
        // Longer than a stall, so that the sandbox has seen the last session go.
        .backoff(Duration::from_millis(50), Duration::from_millis(100));
    let client = client.connect().await.unwrap();

    let tasks: JoinSet<_> =
        (0..TASKS).map(|task| caller(client.clone(), seed, task, commands_each)).collect();
    let finished = timeout(Duration::from_secs(300), async {
        let calls = tasks.join_all().await;
        client.shutdown().await;
        calls
    });
    let calls = finished.await.expect("a caller or the shutdown hangs");

    let record = sandbox.record();
    let mut received: HashMap<&str, Vec<&Entry>> = HashMap::new();
    for entry in &record.commands {
        received.entry(entry.cl_trid.as_deref().unwrap_or("")).or_default().push(entry);
    }
    let mut tally = BTreeMap::new();
    for call in calls.iter().flatten() {
        let entries = received.get(&*call.name).map_or(&[][..], Vec::as_slice);
        *tally.entry(judge(call, entries)).or_insert(0) += 1;
    }
    println!("seed {seed}, {} connections: {tally:#?}", record.connections);

    let total = usize::from(TASKS) * commands_each;
    assert_eq!(tally.values().sum::<usize>(), total);
    assert_eq!((record.dropped, record.peak_sessions), (0, SESSIONS));
    assert!(tally["done"] > total / 3);
    for outcome in
        ["asked again", "cancelled", "cancelled unsent", "refused", "unknown", "unknown but done"]
    {
        assert!(tally.contains_key(outcome), "the run had no case of {outcome}");
    }
}

async fn caller(client: Client, seed: u64, task: u8, commands: usize) -> Vec<Call> {
    let mut bytes = [task; 32];
    bytes[..8].copy_from_slice(&seed.to_le_bytes());
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &bytes);
    let (mut calls, mut usual_wait) = (Vec::new(), Duration::ZERO);
    for number in 0..commands {
        let (name, is_change) = (format!("t{task}-{number}.example"), random.random_bool(0.5));
        let request: Request = match is_change {
            true => domain::Create::new(&name, "Transfer-code-1").into_request().expecting(),
            false => domain::Check::new([&name]).into_request().expecting(),
        };
        let sending = client.send(request.with_cl_trid(&name));
        let result = if random.random_bool(0.2) {
            // Around the time that a command takes here, so that some are on the wire by then.
            timeout(usual_wait.mul_f64(random.random_range(0.5..1.2)), sending).await.ok()
        } else {
            let start = Instant::now();
            let result = sending.await;
            usual_wait = start.elapsed();
            Some(result)
        };
        calls.push(Call { name, is_change, result });
    }
    calls
}

/// Holds what a caller was told against each time that the sandbox received the command.
fn judge(Call { name, is_change, result }: &Call, entries: &[&Entry]) -> &'static str {
    let most = if *is_change { 1 } else { 1 + QUERY_RETRIES };
    assert!(entries.len() <= most, "{name} was sent too often: {entries:?}");
    let done = entries.iter().any(|entry| entry.carried_out);
    match result {
        None if entries.is_empty() => "cancelled unsent",
        None => "cancelled",
        Some(Ok(reply)) => {
            assert!(done, "{name} succeeded without being carried out");
            let answered = match is_change {
                true => &reply.find::<domain::CreData>().unwrap().name,
                false => &reply.find::<domain::ChkData>().unwrap().cd[0].name.value,
            };
            assert_eq!((answered, reply.cl_trid()), (name, Some(&**name)), "a crossed reply");
            if entries.len() > 1 { "asked again" } else { "done" }
        }
        Some(Err(Error::Refused(reply))) => {
            assert!(!(*is_change && done), "{name} was carried out, and reported as refused");
            assert!(entries.iter().any(|entry| entry.code == Some(reply.code())), "{name}");
            assert_eq!(reply.cl_trid(), Some(&**name), "a crossed refusal");
            "refused"
        }
        Some(Err(Error::NotSent(_))) => {
            assert!(entries.is_empty(), "{name} was sent, and reported as not sent");
            "not sent"
        }
        Some(Err(Error::NoAnswer(_))) if !is_change => "no answer",
        Some(Err(Error::OutcomeUnknown { cl_trid, .. })) if *is_change => {
            assert_eq!(cl_trid.as_ref(), Some(name));
            if done { "unknown but done" } else { "unknown" }
        }
        Some(Err(other)) => panic!("{name}: {other}"),
    }
}
