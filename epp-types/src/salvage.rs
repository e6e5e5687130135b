//! Reads the envelope of a response whose payload isn't even well-formed, or is too large to read.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::epp::Epp;
use crate::runtime::input;
use crate::runtime::lexer::{Lexer, Token};
use crate::xml::scan::{Kind, Piece, Rewrite, Scanner};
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
const MAX_BROKEN_PARTS: usize = 16;

/// Leaves out each secret or payload that is broken, and reads the rest.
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
    let has_bad_bytes = input::decode(frame).map_or(true, |text| input::clean(&text).is_err());
    let mut text = input::without_padding(&input::decode_lossy(frame))
        .replace(|c| !input::is_xml_char(c), "\u{FFFD}");
    let mut too_large_at = error.too_large_at();
    let mut left_out = Vec::new();
    let mut decoded = loop {
        let mut lexer = Lexer::new(&text, decoder.catalog());
        if !reaches_damage(&mut lexer, too_large_at, has_bad_bytes) {
            match decoder.decode_text::<Epp>(&text) {
                Ok(decoded) => break decoded,
                Err(error) => too_large_at = Some(error.too_large_at()?),
            }
            continue;
        }
        if left_out.len() == MAX_BROKEN_PARTS {
            return None;
        }
        let in_result = lexer.lineage().nth(2).is_none_or(|open| open.name == "result");
        if too_large_at.take().is_some() && in_result {
            text = with_bare_results(&text);
            left_out.push("the results' values, and results that repeat a code".to_owned());
        } else {
            let (what, part, remainder) = broken_secret(&lexer).or_else(|| payload(&lexer))?;
            text.replace_range(part, &remainder);
            left_out.push(what);
        }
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
    decoded.deviations.insert(0, explanation(error, &left_out));
    Some(decoded)
}

fn explanation(error: &DecodeError, left_out: &[String]) -> Deviation {
    let (line, column, cause) = (error.line(), error.column(), error.message());
    let problem = match error.too_large_at() {
        Some(_) => cause.to_owned(),
        None => format!("the XML is broken (line {line}, column {column}: {cause})"),
    };
    let message = match left_out {
        [] => format!("{problem}, so what can't be decoded is read as U+FFFD"),
        parts => format!("{problem}, so the frame is read without {}", parts.join(", and ")),
    };
    Deviation::new(DeviationKind::Undecodable, error.path().to_owned(), message)
}

/// Reads up to where the XML breaks, a secret has a bad byte, or the element at `stop` opens.
fn reaches_damage(lexer: &mut Lexer<'_>, stop: Option<usize>, has_bad_bytes: bool) -> bool {
    let mut token = lexer.open_root().map(|()| Token::Start);
    loop {
        match token {
            Err(_) => return true,
            Ok(Token::Start) if Some(lexer.current().offset) == stop => return true,
            // A code with another character in it is worse than none.
            Ok(Token::Text(text))
                if has_bad_bytes && text.contains('\u{FFFD}') && lexer.in_secret() =>
            {
                return true;
            }
            Ok(Token::End) if lexer.depth() <= 1 => return stop.is_some(),
            Ok(Token::End) => lexer.leave(),
            Ok(_) => {}
        }
        token = lexer.next();
    }
}

/// A part's name for the deviation, where it stands, and what is to remain of it.
type Cut = (String, Range<usize>, String);

/// The secret in which the lexer stands. An unescaped code is common, and costs only itself.
fn broken_secret(lexer: &Lexer<'_>) -> Option<Cut> {
    let depth = lexer.secret_depth().filter(|depth| *depth > 3)?;
    let (tag, end) = extent(lexer.source, lexer.lineage().nth(depth - 1)?.offset)?;
    Some((lexer.path_to(depth), tag.start..end, String::new()))
}

/// The payload in which the lexer stands.
fn payload(lexer: &Lexer<'_>) -> Option<Cut> {
    let mut path = String::new();
    let open = lexer.lineage().find(|open| {
        path.extend(["/", open.name]);
        PAYLOADS.contains(&&*path)
    })?;
    let (tag, end) = extent(lexer.source, open.offset)?;
    Some((format!("the content of {path}"), tag.start..end, format!("<{}/>", tag.name)))
}

/// The start tag at `offset`, and where its element ends.
fn extent(text: &str, offset: usize) -> Option<(Piece<'_>, usize)> {
    let mut scanner = Scanner::new(text);
    scanner.position = offset;
    let tag = scanner.next()?;
    if tag.kind == Kind::Empty || scanner.skip_content(tag.name, "").is_some() {
        return Some((tag, scanner.position));
    }
    // What looked like the start of a comment has swallowed the end tag.
    let end_tag = format!("</{}>", tag.name);
    Some((tag, tag.end() + text[tag.end()..].find(&end_tag)? + end_tag.len()))
}

/// The frame with one result for each code, which holds only its text.
fn with_bare_results(text: &str) -> String {
    let (mut scanner, mut bare) = (Scanner::new(text), Rewrite::new(text));
    let mut codes = BTreeSet::new();
    let mut in_result = false;
    while let Some(piece) = scanner.next() {
        let is_kept = match (piece.kind, piece.local_name()) {
            (Kind::End, "result") => {
                in_result = false;
                continue;
            }
            (Kind::Start, "epp" | "response") if !in_result => continue,
            (Kind::Start | Kind::Empty, "result") if !in_result => {
                let code = piece.attributes().find(|(name, _)| *name == "code");
                let is_new =
                    codes.insert(code.map(|(_, code)| text[code].trim().parse::<u16>().ok()));
                in_result = is_new && piece.kind == Kind::Start;
                if is_new {
                    continue;
                }
                false
            }
            (Kind::Start | Kind::Empty, name) => !in_result || name == "msg",
            _ => continue,
        };
        if piece.kind == Kind::Start {
            scanner.skip_content(piece.name, "");
        }
        if !is_kept {
            bare.replace(piece.start..scanner.position, "");
        }
    }
    bare.finish().into_owned()
}
