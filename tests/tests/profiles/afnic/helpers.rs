//! AFNIC's helpers and events, against the guide's examples.

use epp_client::contact::{self, Addr, PostalForm, PostalInfo};
use epp_client::jiff::{Timestamp, civil::Date};
use epp_client::poll::{Event, Subject};
use epp_client::registry::{self, afnic, afnic::DsRecords};
use epp_client::{Request, frnic};
use epp_tests::Example;

use crate::cases::send_dry;
use crate::examples::{edited, parse, reply};
use crate::scripted::Script;
use crate::scripted::event_of;

pub(super) fn contact(name: &str) -> contact::Create {
    let address = Addr::new("Lyon", "FR").with_street("1 rue Haute").with_pc("69001");
    afnic::contact(PostalInfo::new(PostalForm::Loc, name, address), "contact@example.org")
}

#[test]
fn helpers_build_the_guides_commands() {
    let example = |name| parse(&Example::find(name).xml());
    let company = frnic::LegalEntity::new(frnic::LegalStatusValue::Company).with_siren("000000000");
    for (name, kind) in [
        ("afnic/008", afnic::individual("Marie")),
        ("afnic/010", afnic::restricted_individual("Marie")),
        ("afnic/014", afnic::legal_entity(company)),
    ] {
        assert_eq!(example(name).extensions(), [kind.into()], "{name}");
    }

    let transfer =
        |ds| afnic::transfer("auto-yyyyy.fr", "Test190918rthtr", "THM1136", ["THM1136"], ds);
    assert_eq!(transfer(DsRecords::Keep).extensions(), example("afnic/060").extensions());
    let without_ds = parse(&edited("afnic/060", "keepDS=\"1\"", "keepDS='0'"));
    assert_eq!(transfer(DsRecords::Delete).extensions(), without_ds.extensions());

    for (name, built) in [
        ("afnic/032", afnic::restrict_publication("MP6114", false)),
        ("afnic/034", afnic::restrict_publication("MP6113", true)),
        ("afnic/075", afnic::restore("test-yyyyy.fr")),
    ] {
        let printed = example(name);
        assert_eq!((built.action(), built.extensions()), (printed.action(), printed.extensions()));
    }

    let (code, id) = ("RECOVERD20130612ZYROMATA86393816", "TEST22");
    let recover = |name| afnic::recover(name, code, id, id, [id], DsRecords::Keep).expecting();
    let write = |request: Request| send_dry(&registry::afnic(), request).unwrap();
    let built = recover("Test-YYYYYY.fr").with_cl_trid("TEST-AUTO-1568822316366-wabaworoca");
    assert_eq!(write(built), write(example("afnic/068")));
    assert!(write(recover("Café.fr")).contains(">xn--caf-dma.fr<"));
}

#[test]
fn helpers_read_the_guides_replies() {
    assert_eq!(afnic::is_new_contact(&reply("afnic/009")), Some(true));
    let (entity, person) = (reply("afnic/037"), reply("afnic/041"));
    let entity = afnic::contact_details(&entity).unwrap().person.as_legal_entity().unwrap();
    assert_eq!(entity.legal_status.s, frnic::LegalStatusValue::Association);
    let person = afnic::contact_details(&person).unwrap().person.as_individual().unwrap();
    assert_eq!(person.list.as_deref(), Some("restrictedPublication"));
    let recovered = afnic::recovered(&reply::<()>("afnic/069")).cloned().unwrap();
    assert_eq!(recovered.ac_hld_id.as_deref(), Some("TEST21"));

    assert_eq!(afnic::penalties_left(&reply::<()>("afnic/001")), Some(49));
    assert_eq!(afnic::penalties_left(&reply::<()>("afnic/107")), None);
    let until = "2019-09-19T12:55:03Z".parse().ok();
    assert_eq!(afnic::locked_until(&reply::<()>("afnic/003")), until);
    assert_eq!(afnic::locked_until(&reply::<()>("afnic/002")), None);
}

