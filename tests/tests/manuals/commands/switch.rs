use epp_tests::{Example, assert_same};
use epp_types::contact::{Addr, PostalForm, PostalInfo};
use epp_types::domain::{AddRem, Ns};
use epp_types::epp::{Action, Epp, Poll, PollOp, TransferOp};
use epp_types::sec_dns::{DsData, KeyData, Rem};
use epp_types::xml::{Encoder, Widening};
use epp_types::{Request, balance, change_poll, contact, domain, eppcom, host, rgp, sec_dns};

use super::{login, move_to_dulles, same, same_with, tech, v4, v6};

const DIGEST: &str = "CAFFEEBABE00D87A0147EFE9877AB7335206ABFF6FA730BD6239D65CBAC7E768";

#[test]
fn session() {
    let objects = [&domain::NAMESPACE, &contact::NAMESPACE, &host::NAMESPACE];
    let change = login("YOUR-CLID", "old-password", &objects, &[]).with_new_pw("new-password");
    same("switch/001", Request::<()>::new(change));
    let extensions =
        [&sec_dns::NAMESPACE, &rgp::NAMESPACE, &change_poll::NAMESPACE, &balance::NAMESPACE];
    same("switch/003", Request::<()>::new(login("YOUR-CLID", "ABCDEF", &objects, &extensions)));
    same("switch/005", Request::<()>::new(Action::Logout));
    assert_same(&Example::find("switch/007").xml(), &Encoder::new().encode(&Epp::HELLO).unwrap());
    same("switch/009", Poll::new(PollOp::Req));
    same("switch/010", Poll::new(PollOp::Ack).with_msg_id("1139047"));
    same("switch/016", balance::Info::new());
}

#[test]
fn domains() {
    let names = ["yourname.ch", "yourname.li", "studen-be.ch", "fuerstentum.li"];
    same("switch/018", domain::Check::new(names));
    same("switch/020", domain::Info::new("fremder-domain.ch").with_auth_info("authinfo_pwd"));
    same("switch/022", domain::Info::new("yourname.ch"));

    let create = domain::Create::new("yourname.ch", "")
        .with_ns(Ns::host_obj(["ns1.yourname.ch"; 2]))
        .with_registrant("HOLDERCONTACT")
        .with_contact(tech("TECHCONTACT"));
    same("switch/026", create.clone());
    let key =
        "Lltqdb8EDyeQ/8RyJL1faHGKBWLPTYfZLV8vRN3opa4uY+nyhPgh1EEBqDLDDCo3ZpywJF1W39vwI03PZJvSzg==";
    let ds = DsData::new(20530, 13, 1, DIGEST).with_key_data(KeyData::new(256, 3, 5, key));
    same("switch/027", create.with_extension(sec_dns::Create::new(ds)));

    same("switch/029", domain::Delete::new("yourname.ch"));
    let transfer = domain::Transfer::new("yourname.ch").with_auth_info("ABCDEF");
    same("switch/031", transfer.op(TransferOp::Request));
    let restore = rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Request));
    same(
        "switch/039",
        domain::Update::new("ugha.ch").with_chg(domain::Chg::new()).with_extension(restore),
    );
}

#[test]
fn domain_updates() {
    let add =
        AddRem::new().with_ns(Ns::host_obj(["ns.yourns.ch"])).with_contact(tech("NEWTECHCONTACT"));
    let update = domain::Update::new("yourname.ch")
        .with_add(add)
        .with_rem(AddRem::new().with_contact(tech("OLDTECHCONTACT")))
        .with_chg(domain::Chg::new().with_auth_info("2BARfoo"));
    same("switch/033", update.clone());

    let ds = |digest_type| DsData::new(16915, 13, digest_type, DIGEST);
    let remove_all = sec_dns::Update::new().with_rem(Rem::all(true));
    for (example, dnssec) in [
        ("switch/034", sec_dns::Update::new().with_add(sec_dns::Add::new(ds(2)))),
        ("switch/035", remove_all.clone().with_add(sec_dns::Add::new(ds(1)))),
        ("switch/036", sec_dns::Update::new().with_rem(ds(2))),
        ("switch/037", remove_all),
    ] {
        same(example, update.clone().with_extension(dnssec));
    }
}

#[test]
fn contacts() {
    let long_ids = Encoder::new().with_widening(Widening::max_length(&eppcom::rules::CL_ID, 24));
    let check = contact::Check::new(["AVAILABLE-CONTACT-ID", "NOT-AVAILABLE-CONTACT-ID"]);
    same_with(&long_ids, "switch/041", check);
    let code = eppcom::PwAuthInfo::new("authinfo_pwd").with_roid("D7033341-SWITCH");
    same("switch/043", contact::Info::new("CH-TECH-ID").with_auth_info(code));
    same_with(&long_ids, "switch/044", contact::Info::new("TEST-REGISTRAR-C-5"));

    let addr = Addr::new("Aarau", "CH")
        .with_street("Test department 2")
        .with_street("Teststrasse 2")
        .with_pc("5000");
    let postal = PostalInfo::new(PostalForm::Loc, "Test User2", addr).with_org("SWITCH");
    let create = contact::Create::new("TEST-REGISTRAR-C-5", [postal], "test2@test1.ch", "");
    same_with(&long_ids, "switch/046", create.with_voice("+41.22222555"));
    same_with(&long_ids, "switch/048", contact::Delete::new("TEST-REGISTRAR-C-6"));

    let change = move_to_dulles(PostalForm::Loc).with_auth_info("");
    same_with(&long_ids, "switch/050", contact::Update::new("TEST-REGISTRAR-C-5").with_chg(change));
}

#[test]
fn hosts() {
    same("switch/052", host::Check::new(["merapi.switch.ch", "ns2.example.com"]));
    same("switch/054", host::Info::new("merapi.switch.ch"));
    let old = v6("1080:0:0:0:8:800:200C:417A");
    let create =
        host::Create::new("ns1.yourname.ch").with_addr(v4("192.0.2.2")).with_addr(v4("192.0.2.29"));
    same("switch/056", create.with_addr(old.clone()));
    same("switch/058", host::Delete::new("ns1.yourname.ch"));
    let update = host::Update::new("ns1.yourns.ch")
        .with_add(host::AddRem::new().with_addr(v4("192.0.2.22")))
        .with_rem(host::AddRem::new().with_addr(old));
    same("switch/060", update);
}
