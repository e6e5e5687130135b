//! Certificates and keys, in the forms that registrars and registries hand out.

mod contents;
#[cfg(feature = "encrypted-keys")]
mod decrypt;
mod der;
mod error;
mod identity;
mod pem;
#[cfg(feature = "pkcs12")]
mod pkcs12;
mod purposes;
mod trust;

pub(super) use der::CertificateFields;
pub use error::LoadError;
pub use identity::{Identity, IdentityBuilder};
pub use trust::Trust;
pub(super) use trust::{Anchors, Certificates};
