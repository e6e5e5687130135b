//! A day at any registry with the RFCs' objects, played from its profile alone.

use epp_client::contact::{self, PostalForm};
use epp_client::domain::{self, ContactRole};
use epp_client::epp::TransferOp;
use epp_client::price::{self, Limit, Query};
use epp_client::profile::NameServerForm;
use epp_client::{Client, Command, Error, Profile, Reply, host};

use super::props::{CODE, SERVER, claim, company, held_by, years};
use super::stage::{Stage, list, result};
use crate::failure::{Result, refused, usage};

/// What a year of the day's premium name costs.
pub(super) const PREMIUM_PRICE: u16 = 900;

/// The zones that the profile's description names, as in `Verisign (.com, .net)`.
fn zones(profile: &Profile) -> Vec<&str> {
    let words = profile.description.iter().flat_map(|text| text.split([' ', '(', ')', ',']));
    let zones = words.filter_map(|word| word.trim_end_matches('.').strip_prefix('.'));
    let zones = Vec::from_iter(zones.filter(|zone| !zone.is_empty()));
    if zones.is_empty() { vec!["example"] } else { zones }
}

pub(super) fn premium_name(profile: &Profile) -> String {
    format!("gold.{}", zones(profile)[0])
}

pub(super) fn ensure_playable(profile: &Profile) -> Result {
    match profile.has_service(&domain::NAMESPACE) {
        true => Ok(()),
        false => Err(usage(format!(
            "the profile {} has domains of its own, and the demo needs the RFC's",
            profile.name
        ))),
    }
}

pub(super) async fn day(stage: &Stage) -> Result {
    let (x, y) = (&stage.x, &stage.y);
    let (profile, zones) = (x.profile(), zones(x.profile()));
    let name = &*format!("bakery.{}", zones[0]);
    let taken = &*format!("taken.{}", zones[zones.len() - 1]);
    stage.sandbox.execute("ClientY", domain::Create::new(taken, CODE))?;
    stage.check(&[name, taken]).await?;

    let form = profile.postal_form.clone().unwrap_or(PostalForm::Int);
    let holder = company("HOLDER-1", form, ["8004", "Zurich", "CH"]);
    let holder = attempt(stage, "create contact", "HOLDER-1", x, holder).await?;
    let holder = holder.map(Reply::<contact::CreData>::into_data).transpose()?;
    let servers = if profile.name_server_form(Some(&x.greeting())) == NameServerForm::Objects {
        stage.step("create host", SERVER, x, host::Create::new(SERVER)).await?;
        domain::Ns::host_obj([SERVER])
    } else {
        domain::HostAttr::new(SERVER).into()
    };
    let order = |name: &str| {
        let create = domain::Create::new(name, CODE).with_ns(servers.clone());
        let Some(holder) = &holder else { return create };
        // Registries differ on which roles a domain needs or takes.
        let (admin, tech, billing) = (ContactRole::Admin, ContactRole::Tech, ContactRole::Billing);
        let choices = [
            vec![],
            vec![tech.clone()],
            vec![admin.clone(), tech.clone()],
            vec![admin, tech, billing],
        ];
        let mut orders = choices.iter().map(|roles| held_by(create.clone(), &holder.id, roles));
        orders.find(|order| x.dry_run(order.clone()).is_ok()).unwrap_or(create.clone())
    };
    let expires = stage.create_domain(order(name)).await?.ex_date;
    stage.info(x, name).await?;
    if profile.service_uris().any(price::is_price_extension) {
        buy_premium_name(stage, order(&premium_name(profile))).await?;
    }

    let expires = expires.ok_or_else(|| refused(format!("{name} has no expiry date")))?;
    let renew = domain::Renew::new(name, expires.date());
    let renewals = [renew.clone().with_period(years(1)), renew.clone()];
    let renewal = renewals.into_iter().find(|it| x.dry_run(it.clone()).is_ok()).unwrap_or(renew);
    attempt(stage, "renew", name, x, renewal).await?;

    let mut sponsor = x;
    if attempt(stage, "transfer", name, y, claim(name, CODE)).await?.is_some() {
        stage.poll(x).await?;
        let approve = domain::Transfer::new(name).op(TransferOp::Approve);
        if attempt(stage, "approve", name, x, approve).await?.is_none() {
            stage.pass_days(5)?;
        }
        stage.poll(y).await?;
        sponsor = y;
    }
    attempt(stage, "delete", name, sponsor, domain::Delete::new(name)).await?;
    stage.info(sponsor, name).await.map(drop)
}

/// Shows a premium name's prices, that a low limit stops its create, and that a higher one doesn't.
pub(super) async fn buy_premium_name(stage: &Stage, create: domain::Create) -> Result {
    let (x, name) = (&stage.x, create.name.clone());
    for quote in x.prices(&Query::new([&name])).await?.all() {
        let prices = quote.prices.iter().map(|price| format!("{} {price}", price.command));
        stage.say("prices", format!("{}: {}", quote.name, list(prices)))?;
    }
    match x.agree(create.clone(), &Limit::new(50)).await {
        Err(Error::Price(error)) => stage.say("limit of 50", format!("not sent: {error}"))?,
        Err(error) => return Err(error.into()),
        Ok(_) => return Err(refused(format!("{name} should have cost more than 50"))),
    }
    let agreed = x.agree(create, &Limit::new(1000)).await?;
    stage.step("limit of 1000", &name, x, agreed).await.map(drop)
}

/// Sends a command, unless one of the profile's rules says that the registry wouldn't take it.
async fn attempt<C: Command>(
    stage: &Stage,
    step: &str,
    about: &str,
    client: &Client,
    command: C,
) -> Result<Option<Reply<C::Response>>> {
    match client.send(command).await {
        Ok(reply) => stage.say(step, format!("{about}: {}", result(&reply))).map(|()| Some(reply)),
        Err(Error::Rule { message, .. }) => {
            stage.say(step, format!("not sent: {message}")).map(|()| None)
        }
        Err(error) => Err(error.into()),
    }
}
