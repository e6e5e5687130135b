//! Arguments that the commands of several objects share.

use std::io;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use epp_client::domain::{self, ContactRole, Period, PeriodUnit};
use epp_client::epp::TransferOp;
use epp_client::{Request, Secret, contact, host};

use crate::failure::{Result, refused, usage};
use crate::input::prompt;
use crate::session::Session;

/// Takes one of an enumeration's values, in any case.
pub(crate) fn one_of<T>(values: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: for<'a> From<&'a str> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(values.iter().copied()).map(move |typed| {
        T::from(values.iter().find(|value| value.eq_ignore_ascii_case(&typed)).unwrap_or(&&*typed))
    })
}

/// An object's kind of status.
pub(crate) trait Status: for<'a> From<&'a str> + Clone + Send + Sync + 'static {
    const NAMES: &'static [&'static str];
}

impl Status for domain::StatusValue {
    const NAMES: &'static [&'static str] = Self::VALUES;
}

impl Status for contact::StatusValue {
    const NAMES: &'static [&'static str] = Self::VALUES;
}

impl Status for host::StatusValue {
    const NAMES: &'static [&'static str] = Self::VALUES;
}

#[derive(clap::Args)]
pub(crate) struct Statuses<S: Status> {
    /// Set a status, such as clientDeleteProhibited
    #[arg(long, value_name = "STATUS", value_parser = one_of::<S>(S::NAMES))]
    #[arg(ignore_case = true, hide_possible_values = true)]
    pub(crate) add_status: Vec<S>,
    /// Clear a status
    #[arg(long, value_name = "STATUS", value_parser = one_of::<S>(S::NAMES))]
    #[arg(ignore_case = true, hide_possible_values = true)]
    pub(crate) rem_status: Vec<S>,
}

/// Years as `2` or `2y`, and months as `18m`.
pub(crate) fn period(text: &str) -> Result<Period, &'static str> {
    let (count, unit) = match text.strip_suffix('m') {
        Some(count) => (count, PeriodUnit::Months),
        None => (text.strip_suffix('y').unwrap_or(text), PeriodUnit::Years),
    };
    count
        .parse()
        .map(|count| Period::new(count, unit))
        .map_err(|_| "give years as 2y, or months as 18m")
}

#[derive(clap::Args)]
pub(crate) struct Code {
    /// The transfer code (authInfo). `-` asks for it, or reads it from standard input
    #[arg(long, alias = "auth-info", allow_hyphen_values = true, value_parser = code)]
    code: Option<Secret>,
}

/// After an empty shell variable, `--code $CODE --dry-run` would send the option as the code.
fn code(text: &str) -> Result<Secret, &'static str> {
    let long = text.strip_prefix("--").and_then(|rest| rest.split('=').next());
    let is_long = long.is_some_and(|name| name.chars().all(|c| c.is_ascii_lowercase() || c == '-'));
    match is_long || matches!(text, "-v" | "-h") {
        true => Err("this looks like an option; if it is the code, give it through `--code -`"),
        false => Ok(text.into()),
    }
}

/// What `--code -` stands for.
pub(crate) fn typed_code() -> Result<Secret> {
    match prompt::is_interactive() {
        true => prompt::secret("transfer code", "none was typed"),
        false => prompt::secret_in(Path::new("-")),
    }
}

impl Code {
    pub(crate) fn given(self) -> Result<Option<Secret>> {
        match self.code {
            Some(code) if code.expose() != "-" => Ok(Some(code)),
            Some(_) => typed_code().map(Some),
            None => Ok(None),
        }
    }

    pub(crate) fn required(self) -> Result<Secret> {
        self.given()?.ok_or_else(|| usage("this needs --code"))
    }

    /// For a new object: the one given, or else one in the registry's form that no one can use.
    pub(crate) fn or_unused(self, session: &Session) -> Result<Secret> {
        self.or_made_by(|| session.profile.transfer_codes.for_new_object())
    }

    pub(crate) fn or_made_by(self, make: impl FnOnce() -> io::Result<Secret>) -> Result<Secret> {
        let made =
            || make().map_err(|error| refused(format!("can't make a transfer code: {error}")));
        self.given()?.map_or_else(made, Ok)
    }
}

#[derive(clap::Args)]
pub(crate) struct Roles {
    /// An administrative contact
    #[arg(long, value_name = "ID")]
    admin: Vec<String>,
    /// A technical contact (repeatable)
    #[arg(long, value_name = "ID")]
    tech: Vec<String>,
    /// A billing contact
    #[arg(long, value_name = "ID")]
    billing: Vec<String>,
}

impl Roles {
    pub(crate) fn contacts(self) -> Vec<domain::Contact> {
        contacts(self.admin, self.tech, self.billing)
    }
}

pub(crate) fn contacts(
    admin: Vec<String>,
    tech: Vec<String>,
    billing: Vec<String>,
) -> Vec<domain::Contact> {
    let roles =
        [(ContactRole::Admin, admin), (ContactRole::Tech, tech), (ContactRole::Billing, billing)];
    let with_role = |(role, ids): (ContactRole, Vec<String>)| {
        ids.into_iter().map(move |id| domain::Contact::new(id).with_type(role.clone()))
    };
    roles.into_iter().flat_map(with_role).collect()
}

#[derive(clap::Args)]
pub(crate) struct Transfer {
    /// The step to take. A request is usually billed
    #[arg(value_parser = one_of::<TransferOp>(TransferOp::VALUES), ignore_case = true)]
    pub(crate) op: TransferOp,
    /// The name or id
    pub(crate) name: String,
    #[command(flatten)]
    pub(crate) code: Code,
}

/// Sends any step of a transfer of `object`.
pub(crate) fn transfer<R>(session: &mut Session, object: &str, step: Request<R>) -> Result {
    if step.is_query() { session.show(step) } else { session.change(object, step) }
}

#[derive(clap::Args)]
pub(crate) struct Delete {
    /// The name or id
    pub(crate) name: String,
    /// Don't ask first
    #[arg(long, short)]
    pub(crate) yes: bool,
}

#[derive(clap::Args)]
pub(crate) struct Info {
    /// The name or id
    pub(crate) name: String,
    #[command(flatten)]
    pub(crate) code: Code,
}

/// `value`, unless it equals `empty`.
pub(crate) fn unless<T: PartialEq>(empty: T, value: T) -> Option<T> {
    (value != empty).then_some(value)
}

/// Sends an update, unless it would change nothing.
pub(crate) fn update(
    session: &mut Session,
    object: &str,
    is_bare: bool,
    update: Request,
) -> Result {
    if is_bare && update.extensions().is_empty() && session.extensions.is_empty() {
        return Err(usage("nothing to change: see --help for the options"));
    }
    session.change(object, update)
}
