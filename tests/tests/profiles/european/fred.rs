use epp_client::poll::{Event, Subject};
use epp_client::{fred, fred_domain, fred_nsset, registry};

use super::{DOMAIN, connect, data, greeting, sent};
use crate::scripted::response;
use crate::stage::about;

fn uri(end: &str) -> String {
    format!("http://www.nic.cz/xml/epp/{end}")
}

fn offer() -> String {
    greeting(&[&uri("domain-1.4"), &uri("nsset-1.2")], &[])
}

#[tokio::test]
async fn its_objects_and_its_own_commands_are_sent() {
    let (script, client) = connect(registry::fred(), offer()).await;
    let servers = [fred_nsset::Ns::new("ns1.example.net"), fred_nsset::Ns::new("ns.čaj.example")];
    client.send(fred_nsset::Create::new("NS-1", servers, ["TECH-1"])).await.unwrap();
    assert!(sent(&script, "<nsset:create").contains(">ns.xn--aj-dma.example<"));
    let create = fred_domain::Create::new("example.cz", "HOLDER-1").with_nsset("NS-1");
    client.send(create).await.unwrap();
    assert!(sent(&script, "<domain:nsset>NS-1<").contains(&uri("domain-1.4")));

    let credit = "<zoneCredit><zone>cz</zone><credit>10.50</credit></zoneCredit>";
    let credit = format!("<resCreditInfo xmlns='{}'>{credit}</resCreditInfo>", uri("fred-1.5"));
    script.reply("<fred:creditInfo/><fred:clTRID>", data(&credit));
    let reply = client.send(fred::Command::new(fred::Action::CreditInfo)).await.unwrap();
    let credit = &reply.find::<fred::ResCreditInfo>().unwrap().zone_credit;
    assert_eq!(credit[0].credit.to_string(), "10.50");
    assert!(script.received(DOMAIN).is_empty());
}

#[tokio::test]
async fn the_data_inside_a_messages_text_is_found_and_gives_its_event() {
    let (script, client) = connect(registry::fred(), offer()).await;
    let poll = async |schema: &str, element: &str, content: &str| {
        let inside = format!("<{element} xmlns='{}'>{content}</{element}>", uri(schema));
        let queue = format!("<msgQ count='1' id='1'><msg>{inside}</msg></msgQ>");
        script.reply("<poll", response(1301, &queue));
        client.poll().await.unwrap().unwrap()
    };
    let moved = "<name>a.cz</name><trDate>2027-01-01</trDate><clID>REG-B</clID>";
    let message = poll("domain-1.4", "trnData", moved).await;
    assert_eq!(message.event(), Some(&Event::TransferApproved(about("a.cz"))));
    let data = message.reply().find::<fred_domain::TrnData>().unwrap();
    assert_eq!(data.cl_id.as_deref(), Some("REG-B"));

    let after = "<infData><name>a.cz</name><authInfo>Hidden-1</authInfo></infData>";
    let message = poll("domain-1.4", "updateData", &format!("<newData>{after}</newData>")).await;
    assert_eq!(message.event(), Some(&Event::ChangedByRegistry(about("a.cz"))));
    assert!(!format!("{message:?}").contains("Hidden-1"));

    let message = poll("nsset-1.2", "idleDelData", "<id>NS-1</id>").await;
    assert_eq!(message.event(), Some(&Event::ChangedByRegistry(Subject::Other("NS-1".into()))));
    let reminder = "<name>a.cz</name><exDate>2027-01-01</exDate>";
    assert_eq!(poll("domain-1.4", "impendingExpData", reminder).await.event(), None);
}
