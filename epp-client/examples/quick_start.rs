//! Checks a name, registers it and reads it back, at a registry that runs in this process.

use epp_client::{domain, registry};
use epp_sandbox::Sandbox;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start().await?;
    let client = sandbox.client(registry::rfc()).connect().await?;

    let check = client.send(domain::Check::new(["example.ch"])).await?;
    assert!(check.data()?.cd[0].is_available());

    let create = domain::Create::new("example.ch", "Transfer-code-1");
    client.send(create.with_period(domain::Period::years(2))).await?;

    let info = client.send(domain::Info::new("example.ch")).await?.into_data()?;
    assert_eq!(info.cl_id.as_deref(), Some("ClientX"));
    println!("{} expires {}", info.name, info.ex_date.ok_or("no expiry date")?);

    client.shutdown().await;
    Ok(())
}
