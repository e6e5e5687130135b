//! A day on each of the two platforms of .nz.

use epp_client::contact::PostalForm;
use epp_client::domain::{self, ContactRole, Period, PeriodUnit};
use epp_client::epp::TransferOp;
use epp_client::poll::Event;
use epp_client::registry::nz_srs;
use epp_client::{fury, host, idn};

use super::props::{SERVER, claim, company, held_by, years};
use super::stage::{Stage, list};
use crate::failure::{Result, refused};

const PLACE: [&str; 3] = ["6011", "Wellington", "NZ"];

/// Today's: host objects, whole years, and the idn and fury extensions.
pub(super) async fn day(stage: &Stage) -> Result {
    const NAME: &str = "parāoa.nz";
    const CODE: &str = "Sixteen-Chars-16";
    let (x, y) = (&stage.x, &stage.y);
    stage.check(&[NAME]).await?;
    let holder = stage.create_contact(x, company("holder1", PostalForm::Int, PLACE)).await?;
    stage.step("create host", SERVER, x, host::Create::new(SERVER)).await?;

    let create =
        held_by(domain::Create::new(NAME, CODE), &holder, &[ContactRole::Admin, ContactRole::Tech])
            .with_ns(domain::Ns::host_obj([SERVER]));
    stage
        .refusal("18 months", x, create.clone().with_period(Period::new(18, PeriodUnit::Months)))
        .await?;
    let privacy =
        fury::Properties::new([fury::Property::new("PRIVACY", fury::Value::new("PRIVATE"))]);
    let create = create
        .with_extension(idn::Data::new("Latn").with_uname(NAME))
        .with_extension(fury::Create::new().with_properties(privacy));
    let expires = stage.create_domain(create).await?.ex_date;

    let reply = x.send(domain::Info::new(NAME)).await?;
    let idn = reply.find::<idn::Data>()?;
    stage.say("idn", format!("{} in the table {}", list(&idn.uname), idn.table))?;
    let properties = reply.find::<fury::Info>()?.properties.iter().flat_map(|all| &all.property);
    stage.say(
        "fury",
        list(properties.map(|property| {
            let values = property.values.as_value().into_iter().flatten();
            format!("{} is {}", property.key, list(values.map(|value| &value.value)))
        })),
    )?;
    stage.renew(x, NAME, expires, years(2)).await?;

    stage.transfer(y, claim(NAME, CODE)).await?;
    stage.poll(x).await?;
    stage.transfer(x, domain::Transfer::new(NAME).op(TransferOp::Approve)).await?;
    stage.info(y, NAME).await.map(drop)
}

/// The manual's: months, swapping a contact, a UDAI from the queue, and un-cancelling.
pub(super) async fn srs_day(stage: &Stage) -> Result {
    const NAME: &str = "bakery.co.nz";
    let (x, y) = (&stage.x, &stage.y);
    stage.check(&[NAME]).await?;
    let holder = stage.create_contact(x, company("holder1", PostalForm::Int, PLACE)).await?;
    let tech = stage.create_contact(x, company("tech1", PostalForm::Int, PLACE)).await?;
    let create = held_by(domain::Create::new(NAME, ""), &holder, &[ContactRole::Tech])
        .with_period(Period::new(108, PeriodUnit::Months))
        .with_ns(domain::HostAttr::new(SERVER));
    stage.create_domain(create).await?;
    stage.poll(x).await?;
    stage
        .step("swap contact", NAME, x, nz_srs::swap_contact(NAME, ContactRole::Tech, holder, tech))
        .await?;

    stage.pass_days(6)?;
    stage.step("cancel", NAME, x, domain::Delete::new(NAME)).await?;
    stage.info(x, NAME).await?;
    stage.step("un-cancel", NAME, x, nz_srs::uncancel(NAME)).await?;

    stage.step("ask for UDAI", NAME, x, nz_srs::request_udai(NAME)).await?;
    let udai = stage.poll(x).await?.iter().rev().find_map(|message| match message.event() {
        Some(Event::NewTransferCode(_, udai)) => Some(udai.clone()),
        _ => None,
    });
    stage.transfer(y, claim(NAME, udai.ok_or_else(|| refused("no UDAI came"))?)).await?;
    stage.poll(x).await?;
    stage.info(y, NAME).await.map(drop)
}
