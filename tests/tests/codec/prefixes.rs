//! A fault in a prefix is a deviation, and hides no data. A broken secret costs only itself.

use epp_tests::{Example, RoundTrip, assert_same};
use epp_types::xml::{Decoder, DeviationKind, RawXml};
use epp_types::{Frame, cldomain, domain};

use crate::frames::{
    DOMAIN, OK, assert_has, epp, inf_data, info, info_frame, noted, reply, response,
};

const REPAIRED: DeviationKind = DeviationKind::Repaired;

#[test]
fn nic_chiles_create_replies_are_read_as_printed() {
    for example in ["niccl/022", "niccl/034"].map(Example::find) {
        let repaired = reply::<domain::CreData>(example.xml());
        let declaration = r#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
        let printed = reply::<domain::CreData>(example.xml().replace(declaration, ""));
        assert_eq!(printed.response(), repaired.response());
        assert!(printed.data().is_ok() && printed.extension::<cldomain::CreData>().is_some());
        assert_eq!(noted(printed.deviations()), [(REPAIRED, "extension")]);
        assert_has(&printed.deviations()[0], "the prefix `xsi` is not declared");
    }
}

#[test]
fn an_undeclared_prefix_is_read_as_the_usual_one_or_kept() {
    let extension = "<extension><a:x b:c='1'><d:y/><d:y/></a:x></extension>";
    let frame = response(&format!("{OK}<resData>{}</resData>{extension}", inf_data("")));
    let frame = frame.replace(DOMAIN, "");
    let reply = reply::<domain::InfData>(frame.as_str());
    assert_eq!(reply.data().unwrap(), info("").data().unwrap());
    assert_eq!(noted(reply.deviations())[0], (REPAIRED, "domain:infData"));
    assert_eq!(reply.deviations().len(), 4, "one for each prefix");
    assert_same(
        &reply.elements().nth(1).unwrap().to_xml(),
        "<x xmlns='urn:undeclared:a' xmlns:b='urn:undeclared:b' b:c='1'>\
         <y xmlns='urn:undeclared:d'/><y xmlns='urn:undeclared:d'/></x>",
    );
    assert_has("<p:a/>".parse::<RawXml>().unwrap_err(), "the prefix `p` is not declared");
}

#[test]
fn a_child_that_lost_its_prefix_is_read() {
    let more = "<domain:ns><domain:hostObj>ns.a.ch</domain:hostObj></domain:ns>\
                <domain:exDate>2030-01-01T00:00:00Z</domain:exDate>";
    for lost in ["name", "exDate", "hostObj", "ns"] {
        let frame = info_frame(more).replace(&format!("domain:{lost}"), lost);
        let reply = reply::<domain::InfData>(frame.as_str());
        assert_eq!(reply.data().unwrap(), info(more).data().unwrap(), "{lost}");
        assert_eq!(noted(reply.deviations()), [(REPAIRED, &*format!("domain:{lost}"))]);
    }
    let bare = inf_data(more).replace("domain:", "").replacen('>', &format!(" {DOMAIN}>"), 1);
    let reply = reply::<domain::InfData>(response(&format!("{OK}<resData>{bare}</resData>")));
    assert_eq!((reply.data(), reply.deviations().len()), (info(more).data(), 7));
}

#[test]
fn an_element_that_is_meant_otherwise_is_still_skipped() {
    for stray in ["<colour>red</colour>", "<exDate xmlns='urn:x'>2030-01-01T00:00:00Z</exDate>"] {
        let reply = info(stray);
        assert_eq!(reply.data(), info("").data());
        let [deviation] = reply.deviations() else { panic!("{reply:?}") };
        assert_eq!(deviation.kind(), DeviationKind::Unexpected);
        assert_ne!(deviation.xml().unwrap().name().namespace(), domain::NAMESPACE.uri());
        assert_eq!(RoundTrip::of(&info_frame(stray)).unwrap().silent_losses, []);
    }
}

#[test]
fn an_id_is_an_id_in_any_namespace() {
    for ids in [
        "<trID><clTRID xmlns=''>CL-1</clTRID><domain:svTRID>SV-1</domain:svTRID></trID>",
        "<trID xmlns='urn:x'><clTRID>CL-1</clTRID><svTRID>SV-1</svTRID></trID>",
        "<x:trID xmlns:x='urn:x'><x:clTRID>CL-1</x:clTRID><y:svTRID>SV-1</y:svTRID></x:trID>",
    ] {
        let reply = reply::<domain::InfData>(epp(&format!("<response>{OK}{ids}</response>")));
        assert_eq!((reply.cl_trid(), reply.sv_trid()), (Some("CL-1"), Some("SV-1")), "{ids}");
        assert!(reply.deviations().len() > 1, "{ids}");
    }
    let finished = format!(
        "{OK}<resData><panData xmlns='{}'><name paResult='1'>a.ch</name><paTRID><clTRID>OLD-1</clTRID>\
         <svTRID>OLD-2</svTRID></paTRID><paDate>2030-01-01T00:00:00Z</paDate></panData></resData>",
        domain::NAMESPACE.uri()
    );
    let reply = reply::<domain::PanData>(response(&finished));
    assert_has(serde_json::to_string(reply.data().unwrap()).unwrap(), r#""clTRID":"OLD-1""#);
    assert_eq!(reply.cl_trid(), Some("CL-1"));
}

#[test]
fn a_broken_code_costs_only_that_field() {
    let date = "<domain:exDate>2030-01-01T00:00:00Z</domain:exDate>";
    let frame =
        info_frame(&format!("<domain:authInfo><domain:pw>~</domain:pw></domain:authInfo>{date}"));
    let (before, after) = frame.split_once('~').unwrap();
    let codes: [&[u8]; 9] = [
        b"Qz<vJ",
        b"Qz&vJ",
        b"Qz<vJ>",
        b"Qz</vJ>",
        b"Qz<!--vJ",
        b"Qz<vJ a='",
        b"Qz<vJ:a/>",
        b"Qz]]>vJ",
        b"Qz\xFFvJ",
    ];
    for code in codes {
        let frame = [before.as_bytes(), code, after.as_bytes()].concat();
        let reply = reply::<domain::InfData>(&*frame);
        assert_eq!(reply.data(), info(date).data(), "{}", code.escape_ascii());
        assert_has(
            &reply.deviations()[0],
            "without /epp/response/resData/domain:infData/domain:authInfo",
        );
        let shown = format!("{reply:?}");
        assert!(!shown.contains("Qz") && !shown.contains("vJ"), "{shown}");
        let salvaged = Frame::salvage(&Decoder::new(), &frame).unwrap();
        assert_eq!(salvaged.value.epp().unwrap().as_response(), Some(reply.response()));
        assert_eq!(salvaged.deviations, reply.deviations());
    }
}
