//! The Cargo features that follow from the schemas and the profile files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::profiles::ProfileFile;
use crate::error::{Error, Result};
use crate::model::{Model, SchemaId};
use crate::shape::Plan;
use crate::source;

/// The features after this line are generated, up to the next table.
const MARK: &str = "# The rest is written by `cargo codegen`.\n";

/// Each feature, with those that it turns on.
pub(super) type Features = BTreeMap<String, BTreeSet<String>>;

/// The features of `epp-types`: each turns on those of the modules that its own refer to.
pub(super) fn of_schemas(
    model: &Model,
    plan: &Plan,
    uses: &BTreeMap<SchemaId, BTreeSet<SchemaId>>,
) -> Result<Features> {
    let mut features = Features::new();
    for (&id, used) in uses {
        let own = plan[id].feature.as_ref();
        let needed = used.iter().filter_map(|&other| plan[other].feature.as_ref());
        let mut needed = needed.filter(|&feature| Some(feature) != own).cloned();
        match (own, needed.clone().next()) {
            (Some(own), _) => features.entry(own.clone()).or_default().extend(&mut needed),
            (None, None) => {}
            (None, Some(feature)) => {
                let problem =
                    format!("is core, but needs the feature `{feature}`: give it a `feature` too");
                return Err(Error::new(&model[id].file, problem));
            }
        }
    }
    Ok(features)
}

/// The `Cargo.toml` of the types and that of the client, which forwards each of the types' features.
pub(super) fn packages(
    root: &Path,
    schemas: &Features,
    profiles: &[ProfileFile],
) -> Result<[(PathBuf, String); 2]> {
    let mut client = schemas.clone();
    for (feature, needed) in &mut client {
        needed.insert(format!("epp-types/{feature}"));
    }
    for profile in profiles {
        let needed = profile.needs.iter().filter(|needed| **needed != profile.feature);
        client.entry(profile.feature.clone()).or_default().extend(needed.cloned());
    }
    let types = package(root.join("epp-types/Cargo.toml"), None, schemas)?;
    Ok([
        types,
        package(root.join("epp-client/Cargo.toml"), Some("epp-types/all-schemas"), &client)?,
    ])
}

fn package(file: PathBuf, also: Option<&str>, features: &Features) -> Result<(PathBuf, String)> {
    let text = source::read_text(&file)?;
    let lacks_mark = || Error::new(&file, format!("lacks the line: {MARK}"));
    let (head, rest) = text.split_once(MARK).ok_or_else(lacks_mark)?;
    let tail = rest.find("\n[").map_or("", |start| &rest[start..]);
    let all = also.map_or_else(|| groups(head, features), |also| vec![also]);
    let all = all.into_iter().chain(features.keys().map(String::as_str));
    let all: String = all.map(|feature| format!("    {feature:?},\n")).collect();
    let line = |(feature, needed)| format!("{feature} = {:?}\n", Vec::from_iter(needed));
    let each: String = features.iter().map(line).collect();
    Ok((file, format!("{head}{MARK}all-schemas = [\n{all}]\n{each}{tail}")))
}

/// The features written by hand that only turn on generated ones, and so belong to `all-schemas`.
fn groups<'a>(head: &'a str, features: &Features) -> Vec<&'a str> {
    let group = |line: &'a str| {
        let (name, list) = line.strip_suffix(']')?.split_once(" = [")?;
        let is_generated = |member: &str| features.contains_key(member.trim_matches([' ', '"']));
        list.split(',').all(is_generated).then_some(name)
    };
    head.lines().filter_map(group).collect()
}
