//! Many callers, random faults and cancellations, judged by the sandbox's own record.
//!
//! The seed fixes the commands, the cancellations and the positions of the faults, though not how
//! the tasks interleave. `EPP_SEED` gives another, and `EPP_COMMANDS` the number of commands that
//! the three tests share.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use epp_client::epp::ResultCode;
use epp_client::profile::Endpoint;
use epp_client::{Cause, Client, Command, Error, Reply, Request, domain, registry};
use epp_sandbox::{Entry, Fault, Sandbox};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use tokio::task::JoinSet;
use tokio::time::timeout;

const TASKS: u8 = 100;
const SESSIONS: usize = 4;
const QUERY_RETRIES: usize = 2;

struct Load {
    /// Its share of the commands.
    percent: usize,
    is_https: bool,
    pipeline: usize,
    fault_rate: f64,
}

struct Call {
    /// Both the command's clTRID and its domain.
    name: String,
    is_change: bool,
    /// `None` if it was cancelled.
    result: Option<Result<Answer, Error>>,
}

/// What is judged of a success, since a million whole replies would fill the memory.
struct Answer {
    name: Option<String>,
    cl_trid: Option<String>,
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn in_turn_over_tls() {
    run(Load { percent: 50, is_https: false, pipeline: 1, fault_rate: 0.02 }).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn pipelined_over_tls() {
    run(Load { percent: 25, is_https: false, pipeline: 8, fault_rate: 0.05 }).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn over_https() {
    run(Load { percent: 25, is_https: true, pipeline: 1, fault_rate: 0.05 }).await;
}

fn number_in(variable: &str, default: usize) -> usize {
    std::env::var(variable).map_or(default, |text| text.parse().expect(variable))
}

async fn run(Load { percent, is_https, pipeline, fault_rate }: Load) {
    let seed = number_in("EPP_SEED", 5730) as u64;
    let commands_each = number_in("EPP_COMMANDS", 15_000) * percent / 100 / usize::from(TASKS);
    let total = usize::from(TASKS) * commands_each;
    let mut faults = [Fault::each(Duration::from_millis(5)), Fault::strays()].concat();
    let mut profile = registry::rfc();
    if is_https {
        faults.extend(Fault::http());
        profile.endpoint = Endpoint::https(443, "/epp");
    }
    let sandbox = Sandbox::builder().profile(profile.clone()).record_limit(usize::MAX);
    // However long the run, no create is refused for want of funds.
    let sandbox = sandbox.balance(i64::MAX).start().await.unwrap();
    assert_eq!(sandbox.is_https(), is_https);
    sandbox.fail_randomly(seed, fault_rate, faults);
    let client = sandbox
        .client(profile)
        .sessions(SESSIONS)
        .pipeline(pipeline)
        .query_retries(QUERY_RETRIES)
        .reply_timeout(Duration::from_millis(500))
        // Longer than a stall, so that the sandbox has seen the last session go.
        .backoff(Duration::from_millis(50), Duration::from_millis(100));
    let client = client.connect().await.unwrap();

    let tasks: JoinSet<_> =
        (0..TASKS).map(|task| caller(client.clone(), seed, task, commands_each)).collect();
    let finished = timeout(Duration::from_secs(300 + total as u64 / 50), async {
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
    let struck = record.commands.iter().filter(|entry| entry.fault.is_some()).count();
    let connections = record.connections;
    println!("seed {seed}, {total} commands, {struck} faults, {connections} sessions: {tally:#?}");

    assert_eq!(tally.values().sum::<usize>(), total);
    assert_eq!((record.dropped, record.peak_sessions), (0, SESSIONS));
    // Over HTTPS only a logout ends a session.
    assert!(!is_https || record.sessions == 0, "{} sessions were left open", record.sessions);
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
        let result = result.map(|result| result.map(|reply| Answer::of(&reply)));
        calls.push(Call { name, is_change, result });
    }
    calls
}

impl Answer {
    fn of(reply: &Reply) -> Self {
        let created = reply.extension::<domain::CreData>().map(|data| &data.name);
        let checked = reply.extension::<domain::ChkData>().map(|data| &data.cd[0].name.value);
        Self { name: created.or(checked).cloned(), cl_trid: reply.cl_trid().map(str::to_owned) }
    }
}

/// Holds what a caller was told against each time that the sandbox received the command.
fn judge(Call { name, is_change, result }: &Call, entries: &[&Entry]) -> &'static str {
    let most = if *is_change { 1 } else { 1 + QUERY_RETRIES };
    assert!(entries.len() <= most, "{name} was sent too often: {entries:?}");
    let done = entries.iter().any(|entry| entry.carried_out);
    // Only a query may be settled without its id, and only by a reply that a fault left without.
    let fault = entries.last().and_then(|entry| entry.fault);
    let is_ours = |id: Option<&str>| match id {
        Some(id) => id == name,
        None => !is_change && matches!(fault, Some(Fault::NoClTrid | Fault::StrayReply(_))),
    };
    match result {
        None if entries.is_empty() => "cancelled unsent",
        None => "cancelled",
        Some(Ok(answer)) => {
            assert!(done, "{name} succeeded without being carried out");
            assert_eq!(answer.name.as_ref(), Some(name), "a crossed reply");
            assert!(is_ours(answer.cl_trid.as_deref()), "a crossed reply to {name}");
            if entries.len() > 1 { "asked again" } else { "done" }
        }
        Some(Err(Error::Refused(reply))) => {
            assert!(!(*is_change && done), "{name} was carried out, and reported as refused");
            assert!(is_ours(reply.cl_trid()), "a crossed refusal of {name}");
            let stray = Some(Fault::StrayReply(ResultCode::COMMAND_FAILED));
            if entries.len() == most && entries.iter().all(|entry| entry.fault == stray) {
                assert_eq!(reply.code(), ResultCode::COMMAND_FAILED, "{name}");
                return "a stray refusal on every try";
            }
            let is_recorded = entries.iter().any(|entry| entry.code == Some(reply.code()));
            assert!(is_recorded, "{name} got {reply:?} after {entries:?}");
            "refused"
        }
        Some(Err(Error::NotSent(_))) => {
            assert!(entries.is_empty(), "{name} was sent, and reported as not sent");
            "not sent"
        }
        Some(Err(Error::NoAnswer(_))) if !is_change => "no answer",
        Some(Err(Error::OutcomeUnknown { cl_trid, cause, .. })) if *is_change => {
            // A busy machine can make any reply late.
            let is_readable = matches!(fault, Some(Fault::HttpStatus(_) | Fault::Compressed));
            assert!(!is_readable || matches!(cause, Cause::ReplyTimeout(_)), "{name}: {cause}");
            assert_eq!(cl_trid.as_ref(), Some(name));
            if done { "unknown but done" } else { "unknown" }
        }
        Some(Err(other)) => panic!("{name}: {other}"),
    }
}
