//! The client and the sandbox together, over real TLS.

mod commands;
mod faults;

use epp_client::{Builder, Client, Identity, Trust, registry};
use epp_sandbox::{PASSWORD, Sandbox};

/// Settings for one of the sandbox's accounts.
fn builder(sandbox: &Sandbox, account: &str) -> Builder {
    Client::builder(registry::rfc())
        .host(sandbox.address().ip().to_string())
        .port(sandbox.address().port())
        .trust(Trust::ca(sandbox.ca_pem()).unwrap())
        .identity(Identity::from_pem(sandbox.client_pem()).unwrap())
        .credentials(account, PASSWORD)
}
