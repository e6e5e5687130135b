//! From the caller's `&str`s to a frame. Building and freeing the command are on the clock for both.
//!
//! Both sides make up a fresh `clTRID`. Ours also converts names, runs the profile's and the schemas'
//! checks, since `Client::send` does all that.

use std::hint::black_box;
use std::time::Duration;

use epp_client::Client;
use epp_types::{Command, Frame, contact, domain};
use instant_epp::{contact as their_contact, domain as their_domain};

use crate::frames::ten_names;
use crate::peer;
use crate::server::{Server, runtime};
use crate::timing::{race, repeat};

pub(crate) fn ratios() -> Vec<f64> {
    println!("{:<24}{:>7}{:>13}{:>9}{:>7}", "encode, µs", "bytes", "instant-epp", "ours", "ratio");
    let runtime = runtime();
    let client =
        runtime.block_on(Server::start(Duration::ZERO).builder().connect()).expect("a session");
    vec![check(&client), domain_create(&client), contact_create(&client)]
}

fn check(client: &Client) -> f64 {
    let names = ten_names();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let theirs = |id| peer::encode(&their_domain::DomainCheck { domains: black_box(&names) }, id);
    let ours = || domain::Check::new(black_box(&names).iter().copied());
    case(client, "check of 10 names", theirs, ours)
}

fn domain_create(client: &Client) -> f64 {
    let servers = ["ns1.example.ch", "ns2.example.ch"];
    let given = ("example.ch", servers, "HOLDER-1", "TECH-1", "transfer-code");
    let theirs = |id| {
        let (name, servers, holder, tech, code) = black_box(given);
        let servers = servers
            .map(|name| their_domain::HostInfo::Obj(their_domain::HostObj { name: name.into() }));
        let contacts =
            [their_domain::DomainContact { contact_type: "tech".into(), id: tech.into() }];
        let command = their_domain::DomainCreate::new(
            name,
            their_domain::TWO_YEARS,
            Some(&servers),
            Some(holder),
            code,
            Some(&contacts),
        );
        peer::encode(&command, id)
    };
    let ours = || {
        let (name, servers, holder, tech, code) = black_box(given);
        domain::Create::new(name, code)
            .with_period(domain::Period::new(2, domain::PeriodUnit::Years))
            .with_ns(domain::Ns::host_obj(servers))
            .with_registrant(holder)
            .with_contact(domain::Contact::new(tech).with_type(domain::ContactRole::Tech))
    };
    case(client, "domain create", theirs, ours)
}

fn contact_create(client: &Client) -> f64 {
    let place = ["Example Street 2", "Zurich", "8004", "CH"];
    let person = ["HOLDER-1", "Test Holder", "Example AG", "holder@example.ch", "+41.445550100"];
    let given = (place, person, "transfer-code");
    let theirs = |id| {
        let ([street, city, pc, country], [holder, name, org, email, phone], code) =
            black_box(given);
        let country = country.parse().expect("a country");
        let address = their_contact::Address::new(&[street], city, None, Some(pc), country);
        let form = their_contact::InfoType::Local;
        let postal = their_contact::PostalInfo::new(form, name, Some(org), address);
        let phone = Some(their_contact::Voice::new(phone));
        peer::encode(&their_contact::ContactCreate::new(holder, email, postal, phone, code), id)
    };
    let ours = || {
        let ([street, city, pc, country], [holder, name, org, email, phone], code) =
            black_box(given);
        let address = contact::Addr::new(city, country).with_street(street).with_pc(pc);
        let postal =
            contact::PostalInfo::new(contact::PostalForm::Loc, name, address).with_org(org);
        contact::Create::new(holder, [postal], email, code).with_voice(phone)
    };
    case(client, "contact create", theirs, ours)
}

fn case<C: Command>(
    client: &Client,
    name: &str,
    theirs: impl Fn(String) -> String,
    ours: impl Fn() -> C,
) -> f64 {
    let write_ours = || client.dry_run(ours()).expect("a valid command");
    let frame = write_ours().remove(0);
    let id = frame.cl_trid.expect("an id");
    let meaning = |xml: &str| Frame::decode(xml).expect("a frame");
    assert_eq!(meaning(&theirs(id.clone())), meaning(&frame.xml));

    let mut count = 0;
    let write_theirs = || {
        count += 1;
        theirs(format!("{}-{count}", &id[..16]))
    };
    let [theirs, ours] = race([repeat(write_theirs), repeat(write_ours)]);
    println!("  {name:<22}{:>7}{theirs:>13.2}{ours:>9.2}{:>7.2}", frame.xml.len(), theirs / ours);
    theirs / ours
}
