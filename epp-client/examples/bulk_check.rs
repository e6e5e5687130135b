//! Checks a long list of names. The client splits it into batches that the registry takes.

use std::error::Error;

use epp_client::{domain, registry};
use epp_sandbox::Sandbox;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let sandbox = Sandbox::start().await?;
    sandbox.execute("ClientY", domain::Create::new("shop-42.ch", "Transfer-code-1"))?;

    // A registry's own profile knows its batch size.
    let client = sandbox.client(registry::rfc().with_check_batch(10)).connect().await?;

    let names = (1..=100).map(|number| format!("shop-{number}.ch"));
    let rows = client.send(domain::Check::new(names)).await?.into_data()?.cd;

    let (free, taken): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.is_available());
    println!("{} names are free", free.len());
    for row in &taken {
        let reason = row.reason.as_ref().map_or("no reason given", |reason| &reason.value);
        println!("{} is not: {reason}", row.name());
    }
    assert_eq!((free.len(), taken[0].name.value.as_str()), (99, "shop-42.ch"));

    client.shutdown().await;
    Ok(())
}
