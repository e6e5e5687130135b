//! The command's frames against what others wrote.

mod nask;

use epp_tests::{
    Xmllint, assert_same, assert_valid, files_under, reference_folder, workspace_root,
};

use crate::codec::round_trip;
use crate::support::Desk;

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn every_frame_of_the_demo_is_valid() {
    let run = Desk::new().run("demo -v");
    let headings = regex::Regex::new(r"(?m)^(>>> sent|<<< received) on connection \d+\n").unwrap();
    let frames: Vec<_> = headings.split(&run.err).skip(1).collect();
    let commands = run.out.split("after ").last().unwrap().trim_end_matches(" commands\n");
    // Each command and its reply, and a greeting for each of the two accounts.
    assert_eq!(frames.len(), 2 * commands.parse::<usize>().unwrap() + 2);
    let balance = workspace_root().join("xsd/switch/balance-1.0.xsd");
    assert_valid(&Xmllint::published().with_schema(balance), &frames);
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn the_rfcs_examples_come_back_typed_whole_and_valid() {
    let folders = [5730, 5731, 5732, 5733, 5910, 3915, 8590].map(|rfc| format!("frames/rfc{rfc}"));
    let files = folders.map(|folder| files_under(&reference_folder().join(folder), "xml")).concat();
    let frames: Vec<_> = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let invalid = Xmllint::published().errors(&frames);
    let mut written = Vec::new();
    for position in (0..files.len()).filter(|position| !invalid.contains_key(position)) {
        let name = files[position].display().to_string();
        let (json, xml) = round_trip(&name, &frames[position], "encode");
        assert_eq!([&json["untyped"], &json["deviations"]], [&serde_json::json!([]); 2], "{name}");
        assert_same(&frames[position], &xml);
        written.push(xml);
    }
    assert_eq!(written.len(), 86);
    assert_valid(&Xmllint::published(), &written);
}
