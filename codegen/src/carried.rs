//! The core schemas and our manifest, which `build.rs` embeds.

use std::path::Path;

use crate::error::Result;
use crate::manifest::Manifest;

include!(concat!(env!("OUT_DIR"), "/core.rs"));

/// Each core schema's file name and text.
pub(crate) fn schemas() -> &'static [(&'static str, &'static str)] {
    SCHEMAS
}

pub(crate) fn manifest() -> Result<Manifest> {
    Manifest::parse(Path::new("xsd/manifest.toml"), MANIFEST)
}
