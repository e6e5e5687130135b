//! What a frame did that its schema doesn't allow.

use std::fmt;

use super::{RawXml, Violation};

/// Something that reading had to skip, repair or stand in for. It never shows a secret.
#[derive(Debug, Clone)]
pub struct Deviation {
    pub(crate) kind: DeviationKind,
    pub(crate) path: String,
    pub(crate) message: String,
    pub(crate) xml: Option<RawXml>,
    /// Where an unreadable value stood, so that it isn't reported as missing too.
    pub(crate) offset: usize,
}

/// What became of the part that deviates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DeviationKind {
    /// An element, attribute or text has no place in the type, and is left out.
    Unexpected,
    /// A required part isn't there. Its field is absent or empty.
    Missing,
    /// An optional part is empty or isn't of its type, and its field is absent.
    Unreadable,
    /// A value is spelled as XSD doesn't allow, and was read all the same.
    Repaired,
    /// A payload or extension doesn't fit its type, and is kept as XML.
    Undecodable,
    /// A value was read whole, but breaks a facet or a count.
    BrokenRule,
    /// There were more deviations than [`MAX_DEVIATIONS`](super::MAX_DEVIATIONS).
    Omitted,
}

impl Deviation {
    pub(crate) fn new(kind: DeviationKind, path: String, message: String) -> Self {
        Self { kind, path, message, xml: None, offset: usize::MAX }
    }

    /// What became of the part.
    pub fn kind(&self) -> DeviationKind {
        self.kind
    }

    /// Where it stands, such as `/epp/response/resData/domain:infData/domain:exDate`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What was found and what was done, for a person to read.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The whole element, if one was left out.
    pub fn xml(&self) -> Option<&RawXml> {
        self.xml.as_ref()
    }
}

impl From<&Violation> for Deviation {
    fn from(violation: &Violation) -> Self {
        Self::new(DeviationKind::BrokenRule, violation.path().to_owned(), violation.message())
    }
}

impl PartialEq for Deviation {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.path, &self.message, &self.xml)
            == (other.kind, &other.path, &other.message, &other.xml)
    }
}

impl Eq for Deviation {}

impl fmt::Display for Deviation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path, self.message)
    }
}
