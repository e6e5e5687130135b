//! Finds the published schemas that frames need.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::{Xmllint, files_under, reference_folder};

struct Schema {
    file: PathBuf,
    imports: Vec<String>,
}

/// Each namespace's schemas in the reference folder, with those of the RFCs first.
fn index() -> &'static BTreeMap<String, Vec<Schema>> {
    static INDEX: OnceLock<BTreeMap<String, Vec<Schema>>> = OnceLock::new();
    INDEX.get_or_init(|| {
        let mut index = BTreeMap::<_, Vec<_>>::new();
        let folders = ["xsd", "platforms", "xsd-vendor"].map(|it| reference_folder().join(it));
        for file in folders.iter().flat_map(|folder| files_under(folder, "xsd")) {
            let Ok(text) = std::fs::read_to_string(&file) else { continue };
            let Ok(schema) = roxmltree::Document::parse(&text) else { continue };
            let root = schema.root_element();
            let imports = root.children().filter_map(|child| child.attribute("namespace"));
            let imports = imports.map(str::to_owned).collect();
            if let Some(uri) = root.attribute("targetNamespace") {
                index.entry(uri.to_owned()).or_default().push(Schema { file, imports });
            }
        }
        index
    })
}

/// Every published copy of a namespace's schema.
pub fn published_schemas(uri: &str) -> Vec<PathBuf> {
    index().get(uri).into_iter().flatten().map(|schema| schema.file.clone()).collect()
}

impl Xmllint {
    /// The published schemas of each namespace in `documents`. Where there are several copies, that
    /// at or below the earliest of the `preferred` paths is taken.
    ///
    /// Panics if a namespace has none.
    pub fn for_documents(documents: &[impl AsRef<[u8]>], preferred: &[impl AsRef<Path>]) -> Self {
        let (mut schemas, mut seen) = (Self::default(), BTreeSet::new());
        let preferred = Vec::from_iter(preferred.iter().map(AsRef::as_ref));
        for document in documents {
            let text = String::from_utf8_lossy(document.as_ref());
            let document = roxmltree::Document::parse(&text).expect("a well-formed document");
            for uri in document.descendants().filter_map(|node| node.tag_name().namespace()) {
                assert!(index().contains_key(uri), "{uri} has no published schema");
                schemas = schemas.with_imports(uri, &preferred, &mut seen);
            }
        }
        schemas
    }

    fn with_imports(self, uri: &str, preferred: &[&Path], seen: &mut BTreeSet<String>) -> Self {
        let Some(copies) = index().get(uri).filter(|_| seen.insert(uri.to_owned())) else {
            return self;
        };
        let below = |path: &&Path| copies.iter().find(|copy| copy.file.starts_with(path));
        let schema = preferred.iter().find_map(below).unwrap_or(&copies[0]);
        let with = |all: Self, import: &String| all.with_imports(import, preferred, seen);
        schema.imports.iter().fold(self, with).with_schema(&schema.file)
    }
}
