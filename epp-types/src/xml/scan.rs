//! Finds tags in XML that may be too broken to parse.

pub(crate) struct Tag<'a> {
    pub(crate) text: &'a str,
    pub(crate) name: &'a str,
    pub(crate) opens: bool,
}

impl<'a> Tag<'a> {
    /// The tag at the start of `xml`. A broken one ends before the next `<`.
    pub(crate) fn at(xml: &'a str) -> Self {
        let mut quote = None;
        let mut end = xml.len();
        for (offset, byte) in xml.bytes().enumerate().skip(1) {
            match (quote, byte) {
                (_, b'<') | (None, b'>') => {
                    end = offset + usize::from(byte == b'>');
                    break;
                }
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
        }
        let text = &xml[..end];
        let name = text[1..]
            .split(|c: char| c.is_whitespace() || c == '/' || c == '>')
            .next()
            .unwrap_or_default();
        Self { text, name, opens: !name.is_empty() && !text.ends_with("/>") }
    }

    pub(crate) fn local_name(&self) -> &'a str {
        local_name(self.name)
    }
}

pub(crate) fn local_name(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// The offset of the next tag that isn't in a comment or CDATA.
pub(crate) fn next_plain_tag(xml: &str) -> Option<usize> {
    let mut offset = 0;
    loop {
        offset += xml[offset..].find('<')?;
        let rest = &xml[offset..];
        let sections = [("<![CDATA[", "]]>"), ("<!--", "-->"), ("<?", "?>")];
        match sections.iter().find(|(open, _)| rest.starts_with(open)) {
            Some((_, close)) => offset += rest.find(close)?,
            None => return Some(offset),
        }
    }
}

/// The length of `xml` before the end tag of the element `name`, or all of it without one.
pub(crate) fn content_len(xml: &str, name: &str) -> usize {
    let (mut offset, mut depth) = (0, 0_usize);
    while let Some(start) = next_plain_tag(&xml[offset..]) {
        let tag = Tag::at(&xml[offset + start..]);
        let closed = tag.text.strip_prefix("</").map(|rest| rest.trim_end_matches('>').trim_end());
        if closed == Some(name) {
            let Some(outer) = depth.checked_sub(1) else { return offset + start };
            depth = outer;
        }
        depth += usize::from(tag.opens && tag.name == name);
        offset += start + tag.text.len();
    }
    xml.len()
}
