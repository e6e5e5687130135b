//! NASK, in each of its versions.

mod helpers;
mod life_cycle;
mod reports;
pub(crate) mod rules;
mod version_2_1;
