//! AFNIC.

use std::time::{Duration, Instant};

use epp_sandbox::{Change, Flavour, Qualification, Sandbox, Variant};
use epp_types::contact::{self, PostalForm::Loc};
use epp_types::domain::{self, AddRem, StatusValue};
use epp_types::epp::TransferOp;
use epp_types::{Request, frnic, host, sec_dns};

use crate::support::*;

const NAME: &str = "a.fr";
const CODE: &str = "Transfer-code-1";

pub(crate) fn holder(sandbox: &Sandbox, account: &str) -> String {
    let person = frnic::Create::new(frnic::CreateContact::new(frnic::NewIndividual::new("Marie")));
    sandbox
        .execute(account, new_contact("XXX", Loc).with_extension(person))
        .unwrap()
        .into_data()
        .unwrap()
        .id
}

fn contacts(id: &str) -> [domain::Contact; 2] {
    [linked("admin", id), linked("tech", id)]
}

pub(crate) fn create(name: &str, id: &str) -> domain::Create {
    let mut create = domain::Create::new(name, CODE).with_registrant(id);
    create.contact = contacts(id).into();
    create
}

fn take(name: &str, keep_ds: bool, id: &str) -> Request<domain::TrnData> {
    transfer(name, CODE)
        .with_extension(frnic::Transfer::new(frnic::TransferDomain::new(keep_ds, contacts(id))))
}

#[tokio::test]
async fn the_guides_refusals_hold() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Afnic)).await;
    let id = holder(&sandbox, "ClientX");
    assert!(id.starts_with("MTH"), "{id}");
    let mut bare = Peer::connect(&sandbox).await;
    let mut login = bare.login("ClientX");
    login.svcs.svc_extension = None;
    codes! {
        bare, request(login) => 2501;
        x, new_contact("XXX", Loc) => 2003;
        x, contact::Info::new(&id) => 1000;
        y, contact::Info::new(&id) => 2201;
        x, contact::Delete::new(&id) => 2101;
        x, domain::Check::new([NAME; 8]) => 2306;
        x, domain::Create::new(NAME, CODE).with_registrant(&id) => 2003;
        x, create("xn--e1afmkfd.fr", &id) => 2004;
        x, create("xn--strae-oqa.fr", &id) => 1000;
        x, create("mairie-a.fr", &id) => 2306;
        x, create(NAME, &id).with_ns(hosts(&["ns.b.example"])) => 2004;
        y, create(NAME, &id) => 2201;
        x, create(NAME, &id) => 1000;
        x, add(NAME, AddRem::new().with_status(StatusValue::ClientUpdateProhibited)) => 2306;
        x, add(NAME, AddRem::new().with_status(StatusValue::ClientHold)) => 1000;
        x, set_code(NAME, "no-capitals-1") => 2306;
        x, sign(NAME, ds(1, 13).with_key_data(sec_dns::KeyData::new(257, 3, 13, "AQID"))) => 2102;
        x, remove(NAME, AddRem::new().with_contact(linked("admin", &id))) => 2306;
        y, domain::Info::new(NAME) => 2201;
        y, transfer(NAME, CODE) => 2003;
        y, decide(NAME, TransferOp::Query) => 2101;
        x, domain::Delete::new(NAME) => 1000;
        x, domain::Info::new(NAME) => 2303;
    }
    sandbox.change("mairie-a.fr", Change::authorise(&id, CODE)).unwrap();
    codes! { x, create("mairie-a.fr", &id) => 1000; }
    assert_eq!(sandbox.balance("ClientX").unwrap(), 999_976.into());
}

