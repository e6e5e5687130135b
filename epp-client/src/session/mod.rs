//! EPP on one connection. Nothing here knows of a pool or of a particular registry.

mod dialect;
mod echo;
mod link;
pub(crate) mod login;

pub(crate) use link::{Answer, Link, Lost, Server};
