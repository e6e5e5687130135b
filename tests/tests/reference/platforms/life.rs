//! The commands that the client builds for a domain's life are valid under the registry's schemas.

use std::collections::BTreeSet;

use epp_client::contact::PostalForm;
use epp_client::epp::TransferOp;
use epp_client::price::Query;
use epp_client::profile::NameServerForm;
use epp_client::{
    Client, Command, Date, Error, Profile, Request, contact, domain, host, registry, sec_dns,
};
use epp_tests::{Xmllint, assert_valid, reference_folder};

use super::Platform;

const CODE: &str = "Transfer-code-1";

/// What must be among the commands, whatever a profile's rules refuse.
const ESSENTIAL: [&str; 4] = ["check", "create", "info", "update"];

fn request(command: impl Command) -> Request {
    command.into_request().expecting()
}

/// A domain's life in the RFCs' objects, in the forms that the profile asks for.
fn rfc_life(profile: &Profile, name: &str) -> Vec<Request> {
    let (server, mut life) = (format!("ns1.{name}"), Vec::new());
    let mut create = domain::Create::new(name, CODE);
    if profile.has_service(&contact::NAMESPACE) {
        let form = profile.postal_form.clone().unwrap_or(PostalForm::Int);
        let address = contact::Addr::new("Zurich", "CH").with_street("Street 1").with_pc("8004");
        let postal = contact::PostalInfo::new(form, "Example Company", address);
        let holder = contact::Create::new("HOLDER-1", [postal], "holder@example.net", CODE);
        life.push(request(holder.with_voice("+1.5555550100")));
        life.push(request(contact::Info::new("HOLDER-1")));
        create = create.with_registrant("HOLDER-1");
    }
    let servers = if profile.name_server_form(None) == NameServerForm::Objects {
        life.push(request(
            host::Create::new(&server).with_addr(std::net::IpAddr::from([192, 0, 2, 1])),
        ));
        life.push(request(host::Delete::new(&server)));
        domain::Ns::host_obj([&server])
    } else {
        domain::HostAttr::new(&server).into()
    };
    let create = create.with_ns(servers.clone());
    let renew = domain::Renew::new(name, "2030-01-01".parse::<Date>().unwrap());
    let transfer = |op| request(domain::Transfer::new(name).with_auth_info(CODE).op(op));
    let ds = sec_dns::DsData::new(12345, 13, 2, "49FD46E6C4B45C55".repeat(4));
    life.extend([
        request(domain::Check::new([name])),
        request(create.clone()),
        request(create.clone().with_period(domain::Period::years(1))),
        request(domain::Info::new(name)),
        request(domain::Update::new(name).with_rem(domain::AddRem::new().with_ns(servers))),
        request(renew.clone().with_period(domain::Period::years(1))),
        request(renew),
        request(domain::Delete::new(name)),
    ]);
    life.extend([TransferOp::Request, TransferOp::Query, TransferOp::Approve].map(transfer));
    if profile.has_service(&sec_dns::NAMESPACE) {
        life.push(request(create.with_extension(sec_dns::Create::new(ds))));
    }
    if profile.has_service(&epp_client::rgp::NAMESPACE) {
        life.extend(profile.restore.request(name));
    }
    // A profile without prices has no such check.
    life.extend(Query::new([name]).requests(profile).into_iter().flatten().map(request));
    life
}

/// The frames of a life, and of the platform's own commands. Those that break a rule are left out.
fn frames(platform: &Platform, profile: Profile) -> Vec<String> {
    let name = format!("bakery.{}", platform.zone.as_deref().unwrap_or("example"));
    let has_rfc_objects = profile.has_service(&domain::NAMESPACE);
    let mut life = if has_rfc_objects { rfc_life(&profile, &name) } else { Vec::new() };
    life.extend(profile.balance.clone());
    let own = platform.commands.iter().map(|xml| typed(&profile, xml));
    let (own, client) = (Vec::from_iter(own), Client::builder(profile));
    let (mut frames, mut verbs) = (Vec::new(), BTreeSet::new());
    for (position, request) in own.iter().chain(&life).enumerate() {
        match client.dry_run(request.clone()) {
            Ok(encoded) => frames.extend(encoded.into_iter().map(|frame| frame.xml)),
            Err(Error::Rule { .. }) if position >= own.len() => continue,
            Err(error) => panic!("{}: {error}: {request:?}", platform.name),
        }
        let on_domain = request.payload().filter(|payload| payload.namespace().contains("domain"));
        verbs.extend(on_domain.map(|payload| payload.local_name()));
    }
    assert!(ESSENTIAL.iter().all(|verb| verbs.contains(verb)), "{}: only {verbs:?}", platform.name);
    frames
}

/// Reads the content of a `<command>` into our types, so that the client writes it anew.
fn typed(profile: &Profile, content: &str) -> Request {
    let frame = format!(
        r#"<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><command>{content}</command></epp>"#
    );
    let decoded = profile.decoder().decode::<epp_client::epp::Epp>(&frame).unwrap();
    assert!(decoded.untyped.is_empty() && decoded.deviations.is_empty(), "{decoded:?}");
    decoded.value.try_into().unwrap()
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn each_platforms_commands_are_valid_under_its_own_schemas() {
    let mut tested = 0;
    for platform in Platform::all() {
        let Ok(profile) = registry::by_name(&platform.name) else { continue };
        let frames = frames(&platform, profile);
        let mut folders = vec![reference_folder().join("platforms").join(&platform.name)];
        let beside_frames = platform.more_frames.iter().map(|it| reference_folder().join(it));
        folders.extend(beside_frames.filter_map(|it| Some(it.parent()?.to_owned())));
        assert_valid(&Xmllint::for_documents(&frames, &folders), &frames);
        println!("{}: {} commands are valid", platform.name, frames.len());
        tested += 1;
    }
    assert!(tested > 0, "no platform has a profile");
}
