//! `epp profile`.

use epp_client::registry;
use serde_json::json;

use crate::failure::Result;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Verb {
    /// List the built-in profiles, which --registry takes
    #[command(after_help = "Example:\n  epp profile list")]
    List,
    /// Print one as a file that --profile takes
    #[command(after_help = "Example:\n  epp profile show switch > mine.toml")]
    Show {
        /// The profile
        name: String,
    },
}

impl Verb {
    pub(crate) fn run(self, output: Output) -> Result {
        match self {
            Self::List => list(output),
            Self::Show { name } if output.json => {
                output.json_line(&json!({ "file": registry::file_of(&name)? }))
            }
            Self::Show { name } => output.verbatim(registry::file_of(&name)?.trim_end()),
        }
    }
}

fn list(output: Output) -> Result {
    let width = registry::names().map(str::len).max().unwrap_or_default();
    registry::all().try_for_each(|profile| {
        let (name, description) = (profile.name, profile.description.unwrap_or_default());
        let (host, port) = (profile.endpoint.host, profile.endpoint.port);
        match output.json {
            true => output.json_line(
                &json!({ "name": name, "description": description, "host": host, "port": port }),
            ),
            false => output.line(format!("{name:width$}  {description}")),
        }
    })
}
