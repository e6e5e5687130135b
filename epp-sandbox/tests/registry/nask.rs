//! NASK, over HTTPS.

mod recorded;

use epp_sandbox::{Flavour, Variant};
use epp_types::contact::{self, Addr, ChgPostalInfo, PostalForm::Loc};
use epp_types::epp::TransferOp;
use epp_types::extreport::{self, DomainFilter, DomainState, Report, ReportKind, ReportRef};
use epp_types::xml::Encoder;
use epp_types::{domain, extcon, extdom, future, host, sec_dns};

use crate::support::*;

const NAME: &str = "a.pl";

fn create(name: &str) -> domain::Create {
    domain::Create::new(name, format!("code-{name}")).with_registrant("holder")
}

async fn count_in(peer: &mut Peer, state: DomainState) -> u32 {
    peer.send(Report::new(DomainFilter::new().with_state(state)))
        .await
        .data()
        .unwrap()
        .size
        .unwrap()
}

#[tokio::test]
async fn the_older_versions_book_taste_and_report_in_their_own_dialects() {
    let versions = [
        (playing(Flavour::Nask).variant(Variant::Nask2_0), "nask-epp-schema/domain-2.0"),
        (playing(Flavour::Nask1_0), "ns:domain-1.0"),
    ];
    for (builder, namespace) in versions {
        let (_sandbox, mut x, mut y) = start(builder).await;
        let (book, taste) =
            (extdom::Create::new().with_book(true), extdom::Create::new().with_taste(true));
        let booking = domain::Create::new(NAME, "code-a.pl")
            .with_ns(hosts(&["ns1.b.example", "ns2.b.example"]));
        let consent = extcon::Update::new().with_consent_for_publishing(true);
        codes! {
            x, new_contact("holder", Loc).with_extension(extcon::Create::new(true)) => 1000;
            x, contact::Update::new("holder").with_extension(consent) => 1000;
            x, host::Create::new("ns.a.pl") => 1001;
            x, booking.clone().with_extension(book.clone()) => 1000;
            x, booking.with_extension(book) => 2302;
            x, create("b.pl").with_extension(taste) => 1000;
            x, create(NAME) => 1000;
            x, set_code("b.pl", "code-a.pl") => 2004;
            x, domain::Delete::new(NAME) => 2305;
            x, create("c.pl") => 1000;
        }
        let kept = x.send(contact::Info::new("holder")).await;
        assert_eq!(
            kept.find(),
            Ok(&extcon::InfData::new().with_individual(true).with_consent_for_publishing(true))
        );
        let info = x.send(domain::Info::new(NAME)).await;
        assert!(
            frame_of(&info).contains(namespace)
                && frame_of(&info).contains("<domain:ns>ns2.b.example<")
        );
        let refusal = y.send(create(NAME)).await;
        assert!(
            refusal.code() == 2304 && frame_of(&refusal).contains(r#"<reasonCode xmlns="">9076<"#)
        );

        assert_eq!(count_in(&mut x, DomainState::Tasted).await, 1);
        let page = x
            .send(Report::new(DomainFilter::new()).with_offset(1).with_limit(1))
            .await
            .into_data()
            .unwrap();
        assert_eq!(
            (page.size, &*page.rows.unwrap().as_dom_data_rsp().unwrap().dom_data[0].name),
            (Some(2), "c.pl")
        );
        let account = extreport::Account::new("domain");
        for (report, row) in [
            (Report::new(extreport::ContactFilter::new()), "conId>holder<"),
            (Report::new(extreport::HostFilter::new()), "name>ns.a.pl<"),
            (Report::new(extreport::Prepaid::Payment(account.clone())), "initialFunds>1000000<"),
            (Report::new(extreport::Prepaid::PaymentFunds(account)), "currentBalance>999976<"),
        ] {
            assert!(frame_of(&x.send(report).await).contains(row), "{row}");
        }
        x.encoder = Encoder::new();
        codes! { x, create("d.pl").with_ns(hosts(&["ns1.b.example"])) => 2001; }
    }
}

#[tokio::test]
async fn a_blocked_domain_is_reactivated_and_then_falls_to_a_future() {
    let (sandbox, mut x, mut y) = start(playing(Flavour::Nask)).await;
    let claim = future::Create::new(NAME, years(3), "holder", future::AuthInfo::new("future-code"));
    let renewal = renew(NAME, "2031-05-08", years(1));
    codes! {
        x, new_contact("holder", Loc) => 1000;
        x, claim.clone() => 2306;
        x, create(NAME) => 1000;
        x, add(NAME, status("clientRenewProhibited")) => 1000;
        x, claim.clone() => 1000;
        y, claim => 2302;
        y, future::Info::new(NAME) => 2202;
        x, future::Update::new(NAME, future::Chg::new().with_auth_info(future::AuthInfo::new("new-code"))) => 1000;
        y, future::Transfer::new(NAME, future::AuthInfo::new("future-code")).op(TransferOp::Request) => 2202;
        y, future::Transfer::new(NAME, future::AuthInfo::new("new-code")).op(TransferOp::Request) => 1001;
    }
    sandbox.advance(days(365 + 15)).unwrap();
    assert_eq!(
        y.send(Report::new(extreport::FutureFilter::new())).await.data().unwrap().size,
        Some(1)
    );
    assert_eq!(count_in(&mut x, DomainState::Blocked).await, 1);
    codes! {
        x, renewal.clone() => 2304;
        x, renewal.with_extension(extdom::Renew::new().with_reactivate(true)) => 1000;
        x, renew(NAME, "2030-01-01", years(1)) => 2004;
        x, renew(NAME, "2032-05-08", years(1)) => 1000;
        x, renew(NAME, "2033-05-08", years(1)) => 2105;
        x, domain::Delete::new(NAME) => 1000;
    }
    sandbox.advance(days(5)).unwrap();
    assert_eq!(y.drain_texts().await, ["future transferred", "future finalized"]);
    codes! { y, future::Info::new(NAME) => 2303; y, domain::Create::new(NAME, "new-code") => 1000; }
}

fn change(change: contact::Chg) -> contact::Update {
    contact::Update::new("holder").with_chg(change)
}

#[tokio::test]
async fn version_2_1_refuses_what_its_schemas_lack() {
    let (_sandbox, mut x, mut y) = start(playing(Flavour::Nask)).await;
    let postal = |info: ChgPostalInfo| change(contact::Chg::new().with_postal_info(info));
    let (named, address) =
        (ChgPostalInfo::new(Loc).with_name("N"), Addr::new("Łódź", "PL").with_street("S"));
    let whole = named.clone().with_addr(address.clone().with_pc("90-001"));
    let key = sec_dns::KeyData::new(257, 3, 13, "AQID");
    codes! {
        x, new_contact("holder", Loc).with_extension(extcon::Create::new(true).with_consent_for_publishing(true)) => 2001;
        x, new_contact("holder", Loc).with_disclose(contact::Disclose::new(false)) => 2001;
        x, new_contact("holder", Loc).with_extension(extcon::Create::new(true)) => 1000;
        x, postal(named.clone()) => 2001;
        x, postal(named.with_addr(address)) => 2001;
        x, postal(whole.clone().with_org("")) => 2001;
        x, postal(whole) => 1000;
        y, contact::Transfer::new("holder").with_auth_info("code-holder").op(TransferOp::Request) => 2001;
        x, create(NAME).with_extension(extdom::Create::new().with_taste(true)) => 2001;
        x, create(NAME).with_extension(extdom::Create::new().with_book(true)) => 1000;
        x, create(NAME) => 1000;
        x, sign(NAME, ds(1, 13).with_key_data(key)) => 2001;
        x, sign(NAME, ds(1, 13)) => 1000;
        y, transfer(NAME, "code-a.pl") => 1001;
        y, decide(NAME, TransferOp::Query) => 2001;
        x, Report::new(DomainFilter::new().with_state(DomainState::Tasted)) => 2001;
    }
}

#[tokio::test]
async fn zones_waiting_hosts_and_unchanged_contacts_are_as_recorded() {
    let (_sandbox, mut x, _) = start(playing(Flavour::Nask)).await;
    let email = |address| change(contact::Chg::new().with_email(address));
    let address = host::AddRem::new().with_addr(host::Addr::new("192.0.2.1"));
    let glue = host::Update::new("ns.a.pl").with_add(address);
    codes! {
        x, new_contact("holder", Loc) => 1000;
        x, email("holder@example.org") => 2308;
        x, create("a.czest.pl") => 1000;
        x, create("a.sklep.pl") => 1000;
        x, create("czest.pl") => 2306;
        x, create("a.nowhere.pl") => 2306;
        x, host::Create::new("ns.a.pl") => 1001;
        x, host::Delete::new("ns.a.pl") => 2305;
        x, glue.clone() => 2304;
        x, create(NAME) => 1000;
        x, glue => 1000;
        x, host::Delete::new("ns.a.pl") => 1000;
    }
    assert_eq!(x.send(contact::Info::new("holder")).await.data().unwrap().up_date, None);
    codes! { x, email("new@example.org") => 1000; }
}

#[tokio::test]
async fn an_asynchronous_report_is_announced_fetched_and_cancelled() {
    let builder = playing(Flavour::Nask).variant(Variant::AsyncReports);
    let (sandbox, mut x, mut y) = start(builder).await;
    codes! { x, new_contact("holder", Loc) => 1000; x, create(NAME) => 1000; }
    let rows = x.send(Report::new(DomainFilter::new())).await.into_data().unwrap().rows.unwrap();
    let id = rows.as_receive_data_rsp().unwrap().extreport_id.clone().unwrap();
    let [get, cancel] = [ReportKind::GetData, ReportKind::Cancel]
        .map(|kind| Report::new(kind(ReportRef::new(&id))));
    codes! { x, get.clone() => 2304; x, create("later.pl") => 1000; }
    sandbox.advance(days(1)).unwrap();
    let told = x.drain().await;
    assert_eq!(told[0].find::<extreport::ExtreportData>().unwrap().extreport_id, Some(id));
    assert_eq!(x.send(get.clone()).await.data().unwrap().size, Some(1));
    codes! { y, get.clone() => 2303; y, cancel.clone() => 2303; x, cancel => 1000; x, get => 2303; }
}
