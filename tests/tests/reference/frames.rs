//! Frames from the RFCs and from other projects go to JSON and back.

use std::collections::BTreeSet;

use epp_tests::{RoundTrip, Xmllint, assert_same, assert_valid, files_under, reference_folder};

/// NASK and AFNIC frames that come back with one difference, and why.
const NOT_WHOLE: [(&str, &str); 2] = [
    ("frames/nask-1.0-recorded/021", "`curExpDate` is a date and time, of which the day is kept"),
    ("frames/nask-2.0-recorded/062", "`curExpDate` is a date and time, of which the day is kept"),
];

struct Sample {
    /// The path from the reference folder.
    name: String,
    xml: String,
}

fn samples(folder: &str) -> Vec<Sample> {
    let root = reference_folder();
    let sample = |file: std::path::PathBuf| Sample {
        name: file.strip_prefix(&root).unwrap().to_str().unwrap().to_owned(),
        xml: std::fs::read_to_string(&file).unwrap(),
    };
    files_under(&root.join(folder), "xml").into_iter().map(sample).collect()
}

/// Checks the examples of these RFCs that xmllint finds valid, and counts them.
fn valid_examples_come_back(rfcs: &[u32]) -> usize {
    let schemas = Xmllint::published();
    let all: Vec<_> = rfcs.iter().flat_map(|rfc| samples(&format!("frames/rfc{rfc}"))).collect();
    let invalid = schemas.errors(&all.iter().map(|sample| &sample.xml).collect::<Vec<_>>());
    let mut written = Vec::new();
    for (position, Sample { name, xml }) in all.iter().enumerate() {
        if !invalid.contains_key(&position) {
            let trip = RoundTrip::of(xml).unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(trip.decoded.untyped, [], "{name}");
            assert_eq!(trip.decoded.deviations, [], "{name}");
            assert_eq!(trip.decoded.value.encode().as_ref(), Ok(&trip.written), "{name}");
            assert_same(xml, &trip.written);
            written.push(trip.written);
        }
    }
    assert_valid(&schemas, &written);
    written.len()
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn the_core_rfcs_examples_come_back_typed_whole_and_valid() {
    assert_eq!(valid_examples_come_back(&[5730, 5731, 5732, 5733, 5910, 3915, 8590]), 86);
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn the_extension_rfcs_examples_come_back_typed_whole_and_valid() {
    assert_eq!(valid_examples_come_back(&[8748, 8334, 8807, 8495, 9167, 8543, 8544, 9803]), 82);
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn the_examples_of_key_relay_and_additional_mail_come_back_typed_whole_and_valid() {
    assert_eq!(valid_examples_come_back(&[8063, 9873]), 11);
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn xmllint_tells_valid_from_invalid() {
    let epp = |content| format!(r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">{content}</epp>"#);
    let errors = Xmllint::published().errors(&["<hello/>", "<goodbye/>", "<hello>"].map(epp));
    assert_eq!(errors.keys().collect::<BTreeSet<_>>(), [&1, &2].into());
    assert!(errors[&1].contains("goodbye"), "{errors:?}");
}

#[test]
#[ignore = "needs EPP_REFERENCE"]
fn no_frame_loses_anything_silently() {
    let mut all = samples("frames");
    all.extend(samples("xsd-vendor"));
    let total = all.len();
    all.retain(|Sample { name, xml }| {
        let document =
            roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{name}: {error}"));
        document.root_element().has_tag_name((epp_types::epp::NAMESPACE.uri(), "epp"))
    });
    assert!(all.len() > 900, "only {} frames", all.len());
    let mut losses = Vec::new();
    for Sample { name, xml } in &all {
        let trip = RoundTrip::of(xml).unwrap_or_else(|error| panic!("{name}: {error}"));
        losses.extend(trip.silent_losses.iter().map(|loss| format!("{name}: {loss}")));
    }
    println!("{} of {total} frames have an EPP 1.0 root", all.len());
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}

#[test]
#[ignore = "needs EPP_REFERENCE"]
fn nask_and_afnic_frames_come_back_typed_and_whole() {
    let mut all = samples("frames");
    all.retain(|sample| {
        ["frames/nask-", "frames/afnic-"].iter().any(|start| sample.name.starts_with(start))
    });
    assert_eq!(all.len(), 268);
    for Sample { name, xml } in &all {
        let trip = RoundTrip::of(xml).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(trip.silent_losses, [], "{name}");
        assert_eq!(trip.decoded.untyped, [], "{name}");
        let changes = epp_tests::differences(xml, &trip.written);
        let excuse = NOT_WHOLE.iter().find(|(start, _)| name.starts_with(start));
        assert_eq!(changes.len(), usize::from(excuse.is_some()), "{name}: {changes:?}, {excuse:?}");
    }
}
