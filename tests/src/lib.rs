//! What the workspace's tests share. None of it uses our own XML code, so it can judge that code.

mod compare;
mod reference;
mod spelling;
mod xmllint;

pub use compare::{Difference, assert_same, differences, unexcused};
pub use reference::{files_under, reference_folder, workspace_root};
pub use xmllint::{Xmllint, assert_valid};
