//! A platform's frames go to JSON and back.

use std::path::PathBuf;

use epp_tests::{RoundTrip, differences, reference_folder};
use epp_types::xml::Namespace;

use super::{Exceptions, Platform, files_if_any};

fn frames_of(platform: &Platform) -> Vec<PathBuf> {
    let root = reference_folder();
    let mut files =
        files_if_any(&root.join("platforms").join(&platform.name).join("frames"), "xml");
    for folder in &platform.more_frames {
        files.extend(epp_tests::files_under(&root.join(folder), "xml"));
    }
    files
}

/// What is wrong with these frames, and how many came back typed and whole.
fn faults(platform: &Platform, files: &[PathBuf]) -> (Vec<String>, usize) {
    let mut untyped = Exceptions::new(&platform.untyped);
    let mut not_whole = Exceptions::new(&platform.not_whole);
    let (mut faults, mut whole) = (Vec::new(), 0);
    for file in files {
        let name = file.file_name().unwrap().to_str().unwrap();
        let xml = std::fs::read_to_string(file).unwrap();
        let (mut losses, mut is_typed) = (Vec::new(), true);
        match RoundTrip::of(&xml) {
            Err(error) => losses.push(format!("doesn't decode: {error}")),
            Ok(trip) => {
                let silent = trip.silent_losses.iter();
                faults.extend(silent.map(|loss| format!("{name}: silently, {loss}")));
                losses.extend(differences(&xml, &trip.written).iter().map(ToString::to_string));
                for element in &trip.decoded.untyped {
                    let uri = element.namespace();
                    is_typed = false;
                    if Namespace::find(uri).is_some() {
                        let deviations = trip.decoded.deviations.iter().map(ToString::to_string);
                        let why: Vec<_> = deviations.collect();
                        losses.push(format!("{element} stays raw: {why:?}"));
                    } else if !untyped.excuse(|listed| listed == uri) {
                        faults.push(format!("{name}: {element} has no schema"));
                    }
                }
            }
        }
        if losses.is_empty() {
            whole += usize::from(is_typed);
        } else if !not_whole.excuse(|start| name.starts_with(start)) {
            faults.push(format!("{name}: {}", losses.join("; ")));
        }
    }
    faults.extend(untyped.needless().chain(not_whole.needless()));
    (faults, whole)
}

#[test]
#[ignore = "needs EPP_REFERENCE"]
fn each_platforms_frames_come_back_typed_and_whole() {
    let (mut report, mut total) = (Vec::new(), 0);
    for platform in Platform::all() {
        let files = frames_of(&platform);
        let (faults, whole) = faults(&platform, &files);
        println!("{}: {whole} of {} frames are typed and whole", platform.name, files.len());
        report.extend(faults.iter().map(|fault| format!("{}: {fault}", platform.name)));
        total += files.len();
    }
    assert!(report.is_empty(), "\n{}", report.join("\n"));
    assert!(total > 0, "the reference folder has no frames of any platform");
}
