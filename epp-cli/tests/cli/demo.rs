//! `epp demo`. It takes no host: it only ever connects to the sandbox that it starts.

use epp_client::{domain, registry};
use epp_sandbox::Flavour;

use crate::support::Desk;

#[test]
fn each_registry_has_its_day() {
    for flavour in Flavour::ALL {
        let mut desk = Desk::new();
        let option =
            if *flavour == Flavour::Rfc { String::new() } else { format!(" --registry {flavour}") };
        desk.expect(0, &[&format!("demo{option}")]);
        desk.snapshot(&format!("demo_{flavour}"));
    }
    Desk::new().expect(2, &["demo --registry none", "demo --dry-run"]);
}

#[test]
fn any_profile_with_the_rfcs_domains_has_a_day() {
    let has_flavour = |name: &str| name.parse::<Flavour>().is_ok();
    for profile in registry::all().filter(|it| !has_flavour(&it.name)) {
        let mut desk = Desk::new();
        let run = desk.run(&format!("demo --registry {}", profile.name));
        if profile.has_service(&domain::NAMESPACE) {
            assert!(
                run.status == 0 && run.out.contains("create domain"),
                "{}: {run:?}",
                profile.name
            );
        } else {
            assert!(run.status == 2 && run.err.contains("of its own"), "{}: {run:?}", profile.name);
        }
        if profile.name == "verisign" {
            desk.snapshot("demo_verisign");
        }
    }
}
