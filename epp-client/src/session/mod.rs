//! EPP on one connection. Nothing here knows of a pool or of a particular registry.

mod dialect;
mod envelope;
mod link;
pub(crate) mod login;
mod matching;

pub(crate) use link::{Answer, Link, Lost, Server};
