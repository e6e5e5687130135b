//! The ready profiles: their rules, helpers and life cycles.

mod afnic;
mod nask;
mod scripted;
mod stage;
