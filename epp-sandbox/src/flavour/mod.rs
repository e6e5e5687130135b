//! The registries that the sandbox plays. Each is a set of [`Rules`] and a [`Policy`].

mod afnic;
mod nask;
mod niccl;
mod nz;
mod nz_srs;
mod policy;
pub(crate) mod profile;
mod request_fields;
mod secrets;
mod switch;

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::registry::Rules;
pub(crate) use policy::{Policy, SessionProgress};

/// The registry that a sandbox plays. It parses from, and prints as, the name of the profile.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flavour {
    /// `rfc`: the RFCs as written, for any top-level domain.
    #[default]
    Rfc,
    /// `switch`: .ch and .li. The account `test-registrar-a` is ready for the accreditation procedure.
    Switch,
    /// `afnic`: .fr and the overseas domains.
    Afnic,
    /// `nask`: .pl in the 2.1 namespaces, over HTTPS.
    Nask,
    /// `nask-1.0`: .pl as its manual has it, over HTTPS.
    Nask1_0,
    /// `niccl`: .cl.
    NicCl,
    /// `nz`: .nz on its platform since 2022.
    Nz,
    /// `nz-srs`: .nz as its manual has it.
    NzSrs,
}

/// Another way in which a flavour's registry runs. It parses from, and prints as, its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variant {
    /// `frnic-2.0`: AFNIC's system since 2022, in place of the guide's with `frnic-1.4`.
    Frnic2_0,
    /// `fr-rush`: AFNIC's server that takes only `domain:check` and `domain:create`. Seed its
    /// contacts with [`Sandbox::execute`](crate::Sandbox::execute).
    FrRush,
    /// `nask-2.0`: NASK with the 2.0 namespaces in place of 2.1, and with tasting and consent.
    Nask2_0,
    /// `async-reports`: NASK answers a report on objects with an id, and has its rows ready after
    /// 30 seconds on the registry's clock.
    AsyncReports,
}

impl Flavour {
    /// Every flavour.
    pub const ALL: &'static [Self] = &[
        Self::Rfc,
        Self::Switch,
        Self::Afnic,
        Self::Nask,
        Self::Nask1_0,
        Self::NicCl,
        Self::Nz,
        Self::NzSrs,
    ];

    /// The flavour's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rfc => "rfc",
            Self::Switch => "switch",
            Self::Afnic => "afnic",
            Self::Nask => "nask",
            Self::Nask1_0 => "nask-1.0",
            Self::NicCl => "niccl",
            Self::Nz => "nz",
            Self::NzSrs => "nz-srs",
        }
    }

    pub(crate) fn play(self, variants: &[Variant]) -> Result<(Rules, Box<dyn Policy>), Error> {
        if let Some(variant) = variants.iter().find(|variant| variant.flavour() != self) {
            let flavour = variant.flavour();
            return Err(Error::invalid(format!(
                "{variant:?} is a variant of {flavour}, not of {self}"
            )));
        }
        let has = |variant| variants.contains(&variant);
        Ok(match self {
            Self::Rfc => (Rules::default(), Box::new(policy::Plain)),
            Self::Switch => (switch::rules()?, Box::<switch::Switch>::default()),
            Self::Afnic => {
                let (frnic_2, rush) = (has(Variant::Frnic2_0), has(Variant::FrRush));
                (afnic::rules(frnic_2, rush)?, Box::new(afnic::Afnic::new(frnic_2, rush)))
            }
            Self::Nask => {
                let version = if has(Variant::Nask2_0) { "2.0" } else { "2.1" };
                let nask = nask::Nask::new(version, has(Variant::AsyncReports));
                (nask::rules(Some(version))?, Box::new(nask))
            }
            Self::Nask1_0 => (nask::rules(None)?, Box::<nask::Nask>::default()),
            Self::NicCl => (niccl::rules(), Box::<niccl::NicCl>::default()),
            Self::Nz => (nz::rules()?, Box::<nz::Nz>::default()),
            Self::NzSrs => (nz_srs::rules(), Box::<nz_srs::NzSrs>::default()),
        })
    }
}

impl Variant {
    /// Every variant, of any flavour.
    pub const ALL: &'static [Self] =
        &[Self::Frnic2_0, Self::FrRush, Self::Nask2_0, Self::AsyncReports];

    /// The variant's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Frnic2_0 => "frnic-2.0",
            Self::FrRush => "fr-rush",
            Self::Nask2_0 => "nask-2.0",
            Self::AsyncReports => "async-reports",
        }
    }

    fn flavour(self) -> Flavour {
        match self {
            Self::Frnic2_0 | Self::FrRush => Flavour::Afnic,
            Self::Nask2_0 | Self::AsyncReports => Flavour::Nask,
        }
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

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Variant {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|variant| variant.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|variant| variant.name()).collect();
            Error::invalid(format!("the variants are {}, not {name:?}", names.join(", ")))
        })
    }
}
