use epp_tests::{Example, assert_same};
use epp_types::contact::{Addr, PostalForm, PostalInfo};
use epp_types::domain::{AddRem, Ns};
use epp_types::epp::{Action, Poll, PollOp, TransferOp};
use epp_types::frnic::{self, Association, LegalEntity, LegalStatusValue, UpdateContact};
use epp_types::jiff::civil::date;
use epp_types::sec_dns::DsData;
use epp_types::xml::Encoder;
use epp_types::{Request, contact, domain, host, iris, launch, rgp, sec_dns};

use super::{admin, login, same, tech, v4, v6, years};

const RESTRICTED: &str = "restrictedPublication";

fn montigny() -> Addr {
    Addr::new("Montigny le Bretonneux", "FR").with_pc("78180")
}

#[test]
fn session() {
    let objects = [&domain::NAMESPACE, &contact::NAMESPACE, &host::NAMESPACE];
    let extensions = [&rgp::NAMESPACE, &frnic::NAMESPACE, &sec_dns::NAMESPACE, &launch::NAMESPACE];
    let login = login("-xxxxxx-.fr", "Old-password", &objects, &extensions);
    same("afnic/006", Request::<()>::new(login.with_new_pw("New-password")));
    same("afnic/007", Request::<()>::new(Action::Logout));
    same("afnic/087", Poll::new(PollOp::Req));
    same("afnic/088", Poll::new(PollOp::Ack).with_msg_id("5513145"));
}

#[test]
fn individuals() {
    let marie = frnic::NewIndividual::new("Marie");
    for (example, code, person) in [
        ("afnic/008", "nZuGUTUVCjwFYvcMFXf+wOrXDFi9C4mQ", marie.clone()),
        ("afnic/010", "pwrr0dzPqnOolaVN5508JdjHlHBvtr/i9e", marie.with_list(RESTRICTED)),
    ] {
        let postal =
            PostalInfo::new(PostalForm::Loc, "Petit", montigny().with_street("1 rue Stephenson"));
        let create = contact::Create::new("XXX", [postal], "contact@afnic.fr", code);
        same(example, create.with_extension(frnic::Create::new(frnic::CreateContact::new(person))));
    }
}

#[test]
fn legal_entities() {
    let company = || LegalEntity::new(LegalStatusValue::Company);
    let association = || LegalEntity::new(LegalStatusValue::Association);
    let published = frnic::Publication::new(date(1789, 8, 26), 2).with_announce(15);
    let declared = frnic::Declared::new(published).with_decl(date(1789, 7, 14));
    let waldec = Association::waldec("00000000");
    for (example, code, entity) in [
        ("afnic/012", "L0SBTWtnB7xxufoQyKiVwHGJaQVhXiHO", association()),
        ("afnic/014", "AQhHf+MNmhB0MT1HpA89ChEekRY368bd", company().with_siren("000000000")),
        ("afnic/016", "iPzZ+OqkCsgBPTjzRuDxqeBspa5drX2Z", company().with_duns("000000000")),
        ("afnic/018", "g2A1/HrK3HzLimUXplVhSh+KeKa5CIiJ", company().with_trademark("000000000")),
        ("afnic/020", "jTzgSydOsf+DCYZZ1DNC8FHUm2SQm7ol", company().with_vat("000000000")),
        ("afnic/022", "XT5rWTeDT8SdfkctXKr5Xk9nGxf79EWB", company().with_local("000000000")),
        ("afnic/024", "zz3OJ8DI1G0RA1I8gXKr1dSmciU4dsI+", association().with_asso(waldec)),
        ("afnic/026", "ATXhZJKWPro9aKjGSCpqhlTmpm3C828a", association().with_asso(declared)),
    ] {
        let addr = montigny()
            .with_street("Immeuble Le Stephenson")
            .with_street("1, rue Stephenson")
            .with_street("Hall A2 - 3ème étage");
        let postal = PostalInfo::new(PostalForm::Loc, "Contact Afnic", addr)
            .with_org("Association Française pour le Nommage Internet en Coopération");
        let create = contact::Create::new("XXX", [postal], "contact@afnic.fr", code)
            .with_voice("+33.139308300")
            .with_fax("+33.139308301")
            .with_extension(frnic::Create::new(frnic::CreateContact::new(entity)));
        same(example, create);
    }
}

#[test]
fn contact_updates() {
    let change = contact::Chg::new().with_voice("+1.2065550142").with_email("support@afnic.fr");
    same("afnic/028", contact::Update::new("CA4975").with_chg(change));
    let addr =
        Addr::new("Montigy le Bretonneux", "FR").with_street("2 rue Stephenson").with_pc("78180");
    let postal = contact::ChgPostalInfo::new(PostalForm::Loc).with_org("Afnic").with_addr(addr);
    same(
        "afnic/030",
        contact::Update::new("CA4975").with_chg(contact::Chg::new().with_postal_info(postal)),
    );

    let restriction = frnic::ContactChange::new().with_list(RESTRICTED);
    for (example, id, change) in [
        ("afnic/032", "MP6114", UpdateContact::rem(restriction.clone())),
        ("afnic/034", "MP6113", UpdateContact::add(restriction)),
    ] {
        let update = contact::Update::new(id).with_chg(contact::Chg::new());
        same(example, update.with_extension(frnic::Update::new(change)));
    }
    same("afnic/036", contact::Info::new("CA4968"));
}

