//! What registries really send is read, and whatever that takes is recorded.

use epp_types::domain::{self, Ns, StatusValue};
use epp_types::xml::DeviationKind::{BrokenRule, Missing, Repaired, Unexpected, Unreadable};
use epp_types::xml::{MAX_DEVIATIONS, Node, QName};
use epp_types::{Frame, contact, epp::ResultCode};

use crate::frames::{OK, assert_has, epp, info, info_frame, noted, reply, response};

#[test]
fn a_prefix_means_nothing_and_a_namespace_everything() {
    let reply = info(
        r#"<host:registrant xmlns:host="urn:ietf:params:xml:ns:domain-1.0">right</host:registrant>
           <domain:crID xmlns:domain="urn:example:other">wrong</domain:crID>"#,
    );
    let data = reply.data().unwrap();
    assert_eq!((data.registrant.as_deref(), data.cr_id.as_deref()), (Some("right"), None));
    assert_eq!(noted(reply.deviations()), [(Unexpected, "crID")]);
}

#[test]
fn equal_spellings_are_no_deviation() {
    let reply = info(
        r#"<domain:registrant xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="false">
             a<!-- c --><![CDATA[<&]]><?pi?>&#x62;&amp;   c
           </domain:registrant><domain:status s=" ok "/>"#,
    );
    assert_eq!(reply.data().unwrap().registrant.as_deref(), Some("a<&b& c"));
    assert_eq!(reply.data().unwrap().status[0].s, StatusValue::Ok);
    assert_eq!(reply.deviations(), []);
}

