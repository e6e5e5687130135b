//! A day at NIC Chile: three contacts, host attributes, prefixed codes and a dispute.

use epp_client::contact::PostalForm;
use epp_client::domain::{self, ContactRole};
use epp_client::registry::niccl;
use epp_sandbox::{Change, Dispute};

use super::props::{SERVER, claim, company, held_by, years};
use super::stage::Stage;
use crate::failure::{Result, refused};

const NAME: &str = "panadería.cl";

pub(super) async fn day(stage: &Stage) -> Result {
    let (x, y) = (&stage.x, &stage.y);
    stage.check(&[NAME]).await?;
    let holder = company("holder1", PostalForm::Loc, ["8320000", "Santiago", "CL"]);
    let holder = stage.create_contact(x, holder).await?;

    let code = niccl::generate_code().map_err(refused)?;
    let create =
        domain::Create::new(NAME, niccl::plain(&code)).with_ns(domain::HostAttr::new(SERVER));
    stage.refusal("holder alone", x, held_by(create.clone(), &holder, &[])).await?;
    let roles = [ContactRole::Admin, ContactRole::Tech, ContactRole::Billing];
    let created = stage.create_domain(held_by(create, &holder, &roles)).await?;
    stage.renew(x, NAME, created.ex_date, years(1)).await?;

    stage.refusal("prefixed code", y, claim(NAME, niccl::plain(&code))).await?;
    stage.transfer(y, claim(NAME, code)).await?;
    stage.poll(x).await?;
    stage.pass_days(5)?;
    stage.poll(y).await?;

    stage.sandbox.change(&created.name, Change::Dispute(Dispute::Opened))?;
    stage.poll(y).await?;
    stage.refusal("delete", y, domain::Delete::new(NAME)).await?;
    stage.sandbox.change(&created.name, Change::Dispute(Dispute::HolderWins))?;
    stage.poll(y).await?;
    stage.info(y, NAME).await.map(drop)
}
