//! NIC Chile's rules, codes and messages.

use std::collections::BTreeSet;

use epp_client::contact::PostalForm;
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::poll::Event;
use epp_client::registry::{self, niccl};
use epp_client::{cldomain, clpoll, host, jiff};
use epp_sandbox::{Change, Dispute};

use crate::cases::Cases;
use crate::commands::{
    changed, host_attributes, host_objects, months, person, request, role, set_code, transfer,
    years,
};
use crate::examples::manual_commands;
use crate::stage::{Stage, about, info, take};

const NAME: &str = "example.cl";

fn create() -> domain::Create {
    let create = domain::Create::new(NAME, niccl::plain("abc")).with_registrant("holder");
    let roles = [ContactRole::Admin, ContactRole::Tech, ContactRole::Billing];
    create.with_each_contact(roles.map(|each| role(each, "holder")))
}

pub(crate) fn rules(cases: &mut Cases) {
    let lasting = |period| create().with_period(period);
    cases.rule("period", "11 years", lasting(years(10)), lasting(years(11)));
    let renew =
        |period| domain::Renew::new(NAME, jiff::civil::date(2030, 1, 1)).with_period(period);
    cases.rule("period", "not given in years", renew(years(1)), renew(months(12)));
    cases.rule("registrant", "must have", create(), changed(create(), |it| it.registrant = None));
    for (position, role) in
        ["admin contact is", "technical contact is", "billing contact is"].iter().enumerate()
    {
        let without = changed(create(), |it| drop(it.contact.remove(position)));
        cases.rule("contact-roles", role, create(), without);
    }
    let with = |ns| create().with_ns(ns);
    cases.rule("host-attributes", "is given", with(host_attributes(2)), with(host_objects(2)));
    cases.rule("host-attributes", "host:create", create(), host::Create::new("ns.example.cl"));

    let op = |op| transfer(NAME, op);
    cases.rule("transfer-operations", "approve", op(TransferOp::Reject), op(TransferOp::Approve));
    cases.rule("transfer-operations", "cancel", op(TransferOp::Query), op(TransferOp::Cancel));
    cases.rule("transfer-request", "needs", request(NAME, "abc"), request(NAME, ""));
    for prefixed in [niccl::plain("abc"), niccl::sha256("abc")] {
        cases.rule("transfer-prefix", "without", request(NAME, "abc"), request(NAME, prefixed));
    }
    let plain = |length| set_code(NAME, niccl::plain("ñ".repeat(length)));
    cases.rule("transfer-code", "49 characters", plain(48), plain(49));
    cases.rule("transfer-code", "neither prefix", plain(1), set_code(NAME, "plain::abc"));
    let digest = |digit: &str, length| set_code(NAME, format!("SHA256::{}", digit.repeat(length)));
    cases.rule("transfer-code", "63 characters", digest("a", 64), digest("a", 63));
    cases.rule("transfer-code", "not hexadecimal", digest("F", 64), digest("g", 64));
}

#[test]
fn the_manuals_commands_pass() {
    // The manual shows the registry refusing both: one has an MD5 code, and one too long a code.
    let refused = ["niccl/019 transfer-code", "niccl/023 transfer-code"];
    assert_eq!(manual_commands("niccl", registry::niccl()), (15, refused.map(Into::into).into()));
}

#[test]
fn codes_take_both_forms() {
    assert_eq!(niccl::plain("abc").expose(), "PLAIN::abc");
    // The first test vector of FIPS 180.
    let digest = "SHA256::ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(niccl::sha256("abc").expose(), digest);
}

#[test]
fn generated_codes_differ_and_use_the_recommended_alphabet_evenly() {
    let generate = |_| niccl::generate_code().unwrap().expose().to_owned();
    let codes: BTreeSet<String> = (0..5000).map(generate).collect();
    assert_eq!(codes.len(), 5000);
    assert!(codes.iter().all(|code| code.len() == 24));
    let mut counts = [0; 128];
    codes.iter().flat_map(|code| code.bytes()).for_each(|byte| counts[usize::from(byte)] += 1);
    for (c, count) in ('\0'..).zip(counts) {
        let is_recommended = (c.is_alphanumeric() && !"IlOo01".contains(c)) || "+-/*".contains(c);
        // 2,000 are expected, with a standard deviation of 44.
        let expected = if is_recommended { 1650..2350 } else { 0..1 };
        assert!(expected.contains(&count), "{c:?} came {count} times");
    }
}

