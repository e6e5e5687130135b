//! A day at SWITCH: batches, its rules, a transfer at once, change polls and the balance.

use epp_client::contact::PostalForm;
use epp_client::registry::switch;
use epp_client::{domain, host, sec_dns};
use epp_sandbox::Change;

use super::props::{CODE, SERVER, claim, company, ds, held_by};
use super::rfc::show_balance;
use super::stage::Stage;
use crate::failure::Result;

const NAME: &str = "Bäckerei.ch";

pub(super) async fn day(stage: &Stage) -> Result {
    let (x, y) = (&stage.x, &stage.y);
    stage.check_many("ch", 25).await?;
    stage.check(&[NAME, "bakery.li"]).await?;

    let holder = company("HOLDER-WITH-A-LONG-ID", PostalForm::Loc, ["8004", "Zürich", "CH"]);
    let holder = stage.create_contact(x, holder).await?;
    stage.step("create host", SERVER, x, host::Create::new(SERVER)).await?;
    let create = held_by(domain::Create::new(NAME, ""), &holder, &[])
        .with_ns(domain::Ns::host_obj([SERVER]))
        .with_extension(sec_dns::Create::new(ds(12345)));
    let name = stage.create_domain(create).await?.name;
    stage.refusal("renew", x, domain::Renew::new(NAME, stage.today())).await?;

    stage.sandbox.change(&name, Change::ReplaceDs(vec![ds(54321)]))?;
    stage.poll(x).await?;
    stage.info(x, NAME).await?;

    stage.step("delete", NAME, x, domain::Delete::new(NAME)).await?;
    stage.step("restore", NAME, x, switch::restore(NAME)).await?;

    let new_code = domain::Update::new(NAME).with_chg(domain::Chg::new().with_auth_info(CODE));
    stage.step("set code", NAME, x, new_code).await?;
    stage.transfer(y, claim(NAME, CODE)).await?;
    stage.poll(x).await?;
    stage.info(y, NAME).await?;
    show_balance(stage, x).await
}
