//! What is asked of each example, and that none is left out.

use std::collections::BTreeSet;
use std::path::Path;

use epp_tests::{Example, RoundTrip, files_under, workspace_root};

use crate::examples::NAMES;

/// The examples whose deviations and `rfc_valid` label differ, each for a reason.
const DISAGREEMENTS: &[(&str, &str)] = &[
    ("afnic/058", "only the order of different siblings is wrong"),
    ("afnic/111", "only the order of different siblings is wrong"),
    ("afnic/124", "only the order of different siblings is wrong"),
    ("nask/001", "name servers as text are read as a dialect"),
    ("nask/002", "name servers as text are read as a dialect"),
];

fn test_name(example: &str) -> String {
    example.replace(['/', '\\', '-'], "_")
}

pub(crate) fn check(name: &str) {
    let example = Example::find(&name.replacen('_', "/", 1).replace('_', "-"));
    let trip = RoundTrip::of(&example.xml()).expect("the example decodes");
    assert_eq!(trip.decoded.untyped, []);
    assert_eq!(trip.silent_losses, []);

    let printed = serde_json::to_string_pretty(&trip.decoded).unwrap();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, printed);
    });

    let deviations = &trip.decoded.deviations;
    let excuse = DISAGREEMENTS.iter().find(|(start, _)| example.name.starts_with(start));
    let agrees = deviations.is_empty() == example.rfc_valid;
    assert_eq!(
        agrees,
        excuse.is_none(),
        "{example:?} has {deviations:?}, and is listed as {excuse:?}"
    );
}

fn stems(folder: &Path, extension: &str) -> BTreeSet<String> {
    let stem = |file: &Path| file.strip_prefix(folder).unwrap().with_extension("");
    files_under(folder, extension)
        .iter()
        .map(|file| test_name(stem(file).to_str().unwrap()))
        .collect()
}

#[test]
fn files_index_rows_tests_and_snapshots_match_one_to_one() {
    let tests: BTreeSet<_> = NAMES.iter().map(|&name| name.to_owned()).collect();
    assert_eq!([tests.len(), Example::all().len()], [316; 2]);
    for (what, names) in [
        ("file", stems(&Example::folder(), "xml")),
        ("row", Example::all().iter().map(|example| test_name(&example.name)).collect()),
        ("snapshot", stems(&workspace_root().join("tests/tests/manuals/snapshots"), "snap")),
    ] {
        assert_eq!(tests.difference(&names).next(), None, "a test has no {what}");
        assert_eq!(names.difference(&tests).next(), None, "a {what} has no test");
    }
}
