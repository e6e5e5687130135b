//! A web service's handler: tasks share one client, and an unknown outcome is looked up.

use epp_client::epp::ResultCode;
use epp_client::{Client, Error, domain, registry};
use epp_sandbox::{Fault, Sandbox};

/// What the customer is told.
#[derive(Debug, PartialEq)]
enum Order {
    Registered,
    Taken,
    /// Neither bill nor refund yet: look at the domain again later.
    Unsettled,
}

async fn register(client: Client, name: &str) -> Result<Order, Error> {
    match client.send(domain::Create::new(name, "Transfer-code-1")).await {
        Ok(_) => Ok(Order::Registered),
        Err(error) if error.code() == Some(ResultCode::OBJECT_EXISTS) => Ok(Order::Taken),
        Err(Error::OutcomeUnknown { cl_trid, .. }) => {
            eprintln!("no answer to the create of {name}, clTRID {cl_trid:?}");
            // The registry may still be at work, so only a yes is final. This takes for granted
            // that the service's own records have shown that the name wasn't ours before.
            let ours = is_ours(&client, name).await.unwrap_or(false);
            Ok(if ours { Order::Registered } else { Order::Unsettled })
        }
        Err(error) => Err(error),
    }
}

async fn is_ours(client: &Client, name: &str) -> Result<bool, Error> {
    let info = client.send(domain::Info::new(name)).await?.into_data()?;
    Ok(info.cl_id.as_deref() == Some(client.client_id()))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sandbox = Sandbox::start().await?;
    let client = sandbox.client(registry::rfc()).sessions(2).connect().await?;

    for (name, fault, expected) in [
        ("one.ch", None, Order::Registered),
        ("one.ch", None, Order::Taken),
        ("two.ch", Some(Fault::CutBeforeReply), Order::Registered),
        ("three.ch", Some(Fault::CutBefore), Order::Unsettled),
    ] {
        if let Some(fault) = fault {
            sandbox.fail_next(fault);
        }
        // In a task of its own, the order is seen through even if the customer hangs up.
        let order = tokio::spawn(register(client.clone(), name)).await??;
        println!("{name}: {order:?}");
        assert_eq!(order, expected);
    }

    client.shutdown().await;
    Ok(())
}
