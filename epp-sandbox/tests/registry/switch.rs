//! SWITCH.

use epp_sandbox::{Change, Flavour};
use epp_types::contact::{
    self, Addr, ChgPostalInfo,
    PostalForm::{Int, Loc},
};
use epp_types::domain::{self, AddRem, Chg};
use epp_types::epp::{Action, Poll, PollOp, TransferOp};
use epp_types::{change_poll, host, sec_dns};

use crate::support::*;

fn set_holder(name: &str, id: &str) -> domain::Update {
    domain::Update::new(name).with_chg(Chg::new().with_registrant(id))
}

#[tokio::test]
async fn the_accreditation_procedure_passes() {
    let sandbox = playing(Flavour::Switch).start().await.unwrap();
    let mut a = Peer::connect(&sandbox).await;
    let (one, two) = ("test-registrar-a-domain-1.ch", "test-registrar-a-domain-2.ch");
    let [ns1, ns3, other] =
        [("ns1", one), ("ns3", one), ("ns1", two)].map(|(host, domain)| format!("{host}.{domain}"));
    let glue = |name: &str| host::Create::new(name).with_addr(host::Addr::new("240.1.1.1"));
    let login = a.login("test-registrar-a");
    codes! { a, request(login.clone().with_new_pw("no-digits-Here")) => 2306; }
    let welcome = a.send(request(login.with_new_pw("Another-pw2"))).await;
    codes! {
        a, Poll::new(PollOp::Req) => 1301;
        a, transfer(one, "my&p$w#d22.") => 1000;
        a, Poll::new(PollOp::Ack).with_msg_id(&welcome.msg_q().unwrap().id) => 1000;
        a, contact::Check::new(["TEST-CONTACT-1"]) => 1000;
        a, new_contact("TEST-CONTACT-1", Loc) => 1000;
        a, glue(&ns3) => 1000;
        a, set_code(one, "2BARfoo") => 2304;
    }
    let tech = a.domain(one).await.contact.remove(0).value;
    let complete = set_holder(one, "TEST-CONTACT-1")
        .with_add(
            AddRem::new().with_ns(hosts(&[&ns3])).with_contact(linked("tech", "TEST-CONTACT-1")),
        )
        .with_rem(AddRem::new().with_ns(hosts(&[&ns1])));
    let moved = ChgPostalInfo::new(Loc)
        .with_org("")
        .with_addr(Addr::new("Bern", "CH").with_street("New Division"));
    let roll =
        sec_dns::Update::new().with_rem(ds(12346, 13)).with_add(sec_dns::Add::new(ds(44475, 14)));
    codes! {
        a, contact::Info::new(tech) => 1000;
        a, complete => 1000;
        a, new_contact("TEST-CONTACT-2", Loc) => 1000;
        a, domain::Delete::new(one) => 1000;
        a, restore(one) => 1000;
        a, set_holder(one, "TEST-CONTACT-2") => 1000;
        a, contact::Delete::new("TEST-CONTACT-1") => 1000;
        a, host::Delete::new(ns1) => 1000;
        a, domain::Check::new([two]) => 1000;
        a, domain::Create::new(two, "").with_ns(hosts(&[&ns3])).with_registrant("TEST-CONTACT-2") => 1000;
        a, glue(&other) => 1000;
        a, add(one, AddRem::new().with_ns(hosts(&[&other]))) => 1000;
        a, contact::Update::new("TEST-CONTACT-2").with_chg(contact::Chg::new().with_postal_info(moved)) => 1000;
        a, set_code(two, "2BARfoo") => 1000;
        a, sign(one, ds(12346, 13)) => 1000;
        a, domain::Info::new(one) => 1000;
        a, domain::Update::new(one).with_extension(roll) => 1000;
        a, request(Action::Logout) => 1500;
    }
}

