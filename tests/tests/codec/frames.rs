//! Frames to vary.

use epp_types::xml::{Decoder, Deviation, DeviationKind, Element};
use epp_types::{Reply, domain};

pub(crate) const DOMAIN: &str = r#"xmlns:domain="urn:ietf:params:xml:ns:domain-1.0""#;
pub(crate) const OK: &str = r#"<result code="1000"><msg>Done</msg></result>"#;

pub(crate) fn epp(content: &str) -> String {
    format!(r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0" {DOMAIN}>{content}</epp>"#)
}

/// A response with `parts` before its transaction ids.
pub(crate) fn response(parts: &str) -> String {
    let ids = "<trID><clTRID>CL-1</clTRID><svTRID>SV-1</svTRID></trID>";
    epp(&format!("<response>{parts}{ids}</response>"))
}

/// A `domain:infData` with its required elements, and then `more`.
pub(crate) fn inf_data(more: &str) -> String {
    format!(
        "<domain:infData><domain:name>example.ch</domain:name><domain:roid>D1-CH</domain:roid>\
         <domain:clID>ClientX</domain:clID>{more}</domain:infData>"
    )
}

pub(crate) fn info_frame(more: &str) -> String {
    response(&format!("{OK}<resData>{}</resData>", inf_data(more)))
}

#[track_caller]
pub(crate) fn reply<R: Element>(frame: impl Into<Vec<u8>>) -> Reply<R> {
    Reply::decode(&Decoder::new(), frame).unwrap()
}

#[track_caller]
pub(crate) fn info(more: &str) -> Reply<domain::InfData> {
    reply(info_frame(more))
}

/// Each deviation's kind, and the last step of its path.
pub(crate) fn noted(deviations: &[Deviation]) -> Vec<(DeviationKind, &str)> {
    deviations
        .iter()
        .map(|found| (found.kind(), found.path().rsplit('/').next().unwrap()))
        .collect()
}

#[track_caller]
pub(crate) fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}
