//! `--from`, `--journal`, `--sessions` and `--csv`.

mod changes;
mod checks;
mod csv_output;
mod format_1;
mod journal;
#[cfg(unix)]
mod kills;
mod tables;

use epp_client::domain;
use epp_sandbox::{Flavour, Sandbox, Verb};

use crate::support::{CODE, Desk, Run};

/// A plain sandbox in which ClientX has `d0.example` and so on, which `names.txt` lists.
fn portfolio(size: usize) -> (Desk, Sandbox, Vec<String>) {
    let (desk, sandbox) = Desk::at(Flavour::Rfc);
    let names: Vec<_> = (0..size).map(|number| format!("d{number}.example")).collect();
    for name in &names {
        sandbox.execute("ClientX", domain::Create::new(&**name, CODE)).unwrap();
    }
    desk.write("names.txt", names.join("\n"));
    (desk, sandbox, names)
}

fn info(sandbox: &Sandbox, name: &str) -> domain::InfData {
    sandbox.execute("ClientX", domain::Info::new(name)).unwrap().into_data().unwrap()
}

fn expiry(sandbox: &Sandbox, name: &str) -> epp_client::jiff::civil::Date {
    info(sandbox, name).ex_date.unwrap().date().civil()
}

/// The objects of the commands of this kind that came over a connection, in order.
fn received(sandbox: &Sandbox, verb: Verb) -> Vec<String> {
    let commands = sandbox.record().commands.into_iter();
    commands.filter(|entry| entry.verb == verb).filter_map(|entry| entry.object).collect()
}

/// Each row's `outcome`, from a run with `--json`.
fn outcomes(run: &Run) -> Vec<String> {
    let rows = run.json_lines();
    rows.iter().filter_map(|row| Some(row["outcome"].as_str()?.to_owned())).collect()
}
