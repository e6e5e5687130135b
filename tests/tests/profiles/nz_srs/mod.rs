//! The Shared Registry System of .nz against the sandbox.

pub(crate) mod rules;
mod udai;

use epp_client::contact::PostalForm;
use epp_client::domain::{self, ContactRole, StatusValue};
use epp_client::poll::Event;
use epp_client::registry::{self, nz_srs};
use epp_client::{Client, Error};

use crate::commands::{host_attributes, months, person, request, role};
use crate::examples::manual_commands;
use crate::stage::{Stage, about, info, take};

const NAME: &str = "example.co.nz";

fn create() -> domain::Create {
    domain::Create::new(NAME, "").with_registrant("holder")
}

async fn register(client: &Client, create: domain::Create) -> domain::CreData {
    client.send(person("holder", PostalForm::Int)).await.unwrap();
    client.send(create).await.unwrap().into_data().unwrap()
}

#[test]
fn the_manuals_commands_pass() {
    // 035 and 044 break the schema as printed, and pass as far as they can be read.
    assert_eq!(manual_commands("nz", registry::nz_srs()), (27, Vec::new()));
}

#[tokio::test]
async fn a_domains_life() {
    let stage = Stage::new("nz-srs");
    let (x, y) = (stage.login("ClientX").await, stage.login("ClientY").await);
    assert!(x.greeting().svc_menu.obj_uri.iter().all(|uri| uri.contains(":epp:")));
    let created = register(&x, create().with_period(months(120)).with_ns(host_attributes(2))).await;
    let (start, end) = (created.cr_date.unwrap().civil(), created.ex_date.unwrap().civil());
    assert_eq!(end.year() - start.year(), 10);

    x.send(person("admin", PostalForm::Int)).await.unwrap();
    x.send(nz_srs::swap_contact(NAME, ContactRole::Admin, "holder", "admin")).await.unwrap();
    assert!(info(&x, NAME).await.contact.contains(&role(ContactRole::Admin, "admin")));

    stage.wait_days(6);
    let is_cancelled =
        async |client| info(client, NAME).await.status.contains(&StatusValue::PendingDelete.into());
    x.send(domain::Delete::new(NAME)).await.unwrap();
    let udai = nz_srs::fetch_udai(&x, NAME, async |_| Ok::<_, Error>(())).await.unwrap().unwrap();
    assert!(is_cancelled(&x).await);

    y.send(request(NAME, udai)).await.unwrap();
    assert_eq!(take(&x).await.event(), Some(&Event::TransferApproved(about(NAME))));
    assert!(is_cancelled(&y).await);
    y.send(nz_srs::uncancel(NAME)).await.unwrap();
    assert!(!is_cancelled(&y).await);
}

/// Their ids have spaces, brackets and percent signs.
#[tokio::test]
async fn the_manuals_messages_are_events() {
    let changed = |name| Event::ChangedByRegistry(about(name));
    let udai = |code: &str| Event::NewTransferCode(about("testdomain.nz"), code.into());
    let (examples, expected): (Vec<_>, Vec<_>) = [
        ("nz/053", changed("testdomain.nz")),
        ("nz/054", changed("testdomain.net.nz")),
        ("nz/055", changed("testdomain.co.nz")),
        ("nz/056", changed("testdomain.co.nz")),
        ("nz/057", Event::TransferApproved(about("testdomain.co.nz"))),
        ("nz/058", udai("WV7QfpTRs1Q2")),
        ("nz/059", udai("tdZRgxzu")),
        ("nz/060", changed("testdomain.nz")),
        ("nz/061", changed("testdomain.nz")),
    ]
    .into_iter()
    .unzip();
    assert_eq!(Stage::new("nz-srs").events_of(&examples).await, expected);
}
