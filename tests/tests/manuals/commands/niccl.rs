use epp_types::contact::{Addr, PostalForm, PostalInfo};
use epp_types::domain::{ContactRole, HostAttr, Ns};
use epp_types::epp::TransferOp;
use epp_types::{Date, clcontact, contact, domain};

use super::{admin, same, tech, years};

#[test]
fn domains() {
    let create = domain::Create::new("example.cl", "PLAIN::QWERTYUIOP12")
        .with_period(years(1))
        .with_ns(Ns::host_attr(["ns1.example.net", "secundario.nic.net"].map(HostAttr::new)))
        .with_registrant("ClientX")
        .with_contact(admin("ClientX"))
        .with_contact(domain::Contact::new("ClientY").with_type(ContactRole::Billing))
        .with_contact(tech("ClientZ"));
    same("niccl/001", create);

    let add = domain::AddRem::new()
        .with_ns(Ns::host_attr(["ns3.example.net", "ns4.example.net"].map(HostAttr::new)));
    same("niccl/002", domain::Update::new("example.cl").with_add(add));

    let expiry: Date = "2020-08-25Z".parse().unwrap();
    same("niccl/003", domain::Renew::new("example.cl", expiry).with_period(years(1)));
    same("niccl/004", domain::Delete::new("example.cl"));
}

#[test]
fn transfer_codes() {
    let name = "timvvunvr0ymyqvw9n8oo5vr7xwmaoop.cl";
    let code = "5819b005d5c142ae151889bcbe0872bbdbbeecc26c4785a48e65b04abd7a6926";
    let change = domain::Chg::new().with_auth_info(format!("SHA256::{code}"));
    same("niccl/035", domain::Update::new(name).with_chg(change));
    same("niccl/037", domain::Transfer::new(name).with_auth_info(code).op(TransferOp::Request));
}

#[test]
fn contacts() {
    let addr = Addr::new("San Diego", "us").with_street("123 Example Dr.").with_sp("California");
    let postal = PostalInfo::new(PostalForm::Loc, "John Doe", addr);
    let create =
        contact::Create::new("ClientX", [postal], "john.doe@example.cl", "IUUYQWX87121Zaa");
    same("niccl/005", create.with_voice("+56.29407730"));

    let addr =
        Addr::new("Santiago", "cl").with_street("123 Example Dr.").with_sp("Región Metropolitana");
    let postal = PostalInfo::new(PostalForm::Loc, "Example Company", addr);
    let document = clcontact::Document::new("60910000-1", "cl").with_tipo_documento("r");
    let create = contact::Create::new("NIC000000973752", [postal], "info@nic.cl", "POIIOPIWQNS")
        .with_voice("+56.229407700")
        .with_extension(clcontact::Create::new(clcontact::Identity::new(document, "n")));
    same("niccl/016", create);
}
