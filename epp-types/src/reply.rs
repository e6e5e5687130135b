//! A registry's answer, with the type of its data.

use std::fmt;
use std::marker::PhantomData;

use crate::epp::{self, Epp, ResultCode, ResultDetail};
use crate::runtime::input;
use crate::salvage::salvage;
use crate::xml::{
    AnyElement, Catalog, DecodeError, DecodeErrorKind, Decoded, Decoder, Deviation, Dialect,
    Element, QName,
};

/// A response whose data, if the command succeeded, is an `R`.
///
/// The result, the transaction ids, the message id and the frame itself are there even when the
/// data can't be read. `Debug` hides secrets.
///
/// ```
/// use epp_types::{Reply, domain, xml::Decoder};
///
/// let frame = r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response>
///   <result code="1000"><msg>Command completed successfully</msg></result>
///   <resData><renData xmlns="urn:ietf:params:xml:ns:domain-1.0">
///     <name>example.ch</name><exDate>2031-04-03T22:00:00Z</exDate>
///   </renData></resData>
///   <trID><svTRID>54322-XYZ</svTRID></trID>
/// </response></epp>"#;
/// let reply = Reply::<domain::RenData>::decode(&Decoder::new(), frame)?;
/// assert!(reply.code().is_success());
/// assert_eq!(reply.data()?.ex_date, Some("2031-04-03T22:00:00Z".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reply<R = ()> {
    parts: Box<Parts>,
    data: PhantomData<fn() -> R>,
}

#[derive(Clone)]
struct Parts {
    decoded: Decoded<epp::Response>,
    code: ResultCode,
    frame: Vec<u8>,
    decoder: Decoder,
    /// Why the payloads had to be cut out before the envelope could be read.
    broken: Option<Box<DecodeError>>,
}

impl Parts {
    fn decode(decoder: &Decoder, frame: Vec<u8>) -> Result<Box<Self>, DecodeError> {
        let read = input::decode(&frame).and_then(|text| decoder.decode_and_map(&text, Self::of));
        let Decoded { value, deviations, untyped, dialect } = match read {
            Ok(decoded) => decoded,
            Err(error) => Self::salvaged(decoder, &frame, error)?,
        };
        let mut parts = value.map_err(|cause| {
            DecodeError::new(DecodeErrorKind::Content, "", 0, "/epp".to_owned(), cause.to_owned())
        })?;
        let decoded = &mut parts.decoded;
        (decoded.deviations, decoded.untyped, decoded.dialect) = (deviations, untyped, dialect);
        (parts.frame, parts.decoder) = (frame, decoder.clone());
        Ok(parts)
    }

    #[cold]
    fn salvaged(
        decoder: &Decoder,
        frame: &[u8],
        error: DecodeError,
    ) -> Result<Decoded<Result<Box<Self>, &'static str>>, DecodeError> {
        let Some(salvaged) = salvage(decoder, frame, &error) else { return Err(error) };
        let Decoded { value, deviations, untyped, dialect } = salvaged;
        let value =
            Self::of(value).map(|parts| Box::new(Self { broken: Some(error.into()), ..*parts }));
        Ok(Decoded { value, deviations, untyped, dialect })
    }

    /// The parts that the root itself gives.
    #[inline]
    fn of(root: Epp) -> Result<Box<Self>, &'static str> {
        let Epp::Response(value) = root else { return Err("the frame is not a response") };
        // A failure among several results outweighs a success.
        let mut codes = value.result.iter().map(|result| result.code);
        let code = codes.clone().find(|code| !code.is_success()).or_else(|| codes.next());
        let code = code.ok_or("the response has no result")?;
        let (deviations, untyped, dialect) = Default::default();
        let decoded = Decoded { value, deviations, untyped, dialect };
        Ok(Box::new(Self {
            decoded,
            code,
            frame: Vec::new(),
            decoder: Decoder::new(),
            broken: None,
        }))
    }
}

impl<R> Reply<R> {
    /// Reads a response. It fails only if the envelope can't be read or has no result code.
    pub fn decode(decoder: &Decoder, frame: impl Into<Vec<u8>>) -> Result<Self, DecodeError> {
        Parts::decode(decoder, frame.into()).map(|parts| Self { parts, data: PhantomData })
    }

