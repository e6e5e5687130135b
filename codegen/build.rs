//! Embeds the schemas and manifests of `epp-types`, so that the generator needs no files at run time.
//! They are only text here: a run parses none but those that it imports.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// `cargo codegen` sets this. It reads `xsd/` itself, and needn't be rebuilt for each edit there.
const EMBED_NOTHING: &str = "EPP_CODEGEN_EMBED_NOTHING";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed={EMBED_NOTHING}");
    let mut rows = String::new();
    if env::var_os(EMBED_NOTHING).is_none() {
        let package = env::var_os("CARGO_MANIFEST_DIR").ok_or("no CARGO_MANIFEST_DIR")?;
        // `xsd` is a link that packaging turns into a copy. A checkout without links has only `../xsd`.
        let xsd = Some(Path::new(&package).join("xsd"))
            .filter(|folder| folder.is_dir())
            .unwrap_or_else(|| Path::new(&package).join("../xsd"));
        println!("cargo::rerun-if-changed={}", xsd.display());
        add_folder(&mut rows, &xsd, "")?;
        for folder in entries(&xsd)?.iter().filter(|path| path.join("manifest.toml").is_file()) {
            add_folder(
                &mut rows,
                folder,
                &folder.file_name().unwrap_or_default().to_string_lossy(),
            )?;
        }
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    fs::write(out.join("folders.rs"), format!("&[\n{rows}]\n"))?;
    Ok(())
}

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn add_folder(rows: &mut String, folder: &Path, name: &str) -> Result<(), Box<dyn Error>> {
    let manifest = folder.join("manifest.toml");
    writeln!(rows, "Folder {{ name: {name:?}, manifest: include_str!({manifest:?}), schemas: &[")?;
    for path in entries(folder)?.iter().filter(|path| path.extension() == Some("xsd".as_ref())) {
        let (text, file) = (fs::read_to_string(path)?, path.file_name().unwrap_or_default());
        let uri = text.split("targetNamespace=\"").nth(1).and_then(|rest| rest.split('"').next());
        let uri = uri.ok_or_else(|| format!("{} has no targetNamespace", path.display()))?;
        writeln!(rows, "Schema {{ uri: {uri:?}, file: {file:?}, text: include_str!({path:?}) }},")?;
    }
    Ok(writeln!(rows, "] }},")?)
}
