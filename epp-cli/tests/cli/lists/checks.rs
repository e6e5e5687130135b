//! Checks of many names, by EPP and by DAS.

use std::net::UdpSocket;

use epp_sandbox::{Flavour, Verb};

use crate::support::{Desk, count, utf16};

const LIST: &str = "\u{FEFF}# wanted\r\nFREE.example\r\n\r\n  taken.example.  # ours\r\nnot a name\rZürich.example\n\"quoted.example\";\nbare\n-dash.example\nfree.example";

#[test]
fn a_list_is_read_as_people_save_it() {
    let (mut desk, _sandbox) = Desk::with_domain();
    desk.expect(0, &["domain check free.example taken.example"]);
    desk.write("names.txt", LIST);
    desk.expect(1, &["domain check --from names.txt --json"]);
    let plain = desk.run("domain check --from names.txt");
    assert_eq!(desk.feed("domain check --from -", b"caf\xE9.example\nfree.example").status, 1);
    desk.snapshot("list");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let run = desk.feed("domain check --from -", utf16(LIST, order));
        assert_eq!((run.status, &run.out, &run.err), (1, &plain.out, &plain.err));
    }
}

#[test]
fn a_label_that_is_empty_or_too_long_is_not_sent() {
    let (mut desk, sandbox) = Desk::with_domain();
    let run = desk.run(&format!("domain check a..example .example {}.example", "a".repeat(64)));
    assert_eq!((run.status, run.err.matches("has 1 to 63 characters").count()), (1, 3), "{run:?}");
    desk.expect(1, &["domain delete taken..example"]);
    assert_eq!(count(&sandbox, Verb::Login), 0);
}

#[test]
fn a_long_list_goes_in_the_registrys_batches_in_one_session() {
    let (mut desk, sandbox) = Desk::at(Flavour::Switch);
    let names: Vec<_> = (0..25).map(|number| format!("name{number}.ch")).collect();
    let run = desk.feed("domain check --from -", names.join("\n"));
    assert_eq!(run.out, names.join(": available\n") + ": available\n");
    assert_eq!(run.err, "", "no progress bar without a terminal");
    assert_eq!(
        [Verb::Login, Verb::Check, Verb::Logout].map(|verb| count(&sandbox, verb)),
        [1, 3, 1]
    );
}

#[test]
fn a_name_that_the_registry_refuses_does_not_stop_its_batch() {
    let (mut desk, sandbox) = Desk::with_domain();
    let refusal = epp_sandbox::Fault::Refuse(epp_client::epp::ResultCode(2005));
    (0..2).for_each(|_| sandbox.fail_next(refusal));
    let run = desk.feed("domain check --from -", "bad.example\nfree.example");
    assert_eq!((run.status, &*run.out), (1, "free.example: available\n"));
    assert!(run.err.contains("line 1: bad.example: refused by the registry: 2005"), "{run:?}");
}

#[test]
fn das_gives_a_line_for_each_name() {
    let (mut desk, _sandbox) = Desk::at(Flavour::Afnic);
    crate::registries::create_at_afnic(&mut desk, "café.fr");
    desk.variables.clear();
    desk.expect(2, &["das example.fr --dry-run"]);
    desk.expect(0, &["das free.fr Café.fr mairie-x.fr", "das café.fr --json"]);
    assert_eq!(desk.feed("das --from -", "free.fr\r\n# note\r\nexample.com\r\ncafé.fr.").status, 0);
    desk.snapshot("das");
}

#[test]
fn das_without_an_answer_exits_with_3() {
    let silent = UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = silent.local_addr().unwrap().port();
    let run = Desk::new().run(&format!("das a.fr --host 127.0.0.1 --port {port} --timeout 0.2"));
    assert!(
        run.status == 3 && run.out.is_empty() && run.err.contains("a.fr: no answer"),
        "{run:?}"
    );
}

#[test]
fn sessions_share_a_check_within_the_profiles_cap_and_keep_its_order() {
    let (mut desk, sandbox) = Desk::at(Flavour::Switch);
    let cap = epp_client::registry::switch().max_sessions.unwrap();
    let stall = epp_sandbox::Fault::Stall(std::time::Duration::from_millis(100));
    sandbox.fail_randomly(1, 0.7, [stall]);
    let names: Vec<_> = (0..300).map(|number| format!("name{number}.ch")).collect();
    let run = desk.feed("domain check --from - --sessions 50", names.join("\n"));
    assert_eq!(run.out, names.join(": available\n") + ": available\n");
    assert!(run.err.contains(&format!("so --sessions is {cap}")), "{run:?}");
    assert!((2..=cap).contains(&sandbox.record().peak_sessions));
}
