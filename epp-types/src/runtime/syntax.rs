//! The rules of XML that quick-xml leaves to its caller: names, references and line ends.

use std::borrow::Cow;

use super::input::is_xml_char;

/// Classes of bytes, as bits, for [`run_of`].
const NAME_START: u8 = 1;
const NAME: u8 = 2;
/// Neither whitespace, markup nor a quote, nor any part of a character that XML can't hold.
const PLAIN_TEXT: u8 = 4;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => NAME_START | NAME | PLAIN_TEXT,
            b'0'..=b'9' | b'-' | b'.' => NAME | PLAIN_TEXT,
            ..=b' ' | b'<' | b'>' | b'&' | b'"' | 0xEF => 0,
            _ => PLAIN_TEXT,
        };
        byte += 1;
    }
    classes
};

/// How many bytes of a class `bytes` starts with.
#[inline(always)]
fn run_of(class: u8, bytes: &[u8]) -> usize {
    let is_other = |byte: &u8| CLASSES[usize::from(*byte)] & class == 0;
    // Fixed chunks are unrolled, which spares a bounds check for each byte.
    let (chunks, tail) = bytes.as_chunks::<8>();
    for (number, chunk) in chunks.iter().enumerate() {
        if let Some(position) = chunk.iter().position(is_other) {
            return number * 8 + position;
        }
    }
    bytes.len() - tail.len() + tail.iter().position(is_other).unwrap_or(tail.len())
}

/// Where the local part of the ASCII name at the start of `bytes` starts and ends. It is empty if
/// there is no such name.
#[inline(always)]
pub(crate) fn ascii_name(bytes: &[u8]) -> (usize, usize) {
    #[inline(always)]
    fn ncname_len(bytes: &[u8]) -> usize {
        match bytes.first() {
            Some(&first) if CLASSES[usize::from(first)] & NAME_START != 0 => run_of(NAME, bytes),
            _ => 0,
        }
    }
    let first = ncname_len(bytes);
    match &bytes[first..] {
        [b':', local @ ..] if first > 0 => (first + 1, first + 1 + ncname_len(local)),
        _ => (0, first),
    }
}

/// Whether `text` is words with single spaces between them, and holds nothing to escape or refuse.
#[inline]
pub(crate) fn is_plain(text: &str) -> bool {
    // Names and ids are printable ASCII. A first and a last block, which may overlap, are each tested
    // with a few vector instructions.
    fn is_ascii_word<const N: usize>(bytes: &[u8]) -> bool {
        let is_other = |byte: u8| !(b'\''..=b'~').contains(&byte) | (byte == b'<') | (byte == b'>');
        let is_clear = |block: Option<&[u8; N]>| {
            block.is_some_and(|block| {
                block.iter().fold(0, |found, &byte| found | u8::from(is_other(byte))) == 0
            })
        };
        is_clear(bytes.first_chunk()) && is_clear(bytes.last_chunk())
    }
    let bytes = text.as_bytes();
    let is_word = match bytes.len() {
        8..16 => is_ascii_word::<8>(bytes),
        16..=32 => is_ascii_word::<16>(bytes),
        _ => false,
    };
    is_word || plain_len(bytes) == bytes.len()
}

/// The length of the plain words, with single spaces between them, that `bytes` starts with.
#[inline]
pub(crate) fn plain_len(bytes: &[u8]) -> usize {
    let mut len = run_of(PLAIN_TEXT, bytes);
    while let (1.., [b' ', after @ ..]) = (len, &bytes[len..]) {
        match run_of(PLAIN_TEXT, after) {
            0 => break,
            word => len += 1 + word,
        }
    }
    len
}

pub(crate) fn is_name_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'a'..='z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

pub(crate) fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

/// Whether `name` is an XML name without a colon.
#[inline]
pub(crate) fn is_ncname(name: &str) -> bool {
    let mut chars = name.chars();
    chars.next().is_some_and(is_name_start) && chars.all(is_name_char)
}

