//! Shortcuts past the tokens that need no parsing: layout, an ASCII tag name, the end tag that is
//! due, and text without markup.
//!
//! They are most of a frame, and a quick-xml event for each would take over half the time. Whatever
//! isn't exactly of these forms is left where it is, for quick-xml.

use quick_xml::parser::{ElementParser, Parser};

use super::Lexer;
use super::tags::{MAX_NAME_BYTES, Tag};
use crate::runtime::fault::Result;
use crate::runtime::syntax::{ascii_name, plain_len};

const DECLARATIONS: [&str; 3] = [
    r#"<?xml version="1.0" encoding="UTF-8"?>"#,
    r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#,
    r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#,
];

impl<'a> Lexer<'a> {
    #[inline(always)]
    fn advance(&mut self, len: usize) {
        self.rest = self.rest.get(len..).unwrap_or_default();
    }

    pub(super) fn skip_usual_declaration(&mut self) {
        if let Some(rest) = DECLARATIONS.iter().find_map(|usual| self.rest.strip_prefix(usual)) {
            self.rest = rest;
        }
    }

    #[inline(always)]
    pub(crate) fn skip_whitespace(&mut self) {
        let mut rest = self.rest.as_bytes();
        // Control characters were refused, so nothing up to a space is anything else.
        while let [..=b' ', after @ ..] = rest {
            let Some(word) = after.first_chunk() else {
                rest = after;
                continue;
            };
            let spaces =
                (u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8])).trailing_zeros() / 8;
            rest = &after[spaces as usize..];
        }
        self.advance(self.rest.len() - rest.len());
    }

    /// The length of the current element's end tag, if `ahead` starts with it.
    #[inline(always)]
    fn end_tag_len(&self, ahead: &[u8]) -> Option<usize> {
        let written = self.current.written.as_bytes();
        let [b'<', b'/', tag @ ..] = ahead else { return None };
        let is_due = !written.is_empty()
            && tag.get(written.len()) == Some(&b'>')
            && tag.starts_with(written);
        is_due.then_some(written.len() + "</>".len())
    }

    #[inline(always)]
    pub(crate) fn plain_end(&mut self) -> bool {
        let Some(len) = self.end_tag_len(self.rest.as_bytes()) else { return false };
        self.advance(len);
        self.at_end = true;
        true
    }

    #[inline(always)]
    pub(crate) fn plain_start(&mut self) -> Result<bool> {
        let Some(tag) = self.rest.strip_prefix('<') else { return Ok(false) };
        let bytes = tag.as_bytes();
        let (start, end) = ascii_name(bytes);
        let (attributes_len, is_empty) = match &bytes[end..] {
            _ if start == end || end > MAX_NAME_BYTES => return Ok(false),
            [b'>', ..] => (0, false),
            [b'/', b'>', ..] => (0, true),
            after @ [..=b' ', ..] => match ElementParser::Outside.feed(after) {
                Some(close) if after[close - 1] == b'/' => (close - 1, true),
                Some(close) => (close, false),
                None => return Ok(false),
            },
            _ => return Ok(false),
        };
        let (offset, (written, after)) = (self.offset(), tag.split_at(end));
        let (attributes, after) = after.split_at(attributes_len);
        self.rest = &after[1 + usize::from(is_empty)..];
        self.open(Tag { offset, written, name: &written[start..], attributes, is_empty })
            .map(|()| true)
    }

    /// Reads to the end of the current element, if all that it holds is words with single spaces
    /// between them. No whitespace rule changes such a text.
    #[inline]
    pub(crate) fn plain_text(&mut self) -> Option<&'a str> {
        let bytes = self.ahead().as_bytes();
        let len = Some(plain_len(bytes)).filter(|&len| len > 0)?;
        let (end_tag_len, text) = (self.end_tag_len(&bytes[len..])?, self.rest.get(..len)?);
        self.advance(len + end_tag_len);
        self.at_end = true;
        Some(text)
    }
}
