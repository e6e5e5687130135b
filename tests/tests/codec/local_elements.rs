//! A local element in a wildcard, as fee-0.11 has `domain:name`.

use epp_types::xml::{AnyElement, Decoded, Decoder, Encoder};
use epp_types::{domain, fee_0_11};
use serde_json::json;

fn decode(object: &str) -> Decoded<fee_0_11::ChkData> {
    let xml = format!(
        r#"<chkData xmlns="urn:ietf:params:xml:ns:fee-0.11" xmlns:d="urn:ietf:params:xml:ns:domain-1.0">
        <cd><object>{object}</object><command>create</command><currency>NZD</currency></cd></chkData>"#
    );
    Decoder::new().decode(xml).unwrap()
}

#[test]
fn it_is_typed_in_rust_and_json_and_names_its_row() {
    let decoded = decode("<d:name>example.nz</d:name>");
    assert_eq!((&decoded.untyped[..], &decoded.deviations[..]), (&[][..], &[][..]));
    let element = &decoded.value.cd[0].object.element;
    assert_eq!(element.local::<String>().unwrap(), "example.nz");
    assert_eq!(element.local::<u8>(), None);

    let json = serde_json::to_value(&decoded.value).unwrap();
    assert_eq!(json["cd"][0]["object"], json!({"domain:name": "example.nz"}));
    assert_eq!(serde_json::from_value::<fee_0_11::ChkData>(json).unwrap(), decoded.value);
    let written = Encoder::new().encode(&decoded.value).unwrap();
    assert_eq!(Decoder::new().decode::<fee_0_11::ChkData>(written).unwrap().value, decoded.value);
    assert_eq!(AnyElement::from(decoded.value).object().unwrap().id(), Some("example.nz"));
}

#[test]
fn one_of_a_complex_type_is_typed_and_written_as_it_came() {
    let decoded = decode("<d:period unit='y'>500</d:period>");
    assert_eq!(decoded.value.cd[0].object.element.local(), Some(&domain::Period::years(500)));
    assert!(Encoder::new().encode(&decoded.value).unwrap().contains(">500</domain:period>"));
}

#[test]
fn one_that_does_not_fit_stays_xml() {
    for object in ["<d:name avail='1'>example.nz</d:name>", "<d:crDate>soon</d:crDate>", "<d:x/>"] {
        let decoded = decode(object);
        assert_eq!((decoded.untyped.len(), decoded.deviations.len()), (1, 0), "{object}");
        let element = &decoded.value.cd[0].object.element;
        assert!(element.as_raw().is_some() && element.local::<String>().is_none(), "{object}");
    }
}

#[test]
fn the_xml_form_of_json_still_reads() {
    let xml = r#"<name xmlns="urn:ietf:params:xml:ns:domain-1.0">example.nz</name>"#;
    let element: AnyElement = serde_json::from_value(json!({ "xml": xml })).unwrap();
    assert_eq!(element.local::<String>().unwrap(), "example.nz");
    assert_eq!(element.to_xml(), xml);
}

#[test]
fn a_secret_stays_hidden() {
    let decoded = decode("<d:pw>Transfer-code-1</d:pw>");
    assert!(!format!("{decoded:?}").contains("Transfer-code-1"));
}