/// The prefix (empty without one) and local part of a well-formed name.
#[inline]
pub(crate) fn split_name(name: &str) -> Option<(&str, &str)> {
    let (start, end) = ascii_name(name.as_bytes());
    if start < end && end == name.len() {
        return Some((&name[..start.saturating_sub(1)], &name[start..]));
    }
    match name.bytes().position(|byte| byte == b':') {
        None => is_ncname(name).then_some(("", name)),
        Some(colon) => {
            let (prefix, local) = (&name[..colon], &name[colon + 1..]);
            (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local))
        }
    }
}

/// The character that `&name;` stands for.
pub(crate) fn resolve_reference(name: &str) -> Result<char, &'static str> {
    let (digits, radix) = match name {
        "lt" => return Ok('<'),
        "gt" => return Ok('>'),
        "amp" => return Ok('&'),
        "apos" => return Ok('\''),
        "quot" => return Ok('"'),
        _ => match (name.strip_prefix("#x"), name.strip_prefix('#')) {
            (Some(digits), _) => (digits, 16),
            (None, Some(digits)) => (digits, 10),
            (None, None) => {
                return Err("an unknown entity: XML has only &lt; &gt; &amp; &apos; and &quot;");
            }
        },
    };
    u32::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !digits.starts_with('+'))
        .and_then(char::from_u32)
        .filter(|&c| is_xml_char(c))
        .ok_or("a character reference that names no character XML can hold")
}

/// An attribute's value, with references resolved and literal line ends and tabs as spaces.
#[inline]
pub(crate) fn attribute_value(raw: Cow<'_, str>) -> Result<Cow<'_, str>, &'static str> {
    if !raw
        .bytes()
        .fold(false, |found, byte| found | (byte < b' ') | (byte == b'&') | (byte == b'<'))
    {
        return Ok(raw);
    }
    if raw.contains('<') {
        return Err("`<` in an attribute's value must be written &lt;");
    }
    let spaced = unix_line_ends(&raw).replace(['\t', '\n'], " ");
    let mut pieces = spaced.split('&');
    let mut value = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once(';').ok_or("`&` must be written &amp;")?;
        value.push(resolve_reference(name)?);
        value.push_str(rest);
    }
    Ok(Cow::Owned(value))
}

#[inline]
pub(crate) fn unix_line_ends(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte == b'\r') {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Cow::Borrowed(text)
    }
}

/// Appends text or an attribute's value. Whitespace that a reader would change or take for layout
/// is written as a reference.
pub(crate) fn push_escaped(out: &mut String, text: &str, in_attribute: bool) {
    if plain_len(text.as_bytes()) == text.len() {
        return out.push_str(text);
    }
    let last = text.len().saturating_sub(1);
    let mut written = 0;
    for (offset, byte) in text.bytes().enumerate() {
        if byte > b'>' {
            continue;
        }
        let at_edge = offset == 0 || offset == last;
        let reference = match byte {
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'&' => "&amp;",
            b'\r' => "&#13;",
            b'"' if in_attribute => "&quot;",
            b'\n' if in_attribute || at_edge => "&#10;",
            b'\t' if in_attribute || at_edge => "&#9;",
            b' ' if !in_attribute && at_edge => "&#32;",
            _ => continue,
        };
        out.push_str(&text[written..offset]);
        out.push_str(reference);
        written = offset + 1;
    }
    out.push_str(&text[written..]);
}

/// Appends ` prefix:name="value"`, or ` name="value"` without a prefix.
pub(crate) fn push_attribute(out: &mut String, prefix: &str, name: &str, value: &str) {
    out.push(' ');
    push_name(out, prefix, name);
    out.push_str("=\"");
    push_escaped(out, value, true);
    out.push('"');
}

pub(crate) fn push_declaration(out: &mut String, prefix: &str, uri: &str) {
    match prefix {
        "" => push_attribute(out, "", "xmlns", uri),
        _ => push_attribute(out, "xmlns", prefix, uri),
    }
}

#[inline(always)]
pub(crate) fn push_name(out: &mut String, prefix: &str, name: &str) {
    if !prefix.is_empty() {
        out.push_str(prefix);
        out.push(':');
    }
    out.push_str(name);
}
