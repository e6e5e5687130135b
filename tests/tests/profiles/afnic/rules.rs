//! A passing and a refused case for each of AFNIC's rules.

use epp_client::epp::TransferOp;
use epp_client::jiff::{Timestamp, tz::Offset};
use epp_client::{contact, domain, registry};
use epp_tests::Example;

use crate::cases::{Cases, send_dry};
use crate::commands::{host_attributes, host_objects};
use crate::examples::{edited, manual_commands, parse};

const PERSON: &str = "afnic/008";
const CREATE: &str = "afnic/046";
const SIGNED: &str = "afnic/048";
const TRANSFER: &str = "afnic/060";
const RENEW: &str = "afnic/070";
const NAME: &str = "test-create-ipgrpekqblrnus339hhupvyo.fr";
const CODE: &str = "iv2252UtF8N/kF7atGH3iCaf";

#[test]
fn the_guides_commands_pass() {
    for profile in [registry::afnic(), registry::afnic_sandbox()] {
        let (passed, refused) = manual_commands("afnic", profile);
        assert_eq!(refused, [""; 0]);
        assert!(passed >= 40, "{passed}");
    }
}

pub(crate) fn main_server(cases: &mut Cases) {
    let info = || contact::Info::new("AB12");
    let present = std::mem::take(&mut cases.profile.dialect);
    cases.rule("operations", "contact:check", info(), contact::Check::new(["AB12"]));
    cases.rule("operations", "contact:delete", info(), contact::Delete::new("AB12"));
    let transfer = contact::Transfer::new("AB12").op(TransferOp::Request);
    cases.rule("operations", "contact:transfer", info(), transfer);
    let op = |op| parse(&edited("afnic/062", "approve", op));
    cases.rule("operations", "transfer query", op("reject"), op("query"));
    cases.profile.dialect = present;
    cases.passes(contact::Delete::new("AB12"));
    cases.passes(op("query"));
    cases.need_a_session(&["penalties"]);
    every_server(cases);
}

pub(crate) fn fr_rush(cases: &mut Cases) {
    let example = |name| parse(&Example::find(name).xml());
    cases.passes(example("afnic/044"));
    for other in ["afnic/057", "afnic/068", "afnic/077", "afnic/087", PERSON] {
        cases.rule("operations", "only checks and creates", example(CREATE), example(other));
    }
    // It would refuse most of the other cases first.
    cases.profile = cases.profile.clone().without_rule("operations").unwrap();
    every_server(cases);
}

