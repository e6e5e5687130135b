//! The example program, but for its `main`.

#[path = "../../../../epp-client/examples/switch_accreditation/settings.rs"]
mod settings;
#[path = "../../../../epp-client/examples/switch_accreditation/steps.rs"]
mod steps;

use epp_client::{contact, domain, sec_dns};
use settings::{Settings, USAGE};

use crate::stage::Stage;

const USER: &str = "test-registrar-a";
const DOMAIN: &str = "test-registrar-a-domain-1.ch";

/// The lines that the program prints, and its error.
async fn run(stage: &Stage, own: &[(&str, &str)]) -> (Vec<String>, Option<String>) {
    let (sandbox, folder) = (&stage.sandbox, tempfile::tempdir().unwrap());
    let file = |name, text| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let (ca, cert) = (file("ca.pem", sandbox.ca_pem()), file("client.pem", sandbox.client_pem()));
    let (host, port) = (sandbox.address().ip().to_string(), sandbox.address().port().to_string());
    let usual = [
        ("EPP_HOST", &*host),
        ("EPP_PORT", &port),
        ("EPP_CA", &ca),
        ("EPP_CERT", &cert),
        ("EPP_USER", USER),
        ("EPP_PASSWORD", epp_sandbox::PASSWORD),
        ("EPP_NEW_PASSWORD", "Accredited-1"),
    ];
    let settings = Settings::read(|wanted| {
        assert!(USAGE.contains(wanted), "the usage lacks {wanted}");
        own.iter().chain(&usual).find(|(name, _)| *name == wanted).map(|(_, value)| (*value).into())
    });
    let mut lines = Vec::new();
    let outcome = match settings {
        Ok(settings) => steps::run(&settings, &mut |line| lines.push(line)).await,
        Err(error) => Err(error),
    };
    (lines, outcome.err().map(|error| error.to_string()))
}

#[tokio::test]
async fn the_26_steps_pass() {
    let stage = Stage::new("switch");
    let (lines, error) = run(&stage, &[]).await;
    assert_eq!((error, lines.len()), (None, 26));
    assert_eq!(lines[12], "step 13 passed: restore domain 1");
    assert_eq!(lines[25], "step 26 passed: log out");

    // One session, a command for each step, and one for step 10's new contact.
    let record = stage.sandbox.record();
    assert_eq!((record.connections, record.commands.len()), (1, 27));
    assert!(record.commands.iter().all(|command| command.code.unwrap().is_success()));

    let reply = stage.sandbox.execute(USER, domain::Info::new(DOMAIN)).unwrap();
    assert_eq!(reply.data().unwrap().registrant.as_deref(), Some("TEST-CONTACT-2"));
    let records = reply.find::<sec_dns::InfData>().unwrap().records.as_ds_data().unwrap();
    assert_eq!(records.iter().map(|ds| ds.key_tag).collect::<Vec<_>>(), [44475]);
    let holder = stage.sandbox.execute(USER, contact::Info::new("TEST-CONTACT-2")).unwrap();
    let postal_info = &holder.data().unwrap().postal_info[0];
    assert_eq!(postal_info.addr.street, ["New Division", "Teststreet 999"]);
    assert_eq!(postal_info.org.as_deref().unwrap_or_default(), "");
    stage.builder(USER).credentials(USER, "Accredited-1").connect().await.unwrap();
}

#[tokio::test]
async fn a_registrar_can_use_its_own_values_and_leave_out_dnssec() {
    let stage = Stage::new("switch");
    let own = [("EPP_DNSSEC", "no"), ("EPP_DOMAIN_2", "own.li"), ("EPP_CONTACT_PREFIX", "OWN-")];
    let (lines, error) = run(&stage, &own).await;
    assert_eq!(error, None);
    assert_eq!(lines[22..], ["steps 23 to 25 skipped: no DNSSEC", "step 26 passed: log out"]);
    assert!(!stage.frames_with("<login>")[0].contains("secDNS"));
    let reply = stage.sandbox.execute(USER, domain::Info::new("own.li")).unwrap();
    assert_eq!(reply.data().unwrap().registrant.as_deref(), Some("OWN-2"));
}

#[tokio::test]
async fn it_stops_at_a_failed_step_and_has_no_default_host() {
    let stage = Stage::new("switch");
    assert_eq!(run(&stage, &[("EPP_HOST", "")]).await.1.unwrap(), "EPP_HOST is not set");
    let (lines, error) = run(&stage, &[("EPP_TRANSFER_CODE", "not-the-code")]).await;
    assert_eq!(lines.len(), 2);
    let error = error.unwrap();
    assert!(error.starts_with("step 3 failed: refused by the registry: 22"), "{error}");
}
