//! The core schemas and our manifest, which `build.rs` embeds.

use std::path::Path;

use crate::error::Result;
use crate::manifest::Manifest;

include!(concat!(env!("OUT_DIR"), "/core.rs"));

/// The file name and text of the core schema for a namespace.
pub(crate) fn schema(uri: &str) -> Option<(&'static str, &'static str)> {
    let declaration = format!("targetNamespace=\"{uri}\"");
    SCHEMAS.iter().copied().find(|(_, text)| text.contains(&declaration))
}

pub(crate) fn manifest() -> Result<Manifest> {
    Manifest::parse(Path::new("xsd/manifest.toml"), MANIFEST)
}
