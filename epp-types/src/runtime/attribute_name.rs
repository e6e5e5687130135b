//! How generated code names an attribute.

use crate::xml::Namespace;

/// An attribute's name: a plain one, or one in a namespace.
pub trait AttributeName: Copy {
    /// The namespace and the local name.
    fn parts(self) -> (&'static Namespace, &'static str);
}

impl AttributeName for &'static str {
    fn parts(self) -> (&'static Namespace, &'static str) {
        (&super::UNQUALIFIED, self)
    }
}

impl AttributeName for (&'static Namespace, &'static str) {
    fn parts(self) -> Self {
        self
    }
}
