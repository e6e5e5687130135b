//! .nz since 2022.

use epp_client::contact::PostalForm;
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::fury::{self, Properties, Property, Values};
use epp_client::poll::{Event, Subject};
use epp_client::{host, idn};
use epp_sandbox::Message;

use crate::cases::Cases;
use crate::commands::{
    host_attributes, host_objects, months, person, request, role, transfer, years,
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
    let created = x.send(create.with_extension(idn.clone())).await.unwrap().into_data().unwrap();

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
