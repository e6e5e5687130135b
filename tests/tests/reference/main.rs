//! Our schemas and types against what others wrote. Most need `EPP_REFERENCE`, and run with `--ignored`.

mod frames;
mod platforms;
mod readme;
mod schemas;
