//! XML to typed values.

use std::fmt;
use std::sync::Arc;

use super::dialect::UnlistedAlias;
use super::{AnyElement, Catalog, Deviation, Dialect, Element, Namespace, QName};
use crate::runtime::{self, Reader, input};

/// Reads frames. It accepts what registries really send, and records what that took.
///
/// ```
/// use epp_types::{domain, xml::Decoder};
///
/// let xml = r#"<renData xmlns="urn:ietf:params:xml:ns:domain-1.0">
///     <exDate/> <name>example.ch</name>
/// </renData>"#;
/// let renewed = Decoder::new().decode::<domain::RenData>(xml)?;
/// assert_eq!(renewed.value.name, "example.ch");
/// assert_eq!(renewed.deviations[0].path(), "/domain:renData/domain:exDate");
/// # Ok::<(), epp_types::xml::DecodeError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Decoder {
    /// Shared, since each reply keeps its decoder.
    additions: Option<Arc<Additions>>,
}

#[derive(Debug, Clone, Default)]
struct Additions {
    namespaces: Vec<&'static Namespace>,
    aliases: Vec<UnlistedAlias>,
    secret_names: Vec<String>,
    omissions: Vec<String>,
}

/// A value, with what reading it turned up.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<T> {
    /// The value.
    pub value: T,
    /// Whatever was skipped, repaired or stood in for. Facets aren't checked on reading.
    pub deviations: Vec<Deviation>,
    /// The payloads and extensions that are kept as XML, for want of a type that fits.
    pub untyped: Vec<QName>,
    /// The dialect that the frame came in.
    pub dialect: Dialect,
}

impl Decoder {
    /// A decoder for the built-in namespaces.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also decodes a namespace that you generated, ahead of a built-in one with the same URI.
    ///
    /// Without this its elements are kept as XML, and decoded when you first ask for them.
    #[must_use]
    pub fn with_namespace(mut self, namespace: &'static Namespace) -> Self {
        let namespaces = &mut self.additions().namespaces;
        if !namespaces.iter().any(|added| std::ptr::eq(*added, namespace)) {
            namespaces.push(namespace);
        }
        self
    }

    /// Also reads `namespace` under `uri`, which its manifest needn't list.
    #[must_use]
    pub fn with_alias(mut self, namespace: &'static Namespace, uri: &str) -> Self {
        let aliases = &mut self.additions().aliases;
        aliases.retain(|alias| alias.uri != uri);
        if !namespace.has_uri(uri) {
            aliases.push(UnlistedAlias::new(namespace, uri));
        }
        self
    }

    /// Takes the elements of this local name, or after an `@` the attributes, for secrets in any
    /// namespace. Deviations, a [`Masker`](super::Masker) and a reply's `Debug` then hide them.
    #[must_use]
    pub fn with_secret_name(mut self, name: impl Into<String>) -> Self {
        self.additions().secret_names.push(name.into());
        self
    }

    /// Records no deviation for a missing part whose [path](Deviation::path) ends so, such as
    /// `host:infData/host:clID`. It is for a registry that says that it leaves the part out.
    #[must_use]
    pub fn with_omission(mut self, path: &str) -> Self {
        self.additions().omissions.push(format!("/{}", path.trim_start_matches('/')));
        self
    }

    fn excuse_omissions(&self, deviations: &mut Vec<Deviation>) {
        let Some(additions) = &self.additions else { return };
        deviations.retain(|deviation| {
            deviation.kind() != super::DeviationKind::Missing
                || !additions.omissions.iter().any(|end| deviation.path().ends_with(end))
        });
    }

    fn additions(&mut self) -> &mut Additions {
        Arc::make_mut(self.additions.get_or_insert_default())
    }

    /// Reads a document whose root is a `T`: usually an [`Epp`](crate::epp::Epp).
    pub fn decode<T: Element>(&self, xml: impl AsRef<[u8]>) -> Result<Decoded<T>, DecodeError> {
        self.decode_text(&input::decode(xml.as_ref())?)
    }

    pub(crate) fn decode_text<T: Element>(&self, text: &str) -> Result<Decoded<T>, DecodeError> {
        self.decode_and_map(text, |root: T| root)
    }

    /// `map` can box a large root at once, which spares moving it about.
    #[inline]
    pub(crate) fn decode_and_map<T: Element, U>(
        &self,
        text: &str,
        map: impl FnOnce(T) -> U,
    ) -> Result<Decoded<U>, DecodeError> {
        let catalog = Catalog { wanted: Some(T::NAMESPACE), ..self.catalog() };
        let mut outcome = read_document(text, catalog, |reader| {
            if reader.is(T::NAMESPACE, T::NAME) {
                return T::read(reader).map(map);
            }
            Err(wrong_root(reader, &format!("not `{}`", QName::new(T::NAMESPACE.uri, T::NAME))))
        });
        if let Ok(decoded) = &mut outcome {
            self.excuse_omissions(&mut decoded.deviations);
        }
        outcome
    }

