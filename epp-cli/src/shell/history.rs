//! The lines that the shell remembers between runs.

use std::path::PathBuf;

use crate::settings::file::folder;
use crate::{output, private_file};

const LINES_KEPT: usize = 1000;

pub(super) struct History(Option<PathBuf>);

/// Whether the line gives a transfer code, however the option is quoted.
pub(super) fn may_hold_secret(line: &str) -> bool {
    let bare = line.replace(['"', '\'', '\\'], "");
    bare.contains("--code") || bare.contains("--auth")
}

impl History {
    pub(super) fn find() -> Self {
        Self(folder("XDG_STATE_HOME", ".local/state").map(|folder| folder.join("history")))
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let text = self.0.as_ref().and_then(|file| std::fs::read_to_string(file).ok());
        text.unwrap_or_default().lines().map(str::to_owned).collect()
    }

    /// Reads the file again, so that two shells don't drop each other's lines.
    pub(super) fn store(&self, line: &str) {
        let (line, mut lines) = (line.trim(), self.lines());
        let is_new = !line.is_empty() && lines.last().is_none_or(|last| last != line);
        let Some(file) = self.0.as_ref().filter(|_| is_new && !may_hold_secret(line)) else {
            return;
        };
        lines.push(line.to_owned());
        let text = lines[lines.len().saturating_sub(LINES_KEPT)..].join("\n") + "\n";
        if let Err(error) = private_file::write(file, &text) {
            output::warn(format!("can't save the history in {}: {error}", file.display()));
        }
    }
}
