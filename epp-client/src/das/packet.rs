//! The packets of IRIS-LWZ (RFC 4993, section 3).

use std::borrow::Cow;

use epp_types::iris;
use epp_types::iris_transport::{Octets, Other, Size, Versions};
use epp_types::xml::{Decoded, Decoder, Element};
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::{Error, random_below};

/// The protocol's largest packet. Like every packet size in it, this counts the UDP header.
pub(super) const LARGEST: u16 = 4000;
const UDP_HEADER: usize = 8;
/// A kilobyte for each name of the fullest request.
const MAX_INFLATED: usize = 256 * 1024;

const VERSION: u8 = 0xC0;
const RESPONSE: u8 = 0x20;
const DEFLATED: u8 = 0x10;
const DEFLATE_SUPPORTED: u8 = 0x08;
const PAYLOAD_TYPE: u8 = 0x03;
const XML: u8 = 0;
const VERSION_INFO: u8 = 1;
const SIZE_INFO: u8 = 2;

/// What a request has to keep to.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    pub(super) request: u16,
    pub(super) reply: u16,
    pub(super) may_deflate: bool,
}

#[derive(Debug)]
pub(super) struct Request {
    pub(super) bytes: Vec<u8>,
}

#[derive(Debug)]
pub(super) enum Reply {
    Results(Box<Decoded<iris::Response>>),
    /// The request or its reply doesn't fit. The error is for when nothing can be split.
    TooLarge(Error),
    Refused(Error),
}

impl Request {
    /// A request with a new id, deflated only if it must be. `None` if it still doesn't fit.
    pub(super) fn new(authority: &str, xml: &str, limits: Limits) -> Result<Option<Self>, Error> {
        // 0xFFFF is the server's own.
        let id = random_below(0xFFFF)? as u16;
        let mut bytes = vec![DEFLATE_SUPPORTED | XML];
        bytes.extend(id.to_be_bytes());
        bytes.extend(limits.reply.to_be_bytes());
        bytes.push(authority.len() as u8);
        bytes.extend(authority.as_bytes());

        let room = usize::from(limits.request).saturating_sub(UDP_HEADER + bytes.len());
        let mut payload = Cow::Borrowed(xml.as_bytes());
        if payload.len() > room && limits.may_deflate {
            bytes[0] |= DEFLATED;
            payload = Cow::Owned(compress_to_vec(&payload, 6));
        }
        bytes.extend_from_slice(&payload);
        Ok((payload.len() <= room).then_some(Self { bytes }))
    }

    pub(super) fn is_deflated(&self) -> bool {
        self.bytes[0] & DEFLATED != 0
    }

    /// `None` if the packet isn't a reply to this request, and the fault if it is a damaged one.
    pub(super) fn read_reply(&self, packet: &[u8]) -> Option<Result<Reply, String>> {
        let ([header, id @ ..], payload) = packet.split_first_chunk::<3>()?;
        (header & RESPONSE != 0 && id[..] == self.bytes[1..3]).then(|| read(*header, payload))
    }
}

fn read(header: u8, payload: &[u8]) -> Result<Reply, String> {
    if header & VERSION != 0 {
        return Err(format!("the reply is in version {} of IRIS-LWZ, not 0", header >> 6));
    }
    // Servers tend to leave the UDP header out of their count, so it is left out here too.
    if 3 + payload.len() > usize::from(LARGEST) {
        return Err(format!("the reply is longer than the {LARGEST} bytes that a packet may have"));
    }
    let payload = match header & DEFLATED {
        0 => Cow::Borrowed(payload),
        _ => Cow::Owned(inflate(payload)?),
    };
    Ok(match header & PAYLOAD_TYPE {
        XML => Reply::Results(Box::new(decode(&payload)?)),
        VERSION_INFO => Reply::Refused(versions(&decode(&payload)?.value)),
        // The header says enough, and RFC 4993's own example has another root than its schema.
        SIZE_INFO => Reply::TooLarge(size(decode(&payload).map(|size| size.value).ok())),
        _ => {
            let other: Other = decode(&payload)?.value;
            let texts = other.description.iter().map(|text| &text.value);
            Reply::Refused(Error::refused(&other.r#type, texts))
        }
    })
}

fn inflate(payload: &[u8]) -> Result<Vec<u8>, String> {
    decompress_to_vec_with_limit(payload, MAX_INFLATED).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => format!("the reply inflates to over {MAX_INFLATED} bytes"),
        _ => format!("the reply can't be inflated: {error}"),
    })
}

fn decode<T: Element>(payload: &[u8]) -> Result<Decoded<T>, String> {
    Decoder::new().decode(payload).map_err(|error| format!("the reply can't be read: {error}"))
}

fn versions(versions: &Versions) -> Error {
    let mut spoken = Vec::new();
    for protocol in &versions.transfer_protocol {
        spoken.push(&*protocol.protocol_id);
        for application in &protocol.application {
            spoken.push(&application.protocol_id);
            spoken.extend(application.data_model.iter().map(|model| &*model.protocol_id));
        }
    }
    Error::refused("versions", [format!("it speaks {}", spoken.join(", "))])
}

fn size(size: Option<Size>) -> Error {
    let parts =
        size.into_iter().flat_map(|size| [("request", size.request), ("reply", size.response)]);
    let texts = parts.filter_map(|(part, octets)| match octets? {
        Octets::Octets(count) => Some(format!("{part} size {count} bytes")),
        _ => Some(format!("the {part} passes its limit")),
    });
    Error::refused("size", texts)
}
