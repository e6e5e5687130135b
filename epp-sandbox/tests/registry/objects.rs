//! Domains, hosts and contacts in the plain RFC registry.

use epp_sandbox::{Change, Flavour, Sandbox};
use epp_types::contact::{self, PostalForm};
use epp_types::domain::{self, AddRem};
use epp_types::epp::TransferOp::{Approve, Cancel, Query, Reject, Request};
use epp_types::{DateTime, balance, host, rgp, sec_dns};

use crate::support::*;

const NAME: &str = "a.example";
const HOST: &str = "ns.a.example";

fn glue(name: &str, address: &str) -> host::Create {
    host::Create::new(name).with_addr(host::Addr::new(address))
}

pub(crate) async fn links(_: &Sandbox, x: &mut Peer, y: &mut Peer) {
    let create = domain::Create::new(NAME, "code").with_registrant("holder");
    let rename = host::Update::new(HOST).with_chg(host::Chg::new("ns2.a.example"));
    codes! {
        x, create.clone() => 2303;
        x, new_contact("holder", PostalForm::Int) => 1000;
        y, new_contact("holder", PostalForm::Int) => 2302;
        x, create.with_extension(sec_dns::Create::new(ds(1, 13))) => 1000;
        y, domain::Create::new("A.example", "code") => 2302;
        y, domain::Create::new("-a.example", "code") => 2005;
        y, glue(HOST, "192.0.2.1") => 2201;
        x, glue(HOST, "2001:db8::1") => 2005;
        x, glue(HOST, "192.0.2.1") => 1000;
        x, add(NAME, AddRem::new().with_ns(hosts(&["ns.b.example"]))) => 2303;
        x, add(NAME, AddRem::new().with_ns(hosts(&[HOST])).with_contact(linked("tech", "holder"))) => 1000;
        x, host::Delete::new(HOST) => 2305;
        x, contact::Delete::new("holder") => 2305;
        x, domain::Delete::new(NAME) => 2305;
        x, rename => 1000;
        x, host::Info::new("ns2.a.example") => 1000;
        x, host::Check::new([HOST, "ns2.a.example"]) => 1000;
        x, contact::Check::new(["holder", "nobody"]) => 1000;
        x, domain::Check::new([NAME, "b.example", "_"]) => 1000;
        y, contact::Info::new("holder") => 2201;
        y, contact::Info::new("holder").with_auth_info("code-holder") => 1000;
        x, contact::Update::new("holder").with_chg(contact::Chg::new().with_voice("")) => 1000;
        x, sign(NAME, ds(1, 13)) => 2306;
        x, sign(NAME, ds(2, 13)) => 1000;
        x, domain::Update::new(NAME) => 2003;
        x, add(NAME, status("serverHold")) => 2306;
        x, add(NAME, status("clientUpdateProhibited")) => 1000;
        x, set_code(NAME, "new") => 2304;
        y, remove(NAME, status("clientUpdateProhibited")) => 2201;
        x, remove(NAME, status("clientUpdateProhibited")) => 1000;
        y, domain::Info::new(NAME).with_auth_info("wrong") => 2202;
    }
    let own = x.send(domain::Info::new(NAME)).await;
    assert_eq!(own.data().unwrap().ns, Some(hosts(&["ns2.a.example"])));
    assert_eq!(own.find::<sec_dns::InfData>().unwrap().records, vec![ds(1, 13), ds(2, 13)].into());
    assert_eq!(x.statuses(NAME).await, ["ok"]);
    let foreign = y.domain(NAME).await;
    assert_eq!((foreign.registrant, foreign.auth_info), (None, None));
    let holder = x.send(contact::Info::new("holder")).await.into_data().unwrap();
    assert_eq!((holder.voice, holder.status.len()), (None, 2));
}

