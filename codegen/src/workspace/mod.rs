//! What `cargo codegen` does: regenerates `epp-types` from `xsd/`, and the client's lists from its
//! profile files.

mod features;
mod profiles;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use quote::quote;

use crate::error::{Error, Result};
use crate::generator::{unparsable, write_if_changed};
use crate::manifest::Manifest;
use crate::model::{self, Model, SchemaId};
use crate::names::ident;
use crate::sections::sections;
use crate::shape::{self, Plan};
use crate::{emit, source, threads};

const MANIFEST: &str = "xsd/manifest.toml";
const GENERATED: &str = "epp-types/src/generated";

/// Brings the workspace at `root` up to date, or with `check_only` leaves it as it is. Returns the
/// files that were stale.
pub fn regenerate(root: &Path, check_only: bool) -> Result<Vec<PathBuf>> {
    let wanted = threads::on_large_stack(|| generate(root))?;
    let present = fs::read_dir(root.join(GENERATED))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut stale = Vec::new();
    for file in present.chain(wanted.keys().cloned()).collect::<BTreeSet<_>>() {
        let content = wanted.get(&file);
        if content.is_some() && source::read_text(&file).ok().as_ref() == content {
            continue;
        }
        match content {
            _ if check_only => {}
            Some(content) => write_if_changed(&file, content)?,
            None => fs::remove_file(&file)
                .map_err(|error| Error::new(&file, format!("can't be removed: {error}")))?,
        }
        stale.push(file);
    }
    Ok(stale)
}

fn generate(root: &Path) -> Result<BTreeMap<PathBuf, String>> {
    let manifest = read_manifests(&root.join("xsd"))?;
    let sources = source::Sources {
        inputs: source::schema_files(&root.join("xsd"), true),
        includes: Vec::new(),
    };
    let mut model = model::resolve(&sources.load(&BTreeSet::new())?.documents)?;
    check_sections(&model, &manifest)?;
    let sections = sections(&model, manifest)?;
    let plan = shape::plan(&mut model, &sections)?;
    check_layout(root, &model, &plan)?;

    let module = |&id: &SchemaId| {
        let emit::Emitted { doc, items, uses } =
            emit::module(&model, &plan, id, &syn::parse_quote!(crate));
        let (schema, doc) = (&model[id].file, emit::inner_doc(&doc));
        let origin =
            schema.strip_prefix(root).unwrap_or(schema).display().to_string().replace('\\', "/");
        let code =
            emit::format(quote! { #doc #items }).map_err(|error| unparsable(schema, &error))?;
        let file = root.join(GENERATED).join(format!("{}.rs", plan[id].name));
        Ok(((file, emit::marked(&code, &origin)), (id, uses)))
    };
    let (mut files, uses): (BTreeMap<_, _>, BTreeMap<_, _>) =
        threads::map(&Vec::from_iter(model.schema_ids()), module)?.into_iter().unzip();
    let index =
        emit::format(index(&plan)).map_err(|error| unparsable(Path::new(MANIFEST), &error))?;
    files.insert(root.join(GENERATED).join("mod.rs"), emit::marked(&index, MANIFEST));

    let needs = features::of_schemas(&model, &plan, &uses)?;
    let profiles = profiles::read(root, &model, &plan)?;
    files.extend(features::packages(root, &needs, &profiles)?);
    files.extend([profiles::index(root, &plan, &profiles)?]);
    Ok(files)
}

/// The core's manifest and that of each folder, as one.
fn read_manifests(xsd: &Path) -> Result<Manifest> {
    let mut whole = Manifest::read(&xsd.join(Manifest::FILE_NAME))?;
    let folders = fs::read_dir(xsd).into_iter().flatten().flatten().map(|entry| entry.path());
    for folder in folders.collect::<BTreeSet<_>>() {
        let file = folder.join(Manifest::FILE_NAME);
        if file.is_file() {
            let name = folder.file_name().unwrap_or_default().to_string_lossy();
            whole.merge(Manifest::read(&file)?.with_default_feature(&name))?;
        }
    }
    Ok(whole)
}

/// Each schema has a section, in the manifest beside it.
fn check_sections(model: &Model, manifest: &Manifest) -> Result<()> {
    for schema in &model.schemas {
        let beside = schema.file.with_file_name(Manifest::FILE_NAME);
        if manifest.sections.get(&schema.uri).is_none_or(|section| section.file != beside) {
            let message =
                format!("needs a section [namespace.\"{}\"] in {}", schema.uri, beside.display());
            return Err(Error::new(&schema.file, message));
        }
    }
    Ok(())
}

fn check_layout(root: &Path, model: &Model, plan: &Plan) -> Result<()> {
    let mut labels = BTreeSet::new();
    for (schema, module) in model.schemas.iter().zip(&plan.modules) {
        let is_core = schema.file.parent() == Some(&root.join("xsd"));
        let problem = match (is_core, &module.feature) {
            (true, Some(_)) => {
                "has a `feature`, so move it into a folder of xsd/: those at the top are the core"
            }
            _ if !labels.insert(&module.label) => {
                "has the same prefix as another schema: give it a `label` in its manifest"
            }
            _ => continue,
        };
        return Err(Error::new(
            &schema.file,
            format!("the namespace \"{}\" {problem}", schema.uri),
        ));
    }
    Ok(())
}

fn index(plan: &Plan) -> proc_macro2::TokenStream {
    let mut modules: Vec<_> = plan.modules.iter().collect();
    modules.sort_by_key(|module| (module.feature.is_some(), &module.name));
    let names: Vec<_> = modules.iter().map(|module| ident(&module.name)).collect();
    let gates: Vec<_> = modules
        .iter()
        .map(|module| module.feature.as_ref().map(|feature| quote! { #[cfg(feature = #feature)] }))
        .collect();
    quote! {
        // The schemas decide these names and shapes.
        #![allow(clippy::large_enum_variant, clippy::manual_map, clippy::new_ret_no_self, clippy::self_named_constructors, clippy::should_implement_trait, clippy::too_many_arguments, clippy::type_complexity)]
        #(#gates pub mod #names;)*
        pub(crate) static NAMESPACES: &[&crate::xml::Namespace] = &[#(#gates &#names::NAMESPACE),*];
    }
}
