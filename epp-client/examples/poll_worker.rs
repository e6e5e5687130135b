//! Reads the message queue, and acknowledges each message once it is stored.

use std::error::Error;

use epp_client::epp::TransferOp;
use epp_client::poll::{Event, Subject};
use epp_client::{Client, domain, registry};
use epp_sandbox::Sandbox;

/// Empties the queue. With `messages().follow(interval)` it would go on until the shutdown.
async fn work(client: &Client, store: &mut Vec<String>) -> Result<(), epp_client::Error> {
    let mut messages = client.messages();
    while let Some(message) = messages.next().await {
        let message = message?;
        store.push(match message.event() {
            Some(Event::TransferRequested(Subject::Domain(name))) => format!("{name} may leave"),
            _ => message.text(),
        });
        // After a crash at this point the message comes again, so a real store keys on its id.
        client.ack(message.id()).await?;
    }
    Ok(())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let sandbox = Sandbox::start().await?;
    let client = sandbox.client(registry::rfc()).connect().await?;

    // Another registrar asks for one of our domains.
    client.send(domain::Create::new("example.ch", "Transfer-code-1")).await?;
    let transfer = domain::Transfer::new("example.ch").with_auth_info("Transfer-code-1");
    sandbox.execute("ClientY", transfer.op(TransferOp::Request))?;

    let mut store = Vec::new();
    work(&client, &mut store).await?;
    println!("{store:?}");
    assert_eq!(store, ["example.ch may leave"]);
    assert!(client.poll().await?.is_none());

    client.shutdown().await;
    Ok(())
}
