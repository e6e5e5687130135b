use epp_client::ee_eis::{DocumentFormat, ExtData, LegalDocument};
use epp_client::poll::Event;
use epp_client::{ee_contact, ee_domain, registry};

use super::{connect, event, greeting, sent};
use crate::scripted::response;
use crate::stage::about;

fn uri(end: &str) -> String {
    format!("https://epp.tld.ee/schema/{end}.xsd")
}

fn in_its_envelope(frame: String) -> String {
    frame.replace("urn:ietf:params:xml:ns:epp-1.0", &uri("epp-ee-1.0"))
}

#[tokio::test]
async fn a_create_has_its_envelope_the_offered_version_and_a_legal_document() {
    for version in ["domain-ee-1.2", "domain-eis-1.0"].map(uri) {
        let offer = in_its_envelope(greeting(&[&version], &[&uri("eis-1.0")]));
        let (script, client) = connect(registry::ee(), offer).await;
        let document = LegalDocument::new("JVBERi0xLjcK", DocumentFormat::Pdf);
        let create = ee_domain::Create::new("õun.ee").with_registrant("REGISTRAR:HOLDER-1");
        let create = create.with_extension(ExtData::new().with_legal_document(document));
        assert!(!format!("{create:?}").contains("JVBER"));
        client.send(create).await.unwrap();
        let frame = sent(&script, r#"<eis:legalDocument type="pdf">JVBERi0xLjcK<"#);
        assert!(frame.contains(&version) && frame.contains(">xn--un-bka.ee<"), "{frame}");
        assert_eq!(script.received(&uri("epp-ee-1.0")).len(), 2);
        assert!(script.received("urn:ietf").is_empty());
    }
}

#[tokio::test]
async fn its_code_1100_is_a_success() {
    let offer = in_its_envelope(greeting(&[&uri("contact-ee-1.1")], &[]));
    let (script, client) = connect(registry::ee(), offer).await;
    let created =
        format!("<creData xmlns='{}'><id>REG:84FC4612</id></creData>", uri("contact-ee-1.1"));
    script.reply(
        "<create",
        in_its_envelope(response(1100, &format!("<resData>{created}</resData>"))),
    );
    let create = ee_contact::Create::new([ee_contact::PostalInfo::new("Holder")], "a@example.ee");
    assert_eq!(client.send(create).await.unwrap().data().unwrap().id, "REG:84FC4612");
}

#[tokio::test]
async fn a_transfer_is_an_event() {
    let content = "<name>a.ee</name><trStatus>serverApproved</trStatus>";
    let element = format!("<trnData xmlns='{}'>{content}</trnData>", uri("domain-eis-1.0"));
    let approved = Event::TransferApproved(about("a.ee"));
    assert_eq!(event(registry::ee(), "-", &element).await, Some(approved));
}
