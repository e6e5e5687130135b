//! The built `epp proxy`, between bare clients and the sandbox.

mod access;
mod limits;
mod load;
mod reference;
mod relaying;
mod support;
