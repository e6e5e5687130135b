//! A day at a registry that follows the RFCs.

use epp_client::contact::PostalForm;
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::{Client, balance, host, sec_dns};

use super::any;
use super::props::{CODE, SERVER, claim, company, ds, held_by, years};
use super::stage::Stage;
use crate::commands::domain::restore;
use crate::failure::Result;

const NAME: &str = "bakery.example";

pub(super) async fn day(stage: &Stage) -> Result {
    let (x, y) = (&stage.x, &stage.y);
    stage.sandbox.execute("ClientY", domain::Create::new("taken.example", CODE))?;
    stage.check(&[NAME, "taken.example"]).await?;

    let holder = company("HOLDER-1", PostalForm::Int, ["8004", "Zurich", "CH"]);
    let holder = stage.create_contact(x, holder).await?;
    stage.step("create host", SERVER, x, host::Create::new(SERVER)).await?;
    let create = held_by(domain::Create::new(NAME, CODE), &holder, &[ContactRole::Tech])
        .with_period(years(2))
        .with_ns(domain::Ns::host_obj([SERVER]))
        .with_extension(sec_dns::Create::new(ds(12345)));
    stage.create_domain(create).await?;
    stage.info(x, NAME).await?;
    let premium = domain::Create::new(any::premium_name(x.profile()), CODE);
    any::buy_premium_name(stage, premium).await?;

    stage.transfer(y, claim(NAME, CODE)).await?;
    stage.poll(x).await?;
    stage.transfer(x, domain::Transfer::new(NAME).op(TransferOp::Approve)).await?;
    stage.poll(y).await?;

    let deleted = stage.sandbox.now().into();
    stage.step("delete", NAME, y, domain::Delete::new(NAME)).await?;
    stage.info(y, NAME).await?;
    stage.step("restore", NAME, y, restore::request(NAME)).await?;
    let report = restore::Report {
        reason: "Deleted by mistake".into(),
        deleted,
        requested: None,
        before: format!("Held by {holder}"),
        after: format!("Held by {holder}"),
        statement: vec!["It is restored for its holder.".into(), "This report is true.".into()],
    };
    stage.step("restore report", NAME, y, report.request(NAME)).await?;
    stage.info(y, NAME).await?;
    show_balance(stage, y).await
}

pub(super) async fn show_balance(stage: &Stage, client: &Client) -> Result {
    let funds = client.send(balance::Info::new()).await?.into_data()?;
    stage.say("balance", format!("{} {}", funds.balance, funds.currency))
}
