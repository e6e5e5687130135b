//! What is NASK's own: futures, and a contact's consent.

use clap::builder::BoolishValueParser;
use epp_client::xml::AnyElement;
use epp_client::{Command, DateTime, domain, extcon, future};

use super::check::{self, Kind};
use super::domain::Renew;
use super::parts::{self, Code, unless};
use crate::failure::{Result, usage};
use crate::input::list::List;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum FutureVerb {
    /// Ask whether futures can be created
    #[command(after_help = "Example:\n  epp future check example.pl")]
    Check(List),
    /// Show a future
    #[command(after_help = "Example:\n  epp future info example.pl")]
    Info(parts::Info),
    /// Buy the right to a name, should it become free
    #[command(
        after_help = "Example:\n  epp future create example.pl --registrant holder1 --period 3y"
    )]
    Create {
        /// The domain
        name: String,
        /// Who is to hold it
        #[arg(long, value_name = "ID")]
        registrant: String,
        /// Years as 3y, or months as 18m
        #[arg(long, value_parser = parts::period)]
        period: domain::Period,
        #[command(flatten)]
        code: Code,
    },
    /// Extend a future
    #[command(after_help = "Example:\n  epp future renew example.pl --period 3y")]
    Renew(Renew),
    /// Change a future's holder or transfer code
    #[command(after_help = "Example:\n  epp future update example.pl --registrant holder2")]
    Update {
        /// The domain
        name: String,
        /// The new holder
        #[arg(long, value_name = "ID")]
        registrant: Option<String>,
        #[command(flatten)]
        code: Code,
    },
    /// Request, cancel or query a transfer
    #[command(after_help = "Example:\n  epp future transfer request example.pl --code -")]
    Transfer(parts::Transfer),
    /// Delete a future
    #[command(after_help = "Example:\n  epp future delete example.pl")]
    Delete(parts::Delete),
}

impl FutureVerb {
    pub(crate) fn run(self, session: &mut Session) -> Result {
        use epp_client::to_ascii;
        match self {
            Self::Check(list) => check::run(session, Kind::Future, list),
            Self::Info(parts::Info { name, code }) => {
                let mut info = future::Info::new(to_ascii(&name)?);
                info.auth_info = code.given()?.map(future::AuthInfo::new);
                session.show(info)
            }
            Self::Create { name, registrant, period, code } => {
                let code = future::AuthInfo::new(code.or_unused(session)?);
                session
                    .change(&name, future::Create::new(to_ascii(&name)?, period, registrant, code))
            }
            Self::Renew(renew) => renew.send(session, future_expiry, |name, expires, period| {
                let mut renew = future::Renew::new(name, expires);
                renew.period = period;
                renew
            }),
            Self::Update { name, registrant, code } => {
                let mut chg = future::Chg::new();
                (chg.registrant, chg.auth_info) =
                    (registrant, code.given()?.map(future::AuthInfo::new));
                let is_bare = chg == future::Chg::new();
                let update = future::Update::new(to_ascii(&name)?, chg);
                parts::update(session, &name, is_bare, update.into_request())
            }
            Self::Transfer(parts::Transfer { op, name, code }) => {
                let code = future::AuthInfo::new(code.required()?);
                parts::transfer(
                    session,
                    &name,
                    future::Transfer::new(to_ascii(&name)?, code).op(op),
                )
            }
            Self::Delete(parts::Delete { name, yes }) => {
                session.delete(&name, future::Delete::new(to_ascii(&name)?), yes)
            }
        }
    }
}

fn future_expiry(session: &mut Session, name: &str) -> Result<Option<DateTime>> {
    Ok(session.send(future::Info::new(name))?.data()?.ex_date)
}

#[derive(clap::Args)]
#[command(next_help_heading = "NASK")]
pub(crate) struct Consent {
    /// Whether the contact is a private person
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    individual: Option<bool>,
    /// Whether the contact agrees to the publishing of its data
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    consent: Option<bool>,
}

impl Consent {
    pub(crate) fn on_create(self) -> Result<Option<AnyElement>> {
        let Some(individual) = self.individual else {
            return self.consent.map_or(Ok(None), |_| Err(usage("--consent needs --individual")));
        };
        let mut create = extcon::Create::new(individual);
        create.consent_for_publishing = self.consent;
        Ok(Some(create.into()))
    }

    pub(crate) fn on_update(self) -> Option<AnyElement> {
        let mut update = extcon::Update::new();
        (update.individual, update.consent_for_publishing) = (self.individual, self.consent);
        unless(extcon::Update::new(), update).map(Into::into)
    }
}