#[tokio::test]
async fn the_manuals_refusals_hold() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Switch)).await;
    let (name, holder) = ("a.ch", "A-HOLDER-WITH-A-LONG-ID");
    // The digest is SHA-256 over the owner's name and the key, as openssl reckons it.
    let key = sec_dns::KeyData::new(257, 3, 13, "AQID");
    let keyed = sec_dns::DsData::new(
        1,
        13,
        2,
        "a4914bbd4c617f0f5634ef9d2d1058a894fa5f52272375d994ca2f1a69e46370",
    )
    .with_key_data(key.clone());
    codes! {
        x, new_contact("lower", Loc) => 2306;
        x, new_contact(holder, Int) => 2306;
        x, new_contact(holder, Loc).with_disclose(contact::Disclose::new(false)) => 2308;
        x, new_contact(holder, Loc) => 1000;
        x, domain::Check::new([name; 11]) => 2308;
        x, domain::Create::new("a.com", "").with_registrant(holder) => 2306;
        x, domain::Create::new(name, "") => 2003;
        x, domain::Create::new(name, "").with_registrant(holder).with_contact(linked("admin", "IGNORED")) => 1000;
        x, renew(name, "2031-05-08", years(1)) => 2101;
        x, decide(name, TransferOp::Query) => 2101;
        x, add(name, status("clientHold")) => 2306;
        x, set_holder(name, holder) => 2308;
        x, set_code(name, "a,comma") => 2306;
        x, set_code(name, "2BARfoo") => 1000;
        x, sign(name, ds(1, 7)) => 2306;
        x, sign(name, ds(1, 13).with_key_data(key)) => 2306;
        x, sign(name, keyed) => 1000;
        x, domain::Update::new(name).with_extension(sec_dns::Update::new().with_chg(sec_dns::Chg::new().with_max_sig_life(60))) => 2102;
        x, host::Create::new("ns.unregistered.ch") => 1000;
        x, add(name, AddRem::new().with_ns(hosts(&["ns.unregistered.ch"]))) => 2306;
        y, contact::Info::new(holder).with_auth_info("2BARfoo") => 2201;
        y, transfer(name, "2BARfoo") => 1000;
        x, transfer(name, "2BARfoo") => 2304;
    }
    assert_eq!(x.drain_texts().await, ["Domain transfer completed successfully"]);
    assert!(y.domain(name).await.cr_date.unwrap().to_string().ends_with("+02:00"));
    sandbox.change(name, Change::ReplaceDs(vec![ds(2, 13)])).unwrap();
    assert_eq!(y.drain().await[0].find::<change_poll::ChangeData>().unwrap().who, "SWITCH CDS");

    sandbox.advance(days(60)).unwrap();
    let mut unsigned = Peer::connect(&sandbox).await;
    let mut login = unsigned.login("ClientX");
    login.svcs.svc_extension = None;
    codes! { unsigned, request(login) => 1000; unsigned, transfer(name, "2BARfoo") => 2306; x, transfer(name, "2BARfoo") => 1000; }
    let host_transfer = r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><command><transfer op="request">
        <transfer xmlns="urn:ietf:params:xml:ns:host-1.0"><name>ns.a.ch</name></transfer></transfer></command></epp>"#;
    assert_eq!(x.send_raw(host_transfer).await.code(), 2000);
}

#[tokio::test]
async fn hosts_outside_a_domain_are_the_registrys_and_a_tech_contact_outlasts_a_holder() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Switch)).await;
    let name = "a.ch";
    let mut abroad = new_contact("ONE", Loc);
    abroad.postal_info[0].addr.cc = "XX".into();
    let address = host::AddRem::new().with_addr(host::Addr::new("192.0.2.1"));
    let glue = host::Update::new("ns.a.ch").with_add(address);
    codes! {
        x, abroad => 2306;
        x, new_contact("ONE", Loc) => 1000;
        x, new_contact("TWO", Loc) => 1000;
        y, new_contact("THREE", Loc) => 1000;
        x, host::Create::new("ns.b.example") => 1000;
        x, host::Delete::new("ns.b.example") => 2201;
        x, host::Create::new("ns.a.ch") => 1000;
        x, glue.clone() => 2201;
        x, domain::Create::new(name, "2BARfoo").with_registrant("ONE").with_contact(linked("tech", "ONE")) => 1000;
        x, glue => 1000;
        x, set_holder(name, "TWO") => 1000;
    }
    assert_eq!(x.domain(name).await.contact, [linked("tech", "ONE")]);
    codes! { y, transfer(name, "2BARfoo") => 1000; y, set_holder(name, "THREE") => 1000; }
    assert_eq!(y.domain(name).await.contact, []);
    codes! { y, domain::Delete::new(name) => 1000; }
    sandbox.advance(days(31)).unwrap();
    codes! { y, host::Delete::new("ns.a.ch") => 2201; }
}
