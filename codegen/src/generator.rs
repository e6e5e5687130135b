//! Runs the stages in order, for a user's schemas.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use quote::quote;

use crate::error::{Error, Result, advice};
use crate::manifest::{Manifest, Section};
use crate::model::{self, Model, Schema, SchemaId};
use crate::names::ident;
use crate::threads::{self, on_large_stack};
use crate::{carried, emit, shape, source};

/// Turns schemas into one Rust file for `include!`, with a module for each namespace.
///
/// The code refers to `epp-types` for the core namespaces, and needs none of its features.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Generator {
    schemas: Vec<PathBuf>,
    includes: Vec<PathBuf>,
    manifest: Option<PathBuf>,
    types_crate: Option<String>,
}

impl Generator {
    /// A generator without schemas.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema file. What it imports is generated too, the core schemas aside.
    pub fn schema(mut self, file: impl Into<PathBuf>) -> Self {
        self.schemas.push(file.into());
        self
    }

    /// Adds several schema files.
    pub fn schemas(self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        files.into_iter().fold(self, Self::schema)
    }

    /// Adds a folder in and below which imports are looked for, by namespace.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Sets the manifest. Without one, names and commands follow conventions.
    pub fn manifest(mut self, file: impl Into<PathBuf>) -> Self {
        self.manifest = Some(file.into());
        self
    }

    /// Sets the path by which the code reaches `epp-types`, such as `::epp_client::types`.
    pub fn types_crate(mut self, path: impl Into<String>) -> Self {
        self.types_crate = Some(path.into());
        self
    }

