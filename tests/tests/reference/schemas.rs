//! Our schemas mean what the published ones mean, and the generated code is theirs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use epp_codegen::Generator;
use epp_tests::{files_under, reference_folder, workspace_root};

/// The items that differ on purpose: the end of the namespace, the item, and why.
const INTENDED: &[(&str, &str, &str)] = &[
    ("frnic-1.4", "resDataType", "has the branch `creData`, which AFNIC's manual shows"),
    ("frnic-1.4", "resCreDataType", "is new, for `creData`"),
    ("frnic-1.4", "nhStatusType", "is new, for `creData`"),
    ("frnic-1.4", "contactReachableType", "may lack `media`, as in the manual's responses"),
    ("frnic-1.4", "contactCreateType", "lacks the lone `firstName`, which the sequence allows too"),
    (
        "frnic-1.4",
        "contactInfoType",
        "has one sequence for two branches, so `individualInfos` is optional",
    ),
    (
        "frnic-1.4",
        "contactCreateInfoIIDType",
        "has an optional sequence for a choice of it or nothing",
    ),
    ("frnic-1.4", "resQuaCntDataType", "has an optional choice for a choice of optional elements"),
];

/// The ends of the namespaces that have no published schema.
const RECONSTRUCTED: [&str; 10] = [
    "balance-1.0",
    "clcontact-1.0",
    "cldomain-1.0",
    "clpoll-1.0",
    "extcon-1.0",
    "extdom-1.0",
    "extepp-2.1",
    "extfut-1.0",
    "extreport-1.0",
    "future-1.0",
];

fn outline(files: Vec<PathBuf>) -> BTreeMap<String, Vec<String>> {
    Generator::new().schemas(files).outline().unwrap_or_else(|error| panic!("{error}"))
}

fn published_files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = ["ietf", "afnic", "nz"]
        .iter()
        .flat_map(|part| files_under(&folder.join(part), "xsd"))
        .collect();
    // It uses eppcom without importing it, and we have no schema to compare with it.
    files.retain(|file| !file.ends_with("b-dn.xsd"));
    files
}

#[test]
#[ignore = "needs EPP_REFERENCE"]
fn our_schemas_equal_the_published_ones() {
    let mut ours = outline(files_under(&workspace_root().join("xsd"), "xsd"));
    let compared_elsewhere = crate::platforms::namespaces();
    ours.retain(|uri, _| !compared_elsewhere.contains(uri));
    let published = outline(published_files(&reference_folder().join("xsd")));
    assert!(ours.contains_key(epp_types::epp::NAMESPACE.uri()), "the core is compared too");

    let (mut differing, mut unpublished, mut report) =
        (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for (uri, our_lines) in &ours {
        let end = uri.rsplit(['/', ':']).next().unwrap();
        let Some(their_lines) = published.get(uri) else {
            unpublished.insert(end);
            continue;
        };
        for (side, lines, others) in
            [("ours", our_lines, their_lines), ("published", their_lines, our_lines)]
        {
            for line in lines.iter().filter(|line| !others.contains(line)) {
                differing.insert((end, line.split([' ', ':']).nth(1).unwrap()));
                report.push(format!("{end}, {side}: {line}"));
            }
        }
    }
    let intended: BTreeSet<_> = INTENDED.iter().map(|&(end, item, _)| (end, item)).collect();
    assert_eq!(differing, intended, "\n{}", report.join("\n"));
    assert_eq!(unpublished, RECONSTRUCTED.into());
    println!("{} namespaces compared", ours.len() - unpublished.len());
}

#[test]
fn the_generated_code_is_current() {
    let stale = epp_codegen::workspace::regenerate(workspace_root(), true);
    let stale = stale.unwrap_or_else(|error| panic!("{error}"));
    assert!(stale.is_empty(), "run `cargo codegen`, since these are stale: {stale:#?}");
}
