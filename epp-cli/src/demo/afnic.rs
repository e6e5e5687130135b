//! A day at AFNIC: DAS, reserved names, assigned ids, penalties, `keepDS`, recover and restore.

use epp_client::contact::PostalForm;
use epp_client::das::Das;
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::registry::afnic::{self, DsRecords};
use epp_client::{frnic, host, sec_dns};
use epp_sandbox::Change;

use super::props::{CODE, SERVER, company, ds, held_by};
use super::stage::{Stage, list};
use crate::failure::{Failure, Result, Status, refused};

const NAME: &str = "pâtisserie.fr";

pub(super) async fn day(stage: &Stage) -> Result {
    let (x, y) = (&stage.x, &stage.y);
    ask_das(stage).await?;
    let checked = stage.check(&[NAME, "mairie-exemple.fr"]).await?;
    let details = afnic::check_details(&checked)?.into_iter().filter_map(|(_, details)| details);
    stage.say("reserved", list(details.filter(|it| it.name.reserved).map(|it| &it.name.value)))?;

    let entity = afnic::legal_entity(frnic::LegalEntity::new(frnic::LegalStatus::new(
        frnic::LegalStatusValue::Company,
    )));
    let contact = company("AUTO", PostalForm::Loc, ["75001", "Paris", "FR"]).with_extension(entity);
    let ours = stage.create_contact(x, contact.clone()).await?;
    let theirs = stage.create_contact(y, contact).await?;
    stage.step("create host", SERVER, x, host::Create::new(SERVER)).await?;

    let create = |code| {
        held_by(domain::Create::new(NAME, code), &ours, &[ContactRole::Admin, ContactRole::Tech])
    };
    stage.refusal("weak code", x, create("weak")).await?;
    let signed = create(CODE)
        .with_ns(domain::Ns::host_obj([SERVER]))
        .with_extension(sec_dns::Create::new(ds(12345)));
    let name = stage.create_domain(signed).await?.name;
    ask_das(stage).await?;
    let again = x.send(create(CODE)).await.err();
    let refusal = again.as_ref().and_then(|error| error.reply());
    let (refusal, left) = (refusal.zip(refusal.and_then(afnic::penalties_left)))
        .ok_or_else(|| refused("a second create should have cost a penalty"))?;
    stage.say(
        "create again",
        format!("refused with {}; {left} penalty tokens are left", refusal.code()),
    )?;

    stage.transfer(y, afnic::transfer(NAME, CODE, &theirs, [&theirs], DsRecords::Keep)).await?;
    stage.poll(x).await?;
    stage.transfer(x, domain::Transfer::new(NAME).op(TransferOp::Approve)).await?;
    stage.info(y, NAME).await?;

    stage.sandbox.change(&name, Change::authorise(&ours, CODE))?;
    stage
        .step(
            "recover",
            NAME,
            x,
            afnic::recover(NAME, CODE, &ours, &ours, [&ours], DsRecords::Delete),
        )
        .await?;
    stage.pass_days(10)?;
    stage.step("delete", NAME, x, domain::Delete::new(NAME)).await?;
    ask_das(stage).await?;
    stage.step("restore", NAME, x, afnic::restore(NAME)).await?;
    stage.info(x, NAME).await.map(drop)
}

async fn ask_das(stage: &Stage) -> Result {
    let address = stage.sandbox.address();
    let answer = Das::at(address.ip().to_string(), address.port()).check(NAME).await;
    let answer = answer.map_err(|error| Failure::new(Status::NoAnswer, error))?;
    stage.say("DAS", format!("{}: {}", answer.name, answer.status))
}
