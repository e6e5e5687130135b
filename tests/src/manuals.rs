//! The examples of the registries' manuals.

use std::path::PathBuf;

use crate::workspace_root;

/// A row of `tests/manuals/index.tsv`.
#[derive(Debug, Clone)]
pub struct Example {
    /// The file without `.xml`, such as `switch/008-greeting`.
    pub name: String,
    /// `command`, `response`, `greeting`, `hello`, `protocol-extension`, `iris-request` or `iris-response`.
    pub kind: String,
    /// Whether it is labelled as following the RFCs' schemas.
    pub rfc_valid: bool,
}

impl Example {
    /// The folder of the examples and their index.
    pub fn folder() -> PathBuf {
        workspace_root().join("tests/manuals")
    }

    /// Every example, in the order of the index.
    pub fn all() -> Vec<Self> {
        read("index.tsv").lines().skip(1).map(Self::from_row).collect()
    }

    /// The one example whose name starts so, such as `switch/008`.
    #[track_caller]
    pub fn find(start: &str) -> Self {
        let mut found = Self::all();
        found.retain(|example| example.name.starts_with(start));
        assert_eq!(found.len(), 1, "examples whose name starts with {start}");
        found.remove(0)
    }

    /// The frame.
    pub fn xml(&self) -> String {
        read(&format!("{}.xml", self.name))
    }

    fn from_row(row: &str) -> Self {
        let [file, kind, _, _, valid @ ("yes" | "no"), _, _] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("a row of index.tsv needs seven columns, with yes or no in the fifth: {row}");
        };
        let name = file.trim_end_matches(".xml").to_owned();
        Self { name, kind: kind.to_owned(), rfc_valid: valid == "yes" }
    }
}

fn read(file: &str) -> String {
    std::fs::read_to_string(Example::folder().join(file))
        .unwrap_or_else(|error| panic!("can't read the example {file}: {error}"))
}
