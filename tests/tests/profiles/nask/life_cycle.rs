//! NASK's profiles against the sandbox, over HTTPS.

use std::time::Duration;

use epp_client::contact::{self, Addr, PostalForm, PostalInfo};
use epp_client::domain;
use epp_client::epp::TransferOp;
use epp_client::extreport::{ContactFilter, DomainFilter, DomainState, FutureFilter, HostFilter};
use epp_client::poll::{Event, Subject};
use epp_client::registry::{self, nask, nask::ReasonCode};
use epp_client::{Client, Profile, extcon, host};
use epp_sandbox::{Builder, Change, Flavour, Sandbox, Variant};

use super::reports::all;
use crate::commands::years;
use crate::stage::{events, log_in};

const NAME: &str = "Żółw.pl";
const A_LABELS: &str = "xn--w-uga1v8h.pl";
const DAY: Duration = Duration::from_secs(24 * 3600);

async fn person(client: &Client, id: &str) {
    let address = Addr::new("Łódź", "PL").with_street("Długa 1").with_pc("90-001");
    let postal_info = PostalInfo::new(PostalForm::Loc, "Example Holder", address);
    let create =
        contact::Create::new(id, [postal_info], "holder@example.org", format!("code-{id}"));
    client.send(create.with_extension(nask::individual())).await.unwrap();
}

fn create(name: &str) -> domain::Create {
    let servers = domain::Ns::host_obj(["ns1.example.org", "ns2.example.org"]);
    domain::Create::new(name, format!("code-{name}")).with_registrant("x-1").with_ns(servers)
}

async fn in_state(client: &Client, state: DomainState) -> Vec<String> {
    let report = nask::domains(client, DomainFilter::new().with_state(state)).page_size(2);
    all(report).await.unwrap().into_iter().map(|row| row.name).collect()
}

async fn life_cycle(
    sandbox: Builder,
    profile: Profile,
    domain_uri: &str,
) -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = sandbox.start().await?;
    assert!(sandbox.is_https());
    let x = log_in(&sandbox, profile.clone(), "ClientX").await;
    let y = log_in(&sandbox, profile, "ClientY").await;
    let changed = |name: &str| Event::ChangedByRegistry(Subject::Domain(name.into()));

    person(&x, "x-1").await;
    let tasting = create("tasted.pl").with_extension(nask::taste());
    if domain_uri.ends_with("2.1") {
        assert!(
            x.send(nask::consent("x-1", true)).await.is_err() && x.send(tasting).await.is_err()
        );
    } else {
        x.send(nask::consent("x-1", true)).await?;
        let read = x.send(contact::Info::new("x-1")).await?;
        assert_eq!(read.find::<extcon::InfData>()?.consent_for_publishing, Some(true));
        x.send(tasting).await?;
        assert_eq!(in_state(&x, DomainState::Tasted).await, ["tasted.pl"]);
    }
    for name in ["ns1.example.org", "ns2.example.org"] {
        x.send(host::Create::new(name)).await?;
    }

    x.send(create(NAME).with_extension(nask::book())).await?;
    assert_eq!(in_state(&x, DomainState::Reserved).await, [A_LABELS]);
    for name in [NAME, "a.pl", "b.pl", "c.pl", "d.pl"] {
        x.send(create(name).with_period(years(1))).await?;
    }
    let registered = in_state(&x, DomainState::Registered).await;
    assert_eq!(registered, ["a.pl", "b.pl", "c.pl", "d.pl", A_LABELS]);
    let info = x.send(domain::Info::new(NAME)).await?;
    assert_eq!(info.dialect().uri_of(&domain::NAMESPACE), domain_uri);
    assert_eq!(info.data()?.ns, create(NAME).ns);

    person(&y, "y-1").await;
    let option = nask::create_future(NAME, 3, "y-1", "future-code");
    y.send(option.clone()).await?;
    let refusal = y.send(option).await.unwrap_err();
    assert_eq!(ReasonCode::all_in(refusal.reply().unwrap()), [ReasonCode(4002)]);
    assert_eq!(all(nask::futures(&y, FutureFilter::new())).await?[0].name, A_LABELS);
    assert_eq!(all(nask::contacts(&y, ContactFilter::new())).await?.len(), 1);
    assert_eq!(all(nask::hosts(&x, HostFilter::new()).page_size(1)).await?.len(), 2);
    assert_eq!(all(nask::payments(&x, "domain")).await?.len(), 1);
    let funds = all(nask::funds(&x, "domain")).await?;
    assert_eq!(funds[0].current_balance, Some(sandbox.balance("ClientX")?));

    y.send(domain::Transfer::new("a.pl").with_auth_info("code-a.pl").op(TransferOp::Request))
        .await?;
    assert_eq!(events(&x).await, [Event::TransferRequested(Subject::Domain("a.pl".into()))]);
    sandbox.change("b.pl", Change::Delete)?;
    assert_eq!(events(&x).await, [changed("b.pl")]);

    // One name is deleted and falls to the future. Another lapses, and is brought back.
    x.send(domain::Delete::new(NAME)).await?;
    let no_renewal = domain::AddRem::new().with_status(domain::StatusValue::ClientRenewProhibited);
    x.send(domain::Update::new("c.pl").with_add(no_renewal)).await?;
    sandbox.advance(6 * DAY)?;
    assert!(events(&y).await.contains(&changed(A_LABELS)));
    assert_eq!(in_state(&y, DomainState::Reserved).await, [A_LABELS]);
    sandbox.advance(380 * DAY)?;
    assert!(events(&x).await.contains(&changed("c.pl")));
    assert_eq!(in_state(&x, DomainState::Blocked).await, ["c.pl"]);
    let expiry = x.send(domain::Info::new("c.pl")).await?.data()?.ex_date.unwrap();
    let renew = domain::Renew::new("c.pl", expiry).with_period(years(1));
    assert_eq!(x.send(renew.clone()).await.unwrap_err().code().map(|code| code.0), Some(2304));
    x.send(renew.with_extension(nask::reactivate())).await?;
    assert!(in_state(&x, DomainState::Registered).await.contains(&"c.pl".to_owned()));
    Ok(())
}

#[tokio::test]
async fn version_2_1() {
    let sandbox = Sandbox::builder().flavour(Flavour::Nask);
    let uri = "http://www.dns.pl/nask-epp-schema/domain-2.1";
    life_cycle(sandbox, registry::nask(), uri).await.unwrap();
}

#[tokio::test]
async fn version_2_0_by_the_greeting() {
    let sandbox = Sandbox::builder().flavour(Flavour::Nask).variant(Variant::Nask2_0);
    let uri = "http://www.dns.pl/nask-epp-schema/domain-2.0";
    life_cycle(sandbox, registry::nask(), uri).await.unwrap();
}

#[tokio::test]
async fn version_1_0() {
    let sandbox = Sandbox::builder().flavour(Flavour::Nask1_0);
    life_cycle(sandbox, registry::nask_1_0(), domain::NAMESPACE.uri()).await.unwrap();
}
