//! `epp demo`: a registrar's day against the sandbox. Every line comes from a real reply.

mod afnic;
mod nask;
mod niccl;
mod nz;
mod props;
mod rfc;
mod stage;
mod switch;

use epp_sandbox::Flavour;

use crate::commands::sandbox::flavour;
use crate::failure::Result;
use crate::output::Output;
use crate::session::Driver;
use crate::settings::Connection;
use stage::Stage;

pub(crate) fn run(connection: &Connection, output: Output) -> Result {
    let flavour = flavour(connection)?;
    Driver::new()?.wait(async {
        let stage = Stage::open(flavour, connection.verbose, output).await?;
        match flavour {
            Flavour::Switch => switch::day(&stage).await,
            Flavour::Afnic => afnic::day(&stage).await,
            Flavour::Nask => nask::day(&stage, false).await,
            Flavour::Nask1_0 => nask::day(&stage, true).await,
            Flavour::NicCl => niccl::day(&stage).await,
            Flavour::Nz => nz::day(&stage).await,
            Flavour::NzSrs => nz::srs_day(&stage).await,
            _ => rfc::day(&stage).await,
        }?;
        stage.close().await
    })?
}
