//! Foreign text, written so that nothing in it can move the cursor, forge a line or reorder what
//! is read. It is escaped as it goes out, since a copy could take six times a reply's size.

use std::fmt::{self, Display, Write};
use std::io;

/// Text for one line.
pub(crate) fn harmless(text: impl Display) -> String {
    Harmless { text: &text.to_string(), allowed: "" }.to_string()
}

/// Text that keeps its lines and tabs.
pub(crate) fn harmless_lines(text: &str) -> impl Display {
    Harmless { text, allowed: "\n\t" }
}

struct Harmless<'a> {
    text: &'a str,
    allowed: &'static str,
}

impl Display for Harmless<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_harmful = |c: char| {
            let is_layout = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
            (c.is_control() || is_layout) && !self.allowed.contains(c)
        };
        let mut rest = self.text;
        while let Some((start, c)) = rest.char_indices().find(|(_, c)| is_harmful(*c)) {
            f.write_str(&rest[..start])?;
            rest = &rest[start + c.len_utf8()..];
            if c == '\r' && self.allowed.contains('\n') && rest.starts_with('\n') {
                continue;
            }
            f.write_char('\\')?;
            write!(f, "u{:04x}", u32::from(c))?;
        }
        f.write_str(rest)
    }
}

/// Escapes the control characters that JSON allows in a string, which changes no value.
pub(super) struct HarmlessJson<W>(pub(super) W);

impl<W: io::Write> io::Write for HarmlessJson<W> {
    fn write(&mut self, json: &[u8]) -> io::Result<usize> {
        // serde_json never writes part of a character.
        let text = str::from_utf8(json).map_err(io::Error::other)?;
        write!(self.0, "{}", Harmless { text, allowed: "\n" })?;
        Ok(json.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