    /// The result code. Of several, the first that is a failure.
    pub fn code(&self) -> ResultCode {
        self.parts.code
    }

    /// The text that goes with [`code`](Self::code).
    pub fn message(&self) -> &str {
        let result = self.results().iter().find(|result| result.code == self.code());
        result.map_or("", |result| &result.msg.value)
    }

    /// Every result, with its values and reasons. There is at least one.
    pub fn results(&self) -> &[epp::CommandResult] {
        &self.response().result
    }

    /// The client's transaction id, as the registry echoed it.
    pub fn cl_trid(&self) -> Option<&str> {
        self.response().tr_id.as_ref()?.cl_trid.as_deref()
    }

    /// The registry's transaction id.
    pub fn sv_trid(&self) -> Option<&str> {
        self.response().tr_id.as_ref()?.sv_trid.as_deref()
    }

    /// The state of the poll queue, and in the answer to a poll the message's id, date and text.
    pub fn msg_q(&self) -> Option<&epp::MsgQ> {
        self.response().msg_q.as_ref()
    }

    /// The whole envelope.
    pub fn response(&self) -> &epp::Response {
        &self.parts.decoded.value
    }

    /// The whole envelope, by value.
    pub fn into_response(self) -> epp::Response {
        self.parts.decoded.value
    }

    /// Like [`response`](Self::response), to change it. [`code`](Self::code) and
    /// [`frame`](Self::frame) stay as they came.
    pub fn response_mut(&mut self) -> &mut epp::Response {
        &mut self.parts.decoded.value
    }

    /// The frame as it came, secrets included.
    pub fn frame(&self) -> &[u8] {
        &self.parts.frame
    }

    /// What read the reply. A [`Masker`](crate::xml::Masker) made from it knows its secrets' names.
    pub fn decoder(&self) -> &Decoder {
        &self.parts.decoder
    }

    /// Whatever reading skipped, repaired or stood in for.
    pub fn deviations(&self) -> &[Deviation] {
        &self.parts.decoded.deviations
    }

    /// The payloads and extensions that are kept as XML.
    pub fn untyped(&self) -> &[QName] {
        &self.parts.decoded.untyped
    }

    /// The dialect that the reply came in.
    pub fn dialect(&self) -> &Dialect {
        &self.parts.decoded.dialect
    }

    /// The elements of `<resData>` and `<extension>`, and then those that the registry moved into an
    /// `<extValue>` because the login didn't name their namespace (RFC 9038). Last come those
    /// inside a poll message's `<msg>`, where some registries put its data.
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        let response = self.response();
        let in_place = response
            .res_data
            .iter()
            .chain(&response.extension)
            .flat_map(|elements| &elements.items);
        // In a failure, an `<extValue>` quotes the command instead.
        let successes = response.result.iter().filter(|result| result.code.is_success());
        let moved =
            successes.flat_map(|result| &result.details).filter_map(ResultDetail::as_ext_value);
        let queued = response.msg_q.iter().flat_map(|queue| &queue.msg);
        // Markup that only formats the words has the envelope's namespace, or none.
        let is_data = |element: &&AnyElement| {
            !element.namespace().is_empty() && !epp::NAMESPACE.has_uri(element.namespace())
        };
        let queued = queued.filter(|_| self.code() == ResultCode::ACK_TO_DEQUEUE);
        in_place
            .chain(moved.flat_map(|moved| moved.value.content.elements()))
            .chain(queued.flat_map(|msg| msg.content.elements()).filter(is_data))
    }

    /// The first of the [`elements`](Self::elements) that is a `T`.
    ///
    /// One that is there but unreadable gives `None` too. [`find`](Self::find) tells them apart.
    pub fn extension<T: Element>(&self) -> Option<&T> {
        self.extensions().next()
    }

    /// Each of the [`elements`](Self::elements) that is a `T`.
    pub fn extensions<T: Element>(&self) -> impl Iterator<Item = &T> {
        self.elements().filter_map(AnyElement::get)
    }

    /// The first of the [`elements`](Self::elements) that is a `T`, or why there is none.
    pub fn find<T: Element>(&self) -> Result<&T, DataError> {
        self.extension().ok_or_else(|| self.why_no::<T>())
    }

    /// Adds the elements and deviations of the reply to a later part of the same question, and any
    /// result that says something new. The code, the ids and the frame stay this reply's.
    pub fn append(&mut self, later: Self) {
        let Parts { decoded: later, broken, .. } = *later.parts;
        self.parts.broken = self.parts.broken.take().or(broken);
        let Decoded { value: response, deviations, untyped, .. } = &mut self.parts.decoded;
        deviations.extend(later.deviations);
        untyped.extend(later.untyped);
        for result in later.value.result {
            if !response.result.contains(&result) {
                response.result.push(result);
            }
        }
        for (own, later) in [
            (&mut response.res_data, later.value.res_data),
            (&mut response.extension, later.value.extension),
        ] {
            match own {
                Some(own) => own.items.extend(later.into_iter().flat_map(|later| later.items)),
                None => *own = later,
            }
        }
    }

    /// The same reply, with another type for its data.
    pub fn expecting<T>(self) -> Reply<T> {
        Reply { parts: self.parts, data: PhantomData }
    }

    fn why_no<T: Element>(&self) -> DataError {
        let name = QName::new(T::NAMESPACE.uri(), T::NAME);
        let unreadable = self
            .elements()
            .find(|element| element.is::<T>())
            .and_then(|element| element.decode::<T>().err());
        self.data_error(name, unreadable)
    }

    /// Why the element of this name gives no data. `unreadable` is its own fault, if it is there.
    pub(crate) fn data_error(&self, name: QName, unreadable: Option<DecodeError>) -> DataError {
        match unreadable.map(Box::new).or_else(|| self.parts.broken.clone()) {
            Some(cause) => DataError::Unreadable { name, cause },
            None => DataError::Absent { name, code: self.code() },
        }
    }
}

