//! NASK's helpers and events.

use epp_client::epp::TransferOp;
use epp_client::extreport::{ExtreportData, HostFilter, Report};
use epp_client::poll::{Event, Subject};
use epp_client::registry::{self, nask, nask::ReasonCode};
use epp_client::xml::AnyElement;
use epp_client::{Command, Request, future};
use epp_tests::{Example, files_under, reference_folder};

use crate::cases::send_dry;
use crate::examples::{parse, reply};
use crate::scripted::{event_of, response};

#[test]
fn helpers_build_the_manuals_extensions() {
    let built: [(_, AnyElement); 5] = [
        ("nask/001", nask::book().with_reason("nice name").into()),
        ("nask/002", nask::taste().with_reason("nice name").into()),
        ("nask/004", nask::reactivate().into()),
        ("nask/005", nask::individual().with_consent_for_publishing(true).into()),
        ("nask/006", nask::consent("nsk0001", true).extensions()[0].clone()),
    ];
    for (name, extension) in built {
        assert_eq!(parse(&Example::find(name).xml()).extensions(), [extension], "{name}");
    }
    assert_eq!(nask::individual().consent_for_publishing, None, "version 2.1 would refuse it");
    let future = nask::create_future("przyklad.pl", 3, "nsk001", "3fooBAR");
    assert_eq!(parse(&Example::find("nask/012").xml()).payload(), Some(&future.into()));
}

#[test]
fn names_in_futures_and_reports_go_out_as_a_labels() {
    fn any(command: impl Command) -> Request {
        command.into_request().expecting()
    }
    let name = "Żółw.PL";
    for command in [
        any(future::Check::new(["example.pl", name])),
        any(nask::create_future(name, 3, "k13", "code")),
        any(future::Info::new(name)),
        any(future::Update::new(name, future::Chg::new().with_registrant("k13"))),
        any(future::Renew::new(name, epp_client::jiff::civil::date(2030, 1, 1))),
        any(future::Transfer::new(name, future::AuthInfo::new("code")).op(TransferOp::Request)),
        any(future::Delete::new(name)),
        any(Report::new(HostFilter::new().with_name(name))),
    ] {
        let xml = send_dry(&registry::nask(), command).unwrap();
        assert!(xml.contains(">xn--w-uga1v8h.pl<") && !xml.contains("-1.0"), "{xml}");
    }
    let unfit = send_dry(&registry::nask(), any(future::Info::new("ż ż.pl"))).unwrap_err();
    assert!(unfit.to_string().contains("not an internationalised domain name"), "{unfit}");
}

#[test]
fn a_checks_reason_is_a_code() {
    let rows = reply::<future::ChkData>("nask/011").into_data().unwrap().cd;
    let codes: Vec<_> = rows.iter().map(|it| ReasonCode::of_check(it.reason.as_ref()?)).collect();
    assert_eq!(codes, [Some(ReasonCode(4002)), None, Some(ReasonCode(4012))]);
    assert_eq!(ReasonCode(4002).to_string(), "4002: the name has a future already");
    assert_eq!(ReasonCode(1).to_string(), "1");
}

#[tokio::test]
#[ignore = "reads the reference folder"]
async fn published_messages_have_their_events() {
    let folder = reference_folder().join("frames/nask-2.1-netdri");
    let domain = |name: &str| Subject::Domain(name.into());
    let changed = |subject| Some(Event::ChangedByRegistry(subject));
    for (file, event) in [
        ("016", None),
        ("017", Some(Event::TransferRequested(Subject::Other("zombi.pl".into())))),
        ("018", None),
        ("019", Some(Event::NewTransferCode(domain("nask.pl"), "cPxWt418".into()))),
        ("020", changed(domain("example.pl"))),
        ("022", changed(domain("domena.pl"))),
        ("023", changed(Subject::Other("b01.pl".into()))),
        ("024", changed(domain("b02.pl"))),
        ("025", changed(domain("judicialtest.pl"))),
        ("028", changed(domain("ppr13.pl"))),
        ("029", None),
        ("030", changed(Subject::Contact("foobar_028528".into()))),
    ] {
        let mut files = files_under(&folder, "xml").into_iter();
        let path = files.find(|it| it.file_name().unwrap().to_str().unwrap().starts_with(file));
        let xml = std::fs::read_to_string(path.unwrap()).unwrap();
        assert_eq!(event_of(registry::nask(), xml).await, event, "{file}");
    }
}

#[test]
#[ignore = "reads the reference folder"]
fn recorded_reason_codes_are_found_and_known() {
    let mut found = 0;
    for path in files_under(&reference_folder().join("frames/nask-2.0-recorded"), "xml") {
        let xml = std::fs::read_to_string(&path).unwrap();
        let Ok(reply) = epp_client::Reply::<()>::decode(&Default::default(), &*xml) else {
            continue;
        };
        let codes = ReasonCode::all_in(&reply);
        assert_eq!(codes.len(), xml.matches("<reasonCode").count(), "{path:?}");
        assert!(codes.iter().all(|code| code.meaning().is_some()), "{codes:?}");
        found += codes.len();
    }
    assert!(found > 20, "{found}");
}

#[test]
fn replies_have_what_version_2_1_adds_to_the_manual() {
    let read = |data: &str| {
        let xmlns = "xmlns='http://www.dns.pl/nask-epp-schema/";
        let xml = response(1000, &format!("<resData>{}</resData>", data.replace("xmlns='", xmlns)));
        let reply = epp_client::Reply::<()>::decode(&Default::default(), &*xml).unwrap();
        assert_eq!(reply.deviations(), []);
        reply
    };
    let info = read("<infData xmlns='future-2.1'><name>a.pl</name><status s='pending'/></infData>");
    assert_eq!(info.find::<future::InfData>().unwrap().status[0].s, future::StatusValue::Pending);
    let transfer = read(
        "<trnData xmlns='future-2.1'><name>a.pl</name><trStatus>pending</trStatus>\
         <exDate>2030-01-01T00:00:00Z</exDate></trnData>",
    );
    assert!(transfer.find::<future::TrnData>().unwrap().ex_date.is_some());
    let state = read("<extreportData xmlns='extreport-2.1'/>");
    assert_eq!(state.find::<ExtreportData>().unwrap().extreport_id, None);
    let echo = epp_client::xml::mask("<value><newPassword>Weak-1</newPassword></value>");
    assert!(!echo.contains("Weak-1"), "{echo}");
}

#[tokio::test]
async fn a_delegation_on_hold_is_typed_and_an_event() {
    let payload = "<pollDomainDelegationOnHold xmlns='http://www.dns.pl/nask-epp-schema/extdom-2.1'>\
                   <domain><name>a.pl</name></domain></pollDomainDelegationOnHold>";
    let xml = response(1301, &format!("<msgQ count='1' id='7'/><resData>{payload}</resData>"));
    let reply = epp_client::Reply::<()>::decode(&Default::default(), &*xml).unwrap();
    let held = reply.find::<epp_client::extdom::PollDomainDelegationOnHold>().unwrap();
    assert_eq!(held.domain[0].name, "a.pl");
    let event = Event::ChangedByRegistry(Subject::Domain("a.pl".into()));
    assert_eq!(event_of(registry::nask(), xml).await, Some(event));
}
