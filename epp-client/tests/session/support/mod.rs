pub(crate) mod log;
mod server;

use std::time::Duration;

use epp_client::domain;
pub(crate) use server::{Act, PASSWORD, Seen, Server, framed, greeting, reply};

pub(crate) use crate::assert_matches;

pub(crate) const DOMAIN: &str = "urn:ietf:params:xml:ns:domain-1.0";
pub(crate) const CODE: &str = "Transfer-code-1";

pub(crate) fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

pub(crate) fn create(name: &str) -> domain::Create {
    domain::Create::new(name, CODE)
}

pub(crate) fn info(name: &str) -> domain::Info {
    domain::Info::new(name)
}

/// Sends each command from a task of its own, in order, and gives the results.
pub(crate) async fn all_at_once<C>(
    client: &epp_client::Client,
    commands: impl IntoIterator<Item = C>,
) -> Vec<Result<epp_client::Reply<C::Response>, epp_client::Error>>
where
    C: epp_client::Command<Response: 'static> + Send + 'static,
{
    let spawn = |command| {
        let client = client.clone();
        tokio::spawn(async move { client.send(command).await })
    };
    let mut results = Vec::new();
    for task in commands.into_iter().map(spawn).collect::<Vec<_>>() {
        results.push(task.await.unwrap());
    }
    results
}