#[tokio::test]
async fn a_domains_life() {
    let stage = Stage::new("niccl");
    let (x, y) = (stage.login("ClientX").await, stage.login("ClientY").await);
    x.send(person("holder", PostalForm::Loc)).await.unwrap();
    let reply = x.send(create().with_period(years(1)).with_ns(host_attributes(2))).await.unwrap();
    assert!(reply.find::<cldomain::CreData>().is_ok());
    let expiry = reply.data().unwrap().ex_date.unwrap();
    let reply = x.send(domain::Renew::new(NAME, expiry).with_period(years(1))).await.unwrap();
    assert_eq!(reply.data().unwrap().ex_date.unwrap().civil().year(), expiry.civil().year() + 1);

    for step in [Dispute::Opened, Dispute::HolderWins] {
        stage.sandbox.change(NAME, Change::Dispute(step)).unwrap();
        assert_eq!(take(&x).await.event(), Some(&Event::Dispute(about(NAME))));
    }

    let code = niccl::generate_code().unwrap();
    x.send(set_code(NAME, niccl::plain(&code))).await.unwrap();
    y.send(request(NAME, &code)).await.unwrap();
    assert_eq!(take(&x).await.event(), Some(&Event::TransferRequested(about(NAME))));
    x.send(transfer(NAME, TransferOp::Reject)).await.unwrap();
    assert_eq!(take(&y).await.event(), Some(&Event::TransferRejected(about(NAME))));

    let code = niccl::generate_code().unwrap();
    x.send(set_code(NAME, niccl::sha256(&code))).await.unwrap();
    y.send(request(NAME, &code)).await.unwrap();
    stage.wait_days(6);
    assert_eq!(take(&y).await.event(), Some(&Event::TransferApproved(about(NAME))));
    assert_eq!(info(&y, NAME).await.cl_id.as_deref(), Some("ClientY"));

    // Two years, and the one that the transfer added.
    stage.wait_days(3 * 365);
    let message = take(&stage.login("ClientY").await).await;
    assert_eq!(message.event(), Some(&Event::ChangedByRegistry(about(NAME))));
    let change = message.reply().find::<clpoll::ChangeState>().unwrap();
    assert!(change.status.contains(&domain::StatusValue::PendingDelete));
}

#[tokio::test]
async fn the_manuals_messages_are_events() {
    let examples: Vec<_> = (6..=15).map(|number| format!("niccl/{number:03}")).collect();
    let examples: Vec<_> = examples.iter().map(String::as_str).collect();
    let transfers = [Event::TransferRequested, Event::TransferRejected, Event::TransferApproved];
    let kinds = [
        &transfers[..],
        &transfers[2..],
        &[Event::ChangedByRegistry as _; 2],
        &[Event::Dispute as _; 4],
    ];
    let expected: Vec<_> = kinds.concat().iter().map(|kind| kind(about("domain.cl"))).collect();
    assert_eq!(Stage::new("niccl").events_of(&examples).await, expected);
}

#[test]
fn a_renewal_names_the_day_in_utc() {
    let day = |profile: epp_client::Profile, time: &str| {
        profile.renewal_date(time.parse().unwrap()).to_string()
    };
    assert_eq!(day(registry::niccl(), "2027-01-31T21:00:00-03:00"), "2027-02-01");
    assert_eq!(day(registry::niccl(), "2027-01-31T20:59:59-03:00"), "2027-01-31");
    assert_eq!(day(registry::niccl(), "2027-01-31T23:00:00"), "2027-01-31");
    assert_eq!(day(registry::rfc(), "2027-01-31T21:00:00-03:00"), "2027-01-31");
}

#[test]
fn a_long_contact_id_works_in_an_update() {
    let change = domain::Chg::new().with_registrant("con-1-1234567890123456");
    let update = domain::Update::new("a.cl").with_chg(change);
    crate::cases::send_dry(&registry::niccl(), update).unwrap();
}
