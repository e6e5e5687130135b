//! Lists of names, as people save them.

use std::path::PathBuf;

use super::Source;
use crate::failure::Result;

/// Names from the command line, a file, or both.
#[derive(clap::Args)]
pub(crate) struct List {
    /// What to check
    #[arg(value_name = "NAME", required_unless_present = "from")]
    names: Vec<String>,
    /// Also check those in this file, one a line (`-` is standard input)
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// How many sessions work at once, up to the profile's cap
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    pub(crate) sessions: Option<u8>,
}

/// One name, as it was written.
pub(crate) struct Entry {
    pub(crate) text: String,
    /// Its line, if it comes from a file.
    pub(crate) line: Option<usize>,
}

impl List {
    pub(crate) fn entries(self) -> Result<Vec<Entry>> {
        let mut entries: Vec<_> =
            self.names.into_iter().map(|text| Entry { text, line: None }).collect();
        if let Some(file) = &self.from {
            let source = Source::read(Some(file))?;
            let text = source.lossy_text();
            let lines = text.split(['\n', '\u{85}', '\u{2028}', '\u{2029}']).map(bare).zip(1..);
            let named = lines.filter(|(text, _)| !text.is_empty());
            entries.extend(named.map(|(text, line)| Entry { text: text.into(), line: Some(line) }));
            if entries.is_empty() {
                crate::output::warn(format!("{} holds no names", source.name));
            }
        }
        Ok(entries)
    }
}

/// A line without its comment, and without what a spreadsheet puts around a single column.
fn bare(line: &str) -> &str {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}');
    let starts_comment = |&(at, _): &(usize, &str)| at == 0 || line[..at].ends_with(is_blank);
    let end = line.match_indices('#').find(starts_comment).map_or(line.len(), |(at, _)| at);
    let cell = line[..end].trim_end_matches(|c| is_blank(c) || c == ',' || c == ';');
    let cell = cell.trim_start_matches(is_blank);
    let unquoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.unwrap_or(cell).trim_matches(is_blank)
}

impl Entry {
    /// The text, unless it was damaged by its encoding.
    pub(crate) fn intact(&self) -> Result<&str, String> {
        match self.text.contains(['\u{FFFD}', '\0']) {
            true => Err("this is not UTF-8 or UTF-16; save the list as UTF-8".to_owned()),
            false => Ok(&self.text),
        }
    }

    /// The name in A-labels, if it can be a domain's or a host's.
    pub(crate) fn domain_name(&self) -> Result<String, String> {
        let text = self.intact()?;
        let is_stray = |c: &char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"-._".contains(*c);
        if let Some(stray) = text.chars().find(is_stray) {
            return Err(format!("a name can't hold {stray:?}"));
        }
        let name = match epp_client::to_ascii(text) {
            Err(_) if !text.is_ascii() => {
                return Err("IDNA doesn't allow this name: check its characters and length".into());
            }
            name => name.ok().filter(|name| name.split('.').all(|label| label.len() <= 63)),
        };
        match name {
            Some(name) if name.contains('.') => Ok(name),
            Some(_) => Err("a name needs its top-level domain, as in example.ch".to_owned()),
            None => Err("each label of a name has 1 to 63 characters".to_owned()),
        }
    }
}
