//! Parts of a reply's envelope that are found in its text, where decoding gives none.

use std::ops::Range;

use epp_types::Reply;
use epp_types::epp::ResultCode;
use epp_types::xml::{DecodeError, Decoder};

use crate::markup::{Kind, as_text, pieces, unescape};

/// Whether a `clTRID` may stand anywhere in the frame.
pub(super) fn mentions_cl_trid(frame: &[u8]) -> bool {
    as_text(frame).contains("clTRID")
}

/// The reply's `clTRID`, whatever its namespace or its `trID`'s. Those in the data, such as a
/// pending action's, belong to other commands.
pub(super) fn cl_trid_in_any_namespace(frame: &[u8]) -> Option<String> {
    if !mentions_cl_trid(frame) {
        return None;
    }
    let text = as_text(frame);
    let (mut path, mut offset, mut start) = (Vec::new(), 0, 0);
    for (kind, piece) in pieces(&text) {
        match kind {
            Kind::Open(name) if !piece.ends_with("/>") => {
                path.push(name);
                start = offset + piece.len();
            }
            Kind::Close(name) => {
                if let [_, _, "trID", "clTRID"] | [_, _, "clTRID"] = path[..] {
                    let id = unescape(&text[start..offset]).trim().to_owned();
                    if !id.is_empty() {
                        return Some(id);
                    }
                }
                // A broken payload may have left elements open.
                let near = path.iter().rev().take(8).position(|open| *open == name);
                path.truncate(path.len() - near.map_or(0, |inner| inner + 1));
            }
            _ => {}
        }
        offset += piece.len();
    }
    None
}

/// The first failure code in a frame that is cut short or can't be read.
pub(super) fn failure_in_damaged(frame: &[u8]) -> Option<ResultCode> {
    let text = String::from_utf8_lossy(frame).replace('\0', "");
    result_codes(&text).map(|(_, code)| code).find(|code| code.0 / 1000 == 2)
}

/// The reply as it would be with `meant` in place of its code.
pub(super) fn with_code(
    reply: &Reply,
    meant: ResultCode,
    decoder: &Decoder,
) -> Result<Reply, DecodeError> {
    let sent = as_text(reply.frame());
    let mut text = String::with_capacity(sent.len());
    let mut copied = 0;
    for (digits, _) in result_codes(&sent).filter(|(_, code)| *code == reply.code()) {
        text.extend([&sent[copied..digits.start], &meant.0.to_string()]);
        copied = digits.end;
    }
    text.push_str(&sent[copied..]);
    Reply::decode(decoder, text)
}

/// The code of each `result` tag, with the place of its digits.
fn result_codes(text: &str) -> impl Iterator<Item = (Range<usize>, ResultCode)> {
    text.split_inclusive(['<', '>'])
        .scan(0, |offset, tag| {
            let start = std::mem::replace(offset, *offset + tag.len());
            Some(code_in(tag).map(|(at, code)| (start + at..start + at + 4, code)))
        })
        .flatten()
}

fn code_in(tag: &str) -> Option<(usize, ResultCode)> {
    let (name, attributes) = tag.split_once(char::is_whitespace)?;
    if name.rsplit(':').next() != Some("result") {
        return None;
    }
    attributes.match_indices("code").find_map(|(at, _)| {
        let value = attributes[at + "code".len()..].trim_start().strip_prefix('=')?;
        let value = value.trim_start_matches(|c: char| c.is_whitespace() || "\"'".contains(c));
        Some((tag.len() - value.len(), ResultCode(value.get(..4)?.parse().ok()?)))
    })
}
