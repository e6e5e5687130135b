//! Properties over generated input. The seed is fixed, so every run tries the same cases.

use epp_tests::Example;
use epp_types::epp::{self, Epp, ResultCode};
use epp_types::xml::{Decoded, Decoder, Encoder, Mixed, RawXml, mask};
use epp_types::{Date, DateTime, Frame, Reply, contact, jiff};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};

use crate::respelling::respell;

fn rng() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::ChaCha)
}

#[track_caller]
pub(crate) fn for_all<S: Strategy>(
    cases: u32,
    strategy: S,
    test: impl Fn(S::Value) -> TestCaseResult,
) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    if let Err(failure) = TestRunner::new_with_rng(config, rng()).run(&strategy, test) {
        panic!("{failure}");
    }
}

/// Any text, with much of what XML treats specially.
fn text() -> impl Strategy<Value = String> {
    let special = [
        " ", "\n", "\r", "\t", "<", ">", "&", "\"", "'", "]]>", "&amp;", "\u{85}", "\u{2028}", "a",
    ];
    let piece = prop_oneof![
        select(special.to_vec()).prop_map(String::from),
        any::<char>().prop_map(String::from)
    ];
    prop::collection::vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

/// Says whether `frame` was written. If so, it must be read back as it was.
fn comes_back(frame: &Frame, indented: bool) -> bool {
    let Ok(xml) = frame.encode_with(&Encoder::new().with_indentation(indented)) else {
        return false;
    };
    roxmltree::Document::parse(&xml).expect("another parser reads it");
    let read = Frame::decode(&xml).unwrap();
    assert_eq!((&read.value, &read.deviations[..]), (frame, &[][..]), "{xml}");
    true
}

#[test]
fn free_text_comes_back_unless_xml_lacks_a_character() {
    for_all(1000, (text(), text(), any::<bool>()), |(before, after, indented)| {
        let element: RawXml = "<b/>".parse().unwrap();
        let content = Mixed::new(&before).with_element(element).with_text(&after);
        let response = epp::Response::new(
            [epp::CommandResult::new(ResultCode::SUCCESS, "Done")],
            epp::TrId::new("SV-1"),
        )
        .with_msg_q(epp::MsgQ::new(1, "1").with_msg(epp::PollMsg::new(content)));
        let is_xml = |c| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
        let is_writable = before.chars().chain(after.chars()).all(is_xml);
        prop_assert_eq!(comes_back(&Frame::new(Epp::response(response)), indented), is_writable);
        Ok(())
    });
}

#[test]
fn whatever_passes_the_checks_comes_back() {
    let written = std::cell::Cell::new(0);
    for_all(1000, (text(), any::<bool>()), |(text, indented)| {
        let postal = contact::ChgPostalInfo::new(contact::PostalForm::Loc).with_org(&text);
        for change in [
            contact::Chg::new().with_postal_info(postal),
            contact::Chg::new().with_email(&text),
            contact::Chg::new().with_auth_info(&text),
            contact::Chg::new().with_voice(contact::Phone::new("").with_x(&text)),
        ] {
            let frame = Frame::new(contact::Update::new("abc").with_chg(change));
            written.set(written.get() + usize::from(comes_back(&frame, indented)));
        }
        Ok(())
    });
    assert!(written.get() > 1000, "only {} of 4000 passed the checks", written.get());
}

#[test]
fn dates_come_back() {
    for_all(
        1000,
        (-300_000_000_000..250_000_000_000_i64, 0..1_000_000_000, prop::option::of(-840..=840)),
        |(second, nanosecond, minutes)| {
            let civil = DateTime::from(jiff::Timestamp::new(second, nanosecond).unwrap()).civil();
            let offset =
                minutes.map(|minutes| jiff::tz::Offset::from_seconds(minutes * 60).unwrap());
            let (time, day) = (DateTime::new(civil, offset), Date::new(civil.date(), offset));
            prop_assert_eq!(
                (time.to_string().parse(), day.to_string().parse()),
                (Ok(time), Ok(day))
            );
            Ok(())
        },
    );
}

#[test]
fn prefixes_order_comments_cdata_and_references_change_nothing() {
    let summary = |decoded: Decoded<Frame>| {
        let mut deviations: Vec<_> = decoded.deviations.iter().map(ToString::to_string).collect();
        deviations.sort();
        (decoded.value, decoded.untyped, deviations)
    };
    let mut rng = rng();
    for example in Example::all() {
        let xml = example.xml();
        let expected = summary(Frame::decode(&xml).unwrap());
        for _ in 0..4 {
            let respelled = respell(&xml, &mut rng);
            let read =
                Frame::decode(&respelled).unwrap_or_else(|error| panic!("{error}: {respelled}"));
            assert_eq!(summary(read), expected, "{}: {respelled}", example.name);
        }
    }
}

/// Removes, repeats or moves a line, or puts a snippet in it.
fn mutate(lines: &mut Vec<Vec<u8>>, (kind, line, place, snippet): (u8, Index, Index, &[u8])) {
    let at = line.index(lines.len());
    match kind {
        0 => lines[at].clear(),
        1 => lines.insert(place.index(lines.len()), lines[at].clone()),
        2 => {
            let other = place.index(lines.len());
            lines.swap(at, other);
        }
        _ => {
            let offset = place.index(lines[at].len() + 1);
            lines[at].splice(offset..offset, snippet.iter().copied());
        }
    }
}

#[test]
fn a_mutated_frame_never_panics_and_what_decodes_can_be_written() {
    let examples: Vec<_> = Example::all().iter().map(Example::xml).collect();
    let snippets: Vec<&[u8]> = vec![
        b"<",
        b">",
        b"&",
        b"'",
        b"\"",
        b"\0",
        b"\xFF",
        b"\xC3\xA9",
        b"x",
        b"<a/>",
        b"<pw>",
        b"<![CDATA[",
        b"<!--",
        b"&#32;",
        b" xmlns=''",
        b" a='1'",
        b":",
        b"-1",
    ];
    let mutation = (0..5_u8, any::<Index>(), any::<Index>(), select(snippets));
    let decodable = std::cell::Cell::new(0);
    for_all(
        4000,
        (any::<Index>(), prop::collection::vec(mutation, 1..4)),
        |(example, mutations)| {
            let mut lines: Vec<Vec<u8>> = example.get(&examples).lines().map(Vec::from).collect();
            mutations.into_iter().for_each(|mutation| mutate(&mut lines, mutation));
            let bytes = lines.join(&b'\n');
            mask(&bytes);
            let _ = Reply::<()>::decode(&Decoder::new(), bytes.as_slice());
            if let Ok(decoded) = Frame::decode(&bytes) {
                decodable.set(decodable.get() + 1);
                let written =
                    decoded.value.encode_with(&Encoder::new().with_checks(false)).unwrap();
                prop_assert_eq!(Frame::decode(written).unwrap().value.root, decoded.value.root);
            }
            Ok(())
        },
    );
    assert!(decodable.get() > 400, "only {} of 4000 decoded", decodable.get());
}
