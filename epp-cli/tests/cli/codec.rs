//! `epp decode` and `epp encode`.

use epp_tests::{Example, assert_same, unexcused};

use crate::support::{CODE, Desk, domain_frame, frame, utf16};

/// Takes a frame through both commands, and gives the JSON and the XML.
#[track_caller]
pub(crate) fn round_trip(name: &str, xml: &str, encode: &str) -> (serde_json::Value, String) {
    let mut desk = Desk::new();
    let decoded = desk.feed("decode", xml);
    let encoded = desk.feed(encode, &decoded.out);
    assert_eq!((decoded.status, encoded.status), (0, 0), "{name}: {}{}", decoded.err, encoded.err);
    (serde_json::from_str(&decoded.out).unwrap(), encoded.out)
}

#[test]
fn every_manual_example_comes_back_but_for_what_its_deviations_name() {
    let examples = Example::all();
    assert!(!examples.is_empty());
    for example in examples {
        let (json, written) = round_trip(&example.name, &example.xml(), "encode --no-check");
        let deviations = json["deviations"].as_array().unwrap();
        let paths: Vec<_> = deviations.iter().map(|it| it["path"].as_str().unwrap()).collect();
        assert_eq!(unexcused(&example.xml(), &written, &paths), [], "{}", example.name);
    }
}

#[test]
fn broken_rules_are_listed_and_refused() {
    let mut desk = Desk::new();
    let content =
        format!(r#"<name/><period unit="y">100</period><authInfo><pw>{CODE}</pw></authInfo>"#);
    desk.write("create.xml", domain_frame("create", &content));
    let json = desk.run("decode create.xml").out;
    desk.write("create.json", json);
    desk.expect(
        1,
        &["decode --strict --json create.xml", "encode create.json", "encode create.xml"],
    );
    desk.expect(0, &["encode --no-check create.json"]);
    desk.expect(2, &["decode absent.xml"]);
    desk.snapshot("broken_rules");
}

#[test]
fn json_is_read_however_it_was_saved_and_keeps_the_dialect() {
    let xml = domain_frame("check", "<name>żółw.pl</name>")
        .replace("urn:ietf:params:xml:ns:", "http://www.dns.pl/nask-epp-schema/")
        .replace("-1.0", "-2.1");
    let mut desk = Desk::new();
    let json = desk.feed("decode --strict", &xml).out;
    let marked = format!("\u{FEFF}{}", json.replace('\n', "\r\n"));
    let (little, big) = (u16::to_le_bytes, u16::to_be_bytes);
    for saved in [utf16(&marked, little), utf16(&marked, big), utf16(&json, little), marked.into()]
    {
        assert_same(&xml, &desk.feed("encode", saved).out);
    }
    let legacy: Vec<_> = json.chars().map(|c| c as u8).collect();
    let run = desk.feed("encode", legacy);
    assert!(run.status == 1 && run.err.contains("save it as UTF-8"), "{run:?}");
}

#[test]
fn bad_input_is_explained_without_its_secret() {
    let mut desk = Desk::new();
    let login =
        |password: &str| frame(&format!("\n <command><login>\n  {password}\n </login></command>"));
    let json = |code: &str| {
        format!(
            r#"{{"frame":{{"epp":{{"command":{{"action":{{"info":{{"domain:info":{{"authInfo":{code}}}}}}}}}}}}}}}"#
        )
    };
    for (command, input) in [
        ("decode", frame("\n  <command>\n    <poll op=req/>\n  </command>")),
        ("decode", login("<pw>hunter2</pq>")),
        ("decode", login("<pw>hunter2&x;hunter2</pw>")),
        ("decode", login("<p w>hunter2</pw>")),
        ("decode", login("pw>hunter2</pw>")),
        ("decode", login("<pw>\nhunter2\n</pw><clID>A</clid>")),
        ("decode", "<html/>".to_owned()),
        ("decode", String::new()),
        ("encode", json(r#""hunter2""#)),
        ("encode", json(r#"{"pw":"hunter2"}"#)),
        ("encode", r#"{"frames":{}}"#.to_owned()),
        ("encode", String::new()),
    ] {
        let run = desk.feed(command, input);
        assert!(run.status == 1 && run.out.is_empty() && !run.err.contains("hunter"), "{run:?}");
    }
    desk.snapshot("bad_input");
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = Desk::new().run(&format!("completions {shell}"));
        assert!(
            run.status == 0 && run.out.contains("restore") && run.out.contains("add-ds"),
            "{shell}"
        );
    }
}
