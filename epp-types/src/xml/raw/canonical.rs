//! Writes an element without prefixes, comments, layout or `xsi:` hints.

use std::borrow::Cow;

use crate::runtime::escape::{push_attribute, push_declaration, push_escaped};
use crate::runtime::lexer::{Lexer, Token};
use crate::runtime::scope::{UNBOUND, XSI};
use crate::runtime::syntax::split_name;
use crate::runtime::text::{Edge, Text};
use crate::runtime::{Result, XML};

/// Reads the element that was just opened into `out`, and says whether all of it is there.
///
/// It stops once `out` passes `limit`: each element may need a declaration of its own, which for
/// tiny elements under a long URI takes hundreds of times their size.
pub(crate) fn push_canonical(
    lexer: &mut Lexer<'_>,
    out: &mut String,
    limit: usize,
) -> Result<bool> {
    push_element(lexer, UNBOUND, out, limit)
}

fn push_element(
    lexer: &mut Lexer<'_>,
    outer: usize,
    out: &mut String,
    limit: usize,
) -> Result<bool> {
    let (name, binding) = (lexer.current().name, lexer.current().binding);
    out.extend(["<", name]);
    if binding != outer && lexer.namespace().uri != lexer.scope.get(outer).uri {
        push_declaration(out, "", &lexer.namespace().uri);
    }
    if !lexer.attributes.is_empty() {
        push_attributes(lexer, out, limit);
    }
    out.push('>');
    let start = out.len();
    if let Some(text) = lexer.plain_text() {
        out.push_str(text);
    } else if !push_content(lexer, out, limit)? {
        return Ok(false);
    }
    if out.len() == start {
        out.pop();
        out.push_str("/>");
    } else {
        out.extend(["</", name, ">"]);
    }
    Ok(out.len() <= limit)
}

fn push_attributes(lexer: &Lexer<'_>, out: &mut String, limit: usize) {
    let mut attributes: Vec<_> = (lexer.attributes.iter())
        .map(|found| (&*lexer.scope.get(found.binding).uri, found.name, &*found.value))
        .filter(|&(uri, name, _)| uri != XSI || matches!(name, "nil" | "type"))
        .collect();
    attributes.sort_unstable();
    for (position, (uri, name, value)) in attributes.into_iter().enumerate() {
        let prefix = match uri {
            _ if out.len() > limit => return,
            "" => String::new(),
            _ if uri == XML.uri => XML.prefix.to_owned(),
            _ => {
                let prefix = format!("a{position}");
                push_declaration(out, &prefix, uri);
                prefix
            }
        };
        // A type's name has a prefix of its own, which this form doesn't keep.
        let type_name = split_name(value.trim_ascii()).filter(|_| (uri, name) == (XSI, "type"));
        let type_name = type_name.and_then(|(own, local)| Some((lexer.scope.resolve(own)?, local)));
        match type_name.map(|(binding, local)| (&*lexer.scope.get(binding).uri, local)) {
            Some((namespace, local)) if !namespace.is_empty() => {
                push_declaration(out, "t", namespace);
                push_attribute(out, &prefix, name, &format!("t:{local}"));
            }
            _ => push_attribute(out, &prefix, name, value),
        }
    }
}

fn push_content(lexer: &mut Lexer<'_>, out: &mut String, limit: usize) -> Result<bool> {
    let binding = lexer.current().binding;
    // Whitespace between children is layout, unless the element turns out to have words too.
    let mut gaps = Vec::new();
    let (mut text, mut is_first, mut has_words) = (Text::default(), true, false);
    loop {
        let is_last = match lexer.next()? {
            Token::Text(literal) => {
                text.push_literal(literal);
                continue;
            }
            Token::Reference(c) => {
                text.push_reference(c);
                continue;
            }
            Token::Start => false,
            Token::End => true,
        };
        has_words |= !text.is_layout();
        if has_words || !(is_first || is_last) {
            let edge = |is_outer| if is_outer { Edge::Trim } else { Edge::Keep };
            match std::mem::take(&mut text).finish(edge(is_first), edge(is_last)) {
                gap if gap.is_empty() => {}
                gap if !has_words => gaps.push((out.len(), gap)),
                words => push_escaped(out, &words, false),
            }
        }
        if is_last {
            fill(out, if has_words { &gaps } else { &[] });
            return Ok(true);
        }
        if out.len() > limit || !push_element(lexer, binding, out, limit)? {
            return Ok(false);
        }
        lexer.leave();
        (text, is_first) = (Text::default(), false);
    }
}

/// Puts each text in at its offset.
fn fill(out: &mut String, gaps: &[(usize, Cow<'_, str>)]) {
    let Some(&(start, _)) = gaps.first() else { return };
    let (tail, mut copied) = (out.split_off(start), 0);
    for (offset, gap) in gaps {
        out.push_str(&tail[copied..offset - start]);
        push_escaped(out, gap, false);
        copied = offset - start;
    }
    out.push_str(&tail[copied..]);
}
