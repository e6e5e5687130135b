//! From a command that the caller has built to its frame.
//!
//! Both sides make up a fresh `clTRID`. Ours also converts names, runs the profile's and the schemas'
//! checks, since `Client::send` does all that.
//!
//! instant-epp borrows its command and we consume ours, so each of our calls needs a copy. Neither
//! side's command is built on the clock, but ours is freed on it. The time with the copy is shown too.

use std::time::Duration;

use epp_client::Client;
use epp_types::{Command, Frame, contact, domain};
use instant_epp::{contact as their_contact, domain as their_domain};
use instant_xml::ToXml;

use crate::frames::ten_names;
use crate::peer;
use crate::server::{Server, runtime};
use crate::timing::{consume, race, repeat};

const NAME: &str = "example.ch";
const SERVERS: [&str; 2] = ["ns1.example.ch", "ns2.example.ch"];
const HOLDER: &str = "HOLDER-1";
const TECH: &str = "TECH-1";
const CODE: &str = "transfer-code";

pub(crate) fn ratios() -> [f64; 4] {
    println!(
        "{:<24}{:>7}{:>13}{:>9}{:>11}{:>7}",
        "encode, µs", "bytes", "instant-epp", "ours", "with copy", "ratio"
    );
    let runtime = runtime();
    let client =
        runtime.block_on(Server::start(Duration::ZERO).builder().connect()).expect("a session");
    [check(&client), domain_create(&client), contact_create(&client), domain_update(&client)]
}

fn check(client: &Client) -> f64 {
    let names = ten_names();
    let domains: Vec<_> = names.iter().map(String::as_str).collect();
    case(
        client,
        "check of 10 names",
        &their_domain::DomainCheck { domains: &domains },
        domain::Check::new(&names),
    )
}

fn their_servers() -> [their_domain::HostInfo<'static>; 2] {
    SERVERS.map(|name| their_domain::HostInfo::Obj(their_domain::HostObj { name: name.into() }))
}

fn their_tech() -> [their_domain::DomainContact<'static>; 1] {
    [their_domain::DomainContact { contact_type: "tech".into(), id: TECH.into() }]
}

fn our_tech() -> domain::Contact {
    domain::Contact::new(TECH).with_type(domain::ContactRole::Tech)
}

fn domain_create(client: &Client) -> f64 {
    let (servers, contacts) = (their_servers(), their_tech());
    let theirs = their_domain::DomainCreate::new(
        NAME,
        their_domain::TWO_YEARS,
        Some(&servers),
        Some(HOLDER),
        CODE,
        Some(&contacts),
    );
    let ours = domain::Create::new(NAME, CODE)
        .with_period(domain::Period::new(2, domain::PeriodUnit::Years))
        .with_ns(domain::Ns::host_obj(SERVERS))
        .with_registrant(HOLDER)
        .with_contact(our_tech());
    case(client, "domain create", &theirs, ours)
}

fn contact_create(client: &Client) -> f64 {
    let (name, org, street, city, code) =
        ("Test Holder", "Example AG", "Example Street 2", "Zurich", "8004");
    let (email, phone) = ("holder@example.ch", "+41.445550100");
    let address = their_contact::Address::new(
        &[street],
        city,
        None,
        Some(code),
        "CH".parse().expect("a country"),
    );
    let postal =
        their_contact::PostalInfo::new(their_contact::InfoType::Local, name, Some(org), address);
    let theirs = their_contact::ContactCreate::new(
        HOLDER,
        email,
        postal,
        Some(their_contact::Voice::new(phone)),
        CODE,
    );

    let address = contact::Addr::new(city, "CH").with_street(street).with_pc(code);
    let postal = contact::PostalInfo::new(contact::PostalForm::Loc, name, address).with_org(org);
    case(
        client,
        "contact create",
        &theirs,
        contact::Create::new(HOLDER, [postal], email, CODE).with_voice(phone),
    )
}

fn domain_update(client: &Client) -> f64 {
    use their_domain::update::{DomainAdd, DomainChangeInfo, DomainRemove};

    let (servers, contacts, statuses) =
        (their_servers(), their_tech(), [their_domain::Status::ClientHold]);
    let mut theirs = their_domain::DomainUpdate::new(NAME);
    theirs.add(DomainAdd {
        ns: Some(their_domain::NameServers { ns: servers[..].into() }),
        contacts: None,
        statuses: Some(&statuses),
    });
    theirs.remove(DomainRemove { ns: None, contacts: Some(&contacts), statuses: None });
    theirs.info(DomainChangeInfo {
        registrant: Some(HOLDER),
        auth_info: Some(their_domain::DomainAuthInfo::new(CODE)),
    });

    let ours = domain::Update::new(NAME)
        .with_add(
            domain::AddRem::new()
                .with_ns(domain::Ns::host_obj(SERVERS))
                .with_status(domain::StatusValue::ClientHold),
        )
        .with_rem(domain::AddRem::new().with_contact(our_tech()))
        .with_chg(domain::Chg::new().with_registrant(HOLDER).with_auth_info(CODE));
    case(client, "domain update", &theirs, ours)
}

fn case(client: &Client, name: &str, theirs: &impl ToXml, ours: impl Command + Clone) -> f64 {
    let frame = client.dry_run(ours.clone()).expect("a valid command").remove(0);
    let id = frame.cl_trid.expect("an id");
    let meaning = |xml: &str| Frame::decode(xml).expect("a frame");
    assert_eq!(meaning(&peer::encode(theirs, &id)), meaning(&frame.xml));

    let mut count = 0;
    let write_theirs = || {
        count += 1;
        peer::encode(theirs, &format!("{}-{count}", &id[..16]))
    };
    let write_ours = |command| client.dry_run(command).expect("a valid command");
    let [theirs, ours, with_copy] = race([
        repeat(write_theirs),
        consume(&ours, write_ours),
        repeat(|| write_ours(ours.clone())),
    ]);
    println!(
        "  {name:<22}{:>7}{theirs:>13.2}{ours:>9.2}{with_copy:>11.2}{:>7.2}",
        frame.xml.len(),
        theirs / ours
    );
    theirs / ours
}
