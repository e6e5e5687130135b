//! .nz, on both of its platforms.

use epp_sandbox::Flavour;
use epp_types::contact::{
    self, Disclose,
    PostalForm::{Int, Loc},
};
use epp_types::domain::{self, AddRem, Period, PeriodUnit};
use epp_types::epp::TransferOp;
use epp_types::{fury, host, idn};

use crate::support::*;

const NAME: &str = "a.co.nz";

fn months(months: u16) -> Period {
    Period::new(months, PeriodUnit::Months)
}

async fn udai(peer: &mut Peer) -> String {
    let message = peer.drain().await.pop().unwrap();
    assert!(message.msg_q().unwrap().id.contains(' '));
    let code = message.find::<domain::InfData>().unwrap().auth_info.as_ref().unwrap();
    code.as_pw().unwrap().value.expose().to_owned()
}

#[tokio::test]
async fn the_srs_hands_out_udais_and_uncancels() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::NzSrs)).await;
    let mut literal = Peer::connect(&sandbox).await;
    let mut login = literal.login("ClientX");
    login.svcs.obj_uri.clone_from(&literal.greeting.svc_menu.obj_uri);
    let create = |name| domain::Create::new(name, "").with_registrant("holder");
    codes! {
        literal, request(login) => 2307;
        x, new_contact("holder", Loc) => 2306;
        x, new_contact("nzrs_auto_1", Int) => 2306;
        x, new_contact("holder", Int).with_disclose(Disclose::new(false).with_email(true)) => 2308;
        x, new_contact("holder", Int) => 1000;
        x, contact::Update::new("holder").with_chg(contact::Chg::new().with_voice("")) => 2003;
        x, new_contact("unused", Int) => 1000;
        x, create("b.nz").with_period(months(121)) => 2001;
        x, create("b.nz").with_period(months(120)) => 1000;
        x, domain::Delete::new("b.nz") => 1000;
        x, domain::Info::new("b.nz") => 2303;
        x, create(NAME) => 1000;
        x, set_code(NAME, "my-own-1") => 2306;
        x, add(NAME, AddRem::new().with_contact(linked("admin", "unused"))) => 2306;
        y, domain::Info::new(NAME) => 2201;
        y, decide(NAME, TransferOp::Query) => 2101;
    }
    let first = udai(&mut x).await;
    assert_eq!(x.domain(NAME).await.contact.len(), 2);
    codes! { y, transfer(NAME, &first) => 2106; }
    sandbox.advance(days(9)).unwrap();
    codes! { x, contact::Info::new("unused") => 2303; x, domain::Delete::new(NAME) => 1000; x, set_code(NAME, "") => 1000; }
    let second = udai(&mut x).await;
    codes! { y, transfer(NAME, &first) => 2202; y, transfer(NAME, &second) => 1000; }
    assert_eq!(x.drain_texts().await, ["Domain Transfer"]);
    assert!(y.domain(NAME).await.registrant.unwrap().starts_with("nzrs_auto_"));

    sandbox.advance(days(60)).unwrap();
    assert!(y.statuses(NAME).await.contains(&"pendingDelete".into()));
    codes! { y, add(NAME, status("clientHold")) => 1000; }
    assert_eq!(y.statuses(NAME).await, ["clientHold", "inactive"]);
    assert_eq!(
        (y.expiry(NAME).await, sandbox.balance("ClientY").unwrap()),
        ("2030-08-08".into(), 999_998.into())
    );
}

const CODE: &str = "Sixteen-Chars-16";

fn create(name: &str) -> domain::Create {
    let roles = ["admin", "tech"].map(|role| linked(role, "holder"));
    domain::Create::new(name, CODE).with_registrant("holder").with_each_contact(roles)
}

#[tokio::test]
async fn todays_platform_keeps_its_published_rules() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Nz)).await;
    let mut new = Peer::connect(&sandbox).await;
    let login = new.login("ClientX");
    let glue = host::Addr::new("192.0.2.1");
    codes! {
        new, request(login.clone().with_new_pw("Fifteen-Chars15")) => 2306;
        new, request(login.clone().with_new_pw("Sixteen&Chars-16")) => 2306;
        new, request(login.with_new_pw(CODE)) => 1000;
        x, new_contact("holder", Int) => 1000;
        x, new_contact("second", Int) => 1000;
        y, contact::Transfer::new("holder").with_auth_info("code-holder").op(TransferOp::Request) => 2101;
        x, domain::Create::new(NAME, CODE).with_registrant("holder") => 2003;
        x, create(NAME).with_contact(linked("tech", "second")) => 2306;
        x, create("xn--caf-dma.nz").with_extension(idn::Data::new("Latn")) => 2306;
        x, create(NAME) => 1000;
        x, set_code(NAME, "Fifteen-Chars15") => 2306;
        x, set_code(NAME, "Sixteen_Chars_16") => 2306;
        x, host::Create::new("ns.a.co.nz") => 2003;
        x, host::Create::new("ns.a.co.nz").with_addr(glue.clone()) => 1000;
        x, host::Update::new("ns.a.co.nz").with_rem(host::AddRem::new().with_addr(glue)) => 2003;
    }
    assert_eq!(x.domain(NAME).await.auth_info, None);
    sandbox.advance(days(31)).unwrap();
    codes! {
        y, transfer(NAME, CODE) => 2202;
        x, set_code(NAME, CODE) => 1000;
        y, transfer(NAME, CODE) => 1001;
        x, decide(NAME, TransferOp::Approve) => 1000;
        x, transfer(NAME, CODE) => 2202;
    }
    let copy = y.domain(NAME).await.registrant.unwrap();
    codes! { y, contact::Info::new(&copy) => 1000; x, contact::Delete::new("holder") => 1000; }
}

#[tokio::test]
async fn todays_platform_keeps_fury_properties_and_idn_data() {
    let (_sandbox, mut x, _) = start(playing(Flavour::Nz)).await;
    let (name, table) = ("xn--mori-qsa.nz", idn::Data::new("Latn"));
    let private =
        fury::Properties::new([fury::Property::new("PRIVACY", fury::Value::new("PRIVATE"))]);
    let create = create(name);
    codes! {
        x, new_contact("holder", Int) => 1000;
        x, create.clone() => 2003;
        x, create.clone().with_period(months(12)).with_extension(table.clone()) => 2306;
        x, create.clone().with_extension(table.clone().with_uname("other.nz")) => 2306;
        x, create.with_extension(table).with_extension(fury::Create::new().with_properties(private.clone())) => 1000;
    }
    let info = x.send(domain::Info::new(name)).await;
    assert_eq!(info.find::<fury::Info>().unwrap().properties, Some(private));
    assert_eq!(info.find::<idn::Data>().unwrap().uname.as_deref(), Some("māori.nz"));
    let missing = x.send(add(name, AddRem::new().with_ns(hosts(&["ns.b.example"])))).await;
    assert!(frame_of(&missing).contains(">6010<"));
}
