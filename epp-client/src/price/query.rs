//! A question for prices.

use epp_types::domain::{self, Period};
use epp_types::xml::AnyElement;
use epp_types::{Command, Request};

use super::{Billable, PriceError, Scheme};
use crate::{Error, Profile};

type Check = Request<domain::ChkData>;

/// The names and commands to price, for [`Client::prices`](crate::Client::prices).
///
/// charge and premiumdomain take no question, and answer with all that they have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Query {
    pub(super) names: Vec<String>,
    pub(super) commands: Vec<Billable>,
    period: Option<Period>,
    pub(super) currency: Option<String>,
    extensions: Vec<AnyElement>,
}

impl Query {
    /// Asks for every [`Billable`] command, for the registry's usual period.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            commands: Billable::ALL.to_vec(),
            period: None,
            currency: None,
            extensions: Vec::new(),
        }
    }

    /// Asks only for these commands. In fee-0.11 each takes a check of its own.
    pub fn for_commands(self, commands: impl IntoIterator<Item = Billable>) -> Self {
        Self { commands: commands.into_iter().collect(), ..self }
    }

    /// Asks for this period. A restore has none.
    pub fn with_period(self, period: Period) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Asks for this currency, in place of the account's. Registries refuse one that they don't bill in.
    pub fn with_currency(self, currency: impl Into<String>) -> Self {
        Self { currency: Some(currency.into().to_ascii_uppercase()), ..self }
    }

    /// Adds an extension to the check, such as an allocation token that changes the price.
    pub fn with_extension(mut self, extension: impl Into<AnyElement>) -> Self {
        self.extensions.push(extension.into());
        self
    }

    /// The checks that ask it, at a registry that offers the best of the profile's price extensions.
    pub fn requests(&self, profile: &Profile) -> Result<Vec<Check>, Error> {
        let is_asked = |scheme: &&Scheme| profile.has_service(scheme.namespace);
        let best = super::scheme::ALL.into_iter().find(is_asked).ok_or(PriceError::NotAsked)?;
        let (first, further) = self.requests_in(best)?;
        Ok([first].into_iter().chain(further).collect())
    }

    pub(super) fn requests_in(&self, scheme: &Scheme) -> Result<(Check, Vec<Check>), Error> {
        let check = domain::Check::new(&self.names).into_request();
        let check = check.with_each_extension(self.extensions.iter().cloned());
        let questions = (scheme.ask)(self).into_iter();
        let mut checks = questions.map(|question| check.clone().with_each_extension(question));
        match checks.next() {
            Some(first) if !self.commands.is_empty() => Ok((first, checks.collect())),
            _ => Err(Error::invalid("/epp/command/extension", "names no command to price", None)),
        }
    }

    pub(super) fn period_of(&self, command: Billable) -> Option<Period> {
        self.period.clone().filter(|_| command != Billable::Restore)
    }
}
