//! SWITCH against the sandbox.

mod accreditation;
pub(crate) mod rules;

use epp_client::contact::PostalForm;
use epp_client::domain::{self, Chg, Ns};
use epp_client::poll::Event;
use epp_client::registry::{self, switch};
use epp_client::sec_dns::{self, DsData};
use epp_client::{change_poll, host, rgp};
use epp_sandbox::{Change, Message};

use crate::cases::rule_of;
use crate::commands::{person, request, set_code};
use crate::examples::manual_commands;
use crate::stage::{Stage, about, info, take};

#[test]
fn the_manuals_commands_pass() {
    // Both use digest type 1, which section 4.2.2 of the same manual has retired.
    let refused = ["switch/027 dnssec-algorithms", "switch/035 dnssec-algorithms"];
    assert_eq!(manual_commands("switch", registry::switch()), (26, refused.map(Into::into).into()));
}

#[test]
fn the_quota_follows_the_manuals_table() {
    let sizes = [0, 999, 1000, 100_000, 100_001, 200_000, 300_000, 500_001, 600_001, usize::MAX];
    let quotas = sizes.map(|domains| switch::quota(domains).commands);
    assert_eq!(quotas, [50, 50, 100, 100, 150, 150, 200, 350, 350, 350]);
    assert_eq!(registry::switch().rate_limit, Some(switch::quota(0)));
    assert_eq!(switch::quota(0).per.as_secs(), 60);
}

#[tokio::test]
async fn a_domains_life() {
    let stage = Stage::new("switch");
    let (x, y) = (stage.login("ClientX").await, stage.login("ClientY").await);
    let (name, holder) = ("xn--zrich-kva.ch", "A-HOLDER-WITH-A-LONG-ID");
    let balance = async || x.send(switch::balance()).await.unwrap().into_data().unwrap();
    let before = balance().await;

    x.send(person(holder, PostalForm::Loc)).await.unwrap();
    x.send(host::Create::new("ns.example.org")).await.unwrap();
    let create = domain::Create::new("Zürich.CH", "").with_ns(Ns::host_obj(["ns.example.org"]));
    x.send(create.with_registrant(holder)).await.unwrap();
    assert_eq!(before.currency, "CHF");
    assert!(balance().await.balance < before.balance);

    // The sandbox refuses a check of more than 10.
    let names: Vec<_> = (0..24).map(|n| format!("free-{n}.li")).chain([name.into()]).collect();
    let rows = x.send(domain::Check::new(&names)).await.unwrap().into_data().unwrap().cd;
    assert!(rows.iter().map(|row| &row.name.value).eq(&names));
    assert_eq!(rows.iter().position(|row| !row.name.avail), Some(24));

    let ds = DsData::new(7, 13, 2, "AB".repeat(32));
    stage.sandbox.change(name, Change::ReplaceDs(vec![ds.clone()])).unwrap();
    let message = take(&x).await;
    assert_eq!(message.event(), Some(&Event::ChangedByRegistry(about(name))));
    assert_eq!(message.reply().find::<sec_dns::InfData>().unwrap().records, ds.into());

    let is_in_redemption = async || {
        let reply = x.send(domain::Info::new(name)).await.unwrap();
        let mut statuses = reply.extensions::<rgp::InfData>().flat_map(|data| &data.rgp_status);
        statuses.any(|status| status.s == rgp::StatusValue::RedemptionPeriod)
    };
    x.send(domain::Delete::new(name)).await.unwrap();
    assert!(is_in_redemption().await);
    x.send(switch::restore(name)).await.unwrap();
    assert!(!is_in_redemption().await);

    x.send(set_code(name, "Grüezi-€1")).await.unwrap();
    y.send(request(name, "Grüezi-€1")).await.unwrap();
    assert_eq!(take(&x).await.event(), Some(&Event::TransferApproved(about(name))));
    let holder = "ANOTHER-HOLDER-WITH-A-LONG-ID";
    y.send(person(holder, PostalForm::Loc)).await.unwrap();
    y.send(domain::Update::new(name).with_chg(Chg::new().with_registrant(holder))).await.unwrap();
    let data = info(&y, name).await;
    assert_eq!((data.cl_id.unwrap(), data.registrant.unwrap()), ("ClientY".into(), holder.into()));
}

#[tokio::test]
async fn a_new_password_is_checked_before_the_login() {
    let mut stage = Stage::new("switch");
    for (password, words) in [
        ("Short-pw1", "9 characters"),
        ("Much-too-long-pw1", "17 characters"),
        ("NO-LOWER-CASE-1", "no lower-case"),
        ("no-upper-case-1", "no upper-case"),
        ("Without-digits", "no digit"),
        ("NoSpecial123", "no character of +%"),
        ("Foreign-sign-1!", "outside the set"),
    ] {
        let error = stage.builder("ClientX").new_password(password).connect().await.unwrap_err();
        assert_eq!(rule_of(&error), "password");
        assert!(error.to_string().contains(words) && !format!("{error:?}").contains(password));
    }
    assert_eq!(stage.sandbox.record().logins().count(), 0);
    let client = stage.builder("ClientX").new_password("Ten-chars1").connect().await.unwrap();
    client.change_password("Aa1+-%()=._23456").await.unwrap();

    stage.profile = stage.profile.without_rule("password").unwrap();
    let error = stage.builder("ClientY").new_password("Short-pw1").connect().await.unwrap_err();
    assert!(error.code().is_some(), "{error}");
}

#[tokio::test]
async fn the_manuals_messages_are_events() {
    let events = Stage::new("switch").events_of(&["switch/012", "switch/013", "switch/014"]).await;
    let expected = [
        Event::TransferApproved(about("yourname.ch")),
        Event::ChangedByRegistry(about("delete-me11.ch")),
        Event::ChangedByRegistry(about("rollover-ea48.ch")),
    ];
    assert_eq!(events, expected);
}

#[tokio::test]
async fn a_deletion_is_an_event_without_change_polls_too() {
    let mut stage = Stage::new("switch");
    stage.profile = stage.profile.without_service(change_poll::NAMESPACE.uri());
    let client = stage.login("ClientX").await;
    assert!(!stage.frames_with("<login>")[0].contains("changePoll"));
    let deleted = Event::ChangedByRegistry(about("gone.ch"));
    for (sponsor, event) in [("deletedBy-nic.ch", Some(&deleted)), ("ClientX", None)] {
        let data = domain::InfData::new("gone.ch", "D1-SWITCH", sponsor);
        stage.sandbox.queue("ClientX", Message::new("").with_data(data)).unwrap();
        assert_eq!(take(&client).await.event(), event);
    }
}

#[tokio::test]
async fn what_the_manual_omits_is_no_deviation() {
    let stage = Stage::new("switch");
    let x = stage.login("ClientX").await;
    x.send(host::Create::new("ns.example.org")).await.unwrap();
    let reply = x.send(host::Info::new("ns.example.org")).await.unwrap();
    assert_eq!((reply.deviations(), &reply.data().unwrap().cl_id), (&[][..], &None));

    let xml = String::from_utf8(reply.frame().to_vec()).unwrap();
    let count = |profile: epp_client::Profile, xml: &str| {
        epp_client::Reply::<()>::decode(&profile.decoder(), xml).unwrap().deviations().len()
    };
    assert_eq!(count(registry::rfc(), &xml), 3);
    let unreadable =
        xml.replace("</host:infData>", "<host:crDate>soon</host:crDate></host:infData>");
    assert_eq!(count(registry::switch(), &unreadable), 1);
}
