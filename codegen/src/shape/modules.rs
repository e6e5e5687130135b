//! Names each schema's module and prefix.

use super::Module;
use crate::error::Result;
use crate::manifest::Section;
use crate::model::{Model, Schema};
use crate::names::{Case, Scope, name_in_uri, snake};

/// A module imports its siblings, which must not hide what it uses itself.
const RESERVED: [&str; 15] = [
    "rt", "rules", "std", "bool", "str", "usize", "u8", "u16", "u32", "u64", "i8", "i16", "i32",
    "i64", "mod",
];

pub(super) fn modules(model: &Model, sections: &[Section]) -> Result<Vec<Module>> {
    // The core modules are in another crate, so a user's may have the same names.
    let mut scopes = [(); 2].map(|()| Scope::new(Case::Snake, &RESERVED));
    let mut modules = Vec::new();
    for (schema, section) in model.schemas.iter().zip(sections) {
        let given = section
            .module
            .as_deref()
            .map(|name| scopes[usize::from(schema.is_built_in())].claim_exactly(name));
        let name = given
            .transpose()
            .map_err(|message| section.error(&schema.uri, format!("`module`: {message}")))?;
        let prefix = prefix(schema, section)?;
        modules.push(Module {
            name: name.unwrap_or_default(),
            label: section.label.clone().unwrap_or_else(|| prefix.clone()),
            prefix,
            is_unprefixed: section.unprefixed,
            feature: section.feature.clone(),
            role: section.role,
            kind: None,
            aliases: section.aliases.clone(),
            spellings: section.text_lists.values().cloned().collect(),
            original: None,
            rules: Vec::new(),
        });
    }
    for (schema, module) in
        model.schemas.iter().zip(&mut modules).filter(|(_, module)| module.name.is_empty())
    {
        let (name, version) = stem(schema);
        let namesakes = model.schemas.iter().filter(|other| {
            other.is_built_in() == schema.is_built_in() && snake(stem(other).0) == snake(name)
        });
        let versioned = format!("{name} {version}");
        let candidates =
            if namesakes.count() > 1 { vec![versioned.as_str()] } else { vec![name, &versioned] };
        module.name = scopes[usize::from(schema.is_built_in())].claim(&candidates);
    }
    Ok(modules)
}

fn stem(schema: &Schema) -> (&str, &str) {
    let file_stem = schema.file.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    name_in_uri(if schema.uri.is_empty() { file_stem } else { &schema.uri })
}

fn is_usable_prefix(prefix: &str) -> bool {
    prefix.starts_with(|c: char| c.is_ascii_alphabetic())
        && prefix.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        && !matches!(prefix, "xml" | "xmlns" | "xsi")
}

fn prefix(schema: &Schema, section: &Section) -> Result<String> {
    if schema.uri.is_empty() {
        return Ok(String::new());
    }
    if let Some(given) = [&section.prefix, &section.label]
        .into_iter()
        .flatten()
        .find(|given| !is_usable_prefix(given))
    {
        return Err(section.error(&schema.uri, format!("{given:?} can't be an XML prefix: use letters, digits and `-`, starting with a letter")));
    }
    let declared = schema.prefix.as_deref().filter(|prefix| *prefix != "tns");
    let candidates = [section.prefix.as_deref(), declared, Some(stem(schema).0)];
    Ok(candidates
        .into_iter()
        .flatten()
        .find(|prefix| is_usable_prefix(prefix))
        .unwrap_or("ns")
        .to_owned())
}
