//! Reads the envelope of a response whose payload isn't even well-formed.

use crate::epp::Epp;
use crate::runtime::input;
use crate::xml::scan::find_content;
use crate::xml::{DecodeError, DecodeErrorKind, Decoded, Decoder, Deviation, DeviationKind};

/// The parts where a registry puts other people's text, each with the element that it lies in.
const PAYLOADS: [(&str, &str); 6] = [
    ("response", "resData"),
    ("response", "extension"),
    ("msgQ", "msg"),
    ("result", "value"),
    ("result", "reason"),
    ("result", "msg"),
];

/// Empties one payload after another until the rest can be read.
///
/// One unescaped `&` in a contact's name would otherwise make a create look lost, or block the poll
/// queue for good. A frame that is cut short is never salvaged, since its envelope stays broken.
pub(crate) fn salvage(
    decoder: &Decoder,
    frame: &[u8],
    error: &DecodeError,
) -> Option<Decoded<Epp>> {
    if error.kind() != DecodeErrorKind::IllFormed {
        return None;
    }
    let mut text =
        input::decode_lossy(frame).replace(|c| !input::is_xml_char(c) && c != '\0', "\u{FFFD}");
    let mut emptied = Vec::new();
    let mut payloads = PAYLOADS.into_iter();
    let mut decoded = loop {
        if let Ok(decoded) = decoder.decode_text::<Epp>(&text) {
            break decoded;
        }
        let (parent, name) = payloads.find(|(parent, name)| empty(&mut text, parent, name))?;
        emptied.push(format!("{parent}/{name}"));
    };
    // A damaged id would acknowledge the wrong message, or hide a crossed reply.
    let response = decoded.value.as_response()?;
    let ids = response
        .msg_q
        .iter()
        .map(|queue| &queue.id)
        .chain(response.tr_id.iter().flat_map(|ids| &ids.cl_trid));
    if ids.into_iter().any(|id| id.contains('\u{FFFD}')) {
        return None;
    }
    let remedy = match emptied.as_slice() {
        [] => "what can't be decoded is read as U+FFFD".to_owned(),
        names => format!("the frame is read without the content of {}", names.join(", ")),
    };
    let message = format!(
        "the XML is broken (line {}, column {}: {}), so {remedy}",
        error.line(),
        error.column(),
        error.message()
    );
    decoded
        .deviations
        .insert(0, Deviation::new(DeviationKind::Undecodable, error.path().to_owned(), message));
    Some(decoded)
}

fn empty(text: &mut String, parent: &str, name: &str) -> bool {
    let Some(outer) = find_content(text, parent) else { return false };
    let Some(inner) = find_content(&text[outer.clone()], name) else { return false };
    text.replace_range(outer.start + inner.start..outer.start + inner.end, "");
    true
}
