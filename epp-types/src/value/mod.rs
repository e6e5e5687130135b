//! The values that need more than a standard type: dates and secrets.

mod date;
mod secret;

pub use date::{Date, DateTime, ParseDateError};
pub use secret::Secret;
