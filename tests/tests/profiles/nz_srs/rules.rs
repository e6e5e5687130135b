//! A passing and a refused case for each rule of the Shared Registry System.

use epp_client::contact::{self, Disclose, PostalForm};
use epp_client::domain::{self, AddRem, ContactRole, HostAttr, StatusValue};
use epp_client::registry::nz_srs;

use super::{NAME, create};
use crate::cases::{Cases, immediate_transfers};
use crate::commands::{
    add, addresses, changed, host_attributes, host_objects, months, person, role, set_code, years,
};

pub(crate) fn all(cases: &mut Cases) {
    immediate_transfers(cases, NAME);
    domains(cases);
    contacts(cases);
}

fn domains(cases: &mut Cases) {
    let lasting = |period| create().with_period(period);
    cases.rule("period", "121 months", lasting(months(120)), lasting(months(121)));
    cases.rule("period", "11 years", lasting(years(10)), lasting(years(11)));
    cases.rule("registrant", "must have", create(), domain::Create::new(NAME, ""));
    let admin = || create().with_contact(role(ContactRole::Admin, "admin"));
    let and = |other| admin().with_contact(role(other, "other"));
    cases.rule("contact-roles", "2 admin", and(ContactRole::Tech), and(ContactRole::Admin));
    cases.rule(
        "contact-roles",
        "billing contact other is given",
        admin(),
        and(ContactRole::Billing),
    );
    let swap = || nz_srs::swap_contact(NAME, ContactRole::Tech, "old", "new");
    cases.rule("contact-swap", "no tech contact", swap(), changed(swap(), |it| it.rem = None));
    cases.passes(changed(swap(), |it| it.add = None));

    let with = |ns| create().with_ns(ns);
    let remove = |ns| domain::Update::new(NAME).with_rem(AddRem::new().with_ns(ns));
    cases.rule(
        "host-attributes",
        "host object ns0.example.org is given",
        remove(host_attributes(1)),
        remove(host_objects(1)),
    );
    cases.rule("name-servers", "11 name", with(host_attributes(10)), with(host_attributes(11)));
    let glue = |n| with(changed(HostAttr::new(NAME), |it| it.host_addr = addresses(n)).into());
    cases.rule("host-addresses", "3 addresses", glue(2), glue(3));
    let set = |status| add(NAME, AddRem::new().with_status(status));
    let (hold, lock) = (set(StatusValue::ClientHold), set(StatusValue::ClientUpdateProhibited));
    cases.rule("client-status", "clientUpdateProhibited", hold, lock);
    cases.rule("empty-update", "needs", nz_srs::uncancel(NAME), domain::Update::new(NAME));
    let chosen = domain::Create::new(NAME, "chosen12").with_registrant("holder");
    cases.rule("transfer-code", "UDAI", create(), chosen);
    cases.rule("transfer-code", "UDAI", nz_srs::request_udai(NAME), set_code(NAME, "chosen12"));
}

fn contacts(cases: &mut Cases) {
    let good = || person("holder", PostalForm::Int);
    cases.rule("contact-id", "nzrs_auto_1", good(), person("nzrs_auto_1", PostalForm::Int));
    let change = |id, code| {
        contact::Update::new(id)
            .with_chg(contact::Chg::new().with_auth_info(code).with_email("a@b.nz"))
    };
    cases.rule("contact-id", "nzrs_auto_1", change("holder", ""), change("nzrs_auto_1", ""));
    cases.rule("contact-code", "no code", change("holder", ""), change("holder", "abcdef"));
    cases.rule("postal-form", "`int`", good(), person("holder", PostalForm::Loc));
    let of = |org: &str| changed(good(), |it| it.postal_info[0].org = Some(org.into()));
    cases.rule("organisation", "can't have", of(""), of("Example Ltd"));
    let lines = |n| changed(good(), |it| it.postal_info[0].addr.street = vec!["Line".into(); n]);
    cases.rule("street", "3 street lines", lines(2), lines(3));
    cases.rule("street", "needs a street", lines(1), lines(0));
    cases.rule("voice", "phone", good(), changed(good(), |it| it.voice = None));

    let hide = || Disclose::new(false);
    let form = PostalForm::Int;
    for bad in [hide().with_email(true), hide().with_name(form.clone()), hide().with_org(form)] {
        let lifted = changed(bad.clone(), |it| it.flag = true);
        cases.rule("privacy", "withheld", good().with_disclose(lifted), good().with_disclose(bad));
    }
    cases.passes(good().with_disclose(hide().with_voice(true)));
}

#[test]
fn a_phone_number_can_be_changed_and_not_removed() {
    let dial = |number: &str| {
        let change = epp_client::contact::Chg::new().with_voice(number);
        let update = epp_client::contact::Update::new("holder").with_chg(change);
        crate::cases::send_dry(&epp_client::registry::nz_srs(), update)
    };
    dial("+64.41234567").unwrap();
    assert_eq!(crate::cases::rule_of(&dial("").unwrap_err()), "voice");
}
