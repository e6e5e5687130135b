//! `epp proxy`: many clients share one account's sessions. `docs/proxy.md` describes it.
//!
//! [`server`] accepts connections, and runs a task for each: first [`login`], then [`commands`].

mod certificates;
mod commands;
mod link;
mod log;
mod login;
mod replies;
mod server;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::RangedU64ValueParser;
use epp_client::{Builder, Secret};
use tokio::net::TcpListener;

use crate::commands::sandbox::address;
use crate::failure::{Failure, Result, Status, usage};
use crate::input::prompt;
use crate::output::{self, Output};
use crate::session::Driver;
use crate::settings::{Connection, Seconds, Settings, variable};
use server::Server;

const PASSWORD_VARIABLE: &str = "EPP_PROXY_PASSWORD";

#[derive(clap::Args)]
pub(crate) struct Serve {
    /// The address and port to serve on. Port 0 takes a free one
    #[arg(long, value_name = "ADDR", value_parser = address)]
    listen: SocketAddr,
    /// The folder of the proxy's certificates. Its clients need ca.pem and client.pem from it
    #[arg(long, value_name = "DIR")]
    certs: PathBuf,
    /// A host name or address under which clients reach the proxy, besides loopback's (repeatable)
    #[arg(long, value_name = "HOST", value_delimiter = ',')]
    name: Vec<String>,
    /// Read the clients' password from this file, in place of EPP_PROXY_PASSWORD
    #[arg(long, value_name = "FILE")]
    proxy_password_file: Option<PathBuf>,
    /// How many sessions to hold with the registry. By default the profile's limit, or else 1
    #[arg(long, value_name = "N", value_parser = count(1))]
    sessions: Option<usize>,
    /// Append each frame to and from the registry to this file, as JSON lines with secrets masked
    #[arg(long, value_name = "FILE")]
    audit: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Limits")]
struct Limits {
    /// How many clients may be logged in at once
    #[arg(long, value_name = "N", default_value = "400", value_parser = count(1))]
    max_clients: usize,
    /// How many commands may wait for a session
    #[arg(long, value_name = "N", default_value = "400", value_parser = count(1))]
    max_waiting: usize,
    /// The longest frame that a client may send
    #[arg(long, value_name = "BYTES", default_value = "1048576", value_parser = count(1024))]
    max_frame: usize,
    /// How long a command may wait for a session. Keep it under the clients' own time limit
    #[arg(long, value_name = "SECONDS", default_value = "20")]
    queue_timeout: Seconds,
    /// How long a client has to log in
    #[arg(long, value_name = "SECONDS", default_value = "10")]
    login_timeout: Seconds,
    /// How long a client may be silent, or leave a reply unread
    #[arg(long, value_name = "SECONDS", default_value = "3600")]
    idle_timeout: Seconds,
}

fn count(least: u64) -> RangedU64ValueParser<usize> {
    (least..=100_000_000).into()
}

pub(crate) fn run(serve: Serve, connection: &Connection, output: Output) -> Result {
    let password = serve.password()?;
    let upstream = serve.upstream(&connection.settings()?, &password)?;
    let upstream = log::audit(upstream, serve.audit.as_deref(), connection.verbose)?;

    // All that can fail on this machine does so before the registry sees a login.
    let driver = Driver::new()?;
    let unusable = |error| {
        Failure::new(Status::NoAnswer, format!("can't listen on {}: {error}", serve.listen))
    };
    let socket = driver.wait(TcpListener::bind(serve.listen))?.map_err(unusable)?;
    let address = socket.local_addr().map_err(unusable)?;
    let acceptor = certificates::keep_in(&serve.certs, &serve.name, address.ip())?;

    log::to_standard_error();
    let client = driver.wait(upstream.connect())??;
    *driver.client() = Some(client.clone());
    let server = Arc::new(Server::new(client, acceptor, &password, serve.limits));
    output.line(format!("listening on {address}"))?;

    // Only a signal ends this, and that is how a server is meant to stop.
    let mut running = std::pin::pin!(server.clone().run(socket));
    let _ = driver.wait(&mut running);
    server.stop();
    driver.wait(running).map_err(|_| {
        let message = "stopped at once: the outcome of the commands under way is unknown";
        Failure::new(Status::OutcomeUnknown, message)
    })
}

impl Serve {
    /// What the proxy's own clients log in with.
    fn password(&self) -> Result<Secret> {
        let password = match &self.proxy_password_file {
            Some(file) => Some(prompt::secret_in(file)?),
            None => variable::<String>(PASSWORD_VARIABLE)?.map(Secret::new),
        };
        let Some(password) = password.filter(|it| !it.expose().trim().is_empty()) else {
            return Err(usage(format!(
                "the proxy needs a password for its clients: set {PASSWORD_VARIABLE}, or give \
                 --proxy-password-file FILE"
            )));
        };
        if !(6..=16).contains(&password.expose().chars().count()) {
            output::warn(
                "EPP's passwords have 6 to 16 characters, so a client may refuse to send the proxy's",
            );
        }
        Ok(password)
    }

    fn upstream(&self, settings: &Settings, local_password: &Secret) -> Result<Builder> {
        let profile = settings.profile()?;
        settings.require_host(&profile)?;
        let sessions = self.sessions.or(profile.max_sessions).unwrap_or(1);
        if let Some(cap) = profile.max_sessions.filter(|cap| sessions > *cap) {
            return Err(usage(format!(
                "--sessions is {sessions}, and `{}` allows {cap}",
                profile.name
            )));
        }
        let (user, builder) = (settings.user()?, settings.builder(profile)?);
        let password = settings.password()?;
        if password == *local_password {
            output::warn("the proxy's password is the registry's, so each client knows that too");
        }
        // One command at a time in a session, so that a reply is matched by its place and not by
        // a clTRID that several clients may use.
        Ok(builder
            .credentials(user, password)
            .sessions(sessions)
            .warm_sessions(1)
            .pipeline(1)
            .queue_capacity(self.limits.max_waiting)
            .queue_timeout(self.limits.queue_timeout.0))
    }
}
