//! NIC Chile.

use epp_sandbox::{Change, Dispute, Flavour};
use epp_types::contact::PostalForm::Loc;
use epp_types::epp::TransferOp;
use epp_types::{cldomain, clpoll, domain, host};

use crate::support::*;

const NAME: &str = "a.cl";

fn create(code: &str) -> domain::Create {
    let mut create = domain::Create::new(NAME, code).with_registrant("holder");
    create.contact = ["admin", "billing", "tech"].map(|role| linked(role, "holder")).into();
    create
}

#[tokio::test]
async fn codes_are_hashed_transfers_wait_and_disputes_are_polled() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::NicCl)).await;
    // The SHA-256 hash of "abc", from FIPS 180.
    let hashed = "SHA256::ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    codes! {
        x, new_contact("holder", Loc) => 1000;
        x, host::Create::new("ns.b.example") => 2307;
        x, domain::Create::new(NAME, "PLAIN::abc").with_registrant("holder") => 2003;
        x, create("PLAIN::abc").with_ns(hosts(&["ns.b.example"])) => 2306;
        x, create(&format!("PLAIN::{}", "a".repeat(49))) => 2202;
    }
    assert!(
        frame_of(&x.send(create("MD5::abc")).await)
            .contains(r#"<text xmlns="">Unsupported hash method"#)
    );
    let created = x.send(create("PLAIN::abc").with_ns(domain::HostAttr::new("ns.b.example"))).await;
    assert!(created.find::<cldomain::CreData>().unwrap().roid.ends_with("-NIC"));
    assert_eq!((x.expiry(NAME).await, x.domain(NAME).await.auth_info), ("2032-05-08".into(), None));
    let long_id = "con-1-1234567890123456";
    let new_holder =
        domain::Update::new(NAME).with_chg(domain::Chg::new().with_registrant(long_id));
    codes! { x, new_contact(long_id, Loc) => 1000; x, new_holder => 1000; }
    sandbox.advance(days(31)).unwrap();
    codes! {
        y, transfer(NAME, "abc") => 2201;
        x, set_code(NAME, hashed) => 1000;
        y, transfer(NAME, "PLAIN::abc") => 2201;
        y, transfer(NAME, "abc") => 1001;
        x, decide(NAME, TransferOp::Approve) => 2101;
    }
    sandbox.advance(days(5)).unwrap();
    assert_eq!(y.drain_texts().await, ["Transfer Approved."]);
    codes! { x, transfer(NAME, "abc") => 2304; }

    assert!(sandbox.change(NAME, Change::Dispute(Dispute::HolderWins)).is_err());
    sandbox.change(NAME, Change::Dispute(Dispute::Opened)).unwrap();
    codes! { y, domain::Delete::new(NAME) => 2304; }
    let clone = y.domain(NAME).await.registrant.unwrap();
    assert!(clone.ends_with("-RCAL"), "{clone}");
    let opened = format!("Domain in dispute. Registrant cloned. New handle: {clone}");
    sandbox.change(NAME, Change::Dispute(Dispute::HolderWins)).unwrap();
    sandbox.advance(days(3 * 366)).unwrap();
    let messages = y.drain().await;
    let reasons: Vec<_> =
        messages.iter().map(|it| &it.find::<clpoll::ChangeState>().unwrap().reason[0]).collect();
    assert_eq!(reasons, [&*opened, "Dispute Closed", "Domain deleted.", "Closed Redemption"]);
}
