//! AFNIC's four servers, and its availability service.

mod das_guide;
mod helpers;
mod life_cycle;
mod pacing;
pub(crate) mod rules;
