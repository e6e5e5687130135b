//! The message queue.

use epp_client::xml::RawXml;
use epp_sandbox::{Change, Flavour, Message, Verb};

use crate::support::{Desk, Run, count};

#[test]
fn messages_are_shown_acknowledged_and_drained() {
    let (mut desk, sandbox) = Desk::with_domain();
    let hostile = Message::new("red \u{9b}31m\nforged line \u{202e}");
    let unknown =
        RawXml::parse(r#"<note xmlns="urn:example:note"><pw>hunter2</pw></note>"#).unwrap();
    sandbox.queue("ClientX", hostile.clone().with_id("first")).unwrap();
    sandbox.change("taken.example", Change::Lock).unwrap();
    sandbox.queue("ClientX", hostile.with_data(unknown)).unwrap();
    desk.expect(0, &["poll", "poll ack first", "poll show"]);
    let drained = desk.run("poll drain --mask-secrets");
    assert_eq!(drained.json_lines()[1]["text"], "red \u{9b}31m\nforged line \u{202e}");
    assert!(!drained.out.contains(['\u{9b}', '\u{202e}']) && !drained.out.contains("hunter2"));
    desk.expect(0, &["poll", "poll --json", "poll drain"]);
    desk.expect(1, &["poll ack first"]);
    desk.snapshot("poll");
}

#[test]
fn a_message_that_was_not_written_is_not_acknowledged() {
    let (desk, sandbox) = Desk::at(Flavour::Rfc);
    sandbox.queue("ClientX", Message::new("keep me")).unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = desk.command("poll drain").stdout(writer).output().unwrap();
    assert_eq!((closed.status.code(), &*closed.stderr), (Some(0), &[][..]));
    if cfg!(target_os = "linux") {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        assert_eq!(desk.command("poll drain").stdout(full).status().unwrap().code(), Some(1));
    }
    if cfg!(unix) {
        // The first is what a program gets in place of a closed stream.
        let closed = std::fs::File::options().read(true).write(true).open("/dev/null");
        for stdout in [closed, std::fs::File::open(desk.path("ca.pem"))] {
            let run =
                Run::from(desk.command("poll drain").stdout(stdout.unwrap()).output().unwrap());
            assert!(run.status == 1 && run.err.contains("standard output"), "{run:?}");
        }
    }
    assert_eq!(count(&sandbox, Verb::Ack), 0);

    let file = std::fs::File::create(desk.path("messages.jsonl")).unwrap();
    assert!(desk.command("poll drain").stdout(file).status().unwrap().success());
    assert!(std::fs::read_to_string(desk.path("messages.jsonl")).unwrap().contains("keep me"));
    assert_eq!(count(&sandbox, Verb::Ack), 1);
}