pub(crate) async fn transfers(sandbox: &Sandbox, x: &mut Peer, y: &mut Peer) {
    let move_contact = contact::Transfer::new("holder").with_auth_info("code-holder");
    codes! {
        x, domain::Create::new(NAME, "code") => 1000;
        x, glue(HOST, "192.0.2.1") => 1000;
        x, decide(NAME, Query) => 2301;
        x, transfer(NAME, "code") => 2106;
        y, transfer(NAME, "wrong") => 2202;
        y, transfer(NAME, "code") => 1001;
        y, transfer(NAME, "code") => 2300;
        x, set_code(NAME, "new") => 2304;
        y, decide(NAME, Approve) => 2201;
        y, decide(NAME, Query) => 1000;
        x, decide(NAME, Reject) => 1000;
        y, transfer(NAME, "code") => 1001;
        y, decide(NAME, Cancel) => 1000;
        y, transfer(NAME, "code") => 1001;
        x, decide(NAME, Approve) => 1000;
        x, new_contact("holder", PostalForm::Loc) => 1000;
        y, move_contact.op(Request) => 1001;
    }
    assert_eq!(y.expiry(NAME).await, "2032-05-08");
    assert_eq!(sandbox.balance("ClientY").unwrap(), 999_988.into());
    let moved = y.send(host::Info::new(HOST)).await.into_data().unwrap();
    assert_eq!(moved.cl_id.as_deref(), Some("ClientY"));
    assert_eq!(y.drain_texts().await, ["Transfer rejected.", "Transfer approved."]);

    codes! { x, transfer(NAME, "code") => 1001; }
    sandbox.advance(days(5)).unwrap();
    codes! { x, set_code(NAME, "new") => 1000; y, contact::Delete::new("holder") => 1000; }
    assert_eq!(x.drain().await.len(), 7);
}

pub(crate) async fn life(sandbox: &Sandbox, x: &mut Peer, _: &mut Peer) {
    let now = DateTime::from(sandbox.now());
    let report = rgp::Report::new("before", "after", now, now, "a slip", ["one", "two"]);
    let report = rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Report).with_report(report));
    let report = domain::Update::new(NAME).with_extension(report);
    sandbox.set_balance("ClientX", 40).unwrap();
    codes! {
        x, domain::Create::new(NAME, "code").with_period(years(11)) => 2004;
        x, domain::Create::new(NAME, "code").with_period(years(4)) => 2104;
        x, domain::Create::new(NAME, "code") => 1000;
        x, renew(NAME, "2030-05-08", years(1)) => 2306;
        x, renew(NAME, "2031-05-08", years(10)) => 2306;
        x, renew(NAME, "2031-05-08", years(1)) => 1000;
        x, restore(NAME) => 2304;
        x, domain::Delete::new(NAME) => 1001;
        x, set_code(NAME, "new") => 2304;
        x, report.clone() => 2304;
        x, restore(NAME) => 1000;
        x, report => 1000;
    }
    sandbox.advance(days(2 * 366)).unwrap();
    assert_eq!(x.expiry(NAME).await, "2033-05-08");
    assert_eq!(x.send(balance::Info::new()).await.data().unwrap().balance, 4.into());

    assert!(sandbox.change(NAME, Change::AddStatus("serverSulk".into())).is_err());
    assert!(
        sandbox
            .change(NAME, Change::ReplaceDs(vec![sec_dns::DsData::new(1, 13, 2, "no hex")]))
            .is_err()
    );
    sandbox.change(NAME, Change::Delete).unwrap();
    sandbox.advance(days(31)).unwrap();
    let info = x.send(domain::Info::new(NAME)).await;
    assert_eq!(
        info.find::<rgp::InfData>().unwrap().rgp_status[0].s,
        rgp::StatusValue::PendingDelete
    );
    sandbox.advance(days(5)).unwrap();
    codes! { x, domain::Info::new(NAME) => 2303; }
    assert_eq!(
        x.drain_texts().await,
        ["Renewed on expiry", "Deleted by the registry", "Redemption ended", "Purged"]
    );
}

#[tokio::test]
async fn objects_have_owners_statuses_and_links() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Rfc)).await;
    links(&sandbox, &mut x, &mut y).await;
}

#[tokio::test]
async fn transfers_are_decided_by_either_side_or_the_clock() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Rfc)).await;
    transfers(&sandbox, &mut x, &mut y).await;
}

#[tokio::test]
async fn a_domain_is_paid_for_renewed_restored_and_purged() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Rfc)).await;
    life(&sandbox, &mut x, &mut y).await;
    assert!(sandbox.advance(std::time::Duration::MAX).is_err());
}
