//! The `epp` command. `docs/command.md` describes it.

mod advice;
mod cli;
mod commands;
mod demo;
mod failure;
mod input;
mod list;
mod output;
mod private_file;
mod progress;
mod proxy;
mod session;
mod settings;
mod shell;

use std::process::ExitCode;

use cli::{Cli, Command};
use commands::{codec, das, sandbox};
use failure::Result;
use session::Session;

fn main() -> ExitCode {
    let (cli, extensions) = cli::parse::<Cli>(std::env::args_os()).unwrap_or_else(|e| e.exit());
    let Cli { command, connection, output } = cli;
    let result: Result = match command {
        Command::Demo | Command::Sandbox(_) | Command::Proxy(_) | Command::Das(_)
            if output.dry_run =>
        {
            Err(failure::usage("--dry-run is for commands that send an EPP frame"))
        }
        _ if output.csv
            && !matches!(command, Command::Registry(_) | Command::Shell | Command::Das(_)) =>
        {
            Err(failure::usage(list::NO_CSV))
        }
        Command::Demo => demo::run(&connection, output),
        Command::Decode(decode) => decode.run(&connection, output),
        Command::Encode(encode) => codec::Encode::run(encode, output),
        Command::Profile(verb) => verb.run(output),
        Command::Sandbox(serve) => sandbox::run(serve, &connection, output),
        Command::Proxy(serve) => proxy::run(serve, &connection, output),
        Command::Das(check) => das::run(check, &connection, output),
        Command::Completions { shell } => cli::print_completions(shell, output),
        Command::Shell => Session::run(connection, output, shell::run),
        Command::Registry(command) => {
            Session::run(connection, output, |session| command.run(session, &extensions))
        }
    };
    ExitCode::from(output.conclude(result) as u8)
}
