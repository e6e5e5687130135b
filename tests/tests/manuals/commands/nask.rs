use epp_types::contact::{Phone, PostalForm, PostalInfo};
use epp_types::domain::{Ns, StatusValue};
use epp_types::epp::TransferOp;
use epp_types::eppcom::PwAuthInfo;
use epp_types::extreport::{
    Account, ContactFilter, DomainFilter, DomainState, FutureFilter, HostFilter, Prepaid, Report,
    ReportKind, StatusFilter,
};
use epp_types::xml::{Dialect, Encoder};
use epp_types::{DateTime, contact, domain, extcon, extdom, future, jiff};

use super::{dulles, move_to_dulles, same, same_with, tech, years};

#[test]
fn domains() {
    let nask = Encoder::new().with_dialect(Dialect::new(["ns-as-text"]).unwrap());
    let create = domain::Create::new("example.pl", "2fooBAR")
        .with_ns(Ns::host_obj(["ns1.example.pl", "ns1.example2.pl"]))
        .with_registrant("nsk1234")
        .with_contact(tech("nsk5678"));
    let reason = extdom::Create::new().with_reason("nice name");
    let book = create.clone().with_period(years(1)).with_extension(reason.clone().with_book(true));
    same_with(&nask, "nask/001", book);
    same_with(&nask, "nask/002", create.with_extension(reason.with_taste(true)));

    let renew =
        domain::Renew::new("example.pl", jiff::civil::date(2009, 10, 26)).with_period(years(1));
    same("nask/004", renew.with_extension(extdom::Renew::new().with_reactivate(true)));
}

#[test]
fn contacts() {
    let postal =
        PostalInfo::new(PostalForm::Loc, "John Doe", dulles("123 Example Dr.", "Suite 100"));
    let create =
        contact::Create::new("sh8013", [postal.with_org("ACME")], "jdoe@example.tld", "secret")
            .with_voice(Phone::new("+1.7035555555").with_x("1234"))
            .with_fax("+1.7035555556")
            .with_extension(extcon::Create::new(true).with_consent_for_publishing(true));
    same("nask/005", create);

    let update = contact::Update::new("nsk0001")
        .with_add(contact::AddRem::new([contact::StatusValue::ClientDeleteProhibited]))
        .with_chg(move_to_dulles(PostalForm::Int))
        .with_extension(extcon::Update::new().with_consent_for_publishing(true));
    same("nask/006", update);

    let code = PwAuthInfo::new("2fooBAR").with_roid("1234-NASK");
    let proof = extcon::Info::new(extcon::AuthInfo::new(code.clone()));
    same("nask/007", contact::Info::new("666666").with_extension(proof));
    for (example, code) in [("nask/003", PwAuthInfo::new("2fooBAR")), ("nask/009", code)] {
        let resend = extcon::Transfer::new().with_resend_confirmation_request(true);
        let transfer = contact::Transfer::new("sh8013").with_auth_info(code);
        same(example, transfer.op(TransferOp::Request).with_extension(resend));
    }
}

#[test]
fn futures() {
    let name = "przyklad.pl";
    same("nask/010", future::Check::new([name, "przyklad1.pl", "przyklad2.pl"]));
    same(
        "nask/012",
        future::Create::new(name, years(3), "nsk001", future::AuthInfo::new("3fooBAR")),
    );
    same("nask/014", future::Info::new(name).with_auth_info(future::AuthInfo::new("3fooBAR")));
    let change = future::Chg::new()
        .with_registrant("nsk001")
        .with_auth_info(future::AuthInfo::new("4fooBAR"));
    same("nask/016", future::Update::new(name, change));
    same(
        "nask/017",
        future::Transfer::new(name, future::AuthInfo::new("3fooBAR")).op(TransferOp::Query),
    );
}

#[test]
fn reports() {
    let at = |text: &str| text.parse::<DateTime>().unwrap();
    let domains = DomainFilter::new()
        .with_state(DomainState::Registered)
        .with_ex_date(at("2007-05-07T11:23:00Z"))
        .with_statuses(
            StatusFilter::new().with_statuses_in(true).with_status(StatusValue::ServerHold),
        );
    for (example, kind) in [
        ("nask/019", ReportKind::domain(domains)),
        ("nask/021", ContactFilter::new().with_con_id("k13").into()),
        ("nask/023", HostFilter::new().with_name("ns1.temp.pl").into()),
        ("nask/025", FutureFilter::new().with_ex_date(at("2007-04-23T15:22:34Z")).into()),
        ("nask/027", Prepaid::payment(Account::new("domain")).into()),
        ("nask/029", Prepaid::payment_funds(Account::new("domain")).into()),
    ] {
        same(example, Report::new(kind).with_offset(0).with_limit(50));
    }
}
