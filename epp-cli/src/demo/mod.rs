//! `epp demo`: a registrar's day against the sandbox. Every line comes from a real reply.

mod rfc;
mod stage;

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
        rfc::day(&stage).await?;
        stage.close().await
    })?
}
