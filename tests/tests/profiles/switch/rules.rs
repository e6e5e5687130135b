//! A passing and a refused case for each of SWITCH's rules.

use epp_client::contact::{self, Addr, ChgPostalInfo, Disclose, PostalForm};
use epp_client::domain::{self, AddRem, Chg, ContactRole, StatusValue};
use epp_client::eppcom::PwAuthInfo;
use epp_client::registry::switch;
use epp_client::sec_dns::{self, DsData, KeyData};
use epp_client::{Request, host, jiff, rgp};

use crate::cases::{Cases, immediate_transfers};
use crate::commands::{
    add, addresses, changed, host_attributes, host_objects, person, role, set_code,
};

const NAME: &str = "example.ch";

pub(crate) fn all(cases: &mut Cases) {
    immediate_transfers(cases, NAME);
    for part in [codes, domains, hosts, contacts, dnssec, keys] {
        part(cases);
    }
    cases.need_a_session(&["password"]);
}

fn create() -> domain::Create {
    domain::Create::new(NAME, "").with_registrant("HOLDER-1")
}

fn codes(cases: &mut Cases) {
    let code = |code: &str| set_code(NAME, code);
    cases.rule("transfer-code", "5 characters", code("abcdef"), code("abcde"));
    cases.rule("transfer-code", "61 characters", code(&"é".repeat(60)), code(&"é".repeat(61)));
    for bad in ["abc def", "abc,def", "abc;def"] {
        cases.rule("transfer-code", "outside the set", code("abc.def"), code(bad));
    }
    cases.rule("transfer-code", "outside the set", code("abcdef€"), code("abcdefЖ"));
    let short = changed(create(), |create| create.auth_info = "abc".into());
    cases.rule("transfer-code", "3 characters", create(), short);

    let info = |code| domain::Info::new(NAME).with_auth_info(code);
    cases.rule("info-code", "empty", info("abcdef"), info(""));
    let info = |code| contact::Info::new("HOLDER-1").with_auth_info(code);
    let code = PwAuthInfo::new("abcdef");
    cases.rule("info-code", "roid", info(code.clone().with_roid("D1-SWITCH")), info(code));
}

fn domains(cases: &mut Cases) {
    let renew = domain::Renew::new(NAME, jiff::civil::date(2030, 1, 1));
    cases.rule("renew", "domain:renew", create(), renew);
    let hold = add(NAME, AddRem::new().with_status(StatusValue::ClientHold));
    cases.rule("client-status", "clientHold", set_code(NAME, "abcdef"), hold);
    let lock = contact::AddRem::new([contact::StatusValue::ClientDeleteProhibited]);
    let lock = contact::Update::new("HOLDER-1").with_add(lock);
    cases.rule("client-status", "clientDeleteProhibited", create(), lock);

    cases.rule("registrant", "must have", create(), domain::Create::new(NAME, ""));
    let holder = |id| domain::Update::new(NAME).with_chg(Chg::new().with_registrant(id));
    cases.rule("registrant", "must have", holder("HOLDER-2"), holder(""));
    let one = create().with_contact(role(ContactRole::Tech, "TECH-1"));
    let two = one.clone().with_contact(role(ContactRole::Tech, "TECH-2"));
    cases.rule("contact-roles", "2 technical", one, two);
    cases.passes(create().with_contact(role(ContactRole::Admin, "IGNORED")));

    let empty = add(NAME, AddRem::new()).with_chg(Chg::new());
    cases.rule("empty-update", "must change", switch::restore(NAME), empty.clone());
    let report = empty.with_extension(rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Report)));
    cases.rule("restore-report", "no report", switch::restore(NAME), report);
}

fn hosts(cases: &mut Cases) {
    let with = |ns| create().with_ns(ns);
    cases.rule("host-objects", "attributes", with(host_objects(1)), with(host_attributes(1)));
    cases.rule("name-servers", "21 name", with(host_objects(20)), with(host_objects(21)));
    let host = |count| changed(host::Create::new("ns.example.ch"), |it| it.addr = addresses(count));
    cases.rule("host-addresses", "21 addresses", host(20), host(21));
    let update = host::Update::new("ns.example.ch");
    let add =
        |n| update.clone().with_add(changed(host::AddRem::new(), |it| it.addr = addresses(n)));
    cases.rule("host-addresses", "21 addresses", add(20), add(21));
    let rename = update.clone().with_chg(host::Chg::new("ns2.example.ch"));
    cases.rule("host-rename", "renamed", add(1), rename);
}