#[test]
fn domains() {
    same("afnic/044", domain::Check::new(["afnic.fr"]));
    let create = |name, code| {
        let create =
            domain::Create::new(name, code).with_period(years(1)).with_registrant("TEST21");
        create.with_contact(admin("TEST21")).with_contact(tech("TEST21"))
    };
    same(
        "afnic/046",
        create("test-create-ipgrpekqblrnus339hhupvyo.fr", "iv2252UtF8N/kF7atGH3iCaf"),
    );
    let ds = DsData::new(12346, 3, 1, "38EC35D5B3A34B44C39B38EC35D5B3A34B44C39B");
    let signed =
        create("test-create-oev5tnpt4f3bjrsxvonvhoebk6bx1l.fr", "Hb79KEMn6s5+bizqLUzU140+J8zrkwPT")
            .with_ns(Ns::host_obj(["ns1.test-tri-epp.fr", "ns2.test-tri-epp.fr"]))
            .with_extension(sec_dns::Create::new(ds));
    same("afnic/048", signed);
    same("afnic/057", domain::Info::new("test-tri-epp.fr"));
    same("afnic/059", domain::Info::new("auto-yyyyy.fr").with_auth_info("RtzzZarfTT12"));
    same("afnic/070", domain::Renew::new("test-zzzzz.fr", date(2020, 9, 19)).with_period(years(1)));
    same("afnic/072", domain::Delete::new("test-yyyyy.fr"));
    let restore = rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Request));
    same("afnic/075", domain::Update::new("test-yyyyy.fr").with_extension(restore));
}

#[test]
fn domain_updates() {
    let update = || domain::Update::new("auto-190918-bamuxerudidetocuwebi.fr");
    let server = |name| AddRem::new().with_ns(Ns::host_obj([name]));
    let add = server("ns.1568817961262.cewasuvupuvanojigowa.com").with_contact(tech("MD38305"));
    same("afnic/052", update().with_add(add).with_rem(AddRem::new().with_contact(tech("WB3916"))));
    same(
        "afnic/054",
        update().with_add(server("ns.newhost.net")).with_rem(server("ns.oldhost.net")),
    );
    let holder = domain::Chg::new().with_registrant("TFB779");
    same("afnic/055", domain::Update::new("auto-yyyyy.fr").with_chg(holder));
    let ds = DsData::new(
        58459,
        7,
        2,
        "4CD0B2E770C0C99FE454076334C19ABB185A88824812234B4E6E3A8FB7C3FC7E",
    );
    let sign = sec_dns::Update::new().with_add(sec_dns::Add::new(ds));
    same("afnic/056", domain::Update::new("auto-yyyyyy.fr").with_extension(sign));
}

#[test]
fn transfers_and_recovery() {
    let transfer = || domain::Transfer::new("auto-yyyyy.fr").with_auth_info("Test190918rthtr");
    let contacts = frnic::TransferDomain::new(true, [admin("THM1136"), tech("THM1136")]);
    let request = transfer().with_period(years(1)).op(TransferOp::Request);
    same("afnic/060", request.with_extension(frnic::Transfer::new(contacts)));
    same("afnic/062", transfer().op(TransferOp::Approve));
    same("afnic/064", transfer().op(TransferOp::Reject));
    same("afnic/066", transfer().op(TransferOp::Cancel));

    let (code, contacts) = ("RECOVERD20130612ZYROMATA86393816", [admin("TEST22"), tech("TEST22")]);
    let domain = frnic::RecoverDomain::new(true, "test-yyyyyy.fr", code, "TEST22", contacts);
    same("afnic/068", frnic::Command::new(frnic::Recover::new(frnic::RecoverOp::Request, domain)));
}

#[test]
fn hosts() {
    let (name, new_name) = ("elrk7clyp8cb21dy.test-tri-epp.fr", "vnq-supmlkmusxur.test-tri-epp.fr");
    same("afnic/077", host::Check::new([name, new_name]));
    let create = host::Create::new(name).with_addr(v4("192.0.2.83")).with_addr(v4("198.51.100.79"));
    same("afnic/079", create.with_addr(v6("2001:db8:eaf4:894e:9b1f:f916:15cb:8e4a")));
    let update = host::Update::new(name)
        .with_add(host::AddRem::new().with_addr(v4("203.0.113.32")))
        .with_rem(host::AddRem::new().with_addr(v6("2001:0db8:eaf4:894e:9b1f:f916:15cb:8e4a")))
        .with_chg(host::Chg::new(new_name));
    same("afnic/081", update);
    same("afnic/083", host::Info::new(name));
    same("afnic/085", host::Delete::new(name));
}

#[test]
fn availability() {
    for (example, class, name) in [
        ("afnic/114", "domain-name", "test.fr"),
        ("afnic/122", "idn", "ceci-est-un-domaine-avec-un-accent-é.fr"),
    ] {
        let search = iris::SearchSet::new(iris::LookupEntity::new("dchk1", class, name));
        let built = Encoder::new().encode(&iris::Request::new([search])).unwrap();
        assert_same(&Example::find(example).xml(), &built);
    }
}
