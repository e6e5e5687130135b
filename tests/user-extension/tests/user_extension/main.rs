//! The types that a user's build script generates, alone and with the stock client.

mod altered_core;
mod build_script;
mod documents;
mod own_objects;
mod server;
mod session;