#[test]
fn a_renewal_ends_within_ten_years() {
    let time = |text: &str| format!("{text}Z").parse::<Timestamp>().unwrap();
    let renew = |expiry, years, now| afnic::expiry_after_renewal(time(expiry), years, time(now));
    // The guide's two examples, and then the edges.
    assert_eq!(renew("2016-12-13T12:34", 10, "2016-12-13T12:54"), Some(time("2026-12-13T12:34")));
    assert_eq!(renew("2016-12-14T00:00", 9, "2015-11-15T00:00"), None);
    assert_eq!(renew("2016-12-13T12:34", 10, "2016-12-13T12:33"), None);
    assert_eq!(renew("2016-12-13T12:34", 0, "2016-12-13T12:54"), None);
    assert_eq!(renew("2016-12-13T12:34", u16::MAX, "2016-12-13T12:54"), None);
    assert_eq!(renew("9999-01-01T00:00", 1, "9998-01-01T00:00"), None);
}

#[test]
fn a_transfer_moves_the_expiry_to_its_own_day() {
    let day = |text: &str| text.parse::<Date>().unwrap();
    // The guide's four examples and its special case, then the ten-year cap and a leap day.
    for (expiry, completed, new) in [
        ("2015-06-20", "2015-05-08", "2016-05-08"),
        ("2016-01-02", "2015-05-08", "2016-05-08"),
        ("2015-06-20", "2015-06-20", "2016-06-20"),
        ("2020-06-20", "2015-04-04", "2021-04-04"),
        ("2024-09-09", "2014-10-17", "2024-10-17"),
        ("2024-10-17", "2014-10-17", "2024-10-17"),
        ("2024-06-01", "2024-02-29", "2025-02-28"),
    ] {
        assert_eq!(afnic::expiry_after_transfer(day(expiry), day(completed)), Some(day(new)));
    }
    assert_eq!(afnic::expiry_after_transfer(Date::MAX, Date::MAX), None);
}

#[tokio::test]
async fn each_of_the_guides_messages_has_its_event() {
    let domain = || Subject::Domain("test-zzzzz.fr".into());
    let contact = |id: &str| Subject::Contact(id.into());
    let expected = [
        Event::TransferApproved(domain()),
        Event::PendingActionSucceeded(domain()),
        Event::TransferRejected(domain()),
        Event::PendingActionFailed(domain()),
        Event::PendingActionFailed(domain()),
        Event::TransferRequested(domain()),
        Event::TransferApproved(domain()),
        Event::TransferCancelled(domain()),
        Event::ChangedByRegistry(domain()),
        Event::Qualification(contact("TSR250")),
        Event::Qualification(contact("TSR250")),
        Event::Qualification(contact("TSR250")),
        Event::Qualification(domain()),
        Event::Qualification(domain()),
        Event::ChangedByRegistry(domain()),
        Event::Qualification(contact("TSR250")),
        Event::ChangedByRegistry(contact("TKM292")),
        Event::ChangedByRegistry(contact("TIDC226")),
    ];
    for (number, event) in (89..).zip(expected) {
        let xml = Example::find(&format!("afnic/{number:03}")).xml();
        assert_eq!(event_of(registry::afnic(), xml).await, Some(event), "{number}");
    }
}

#[tokio::test]
async fn the_login_names_the_guides_services_and_the_newest_frnic_on_offer() {
    let (old, new) = ("epp/frnic-1.4", "epp/frnic-2.0");
    let both = format!("{old}</extURI><extURI>http://www.afnic.fr/xml/{new}");
    for (offered, spoken) in [(old, old), (new, new), (&both, new)] {
        let script = Script::default();
        let builder = script.builder(registry::afnic(), edited("afnic/004", old, offered));
        let client = builder.connect().await.unwrap();
        client.send(afnic::restrict_publication("AB12", true)).await.unwrap();
        assert_eq!(script.received(spoken).len(), 2, "{offered}");
        let login = &script.received("<login>")[0].1;
        assert_eq!((login.matches("<objURI>").count(), login.matches("<extURI>").count()), (3, 3));
        assert!(login.contains("rgp-1.0") && login.contains("secDNS-1.1"), "{login}");
    }
}
