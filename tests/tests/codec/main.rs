//! Reading and writing XML and JSON: strict out, tolerant in, nothing dropped silently.

mod comparison;
