//! Secrets are hidden, data is not, and nothing is acknowledged that was stored with a loss.

use super::scripted::{message, reply, serve};
use crate::support::{CODE, Desk, Run};

fn run(line: &str, reply: &str) -> Run {
    serve(&[reply.as_bytes()]).0.run(line)
}

fn info(more: &str) -> String {
    let data = "<name>a.example</name><roid>D1-X</roid><clID>ClientX</clID>";
    let data = format!("{data}{more}<exDate>2027-03-01T00:00:00Z</exDate>");
    let data = format!(r#"<infData xmlns="urn:ietf:params:xml:ns:domain-1.0">{data}</infData>"#);
    reply(1000, &format!("<resData>{data}</resData>"))
}

/// The run, and whether the message was acknowledged.
fn drain(options: &str, message: &[u8]) -> (Run, bool) {
    let (mut desk, seen) =
        serve(&[message, reply(1000, "").as_bytes(), reply(1300, "").as_bytes()]);
    let run = desk.run(&format!("poll drain {options}"));
    (run, seen.lock().unwrap().contains(r#"op="ack""#))
}

#[test]
fn a_refusal_shows_its_reason_and_not_the_code() {
    let refusal = reply(
        2308,
        &format!(
            r#"<resData><e xmlns="urn:x" text="bad code {CODE}">bad code {CODE}</e></resData>
            <extension><ext xmlns="urn:x"><msg code="C1">{CODE} is too weak</msg></ext></extension>"#
        ),
    );
    let run = run(&format!("domain create a.example --code {CODE} -v --json"), &refusal);
    assert!(run.err.contains("2308 Text (C1: ******** is too weak)"), "{run:?}");
    assert!(run.status == 1 && !format!("{run:?}").contains(CODE), "{run:?}");
}

#[test]
fn a_broken_code_leaves_the_other_fields() {
    let broken = info("<authInfo><pw>ab<cd123</pw></authInfo>");
    for options in ["", "--json", "--show-secrets", "--json --show-secrets"] {
        let run = run(&format!("domain info a.example {options}"), &broken);
        let shown = format!("{}{}", run.out, run.err);
        assert!(run.status == 0 && run.out.contains("2027-03-01"), "{run:?}");
        assert!(shown.contains("the XML is broken"), "{run:?}");
        // For a person, the frame itself follows the fields.
        assert_eq!(shown.contains("cd123"), options == "--show-secrets", "{run:?}");
    }
    let decoded = Desk::new().feed("decode --json", &broken);
    assert!(decoded.status == 0 && decoded.out.contains("2027-03-01"), "{decoded:?}");
    assert_eq!(Desk::new().feed("decode --strict", &broken).status, 1);
}

#[test]
fn a_drain_loses_a_secret_only_when_asked_to() {
    let with_secret = message("<transferKey>hunter2</transferKey>");
    let (stopped, acknowledged) = drain("", with_secret.as_bytes());
    assert_eq!((stopped.status, &*stopped.out, acknowledged), (1, "", false));
    assert!(stopped.err.contains("--mask-secrets"), "{stopped:?}");
    for (option, is_shown) in [("--show-secrets", true), ("--mask-secrets", false)] {
        let (run, acknowledged) = drain(option, with_secret.as_bytes());
        assert_eq!((run.status, run.out.contains("hunter2"), acknowledged), (0, is_shown, true));
    }
}

#[test]
fn a_drain_stores_what_is_no_secret_whole() {
    let event = message("<pollData xmlns='urn:x'><code>1720</code><pw>********</pw></pollData>");
    let (run, acknowledged) = drain("", event.as_bytes());
    assert_eq!((&run.json_lines()[0]["xml"], acknowledged), (&event.into(), true));

    let latin1: Vec<_> = message("café").chars().map(|c| c as u8).collect();
    let hex: String = latin1.iter().map(|byte| format!("{byte:02x}")).collect();
    let (run, acknowledged) = drain("", &latin1);
    assert_eq!((&run.json_lines()[0]["hex"], acknowledged), (&hex.into(), true));
}

#[test]
fn a_profiles_secret_that_breaks_its_schema_is_not_quoted() {
    for (names, is_quoted) in [("", true), ("'registrant'", false)] {
        let mut desk = Desk::new();
        desk.write("mine.toml", format!("format = 1\nname = 'mine'\nsecret-names = [{names}]\n"));
        let line = "domain update a.example --registrant FAR-TOO-LONG-A-HOLDER --dry-run";
        let run = desk.run(&format!("{line} --profile mine.toml"));
        assert!(run.status == 1 && run.err.contains("domain:registrant"), "{run:?}");
        assert_eq!(run.err.contains("HOLDER"), is_quoted, "{run:?}");
    }
}

#[test]
fn a_profiles_secret_names_are_masked_everywhere() {
    let profile = "format = 1\nname = 'mine'\nextends = 'rfc'\nsecret-names = ['registrant']\n";
    let holder = "<registrant>HOLDER-77</registrant>";
    let refusal = reply(2306, "").replace("</msg>", &format!("</msg><value>{holder}</value>"));
    let row = "<cd><name avail='1'>a.example</name></cd>";
    let data = format!("<chkData xmlns='urn:ietf:params:xml:ns:domain-1.0'>{row}</chkData>");
    let more = format!("<extension><x xmlns='urn:x'>{holder}</x></extension>");
    let checked = reply(1000, &format!("<resData>{data}</resData>{more}"));
    for (line, reply) in [
        ("domain info a.example -v", info(holder)),
        ("domain info a.example --json", info(holder)),
        ("domain info a.example --json", refusal),
        (
            "domain update a.example --registrant HOLDER-77 -v",
            reply(2306, "").replace("Text", "No HOLDER-77"),
        ),
        ("domain update a.example --registrant HOLDER-77 --dry-run", String::new()),
        ("domain check a.example", checked.clone()),
        ("domain check a.example --json", checked),
    ] {
        let (mut desk, _) = serve(&[reply.as_bytes()]);
        desk.write("mine.toml", profile);
        let shown = format!("{:?}", desk.run(&format!("{line} --profile mine.toml")));
        assert!(shown.contains("********") && !shown.contains("HOLDER-77"), "{line}: {shown}");
    }
}