fn contacts(cases: &mut Cases) {
    let with_id = |id| person(id, PostalForm::Loc);
    let good = || with_id("HOLDER-1");
    cases.rule("contact-id", "'h'", good(), with_id("holder-1"));
    cases.rule("contact-id", "no letter", with_id("123-A"), with_id("123-4"));
    cases.passes(contact::Info::new("5527981"));

    let int = person("HOLDER-1", PostalForm::Int);
    let both = changed(good(), |both| both.postal_info.extend(int.postal_info.clone()));
    cases.rule("postal-form", "`loc`", both, int);
    let no_street = changed(good(), |it| it.postal_info[0].addr.street.clear());
    cases.rule("street", "needs a street", good(), no_street);
    let move_to = |city: &str| {
        let address = Addr::new(city, "CH").with_street("Weg 1");
        let postal_info = ChgPostalInfo::new(PostalForm::Loc).with_addr(address);
        contact::Update::new("5527981").with_chg(contact::Chg::new().with_postal_info(postal_info))
    };
    cases.rule("city", "31 characters", move_to(&"ü".repeat(30)), move_to(&"ü".repeat(31)));
    for bad in ["Ș", "\u{A0}", "\u{AD}"] {
        let (good, bad) = (move_to("Łódź ¡¬®ſ€"), move_to(&format!("A{bad}b")));
        cases.rule("characters", "the city has", good, bad);
    }
    let cyrillic = changed(good(), |it| it.postal_info[0].name = Some("Иван".into()));
    cases.rule("characters", "the name has 'И'", good(), cyrillic);
    cases.rule("disclose", "disclosure", good(), good().with_disclose(Disclose::new(false)));
}

fn signed(records: impl Into<sec_dns::Records>) -> Request<domain::CreData> {
    create().with_extension(sec_dns::Create::new(records))
}

fn dnssec(cases: &mut Cases) {
    let ds = |alg, digest_type| DsData::new(1, alg, digest_type, "AB".repeat(32));
    let update = |change| domain::Update::new(NAME).with_extension(change);
    let new = sec_dns::Update::new;
    for alg in [8, 10, 13, 14, 15, 16] {
        cases.rule("dnssec-algorithms", "algorithm is 7", signed(ds(alg, 2)), signed(ds(7, 2)));
    }
    let (removal, addition) =
        (new().with_rem(ds(8, 1)), new().with_add(sec_dns::Add::new(ds(8, 1))));
    cases.rule("dnssec-algorithms", "type is 1", update(removal), update(addition));
    let digest = |bytes| signed(DsData::new(1, 13, 4, "AB".repeat(bytes)));
    cases.rule("dnssec-digest", "98 characters", digest(48), digest(49));
    let many = |count| signed(vec![ds(13, 2); count]);
    cases.rule("dnssec-count", "21 DS records", many(20), many(21));

    let key = || KeyData::new(257, 3, 13, "AQID");
    cases.rule("dnssec-interface", "not keys", many(1), signed(key()));
    cases.rule("dnssec-interface", "not keys", many(1), update(new().with_rem(key())));
    let urgent = |urgent| update(new().with_rem(ds(13, 2)).with_urgent(urgent));
    cases.rule("dnssec-options", "`urgent` is given", urgent(false), urgent(true));
    let life = new().with_chg(sec_dns::Chg::new().with_max_sig_life(3600));
    cases.rule("dnssec-options", "lifetime", many(1), update(life));
}

/// The key and digest of RFC 6605, section 6.1.
fn keys(cases: &mut Cases) {
    let signed = |name, flags, protocol| {
        let key = "GojIhhXUN/u4v54ZQqGSnyhWJwaubCvTmeexv7bR6edbkrSqQpF64cYbcB7wNcP+e+MAnLr+Wi9xMWyQLc8NAA==";
        let digest = "B4C8C1FE2E7477127B27115656AD6256F424625BF5C1E2770CE6D6E37DF61D17";
        let ds = DsData::new(55648, 13, 2, digest);
        let add = sec_dns::Add::new(ds.with_key_data(KeyData::new(flags, protocol, 13, key)));
        domain::Update::new(name).with_extension(sec_dns::Update::new().with_add(add))
    };
    let good = || signed("Example.net", 257, 3);
    cases.rule("dnssec-key", "`flags` is 1", good(), signed("example.net", 1, 3));
    cases.rule("dnssec-key", "protocol is 2", good(), signed("example.net", 257, 2));
    cases.rule("dnssec-key", "digest of key 55648", good(), signed(NAME, 257, 3));
}
