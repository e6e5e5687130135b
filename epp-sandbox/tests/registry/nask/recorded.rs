//! NASK's recorded traffic of 2013, replayed against the sandbox's version 2.0.
//!
//! The recording keeps one frame of each shape and not their order. So each step here names a
//! recorded command, the values that make it fit the sandbox's state, and the recorded reply.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, fs};

use epp_sandbox::{Flavour, Message, PASSWORD, Sandbox, Variant};
use epp_types::Reply;
use epp_types::xml::Decoder;

use crate::support::*;

const X: usize = 0;
const Y: usize = 1;
/// A session that hasn't logged in.
const NEW: usize = 2;

/// Who sends which command, with which replacements, and which reply NASK gave.
type Step = (usize, u8, &'static [(&'static str, &'static str)], u8);

const DOMAIN: &str = "example1332313219.pl";
const CODE: &str = ">xxxxxxxx<";
const FUTURE: &str = "exampleasdzxc5132134365.pl";

#[rustfmt::skip]
const STEPS: &[Step] = &[
    (NEW, 1, &[], 2), (NEW, 12, &[], 81), (NEW, 3, &[], 4),
    (NEW, 7, &[("xxxxxxxxxxxx", PASSWORD)], 8), (NEW, 1, &[], 35),
    (X, 12, &[("<check>", "<check><check/>")], 9),

    (X, 10, &[], 11), (X, 70, &[], 71), (X, 12, &[], 13), (X, 14, &[], 15), (X, 12, &[], 16),
    (X, 12, &[("</contact:check>", "<contact:id>free</contact:id></contact:check>")], 17),
    (X, 14, &[("NASK_EPP_PREFIX1214545116", "second")], 68),
    (X, 18, &[], 19), (X, 18, &[], 76), (X, 72, &[], 19), (X, 73, &[], 19), (X, 74, &[], 19),
    (X, 75, &[], 19), (X, 75, &[], 76), (X, 77, &[("Alex", "Other")], 19), (X, 78, &[], 79),

    (X, 20, &[], 21), (X, 20, &[], 22), (X, 26, &[], 37), (X, 28, &[], 118),
    (X, 34, &[("234.", "233.")], 117),
    (X, 23, &[], 25), (X, 26, &[], 27), (X, 28, &[], 19),
    (X, 30, &[], 31), (X, 30, &[("230.", "233.")], 32),
    (X, 20, &[("233.", "234.")], 29), (X, 26, &[("233.", "234.")], 33),
    (Y, 34, &[], 36), (X, 34, &[], 19),

    (X, 39, &[], 40), (X, 23, &[(DOMAIN, "wp.pl")], 24),
    (X, 23, &[(DOMAIN, "wp.pl"), (CODE, ">code-1<")], 25),
    (X, 39, &[("napewnonieistnieje123123123123111", "wp")], 41),
    (X, 39, &[("<domain:name>", "<domain:name>wp.pl</domain:name><domain:name>")], 42),
    (Y, 23, &[], 44),
    (X, 23, &[(DOMAIN, "example.com"), (CODE, ">code-2<")], 82),
    (X, 23, &[(DOMAIN, "example.czest.pl"), (CODE, ">code-2<")], 25),
    (X, 45, &[], 25), (X, 45, &[], 46), (Y, 45, &[], 47),
    (X, 38, &[], 80), (X, 38, &[("exampledomain1344137767.pl", DOMAIN)], 83),
    (X, 38, &[("exampledomain1344137767", "wp")], 19),
    (X, 23, &[(DOMAIN, "wp.pl"), (CODE, ">code-1<")], 43),
    (X, 48, &[("exampledomain1222137768.pl", DOMAIN)], 85),
    (Y, 86, &[("prostydns.pl", DOMAIN)], 87),
    (X, 49, &[("exampleexample1432134766.pl", DOMAIN), ("<domain:add>", "<!--"),
        ("</domain:add>", "-->"), ("<domain:ns>ns2.prostydns.pl</domain:ns>", "")], 97),
    (X, 49, &[("exampleexample1432134766.pl", DOMAIN)], 19),
    (X, 49, &[("exampleexample1432134766.pl", DOMAIN)], 50),
    (X, 84, &[], 25), (X, 84, &[("<extdom:taste/>", "")], 25),
    (X, 86, &[("prostydns", "example1360074258")], 88),
    (X, 89, &[], 91), (X, 89, &[("2015-02-05", "2014-07-04")], 19),
    (X, 89, &[("2015-02-05", "2015-07-04")], 90),
    (X, 92, &[], 19), (X, 92, &[], 93), (X, 94, &[], 19), (X, 95, &[], 19), (X, 96, &[], 19),
    (X, 98, &[], 19), (X, 99, &[], 100),

    (X, 53, &[], 113), (X, 51, &[(FUTURE, DOMAIN)], 52), (X, 53, &[(FUTURE, DOMAIN)], 54),
    (X, 51, &[(FUTURE, DOMAIN)], 55), (X, 53, &[(FUTURE, DOMAIN)], 110),
    (X, 51, &[(FUTURE, "example1332313219.pl</future:name><future:name>example.czest.pl")], 112),
    (X, 53, &[(FUTURE, "example.czest.pl")], 111),
    (X, 59, &[], 115), (Y, 59, &[("example5144244321.pl", DOMAIN)], 60),
    (X, 114, &[("example1360076768.pl", DOMAIN)], 61),
    // NASK took a time of day here, which its schema and the sandbox don't.
    (X, 62, &[("example9149444165.pl", DOMAIN), ("T09:18:37.0Z", "")], 63),
    (Y, 57, &[("example5144244321.pl", DOMAIN)], 58),
    (Y, 65, &[("example2123434161.pl", DOMAIN)], 66),
    (Y, 67, &[("example2123434161.pl", DOMAIN)], 19),
    (X, 69, &[("example2144634361.pl", DOMAIN)], 19),
    (X, 116, &[("example1372929707.pl", DOMAIN)], 19),
    (X, 59, &[("example5144244321.pl", DOMAIN)], 64),
    (X, 56, &[("exampleasdzxc1239144414365.pl", DOMAIN)], 19),

    (X, 101, &[], 102), (X, 103, &[], 102), (Y, 104, &[], 105), (X, 104, &[], 106),
    (X, 107, &[("ns1174.example.pl", "host1332313233.example1332313219.pl")], 108),
    (X, 109, &[], 108), (X, 122, &[], 123), (X, 119, &[], 120), (X, 121, &[], 19),
];

/// Puts values in place of the recording's placeholders. Every contact becomes the same one.
fn with_values(xml: &str) -> String {
    let mut parts = xml.split("NASK_EPP_PREFIX");
    let start = parts.next().unwrap().to_owned();
    parts
        .fold(start, |xml, rest| xml + "holder" + rest.trim_start_matches(char::is_numeric))
        .replace("CONTACT1_ZIP_CODE", "90-001")
        .replace("CONTACT1_COUNTRY", "PL")
        .replace("CONTACT5_PHONE", "+48.123456789")
        .replace("CONTACT1_EMAIL", "holder@example.org")
}

/// What follows each `marker`, up to the end of the text or attribute.
fn after<'a>(xml: &'a str, marker: &str) -> impl Iterator<Item = &'a str> {
    xml.split(marker).skip(1).filter_map(|rest| rest.split(['<', '"']).next())
}

