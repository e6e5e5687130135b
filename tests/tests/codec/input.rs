//! Bytes: encodings, broken XML and limits.

use std::time::Instant;

use epp_types::Frame;
use epp_types::xml::{DecodeErrorKind, MAX_DEPTH, mask};

use crate::frames::{OK, assert_has, epp, info_frame, response};

#[test]
fn every_encoding_line_end_and_padding_gives_the_same_value() {
    let body = response(&format!(
        "\n{OK}\n<msgQ count='1' id='a\nb'><msg>Zürich\nGenève</msg></msgQ>\
         <extension><x xmlns='urn:x'>a\nb</x></extension>"
    ));
    let declared = |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>\n{body}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let latin1 = |text: String| text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let marked = format!("\u{FEFF}{}", declared("UTF-16"));
    let variants: [Vec<u8>; 13] = [
        declared("utf-8").into(),
        format!("\u{FEFF}{body}").into(),
        format!("\r\n{}", declared("UTF-8")).into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&declared("UTF-16"), u16::to_le_bytes),
        utf16(&declared("UTF-16"), u16::to_be_bytes),
        latin1(declared("ISO-8859-1")),
        latin1(declared("windows-1252")),
        body.replace('\n', "\r\n").into(),
        body.replace('\n', "\r").into(),
        format!("{body}\r\n \0\0").into(),
        format!("{body}<!-- served in 2 ms -->\n").into(),
    ];
    let expected = Frame::decode(&body).unwrap();
    assert_has(serde_json::to_string(&expected).unwrap(), r"Zürich\nGenève");
    for (position, bytes) in variants.iter().enumerate() {
        assert_eq!(Frame::decode(bytes).as_ref(), Ok(&expected), "variant {position}");
    }
}

#[test]
fn broken_xml_gets_its_line_column_path_and_cause() {
    let cases: [(&[u8], _, _, _); 11] = [
        (b"a & b", 5, "/epp/hello", "`&` must be written &amp;"),
        (b"&nbsp;", 3, "/epp/hello", "an unknown entity"),
        (b"&#1;", 3, "/epp/hello", "names no character"),
        (b"\xC3\xA9\xFF", 4, "/epp/hello", "not valid UTF-8"),
        (b"a\x07", 4, "/epp/hello", "U+0007"),
        (b"]]>", 3, "/epp/hello", "`]]>` in text"),
        (b"<a></b>", 6, "/epp/hello/a", "expected `</a>`"),
        (b"<xmlns:a/>", 3, "/epp/hello/a", "the prefix `xmlns` is not declared"),
        (b"<a b='1' b='2'/>", 3, "/epp/hello/a", "`b` is given twice"),
        (b"<a b=1/>", 3, "/epp/hello/a", "name=\"value\""),
        (b"<1/>", 3, "/epp/hello", "not a valid XML name"),
    ];
    let frame = epp("\r\n<hello>\n  ~</hello>");
    let (before, after) = frame.split_once('~').unwrap();
    for (damage, column, path, cause) in cases {
        let error =
            Frame::decode([before.as_bytes(), damage, after.as_bytes()].concat()).unwrap_err();
        assert_has(error.message(), cause);
        assert_eq!((error.kind(), error.path()), (DecodeErrorKind::IllFormed, path), "{error}");
        assert_eq!((error.line(), error.column()), (3, column), "{error}");
    }
}

#[test]
fn what_is_no_frame_says_why() {
    let hello = epp("<hello/>");
    for (input, cause) in [
        (String::new(), "line 1, column 1, at /: the input is empty"),
        ("<!-- -->".to_owned(), "holds no element"),
        ("HTTP/1.1 400".to_owned(), "text outside the root"),
        (format!("<!DOCTYPE epp [<!ENTITY a 'b'>]>{hello}"), "a DOCTYPE is not allowed"),
        (format!("<?xml version='1.0' encoding='EBCDIC'?>{hello}"), "`EBCDIC` is unknown"),
        (hello.repeat(2), "a second root element"),
        (hello.replace("</epp>", ""), "ends before `epp` is closed"),
        ("<html/>".to_owned(), "the root element is `{}html`"),
        (epp(""), "at /epp: expected"),
        (epp(&format!("<{}/>", "a".repeat(1025))), "over 1024 bytes"),
    ] {
        assert_has(Frame::decode(input).unwrap_err(), cause);
    }
}

#[test]
fn nesting_stops_at_the_stated_depth() {
    let nested = |depth: usize| info_frame(&("<a>".repeat(depth - 4) + &"</a>".repeat(depth - 4)));
    Frame::decode(nested(MAX_DEPTH)).unwrap();
    for depth in [MAX_DEPTH + 1, 100_000] {
        assert_has(Frame::decode(nested(depth)).unwrap_err(), "nested more than 64 deep");
    }
}

/// Sixteen times the input would take 256 times as long if reading were quadratic.
#[test]
fn time_grows_in_step_with_the_input() {
    fn each(count: usize, item: fn(usize) -> String) -> String {
        (0..count).map(item).collect()
    }
    let shapes: [fn(usize) -> String; 5] = [
        |count| format!("<domain:host {}/>", each(count, |n| format!(" a{n}=''"))),
        |count| {
            let declarations = each(count, |n| format!(" xmlns:p{n}='urn:{n}'"));
            format!("<x {declarations}>{}</x>", each(count, |n| format!("<p{n}:a p{n}:b=''/>")))
        },
        |count| each(count, |_| "<domain:host>h</domain:host>".into()),
        |count| format!("<domain:host>{}</domain:host>", each(count, |_| "a&amp;<!---->".into())),
        |count| format!("<x>{}</x>", each(count, |_| "<authInfo><pw>a</pw></authInfo>".into())),
    ];
    for (position, shape) in shapes.into_iter().enumerate() {
        let time = |count| {
            let (frame, start) = (info_frame(&shape(count)), Instant::now());
            Frame::decode(&frame).unwrap();
            mask(&frame);
            start.elapsed()
        };
        // A busy machine can spoil a measurement, but not three in a row.
        let is_linear = (0..3).any(|_| time(8_000) < time(500) * 64);
        assert!(is_linear, "shape {position}");
    }
}
