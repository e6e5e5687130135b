//! Signals, pipes and the sandbox as a process.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use epp_sandbox::{Fault, PASSWORD, Sandbox, Verb};

use crate::support::{Desk, Run, count};

fn signal(child: &Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Starts a command, and interrupts it once the sandbox has its frame.
fn interrupted(desk: &Desk, sandbox: &Sandbox, line: &str, verb: Verb) -> Child {
    let (child, start) = (desk.command(line).spawn().unwrap(), Instant::now());
    while count(sandbox, verb) == 0 {
        assert!(start.elapsed() < Duration::from_secs(30), "no {verb:?} came");
        std::thread::sleep(Duration::from_millis(5));
    }
    signal(&child, "INT");
    child
}

fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

#[test]
fn the_sandbox_serves_until_a_signal() {
    for name in ["INT", "TERM"] {
        let mut desk = Desk::new();
        desk.write("certs/client.pem", "old, and readable by all");
        let mut server =
            desk.command("sandbox --listen 127.0.0.1:0 --certs certs").spawn().unwrap();
        let line = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let port = line.strip_prefix("listening on 127.0.0.1:").unwrap();
        let mode = desk.path("certs/client.pem").metadata().unwrap().permissions().mode();
        let check = desk.set("EPP_PASSWORD", PASSWORD).run(&format!(
            "domain check a.example --host 127.0.0.1 --port {port} \
             --ca certs/ca.pem --cert certs/client.pem --user ClientY"
        ));
        let second = desk.run(&format!("sandbox --listen 127.0.0.1:{port} --certs other"));
        signal(&server, name);
        let ended = finish(server);
        assert_eq!((ended.status, &*ended.err, mode & 0o777), (0, "", 0o600));
        assert_eq!(check.out, "a.example: available\n");
        assert!(second.status == 3 && !desk.path("other").exists(), "{second:?}");
    }
}

#[test]
fn the_sandbox_plays_a_profile_file_and_any_built_in_profile() {
    let mut desk = Desk::new();
    let profile = "format = 1\nname = 'own'\nextends = 'rfc'\n[limits]\ncheck-batch = 1\n\
                   [endpoint]\nprotocol = 'https'\npath = '/v1'\n";
    desk.write("own.toml", profile);
    desk.set("EPP_PASSWORD", PASSWORD);
    for (option, name) in [("--profile own.toml", "own"), ("--registry afnic-rush", "afnic-rush")] {
        let line = format!("sandbox --listen 127.0.0.1:0 --certs certs {option}");
        let mut server = desk.command(&line).spawn().unwrap();
        let line = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let port = line.strip_prefix("listening on 127.0.0.1:").unwrap();
        let to = format!(
            "{option} --host 127.0.0.1 --port {port} --ca certs/ca.pem --cert certs/client.pem --user ClientX"
        );
        let (hello, check) =
            (desk.run(&format!("hello {to}")), desk.run(&format!("domain check a.fr b.fr {to}")));
        signal(&server, "TERM");
        assert_eq!(finish(server).status, 0);
        assert!(hello.out.contains(&format!("{name} (sandbox)")), "{hello:?}");
        assert_eq!(check.out, "a.fr: available\nb.fr: available\n", "{check:?}");
    }
    let unknown = desk.run("sandbox --listen 127.0.0.1:0 --certs certs --registry absent");
    assert!(unknown.status == 2 && unknown.err.contains("afnic-rush"), "{unknown:?}");
}

#[test]
fn ctrl_c_in_a_list_logs_out() {
    let (desk, sandbox) = Desk::with_domain();
    desk.write("names.txt", (0..100).map(|n| format!("name{n}.example\n")).collect::<String>());
    sandbox.fail_randomly(1, 1.0, [Fault::Stall(Duration::from_millis(500))]);
    let run = finish(interrupted(&desk, &sandbox, "domain check --from names.txt", Verb::Check));
    assert_eq!((run.status, &*run.err, count(&sandbox, Verb::Logout)), (130, "", 1));
    assert!(count(&sandbox, Verb::Check) < 10);
}

#[test]
fn ctrl_c_waits_for_the_outcome_of_a_change() {
    let (desk, sandbox) = Desk::with_domain();
    sandbox.fail_next(Fault::Stall(Duration::from_secs(2)));
    let run = finish(interrupted(&desk, &sandbox, "domain delete taken.example", Verb::Delete));
    assert!(run.out.contains("1001") && run.err.contains("waiting for the outcome"), "{run:?}");
    assert_eq!((run.status, count(&sandbox, Verb::Logout)), (0, 1));
}

#[test]
fn a_second_ctrl_c_leaves_the_outcome_unknown() {
    let (desk, sandbox) = Desk::with_domain();
    sandbox.fail_next(Fault::NoReply);
    let mut child = interrupted(&desk, &sandbox, "domain delete taken.example", Verb::Delete);
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(errors.next().unwrap().contains("interrupt again"));
    signal(&child, "INT");
    assert!(errors.next().unwrap().contains("outcome unknown"));
    assert_eq!(finish(child).status, 4);
}

#[test]
fn a_closed_pipe_ends_quietly_and_hides_no_refusal() {
    let (desk, sandbox) = Desk::with_domain();
    let piped = |line| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::from(desk.command(line).stdout(writer).output().unwrap())
    };
    let run = piped("domain check a.example b.example");
    assert_eq!((run.status, &*run.err, count(&sandbox, Verb::Logout)), (0, "", 1));
    assert_eq!(piped("domain delete taken.example").status, 0);
    assert_eq!(piped("domain delete absent.example --json").status, 1);
}
