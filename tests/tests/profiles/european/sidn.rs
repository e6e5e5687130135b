use epp_client::poll::{Event, Subject};
use epp_client::{contact, domain, registry, sidn, sidn_scheduled_delete};

use super::{DOMAIN, connect, event, greeting, sent};
use crate::cases::send_dry;
use crate::commands::years;
use crate::scripted::response;
use crate::stage::about;

const SIDN: &str = "http://rxsd.domain-registry.nl/sidn-ext-epp-1.0";

#[test]
fn a_period_goes_in_months() {
    let create = |period| domain::Create::new("a.nl", "code-1").with_period(period);
    let quarter = domain::Period::new(3, domain::PeriodUnit::Months);
    for (period, written) in [(years(1), r#"unit="m">12<"#), (quarter, r#"unit="m">3<"#)] {
        let frame = send_dry(&registry::sidn(), create(period)).unwrap();
        assert!(frame.contains(written), "{frame}");
    }
    // 108 months are more than the schema allows, so the registry judges the years.
    assert!(send_dry(&registry::sidn(), create(years(9))).unwrap().contains(r#"unit="y">9<"#));
    assert!(send_dry(&registry::rfc(), create(years(1))).unwrap().contains(r#"unit="y">1<"#));
}

#[tokio::test]
async fn its_own_commands_and_extensions_are_sent() {
    let (script, client) = connect(registry::sidn(), greeting(&[DOMAIN], &[SIDN])).await;
    assert!(sent(&script, "<login>").contains(SIDN));

    let form = sidn::Contact::new().with_legal_form("PERSOON");
    let update = contact::Update::new("HOLDER-1").with_extension(sidn::Ext::update(form));
    client.send(update).await.unwrap();
    assert!(sent(&script, "HOLDER-1").contains(":legalForm>PERSOON<"));

    client.send(sidn::Command::new(sidn::CancelDelete::new("example.nl"))).await.unwrap();
    let frame = sent(&script, ":domainCancelDelete>");
    assert!(frame.contains("<sidn-ext-epp:clTRID>") && !frame.contains("<command>"), "{frame}");

    let later = sidn_scheduled_delete::Update::new("setDateToEndOfSubscriptionPeriod");
    client.send(domain::Update::new("example.nl").with_extension(later)).await.unwrap();
    sent(&script, ":operation>setDateToEndOfSubscriptionPeriod<");
}

#[tokio::test]
async fn a_refusal_gives_its_reasons() {
    let (script, client) = connect(registry::sidn(), greeting(&[DOMAIN], &[SIDN])).await;
    let reason = "<msg code='C0013' field='registrar'>The account is closed.</msg>";
    let ext =
        format!("<extension><ext xmlns='{SIDN}'><response>{reason}</response></ext></extension>");
    script.reply("<info", response(2400, &ext));
    let error = client.send(domain::Info::new("a.nl")).await.unwrap_err();
    assert!(error.to_string().contains("The account is closed."), "{error}");
    let reasons = error.reply().unwrap().extension::<sidn::Ext>().and_then(sidn::Ext::as_response);
    assert_eq!(reasons.unwrap().msg[0].code.as_deref(), Some("C0013"));
}

#[tokio::test]
async fn a_wrapped_transfer_and_deleted_contacts_are_events() {
    let transfer = format!(
        "<s:pollData xmlns:s='{SIDN}'><s:command>domain:transfer-start</s:command><s:data>\
         <result code='1000'><msg>Begun</msg></result><resData><trnData xmlns='{DOMAIN}'>\
         <name>a.nl</name><trStatus>pending</trStatus></trnData></resData></s:data></s:pollData>"
    );
    let requested = Event::TransferRequested(about("a.nl"));
    assert_eq!(event(registry::sidn(), "1014", &transfer).await, Some(requested));

    let deleted = "<registryContactsDeleteData \
        xmlns='http://rxsd.domain-registry.nl/sidn-ext-epp-registry-contacts-delete-1.0'>\
        <id>ONE-1</id><id>TWO-2</id></registryContactsDeleteData>";
    let both = Subject::Several(["ONE-1", "TWO-2"].map(|id| Subject::Contact(id.into())).into());
    assert_eq!(
        event(registry::sidn(), "1103", deleted).await,
        Some(Event::ChangedByRegistry(both))
    );
}
