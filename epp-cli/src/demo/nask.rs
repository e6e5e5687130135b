//! A day at NASK, over HTTPS: booking, a future, reports and a reactivation. Version 1.0 has
//! consent and tasting too.

use epp_client::contact::PostalForm;
use epp_client::extreport::{DomainFilter, DomainState};
use epp_client::registry::nask;
use epp_client::{domain, future};

use super::props::{CODE, SERVER, company, held_by, years};
use super::stage::{Stage, list};
use crate::failure::{Result, refused};

const NAME: &str = "piekarnia.pl";
const TASTED: &str = "żurek.pl";

pub(super) async fn day(stage: &Stage, has_tasting: bool) -> Result {
    let (x, y) = (&stage.x, &stage.y);
    let contact = |id| company(id, PostalForm::Loc, ["01-045", "Warszawa", "PL"]);
    stage.check(&[NAME, TASTED]).await?;
    let holder =
        stage.create_contact(x, contact("holder1").with_extension(nask::individual())).await?;

    let create =
        domain::Create::new(NAME, CODE).with_ns(domain::Ns::host_obj([SERVER, "ns2.example.net"]));
    stage.step("book", NAME, x, create.clone().with_extension(nask::book())).await?;
    let expires = stage.create_domain(held_by(create, &holder, &[])).await?.ex_date;
    report(stage, DomainState::Registered).await?;
    if has_tasting {
        stage.step("consent", &holder, x, nask::consent(&holder, true)).await?;
        let taste = held_by(domain::Create::new(TASTED, "Tasting-Code-2"), &holder, &[]);
        stage.step("taste", TASTED, x, taste.with_extension(nask::taste())).await?;
        report(stage, DomainState::Tasted).await?;
    }

    let rival = stage.create_contact(y, contact("holder2")).await?;
    let option = future::Create::new(NAME, years(3), rival, future::AuthInfo::new("Future-Code-3"));
    stage.step("create future", NAME, y, option).await?;

    let status = domain::Status::new(domain::StatusValue::ClientRenewProhibited);
    let no_renewal = domain::Update::new(NAME).with_add(domain::AddRem::new().with_status(status));
    stage.step("let expire", NAME, x, no_renewal).await?;
    stage.pass_days(385)?;
    report(stage, DomainState::Blocked).await?;
    let expires = expires.ok_or_else(|| refused(format!("{NAME} has no expiry date")))?;
    let renew = domain::Renew::new(NAME, expires.date()).with_period(years(1));
    stage.step("reactivate", NAME, x, renew.with_extension(nask::reactivate())).await?;
    stage.poll(x).await?;
    stage.info(x, NAME).await?;

    let funds = nask::funds(x, "domain").next().await.transpose()?;
    stage.say("funds", list(funds.and_then(|funds| funds.current_balance)))
}

async fn report(stage: &Stage, state: DomainState) -> Result {
    let mut rows = nask::domains(&stage.x, DomainFilter::new().with_state(state.clone()));
    let mut names = Vec::new();
    while let Some(row) = rows.next().await {
        names.push(row?.name);
    }
    stage.say("report", format!("{state}: {}", list(names)))
}
