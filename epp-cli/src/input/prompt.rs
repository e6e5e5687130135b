//! Secrets and confirmations. Nothing is asked without a terminal.

use std::io::{ErrorKind, IsTerminal};
use std::path::Path;

use epp_client::Secret;
use rustyline::config::{Behavior, Config};
use rustyline::error::ReadlineError;

use super::Source;
use crate::failure::{Result, Status, quietly, refused, usage};

/// Whether someone is there to see a question and type an answer.
pub(crate) fn is_interactive() -> bool {
    std::io::stdin().is_terminal()
}

/// A secret that is a file's only line.
pub(crate) fn secret_in(file: &Path) -> Result<Secret> {
    let source = Source::read(Some(file))?;
    let text = source.text().map_err(|failure| usage(failure.message))?;
    match text.trim_end_matches('\n') {
        "" => Err(usage(format!("{} is empty", source.name))),
        lines if lines.contains('\n') => {
            Err(usage(format!("{} must hold the secret alone, on one line", source.name)))
        }
        line => Ok(line.into()),
    }
}

/// Asks for a secret without showing it. `otherwise` names the other ways to give it.
pub(crate) fn secret(what: &str, otherwise: &str) -> Result<Secret> {
    let missing = || usage(format!("the {what} is missing: {otherwise}"));
    if !is_interactive() {
        return Err(missing());
    }
    match rpassword::prompt_password(format!("Enter the {what}: ")) {
        Ok(typed) if !typed.is_empty() => Ok(typed.into()),
        Err(error) if error.kind() == ErrorKind::Interrupted => Err(quietly(Status::Interrupted)),
        _ => Err(missing()),
    }
}

/// Fails unless the user agrees, or there is no terminal to ask on.
pub(crate) fn confirm(question: &str) -> Result {
    if !is_interactive() {
        return Ok(());
    }
    let config = Config::builder().behavior(Behavior::PreferTerm).build();
    let answer = rustyline::DefaultEditor::with_config(config)
        .and_then(|mut editor| editor.readline(&format!("{question} [y/N] ")));
    match answer.map(|answer| answer.trim().to_lowercase()).as_deref() {
        Ok("y" | "yes") => Ok(()),
        Err(ReadlineError::Interrupted) => Err(quietly(Status::Interrupted)),
        _ => Err(refused("not confirmed, so nothing was sent")),
    }
}
