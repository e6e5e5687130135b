//! Registers a domain with its contact, its name servers and a DS record.

use std::error::Error;

use epp_client::{contact, domain, host, registry, sec_dns};
use epp_sandbox::Sandbox;

const NAME_SERVERS: [&str; 2] = ["ns1.example.net", "ns2.example.net"];
const DIGEST: &str = "5F1C0A7D9B3E42688A0D17C4E6B2F9035D7A81C3B4E0962F7C8D1A5E3B60F4D2";

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let sandbox = Sandbox::start().await?;
    let client = sandbox.client(registry::rfc()).connect().await?;

    let address = contact::Addr::new("Bern", "CH").with_street("Beispielweg 1").with_pc("3000");
    let postal = contact::PostalInfo::new(contact::PostalForm::Loc, "Example AG", address);
    let create = contact::Create::new("HOLDER-1", [postal], "dns@example.net", "Contact-code-1");
    // Some registries choose the id themselves, so take it from the reply.
    let holder = client.send(create.with_voice("+41.310000000")).await?.into_data()?.id;

    for name in NAME_SERVERS {
        client.send(host::Create::new(name)).await?;
    }

    let ds = sec_dns::DsData::new(12345, 13, 2, DIGEST);
    let create = domain::Create::new("example.ch", "Transfer-code-1")
        .with_registrant(&holder)
        .with_contact(domain::Contact::admin(&holder))
        .with_contact(domain::Contact::tech(&holder))
        .with_ns(domain::Ns::host_obj(NAME_SERVERS))
        .with_extension(sec_dns::Create::new(ds.clone()));
    client.send(create).await?;

    let reply = client.send(domain::Info::new("example.ch")).await?;
    let records = &reply.find::<sec_dns::InfData>()?.records;
    println!("example.ch is held by {holder} and signed with {records:?}");
    assert_eq!(reply.data()?.registrant, Some(holder));
    assert_eq!(*records, ds.into());

    client.shutdown().await;
    Ok(())
}
