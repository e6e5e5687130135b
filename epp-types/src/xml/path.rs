//! Reads parts of an element whose type the caller doesn't know.

use super::{AnyElement, Catalog};
use crate::runtime;
use crate::runtime::lexer::{Lexer, Token};
use crate::runtime::text::{Edge, Text};

impl AnyElement {
    /// The texts at a path of local names, such as `postalInfo/name` or `status/@s`, with secrets.
    ///
    /// There is one list for each element that the path without its last step leads to. An element
    /// without a text of its own gives an empty one.
    ///
    /// ```
    /// use epp_types::{domain, xml::AnyElement};
    ///
    /// let check = AnyElement::from(domain::Check::new(["a.ch", "b.ch"]));
    /// assert_eq!(check.texts_at("name"), [["a.ch", "b.ch"]]);
    /// ```
    pub fn texts_at(&self, path: &str) -> Vec<Vec<String>> {
        let (xml, mut lists) = (self.to_xml(), Vec::new());
        let mut lexer = Lexer::new(&xml, Catalog::default());
        // A typed value with a character that XML can't hold is refused when it is sent.
        let _readable = lexer.open_root().and_then(|()| walk(&mut lexer, Some(path), &mut lists));
        lists
    }
}

/// Reads the current element to its end, following `path` if there is one, and gives its text.
fn walk(
    lexer: &mut Lexer<'_>,
    path: Option<&str>,
    lists: &mut Vec<Vec<String>>,
) -> runtime::Result<String> {
    let inner = path.and_then(|path| path.split_once('/'));
    let last_step = path.filter(|_| inner.is_none());
    let attribute = last_step.and_then(|step| step.strip_prefix('@'));
    let named = lexer.attributes.iter().filter(|found| Some(found.name) == attribute);
    let mut found: Vec<String> = named.map(|found| found.value.to_string()).collect();
    let mut text = Text::default();
    loop {
        match lexer.next()? {
            Token::Text(literal) => text.push_literal(literal),
            Token::Reference(c) => text.push_reference(c),
            Token::Start => {
                let name = lexer.current().name;
                let rest = inner.filter(|(step, _)| *step == name).map(|(_, rest)| rest);
                let child = walk(lexer, rest, lists)?;
                found.extend((last_step == Some(name)).then_some(child));
                lexer.leave();
            }
            Token::End => {
                lists.extend(last_step.map(|_| found));
                return Ok(text.finish(Edge::Trim, Edge::Trim).into_owned());
            }
        }
    }
}
