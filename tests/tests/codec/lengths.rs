//! Texts and names are handled in blocks, so each check is tried at every length and place.

use epp_types::Frame;
use epp_types::domain::{AddRem, Status, StatusValue, Update};
use epp_types::xml::{CheckError, Encoder};

use crate::frames::{assert_has, epp};

/// Words of up to 34 letters, with `odd` in each place.
fn words_with(odd: char) -> impl Iterator<Item = String> {
    let word = move |len, place| (0..len).map(|at| if at == place { odd } else { 'a' }).collect();
    (1..=34).flat_map(move |len| (0..len).map(move |place| word(len, place)))
}

/// Each word as an element's text, as the text beside an attribute, and as an attribute.
fn written(word: &str) -> Result<String, CheckError> {
    let status = Status::new(StatusValue::Ok).with_value(word).with_lang(word);
    let update = Update::new(word).with_add(AddRem::new().with_status(status));
    Encoder::new().with_checks(false).encode(&update)
}

#[test]
fn what_needs_escaping_is_escaped() {
    for word in "<>&\"' \t\r=\u{7F}é".chars().flat_map(words_with) {
        let xml = written(&word).unwrap();
        let document = roxmltree::Document::parse(&xml).unwrap();
        let named = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
        let status = named("status");
        let read = [named("name").text(), status.text(), status.attribute("lang")];
        assert_eq!(read, [Some(word.as_str()); 3], "{xml}");
    }
}

#[test]
fn what_xml_cannot_hold_is_refused() {
    for word in "\0\u{1F}\u{FFFE}".chars().flat_map(words_with) {
        assert_eq!(written(&word).unwrap_err().violations().len(), 3, "{word:?}");
    }
}

#[test]
fn names_that_differ_in_one_letter_are_told_apart() {
    let error = |content: String| {
        Frame::decode(epp(&format!("<hello>{content}</hello>"))).expect_err(&content)
    };
    for other in words_with('b') {
        let name = "a".repeat(other.len());
        assert_has(error(format!("<{name}></{other}>")), &format!("expected `</{name}>`"));
        let undeclared = format!("<{name}:x xmlns:{name}='urn:x'><{other}:y/></{name}:x>");
        assert_has(
            undeclared.parse::<epp_types::xml::RawXml>().unwrap_err(),
            &format!("the prefix `{other}` is not declared"),
        );
    }
}
