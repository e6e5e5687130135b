//! AFNIC's profiles against the sandbox.

use std::time::Duration;

use epp_client::das::{Das, Status};
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::poll::{Event, Subject};
use epp_client::registry::{self, afnic, afnic::DsRecords};
use epp_client::{Client, Profile, contact, frnic, host, sec_dns};
use epp_sandbox::{Change, Flavour, Qualification, Sandbox, Variant};

use super::helpers::contact;
use crate::cases::is_rule;
use crate::commands::{role, years};
use crate::stage::{events, log_in};

const NAME: &str = "Café.fr";
const A_LABELS: &str = "xn--caf-dma.fr";
const CODE: &str = "Transfer-code-1";

/// The pause is tested on a paused clock, and would only slow these down.
async fn client(sandbox: &Sandbox, profile: Profile, account: &str) -> Client {
    log_in(sandbox, profile.without_rule("login-pause").unwrap(), account).await
}

async fn company(client: &Client) -> String {
    let entity = frnic::LegalEntity::new(frnic::LegalStatusValue::Company).with_siren("123456789");
    let create = contact("Example SAS")
        .with_voice("+33.100000000")
        .with_extension(afnic::legal_entity(entity));
    client.send(create).await.unwrap().into_data().unwrap().id
}

fn create(name: &str, holder: &str) -> domain::Create {
    let create = domain::Create::new(name, CODE).with_registrant(holder);
    create
        .with_contact(role(ContactRole::Admin, holder))
        .with_contact(role(ContactRole::Tech, holder))
}

async fn life_cycle(sandbox: Sandbox, profile: Profile) -> Result<(), Box<dyn std::error::Error>> {
    let x = client(&sandbox, profile.clone(), "ClientX").await;
    let y = client(&sandbox, profile, "ClientY").await;
    let das = sandbox.address();
    let das = Das::at(das.ip().to_string(), das.port());
    let info = || domain::Info::new(NAME);
    let subject = || Subject::Domain(A_LABELS.into());

    let person = contact("Petit").with_extension(afnic::restricted_individual("Marie"));
    let person = x.send(person).await?.into_data()?.id;
    assert_ne!(person, contact("Petit").id);
    for restricted in [false, true] {
        x.send(afnic::restrict_publication(&person, restricted)).await?;
        let read = x.send(contact::Info::new(&person)).await?;
        let read = afnic::contact_details(&read).and_then(|it| it.person.as_individual()).unwrap();
        assert_eq!((&*read.first_name, read.list.is_some()), ("Marie", restricted));
    }

    assert_eq!(das.check(NAME).await?.status, Status::Free);
    x.send(host::Create::new("ns.example.org")).await?;
    let signed = sec_dns::Create::new(sec_dns::DsData::new(1, 13, 2, "AB".repeat(32)));
    let new = create(NAME, &company(&x).await).with_ns(domain::Ns::host_obj(["ns.example.org"]));
    let expiry = x.send(new.with_extension(signed)).await?.data()?.ex_date.unwrap();
    assert_eq!(das.check(NAME).await?.status, Status::Active);

    let mut names: Vec<_> = (0..8).map(|number| format!("free-{number}.fr")).collect();
    names.extend([NAME.into(), "mairie-lyon.fr".into()]);
    let checked = x.send(domain::Check::new(names)).await?;
    assert_eq!(checked.extensions::<frnic::Ext>().count(), 1);
    let details = afnic::check_details(&checked)?.into_iter();
    let flags: Vec<_> =
        details.map(|(row, it)| (row.name.avail, it.unwrap().name.reserved)).collect();
    assert_eq!(flags[7..], [(true, false), (false, false), (true, true)]);

    let renew = domain::Renew::new(NAME, expiry).with_period(years(2));
    let renewed = x.send(renew).await?.data()?.ex_date.unwrap();
    let foreseen = afnic::expiry_after_renewal(expiry.timestamp().unwrap(), 2, sandbox.now());
    assert_eq!(renewed.timestamp(), foreseen);

    sandbox.advance(Duration::from_secs(40 * 24 * 3600))?;
    let (x, y) = (again(&sandbox, x, "ClientX").await, again(&sandbox, y, "ClientY").await);
    let staff = company(&y).await;
    y.send(afnic::transfer(NAME, CODE, &staff, [&staff], DsRecords::Keep)).await?;
    assert_eq!(events(&x).await, [Event::TransferRequested(subject())]);
    x.send(domain::Transfer::new(NAME).with_auth_info(CODE).op(TransferOp::Approve)).await?;
    assert!(events(&y).await.contains(&Event::PendingActionSucceeded(subject())));
    let moved = y.send(info()).await?;
    assert!(moved.extension::<sec_dns::InfData>().is_some());
    let today = epp_client::DateTime::from(sandbox.now()).date().civil();
    let foreseen = match checked.dialect().uri_of(&frnic::NAMESPACE).ends_with("2.0") {
        true => renewed.date().civil().checked_add(epp_client::jiff::Span::new().years(1)).ok(),
        false => afnic::expiry_after_transfer(renewed.date().civil(), today),
    };
    assert_eq!(moved.data()?.ex_date.map(|expiry| expiry.date().civil()), foreseen);

    y.send(domain::Delete::new(NAME)).await?;
    assert_eq!(das.check(NAME).await?.status, Status::RedemptionPeriod);
    y.send(afnic::restore(NAME)).await?;
    assert_eq!(das.check(NAME).await?.status, Status::Active);

    let (holder, code) = (company(&x).await, "RECOVER0123456789");
    sandbox.change(A_LABELS, Change::authorise(&holder, code))?;
    let recover = afnic::recover(NAME, code, &holder, &holder, [&holder], DsRecords::Delete);
    let reply = x.send(recover).await?;
    assert_eq!(afnic::recovered(&reply).unwrap().re_id.as_deref(), Some("ClientX"));
    assert!(events(&y).await.contains(&Event::ChangedByRegistry(subject())));
    assert!(x.send(info()).await?.extension::<sec_dns::InfData>().is_none());

    sandbox.change(A_LABELS, Change::Qualification(Qualification::Suspended))?;
    let told = [Event::Qualification(Subject::Contact(holder)), Event::Qualification(subject())];
    assert!(events(&x).await.ends_with(&told));
    Ok(())
}