impl<R: Element> Reply<R> {
    /// The data. An error here doesn't mean that the command failed: see [`code`](Self::code).
    pub fn data(&self) -> Result<&R, DataError> {
        self.find()
    }

    /// The data, for a command that may be answered without any. Only unreadable data is an error.
    pub fn optional_data(&self) -> Result<Option<&R>, DataError> {
        match self.find() {
            Err(DataError::Absent { .. }) => Ok(None),
            found => found.map(Some),
        }
    }

    /// Like [`data`](Self::data), by value.
    pub fn into_data(mut self) -> Result<R, DataError> {
        if let Some(epp::Elements { items, .. }) = &mut self.response_mut().res_data
            && let Some(position) = items.iter().position(|element| element.get::<R>().is_some())
            && let Ok(data) = items.swap_remove(position).into_typed()
        {
            return Ok(data);
        }
        self.data().cloned()
    }
}

impl<R> Clone for Reply<R> {
    fn clone(&self) -> Self {
        Self { parts: self.parts.clone(), data: PhantomData }
    }
}

impl<R> fmt::Debug for Reply<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // No type knows the names that only the decoder was given, so the masked frame is shown.
        let (catalog, text) = (self.decoder().catalog(), input::decode_lossy(self.frame()));
        let masked = catalog.mask(&text);
        let mut shown = f.debug_struct("Reply");
        if masked == Catalog::default().mask(&text) {
            shown.field("response", self.response());
        } else {
            shown.field("frame", &masked);
        }
        shown.field("deviations", &self.deviations()).finish_non_exhaustive()
    }
}

/// Why a reply has no data of the type asked for. The command itself may well have succeeded.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataError {
    /// The reply holds no such element.
    #[non_exhaustive]
    Absent {
        /// The element asked for.
        name: QName,
        /// The reply's result code.
        code: ResultCode,
    },
    /// The element doesn't fit its type, or the XML around it is broken.
    #[non_exhaustive]
    Unreadable {
        /// The element asked for.
        name: QName,
        /// What is wrong with it.
        cause: Box<DecodeError>,
    },
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent { name, code } => write!(f, "the reply (result {code}) holds no `{name}`"),
            Self::Unreadable { name, cause } => {
                write!(f, "the reply's `{name}` can't be read: {cause}")
            }
        }
    }
}

impl std::error::Error for DataError {}

impl ResultCode {
    /// Whether the command was carried out or is pending: any code from 1000 to 1999.
    pub fn is_success(self) -> bool {
        (1000..2000).contains(&self.0)
    }

    /// Whether the server closes the connection after this answer.
    pub fn ends_session(self) -> bool {
        self.0 == 1500 || (2500..2600).contains(&self.0)
    }
}
