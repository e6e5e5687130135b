//! Cuts XML into tags and text, however broken it is. Masking and salvage both go by this.

use std::borrow::Cow;
use std::ops::Range;

use crate::runtime::input::is_whitespace;
use crate::runtime::syntax::is_name_start;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Start,
    /// A tag such as `<a/>`.
    Empty,
    End,
    /// Character data, still escaped. A `<` that starts nothing is part of it.
    Text,
    CData,
    /// A comment, a processing instruction or the declaration.
    Remark,
}

const SECTIONS: [(&str, &str, Kind); 3] =
    [("<![CDATA[", "]]>", Kind::CData), ("<!--", "-->", Kind::Remark), ("<?", "?>", Kind::Remark)];

/// How far a value in quotes may go on after an unescaped `<`.
const MAX_BROKEN_VALUE: usize = 256;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) kind: Kind,
    pub(crate) start: usize,
    pub(crate) text: &'a str,
    /// A tag's name as it is written. Other pieces have none.
    pub(crate) name: &'a str,
}

impl<'a> Piece<'a> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub(crate) fn local_name(&self) -> &'a str {
        split(self.name).1
    }

    /// The piece without the delimiters of CDATA or a comment.
    pub(crate) fn inner(&self) -> Range<usize> {
        let is_this = |(open, _, kind): &&_| *kind == self.kind && self.text.starts_with(*open);
        let (open, close, _) = SECTIONS.iter().find(is_this).unwrap_or(&("", "", Kind::Text));
        self.start + open.len()..self.end() - close.len()
    }

    /// The name of each attribute of a tag, and where its value stands.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&'a str, Range<usize>)> + use<'a> {
        let (tag, start, mut position) = (self.text, self.start, self.name.len());
        std::iter::from_fn(move || {
            loop {
                let rest = tag.get(position..)?;
                let (before, after) = rest.split_once('=')?;
                let name = before.trim_ascii_end().rsplit([' ', '\t', '\n', '\r']).next()?;
                let quoted = after.trim_ascii_start();
                position = tag.len() - quoted.len();
                let [quote @ (b'"' | b'\''), value @ ..] = quoted.as_bytes() else { continue };
                let len = value.iter().position(|byte| byte == quote).unwrap_or(value.len());
                let value = start + position + 1..start + position + 1 + len;
                position += len + 2;
                return Some((name, value));
            }
        })
    }
}

/// The prefix, which may be empty, and the local part of a name.
pub(crate) fn split(name: &str) -> (&str, &str) {
    name.bytes()
        .rposition(|byte| byte == b':')
        .map_or(("", name), |colon| (&name[..colon], &name[colon + 1..]))
}

