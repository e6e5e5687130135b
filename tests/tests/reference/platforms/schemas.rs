//! A platform's schemas allow what the published ones allow.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use epp_codegen::Generator;
use epp_tests::{files_under, reference_folder, workspace_root};
use epp_types::xml::Namespace;

use super::wire_model::{Outlines, Version, compare};
use super::{Exceptions, Platform, target_namespace};

/// Every published schema of a platform, with its URI.
fn published() -> Vec<(String, PathBuf)> {
    let folders = ["platforms", "xsd-vendor"].map(|part| reference_folder().join(part));
    let files = folders.iter().flat_map(|folder| files_under(folder, "xsd"));
    files.filter_map(|file| Some((target_namespace(&file)?, file))).collect()
}

/// The schema and its imports. Ours stand in for those of the core, which another test compares.
fn outlines_of(file: &Path, ours: &Outlines) -> Outlines {
    // Punktum's 4.0 and 4.1 import a namespace that doesn't exist, and use nothing of it.
    let missing = tempfile::tempdir().unwrap();
    for version in ["4.0", "4.1"] {
        let uri = format!("urn:ietf:params:xml:ns:dkhm-domain-{version}");
        let empty = format!(
            r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{uri}"/>"#
        );
        std::fs::write(missing.path().join(format!("{version}.xsd")), empty).unwrap();
    }
    let generator = Generator::new().schema(file).include(reference_folder().join("xsd/ietf"));
    let generator = generator.include(missing.path());
    let mut outlines = ours.clone();
    outlines.extend(generator.outline().unwrap_or_else(|error| panic!("{error}")));
    outlines
}

/// Whether `text` is `pattern` with any text for each `*`.
fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    text.strip_prefix(start).is_some_and(|text| {
        (0..=text.len()).any(|skipped| text.get(skipped..).is_some_and(|end| matches(rest, end)))
    })
}

#[test]
#[ignore = "needs EPP_REFERENCE"]
fn each_platforms_schemas_equal_the_published_ones() {
    let generator = Generator::new().schemas(files_under(&workspace_root().join("xsd"), "xsd"));
    let ours = generator.outline().unwrap_or_else(|error| panic!("{error}"));
    let (published, mut report) = (published(), Vec::new());
    for platform in Platform::all() {
        let mut intended = Exceptions::new(&platform.differences);
        let (mut faults, mut unpublished, mut compared) = (Vec::new(), BTreeSet::new(), 0);
        for uri in platform.namespaces() {
            let namespace = Namespace::find(&uri).expect("`cargo codegen` has run");
            let versions: Vec<_> =
                published.iter().filter(|(theirs, _)| namespace.has_uri(theirs)).collect();
            if versions.is_empty() {
                unpublished.insert(uri.clone());
            }
            for (their_uri, file) in versions {
                let version = if *their_uri == uri { Version::Same } else { Version::Older };
                let theirs = outlines_of(file, &ours);
                let end = their_uri.rsplit(['/', ':']).next().unwrap();
                for (path, how) in compare((&ours, &uri), (&theirs, their_uri), version) {
                    let place = format!("{end} {path}");
                    let fault = format!("{place}: {how}");
                    if !intended.excuse(|key| matches(key, &place) || matches(key, &fault)) {
                        faults.push(fault);
                    }
                }
                compared += 1;
            }
        }
        faults.extend(intended.needless());
        if unpublished != platform.unpublished {
            faults.push(format!("`unpublished` should be {unpublished:?}"));
        }
        println!("{}: {compared} published schemas compared", platform.name);
        report.extend(faults.iter().map(|fault| format!("{}: {fault}", platform.name)));
    }
    assert!(report.is_empty(), "\n{}", report.join("\n"));
}
