//! Each platform's schemas and frames. `tests/platforms/README.md` says how one is added.

mod frames;
mod life;
mod schemas;
mod wire_model;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use epp_tests::{files_under, workspace_root};
use serde::Deserialize;

/// A file of `tests/platforms`.
#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Platform {
    #[serde(skip)]
    name: String,
    more_frames: Vec<String>,
    zone: Option<String>,
    commands: Vec<String>,
    unpublished: BTreeSet<String>,
    differences: BTreeMap<String, String>,
    untyped: BTreeMap<String, String>,
    not_whole: BTreeMap<String, String>,
}

impl Platform {
    fn all() -> Vec<Self> {
        let read = |file: PathBuf| {
            let platform: Self = toml::from_str(&std::fs::read_to_string(&file).unwrap())
                .unwrap_or_else(|error| panic!("{}: {error}", file.display()));
            Self { name: file.file_stem().unwrap().to_str().unwrap().to_owned(), ..platform }
        };
        let files = files_under(&workspace_root().join("tests/platforms"), "toml");
        assert!(!files.is_empty(), "tests/platforms names no platform");
        files.into_iter().map(read).collect()
    }

    /// The URIs of the schemas in its folder of `xsd`.
    fn namespaces(&self) -> BTreeSet<String> {
        let files = files_if_any(&workspace_root().join("xsd").join(&self.name), "xsd");
        files.iter().filter_map(|file| target_namespace(file)).collect()
    }
}

/// The URIs of all schemas that are compared here.
pub(super) fn namespaces() -> BTreeSet<String> {
    Platform::all().iter().flat_map(Platform::namespaces).collect()
}

fn files_if_any(folder: &Path, extension: &str) -> Vec<PathBuf> {
    if folder.is_dir() { files_under(folder, extension) } else { Vec::new() }
}

fn target_namespace(file: &Path) -> Option<String> {
    let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
    let (_, rest) = text.split_once("targetNamespace")?;
    Some(rest.split(['"', '\'']).nth(1)?.to_owned())
}

/// A platform's exceptions of one kind, and which of them were needed.
struct Exceptions<'a> {
    listed: &'a BTreeMap<String, String>,
    used: BTreeSet<&'a str>,
}

impl<'a> Exceptions<'a> {
    fn new(listed: &'a BTreeMap<String, String>) -> Self {
        Self { listed, used: BTreeSet::new() }
    }

    fn excuse(&mut self, applies: impl Fn(&str) -> bool) -> bool {
        let found = self.listed.keys().find(|key| applies(key));
        self.used.extend(found.map(String::as_str));
        found.is_some()
    }

    fn needless(&self) -> impl Iterator<Item = String> {
        let unused = self.listed.keys().filter(|key| !self.used.contains(key.as_str()));
        unused.map(|key| format!("the exception `{key}` is needless"))
    }
}
