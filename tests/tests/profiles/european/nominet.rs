use epp_client::nominet_locks::{Lock, LockObject, LockTarget};
use epp_client::nominet_release::{Release, Target};
use epp_client::poll::{Event, Subject};
use epp_client::profile::Service;
use epp_client::{nominet_handshake, nominet_list, nominet_tag, registry};

use super::{DOMAIN, connect, data, event, greeting, sent};
use crate::stage::about;

fn uri(end: &str) -> String {
    format!("http://www.nominet.org.uk/epp/xml/{end}")
}

fn offer() -> String {
    let extensions = ["std-notifications-1.2", "std-notifications-1.1", "std-release-1.0"].map(uri);
    let objects = [DOMAIN, &uri("nom-abuse-feed-1.0"), &uri("nom-tag-1.0")];
    greeting(&objects, &extensions.each_ref().map(String::as_str))
}

#[tokio::test]
async fn the_tag_list_has_a_login_of_its_own() {
    let (script, _client) = connect(registry::nominet(), offer()).await;
    let login = sent(&script, "<login>");
    for named in ["std-notifications-1.2", "std-release-1.0", "nom-abuse-feed-1.0"] {
        assert!(login.contains(&format!("<extURI>{}<", uri(named))), "{login}");
    }
    assert!(!login.contains("nom-tag") && !login.contains("notifications-1.1"), "{login}");

    let mut profile = registry::nominet();
    profile.services = vec![Service::object(nominet_tag::NAMESPACE.uri())];
    let (script, client) = connect(profile, offer()).await;
    let login = sent(&script, "<login>");
    assert!(login.contains("nom-tag") && !login.contains(DOMAIN), "{login}");
    client.send(nominet_tag::List::new()).await.unwrap();
    sent(&script, "<info><tag:list");
}

#[tokio::test]
async fn release_handshake_list_and_lock_are_commands() {
    let (script, client) = connect(registry::nominet(), offer()).await;
    client.send(Release::new(Target::domain_name("example.co.uk"), "OTHER-TAG")).await.unwrap();
    assert!(sent(&script, "<update><r:release").contains("<r:registrarTag>OTHER-TAG<"));

    let names = "<domainName>a.uk</domainName><domainName>b.uk</domainName>";
    let (handshake, list) = (uri("std-handshake-1.0"), uri("std-list-1.0"));
    let taken = format!("<caseId>3560</caseId><domainListData>{names}</domainListData>");
    script.reply(
        "<update><h:accept",
        data(&format!("<hanData xmlns='{handshake}'>{taken}</hanData>")),
    );
    let taken = client.send(nominet_handshake::Accept::new("3560")).await.unwrap().into_data();
    assert_eq!(taken.unwrap().domain_list_data.unwrap().domain_name, ["a.uk", "b.uk"]);
    client.send(nominet_handshake::Reject::new("3561")).await.unwrap();
    assert!(sent(&script, "<update><h:reject").contains(">3561<"));

    script.reply("<info><l:list", data(&format!("<listData xmlns='{list}'>{names}</listData>")));
    let expiring = nominet_list::List::new(nominet_list::Month::expiring("2027-01"));
    let listed = client.send(expiring).await.unwrap().into_data().unwrap();
    assert_eq!(listed.domain_name, ["a.uk", "b.uk"]);
    sent(&script, "<l:expiry>2027-01<");

    let target = LockTarget::domain_name("example.co.uk");
    client.send(Lock::new(LockObject::Domain, "investigation", target)).await.unwrap();
    assert!(sent(&script, "<update><locks:lock").contains(r#"type="investigation""#));
}

#[tokio::test]
async fn notifications_are_events_about_all_their_domains() {
    let one = "<domainListData><domainName>a.uk</domainName></domainListData>";
    let full = |name| format!("<infData xmlns='{DOMAIN}'><name>{name}</name></infData>");
    let two = format!("<domainListData>{}{}</domainListData>", full("a.uk"), full("b.uk"));
    let (a, both) = (|| about("a.uk"), || Subject::Several(vec![about("a.uk"), about("b.uk")]));
    let holder = || Subject::Contact("HOLDER-1".into());
    let contact = "<infData xmlns='urn:ietf:params:xml:ns:contact-1.0'><id>HOLDER-1</id></infData>";
    let (case, name) = (format!("<caseId>1</caseId>{two}"), "<domainName>a.uk</domainName>");
    let rejected = "Registrar Change Handshake Rejected Notification";
    for (element, words, content, expected) in [
        ("rcData", "-", &*case, Some(Event::TransferRequested(both()))),
        ("rcData", "-", &two, Some(Event::TransferApproved(both()))),
        ("relData", "Domains Released Notification", one, Some(Event::TransferApproved(a()))),
        ("relData", rejected, one, Some(Event::TransferRejected(a()))),
        ("relData", "Other words", one, None),
        ("cancData", "-", name, Some(Event::ChangedByRegistry(a()))),
        ("suspData", "-", one, Some(Event::ChangedByRegistry(a()))),
        ("domainFailData", "-", name, Some(Event::PendingActionFailed(a()))),
        ("processData", "-", contact, Some(Event::Qualification(holder()))),
        (
            "contactDelData",
            "-",
            "<contactId>HOLDER-1</contactId>",
            Some(Event::ChangedByRegistry(holder())),
        ),
    ] {
        for version in ["std-notifications-1.2", "std-notifications-1.0"].map(uri) {
            let xml = format!("<{element} xmlns='{version}'>{content}</{element}>");
            assert_eq!(event(registry::nominet(), words, &xml).await, expected, "{xml}");
        }
    }
}
