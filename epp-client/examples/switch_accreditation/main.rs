//! Runs the 26 steps of SWITCH's accreditation procedure. **Step 1 changes the password.**
//!
//! The settings come from the environment: run it without any to see them.

mod settings;
mod steps;

use std::process::ExitCode;

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let settings = match settings::Settings::read(|name| std::env::var(name).ok()) {
        Ok(settings) => settings,
        Err(error) => {
            eprintln!("{error}\n\n{}", settings::USAGE);
            return ExitCode::from(2);
        }
    };
    match steps::run(&settings, &mut |line| println!("{line}")).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