/// The pieces of a text, which together are all of it.
pub(crate) struct Scanner<'a> {
    xml: &'a str,
    pub(crate) position: usize,
    /// The kinds of section that nothing further on closes, so that each is searched for once.
    unclosed: [bool; SECTIONS.len()],
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(xml: &'a str) -> Self {
        Self { xml, position: 0, unclosed: Default::default() }
    }

    /// Goes from a start tag to its end tag, and gives that. If `parent` ends first, or the text
    /// does, there is none, and the scanner stops there.
    pub(crate) fn skip_content(&mut self, name: &str, parent: &str) -> Option<Piece<'a>> {
        let (mut depth, mut parents, mut last_end) = (0_usize, 0_usize, None);
        while let Some(piece) = self.next() {
            match piece.kind {
                Kind::Start if piece.name == name => depth += 1,
                Kind::Start if piece.name == parent => parents += 1,
                Kind::End if piece.name == name && depth == 0 => return Some(piece),
                Kind::End if piece.name == name => (depth, last_end) = (depth - 1, Some(piece)),
                Kind::End if piece.name == parent && parents == 0 => {
                    self.position = piece.start;
                    break;
                }
                Kind::End if piece.name == parent => parents -= 1,
                _ => {}
            }
        }
        // What looked like a start tag of the same name was unescaped text.
        last_end.inspect(|end| self.position = end.end())
    }

    fn section(&mut self, rest: &str) -> Option<(Kind, usize)> {
        let found = SECTIONS.iter().position(|(open, ..)| rest.starts_with(open))?;
        let (open, close, kind) = SECTIONS[found];
        let len = (!self.unclosed[found]).then(|| rest[open.len()..].find(close)).flatten();
        self.unclosed[found] = len.is_none();
        Some((kind, open.len() + len? + close.len()))
    }
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Piece<'a>;

    fn next(&mut self) -> Option<Piece<'a>> {
        let (start, rest) = (self.position, self.xml.get(self.position..)?);
        let tag = rest.strip_prefix("</").or_else(|| rest.strip_prefix('<'));
        let (kind, len, name) = if let Some(tag) = tag.filter(|it| it.starts_with(is_name_start)) {
            let len = tag_len(rest);
            let ends_name = |byte| is_whitespace(byte) || b"/<>".contains(&byte);
            let name = &tag[..tag.bytes().position(ends_name).unwrap_or(tag.len())];
            let kind = match rest.as_bytes()[..len] {
                [_, b'/', ..] => Kind::End,
                [.., b'/', b'>'] => Kind::Empty,
                _ => Kind::Start,
            };
            (kind, len, name)
        } else if let Some((kind, len)) = tag.and_then(|_| self.section(rest)) {
            (kind, len, "")
        } else {
            let first = rest.chars().next()?.len_utf8();
            (Kind::Text, rest[first..].find('<').map_or(rest.len(), |len| first + len), "")
        };
        self.position += len;
        Some(Piece { kind, start, text: &rest[..len], name })
    }
}

/// The length of the tag that `xml` starts with. A broken one ends before the next `<`.
fn tag_len(xml: &str) -> usize {
    let (bytes, mut position, mut follows_equals) = (xml.as_bytes(), 1, false);
    while let Some(&byte) = bytes.get(position) {
        match byte {
            b'>' => return position + 1,
            b'<' => return position,
            b'"' | b'\'' if follows_equals => match value_len(&bytes[position + 1..], byte) {
                Ok(len) => position += len + 1,
                Err(len) => return position + 1 + len,
            },
            _ => {}
        }
        follows_equals = byte == b'=' || (follows_equals && is_whitespace(byte));
        position += 1;
    }
    xml.len()
}

/// The length of a value up to its closing `quote`, or as an error that of an unclosed one.
fn value_len(value: &[u8], quote: u8) -> Result<usize, usize> {
    let stop = value.iter().position(|&byte| byte == quote || byte == b'<').ok_or(value.len())?;
    // An unescaped `<` is part of the value if the quote closes soon, and as the end of one would.
    let close = value[stop..].iter().take(MAX_BROKEN_VALUE).position(|&byte| byte == quote);
    match close.map(|len| (len, value.get(stop + len + 1))) {
        Some((0, _)) => Ok(stop),
        Some((len, Some(..=b' ' | b'/' | b'>'))) => Ok(stop + len),
        _ => Err(stop),
    }
}

/// A text with some parts replaced, from first to last. It is only copied if there are any.
pub(crate) struct Rewrite<'a> {
    source: &'a str,
    out: String,
    /// How much of the source is dealt with.
    pub(crate) done: usize,
}

impl<'a> Rewrite<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        Self { source, out: String::new(), done: 0 }
    }

    pub(crate) fn replace(&mut self, part: Range<usize>, with: &str) {
        if self.done == 0 {
            self.out.reserve(self.source.len());
        }
        self.out.extend([self.source.get(self.done..part.start).unwrap_or_default(), with]);
        self.done = self.done.max(part.end);
    }

    pub(crate) fn finish(self) -> Cow<'a, str> {
        match self.done {
            0 => Cow::Borrowed(self.source),
            done => Cow::Owned(self.out + &self.source[done..]),
        }
    }
}
