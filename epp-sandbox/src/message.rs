//! A poll message that is yet to be queued.

use epp_types::Reply;
use epp_types::epp::Elements;
use epp_types::xml::{AnyElement, Decoder, Deviation, DeviationKind, Mixed};

use crate::Error;

/// A poll message. See [`Sandbox::queue`](crate::Sandbox::queue).
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Message {
    pub(crate) id: Option<String>,
    pub(crate) text: Mixed,
    pub(crate) data: Vec<AnyElement>,
    pub(crate) extensions: Vec<AnyElement>,
}

impl Message {
    /// A message with this text, which may be empty.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: Mixed::new(text), ..Self::default() }
    }

    /// The text, data and extensions of a poll response, such as an example from a manual. It fails
    /// if a part would be lost in reading.
    pub fn from_frame(xml: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let reply = Reply::<()>::decode(&Decoder::new(), xml).map_err(Error::invalid)?;
        let is_lost = |it: &&Deviation| {
            matches!(it.kind(), DeviationKind::Unexpected | DeviationKind::Unreadable)
                && it.path().matches('/').count() > 3
        };
        if let Some(lost) = reply.deviations().iter().find(is_lost) {
            return Err(Error::invalid(format!(
                "{lost}; give that element to `with_data` as raw XML"
            )));
        }
        let response = reply.into_response();
        let queue = response.msg_q.ok_or_else(|| Error::invalid("the frame has no <msgQ>"))?;
        let elements = |part: Option<Elements>| part.map_or(Vec::new(), |part| part.items);
        Ok(Self {
            id: None,
            text: queue.msg.map(|msg| msg.content).unwrap_or_default(),
            data: elements(response.res_data),
            extensions: elements(response.extension),
        })
    }

    /// Gives it this id, in place of the next number.
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Adds an element to `<resData>`. [`RawXml`](epp_types::xml::RawXml) needn't fit any schema.
    pub fn with_data(mut self, data: impl Into<AnyElement>) -> Self {
        self.data.push(data.into());
        self
    }

    /// Adds an element to `<extension>`.
    pub fn with_extension(mut self, extension: impl Into<AnyElement>) -> Self {
        self.extensions.push(extension.into());
        self
    }
}
