//! The client's list of built-in profiles, from the files in `epp-client/profiles`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use quote::quote;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::generator::unparsable;
use crate::model::Model;
use crate::names::ident;
use crate::shape::Plan;
use crate::{emit, source};

const FOLDER: &str = "epp-client/profiles";
const INDEX: &str = "epp-client/src/registry/generated.rs";

/// The one profile that is in every build.
const BASE: &str = "rfc";

pub(super) struct ProfileFile {
    keys: Keys,
    /// That of its registry: `nask` for `nask-1.0`.
    pub(super) feature: String,
    pub(super) needs: BTreeSet<String>,
}

/// What matters here. The client reads and checks the whole file.
#[derive(Deserialize)]
struct Keys {
    name: String,
    description: String,
    extends: Option<String>,
    module: Option<String>,
    #[serde(default)]
    features: Vec<String>,
    #[serde(default)]
    endpoint: BTreeMap<String, toml::Value>,
    #[serde(default)]
    objects: BTreeMap<String, toml::Value>,
}

pub(super) fn read(root: &Path, model: &Model, plan: &Plan) -> Result<Vec<ProfileFile>> {
    let entries = fs::read_dir(root.join(FOLDER)).into_iter().flatten().flatten();
    let files =
        entries.map(|entry| entry.path()).filter(|it| it.extension() == Some("toml".as_ref()));
    let files: BTreeMap<_, _> = files
        .map(|file| (file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), file))
        .filter(|(name, _)| name != BASE)
        .collect();
    // The names are sorted, so the shortest that fits comes first.
    let feature_of = |name: &str| {
        let is_start = |start: &&String| format!("{name}-").starts_with(&format!("{start}-"));
        files.keys().find(is_start).cloned()
    };
    let profile = |(name, file): (&String, &PathBuf)| {
        let text = source::read_text(file)?;
        let keys: Keys =
            toml::from_str(&text).map_err(|error| Error::new(file, error.to_string()))?;
        if keys.name != *name {
            return Err(Error::new(file, format!("must have name = \"{name}\"")));
        }
        let names_uri =
            |uri: &String| ['"', '\''].iter().any(|end| text.contains(&format!("{uri}{end}")));
        let schemas = model.schemas.iter().zip(&plan.modules);
        let named = schemas
            .filter(|(schema, module)| module.aliases.iter().chain([&schema.uri]).any(names_uri));
        let says = |table: &BTreeMap<String, toml::Value>, key: &str, value: &str| {
            table.get(key).and_then(toml::Value::as_str) == Some(value)
        };
        let mut needs = BTreeSet::from_iter(keys.features.iter().cloned());
        needs.insert("profile-files".to_owned());
        needs.extend(named.filter_map(|(_, module)| module.feature.clone()));
        needs.extend(keys.extends.as_deref().and_then(feature_of));
        needs.extend(says(&keys.endpoint, "protocol", "https").then(|| "https".to_owned()));
        needs.extend(says(&keys.objects, "names", "u-labels").then(|| "idna".to_owned()));
        Ok(ProfileFile { keys, feature: feature_of(name).unwrap_or_default(), needs })
    };
    files.iter().map(profile).collect()
}

/// A function for each profile, and the tables that the client looks names up in.
pub(super) fn index(
    root: &Path,
    plan: &Plan,
    profiles: &[ProfileFile],
) -> Result<(PathBuf, String)> {
    let row = |name: &str, load| {
        let file = format!("../../profiles/{name}.toml");
        quote! { BuiltIn { name: #name, file: include_str!(#file), load: #load } }
    };
    let (mut functions, mut modules) = (Vec::new(), BTreeMap::new());
    let mut rows = vec![row(BASE, quote! { super::rfc })];
    for ProfileFile { keys, feature, .. } in profiles {
        let gate = quote! { #[cfg(feature = #feature)] };
        let function = ident(&keys.name.replace(['-', '.'], "_"));
        let file = format!("../../profiles/{}.toml", keys.name);
        let doc = emit::doc(&format!("{}.", keys.description));
        functions.push(quote! {
            #doc #gate pub fn #function() -> crate::Profile { super::load(include_str!(#file)) }
        });
        let row = row(&keys.name, quote! { #function });
        rows.push(quote! { #gate #row });
        if let Some(name) = &keys.module {
            let module = ident(name);
            modules.insert(name, quote! { #gate (#name, super::#module::extend) });
        }
    }
    let modules = modules.values();
    let simple_types = plan.modules.iter().flat_map(|module| {
        let gate = module.feature.as_ref().map(|feature| quote! { #[cfg(feature = #feature)] });
        module.rules.iter().map(move |(_, rule)| {
            let (module, rule) = (ident(&module.name), ident(rule));
            quote! { #gate &epp_types::#module::rules::#rule }
        })
    });
    let code = emit::format(quote! {
        use super::BuiltIn;
        #(#functions)*
        pub(super) static PROFILES: &[BuiltIn] = &[#(#rows),*];
        #[cfg(feature = "profile-files")]
        type Extend = fn(crate::Profile) -> crate::Profile;
        #[cfg(feature = "profile-files")]
        pub(crate) static MODULES: &[(&str, Extend)] = &[#(#modules),*];
        #[cfg(feature = "profile-files")]
        pub(crate) static SIMPLE_TYPES: &[&epp_types::xml::SimpleType] = &[#(#simple_types),*];
    });
    let code = code.map_err(|error| unparsable(Path::new(FOLDER), &error))?;
    Ok((root.join(INDEX), emit::marked(&code, FOLDER)))
}
