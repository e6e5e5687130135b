//! `epp demo`. It takes no host: it only ever connects to the sandbox that it starts.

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
