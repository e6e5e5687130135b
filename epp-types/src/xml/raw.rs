//! An element kept as XML.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::decoder::read_document;
use super::{Catalog, DecodeError, Decoded, Decoder, Element, MASK, QName};
use crate::runtime::escape::{Sink, push_attribute, push_declaration, push_escaped};
use crate::runtime::lexer::{Lexer, Token};
use crate::runtime::scope::{Scope, XSI};
use crate::runtime::syntax::unix_line_ends;
use crate::runtime::text::{Text, finish_mixed};
use crate::runtime::{self, XML, input};

/// One well-formed element that declares every prefix it uses, so that it can stand anywhere.
///
/// Two are equal when they differ only in prefixes, comments and layout. `Debug` hides secrets.
///
/// ```
/// use epp_types::{domain, xml::RawXml};
///
/// let lock: RawXml = r#"<lock xmlns="urn:example:lock-1.0"><days>7</days></lock>"#.parse()?;
/// assert_eq!(lock.text(), "7");
/// let request = domain::Update::new("example.ch").with_extension(lock);
/// # Ok::<(), epp_types::xml::DecodeError>(())
/// ```
#[derive(Clone)]
pub struct RawXml {
    name: QName,
    xml: String,
    /// It has names in no namespace, and doesn't say so with `xmlns=""`.
    assumes_no_default: bool,
    /// It stood inside a secret, such as an `authInfo`, which its own names don't show.
    in_secret: bool,
}

impl RawXml {
    /// Takes the root element of a document, byte for byte.
    pub fn parse(xml: impl AsRef<[u8]>) -> Result<Self, DecodeError> {
        Self::from_str(&input::decode(xml.as_ref())?)
    }

    /// Adds the declarations that `xml` took from the `outer` elements around it.
    pub(crate) fn cut_out(
        name: QName,
        xml: &str,
        outer: &Scope<'_>,
        in_secret: bool,
    ) -> runtime::Result<Self> {
        let mut lexer = Lexer::new(xml, Catalog::default());
        lexer.inherited = Some(BTreeSet::new());
        // A value such as `xsi:type="p:name"` needs its prefix too.
        let mut in_values = BTreeSet::new();
        loop {
            match lexer.next()? {
                Token::Start => {
                    let prefixes = lexer
                        .attributes
                        .iter()
                        .filter_map(|attribute| attribute.value.split_once(':'));
                    let unbound =
                        prefixes.filter(|(prefix, _)| lexer.scope.resolve(prefix).is_none());
                    in_values.extend(unbound.map(|(prefix, _)| prefix.to_owned()));
                }
                Token::End if lexer.depth() <= 1 => break,
                Token::End => lexer.leave(),
                Token::Text(_) | Token::Reference(_) => {}
            }
        }
        let mut needed: BTreeSet<&str> = lexer.inherited.take().unwrap_or_default();
        needed.extend(in_values.iter().map(String::as_str));

        let (head, tail) = xml.split_at(name_end(xml));
        let mut raw = Self { name, xml: head.to_owned(), assumes_no_default: false, in_secret };
        for binding in needed
            .into_iter()
            .filter_map(|prefix| outer.resolve(prefix))
            .map(|binding| outer.get(binding))
        {
            match &*binding.uri {
                "" => raw.assumes_no_default = true,
                uri => push_declaration(&mut raw.xml, binding.prefix, uri),
            }
        }
        raw.xml.push_str(tail);
        Ok(raw)
    }

    /// The element's name.
    pub fn name(&self) -> &QName {
        &self.name
    }

    /// The XML, secrets included.
    pub fn as_str(&self) -> &str {
        &self.xml
    }

    /// The text of the element and all within it, without layout.
    pub fn text(&self) -> String {
        let mut lexer = Lexer::new(&self.xml, Catalog::default());
        let mut texts = Vec::new();
        let _well_formed = lexer.open_root().and_then(|()| collect_texts(&mut lexer, &mut texts));
        texts.retain(|text| !text.is_empty());
        texts.join(" ")
    }

    /// Reads the element as a `T`.
    pub fn decode<T: Element>(&self) -> Result<Decoded<T>, DecodeError> {
        Decoder::new().decode_text(&self.xml)
    }

    pub(crate) fn with_unix_line_ends(mut self) -> Self {
        if self.xml.contains('\r') {
            self.xml = unix_line_ends(&self.xml).into_owned();
        }
        self
    }

