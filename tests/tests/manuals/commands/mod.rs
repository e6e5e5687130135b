//! Each distinct kind of command in each manual, built through the public API.

mod afnic;
mod nask;
mod niccl;
mod nz;
mod switch;

use epp_tests::{Example, assert_same};
use epp_types::domain::{Contact, ContactRole, Period, PeriodUnit};
use epp_types::epp::{ExtUris, Login, LoginOptions, LoginServices, Version};
use epp_types::xml::{Encoder, Namespace};
use epp_types::{Command, contact, host};

/// Asserts that `command` passes the checks and says what the example says.
#[track_caller]
fn same(example: &str, command: impl Command) {
    same_with(&Encoder::new(), example, command);
}

#[track_caller]
fn same_with(encoder: &Encoder, example: &str, command: impl Command) {
    let xml = Example::find(example).xml();
    // A client supplies the transaction id, so it is taken from the example.
    let document = roxmltree::Document::parse(&xml).unwrap();
    let cl_trid = document.descendants().find(|node| node.tag_name().name() == "clTRID");
    let built = command.into_request().encode(encoder, cl_trid.and_then(|node| node.text()));
    assert_same(&xml, &built.expect("the command passes the checks").xml);
}

fn admin(id: &str) -> Contact {
    Contact::new(id).with_type(ContactRole::Admin)
}

fn tech(id: &str) -> Contact {
    Contact::new(id).with_type(ContactRole::Tech)
}

fn years(count: u16) -> Period {
    Period::new(count, PeriodUnit::Years)
}

fn login(id: &str, password: &str, objects: &[&Namespace], extensions: &[&Namespace]) -> Login {
    let mut services = LoginServices::new(objects.iter().map(|object| object.uri()));
    if !extensions.is_empty() {
        let uris = extensions.iter().map(|extension| extension.uri());
        services = services.with_svc_extension(ExtUris::new(uris));
    }
    Login::new(id, password, LoginOptions::new(Version::V1_0, "en"), services)
}

fn v4(address: &str) -> host::Addr {
    host::Addr::new(address).with_ip(host::IpVersion::V4)
}

fn v6(address: &str) -> host::Addr {
    host::Addr::new(address).with_ip(host::IpVersion::V6)
}

fn dulles(street: &str, suite: &str) -> contact::Addr {
    let addr = contact::Addr::new("Dulles", "US").with_street(street).with_street(suite);
    addr.with_sp("VA").with_pc("20166-6503")
}

/// Three manuals make the same change, in which an empty text removes the `org` and the `fax`.
fn move_to_dulles(form: contact::PostalForm) -> contact::Chg {
    let postal = contact::ChgPostalInfo::new(form).with_org("");
    contact::Chg::new()
        .with_postal_info(postal.with_addr(dulles("124 Example Dr.", "Suite 200")))
        .with_voice("+1.7034444444")
        .with_fax("")
}
