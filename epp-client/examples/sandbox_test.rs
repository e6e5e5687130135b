//! Tests your own code against the sandbox: here, that a renewal is never paid for twice.

use std::error::Error;

use epp_client::{Client, Date, domain, registry};
use epp_sandbox::{Fault, Sandbox};

/// The code under test. A renewal names the expiry that it extends, so a repeat is refused.
async fn renew(client: &Client, name: &str, expiry: Date) -> Result<(), epp_client::Error> {
    let renew = domain::Renew::new(name, expiry).with_period(domain::Period::years(1));
    client.send(renew).await?;
    Ok(())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let sandbox = Sandbox::start().await?;
    let client = sandbox.client(registry::rfc()).connect().await?;
    let create = domain::Create::new("example.ch", "Transfer-code-1");
    let created = sandbox.execute(client.client_id(), create)?.into_data()?;
    let expiry = created.ex_date.ok_or("the domain has no expiry")?.date();
    let before = sandbox.balance(client.client_id())?;

    sandbox.fail_next(Fault::CutBeforeReply);
    let first = renew(&client, "example.ch", expiry).await;
    assert!(matches!(first, Err(epp_client::Error::OutcomeUnknown { .. })), "{first:?}");
    let second = renew(&client, "example.ch", expiry).await;
    assert!(matches!(second, Err(epp_client::Error::Refused(_))), "{second:?}");

    let paid = before - sandbox.balance(client.client_id())?;
    println!("paid for {paid} months");
    assert_eq!(paid, 12.into());
    Ok(())
}