    /// Reads a document whose root is any element that has a type.
    pub(crate) fn decode_any(&self, xml: &[u8]) -> Result<Decoded<AnyElement>, DecodeError> {
        let mut decoded = read_document(&input::decode(xml)?, self.catalog(), |reader| {
            // Nothing declares the lack of a namespace, so nothing has looked up its types.
            let root = reader.lexer.namespace();
            let known = root.known.or_else(|| self.catalog().find(&root.uri));
            let Some(element) = known.and_then(|known| known.element(reader.lexer.current().name))
            else {
                let epp = QName::new(crate::epp::NAMESPACE.uri, "epp");
                return Err(wrong_root(
                    reader,
                    &format!("which has no type here; an EPP frame's is `{epp}`"),
                ));
            };
            let typed = (element.read)(reader)?;
            Ok(if element.verbatim {
                AnyElement::verbatim(reader.capture_bytes()?, typed)
            } else {
                AnyElement::typed(typed)
            })
        })?;
        self.excuse_omissions(&mut decoded.deviations);
        Ok(decoded)
    }

    pub(crate) fn catalog(&self) -> Catalog<'_> {
        let Some(Additions { namespaces, aliases, secret_names, .. }) = self.additions.as_deref()
        else {
            return Catalog::default();
        };
        Catalog { wanted: None, added: namespaces, aliases, secret_names }
    }
}

fn wrong_root(reader: &Reader<'_>, expectation: &str) -> runtime::Fault {
    let root = reader.lexer.current();
    let name = QName::new(&*reader.lexer.namespace().uri, root.name);
    reader.lexer.fault(
        DecodeErrorKind::WrongRoot,
        root.offset,
        format!("the root element is `{name}`, {expectation}"),
    )
}

#[inline]
pub(crate) fn read_document<T>(
    text: &str,
    catalog: Catalog<'_>,
    read: impl FnOnce(&mut Reader<'_>) -> runtime::Result<T>,
) -> Result<Decoded<T>, DecodeError> {
    read_with(&mut Reader::new(input::clean(text)?, catalog), read)
}

#[inline]
pub(crate) fn read_with<T>(
    reader: &mut Reader<'_>,
    read: impl FnOnce(&mut Reader<'_>) -> runtime::Result<T>,
) -> Result<Decoded<T>, DecodeError> {
    let text = reader.lexer.source;
    let locate = |fault: runtime::Fault| fault.locate(text);
    reader.lexer.open_root().map_err(locate)?;
    reader.note_namespace();
    let attempt = reader.attempt();
    match read(reader) {
        Ok(value) => {
            reader.spend(0).and_then(|()| reader.lexer.close_root()).map_err(locate)?;
            Ok(reader.notes.attach(value, &mut reader.lexer.flaws.noted))
        }
        Err(fault) if fault.is_fatal() => Err(locate(fault)),
        Err(fault) => {
            // Broken XML further on is the likelier cause, so it is reported first.
            let rest = reader.abandon(attempt).and_then(|()| reader.lexer.close_root());
            Err(locate(rest.err().unwrap_or(fault)))
        }
    }
}

/// Why a frame could not be read, and where.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DecodeError {
    kind: DecodeErrorKind,
    line: usize,
    column: usize,
    path: String,
    cause: String,
    /// The offset of the element at which the value took too much memory.
    too_large_at: Option<usize>,
}

/// The kind of a [`DecodeError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecodeErrorKind {
    /// The input isn't well-formed XML, has a DOCTYPE, or passes a limit.
    IllFormed,
    /// The root isn't the element that was asked for.
    WrongRoot,
    /// A part that can't be done without is missing or unreadable.
    Content,
}

impl DecodeError {
    pub(crate) fn new(
        kind: DecodeErrorKind,
        source: &str,
        offset: usize,
        path: String,
        cause: String,
    ) -> Self {
        let before = runtime::syntax::unix_line_ends(source.get(..offset).unwrap_or(source));
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Self { kind, line, column, path, cause, too_large_at: None }
    }

    pub(crate) fn with_too_large_at(self, too_large_at: Option<usize>) -> Self {
        Self { too_large_at, ..self }
    }

    pub(crate) fn too_large_at(&self) -> Option<usize> {
        self.too_large_at
    }

    pub(crate) fn ill_formed(source: &str, offset: usize, path: String, cause: String) -> Self {
        Self::new(DecodeErrorKind::IllFormed, source, offset, path, cause)
    }

    /// The kind of fault.
    pub fn kind(&self) -> DecodeErrorKind {
        self.kind
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The elements open there, such as `/epp/response/result`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}, at {}: {}", self.line, self.column, self.path, self.cause)
    }
}

impl std::error::Error for DecodeError {}
