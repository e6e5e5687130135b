//! Every domain, host and contact command.

use epp_client::epp::{ResultCode, TransferOp};
use epp_client::eppcom::TrStatus;
use epp_client::poll::{Event, Subject};
use epp_client::{Client, Error, contact, domain, host, registry, rgp, sec_dns};
use epp_sandbox::{PASSWORD, Sandbox, TlsVersion};

const CODE: &str = "Transfer-code-1";
const NAME: &str = "xn--bcher-kva.example";

#[tokio::test]
async fn over_tls_1_2() -> Result<(), Error> {
    every_command(TlsVersion::V1_2).await
}

#[tokio::test]
async fn over_tls_1_3() -> Result<(), Error> {
    every_command(TlsVersion::V1_3).await
}

async fn every_command(version: TlsVersion) -> Result<(), Error> {
    let sandbox = Sandbox::builder().tls_version(version).start().await.unwrap();
    let x = sandbox.client(registry::rfc()).connect().await?;
    let as_y = sandbox.client(registry::rfc()).credentials("ClientY", PASSWORD);
    let y = as_y.clone().new_password("Changed-pw2").connect().await?;
    assert_eq!(x.hello().await?.sv_id, x.greeting().sv_id);

    contacts(&x, &y).await?;
    register(&x).await?;
    hosts(&x).await?;
    transfer(&x, &y).await?;
    delete_and_restore(&y).await?;

    y.change_password("Changed-pw3").await?;
    let stale = as_y.connect().await.unwrap_err();
    assert_eq!(stale.code(), Some(ResultCode::AUTHENTICATION_ERROR));
    tokio::join!(x.shutdown(), y.shutdown());
    assert_eq!(sandbox.record().sessions, 0);
    Ok(())
}

fn person(id: &str) -> contact::Create {
    let address = contact::Addr::new("Zürich", "CH").with_street("Bahnhofstrasse 1");
    let postal = contact::PostalInfo::new(contact::PostalForm::Loc, "Müller & Söhne", address);
    contact::Create::new(id, [postal], "first@mail.example", CODE)
}

/// Takes every message from the queue.
async fn events(client: &Client) -> Result<Vec<Event>, Error> {
    let (mut messages, mut events) = (client.messages(), Vec::new());
    while let Some(message) = messages.next().await.transpose()? {
        events.extend(message.event().cloned());
        client.ack(message.id()).await?;
    }
    Ok(events)
}

async fn contacts(x: &Client, y: &Client) -> Result<(), Error> {
    assert_eq!(x.send(person("spare")).await?.data()?.id, "spare");
    let checked = x.send(contact::Check::new(["spare", "free"])).await?.into_data()?;
    assert!(checked.cd.iter().map(|row| row.id.avail).eq([false, true]));

    let change = contact::Chg::new().with_email("second@mail.example");
    x.send(contact::Update::new("spare").with_chg(change)).await?;
    let read = x.send(contact::Info::new("spare")).await?.into_data()?;
    assert_eq!(read.email.as_deref(), Some("second@mail.example"));
    assert_eq!(read.postal_info, person("spare").postal_info);

    let transfer = || contact::Transfer::new("spare");
    y.send(transfer().with_auth_info(CODE).op(TransferOp::Request)).await?;
    assert_eq!(
        x.send(transfer().op(TransferOp::Query)).await?.data()?.tr_status,
        TrStatus::Pending
    );
    x.send(transfer().op(TransferOp::Approve)).await?;
    assert!(events(y).await?.contains(&Event::TransferApproved(Subject::Contact("spare".into()))));

    y.send(contact::Delete::new("spare")).await?;
    let gone = y.send(contact::Info::new("spare")).await.unwrap_err();
    assert_eq!(gone.code(), Some(ResultCode::OBJECT_DOES_NOT_EXIST));
    Ok(())
}

