//! Shortcuts past the tokens that need no parsing: layout, an ASCII tag name, the end tag that is
//! due, and text without markup.
//!
//! They are most of a frame, and a quick-xml event for each would take over half the time. Whatever
//! isn't exactly of these forms is left where it is, for quick-xml.

use super::Lexer;
use super::tags::MAX_NAME_BYTES;
use crate::runtime::scope::UNBOUND;
use crate::runtime::short::starts_with;
use crate::runtime::syntax::{ascii_name, ascii_ncname_len, plain_len};
use crate::xml::MAX_DEPTH;

const DECLARATIONS: [&str; 4] = [
    r#"<?xml version="1.0" encoding="UTF-8"?>"#,
    r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#,
    r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#,
    r#"<?xml version="1.0" encoding="utf-8"?>"#,
];

impl<'a> Lexer<'a> {
    pub(super) fn skip_usual_declaration(&mut self) {
        if let Some(usual) = DECLARATIONS.iter().find(|usual| self.source.starts_with(**usual)) {
            self.position = usual.len();
        }
    }

    #[inline(always)]
    pub(crate) fn skip_whitespace(&mut self) {
        let (bytes, mut position) = (self.source.as_bytes(), self.position);
        // Control characters were refused, so nothing up to a space is anything else.
        while let Some(..=b' ') = bytes.get(position) {
            position += 1;
            if let Some(word) = bytes[position..].first_chunk() {
                let others = u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8]);
                position += others.trailing_zeros() as usize / 8;
            }
        }
        self.position = position;
    }

    /// Reads the current element's end tag, if it stands at `offset`.
    #[inline(always)]
    fn plain_end_at(&mut self, offset: usize) -> bool {
        let written = self.current.written;
        let [b'<', b'/', tag @ ..] = self.bytes_from(offset) else { return false };
        let is_due = !written.is_empty()
            && tag.get(written.len()) == Some(&b'>')
            && starts_with(tag, written);
        if is_due {
            self.position = offset + written.len() + "</>".len();
            self.at_end = true;
        }
        is_due
    }

    #[inline(always)]
    pub(crate) fn plain_end(&mut self) -> bool {
        self.plain_end_at(self.position)
    }

    /// Opens the element that comes next, if its name is ASCII and nothing is wrong with its tag.
    pub(crate) fn plain_start(&mut self) -> bool {
        let (offset, parent) = (self.position, self.current);
        let [b'<', tag @ ..] = self.bytes_from(offset) else { return false };
        // Most children have their parent's prefix, which need not be read or resolved again.
        let prefix_len = parent.written.len().saturating_sub(parent.name.len());
        let repeats_prefix = prefix_len > 0 && starts_with(tag, &parent.written[..prefix_len]);
        let (start, end) = if repeats_prefix {
            (prefix_len, prefix_len + ascii_ncname_len(&tag[prefix_len..]))
        } else {
            ascii_name(tag)
        };
        let Some(name) = self.source.get(offset + 1 + start..offset + 1 + end) else {
            return false;
        };
        if name.is_empty() || end > MAX_NAME_BYTES || self.depth() == MAX_DEPTH {
            return false;
        }
        self.enter(offset, &tag[..end], name);
        if (repeats_prefix || prefix_len + start == 0) && !parent.is_moved {
            self.current.binding = parent.binding;
        }
        if self.current.binding != UNBOUND && tag.get(end) == Some(&b'>') {
            self.position = offset + end + "<>".len();
            return true;
        }
        let is_read = self.finish_plain_start(start, end).is_some();
        if !is_read {
            self.leave();
        }
        is_read
    }

    /// Reads what follows a name, whose local part is from `start` to `end`. A fault is only
    /// reported once quick-xml has had the whole tag.
    #[inline(never)]
    fn finish_plain_start(&mut self, start: usize, end: usize) -> Option<()> {
        let (written, after) = self.source.get(self.position + 1..)?.split_at_checked(end)?;
        let attributes_len = match after.as_bytes().first()? {
            ..=b' ' => self.read_attributes(after).ok()?,
            _ => 0,
        };
        let is_empty = match after.as_bytes().get(attributes_len..)? {
            [b'>', ..] => false,
            [b'/', b'>', ..] => true,
            _ => return None,
        };
        if self.current.binding == UNBOUND || self.scope.len() > self.current.outer_scope {
            self.current.binding = self.resolve(written.get(..start.saturating_sub(1))?).ok()?;
        }
        self.position += end + attributes_len + usize::from(is_empty) + "<>".len();
        self.at_end = is_empty;
        Some(())
    }

    /// Reads to the end of the current element, if all that it holds is words with single spaces
    /// between them. No whitespace rule changes such a text.
    #[inline]
    pub(crate) fn plain_text(&mut self) -> Option<&'a str> {
        let start = self.position;
        let end = start + plain_len(self.bytes_from(start));
        let text = self.source.get(start..end)?;
        (!self.at_end && !text.is_empty() && self.plain_end_at(end)).then_some(text)
    }
}
