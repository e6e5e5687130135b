//! The client and the sandbox together, over real TLS.

mod commands;
mod faults;
