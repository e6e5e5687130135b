//! Why reading an element stopped.

use crate::xml::{DecodeError, DecodeErrorKind};

/// The result of reading an element.
pub type Result<T> = std::result::Result<T, Fault>;

/// A failure inside the reader. An enclosing element may recover from it, unless the XML itself is
/// broken. Lines and columns are only counted once it becomes a [`DecodeError`].
#[derive(Debug)]
pub struct Fault(pub(crate) Box<Details>);

#[derive(Debug)]
pub(crate) struct Details {
    pub(crate) kind: DecodeErrorKind,
    pub(crate) offset: usize,
    pub(crate) path: String,
    pub(crate) cause: String,
    pub(crate) is_too_large: bool,
}

impl Fault {
    #[cold]
    pub(crate) fn new(kind: DecodeErrorKind, offset: usize, path: String, cause: String) -> Self {
        Self(Box::new(Details { kind, offset, path, cause, is_too_large: false }))
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.0.kind == DecodeErrorKind::IllFormed
    }

    pub(crate) fn locate(self, source: &str) -> DecodeError {
        let Details { kind, offset, path, cause, is_too_large } = *self.0;
        DecodeError::new(kind, source, offset, path, cause)
            .with_too_large_at(is_too_large.then_some(offset))
    }
}
