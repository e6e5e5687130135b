//! .nz since 2022.

use epp_client::contact::{self, PostalForm};
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::fury::{self, Properties, Property, Values};
use epp_client::poll::{Event, Subject};
use epp_client::{Profile, host, idn, registry};
use epp_sandbox::Message;

use crate::cases::{Cases, rule_of, send_dry};
use crate::commands::{
    host_attributes, host_objects, months, person, request, role, set_code, transfer, years,
};
use crate::stage::{Stage, about, info, take};

const CODE: &str = "Sixteen-Chars-16";

fn create() -> domain::Create {
    let roles = [ContactRole::Admin, ContactRole::Tech].map(|it| role(it, "holder"));
    domain::Create::new("Māori-example.nz", CODE).with_registrant("holder").with_each_contact(roles)
}

pub(crate) fn rules(cases: &mut Cases) {
    let (lasting, with) = (|period| create().with_period(period), |ns| create().with_ns(ns));
    cases.rule("period", "11 years", lasting(years(10)), lasting(years(11)));
    cases.rule("period", "18 months", lasting(months(24)), lasting(months(18)));
    cases.rule("host-objects", "attributes", with(host_objects(2)), with(host_attributes(2)));

    let also = |kind| create().with_contact(role(kind, "second"));
    let billed = || also(ContactRole::Billing);
    let bare = domain::Create::new("a.nz", CODE);
    for (words, bad) in [
        ("registrant", bare.clone().with_each_contact(create().contact)),
        ("0 admin", bare.with_registrant("holder")),
        ("2 admin", also(ContactRole::Admin)),
        ("2 technical", also(ContactRole::Tech)),
        ("2 billing", billed().with_contact(role(ContactRole::Billing, "third"))),
    ] {
        cases.rule("contact-roles", words, billed(), bad);
    }
    for bad in ["", "Fifteen-Chars15", "Seventeen-Chars17", "Sixteen_Chars_16"] {
        cases.rule("transfer-code", "exactly 16", set_code("a.nz", CODE), set_code("a.nz", bad));
    }
    let glued = host::Create::new("ns.a.co.nz").with_addr(host::Addr::new("192.0.2.1"));
    for good in [glued, host::Create::new("ns.example.benz")] {
        cases.rule("glue", "needs an address", good, host::Create::new("NS.a.co.NZ"));
    }
    let of_contact = contact::Transfer::new("holder").op(TransferOp::Request);
    cases.rule("contact-transfer", "copied", request("a.nz", CODE), of_contact);
    cases.need_a_session(&["password", "idn-table"]);
}

#[test]
fn the_create_of_an_idn_alone_gets_the_idn_extension() {
    let nz = registry::nz();
    let xml = send_dry(&nz, create()).unwrap();
    assert!(xml.contains(">Latn</idn:table><idn:uname>māori-example.nz<"), "{xml}");
    let own = send_dry(&nz, create().with_extension(idn::Data::new("MI"))).unwrap();
    assert!(own.contains(">MI<") && !own.contains("Latn"), "{own}");
    let extended = "format = 1\nname = 'mine'\nextends = 'nz'\nobjects.idn-table = 'nz Latn'";
    let xml = send_dry(&Profile::from_toml(extended).unwrap(), create()).unwrap();
    assert!(xml.contains(">nz Latn<") && !xml.contains(">Latn<"), "{xml}");
    let mut plain = create();
    plain.name = "maori.nz".into();
    let others = [send_dry(&nz, plain), send_dry(&nz, domain::Info::new("māori.nz"))];
    let switched_off = send_dry(&nz.without_rule("idn-table").unwrap(), create());
    for xml in others.into_iter().chain([switched_off]) {
        assert!(!xml.unwrap().contains("idn"));
    }
}

#[tokio::test]
async fn a_new_password_is_checked_before_the_login() {
    let stage = Stage::new("nz");
    for password in ["Fifteen-Chars15", "Sixteen&Chars-16"] {
        let error = stage.builder("ClientX").new_password(password).connect().await.unwrap_err();
        assert_eq!(rule_of(&error), "password");
    }
    assert_eq!(stage.sandbox.record().logins().count(), 0);
    stage.builder("ClientX").new_password("Sixteen_Chars!16").connect().await.unwrap();
}

#[tokio::test]
async fn a_domains_life() {
    let stage = Stage::new("nz");
    let (x, y) = (stage.login("ClientX").await, stage.login("ClientY").await);
    let name = &*epp_client::to_ascii("māori-example.nz").unwrap();
    x.send(person("holder", PostalForm::Loc)).await.unwrap();
    x.send(host::Create::new("ns0.example.org")).await.unwrap();
    let privacy = Property::new("PRIVACY", Values::value(["PRIVATE"]));
    let properties = Properties::new([privacy]);
    let idn = idn::Data::new("Latn").with_uname("māori-example.nz");
    let create = create().with_period(years(1)).with_ns(host_objects(1));
    let create = create.with_extension(fury::Create::new().with_properties(properties.clone()));
    let created = x.send(create).await.unwrap().into_data().unwrap();

    let reply = x.send(domain::Info::new(name)).await.unwrap();
    assert_eq!(reply.extension(), Some(&idn));
    assert_eq!(reply.find::<fury::Info>().unwrap().properties, Some(properties));
    assert!(stage.frames_with("<login>")[0].contains("fury-2.0"));
    assert_eq!(stage.frames_with("fury-2.1"), [""; 0]);

    x.send(domain::Renew::new(name, created.ex_date.unwrap()).with_period(years(2))).await.unwrap();
    y.send(request(name, CODE)).await.unwrap();
    assert_eq!(take(&x).await.event(), Some(&Event::TransferRequested(about(name))));
    x.send(transfer(name, TransferOp::Approve)).await.unwrap();
    assert_eq!(take(&y).await.event(), Some(&Event::TransferApproved(about(name))));
    y.send(domain::Delete::new(name)).await.unwrap();
    assert!(info(&y, name).await.status.contains(&domain::StatusValue::PendingDelete.into()));
}

#[tokio::test]
async fn a_deleted_contact_is_read_from_the_words() {
    let stage = Stage::new("nz");
    let client = stage.login("ClientX").await;
    let deleted = Event::ChangedByRegistry(Subject::Contact("c-1".into()));
    for (text, event) in [("Contact c-1 has been deleted.", Some(&deleted)), ("Contact us.", None)]
    {
        stage.sandbox.queue("ClientX", Message::new(text)).unwrap();
        assert_eq!(take(&client).await.event(), event);
    }
}
