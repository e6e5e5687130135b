//! Gives each schema its section of a manifest.

use crate::embedded_schemas;
use crate::error::{Result, advice};
use crate::manifest::{Manifest, Section};
use crate::model::{self, Model};
use crate::source::Origin;

/// The manifest's section for each schema. Ours serves for a built-in one, and for an altered copy
/// that has none of its own.
pub(crate) fn sections(model: &Model, mut manifest: Manifest) -> Result<Vec<Section>> {
    let mut ours = embedded_schemas::Sections::default();
    let section = |schema: &model::Schema| match schema.origin {
        Origin::Own => Ok(manifest.sections.remove(&schema.uri).unwrap_or_default()),
        Origin::BuiltIn => ours.take(&schema.uri),
        Origin::Altered => {
            let built_in = ours.take(&schema.uri)?;
            let module = built_in.module.as_ref().map(|name| format!("altered_{name}"));
            Ok(match manifest.sections.remove(&schema.uri) {
                Some(own) => Section { module: own.module.clone().or(module), ..own },
                None => Section { module, ..built_in },
            })
        }
    };
    let sections = model.schemas.iter().map(section).collect::<Result<_>>()?;
    let Some((uri, section)) = manifest.sections.first_key_value() else { return Ok(sections) };
    let generated = model.schemas.iter().filter(|schema| !schema.is_built_in());
    let generated = generated.map(|schema| schema.uri.as_str());
    let advice = advice(uri, generated, "use a schema's targetNamespace, or remove the section");
    Err(section.error(uri, format!("no schema that is generated has this namespace: {advice}")))
}
