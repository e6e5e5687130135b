//! A registry's own copies of the core schemas, in place of the built-in ones.

use epp_client::{Client, Error, Request, domain, epp, registry};
use epp_user_extension::altered::{altered_domain, altered_epp, envelope};

use crate::server;

fn answer(request: &Request) -> String {
    match request.action() {
        Some(epp::Action::Login(login)) => assert_eq!(login.pw.expose().len(), 64),
        Some(epp::Action::Create(_)) => {
            return "<resData><creData xmlns='urn:ietf:params:xml:ns:domain-1.0'>
                <name>xn--nda.nl</name><crDate>2030-01-01T00:00:00Z</crDate></creData></resData>"
                .to_owned();
        }
        _ => {}
    }
    String::new()
}

#[tokio::test]
async fn the_login_takes_the_copys_facets_and_commands_its_shape() {
    let start = async |length| {
        server::scripted(registry::rfc(), answer).await.credentials("ClientX", "p".repeat(length))
    };
    assert!(matches!(start(64).await.connect().await, Err(Error::Invalid(_))));
    let too_long = start(65).await.namespace(&altered_epp::NAMESPACE).connect().await.unwrap_err();
    assert!(too_long.to_string().contains("to 64 characters"), "{too_long}");

    let builder = start(64).await;
    let builder = builder.namespace(&altered_epp::NAMESPACE).namespace(&altered_domain::NAMESPACE);
    let client = builder.connect().await.unwrap();

    // What the copy leaves as it is, such as the period and the answer, keeps its built-in type.
    let create =
        altered_domain::Create::new("Ö.nl").with_period(domain::Period::years(1)).with_remark("Hi");
    let xml = client.dry_run(create.clone()).unwrap().remove(0).xml;
    assert!(xml.contains("xn--nda.nl") && xml.contains("remark>Hi<") && !xml.contains("authInfo"));
    let created: domain::CreData = client.send(create).await.unwrap().into_data().unwrap();
    assert_eq!(created.name, "xn--nda.nl");
}

#[test]
fn an_envelope_under_another_uri_is_written_under_that() {
    let builder = Client::builder(registry::rfc()).namespace(&envelope::NAMESPACE);
    let xml = builder.dry_run(domain::Info::new("a.ee")).unwrap().remove(0).xml;
    assert!(xml.contains(r#"<epp xmlns="urn:example:envelope-1.0">"#), "{xml}");
}
