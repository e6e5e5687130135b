//! Embeds the core schemas and the manifest, so that the generator needs no files at run time.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").ok_or("no CARGO_MANIFEST_DIR")?);
    // `xsd` is a link that packaging turns into a copy. A checkout without links has only `../xsd`.
    let folder = Some(package.join("xsd"))
        .filter(|folder| folder.is_dir())
        .unwrap_or_else(|| package.join("../xsd"));
    // Watching the folder would rebuild the generator for each edit of a registry's schema. A new
    // core schema comes with a section in the manifest, and `include_str!` watches the others.
    println!("cargo::rerun-if-changed={}", folder.join("manifest.toml").display());

    let mut schemas = fs::read_dir(&folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    schemas.retain(|path| path.extension().is_some_and(|extension| extension == "xsd"));
    schemas.sort();

    let mut code =
        format!("const MANIFEST: &str = include_str!({:?});\n", folder.join("manifest.toml"));
    code.push_str("const SCHEMAS: &[(&str, &str)] = &[\n");
    for path in schemas {
        writeln!(code, "({:?}, include_str!({path:?})),", path.file_name().unwrap_or_default())?;
    }
    code.push_str("];\n");
    fs::write(PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?).join("core.rs"), code)?;
    Ok(())
}