    /// For a build script: writes `file_name` in `OUT_DIR`, and tells Cargo which files to watch.
    pub fn build(&self, file_name: impl AsRef<Path>) -> Result<()> {
        let not_in_build = || {
            Error::new(&file_name, "OUT_DIR is not set: call `build` from build.rs, or use `write`")
        };
        let out = Path::new(&env::var_os("OUT_DIR").ok_or_else(not_in_build)?).join(&file_name);
        let (code, read) = on_large_stack(|| self.run())?;
        // A new file in an include folder may answer an import, so the folders are watched too.
        let watched: BTreeSet<_> =
            read.iter().chain(&self.includes).chain(&self.manifest).collect();
        for path in watched {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        write_if_changed(&out, &code)
    }

    /// Writes the code to `file`, unless that holds it already.
    pub fn write(&self, file: impl AsRef<Path>) -> Result<()> {
        write_if_changed(file.as_ref(), &self.generate()?)
    }

    /// The code.
    pub fn generate(&self) -> Result<String> {
        on_large_stack(|| self.run()).map(|(code, _)| code)
    }

    /// What the schemas mean on the wire, for comparing two versions: for each namespace, one line
    /// for each global element and type. It is for this project's tests, and may change.
    #[doc(hidden)]
    pub fn outline(&self) -> Result<BTreeMap<String, Vec<String>>> {
        on_large_stack(|| Ok(outlines(&self.load(&BTreeSet::new())?.0, |schema| !schema.is_core)))
    }

    /// The model, and the files that it came from.
    fn load(&self, use_core_for: &BTreeSet<String>) -> Result<(Model, Vec<PathBuf>)> {
        let documents = source::load(&self.schemas, &self.includes, use_core_for)?;
        let model = model::resolve(&documents)?;
        let own = documents.into_iter().filter(|document| !document.is_core);
        Ok((model, own.map(|document| document.file).collect()))
    }

    fn read_manifest(&self) -> Result<Manifest> {
        let manifest =
            self.manifest.as_deref().map(Manifest::read).transpose()?.unwrap_or_default();
        match manifest.sections.iter().find(|(_, section)| section.feature.is_some()) {
            Some((uri, section)) => Err(section.error(
                uri,
                "`feature` is only for the schemas of `epp-types` itself: \
                 remove it, and put `#[cfg]` on your `include!`",
            )),
            None => Ok(manifest),
        }
    }

    /// The code, and the files that it came from.
    fn run(&self) -> Result<(String, Vec<PathBuf>)> {
        let first = self.schemas.first().ok_or_else(|| {
            Error::new("epp-codegen", "there is no schema: add one with `schema`")
        })?;
        let path = self.types_crate.as_deref().unwrap_or("::epp_types");
        // Tokens can't cross threads, so each module parses the path.
        let types_crate = || {
            syn::parse_str::<syn::Path>(path).map_err(|_| {
                Error::new(first, format!("`{path}` is not a Rust path: give `types_crate` one"))
            })
        };
        types_crate()?;

        let (mut model, files) = self.load(&BTreeSet::new())?;
        let copies = copies_of_core(&model)?;
        if !copies.is_empty() {
            model = self.load(&copies)?.0;
        }
        let plan = shape::plan(&model, &sections(&model, self.read_manifest()?)?)?;

        let module = |&id: &SchemaId| {
            let (name, types_crate) = (ident(&plan[id].name), types_crate()?);
            let is_name_free =
                || model.schema_ids().all(|other| other == id || plan[other].name != plan[id].name);
            let tokens = if !model[id].is_core {
                let emit::Emitted { doc, items, .. } =
                    emit::module(&model, &plan, id, &types_crate);
                let doc = emit::doc(&doc);
                quote! {
                    #doc
                    #[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
                    pub mod #name { #items }
                }
            } else if copies.contains(&model[id].uri) && is_name_free() {
                quote! { #[allow(unused_imports, unreachable_pub)] pub use #types_crate::#name; }
            } else {
                return Ok(None);
            };
            emit::format(tokens).map(Some).map_err(|error| unparsable(&model[id].file, &error))
        };
        let modules = threads::map(&Vec::from_iter(model.schema_ids()), module)?;
        let origin = format!(
            "{:?}",
            self.schemas.iter().filter_map(|file| file.file_name()).collect::<Vec<_>>()
        );
        let code = Vec::from_iter(modules.into_iter().flatten()).join("\n");
        Ok((emit::marked(&code, &origin.replace(['[', ']', '"'], "")), files))
    }
}

/// The core namespaces among the inputs, where they say the same as ours.
fn copies_of_core(model: &Model) -> Result<BTreeSet<String>> {
    let given = outlines(model, |schema| !schema.is_core && carried::schema(&schema.uri).is_some());
    let core = given.keys().cloned().collect();
    let ours = outlines(&model::resolve(&source::load(&[], &[], &core)?)?, |_| true);
    Ok(core.into_iter().filter(|uri| given.get(uri) == ours.get(uri)).collect())
}

fn outlines(model: &Model, is_wanted: fn(&Schema) -> bool) -> BTreeMap<String, Vec<String>> {
    let ids = model.schema_ids().filter(|&id| is_wanted(&model[id]));
    ids.map(|id| (model[id].uri.clone(), model.outline(id))).collect()
}

/// The manifest's section for each schema: from our own manifest for a core one.
pub(crate) fn sections(model: &Model, mut manifest: Manifest) -> Result<Vec<Section>> {
    let mut ours = carried::manifest()?;
    let sections = model.schemas.iter().map(|schema| {
        if schema.is_core { &mut ours } else { &mut manifest }
            .sections
            .remove(&schema.uri)
            .unwrap_or_default()
    });
    let sections = sections.collect();
    let Some((uri, section)) = manifest.sections.first_key_value() else { return Ok(sections) };
    let generated =
        model.schemas.iter().filter(|schema| !schema.is_core).map(|schema| schema.uri.as_str());
    let advice = advice(uri, generated, "use a schema's targetNamespace, or remove the section");
    Err(section.error(uri, format!("no schema that is generated has this namespace: {advice}")))
}

pub(crate) fn unparsable(schema: &Path, error: &syn::Error) -> Error {
    Error::new(
        schema,
        format!(
            "the code made for it isn't valid Rust ({error}): please report this with the schema"
        ),
    )
}

/// Leaves an unchanged file alone, so that nothing is rebuilt for it.
pub(crate) fn write_if_changed(file: &Path, content: &str) -> Result<()> {
    if fs::read(file).is_ok_and(|present| present == content.as_bytes()) {
        return Ok(());
    }
    let written =
        file.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(file, content));
    written.map_err(|error| Error::new(file, format!("can't be written: {error}")))
}