async fn register(x: &Client) -> Result<(), Error> {
    x.send(person("holder")).await?;
    let ds = sec_dns::DsData::new(12345, 13, 2, "AB".repeat(32));
    let create = domain::Create::new("Bücher.example", CODE).with_registrant("holder");
    let created = x.send(create.with_extension(sec_dns::Create::new(ds.clone()))).await?;
    let checked = x.send(domain::Check::new([NAME, "free.example"])).await?.into_data()?;
    assert!(checked.cd.iter().map(|row| row.name.avail).eq([false, true]));

    let expires = created.data()?.ex_date.unwrap();
    let period = domain::Period::new(2, domain::PeriodUnit::Years);
    let renewed = x.send(domain::Renew::new(NAME, expires.date()).with_period(period)).await?;
    assert_eq!(renewed.data()?.ex_date.unwrap().civil().year(), expires.civil().year() + 2);

    let hold = domain::AddRem::new().with_status(domain::StatusValue::ClientHold);
    x.send(domain::Update::new(NAME).with_add(hold)).await?;
    let read = x.send(domain::Info::new(NAME)).await?;
    assert!(read.data()?.status.iter().any(|status| status.s == domain::StatusValue::ClientHold));
    assert_eq!(read.find::<sec_dns::InfData>()?.records, ds.into());
    Ok(())
}

async fn hosts(x: &Client) -> Result<(), Error> {
    let (first, second) = (format!("ns1.{NAME}"), format!("ns2.{NAME}"));
    x.send(host::Create::new("NS1.bücher.example").with_addr("192.0.2.1")).await?;
    x.send(host::Update::new(&first).with_chg(host::Chg::new(&second))).await?;
    assert_eq!(x.send(host::Info::new(&second)).await?.data()?.addr[0].value, "192.0.2.1");
    let free = async || -> Result<Vec<bool>, Error> {
        let checked = x.send(host::Check::new([&first, &second])).await?.into_data()?;
        Ok(checked.cd.iter().map(|row| row.name.avail).collect())
    };
    assert_eq!(free().await?, [true, false]);
    x.send(host::Delete::new(&second)).await?;
    assert_eq!(free().await?, [true, true]);
    Ok(())
}

async fn transfer(x: &Client, y: &Client) -> Result<(), Error> {
    let subject = || Subject::Domain(NAME.into());
    let transfer = || domain::Transfer::new(NAME);
    let endings = [
        (y, TransferOp::Cancel, x, Event::TransferCancelled(subject())),
        (x, TransferOp::Reject, y, Event::TransferRejected(subject())),
        (x, TransferOp::Approve, y, Event::TransferApproved(subject())),
    ];
    for (actor, op, told, event) in endings {
        let requested = y.send(transfer().with_auth_info(CODE).op(TransferOp::Request)).await?;
        assert_eq!(requested.code(), ResultCode::ACTION_PENDING);
        assert_eq!(events(x).await?.last(), Some(&Event::TransferRequested(subject())));
        let queried = y.send(transfer().op(TransferOp::Query)).await?;
        assert_eq!(queried.data()?.tr_status, TrStatus::Pending);
        actor.send(transfer().op(op)).await?;
        assert_eq!(events(told).await?.last(), Some(&event));
    }
    assert_eq!(y.send(domain::Info::new(NAME)).await?.data()?.cl_id.as_deref(), Some("ClientY"));
    Ok(())
}

async fn delete_and_restore(y: &Client) -> Result<(), Error> {
    let in_redemption = async || -> Result<bool, Error> {
        let read = y.send(domain::Info::new(NAME)).await?;
        let mut statuses = read.extensions::<rgp::InfData>().flat_map(|data| &data.rgp_status);
        Ok(statuses.any(|status| status.s == rgp::StatusValue::RedemptionPeriod))
    };
    y.send(domain::Delete::new(NAME)).await?;
    assert!(in_redemption().await?);
    let restore = rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Request));
    y.send(domain::Update::new(NAME).with_chg(domain::Chg::new()).with_extension(restore)).await?;
    assert!(!in_redemption().await?);
    Ok(())
}
