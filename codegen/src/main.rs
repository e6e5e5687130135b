//! The `epp-codegen` command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use epp_codegen::{Error, Generator, workspace};

/// Turns EPP schemas into Rust types.
#[derive(Debug, Parser)]
#[command(version)]
enum Command {
    /// Writes one Rust file for `include!`, with a module for each namespace.
    #[command(
        after_help = "Example:\n  epp-codegen generate lock-1.0.xsd --include vendor/xsd --out src/lock.rs"
    )]
    Generate {
        /// The schema files, or folders of them. What they import is generated too, except what
        /// epp-types has.
        #[arg(required = true, value_name = "SCHEMA")]
        schemas: Vec<PathBuf>,
        /// A folder in and below which imports are looked for, by namespace.
        #[arg(long, value_name = "DIR")]
        include: Vec<PathBuf>,
        /// A manifest, for what XSD can't say.
        #[arg(long, value_name = "FILE")]
        manifest: Option<PathBuf>,
        /// The path by which the code reaches epp-types.
        #[arg(long, value_name = "PATH", default_value = "::epp_types")]
        types_crate: String,
        /// The file to write.
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Regenerates epp-types in a checkout of this project. `cargo codegen` runs this.
    #[command(hide = true)]
    Workspace {
        /// Change nothing, and fail if anything is stale.
        #[arg(long)]
        check: bool,
    },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Generate { schemas, include, manifest, types_crate, out } => {
            let generator = Generator::new().schemas(schemas).types_crate(types_crate);
            let generator = include.into_iter().fold(generator, Generator::include);
            manifest.into_iter().fold(generator, Generator::manifest).write_with_warnings(out).map(
                |warnings| {
                    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
                    ExitCode::SUCCESS
                },
            )
        }
        Command::Workspace { check } => regenerate(check),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn regenerate(check_only: bool) -> Result<ExitCode, Error> {
    let here = std::env::current_dir().unwrap_or_default();
    let root =
        here.ancestors().find(|folder| folder.join("epp-types").is_dir()).unwrap_or(Path::new("."));
    let stale = workspace::regenerate(root, check_only)?;
    for file in &stale {
        let file = file.strip_prefix(root).unwrap_or(file).display();
        eprintln!("{}: {file}", if check_only { "stale" } else { "updated" });
    }
    if check_only && !stale.is_empty() {
        eprintln!("error: the generated code is stale: run `cargo codegen`");
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}
