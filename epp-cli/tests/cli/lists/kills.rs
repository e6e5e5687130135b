//! Lists that are killed, interrupted or run out of room, judged by the sandbox's own record.

use std::collections::HashMap;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use epp_sandbox::{Fault, Sandbox, Verb};

use super::{outcomes, portfolio, received};
use crate::support::{Desk, Run, count};

const RENEW: &str = "domain renew --from names.txt --journal journal --period 1y --json";

/// A linear congruential generator, so that a seed means the same everywhere.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) % limit
    }
}

fn wait_until(child: &mut Child, is_due: impl Fn() -> bool) {
    while !is_due() && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(1));
    }
}

/// Kills the line at random moments until it is through, and gives the number of kills.
fn kill_repeatedly(desk: &Desk, line: &str, seed: u64) -> usize {
    let size = || desk.path("journal").metadata().map_or(0, |it| it.len());
    let (mut random, mut kills) = (Random(seed), 0);
    for _ in 0..1000 {
        let mut command = desk.command(line);
        let start = size();
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        // One kill in four falls into the start: reading, checking and the login.
        let (goal, pause) = match random.below(4) {
            0 => (0, random.below(200_000)),
            _ => (start + 1 + random.below(30_000), random.below(3_000)),
        };
        wait_until(&mut child, || size() >= goal);
        sleep(Duration::from_micros(pause));
        child.kill().unwrap();
        match child.wait().unwrap().code() {
            None => kills += 1,
            Some(0 | 1 | 4) => return kills,
            Some(status) => assert_eq!(status, 3, "seed {seed}"),
        }
    }
    panic!("seed {seed}: the list never ends");
}

/// Requires that no row was carried out twice or sent again unanswered, and each is done or listed.
fn judge(sandbox: &Sandbox, verb: Verb, names: &[String], last: &Run, seed: u64) -> usize {
    let mut tries = HashMap::<_, Vec<_>>::new();
    for entry in sandbox.record().commands.into_iter().filter(|entry| entry.verb == verb) {
        tries.entry(entry.object.clone().unwrap()).or_default().push(entry);
    }
    let (rows, mut listed) = (last.json_lines(), 0);
    assert_eq!(rows.len(), names.len(), "seed {seed}: {}", last.err);
    for (name, row) in names.iter().zip(rows) {
        let tries = tries.remove(name).unwrap_or_default();
        let was_refused =
            |entry: &epp_sandbox::Entry| entry.code.is_some_and(|it| !it.is_success());
        assert!(tries.iter().rev().skip(1).all(was_refused), "seed {seed}: {tries:?}");
        assert_eq!(row["name"], **name);
        if row["outcome"] == "done" {
            assert!(tries.last().is_some_and(|it| it.carried_out), "seed {seed}: {row}");
        } else {
            assert_eq!(row["outcome"], "unknown", "seed {seed}: {row}");
            assert!(last.err.contains(&format!("\n  {name} (clTRID ")), "seed {seed}: {name}");
            // A query shows each renewal that was carried out.
            assert!(
                verb != Verb::Renew || !tries.iter().any(|it| it.carried_out),
                "seed {seed}: {row}"
            );
            listed += 1;
        }
    }
    assert_eq!(last.status, if listed == 0 { 0 } else { 4 }, "seed {seed}");
    listed
}

/// `EPP_KILL_SEEDS=20` tries that many seeds.
fn survives_kills(line: &str, verb: Verb, size: usize) {
    let seeds = std::env::var("EPP_KILL_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    for seed in 1..=seeds {
        let (mut desk, sandbox, names) = portfolio(size);
        let line = format!("{line} --sessions 3");
        let faults = [Fault::each(Duration::from_millis(20)), Fault::strays()].concat();
        sandbox.fail_randomly(seed, 0.03, faults);
        let kills = kill_repeatedly(&desk, &format!("{line} --timeout 2"), seed);
        sandbox.stop_failing();
        let listed = judge(&sandbox, verb, &names, &desk.run(&line), seed);
        let struck = sandbox.record().commands.iter().filter(|it| it.fault.is_some()).count();
        println!("seed {seed}: {size} rows, {kills} kills, {struck} faults, {listed} listed");
        assert!(kills >= size / 100 && struck >= size / 100, "too gentle to show anything");
        assert!(listed <= 3 * kills + struck, "more are listed than can have been under way");
    }
}

#[test]
fn a_thousand_renewals_survive_kills_and_faults() {
    // Without --expires, the registry would take a second renewal.
    survives_kills(RENEW, Verb::Renew, 1000);
}

#[test]
fn changes_that_no_query_can_settle_survive_them_too() {
    survives_kills(
        "domain update --from names.txt --journal journal --code New-Code-456 --json",
        Verb::Update,
        400,
    );
}

#[test]
fn a_full_disk_stops_a_list_before_a_row_goes_unrecorded() {
    let (mut desk, sandbox, names) = portfolio(12);
    // Each limit cuts another line, in blocks of 512 bytes.
    for blocks in 0..6 {
        let epp = desk.command(RENEW);
        let mut limited = Command::new("/bin/sh");
        limited.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh"]);
        limited.arg(epp.get_program()).args(epp.get_args()).current_dir(desk.path(""));
        let run = Run::from(limited.env_clear().envs(desk.variables.clone()).output().unwrap());
        assert!(run.status == 1 && run.err.contains("journal can't be written"), "{run:?}");
        let journal = std::fs::read_to_string(desk.path("journal")).unwrap();
        assert_eq!(journal.matches(r#""sent""#).count(), count(&sandbox, Verb::Renew));
    }
    assert!(count(&sandbox, Verb::Renew) > 0);
    assert_eq!((desk.run(RENEW).status, received(&sandbox, Verb::Renew)), (0, names));
}

#[test]
fn ctrl_c_waits_for_the_change_under_way_and_a_second_does_not() {
    for (fault, signals, status, outcome) in
        [(Fault::Stall(Duration::from_secs(2)), 1, 130, "done"), (Fault::NoReply, 2, 4, "unknown")]
    {
        let (mut desk, sandbox, names) = portfolio(3);
        sandbox.fail_next_of(Verb::Renew, fault);
        let mut child = desk.command(RENEW).spawn().unwrap();
        wait_until(&mut child, || count(&sandbox, Verb::Renew) > 0);
        // Two of one kind might arrive as one.
        for signal in &["INT", "TERM"][..signals] {
            let kill = format!("kill -{signal} {}", child.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        }
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!(outcomes(&run), [outcome, "unsent", "unsent"], "{run:?}");
        assert_eq!((run.status, desk.run(RENEW).status), (status, 0));
        assert_eq!(received(&sandbox, Verb::Renew), names);
    }
}

#[test]
fn a_closed_pipe_does_not_pass_for_a_finished_list() {
    let (mut desk, sandbox, names) = portfolio(300);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::from(desk.command(RENEW).stdout(writer).output().unwrap());
    assert!(run.status == 1 && run.err.contains("standard output is closed"), "{run:?}");
    assert_eq!((desk.run(RENEW).status, received(&sandbox, Verb::Renew)), (0, names));
}
