//! A file's text, as editors on any system save it.

use std::path::Path;

use super::FileError;
use super::value::Fault;

pub(super) fn read(path: &Path) -> Result<String, FileError> {
    let error = |line, message| FileError { file: None, line, message };
    let bytes =
        std::fs::read(path).map_err(|cause| error(None, format!("can't be read: {cause}")))?;
    let utf16 = |unit: fn([u8; 2]) -> u16| match bytes.as_chunks() {
        (units, []) => String::from_utf16(&Vec::from_iter(units.iter().copied().map(unit))).ok(),
        _ => None,
    };
    let broken = || error(None, "is not valid UTF-16: save it as UTF-8".to_owned());
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            Err(error(None, "is UTF-32 or no text at all: save it as UTF-8".to_owned()))
        }
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes).ok_or_else(broken),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(u16::from_be_bytes).ok_or_else(broken),
        _ => str::from_utf8(&bytes).map(str::to_owned).map_err(|cause| {
            let line = bytes[..cause.valid_up_to()].split(|byte| *byte == b'\n').count();
            error(Some(line), "this line is not UTF-8: save the file as UTF-8".to_owned())
        }),
    }
}

/// The parser's complaint, and its likely cause if the line was pasted from a document.
pub(super) fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let offset = error.span().map_or(0, |span| span.start);
    let start = text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let cause = if line.contains('\u{A0}') {
        "; the line has a no-break space, which TOML doesn't skip"
    } else if line.contains(['“', '”', '‘', '’']) {
        "; the line has curly quotes, and TOML takes straight ones"
    } else {
        ""
    };
    Fault { offset, message: format!("{}{cause}", error.message().trim()) }
}