#[test]
fn booleans() {
    for (text, value, repairs) in [
        ("1", true, 0),
        ("true", true, 0),
        (" 0 ", false, 0),
        ("false", false, 0),
        ("True", true, 1),
    ] {
        let cd =
            format!(r#"<domain:cd><domain:name avail="{text}">a.ch</domain:name></domain:cd>"#);
        let data = format!("{OK}<resData><domain:chkData>{cd}</domain:chkData></resData>");
        let reply = reply::<domain::ChkData>(response(&data));
        assert_eq!(reply.data().unwrap().cd[0].name.avail, value, "{text}");
        assert_eq!(noted(reply.deviations()), vec![(Repaired, "@avail"); repairs], "{text}");
    }
}

#[test]
fn facets_are_not_enforced_but_can_be_listed() {
    let frame =
        info_frame(r#"<domain:status s="frozen"/><domain:registrant>x</domain:registrant>"#);
    let reply = reply::<domain::InfData>(frame.as_str());
    assert_eq!(reply.data().unwrap().status[0].s, StatusValue::Other("frozen".into()));
    assert_eq!(reply.deviations(), []);
    let listed = Frame::decode(frame).unwrap().with_broken_rules();
    assert_eq!(noted(&listed.deviations), [(BrokenRule, "@s"), (BrokenRule, "domain:registrant")]);
}

#[test]
fn whatever_is_skipped_is_recorded() {
    for (more, kind, step, quoted) in [
        ("<domain:colour>red</domain:colour>", Unexpected, "domain:colour", "red"),
        ("<domain:roid>D2-CH</domain:roid>", Unexpected, "domain:roid", "D2-CH"),
        (r#"<domain:host shade="dark">h.ch</domain:host>"#, Unexpected, "@shade", "dark"),
        ("stray words", Unexpected, "domain:infData", "stray words"),
        ("<domain:exDate/>", Unreadable, "domain:exDate", "empty"),
        ("<domain:exDate>soon</domain:exDate>", Unreadable, "domain:exDate", "soon"),
    ] {
        let reply = info(more);
        assert_eq!(noted(reply.deviations()), [(kind, step)], "{more}");
        assert_has(reply.deviations()[0].message(), quoted);
        let data = reply.data().unwrap();
        assert_eq!((data.roid.as_deref(), data.ex_date), (Some("D1-CH"), None));
    }
}

#[test]
fn missing_parts_are_absent_or_empty() {
    let data = r#"<resData><infData xmlns="urn:ietf:params:xml:ns:contact-1.0"/></resData>"#;
    let reply = reply::<contact::InfData>(epp(&format!("<response>{OK}{data}</response>")));
    let data = reply.data().unwrap();
    assert_eq!((data.id.as_str(), data.status.len(), &data.email), ("", 0, &None));
    assert_eq!(reply.sv_trid(), None);
    let mut steps: Vec<_> = noted(reply.deviations());
    assert!(steps.iter().all(|(kind, _)| *kind == Missing));
    steps.sort_by_key(|(_, step)| *step);
    let steps: Vec<_> = steps.iter().map(|(_, step)| step.trim_start_matches("contact:")).collect();
    assert_eq!(
        steps,
        ["clID", "crDate", "crID", "email", "id", "postalInfo", "roid", "status", "trID"]
    );
}

#[test]
fn each_sibling_that_lacks_a_part_has_its_own_deviation() {
    assert_eq!(noted(info("<domain:status/><domain:status/>").deviations()), [(Missing, "@s"); 2]);
}

#[test]
fn an_unknown_extension_is_kept() {
    let reply = reply::<domain::InfData>(response(&format!(
        r#"{OK}<extension><lock xmlns="urn:example:lock"><days>7</days></lock></extension>"#
    )));
    assert_eq!(reply.untyped(), [QName::new("urn:example:lock", "lock")]);
    assert_eq!(reply.elements().next().unwrap().text(), "7");
    assert_eq!(reply.deviations(), []);
}

#[test]
fn a_dialect_is_read_into_the_same_types_and_written_back() {
    let nask = "http://www.dns.pl/nask-epp-schema/domain-2.1";
    let frame = info_frame("<domain:ns>a.pl</domain:ns><domain:ns>b.pl</domain:ns>")
        .replace(domain::NAMESPACE.uri(), nask);
    let reply = reply::<domain::InfData>(frame.as_str());
    assert_eq!(reply.data().unwrap().ns, Some(Ns::host_obj(["a.pl", "b.pl"])));
    assert_eq!(reply.dialect().names(), [nask, "ns-as-text"]);
    epp_tests::assert_same(&frame, &Frame::decode(&frame).unwrap().value.encode().unwrap());
}

#[test]
fn several_results_and_unlisted_codes_are_kept() {
    let results = format!(r#"{OK}<result code="2999"><msg lang="pl">Nie</msg></result>"#);
    let reply = reply::<domain::InfData>(response(&results));
    assert_eq!(reply.results().len(), 2);
    assert_eq!((reply.code(), reply.message()), (ResultCode::from(2999), "Nie"));
    assert!(!reply.code().is_success());
}

#[test]
fn mixed_content_keeps_its_order() {
    let mixed = r#"Credit <b xmlns="">low</b> for <domain:name>a.ch</domain:name>."#;
    let frame = response(&format!(
        r#"<result code="2004"><msg>No</msg><value>{mixed}</value></result>
           <msgQ count="1" id="1"><msg>{mixed}</msg></msgQ>"#
    ));
    let reply = reply::<domain::InfData>(frame.as_str());
    let value = &reply.results()[0].details[0].as_value().unwrap().content;
    assert_eq!(value, &reply.msg_q().unwrap().msg.as_ref().unwrap().content);
    assert_eq!(value.to_string(), "Credit low for a.ch.");
    assert_eq!((value.nodes.len(), &value.nodes[2]), (5, &Node::Text(" for ".into())));
    epp_tests::assert_same(&frame, &epp_tests::RoundTrip::of(&frame).unwrap().written);
}

#[test]
fn markup_in_a_results_message_leaves_its_words_and_is_kept_in_a_deviation() {
    let result =
        r#"<result code="2303"><msg>No <domain:name k="v">a.ch</domain:name> here</msg></result>"#;
    let reply = reply::<domain::InfData>(response(result));
    assert_eq!(reply.message(), "No a.ch here");
    assert_eq!(noted(reply.deviations()), [(Unexpected, "msg")]);
    assert_eq!(epp_tests::RoundTrip::of(&response(result)).unwrap().silent_losses, []);
    assert_has(reply.deviations()[0].xml().unwrap().as_str(), r#"k="v">a.ch<"#);
}

#[test]
fn deviations_past_the_limit_are_counted() {
    let reply = info(&"<domain:x/>".repeat(MAX_DEVIATIONS + 7));
    assert_eq!(reply.deviations().len(), MAX_DEVIATIONS + 1);
    assert_eq!(reply.deviations()[MAX_DEVIATIONS].message(), "7 more deviations are not listed");
}
