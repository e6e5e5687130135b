//! A whole document of any kind.

use std::collections::HashSet;

use crate::epp::Epp;
use crate::salvage::salvage;
use crate::xml::{
    AnyElement, CheckError, DecodeError, Decoded, Decoder, Deviation, Dialect, Encoder,
};

/// A document with the dialect that it is in, so that it can be written back as it came.
///
/// This is for tools. To talk to a registry, use [`Request`](crate::Request) and
/// [`Reply`](crate::Reply).
///
/// ```
/// use epp_types::{Frame, epp::Epp};
///
/// let frame = Frame::decode(r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><hello/></epp>"#)?.value;
/// assert!(matches!(frame.epp(), Some(Epp::Hello(_))));
/// assert!(frame.encode()?.ends_with("<hello/></epp>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Frame {
    /// The root element: an [`Epp`], or any other element that has a type.
    pub root: AnyElement,
    /// The dialect to write it in.
    pub dialect: Dialect,
}

impl Frame {
    /// A frame in the schemas' own dialect.
    pub fn new(root: impl Into<AnyElement>) -> Self {
        Self { root: root.into(), dialect: Dialect::default() }
    }

    /// Reads a document with the built-in types.
    pub fn decode(xml: impl AsRef<[u8]>) -> Result<Decoded<Self>, DecodeError> {
        Self::decode_with(&Decoder::new(), xml)
    }

    /// Reads a document with the types that `decoder` knows.
    pub fn decode_with(
        decoder: &Decoder,
        xml: impl AsRef<[u8]>,
    ) -> Result<Decoded<Self>, DecodeError> {
        let Decoded { value: root, deviations, untyped, dialect } =
            decoder.decode_any(xml.as_ref())?;
        Ok(Decoded { value: Self { root, dialect: dialect.clone() }, deviations, untyped, dialect })
    }

    /// Like [`decode_with`](Self::decode_with), but it also reads whatever
    /// [`Reply::decode`](crate::Reply::decode) does: a response without its broken parts, which the
    /// first deviation then names.
    pub fn salvage(decoder: &Decoder, xml: impl AsRef<[u8]>) -> Result<Decoded<Self>, DecodeError> {
        Self::decode_with(decoder, &xml).or_else(|error| {
            let Decoded { value, deviations, untyped, dialect } =
                salvage(decoder, xml.as_ref(), &error).ok_or(error)?;
            let value = Self { root: value.into(), dialect: dialect.clone() };
            Ok(Decoded { value, deviations, untyped, dialect })
        })
    }

    /// The root, if this is an EPP frame.
    pub fn epp(&self) -> Option<&Epp> {
        self.root.get()
    }

    /// Checks and writes the frame.
    pub fn encode(&self) -> Result<String, CheckError> {
        self.encode_with(&Encoder::new())
    }

    /// Writes the frame with `encoder`'s settings, but in the frame's own dialect.
    pub fn encode_with(&self, encoder: &Encoder) -> Result<String, CheckError> {
        encoder.clone().with_dialect(self.dialect.clone()).encode_any(&self.root)
    }
}

impl Decoded<Frame> {
    /// Adds a deviation for each facet and count that the frame breaks, which reading lets pass.
    #[must_use]
    pub fn with_broken_rules(mut self) -> Self {
        if let Err(error) = self.value.encode() {
            let noted: HashSet<&str> = self.deviations.iter().map(Deviation::path).collect();
            let further =
                error.violations().iter().filter(|violation| !noted.contains(violation.path()));
            let further: Vec<_> = further.map(Deviation::from).collect();
            self.deviations.extend(further);
        }
        self
    }
}
