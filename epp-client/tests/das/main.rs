//! AFNIC's availability service against scripted servers on loopback, and its mails.

mod batches;
#[cfg(feature = "das-discovery")]
mod discovery;
mod faults;
#[cfg(feature = "afnic")]
mod mail;
mod meaning;
mod server;
mod wire;