#[tokio::test]
async fn a_domain_is_transferred_recovered_and_restored_in_frnic_2() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Afnic).variant(Variant::Frnic2_0)).await;
    let (old, new) = (holder(&sandbox, "ClientX"), holder(&sandbox, "ClientY"));
    assert!(frame_of(&x.send(domain::Check::new([NAME])).await).contains("frnic-2.0"));
    codes! {
        x, create(NAME, &old).with_extension(sec_dns::Create::new(ds(1, 13))) => 1000;
        y, take(NAME, false, &new) => 1001;
        x, decide(NAME, TransferOp::Reject) => 1000;
    }
    sandbox.advance(days(21)).unwrap();
    assert!(x.statuses(NAME).await.contains(&"pendingTransfer".into()));
    sandbox.advance(days(1)).unwrap();
    let info = y.send(domain::Info::new(NAME)).await;
    assert!(info.extension::<sec_dns::InfData>().is_none() && info.msg_q().is_some());
    assert_eq!(info.data().unwrap().contact, contacts(&new));
    assert_eq!(y.expiry(NAME).await, "2032-05-08");
    assert_eq!(y.drain_texts().await, ["Transfer rejected.", "Transfer completed."]);
    codes! { y, contact::Info::new(info.into_data().unwrap().registrant.unwrap()) => 1000; }

    let asked = frnic::RecoverDomain::new(true, NAME, "RECOVER-1", &old, contacts(&old));
    let recover = frnic::Command::new(frnic::Recover::new(frnic::RecoverOp::Request, asked));
    codes! { x, recover.clone() => 2202; }
    sandbox.change(NAME, Change::authorise(&old, "RECOVER-1")).unwrap();
    assert_eq!(x.send(recover).await.cl_trid().map(|id| id.starts_with("TEST-")), Some(true));
    assert_eq!(x.expiry(NAME).await, "2032-05-30");
    assert_eq!(y.drain_texts().await, ["Recover completed."]);
    codes! { x, domain::Delete::new(NAME) => 1001; x, restore(NAME) => 1000; }
    assert_eq!(x.expiry(NAME).await, "2033-05-30");
    assert_eq!(x.drain_texts().await[2], "Deletion aborted. Domain successfully restored.");

    sandbox.change(NAME, Change::Qualification(Qualification::Blocked)).unwrap();
    codes! { x, create("b.fr", &old) => 2304; x, domain::Delete::new(NAME) => 2304; }
    assert!(frame_of(&x.drain().await[0]).contains(r#"qualificationProcess s="problem""#));
    sandbox.change(NAME, Change::Qualification(Qualification::Finished)).unwrap();
    codes! { x, domain::Delete::new(NAME) => 1001; }
}

#[tokio::test]
async fn fifty_failed_creates_block_an_account_for_a_day() {
    let (sandbox, mut x, _) = start(playing(Flavour::Afnic)).await;
    let create = create(NAME, &holder(&sandbox, "ClientX"));
    codes! { x, create.clone() => 1000; }
    for left in (0..50).rev() {
        assert!(
            frame_of(&x.send(create.clone()).await)
                .contains(&format!("penalties available is {left}<"))
        );
    }
    codes! { x, domain::Check::new([NAME]) => 1000; x, domain::Delete::new(NAME) => 2500; }
    let mut again = Peer::connect(&sandbox).await;
    let refusal = again.send(request(again.login("ClientX"))).await;
    assert!(
        refusal.code() == 2501
            && frame_of(&refusal).contains("allowed again after 2030-05-09T12:0")
    );
    sandbox.advance(days(1)).unwrap();
    Peer::logged_in(&sandbox, "ClientX").await;
}

#[tokio::test]
async fn fr_rush_takes_two_commands_and_paces_the_second_after_login() {
    let began = Instant::now();
    let (sandbox, mut x, _) =
        start(playing(Flavour::Afnic).variant(Variant::FrRush).pacing(true)).await;
    let create = create(NAME, &holder(&sandbox, "ClientX"));
    codes! { x, create.clone() => 1000; }
    let refusal = x.send(create).await;
    assert!(refusal.code() == 2302 && !frame_of(&refusal).contains("penalties"));
    assert!(began.elapsed() >= Duration::from_secs(2));
    codes! { x, domain::Info::new(NAME) => 2101; }
}

#[tokio::test]
async fn the_pause_counts_from_the_login() {
    let (_sandbox, mut x, _) = start(playing(Flavour::Afnic).pacing(true)).await;
    tokio::time::sleep(Duration::from_secs(2)).await;
    let began = Instant::now();
    codes! { x, domain::Check::new(["a.fr"]) => 1000; x, domain::Check::new(["b.fr"]) => 1000; }
    assert!(began.elapsed() < Duration::from_secs(2));
}

#[tokio::test]
async fn frnic_2_takes_locks_and_deletes_contacts() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Afnic).variant(Variant::Frnic2_0)).await;
    let [id, unused, theirs] = ["ClientX", "ClientX", "ClientY"].map(|it| holder(&sandbox, it));
    let lock = host::AddRem::new().with_status(host::StatusValue::ClientDeleteProhibited);
    codes! {
        x, create(NAME, &id) => 1000;
        x, add(NAME, status("clientTransferProhibited")) => 1000;
        y, take(NAME, true, &theirs) => 2304;
        x, remove(NAME, status("clientTransferProhibited")) => 1000;
        y, take(NAME, true, &theirs) => 1001;
        x, host::Create::new("ns.b.example") => 1000;
        x, host::Update::new("ns.b.example").with_add(lock) => 1000;
        x, host::Delete::new("ns.b.example") => 2304;
        x, contact::Delete::new(&id) => 2305;
        x, contact::Delete::new(&unused) => 1000;
        x, contact::Info::new(&unused) => 2303;
    }
}

#[tokio::test]
async fn a_contact_that_is_unfit_for_its_role_costs_a_token() {
    let (sandbox, mut x, _) = start(playing(Flavour::Afnic)).await;
    let enrol = |contact: contact::Create, person: frnic::NewIndividual| {
        let create = contact.with_extension(frnic::Create::new(frnic::CreateContact::new(person)));
        sandbox.execute("ClientX", create).unwrap().into_data().unwrap().id
    };
    let (person, mut silent) = (frnic::NewIndividual::new("Marie"), new_contact("XXX", Loc));
    silent.voice = None;
    let silent = enrol(silent, person.clone());
    let hidden = enrol(new_contact("XXX", Loc), person.with_list("restrictedPublication"));
    for (id, reason, left) in [(&silent, "no phone number", 49), (&hidden, "hidden from WHOIS", 48)]
    {
        let refusal = x.send(create(NAME, id)).await;
        let (xml, counter) = (frame_of(&refusal), format!("available is {left}<"));
        assert!(refusal.code() == 2306 && xml.contains(reason) && xml.contains(&counter), "{xml}");
    }
    let mut swapped = create(NAME, &hidden);
    swapped.contact = vec![linked("admin", &hidden), linked("tech", &silent)];
    codes! { x, swapped => 1000; }
}
