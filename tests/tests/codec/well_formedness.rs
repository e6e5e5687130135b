//! The lexer against another parser.

use epp_tests::{Example, disagreement};
use epp_types::Frame;
use epp_types::xml::DeviationKind;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::frames::{OK, assert_has, epp, response};
use crate::properties::for_all;

#[test]
fn ill_formed_markup_that_says_nothing_is_a_deviation() {
    let hello = epp("<hello/>");
    for (frame, flaw) in [
        (epp("<!-- a -- b --><hello/>"), "a comment with `--`"),
        (format!("{hello}<!-- a --->"), "a comment with `--`"),
        (format!("<![CDATA[ ]]>{hello}"), "CDATA outside the root"),
        (format!("{hello}<![CDATA[]]>"), "CDATA outside the root"),
        (epp("<?XML a?><hello/>"), "a processing instruction"),
        (epp("<? a?><hello/>"), "a processing instruction"),
        (format!("<?xml encoding='UTF-8'?>{hello}"), "the XML declaration"),
        (format!("<?xml version='1.0' standalone='maybe'?>{hello}"), "the XML declaration"),
    ] {
        let decoded = Frame::decode(&frame).unwrap();
        let [deviation] = &decoded.deviations[..] else { panic!("{frame}: {decoded:?}") };
        assert_eq!(deviation.kind(), DeviationKind::Repaired);
        assert_has(deviation, flaw);
    }
}

#[test]
fn kept_xml_is_well_formed_although_its_frame_was_not() {
    let frame = response(&format!("{OK}<extension><x xmlns='urn:x'>a<!-- -- -->b</x></extension>"));
    let decoded = Frame::decode(frame).unwrap();
    assert_eq!(decoded.deviations.len(), 1);
    assert_has(decoded.value.encode().unwrap(), "<x xmlns='urn:x'>ab</x>");
}

#[test]
fn reserved_prefixes_and_namespaces_are_not_rebound() {
    let (xml, xmlns) = ("http://www.w3.org/XML/1998/namespace", "http://www.w3.org/2000/xmlns/");
    let hello = |name: &str, uri: &str| Frame::decode(epp(&format!("<hello {name}='{uri}'/>")));
    for (name, uri) in
        [("xmlns:xml", "urn:x"), ("xmlns:p", xml), ("xmlns:xmlns", xmlns), ("xmlns", xmlns)]
    {
        assert_has(hello(name, uri).unwrap_err(), "XML reserves");
    }
    assert_eq!(hello("xmlns:xml", xml).unwrap().deviations, []);
}

#[test]
fn a_stylesheet_is_no_declaration() {
    let frame = format!("<?xml-stylesheet href='a' encoding='KOI8-R'?>{}", epp("<hello>ü</hello>"));
    assert_eq!(Frame::decode(frame), Frame::decode(epp("<hello>ü</hello>")));
}

/// `EPP_CASES` sets how many documents are tried.
#[test]
fn another_parser_agrees_on_damaged_frames() {
    let splinters = [
        "<",
        ">",
        "/",
        "&",
        ";",
        "'",
        "\"",
        "=",
        ":",
        " ",
        "\r",
        "\n",
        "-",
        "--",
        "<!--",
        "-->",
        "<?",
        "?>",
        "<?xml",
        "<?a ",
        "<![CDATA[",
        "]]>",
        "<a>",
        "</a>",
        "<a/>",
        "<p:a/>",
        "&amp;",
        "&#",
        "&#x9;",
        "&#0;",
        " a='1'",
        " xml:a='1'",
        " xmlns=''",
        " xmlns:p=''",
        " xmlns:p='urn:p'",
        " xmlns:xml='u'",
        "xmlns",
        "é",
        "\u{FEFF}",
        "\u{D7}",
        "<!DOCTYPE a>",
        "<!",
        "1",
    ];
    let mut frames: Vec<_> = Example::all().iter().map(Example::xml).collect();
    frames.retain(|frame| frame.len() < 450);
    let small = [
        format!("<?xml version='1.0' encoding='UTF-8'?><!-- a -->{}<?b c?>", epp("<hello/>")),
        epp(
            "<hello><a xmlns:p='u' p:b='c&lt;'><!--d--><p:e>f<![CDATA[g]]></p:e><?h i?></a></hello>",
        ),
    ];
    let edit = (any::<Index>(), 0..3_usize, select(splinters.to_vec()));
    let frames = prop_oneof![select(frames), select(small.to_vec())];
    let cases = std::env::var("EPP_CASES").map_or(5000, |cases| cases.parse().unwrap());
    let found = std::cell::RefCell::new(std::collections::BTreeMap::new());
    for_all(cases, (frames, prop::collection::vec(edit, 1..4)), |(frame, edits)| {
        let mut chars: Vec<_> = frame.chars().collect();
        for (place, len, splinter) in edits {
            let start = place.index(chars.len() + 1);
            chars.splice(start..chars.len().min(start + len), splinter.chars());
        }
        let text = String::from_iter(chars);
        found.borrow_mut().extend(disagreement(&text).map(|how| (how, text)));
        Ok(())
    });
    assert!(found.borrow().is_empty(), "{:#?}", found.borrow());
}
