//! The configuration file, and the folders that the command keeps files in.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Settings;
use crate::failure::{Result, usage};
use crate::input::Source;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    accounts: BTreeMap<String, Settings>,
}

/// Our folder under the one that `variable` names, or else under the platform's usual one.
pub(crate) fn folder(variable: &str, under_home: &str) -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
    let usual = || match cfg!(windows) {
        true => named("APPDATA"),
        false => env::home_dir().map(|home| home.join(under_home)),
    };
    Some(named(variable).or_else(usual)?.join("epp"))
}

pub(super) fn account(path: Option<PathBuf>, name: &str) -> Result<Settings> {
    let path = path.or_else(|| Some(folder("XDG_CONFIG_HOME", ".config")?.join("config.toml")));
    let path = path.ok_or_else(|| usage("there is no home folder, so give --config FILE"))?;
    let source = Source::read(Some(&path))?;
    let text = source.text().map_err(|failure| usage(failure.message))?;
    let mut accounts = parse(&source.name, &text)?.accounts;
    let Some(mut account) = accounts.remove(name) else {
        let known: Vec<_> = accounts.into_keys().collect();
        return Err(usage(format!("{} has no [accounts.{name}]; it has {known:?}", source.name)));
    };
    let Settings { profile, password_file, cert, key, passphrase_file, ca, pin, .. } = &mut account;
    for file in [profile, password_file, cert, key, passphrase_file, ca, pin].into_iter().flatten()
    {
        *file = match (file.strip_prefix("~"), env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => path.parent().unwrap_or(Path::new("")).join(&file),
        };
    }
    Ok(account)
}

/// toml's own report quotes the line, which may hold a password that doesn't belong there.
fn parse(name: &str, text: &str) -> Result<File> {
    toml::from_str(text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let cause = (error.message().trim().replace("unknown field", "unknown key"))
            .replace("expected u16", "expected a port's number")
            .replace("expected a nonzero usize", "expected a number of commands")
            .replace("expected f64", "expected a number of seconds");
        let line = before.split('\n').count();
        let is_pasted = text.lines().nth(line - 1).is_some_and(|line| line.contains('\u{A0}'));
        usage(format!("{name}, line {line}: {cause}"))
            .notes(is_pasted.then_some("the line has a no-break space, which TOML doesn't skip"))
    })
}
