//! A frame that the caller wrote.

use std::fmt;

use epp_types::Request;
use epp_types::epp::Epp;
use epp_types::xml::{self, DecodeError, DecodeErrorKind, Decoder, RawXml, Step};

use super::Outgoing;
use crate::Error;

/// A whole command in XML, which goes out byte for byte. `Debug` hides its secrets.
///
/// It counts as a change unless [declared a query](Self::declared_query). No `clTRID` is added,
/// and neither schemas nor a profile's rules are checked. Rate limits and pacing do apply.
#[derive(Clone)]
#[must_use]
pub struct RawFrame(pub(crate) Outgoing);

impl RawFrame {
    /// Takes a well-formed `<epp>` with a command or a protocol extension, but no login or logout.
    pub fn new(xml: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::with_decoder(&Decoder::new(), xml)
    }

    /// Like [`new`](Self::new), for a frame in URIs that only this decoder reads, such as a profile's.
    pub fn with_decoder(decoder: &Decoder, xml: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let xml = xml.into();
        let unreadable = |error: DecodeError| {
            let (line, column) = (error.line(), error.column());
            let path = if error.path().is_empty() { "/" } else { error.path() };
            Error::invalid(path, format!("line {line}, column {column}: {}", error.message()), None)
        };
        let root = RawXml::parse(&xml).map_err(unreadable)?;
        let cl_trid = inspect(&root)?;
        let request = match decoder.decode::<Epp>(&xml) {
            Ok(decoded) => Request::try_from(decoded.value).map_err(|_| {
                Error::invalid("/epp", "must hold a command; for a greeting, use `hello`", None)
            })?,
            // A command that has no type here is for the registry to judge.
            Err(error) if error.kind() == DecodeErrorKind::Content => {
                Request::protocol_extension(root)
            }
            Err(error) => return Err(unreadable(error)),
        };
        Ok(Self(Outgoing {
            request: Some(request),
            xml,
            cl_trid,
            is_query: false,
            original_answer: None,
            encoder: None,
        }))
    }

    /// Declares that the frame changes nothing, so that it may be asked again.
    pub fn declared_query(self) -> Self {
        Self(Outgoing { is_query: true, ..self.0 })
    }

    /// The frame's own transaction id.
    pub fn cl_trid(&self) -> Option<&str> {
        self.0.cl_trid.as_deref()
    }

    /// The command, decoded as far as it has types.
    pub fn request(&self) -> Option<&Request> {
        self.0.request.as_ref()
    }
}

/// Refuses a login or logout, however malformed, and finds the last `clTRID`.
fn inspect(root: &RawXml) -> Result<Option<String>, Error> {
    let (mut depth, mut in_id, mut is_session_command) = (0, false, false);
    let mut cl_trid = None;
    root.walk(|step| match step {
        Step::Start { name, .. } => {
            is_session_command |= depth == 2 && matches!(name, "login" | "logout");
            (depth, in_id) = (depth + 1, name == "clTRID");
            cl_trid.take_if(|_| in_id);
        }
        Step::Text(id) if in_id => cl_trid = Some(id.trim().to_owned()),
        Step::End => (depth, in_id) = (depth - 1, false),
        _ => {}
    });
    if is_session_command { Err(super::session_command()) } else { Ok(cl_trid) }
}

impl fmt::Debug for RawFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RawFrame").field(&xml::mask(&self.0.xml)).finish()
    }
}
