//! Where test data lies.

use std::path::{Path, PathBuf};

/// The folder of the workspace's `Cargo.toml`.
pub fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate lies in the workspace")
}

/// The folder of published schemas and other projects' frames, which `EPP_REFERENCE` names.
///
/// A relative name starts at the workspace's root. Panics if there is no such folder.
pub fn reference_folder() -> PathBuf {
    let name = std::env::var_os("EPP_REFERENCE")
        .expect("set EPP_REFERENCE to the folder of published schemas and frames");
    let folder = workspace_root().join(name);
    let is_there = folder.join("xsd/all.xsd").is_file();
    assert!(is_there, "EPP_REFERENCE names {}, which holds no xsd/all.xsd", folder.display());
    folder
}

/// The files at any depth of `folder` whose names end in `.extension`, sorted.
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap_or_else(|error| panic!("can't list {}: {error}", folder.display()));
    let mut files = Vec::new();
    for path in entries.map(|entry| entry.expect("a readable folder").path()) {
        if path.is_dir() {
            files.extend(files_under(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    files
}
