//! XML that is kept as it came.

use epp_tests::{RoundTrip, assert_same};
use epp_types::xml::{Encoder, RawXml, Verbatim};
use epp_types::{Command, domain, launch, signed_mark};

use crate::frames::{OK, assert_has, epp, inf_data, reply, response};

#[test]
fn kept_xml_takes_along_the_declarations_that_it_needs() {
    let frame = response(&format!(
        "{OK}<extension xmlns:a='urn:a' xmlns:b='urn:b' xmlns:t='urn:t' xmlns:unused='urn:unused'>\
         <a:x b:k='t:name'><child/><a:y xmlns:a='urn:inner'/></a:x></extension>"
    ));
    let reply = reply::<domain::InfData>(frame);
    let xml = reply.elements().next().unwrap().as_raw().unwrap().as_str();
    let expected = "<x xmlns='urn:a' xmlns:p='urn:b' p:k='t:name'>\
                    <child xmlns='urn:ietf:params:xml:ns:epp-1.0'/><y xmlns='urn:inner'/></x>";
    assert_same(xml, expected);
    assert_has(xml, r#"xmlns:t="urn:t""#);
    assert!(!xml.contains("unused"), "{xml}");
}

#[test]
fn names_in_no_namespace_stay_there_inside_a_frame() {
    let raw: RawXml = "<a:x xmlns:a='urn:a'><plain/></a:x>".parse().unwrap();
    let request = domain::Delete::new("a.ch").with_extension(raw);
    let expected = "<command><delete><domain:delete><domain:name>a.ch</domain:name></domain:delete></delete>\
                    <extension><x xmlns='urn:a'><plain xmlns=''/></x></extension></command>";
    assert_same(&request.encode(&Encoder::new(), None).unwrap().xml, &epp(expected));
}

#[test]
fn kept_xml_can_be_decoded_later() {
    let xml = inf_data("<domain:exDate/>").replace("domain:", "");
    let xml = xml.replacen('>', &format!(" xmlns='{}'>", domain::NAMESPACE.uri()), 1);
    let raw: RawXml = xml.parse().unwrap();
    let decoded = raw.decode::<domain::InfData>().unwrap();
    assert_eq!((decoded.value.name.as_str(), decoded.deviations.len()), ("example.ch", 1));
    assert_has(raw.decode::<domain::CreData>().unwrap_err(), "the root element is");
}

#[test]
fn only_one_well_formed_element_is_raw_xml() {
    for xml in ["", "text", "<a>", "<a/><b/>", "<p:a/>", "<a/></extension>", "<a>\0</a>"] {
        assert!(xml.parse::<RawXml>().is_err(), "{xml}");
    }
}

#[test]
fn equality_goes_by_what_is_said() {
    let [plain, prefixed, other] = [
        "<a xmlns='urn:a'><b/></a>",
        "<p:a xmlns:p='urn:a'> <p:b/><!----></p:a>",
        "<a xmlns='urn:b'><b/></a>",
    ]
    .map(|xml| xml.parse::<RawXml>().unwrap());
    assert_eq!(plain, prefixed);
    assert_ne!(plain, other);
}

const SIGNED: &str = "<s:signedMark  id='x' xmlns:s=\"urn:ietf:params:xml:ns:signedMark-1.0\">\r\n\
    <s:id>1-2</s:id><!-- signed too --><s:issuerInfo issuerID='2'><s:org>A &#38; <![CDATA[B]]></s:org>\
    <s:email>a@example.ch</s:email></s:issuerInfo>\t<s:notBefore>2030-01-01T00:00:00.000Z</s:notBefore>\
    <s:notAfter>2031-01-01T00:00:00.000Z</s:notAfter><mark xmlns='urn:ietf:params:xml:ns:mark-1.0'></mark>\
    <Signature xmlns='http://www.w3.org/2000/09/xmldsig#'><SignatureValue>AQ\n==</SignatureValue></Signature>\
    </s:signedMark >";

#[test]
fn a_signed_mark_passes_through_byte_for_byte() {
    let mark: Verbatim<signed_mark::SignedMark> = SIGNED.parse().unwrap();
    assert_eq!(mark.issuer_info.org, "A & B");
    let sunrise =
        launch::Create::new(launch::PhaseKind::Sunrise).with_marks(launch::SignedMark::from(mark));
    let request = domain::Create::new("a.ch", "code").with_extension(sunrise).into_request();
    for indented in [false, true] {
        let sent = request.encode(&Encoder::new().with_indentation(indented), None).unwrap().xml;
        assert_has(&sent, SIGNED);
        let trip = RoundTrip::of(&sent).unwrap();
        assert_eq!(trip.decoded.untyped, []);
        assert_has(trip.written, SIGNED);
    }
}
