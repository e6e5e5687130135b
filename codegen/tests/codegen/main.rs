//! What the generator takes, and how it refuses the rest. The code that it makes is compiled and run
//! in `tests/user-extension` and `tests/tests/generator`.

mod bundles;
mod command;
mod failures;
mod folder;
mod sources;
