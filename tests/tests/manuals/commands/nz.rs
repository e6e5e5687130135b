use epp_types::contact::{Addr, Disclose, PostalForm, PostalInfo};
use epp_types::domain::{AddRem, HostAttr, Ns, Period, PeriodUnit, StatusValue};
use epp_types::epp::{Action, Poll, PollOp, TransferOp};
use epp_types::sec_dns::DsData;
use epp_types::{Request, contact, domain, jiff, sec_dns};

use super::{admin, login, move_to_dulles, same, tech, v4, v6};

const SIGNED: &str = "dnssec-epptest4.ac.nz";

fn months(count: u16) -> Period {
    Period::new(count, PeriodUnit::Months)
}

fn glued(label: &str) -> HostAttr {
    let host = HostAttr::new(format!("{label}.{SIGNED}"));
    host.with_host_addr(v4("1.2.3.4")).with_host_addr(v6("1080:0:0:0:8:800:200C:417A"))
}

#[test]
fn session() {
    let objects = [&domain::NAMESPACE, &contact::NAMESPACE];
    let login = login("912", "password", &objects, &[&sec_dns::NAMESPACE]);
    same("nz/003", Request::<()>::new(login.with_new_pw("newpassword")));
    same("nz/005", Request::<()>::new(Action::Logout));
    same("nz/051", Poll::new(PollOp::Req));
    same("nz/062", Poll::new(PollOp::Ack).with_msg_id("0123This is some action id"));
}

#[test]
fn contacts() {
    same("nz/007", contact::Check::new(["con12345", "con-54321"]));
    let create = |id| {
        let addr = Addr::new("Cityname", "NZ")
            .with_street("Sample Building")
            .with_street("Example street, 5-7");
        let postal = PostalInfo::new(PostalForm::Int, "John Doe", addr.with_pc("1234"));
        let create = contact::Create::new(id, [postal], "support@example.co.nz", "");
        create.with_voice("+64.44721600").with_fax("+64.49316979")
    };
    let private = Disclose::new(false).with_voice(true);
    same("nz/009", create("abc1"));
    same("nz/011", create("abc2").with_disclose(private.clone()));
    same("nz/013", contact::Info::new("con12345"));

    let addr =
        Addr::new("New City", "AU").with_street("New Building").with_street("New Street 123");
    let change = contact::Chg::new()
        .with_postal_info(
            contact::ChgPostalInfo::new(PostalForm::Int).with_addr(addr.with_pc("1111")),
        )
        .with_voice("+61.12345678")
        .with_fax("")
        .with_email("registry@internetnz.net.nz");
    same("nz/017", contact::Update::new("con12345").with_chg(change));
    let change = move_to_dulles(PostalForm::Int).with_disclose(private);
    same("nz/019", contact::Update::new("abc3").with_chg(change));
    same("nz/021", contact::Delete::new("con3846"));
}

#[test]
fn domains() {
    same("nz/024", domain::Check::new(["example.co.nz", "availabledomain.co.nz"]));
    let own = HostAttr::new("ns.mytestdomain.co.nz").with_host_addr("192.0.32.10");
    let create = domain::Create::new("mytestdomain.co.nz", "")
        .with_period(months(3))
        .with_ns(Ns::host_attr([HostAttr::new("ns.server.co.nz"), own]))
        .with_registrant("con3846")
        .with_contact(admin("con3248"));
    same("nz/026", create);

    let ds = DsData::new(23403, 7, 1, "82E4E46622B646086C1051A6093DEB897BD1C022");
    let create = domain::Create::new(SIGNED, "")
        .with_period(months(10))
        .with_ns(glued("ns1"))
        .with_registrant("dbconepp1")
        .with_contact(admin("dbconepp1"))
        .with_contact(tech("dbconepp1"));
    same("nz/027", create.with_extension(sec_dns::Create::new(ds)));

    same("nz/029", domain::Info::new("mytestdomain.co.nz"));
    same("nz/030", domain::Info::new(SIGNED).with_auth_info("cFaHPPQc"));
    same("nz/045", domain::Delete::new("testdomain.co.nz"));
    let transfer = domain::Transfer::new("example.co.nz").with_auth_info("ABCD1234");
    same("nz/047", transfer.op(TransferOp::Request));
    let renew = domain::Renew::new("internetnz1606.co.nz", jiff::civil::date(2016, 7, 1));
    same("nz/049", renew.with_period(months(1)));
}

#[test]
fn domain_updates() {
    let new_udai = domain::Chg::new().with_auth_info("");
    same("nz/036", domain::Update::new("katyandowen.co.nz").with_chg(new_udai));

    let ds =
        DsData::new(1, 7, 2, "85DB78AF90EB23B5B346528482ABA500A445DDB40F5BE2F04911EE7CF7CF2335");
    let server = AddRem::new().with_ns(glued("ns2"));
    let sign = sec_dns::Update::new().with_add(sec_dns::Add::new(ds.clone()));
    same("nz/037", domain::Update::new(SIGNED).with_add(server.clone()).with_extension(sign));
    let unsign = sec_dns::Update::new().with_rem(ds);
    same("nz/038", domain::Update::new(SIGNED).with_rem(server).with_extension(unsign));

    let hold = AddRem::new().with_status(StatusValue::ClientHold);
    let server = AddRem::new().with_ns(HostAttr::new("ns2.exampledomain.ac.nz"));
    for (added, removed, name, part) in [
        ("nz/039", "nz/040", "sample-domain-test1.org.nz", hold),
        ("nz/042", "nz/043", "example.co.nz", server),
    ] {
        same(added, domain::Update::new(name).with_add(part.clone()));
        same(removed, domain::Update::new(name).with_rem(part));
    }
}
