//! The `epp` command.
