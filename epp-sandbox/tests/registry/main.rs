//! The sandbox, driven over its sockets by the client's transport layer.

mod session;
mod support;
