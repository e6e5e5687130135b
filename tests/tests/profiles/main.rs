//! The ready profiles: their rules, helpers and life cycles.

mod afnic;
mod cases;
mod nask;
mod niccl;
mod nz;
mod nz_srs;
mod scripted;
mod stage;
mod switch;