#[rustfmt::skip]
fn every_server(cases: &mut Cases) {
    cases.need_a_session(&["lockout", "login-pause", "repeated-checks"]);
    let set = |status| domain::Update::new(NAME).with_add(domain::AddRem::new().with_status(status));
    let host_update = |end| parse(&edited("afnic/081", "</host:add>", end));
    let host_lock = || host_update("<host:status s='clientUpdateProhibited'/></host:add>");
    cases.passes(set(domain::StatusValue::ClientTransferProhibited));
    cases.passes(host_lock());
    // Without the alias for 2.0, frnic-1.4 is spoken.
    let present = std::mem::take(&mut cases.profile.dialect);
    cases.rule("statuses", "clientRenewProhibited", set(domain::StatusValue::ClientHold), set(domain::StatusValue::ClientRenewProhibited));
    cases.rule("hosts", "no statuses", host_update("</host:add>"), host_lock());
    cases.profile.dialect = present;
    let delegate = |ns| domain::Update::new(NAME).with_add(domain::AddRem::new().with_ns(ns));
    cases.rule("host-objects", "attributes", delegate(host_objects(2)), delegate(host_attributes(2)));
    let letters = |count| "a".repeat(count);
    let name = |count| letters(count) + ".fr";
    let code = |count: usize| format!("A1{}", letters(count - 2));
    let email = |before, after| format!("{}@{}", letters(before), letters(after));
    let before = |end: &str, part: &str, count| part.repeat(count) + end;
    let role = |role, count| before("<domain:authInfo>", &format!("<domain:contact type='{role}'>AB12</domain:contact>"), count);
    let frnic_tech = |count| before("</frnic:domain>", "<frnic:contact type='tech'>AB12</frnic:contact>", count);
    let servers = |count| before("</domain:ns>", "<domain:hostObj>ns.example.org</domain:hostObj>", count);
    let addresses = |count| before("</host:create>", "<host:addr>192.0.2.1</host:addr>", count);
    let ds = |count| before("</secDNS:create>", "<secDNS:dsData><secDNS:keyTag>1</secDNS:keyTag><secDNS:alg>13</secDNS:alg><secDNS:digestType>2</secDNS:digestType><secDNS:digest>AB</secDNS:digest></secDNS:dsData>", count);
    let key = "<secDNS:keyData><secDNS:flags>257</secDNS:flags><secDNS:protocol>3</secDNS:protocol><secDNS:alg>13</secDNS:alg><secDNS:pubKey>AQID</secDNS:pubKey></secDNS:keyData></secDNS:dsData>";
    let expiry = |years| format!("{}-01-01", Offset::UTC.to_datetime(Timestamp::now()).year() + years);
    let holder = "<domain:registrant>TEST21</domain:registrant>";
    let life = "<secDNS:maxSigLife>60</secDNS:maxSigLife>";
    let frnic = "http://www.afnic.fr/xml/epp/frnic-1.4";

    // A rule, an example, a text in it, a replacement that passes, and one that is refused.
    let edits: &[(_, _, &str, &str, &str)] = &[
        ("zone", CREATE, NAME, "example.re", "example.com"),
        ("name-alphabet", CREATE, NAME, "ßàáâãäåæçèéêëìíîïñòóôõöùúûüýÿœ.fr", "smørre.fr"),
        ("name-alphabet", CREATE, NAME, "Thé-ou-Café.fr", "a_b.fr"),
        ("name-alphabet", CREATE, NAME, "xn--caf-dma.fr", "xn--abc-.fr"),
        ("name-alphabet", CREATE, NAME, "a-b.fr", "ab-.fr"),
        ("name-alphabet", CREATE, NAME, &name(63), &name(64)),
        ("period", CREATE, "\"y\">1<", "'y'>10<", "'y'>11<"),
        ("period", CREATE, "\"y\">1<", "'m'>24<", "'m'>18<"),
        ("period", RENEW, "\"y\">1<", "'y'>10<", "'m'>12<"),
        ("renewal-limit", RENEW, "2020-09-19", &expiry(9), &expiry(11)),
        ("domain-contacts", CREATE, holder, holder, ""),
        ("domain-contacts", CREATE, "\"admin\"", "'admin'", "'tech'"),
        ("domain-contacts", CREATE, "<domain:authInfo>", &role("tech", 2), &role("tech", 3)),
        ("domain-contacts", CREATE, "<domain:authInfo>", &role("admin", 0), &role("admin", 1)),
        ("domain-contacts", CREATE, "<domain:authInfo>", &role("billing", 0), &role("billing", 1)),
        ("domain-contacts", "afnic/052", "\"tech\"", "'admin'", "'billing'"),
        ("domain-contacts", "afnic/055", "TFB779", "AB12", ""),
        ("domain-contacts", TRANSFER, "\"admin\"", "'admin'", "'tech'"),
        ("domain-contacts", "afnic/068", "</frnic:domain>", &frnic_tech(0), "<frnic:contact type='billing'>AB12</frnic:contact></frnic:domain>"),
        ("name-servers", SIGNED, "</domain:ns>", &servers(6), &servers(7)),
        ("name-servers", "afnic/054", "</domain:ns>", &servers(7), &servers(8)),
        ("transfer-code", CREATE, CODE, &code(12), &code(11)),
        ("transfer-code", CREATE, CODE, &code(32), &code(33)),
        ("transfer-code", CREATE, CODE, "Abcdefghijk1", "abcdefghijk1"),
        ("transfer-code", CREATE, CODE, "ABCDEFGHIJk1", "ABCDEFGHIJK1"),
        ("transfer-code", CREATE, CODE, "Abcdefghijk1", "Abcdefghijkl"),
        ("transfer-request", TRANSFER, "<domain:pw>", "<domain:pw>", "<domain:pw roid='AB12-FRNIC'>"),
        ("transfer-request", "afnic/062", "approve", "cancel", "request"),
        ("dnssec", SIGNED, "</secDNS:create>", &ds(5), &ds(6)),
        ("dnssec", SIGNED, "</secDNS:dsData>", "</secDNS:dsData>", key),
        ("dnssec", SIGNED, "<secDNS:dsData>", "<secDNS:dsData>", &format!("{life}<secDNS:dsData>")),
        ("dnssec", "afnic/056", "</secDNS:add>", "</secDNS:add>", &format!("</secDNS:add><secDNS:chg>{life}</secDNS:chg>")),
        ("dnssec", "afnic/056", "<secDNS:update", "<secDNS:update urgent='0'", "<secDNS:update urgent='1'"),
        ("restore", "afnic/075", "</domain:name>", "</domain:name><domain:chg/>", &format!("</domain:name><domain:chg>{holder}</domain:chg>")),
        ("hosts", "afnic/079", "epp.fr", "epp.yt", "epp.org"),
        ("hosts", "afnic/079", "</host:create>", &addresses(5), &addresses(6)),
        ("hosts", "afnic/081", "xur.test-tri-epp.fr", "xur.example.fr", "xur.example.org"),
        ("contact-kind", PERSON, frnic, "http://www.afnic.fr/xml/epp/frnic-2.0", "urn:example:other"),
        ("legal-entity", "afnic/024", "\"association\"", "'other'", "'company'"),
        ("legal-entity", "afnic/012", "\"association\"/>", "'other'>SCI</frnic:legalStatus>", "'company'>SCI</frnic:legalStatus>"),
        ("contact-address", PERSON, "\"loc\"", "'loc'", "'int'"),
        ("contact-address", "afnic/030", "</contact:postalInfo>", "</contact:postalInfo>", "</contact:postalInfo><contact:postalInfo type='loc'/>"),
        ("contact-street", PERSON, "1 rue Stephenson", "2 rue Exemple", ""),
        ("contact-street", PERSON, "78180", "75001", ""),
        ("contact-lengths", PERSON, "Petit", &letters(128), &letters(129)),
        ("contact-lengths", PERSON, "Marie", &letters(64), &letters(65)),
        ("contact-lengths", PERSON, "Montigny le Bretonneux", &letters(64), &letters(65)),
        ("contact-lengths", "afnic/030", "Afnic", &letters(128), &letters(129)),
        ("contact-email", PERSON, "contact@afnic.fr", "a@b.fr", "a@b.f"),
        ("contact-email", PERSON, "contact@afnic.fr", &email(64, 191), &email(65, 5)),
        ("contact-email", PERSON, "contact@afnic.fr", &email(1, 191), &email(1, 192)),
        ("contact-email", "afnic/028", "afnic.fr<", "xn--caf-dma.fr<", "café.fr<"),
        ("contact-disclose", PERSON, "</contact:create>", "</contact:create>", "<contact:disclose flag='0'><contact:email/></contact:disclose></contact:create>"),
    ];
    for (rule, example, old, passing, refused) in edits {
        let with = |new| parse(&edited(example, old, new));
        cases.rule(rule, "", with(passing), with(refused));
    }
}

#[test]
fn a_refusal_gives_the_rule_and_hides_the_code() {
    let refusal = send_dry(&registry::afnic(), parse(&edited(CREATE, CODE, "hushHush1")));
    let text = refusal.unwrap_err().to_string();
    assert!(text.contains("12 to 32 characters") && text.contains("has 9 characters"), "{text}");
    assert!(!text.contains("hush"), "{text}");
}

#[test]
fn a_check_of_a_bad_name_is_left_to_the_registry() {
    let check = domain::Check::new(["smørre.fr", "example.com"]);
    assert!(send_dry(&registry::afnic(), check).unwrap().contains("xn--smrre-wua.fr"));
}

#[test]
fn each_server_is_known_by_name() {
    for (name, host) in [
        ("afnic", "epp.nic.fr"),
        ("afnic-sandbox", "epp.sandbox.nic.fr"),
        ("afnic-rush", "epprush.nic.fr"),
        ("afnic-rush-sandbox", "epprush.sandbox.nic.fr"),
    ] {
        assert_eq!(registry::by_name(name).unwrap().endpoint.host.as_deref(), Some(host));
    }
}
