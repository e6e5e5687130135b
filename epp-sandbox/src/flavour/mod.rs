//! The registries that the sandbox plays. Each is a set of [`Rules`] and a [`Policy`].

use std::fmt;
use std::str::FromStr;

use crate::engine::Services;
use crate::registry::{Answer, Call, Event, Outcome, Refusal, Registry, Rules};
use crate::{Change, Error};

/// The registry that a sandbox plays. It parses from, and prints as, the name of the profile.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flavour {
    /// `rfc`: the RFCs as written, for any top-level domain.
    #[default]
    Rfc,
}

impl Flavour {
    /// Every flavour.
    pub const ALL: &'static [Self] = &[Self::Rfc];

    /// The flavour's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rfc => "rfc",
        }
    }

    pub(crate) fn play(self) -> Result<(Rules, Box<dyn Policy>), Error> {
        Ok((Rules::default(), Box::new(Plain)))
    }
}

impl fmt::Display for Flavour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Flavour {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|flavour| flavour.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|flavour| flavour.name()).collect();
            Error::invalid(format!("the sandbox plays {}, not {name:?}", names.join(", ")))
        })
    }
}

/// Where a registry departs from the RFCs in ways that [`Rules`] can't say.
pub(crate) trait Policy: Send {
    /// May refuse a login whose password is right.
    fn login(
        &mut self,
        _registry: &Registry,
        _account: &str,
        _services: &Services,
        _new_password: Option<&str>,
    ) -> Result<(), Refusal> {
        Ok(())
    }

    /// Carries out a command other than login and logout.
    fn command(&mut self, registry: &mut Registry, call: &mut Call) -> Outcome {
        registry.carry_out(call)
    }

    /// Follows up on something that happened, usually with poll messages.
    fn react(&mut self, registry: &mut Registry, event: Event) {
        registry.announce(event);
    }

    /// Carries out a change on the registry's side.
    fn change(
        &mut self,
        registry: &mut Registry,
        name: &str,
        change: &Change,
    ) -> Result<(), Refusal> {
        registry.change_domain(name, change)
    }

    /// Words a refusal.
    fn explain(&self, rules: &Rules, refusal: Refusal) -> Answer {
        refusal.into_answer(rules)
    }
}

struct Plain;

impl Policy for Plain {}
