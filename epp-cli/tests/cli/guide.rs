//! Runs the guide's commands as they are written, against `epp sandbox`.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

use crate::support::{Desk, Run};

fn blocks(language: &str) -> Vec<String> {
    let guide = std::fs::read_to_string(epp_tests::workspace_root().join("docs/guide.md")).unwrap();
    let starts =
        guide.split(&format!("```{language}\n")).skip(1).map(str::to_owned).collect::<Vec<_>>();
    starts.iter().map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

#[test]
fn the_guides_commands_register_a_signed_domain() {
    let (desk, blocks) = (Desk::new(), blocks("sh"));
    let serve = blocks[0].strip_prefix("epp ").unwrap().replace(":7000", ":0");
    let mut sandbox = desk.command(&serve).spawn().unwrap();
    let line = BufReader::new(sandbox.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port = line.rsplit(':').next().unwrap();

    let script = blocks[1..].concat().replace("EPP_PORT=7000", &format!("EPP_PORT={port}"));
    assert!(script.starts_with("export EPP_HOST=127.0.0.1 "));
    let binaries = Path::new(env!("CARGO_BIN_EXE_epp")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-ec", &script]).current_dir(desk.path("")).env_clear();
    let output = shell.env("PATH", format!("{}:/usr/bin:/bin", binaries.display())).output();
    sandbox.kill().and_then(|()| sandbox.wait()).unwrap();

    let run = Run::from(output.unwrap());
    assert_eq!((run.status, &*run.err), (0, ""));
    for shown in [
        "first.example: available",
        "12345 13 2 49FD",
        "transfer-requested",
        "second.example: 1000",
    ] {
        assert!(run.out.contains(shown), "{shown}: {}", run.out);
    }
    assert_eq!(std::fs::read_to_string(desk.path("messages.jsonl")).unwrap().lines().count(), 1);
}

#[test]
fn the_guides_account_names_a_test_system() {
    let mut desk = Desk::new();
    desk.write(".config/epp/config.toml", &blocks("toml")[0]);
    let run = desk.run("--account test --dry-run domain renew a.ch --expires 2030-01-01");
    assert!(run.status == 1 && run.err.contains("SWITCH renews"), "{run:?}");
}
