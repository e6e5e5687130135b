//! The sandbox, driven over its sockets by the client's transport layer.

mod afnic;
mod das;
mod faults;
mod nask;
mod niccl;
mod nz;
mod objects;
mod profiles;
mod reference;
mod session;
mod support;
mod switch;
