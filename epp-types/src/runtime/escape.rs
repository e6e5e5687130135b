//! Writes text, attributes and namespace declarations as XML spells them.

use super::syntax::plainness;

/// Where XML is written.
pub(crate) trait Sink {
    fn push_str(&mut self, text: &str);
}

impl Sink for String {
    fn push_str(&mut self, text: &str) {
        *self += text;
    }
}

/// Appends text or an attribute's value. Whitespace that a reader would change or take for layout
/// is written as a reference.
pub(crate) fn push_escaped(out: &mut impl Sink, text: &str, in_attribute: bool) {
    if plainness(text).is_some() {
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
pub(crate) fn push_attribute(out: &mut impl Sink, prefix: &str, name: &str, value: &str) {
    out.push_str(" ");
    push_name(out, prefix, name);
    out.push_str("=\"");
    push_escaped(out, value, true);
    out.push_str("\"");
}

pub(crate) fn push_declaration(out: &mut impl Sink, prefix: &str, uri: &str) {
    match prefix {
        "" => push_attribute(out, "", "xmlns", uri),
        _ => push_attribute(out, "xmlns", prefix, uri),
    }
}

#[inline(always)]
pub(crate) fn push_name(out: &mut impl Sink, prefix: &str, name: &str) {
    if !prefix.is_empty() {
        out.push_str(prefix);
        out.push_str(":");
    }
    out.push_str(name);
}
