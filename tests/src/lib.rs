//! What the workspace's tests share. The comparison and xmllint use none of our own XML code.

mod compare;
mod manuals;
mod other_parser;
mod published;
mod reference;
mod round_trip;
mod spelling;
mod xmllint;

pub use compare::{Difference, assert_same, differences, unexcused};
pub use manuals::Example;
pub use other_parser::disagreement;
pub use published::published_schemas;
pub use reference::{files_under, reference_folder, workspace_root};
pub use round_trip::RoundTrip;
pub use xmllint::{Xmllint, assert_valid};
