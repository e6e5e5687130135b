//! The built `epp` command against the sandbox.
