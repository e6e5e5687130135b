//! Other people's schemas as they were published, and the frames that go with them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use epp_codegen::Generator;
use epp_tests::{Xmllint, differences, files_under, reference_folder};

use crate::scratch::{Scratch, modules};

/// Each imports a namespace whose schema isn't in the collection.
const INCOMPLETE: [&str; 4] = ["dkhm-1.2.xsd", "dkhm-2.0.xsd", "dkhm-2.4.xsd", "dkhm-4.1.xsd"];

fn schemas_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = files_under(folder, "xsd");
    files.retain(|file| !file.ends_with("_all.xsd"));
    files
}

fn is_complete(file: &Path) -> bool {
    !INCOMPLETE.iter().any(|name| file.ends_with(name))
}

fn generate(files: &[PathBuf]) -> Result<String, epp_codegen::Error> {
    Generator::new().schemas(files).include(reference_folder().join("xsd")).generate()
}

/// Each module's code, less its layout and the names of modules, which depend on its neighbours.
fn essences(code: &str) -> Vec<String> {
    let modules = modules(code);
    let essence = |text: &str| {
        let lines = text.lines().skip(1).take_while(|line| *line != "}");
        let lines = lines.filter(|line| !line.trim_start().starts_with("use super::"));
        let mut text: String = lines.flat_map(|line| [line, " "]).collect();
        for (name, uri) in &modules {
            for before in [" ", "&", "<", "(", "super::"] {
                text = text.replace(&format!("{before}{name}::"), &format!("{before}{uri}/"));
            }
        }
        text.replace([' ', ',', '{', '}'], "")
    };
    code.split("\npub mod ").skip(1).map(essence).collect()
}

/// The code of each folder, and that of each schema alone unless a folder's says the same.
fn generate_all(folders: &[PathBuf]) -> Vec<String> {
    let together = |folder: &PathBuf| {
        let files: Vec<_> =
            schemas_in(folder).into_iter().filter(|file| is_complete(file)).collect();
        generate(&files).unwrap()
    };
    let mut units: Vec<_> = folders.iter().map(together).collect();
    let mut known: BTreeSet<_> = units.iter().flat_map(|code| essences(code)).collect();
    for file in folders.iter().flat_map(|folder| schemas_in(folder)) {
        let outcome = generate(std::slice::from_ref(&file));
        if is_complete(&file) {
            let code = outcome.unwrap();
            let new = essences(&code).into_iter().filter(|essence| known.insert(essence.clone()));
            units.extend((new.count() > 0).then_some(code));
        } else {
            let error = outcome.map(drop).unwrap_err();
            assert!(
                error.file() == file && error.to_string().contains("imports the namespace"),
                "{error}"
            );
        }
    }
    units
}

/// A vendor's frames that are valid under its schemas.
struct Vendor {
    /// Its position among the folders.
    unit: usize,
    schemas: Xmllint,
    frames: Vec<(PathBuf, String)>,
}

impl Vendor {
    fn read(unit: usize, folder: &Path) -> Option<Self> {
        let files =
            files_under(&Some(folder.join("frames")).filter(|frames| frames.is_dir())?, "xml");
        let texts: Vec<_> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        let schemas = Xmllint::default().with_schema(folder.join("_all.xsd"));
        let invalid = schemas.errors(&texts);
        let valid =
            files.into_iter().zip(texts).enumerate().filter(|(at, _)| !invalid.contains_key(at));
        Some(Self { unit, schemas, frames: valid.map(|(_, frame)| frame).collect() })
    }

    /// A `match` arm for its decoder: the namespaces in its frames, its own before the IETF's.
    fn decoder(&self, units: &[String]) -> String {
        let mut arm = format!("\"{}\" => decoder", self.unit);
        for unit in [self.unit, 0] {
            for (name, uri) in modules(&units[unit]) {
                if self.frames.iter().any(|(_, xml)| xml.contains(uri)) {
                    arm += &format!(".with_namespace(&unit{unit}::{name}::NAMESPACE)");
                }
            }
        }
        arm + ",\n"
    }

    fn complaints(&self, outcomes: Vec<Result<String, String>>) -> Vec<String> {
        let written: Vec<_> =
            outcomes.iter().map(|outcome| outcome.as_deref().unwrap_or("")).collect();
        let invalid = self.schemas.errors(&written);
        let complaint = |(at, (file, xml)): (usize, &(PathBuf, String))| {
            let complaint = match &outcomes[at] {
                Ok(written) => differences(xml, written)
                    .first()
                    .map(ToString::to_string)
                    .or_else(|| invalid.get(&at).cloned()),
                Err(error) => Some(error.clone()),
            };
            Some(format!("{}: {}", file.display(), complaint?))
        };
        self.frames.iter().enumerate().filter_map(complaint).collect()
    }
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint, and runs rustc"]
fn they_compile_without_warnings_and_their_frames_come_back_whole() {
    let reference = reference_folder();
    let vendors = schemas_in(&reference.join("xsd-vendor"));
    assert_eq!(vendors.len(), 117);
    let vendors: BTreeSet<_> =
        vendors.iter().map(|file| file.parent().unwrap().to_owned()).collect();
    let folders = ["xsd/ietf", "xsd/afnic", "xsd/nz"].map(|name| reference.join(name));
    let folders: Vec<_> = folders.into_iter().chain(vendors).collect();
    let units = generate_all(&folders);

    let (scratch, mut items) = (Scratch::new(), String::new());
    for (unit, code) in units.iter().enumerate() {
        scratch.write(&format!("unit{unit}.rs"), code);
        items += &format!("mod unit{unit};\n");
    }
    let vendors: Vec<_> = folders
        .iter()
        .enumerate()
        .filter_map(|(unit, folder)| Vendor::read(unit, folder))
        .collect();
    let arms: String = vendors.iter().map(|vendor| vendor.decoder(&units)).collect();
    items += &format!(
        "fn decoder(unit: &str) -> epp_types::xml::Decoder {{
            let decoder = epp_types::xml::Decoder::new();
            match unit {{ {arms} _ => unreachable!() }}
        }}"
    );

    let names: Vec<_> = vendors.iter().map(|vendor| vendor.unit.to_string()).collect();
    let frames = vendors.iter().zip(&names).flat_map(|(vendor, name)| {
        vendor.frames.iter().map(move |(_, xml)| (name.as_str(), xml.as_str()))
    });
    let frames: Vec<_> = frames.collect();
    let lines: usize = units.iter().map(|code| code.lines().count()).sum();
    println!("{} files of {lines} lines, {} valid frames", units.len(), frames.len());
    assert!(frames.len() > 300);

    let mut outcomes = scratch.rewrite(&items, &frames).into_iter();
    let complaints = vendors.iter().flat_map(|vendor| {
        vendor.complaints(outcomes.by_ref().take(vendor.frames.len()).collect())
    });
    let complaints: Vec<_> = complaints.collect();
    assert!(complaints.is_empty(), "{} frames:\n{}", complaints.len(), complaints.join("\n"));
}
