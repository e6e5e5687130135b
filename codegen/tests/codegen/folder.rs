//! Schemas in a temporary folder.

use std::fs;
use std::path::PathBuf;

use epp_codegen::Generator;

pub(crate) const LOCK: &str = r#"<element name="create" type="t:lockType"/>
<complexType name="lockType"><sequence><element name="until" type="date"/></sequence></complexType>"#;

/// A schema for `urn:example:NAME`, with the prefix `t`, and `o` for `urn:example:other`.
pub(crate) fn schema(name: &str, body: &str) -> String {
    format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:o="urn:example:other"
        xmlns:t="urn:example:{name}" targetNamespace="urn:example:{name}">{body}</schema>"#
    )
}

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let file = self.path(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(&file, content).unwrap();
        file
    }

    /// A generator for `lock.xsd`, which has this body.
    pub(crate) fn generator(&self, body: &str) -> Generator {
        Generator::new().schema(self.write("lock.xsd", schema("lock", body)))
    }
}
