//! Cuts XML into tags and text, without minding whether it is well-formed.

use std::borrow::Cow;

use epp_types::xml::RawXml;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind<'a> {
    /// A start tag or an empty element, with its local name.
    Open(&'a str),
    Close(&'a str),
    /// Character data, still escaped.
    Text,
    /// A CDATA section, comment or declaration.
    Literal,
}

/// The pieces of `xml`, which together are all of it.
pub(crate) fn pieces(mut xml: &str) -> impl Iterator<Item = (Kind<'_>, &str)> {
    const LITERALS: [(&str, &str); 3] = [("<![CDATA[", "]]>"), ("<!--", "-->"), ("<?", "?>")];
    std::iter::from_fn(move || {
        let through = |end: &str| xml.find(end).map_or(xml.len(), |at| at + end.len());
        let (kind, len) = match xml.strip_prefix('<') {
            None if xml.is_empty() => return None,
            None => (Kind::Text, xml.find('<').unwrap_or(xml.len())),
            Some(tag) => match LITERALS.iter().find(|(start, _)| xml.starts_with(start)) {
                Some((_, end)) => (Kind::Literal, through(end)),
                None => match tag.strip_prefix('/') {
                    Some(tag) => (Kind::Close(local_name(tag)), through(">")),
                    None => (Kind::Open(local_name(tag)), through(">")),
                },
            },
        };
        let (piece, rest) = xml.split_at(len);
        xml = rest;
        Some((kind, piece))
    })
}

fn local_name(tag: &str) -> &str {
    let name = tag.split(|c: char| c.is_whitespace() || c == '/' || c == '>').next();
    name.and_then(|name| name.rsplit(':').next()).unwrap_or_default()
}

/// What character data stands for. Broken data stands for itself.
pub(crate) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains(['&', '<']) {
        return text.into();
    }
    format!("<t>{text}</t>").parse().map_or(text.into(), |xml: RawXml| xml.text().into())
}

/// A frame as text, whatever its encoding.
pub(crate) fn as_text(frame: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(frame) {
        Ok(text) if !text.contains('\0') => text.into(),
        _ => match RawXml::parse(frame) {
            Ok(root) => root.as_str().to_owned().into(),
            Err(_) => String::from_utf8_lossy(frame),
        },
    }
}
