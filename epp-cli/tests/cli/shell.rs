//! A shell whose lines come through a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout};

use epp_sandbox::{Fault, Flavour, PASSWORD, Sandbox, Verb};

use crate::support::{Desk, Run, count, utf16};

struct Shell(Child, BufReader<ChildStdout>);

impl Shell {
    fn start(desk: &Desk, line: &str) -> Self {
        let mut child = desk.command(line).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self(child, output)
    }

    /// The first line of the answer, which is empty if the shell has ended.
    fn ask(&mut self, line: &str) -> String {
        writeln!(self.0.stdin.as_mut().unwrap(), "{line}").unwrap();
        let mut answer = String::new();
        self.1.read_line(&mut answer).unwrap();
        answer
    }

    fn finish(self) -> Run {
        self.0.wait_with_output().unwrap().into()
    }
}

fn logins(sandbox: &Sandbox) -> Vec<u16> {
    sandbox.record().logins().map(|entry| entry.code.unwrap().0).collect()
}

#[test]
fn each_line_is_answered_before_the_next_comes() {
    let (desk, sandbox) = Desk::with_domain();
    let mut shell = Shell::start(&desk, "shell");
    assert_eq!(shell.ask("domain check a.example"), "a.example: available\n");
    assert_eq!(shell.ask("domain check b.example\r"), "b.example: available\n");
    assert_eq!(count(&sandbox, Verb::Logout), 0);
    assert_eq!(shell.finish().status, 0);
    assert_eq!([Verb::Login, Verb::Logout].map(|verb| count(&sandbox, verb)), [1, 1]);
}

#[test]
fn a_script_may_have_any_line_ends_and_be_utf_16() {
    let (mut desk, _sandbox) = Desk::with_domain();
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        // U+0A0D has the bytes of both line ends.
        let script = ["# \u{A0D}", "", "domain check a.example", "domain info b.example"].join(end);
        let marked = format!("\u{FEFF}{script}");
        let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
        for input in [marked.clone().into(), utf16(&marked, little), utf16(&script, big)] {
            let run = desk.feed("shell", input);
            assert_eq!((run.status, &*run.out), (1, "a.example: available\n"), "{run:?}");
            assert!(run.err.contains("stopped at line 4"), "{end:?}: {run:?}");
        }
    }
    let run = desk.feed("shell", b"\n\ndomain check \xE9.example\n");
    assert!(run.status == 1 && run.err.contains("line 3: this is not UTF-8"), "{run:?}");
}

#[test]
fn a_command_cannot_swallow_the_rest_of_the_script() {
    let (mut desk, sandbox) = Desk::with_domain();
    let run = desk.feed("shell", "domain check --from -\ndomain delete taken.example\n");
    assert!(run.status == 2 && run.err.contains("holds the shell's commands"), "{run:?}");
    assert_eq!(count(&sandbox, Verb::Check), 0);
}

#[test]
fn after_a_later_refusal_the_password_is_read_again_and_the_old_one_is_not_sent() {
    for is_corrected in [true, false] {
        let (mut desk, sandbox) = Desk::at(Flavour::Rfc);
        desk.write("password.txt", PASSWORD);
        let mut shell = Shell::start(&desk, "shell --password-file password.txt");
        shell.ask("domain check a.example");
        desk.set("EPP_NEW_PASSWORD", "Another-pw2").expect(0, &["password"]);
        if is_corrected {
            desk.write("password.txt", "Another-pw2");
        }
        sandbox.fail_next(Fault::CutBefore);
        let (answer, run) = (shell.ask("domain check b.example"), shell.finish());
        if is_corrected {
            assert_eq!((run.status, &*answer), (0, "b.example: available\n"), "{run:?}");
            assert_eq!(logins(&sandbox), [1000, 1000, 2200, 1000]);
        } else {
            assert!(run.status == 3 && run.err.contains("isn't tried again"), "{run:?}");
            assert_eq!(logins(&sandbox), [1000, 1000, 2200]);
        }
    }
}