/// A new session, in case the sandbox's clock has made the old one idle.
async fn again(sandbox: &Sandbox, old: Client, account: &str) -> Client {
    old.shutdown().await;
    log_in(sandbox, old.profile().clone(), account).await
}

#[tokio::test]
async fn production_with_frnic_2_0() {
    let sandbox = Sandbox::builder().flavour(Flavour::Afnic).variant(Variant::Frnic2_0);
    life_cycle(sandbox.start().await.unwrap(), registry::afnic()).await.unwrap();
}

#[tokio::test]
async fn the_test_system_with_frnic_1_4() {
    let sandbox = Sandbox::builder().flavour(Flavour::Afnic);
    life_cycle(sandbox.start().await.unwrap(), registry::afnic_sandbox()).await.unwrap();
}

#[tokio::test]
async fn fr_rush_checks_and_creates() {
    for profile in [registry::afnic_rush(), registry::afnic_rush_sandbox()] {
        let sandbox = Sandbox::builder().flavour(Flavour::Afnic).variant(Variant::FrRush);
        let sandbox = sandbox.start().await.unwrap();
        let holder =
            contact("Petit").with_voice("+33.100000000").with_extension(afnic::individual("Marie"));
        let holder = sandbox.execute("ClientX", holder).unwrap().into_data().unwrap().id;
        let rush = client(&sandbox, profile, "ClientX").await;
        let is_free = async || {
            rush.send(domain::Check::new([NAME])).await.unwrap().data().unwrap().cd[0].name.avail
        };
        assert!(is_free().await);
        rush.send(create(NAME, &holder)).await.unwrap();
        assert!(!is_free().await);
    }
}

#[tokio::test]
async fn failing_creates_never_lock_the_account() {
    let sandbox = Sandbox::builder().flavour(Flavour::Afnic).start().await.unwrap();
    let x = client(&sandbox, registry::afnic(), "ClientX").await;
    let taken = create(NAME, &company(&x).await);
    x.send(taken.clone()).await.unwrap();
    for left in (1..50).rev() {
        let refusal = x.send(taken.clone()).await.unwrap_err();
        assert_eq!(refusal.reply().and_then(afnic::penalties_left), Some(left));
    }
    assert!(is_rule(&x.send(taken).await, "penalties"));
    again(&sandbox, x, "ClientX").await.send(domain::Delete::new(NAME)).await.unwrap();
}
