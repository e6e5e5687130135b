//! `epp demo`: a registrar's day against the sandbox. Every line comes from a real reply.

mod afnic;
mod any;
mod nask;
mod niccl;
mod nz;
mod props;
mod rfc;
mod stage;
mod switch;

use epp_client::registry;
use epp_sandbox::Flavour;

use crate::commands::sandbox::flavour;
use crate::failure::Result;
use crate::output::Output;
use crate::session::Driver;
use crate::settings::Connection;
use stage::Stage;

pub(crate) fn run(connection: &Connection, output: Output) -> Result {
    let flavour = flavour_for(connection);
    let profile = match flavour {
        Some(flavour) => registry::by_name(flavour.name())?,
        None => connection.given.profile()?,
    };
    if flavour.is_none() {
        any::ensure_playable(&profile)?;
    }
    Driver::new()?.wait(async {
        let stage = Stage::open(flavour, profile, connection.verbose, output).await?;
        match flavour {
            Some(Flavour::Switch) => switch::day(&stage).await,
            Some(Flavour::Afnic) => afnic::day(&stage).await,
            Some(Flavour::Nask) => nask::day(&stage, false).await,
            Some(Flavour::Nask1_0) => nask::day(&stage, true).await,
            Some(Flavour::NicCl) => niccl::day(&stage).await,
            Some(Flavour::Nz) => nz::day(&stage).await,
            Some(Flavour::NzSrs) => nz::srs_day(&stage).await,
            Some(_) => rfc::day(&stage).await,
            None => any::day(&stage).await,
        }?;
        stage.close().await
    })?
}

/// The flavour that plays `--registry`, or the registry that it is a system of, as `switch-test` is.
fn flavour_for(connection: &Connection) -> Option<Flavour> {
    let of_family = || {
        let name = registry::by_name(connection.given.registry.as_deref()?).ok()?.name;
        name.split_once('-')?.0.parse().ok()
    };
    flavour(connection).ok().or_else(of_family).filter(|_| connection.given.profile.is_none())
}
