//! Validation by libxml2, which shares no code with us.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::reference_folder;

/// A set of schemas to validate against.
#[derive(Debug, Clone, Default)]
pub struct Xmllint {
    /// Each schema's namespace and file, in the order of their imports.
    schemas: Vec<(String, PathBuf)>,
}

impl Xmllint {
    /// The published EPP schemas of the [`reference_folder`].
    pub fn published() -> Self {
        Self::default().with_schema(reference_folder().join("xsd/all.xsd"))
    }

    /// Adds a schema, which may import the namespaces of those before it without a location.
    #[must_use]
    pub fn with_schema(mut self, file: impl AsRef<Path>) -> Self {
        let file = std::path::absolute(file).expect("a schema's path");
        let text = std::fs::read_to_string(&file)
            .unwrap_or_else(|error| panic!("can't read {}: {error}", file.display()));
        let schema = roxmltree::Document::parse(&text).expect("a well-formed schema");
        let namespace = schema.root_element().attribute("targetNamespace").expect("a namespace");
        self.schemas.push((namespace.to_owned(), file));
        self
    }

    /// Validates all `documents` in one run. Gives the errors of each invalid one, by its position.
    ///
    /// Panics if `xmllint` is missing or can't compile the schemas.
    pub fn errors(&self, documents: &[impl AsRef<[u8]>]) -> BTreeMap<usize, String> {
        assert!(!documents.is_empty(), "there is no document to validate");
        let folder = tempfile::tempdir().expect("a temporary folder");
        let write = |name: &str, content: &[u8]| {
            std::fs::write(folder.path().join(name), content).expect("a writable temporary folder");
        };
        write("wrapper.xsd", self.wrapper().as_bytes());
        let names: Vec<_> =
            (0..documents.len()).map(|position| format!("{position}.xml")).collect();
        for (name, document) in names.iter().zip(documents) {
            write(name, document.as_ref());
        }
        let output = Command::new("xmllint")
            .args(["--noout", "--nonet", "--schema", "wrapper.xsd"])
            .args(&names)
            .current_dir(folder.path())
            .output()
            .expect("xmllint runs (Debian has it in libxml2-utils)");
        let report = String::from_utf8_lossy(&output.stderr);
        assert!(!report.contains("failed to compile"), "xmllint refuses the schemas:\n{report}");
        let mut errors = BTreeMap::new();
        for (position, name) in names.iter().enumerate() {
            let (valid, error) = (format!("{name} validates"), format!("{name}:"));
            if !report.lines().any(|line| line == valid) {
                let lines: Vec<_> =
                    report.lines().filter(|line| line.starts_with(&error)).collect();
                errors.insert(position, lines.join("\n"));
            }
        }
        errors
    }

    fn wrapper(&self) -> String {
        let mut imports = String::new();
        for (namespace, file) in &self.schemas {
            let location = file.display().to_string().replace(' ', "%20");
            let _ =
                write!(imports, r#"<import namespace="{namespace}" schemaLocation="{location}"/>"#);
        }
        // Without a namespace of its own, this would stand in for an imported schema that has none.
        let namespaces =
            r#"xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:wrapper""#;
        format!("<schema {namespaces}>{imports}</schema>")
    }
}

/// Panics with each of `documents` that is invalid, and its errors.
#[track_caller]
pub fn assert_valid(schemas: &Xmllint, documents: &[impl AsRef<[u8]>]) {
    let describe = |(position, errors): (usize, String)| {
        format!("{errors}\n{}", String::from_utf8_lossy(documents[position].as_ref()))
    };
    let invalid: Vec<_> = schemas.errors(documents).into_iter().map(describe).collect();
    assert!(invalid.is_empty(), "{} invalid:\n{}", invalid.len(), invalid.join("\n\n"));
}