    pub(crate) fn push_into(&self, out: &mut impl Sink, under_default_namespace: bool) {
        let (head, tail) = self.xml.split_at(name_end(&self.xml));
        out.push_str(head);
        if self.assumes_no_default && under_default_namespace {
            push_declaration(out, "", "");
        }
        out.push_str(tail);
    }

    /// The same element without prefixes, comments, layout or `xsi:` hints.
    pub(crate) fn canonical(&self) -> Self {
        let mut lexer = Lexer::new(&self.xml, Catalog::default());
        let mut xml = String::new();
        match lexer.open_root().and_then(|()| push_canonical(&mut lexer, "", &mut xml)) {
            Ok(()) => Self {
                name: self.name.clone(),
                xml,
                assumes_no_default: self.name.namespace().is_empty(),
                in_secret: self.in_secret,
            },
            Err(_) => self.clone(),
        }
    }
}

fn name_end(xml: &str) -> usize {
    xml.find([' ', '\t', '\n', '\r', '/', '>']).unwrap_or(xml.len())
}

/// Reads the current element's content. Returns its texts, and what `child` made of each child.
fn read_content<T>(
    lexer: &mut Lexer<'_>,
    mut child: impl FnMut(&mut Lexer<'_>) -> runtime::Result<T>,
) -> runtime::Result<(Vec<String>, Vec<T>)> {
    let (mut texts, mut text, mut children) = (Vec::new(), Text::default(), Vec::new());
    loop {
        match lexer.next()? {
            Token::Text(literal) => text.push_literal(literal),
            Token::Reference(c) => text.push_reference(c),
            Token::Start => {
                texts.push(std::mem::take(&mut text));
                children.push(child(lexer)?);
                lexer.leave();
            }
            Token::End => {
                texts.push(text);
                return Ok((finish_mixed(texts), children));
            }
        }
    }
}

fn collect_texts(lexer: &mut Lexer<'_>, all: &mut Vec<String>) -> runtime::Result<()> {
    let (texts, children) = read_content(lexer, |lexer| {
        let mut inner = Vec::new();
        collect_texts(lexer, &mut inner).map(|()| inner)
    })?;
    let mut children = children.into_iter();
    for text in texts {
        all.push(text.trim().to_owned());
        all.extend(children.next().unwrap_or_default());
    }
    Ok(())
}

fn push_canonical(lexer: &mut Lexer<'_>, outer_uri: &str, out: &mut String) -> runtime::Result<()> {
    let (name, uri) = (lexer.current().name, lexer.namespace().uri.to_string());
    out.extend(["<", name]);
    if uri != outer_uri {
        push_declaration(out, "", &uri);
    }
    let scope = &lexer.scope;
    let mut attributes: Vec<_> = lexer
        .attributes
        .iter()
        .map(|found| (&*scope.get(found.binding).uri, found.name, &*found.value))
        .collect();
    attributes.retain(|&(uri, name, _)| uri != XSI || name == "nil");
    attributes.sort_unstable();
    for (position, (uri, name, value)) in attributes.into_iter().enumerate() {
        let prefix = match uri {
            "" => String::new(),
            _ if uri == XML.uri => XML.prefix.to_owned(),
            _ => {
                let prefix = format!("a{position}");
                push_declaration(out, &prefix, uri);
                prefix
            }
        };
        push_attribute(out, &prefix, name, value);
    }

    let (texts, children) = read_content(lexer, |lexer| {
        let mut child = String::new();
        push_canonical(lexer, &uri, &mut child).map(|()| child)
    })?;
    if children.is_empty() && texts.iter().all(String::is_empty) {
        out.push_str("/>");
        return Ok(());
    }
    out.push('>');
    let mut children = children.into_iter();
    for text in texts {
        push_escaped(out, &text, false);
        out.extend(children.next());
    }
    out.extend(["</", name, ">"]);
    Ok(())
}

impl FromStr for RawXml {
    type Err = DecodeError;

    fn from_str(xml: &str) -> Result<Self, DecodeError> {
        read_document(xml, Catalog::default(), |reader| reader.capture_bytes())
            .map(|decoded| decoded.value)
    }
}

impl PartialEq for RawXml {
    fn eq(&self, other: &Self) -> bool {
        self.xml == other.xml || self.canonical().xml == other.canonical().xml
    }
}

impl Eq for RawXml {}

impl Hash for RawXml {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical().xml.hash(state);
    }
}

impl fmt::Debug for RawXml {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown =
            if self.in_secret { MASK.to_owned() } else { Catalog::default().mask(&self.xml) };
        f.debug_tuple("RawXml").field(&shown).finish()
    }
}