/// What a client acts on: the codes, the kinds of data and rows, availability and a host's status.
fn facts(reply: &Reply) -> BTreeSet<String> {
    let xml = frame_of(reply).replace(r#" lang="en""#, "");
    let mut facts = BTreeSet::from([format!("result {}", reply.code())]);
    facts.extend(reply.elements().map(|element| element.local_name().to_owned()));
    facts.extend(after(&xml, r#"<reasonCode xmlns="">"#).map(|code| format!("reason {code}")));
    facts.extend(after(&xml, ":reason>").filter(|it| it.len() == 4).map(|it| format!("why {it}")));
    facts.extend(after(&xml, r#"host:status s=""#).map(str::to_owned));
    facts.extend(
        after(&xml, "trStatus>").map(str::trim).filter(|it| !it.is_empty()).map(Into::into),
    );
    let available = after(&xml, r#"avail=""#).map(|it| ["1", "true"].contains(&it));
    facts.extend(available.enumerate().map(|(nth, is)| format!("name {nth} available: {is}")));
    let rows = ["domData>", "conData>", "hosData>", "paymentFundsData>"];
    facts.extend(rows.into_iter().filter(|row| xml.contains(row)).map(str::to_owned));
    facts
}

#[tokio::test]
#[ignore = "needs EPP_REFERENCE"]
async fn the_sandbox_answers_as_nask_did() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = root.join(env::var_os("EPP_REFERENCE").expect("set EPP_REFERENCE"));
    let files = fs::read_dir(folder.join("frames/nask-2.0-recorded")).unwrap().map(Result::unwrap);
    let frames: BTreeMap<u8, String> = files
        .map(|file| {
            let number = file.file_name().to_str().unwrap()[..3].parse().unwrap();
            (number, fs::read_to_string(file.path()).unwrap())
        })
        .collect();

    let builder = Sandbox::builder().flavour(Flavour::Nask).variant(Variant::Nask2_0);
    let (sandbox, x, y) = start(builder.start_time("2013-07-04T09:00:00Z".parse().unwrap())).await;
    let message = Message::from_frame(frames[&120].clone()).unwrap().with_id("342052");
    sandbox.queue("ClientX", message).unwrap();
    let mut peers = [x, y, Peer::connect(&sandbox).await];
    let recorded = Decoder::new().decode::<epp_types::epp::Epp>(frames[&6].as_bytes()).unwrap();
    assert_eq!(peers[NEW].greeting.svc_menu, recorded.value.as_greeting().unwrap().svc_menu);

    let (mut played, mut differences) = (BTreeSet::from([5, 6]), Vec::new());
    for &(peer, command, replacements, reply) in STEPS {
        let xml = replacements.iter().fold(frames[&command].clone(), |xml, (old, new)| {
            assert!(xml.contains(old), "frame {command} has no {old}");
            xml.replace(old, new)
        });
        let ours = peers[peer].send_raw(&with_values(&xml)).await;
        let theirs = facts(&Reply::decode(&Decoder::new(), frames[&reply].clone()).unwrap());
        if !theirs.is_subset(&facts(&ours)) {
            differences.push(format!("{command} to {reply}: {theirs:?}, but {}", frame_of(&ours)));
        }
        played.extend([command, reply]);
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert_eq!(played, frames.into_keys().collect());
}
