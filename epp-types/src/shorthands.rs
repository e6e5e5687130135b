//! Shorter ways to the values that nearly every program builds or reads.

use std::fmt;
use std::net::IpAddr;

use crate::domain::{Contact, ContactRole, Period, PeriodUnit};
use crate::epp::{Epp, Msg};
use crate::eppcom::Reason;
use crate::host::{Addr, IpVersion};
use crate::xml::{AnyContent, Mixed};

impl Epp {
    /// The usual, empty `<hello/>`.
    pub const HELLO: Self =
        Self::Hello(AnyContent { attributes: Vec::new(), content: Mixed { nodes: Vec::new() } });
}

impl Period {
    /// A period of whole years.
    pub fn years(years: u16) -> Self {
        Self::new(years, PeriodUnit::Years)
    }

    /// A period of months, which only some registries take.
    pub fn months(months: u16) -> Self {
        Self::new(months, PeriodUnit::Months)
    }
}

impl Contact {
    /// The administrative contact.
    pub fn admin(id: impl Into<String>) -> Self {
        Self::new(id).with_type(ContactRole::Admin)
    }

    /// The technical contact.
    pub fn tech(id: impl Into<String>) -> Self {
        Self::new(id).with_type(ContactRole::Tech)
    }

    /// The billing contact.
    pub fn billing(id: impl Into<String>) -> Self {
        Self::new(id).with_type(ContactRole::Billing)
    }
}

impl From<IpAddr> for Addr {
    fn from(address: IpAddr) -> Self {
        let version = if address.is_ipv4() { IpVersion::V4 } else { IpVersion::V6 };
        Self::new(address.to_string()).with_ip(version)
    }
}

macro_rules! check_results {
    ($($module:ident $field:ident),*) => {
        $(impl crate::$module::CheckResult {
            /// What was checked.
            pub fn $field(&self) -> &str {
                &self.$field.value
            }

            /// Whether it could be created when the registry answered.
            pub fn is_available(&self) -> bool {
                self.$field.avail
            }
        })*
    };
}

check_results!(domain name, host name, contact id);
#[cfg(feature = "nask")]
check_results!(future name);
#[cfg(feature = "org")]
check_results!(org id);

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.value)
    }
}

impl fmt::Display for Msg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.value)
    }
}
