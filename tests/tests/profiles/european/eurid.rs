use epp_client::poll::{Event, Subject};
use epp_client::{
    contact, domain, eurid_auth_info, eurid_contact, eurid_domain, eurid_hit_points, registry,
};

use super::{DOMAIN, connect, data, event, greeting, sent};
use crate::stage::about;

fn uri(end: &str) -> String {
    format!("http://www.eurid.eu/xml/epp/{end}")
}

#[tokio::test]
async fn it_speaks_the_versions_on_offer_and_in_u_labels() {
    let offered = ["domain-ext-2.3", "domain-ext-2.4", "contact-ext-1.3", "authInfo-1.0"].map(uri);
    let offer = greeting(&[DOMAIN], &offered.each_ref().map(String::as_str));
    let (script, client) = connect(registry::eurid(), offer).await;
    let login = sent(&script, "<login>");
    assert_eq!(offered.each_ref().map(|uri| login.contains(uri)), [false, true, true, true]);

    let group = eurid_domain::Create::new().with_nsgroup("servers");
    let create = domain::Create::new("xn--caf-dma.eu", "code-1").with_extension(group);
    client.send(create).await.unwrap();
    assert!(sent(&script, ">café.eu<").contains(&offered[1]));

    let details = eurid_contact::Create::new("registrant", "en", true);
    client.send(contact::Info::new("c123").with_extension(details)).await.unwrap();
    assert!(sent(&script, ":naturalPerson>").contains(&offered[2]));

    let info = domain::Info::new("example.eu").with_extension(eurid_auth_info::Info::Request);
    client.send(info).await.unwrap();
    assert!(sent(&script, "<authInfo:request/>").contains(&offered[3]));
}

#[tokio::test]
async fn hit_points_can_be_read() {
    let points = uri("registrarHitPoints-1.0");
    let (script, client) = connect(registry::eurid(), greeting(&[DOMAIN, &points], &[])).await;
    assert!(sent(&script, "<login>").contains(&format!("<objURI>{points}<")));
    let counts = "<nbrHitPoints>40</nbrHitPoints><maxNbrHitPoints>2000</maxNbrHitPoints>";
    script.reply("HitPoints:info", data(&format!("<infData xmlns='{points}'>{counts}</infData>")));
    let points = client.send(eurid_hit_points::Info::new()).await.unwrap().into_data().unwrap();
    assert_eq!(points.max_nbr_hit_points - points.nbr_hit_points, 1960);
}

#[tokio::test]
async fn a_messages_number_gives_its_event() {
    let changed = Event::ChangedByRegistry;
    for (kind, action, code, expected) in [
        ("DOMAIN", "AWAY", 2306, Some(Event::TransferApproved(about("x")))),
        ("DOMAIN", "QUARANTINED", 1700, Some(changed(about("x")))),
        ("DOMAIN", "SUSPENDED", 2110, Some(changed(about("x")))),
        ("CONTACT", "DELETED", 2800, Some(changed(Subject::Contact("x".into())))),
        ("WATERMARK", "REACHED", 2600, None),
    ] {
        let element = format!(
            "<pollData xmlns='{}'><context>-</context><objectType>{kind}</objectType>\
             <object>x</object><action>{action}</action><code>{code}</code></pollData>",
            uri("poll-1.2")
        );
        assert_eq!(event(registry::eurid(), "-", &element).await, expected, "{code}");
    }
}
