//! Reads the envelope of a response whose payload isn't even well-formed.

use crate::epp::Epp;
use crate::runtime::input;
use crate::runtime::lexer::Lexer;
use crate::xml::scan::{Tag, content_len};
use crate::xml::{DecodeError, DecodeErrorKind, Decoded, Decoder, Deviation, DeviationKind};

/// The parts where a registry puts other people's text.
const PAYLOADS: [&str; 7] = [
    "/epp/response/resData",
    "/epp/response/extension",
    "/epp/response/msgQ/msg",
    "/epp/response/result/msg",
    "/epp/response/result/value",
    "/epp/response/result/extValue/value",
    "/epp/response/result/extValue/reason",
];

/// Each one costs another pass over the frame.
const MAX_BROKEN_PAYLOADS: usize = 16;

/// Empties each payload that is broken, and reads the rest.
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
    let mut text = input::without_padding(&input::decode_lossy(frame))
        .replace(|c| !input::is_xml_char(c), "\u{FFFD}");
    let mut emptied = Vec::new();
    while let Some((path, content)) = broken_payload(decoder, &text) {
        if emptied.len() == MAX_BROKEN_PAYLOADS {
            return None;
        }
        text.replace_range(content, "");
        emptied.push(path);
    }
    let mut decoded = decoder.decode_text::<Epp>(&text).ok()?;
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

/// The path and the content of the payload in which the XML first breaks, if it does so in one.
fn broken_payload(decoder: &Decoder, text: &str) -> Option<(&'static str, std::ops::Range<usize>)> {
    let mut lexer = Lexer::new(text, decoder.catalog());
    lexer.open_root().and_then(|()| lexer.drain(1)).err()?;
    let mut path = String::new();
    let (payload, offset) = lexer.lineage().find_map(|open| {
        path.extend(["/", open.name]);
        Some((PAYLOADS.into_iter().find(|payload| *payload == path)?, open.offset))
    })?;
    let tag = Tag::at(&text[offset..]);
    let start = offset + tag.text.len();
    let rest = &text[start..];
    let len = match content_len(rest, tag.name) {
        // An unclosed comment, or a tag of the same name, has swallowed the end tag.
        len if len == rest.len() => rest.find(&format!("</{}>", tag.name))?,
        len => len,
    };
    (tag.opens && len > 0).then_some((payload, start..start + len))
}
